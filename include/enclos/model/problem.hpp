// A problem: variables with their domains, and constraints on them.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <unordered_set>
#include <vector>

#include <enclos/model/box.hpp>
#include <enclos/model/constants.hpp>
#include <enclos/model/constraint.hpp>
#include <enclos/model/dag/derived_cache.hpp>
#include <enclos/model/integrality.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

/// The reals between two exact constants, such as `{0, 2 * pi}`. The whole line by default.
struct Domain {
    Expr lo = -std::numeric_limits<double>::infinity();
    Expr hi = std::numeric_limits<double>::infinity();

    Domain() = default;
    Domain(Expr lower, Expr upper) : lo(std::move(lower)), hi(std::move(upper)) {}
};

/// A side counts as narrow enough once its width is at most `absolute`, or at most `relative` times
/// its magnitude.
struct Tolerance {
    double relative = 0;
    double absolute = 0;
};

/// A name and the variables that it covers: one if `shape` is empty, or an array in row-major
/// order.
struct Declaration {
    std::string name;
    std::vector<std::size_t> shape;
};

/// What `optimize` makes least or greatest.
struct Objective {
    Expr function;
    bool is_maximised = false;
};

class Formula;

namespace detail {

/// No problem has so many variables.
inline constexpr std::size_t index_of_bound_variables = ~std::size_t{0};

/// Leads a call to this namespace.
struct AddingFormula {};

inline bool is_digit(char c) { return '0' <= c && c <= '9'; }
inline bool is_name_part(char c) {
    return ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || c == '_' || is_digit(c);
}
inline bool is_identifier(std::string_view name) {
    return !name.empty() && !is_digit(name.front()) &&
           std::all_of(name.begin(), name.end(), is_name_part);
}

inline std::size_t element_count(const std::vector<std::size_t>& shape) {
    return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

/// "x(2,1)": elements count from 1, as in Minibex.
ENCLOS_INLINE std::string element_name(const Declaration& declaration, std::size_t position);

}  // namespace detail

/// Its members throw std::invalid_argument on bad input, and then leave the problem unchanged.
class Problem {
public:
    Problem();
    Problem(const Problem& other);
    Problem(Problem&& other) noexcept;
    Problem& operator=(const Problem& other);
    Problem& operator=(Problem&& other) noexcept;
    ~Problem();

    Variable variable(std::string name, const Domain& domain = {});

    /// A variable, with the constraint `integer(variable)`.
    Variable integer_variable(std::string name, const Domain& domain = {});

    /// An array, whose elements print as name(1) to name(count).
    std::vector<Variable> variables(std::string name, std::size_t count, const Domain& domain = {});

    /// An array of up to three dimensions, with a domain for each element.
    std::vector<Variable> declare(Declaration declaration, const std::vector<Domain>& domains);

    /// An equation among integer variables alone is kept as `abs(lhs - rhs) <= 0`: it fixes no
    /// further variable, so proofs must not count it.
    void add(Constraint constraint);

    /// It needs <enclos/sets/pave.hpp>. Each part of a conjunction becomes one of `constraints()`:
    /// itself if it is a plain constraint, and otherwise one that stands for it.
    template <std::same_as<Formula> F>
    void add(const F& formula) {
        add_formula(*this, formula, detail::AddingFormula());  // In <enclos/sets/pave.hpp>.
    }

    /// Either replaces any earlier objective. Only `optimize` heeds it, and a point where it is
    /// undefined is then not feasible.
    void minimize(Expr function);
    void maximize(Expr function);

    /// Lets the search stop splitting this variable before it is as narrow as `eps`.
    void set_tolerance(const Variable& variable, const Tolerance& tolerance);

    [[nodiscard]] std::size_t variable_count() const { return unknowns_.size(); }
    [[nodiscard]] const Variable& variable_at(std::size_t index) const {
        return unknowns_.at(index).variable;
    }
    [[nodiscard]] const std::string& name(std::size_t index) const {
        return unknowns_.at(index).name;
    }
    [[nodiscard]] const Domain& domain(std::size_t index) const {
        return unknowns_.at(index).domain;
    }
    [[nodiscard]] bool is_integer(std::size_t index) const {
        return unknowns_.at(index).is_integer;
    }
    [[nodiscard]] const Tolerance& tolerance(std::size_t index) const {
        return unknowns_.at(index).tolerance;
    }
    [[nodiscard]] const std::vector<Declaration>& declarations() const { return declarations_; }
    [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
    [[nodiscard]] const std::optional<Objective>& objective() const { return objective_; }

    /// The same variables, which expressions of this problem may go on using, and no objective.
    [[nodiscard]] Problem without_constraints() const;

    /// The domains, rounded outward.
    template <IntervalType I = Interval>
    [[nodiscard]] BasicBox<I> box() const;

private:
    friend class detail::DerivedCache;

    struct Unknown {
        Variable variable;
        std::string name;
        Domain domain;
        bool is_integer = false;
        Tolerance tolerance = {};
    };

    [[nodiscard]] bool owns(const detail::Node& variable) const {
        return variable.variable < unknowns_.size() &&
               unknowns_[variable.variable].variable.node().get() == &variable;
    }

    void check(const Declaration& declaration, const std::vector<Domain>& domains) const;
    void set_objective(Objective objective);

    detail::LeanVector<Unknown> unknowns_;
    std::vector<Declaration> declarations_;
    std::unordered_set<std::string> declared_;
    std::vector<Constraint> constraints_;
    std::optional<Objective> objective_;
    mutable detail::DerivedCache cache_;
};

template <IntervalType I>
BasicBox<I> Problem::box() const {
    detail::Constants<I> enclose;
    BasicBox<I> result(variable_count());
    for (std::size_t i = 0; i < result.size(); ++i) {
        result[i] =
            I(enclose(*domain(i).lo.node()).range.lo(), enclose(*domain(i).hi.node()).range.hi());
    }
    return result;
}

#ifdef ENCLOS_COMPILED
extern template Box Problem::box() const;
#endif

namespace detail {

/// For a problem that serves only to evaluate f: returns the constraint whose function is f.
/// `add(f == 0)` will not do, since an equation may be stored in another form.
inline std::size_t add_function(Problem& problem, const Expr& f) {
    problem.add(f <= 0);
    return problem.constraints().size() - 1;
}

}  // namespace detail
}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/model/definitions/problem.hpp>
#endif
