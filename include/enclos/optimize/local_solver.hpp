// Local solvers, which find the candidates for an optimiser's upper bounds.
#pragma once

#include <concepts>
#include <span>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/local/erased_solver.hpp>
#include <enclos/support/cloned.hpp>

namespace enclos {

/// `improve(point, within)` moves the point towards a local minimum of the problem in the box, and
/// says whether it ends about feasible. Both have one entry for each variable. It may treat integer
/// variables as reals: the box fixes them where that matters. The result is only a hint, so a wrong
/// one costs nothing but time. Each thread of a search gets a copy.
template <class S>
concept LocalSolver = std::copy_constructible<S> &&
    requires(S solver, std::span<double> point, const Box& within) {
    { solver.improve(point, within) } -> std::convertible_to<bool>;
};

/// The default local solver: sequential quadratic programming with exact Hessians, and a
/// first-order method beyond about a thousand variables. With no objective it looks for any
/// feasible point. It serves one thread; copies are independent.
template <detail::OnDemand Demand = void>
class BasicSqp {
public:
    explicit BasicSqp(const Problem& problem) : solver_(detail::make_sqp<Demand>(problem)) {}

    /// Throws std::invalid_argument unless both have an entry for each variable.
    bool improve(std::span<double> point, const Box& within) {
        return solver_->improve(point, within);
    }

private:
    detail::Cloned<detail::ErasedLocalSolver> solver_;
};

using Sqp = BasicSqp<>;

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/local/descent.hpp>
#endif
