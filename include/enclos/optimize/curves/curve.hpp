// Functions of one variable as a linear relaxation needs them: range, preimage and lines below.
#pragma once

#include <memory>
#include <optional>

#include <enclos/interval/packed.hpp>
#include <enclos/model/expr.hpp>
#include <enclos/optimize/curves/support_line.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

/// A function g. Call it under a guard, and from one thread: it keeps what it has learnt.
class ScalarFunction {
public:
    ScalarFunction() = default;
    ScalarFunction(const ScalarFunction&) = delete;
    ScalarFunction& operator=(const ScalarFunction&) = delete;
    virtual ~ScalarFunction() = default;

    /// Encloses g on t, almost exactly.
    virtual Interval range(const Interval& t) = 0;
    /// Encloses the points of t where g is defined and lies in w.
    virtual Interval preimage(const Interval& w, const Interval& t) = 0;
    /// A hint; NaN where g is undefined, but for a limit that is known, as of t ln t at 0.
    virtual double value(double t) = 0;
    /// The line under sign * g on t that is highest at `at`, to about `tolerance`; `sign` is 1 or
    /// -1. The line is valid whatever `at` and `tolerance` are, and its numbers are finite. Nothing
    /// if no line is found, or if g is nowhere defined.
    virtual std::optional<SupportLine> support(const Interval& t, double at, double sign,
                                               double tolerance) = 0;
    /// Shares nothing with this one.
    [[nodiscard]] virtual std::unique_ptr<ScalarFunction> clone() const = 0;
};

/// Lets equal functions of different arguments share their work. All that are made with one cache
/// belong to one thread. They may outlive it.
struct ScalarFunctionCache {
    struct Contents;
    std::shared_ptr<Contents> contents;
};

/// For an integer point, t^n on all reals. Otherwise the real power on t >= 0 (t > 0 if negative),
/// for every exponent in the interval.
template <OnDemand = void>
std::unique_ptr<ScalarFunction> make_power_function(const Interval& exponent);

/// g as a function of the node `argument`, through which alone it depends on variables. Its range
/// is exact to the absolute error `accuracy` where that is affordable.
template <OnDemand = void>
std::unique_ptr<ScalarFunction> make_scalar_function(const Expr& g, const Expr& argument,
                                                     double accuracy,
                                                     ScalarFunctionCache* cache = nullptr);

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/curves/functions.hpp>
#endif
