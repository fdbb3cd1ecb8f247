// How a problem is built and checked.
#pragma once

#include <enclos/model/problem.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE std::string element_name(const Declaration& declaration, std::size_t position) {
    std::string indices;
    for (auto size = declaration.shape.rbegin(); size != declaration.shape.rend(); ++size) {
        indices.insert(0, std::to_string(position % *size + 1) + (indices.empty() ? "" : ","));
        position /= *size;
    }
    return indices.empty() ? declaration.name : declaration.name + "(" + indices + ")";
}

}  // namespace detail

ENCLOS_INLINE Problem::Problem() = default;
ENCLOS_INLINE Problem::Problem(const Problem& other) = default;
ENCLOS_INLINE Problem::Problem(Problem&& other) noexcept = default;
ENCLOS_INLINE Problem& Problem::operator=(const Problem& other) = default;
ENCLOS_INLINE Problem& Problem::operator=(Problem&& other) noexcept = default;
ENCLOS_INLINE Problem::~Problem() = default;

ENCLOS_INLINE Variable Problem::variable(std::string name, const Domain& domain) {
    return declare({std::move(name), {}}, {domain}).front();
}

ENCLOS_INLINE Variable Problem::integer_variable(std::string name, const Domain& domain) {
    Variable added = variable(std::move(name), domain);
    add(integer(added));
    return added;
}

ENCLOS_INLINE std::vector<Variable> Problem::variables(std::string name, std::size_t count,
                                                       const Domain& domain) {
    return declare({std::move(name), {count}}, std::vector(count, domain));
}

ENCLOS_INLINE std::vector<Variable> Problem::declare(Declaration declaration,
                                                     const std::vector<Domain>& domains) {
    check(declaration, domains);
    cache_.clear();
    std::vector<Variable> added;
    for (std::size_t k = 0; k < domains.size(); ++k) {
        added.emplace_back(unknowns_.size());
        unknowns_.push_back({added.back(), detail::element_name(declaration, k), domains[k]});
    }
    declared_.insert(declaration.name);
    declarations_.push_back(std::move(declaration));
    return added;
}

ENCLOS_INLINE void Problem::add(Constraint constraint) {
    bool has_integers = false;
    bool has_reals = false;
    for (const Expr& side : {constraint.lhs, constraint.rhs}) {
        detail::require_finite(*side.node());
        for (const detail::Node* node : detail::postorder(*side.node(), detail::is_constant)) {
            if (node->kind != detail::Kind::variable) continue;
            if (node->variable == detail::index_of_bound_variables)
                throw std::invalid_argument("a bound variable is used outside its quantifier");
            if (!owns(*node)) {
                throw std::invalid_argument("constraint " +
                                            std::to_string(constraints_.size() + 1) +
                                            " uses a variable of another problem");
            }
            (is_integer(node->variable) ? has_integers : has_reals) = true;
        }
    }
    // It may throw, so it goes before any change.
    cache_.clear();
    const detail::Node* whole = detail::integer_operand(constraint);
    if (whole != nullptr && whole->kind == detail::Kind::variable) {
        unknowns_[whole->variable].is_integer = true;
    } else if (constraint.relation == Relation::equal && has_integers && !has_reals) {
        constraint = abs(constraint.function()) <= 0;
    }
    constraints_.push_back(std::move(constraint));
}

ENCLOS_INLINE void Problem::minimize(Expr function) { set_objective({std::move(function), false}); }
ENCLOS_INLINE void Problem::maximize(Expr function) { set_objective({std::move(function), true}); }

ENCLOS_INLINE void Problem::set_objective(Objective objective) {
    const detail::Node& root = *objective.function.node();
    detail::require_finite(root);
    for (const detail::Node* node : detail::postorder(root, detail::is_constant)) {
        if (node->kind == detail::Kind::variable && !owns(*node))
            throw std::invalid_argument("the objective uses a variable of another problem");
    }
    cache_.clear();
    objective_ = std::move(objective);
}

ENCLOS_INLINE void Problem::set_tolerance(const Variable& variable, const Tolerance& tolerance) {
    if (!owns(*variable.node()))
        throw std::invalid_argument("this variable belongs to another problem");
    if (!(tolerance.absolute >= 0 && tolerance.relative >= 0 && tolerance.relative <= 1)) {
        throw std::invalid_argument(
            "a tolerance must be zero or more, and a relative one at most 1");
    }
    cache_.clear();
    unknowns_[variable.index()].tolerance = tolerance;
}

ENCLOS_INLINE Problem Problem::without_constraints() const {
    Problem bare = *this;
    bare.constraints_.clear();
    bare.objective_.reset();
    bare.cache_.clear();
    return bare;
}

ENCLOS_INLINE void Problem::check(const Declaration& declaration,
                                  const std::vector<Domain>& domains) const {
    const auto refuse = [&](const std::string& cause) {
        throw std::invalid_argument("variable '" + declaration.name + "': " + cause);
    };
    if (!detail::is_identifier(declaration.name)) {
        refuse("a name is made of letters, digits and _, and does not start with a digit");
    }
    if (declared_.contains(declaration.name)) refuse("the name is already taken");
    if (declaration.shape.size() > 3) refuse("an array has at most three dimensions");
    if (domains.empty()) refuse("an array needs at least one element");
    if (domains.size() != detail::element_count(declaration.shape))
        refuse("each element needs one domain");
    try {
        for (std::size_t k = 0; k < domains.size(); ++k) {
            const auto& [lo, hi] = domains[k];
            if (k == 0 || !lo.same_as(domains[k - 1].lo) || !hi.same_as(domains[k - 1].hi))
                detail::require_bounds(lo, hi);
        }
    } catch (const std::invalid_argument& error) {
        refuse(error.what());
    }
}

}  // namespace enclos
