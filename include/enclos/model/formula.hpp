// Formulas: constraints joined by and, or, not, counts and quantifiers.
//
// Logic has three values. A constraint is neither true nor false where one of its sides is
// undefined, and a solution is a point where the formula is true. So `!(sqrt(x) <= 1)` is
// `sqrt(x) > 1`, and `x < 0 || sqrt(x) <= 1` holds for every negative x.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <enclos/model/problem.hpp>

namespace enclos {

/// What `exists` and `forall` range over. It belongs to no problem, and so is no side of a box.
class BoundVariable : public Expr {
public:
    /// Throws std::invalid_argument on a name or a domain that `Problem::variable` would refuse.
    explicit BoundVariable(std::string name, Domain domain = {})
        : Expr(detail::variable_node(detail::index_of_bound_variables)),
          name_(std::move(name)),
          domain_(std::move(domain)) {
        Problem().variable(name_, domain_);
    }

    /// One that ranges over the integers of its domain.
    static BoundVariable integer(std::string name, Domain domain = {}) {
        BoundVariable result(std::move(name), std::move(domain));
        result.is_integer_ = true;
        return result;
    }

    /// The same variable, for a quantifier over another domain.
    [[nodiscard]] BoundVariable within(Domain domain) const {
        Problem().variable(name_, domain);
        BoundVariable result = *this;
        result.domain_ = std::move(domain);
        return result;
    }

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const Domain& domain() const { return domain_; }
    [[nodiscard]] bool is_integer() const { return is_integer_; }

private:
    std::string name_;
    Domain domain_;
    bool is_integer_ = false;
};

namespace detail {

/// What a formula is, once every `not` has been moved down to the constraints.
enum class FormulaKind {
    constraint,
    unequal,   ///< The sides of an equation are defined, and differ.
    at_least,  ///< Also and, or, true (0 of none) and false (1 of none).
    exists,
    forall,
};

struct FormulaNode;

}  // namespace detail

/// An immutable handle on a shared DAG, cheap to copy.
class Formula {
public:
    template <detail::OnDemand = void>
    Formula(Constraint constraint);
    /// True or false everywhere.
    template <std::same_as<bool> Bool>
    explicit Formula(Bool truth);
    /// Not for users.
    Formula(std::shared_ptr<const detail::FormulaNode> node, bool is_negated)
        : node_(std::move(node)), is_negated_(is_negated) {}

    // These show the formula with its negation, if any, applied.

    /// Not for users.
    [[nodiscard]] detail::FormulaKind kind() const;
    /// Not for users. Of a `constraint`; or the equation that is `unequal`.
    [[nodiscard]] Constraint constraint() const;
    /// Not for users. A quantifier has one.
    [[nodiscard]] std::size_t operand_count() const;
    /// Not for users.
    [[nodiscard]] Formula operand(std::size_t k) const;
    /// Not for users. How many operands must be true: at most one more than there are.
    [[nodiscard]] std::size_t needed() const;
    /// Not for users. Of a quantifier.
    [[nodiscard]] const std::vector<BoundVariable>& variables() const;

    /// Not for users. With `is_negated`, it identifies a shared part.
    [[nodiscard]] const std::shared_ptr<const detail::FormulaNode>& node() const { return node_; }
    /// Not for users.
    [[nodiscard]] bool is_negated() const { return is_negated_; }

private:
    std::shared_ptr<const detail::FormulaNode> node_;
    bool is_negated_ = false;
};

namespace detail {

struct FormulaNode {
    FormulaKind kind =
        FormulaKind::at_least;             ///< Never `unequal` or `forall`, which are negations.
    LeanVector<Constraint> constraint;     ///< One or none.
    mutable LeanVector<Formula> operands;  ///< Only the destructor changes them.
    std::size_t needed = 0;
    std::vector<BoundVariable> variables;

    FormulaNode() = default;
    FormulaNode(const FormulaNode&) = delete;
    FormulaNode& operator=(const FormulaNode&) = delete;

    /// Frees operands from a list, since recursion would overflow the stack on a long chain.
    ~FormulaNode() {
        static thread_local LeanVector<Formula>* orphans = nullptr;
        if (orphans != nullptr) {
            for (Formula& operand : operands) orphans->push_back(std::move(operand));
            return;
        }
        orphans = &operands;
        while (!operands.empty()) {
            const Formula last = std::move(operands.back());
            operands.pop_back();
        }
        orphans = nullptr;
    }
};

template <OnDemand = void>
Formula count_of(std::size_t needed, const std::vector<Formula>& operands) {
    auto node = std::make_shared<FormulaNode>();
    for (const Formula& operand : operands) node->operands.push_back(operand);
    node->needed = std::min(needed, operands.size() + 1);
    return {std::move(node), false};
}

}  // namespace detail

template <detail::OnDemand>
Formula::Formula(Constraint constraint) {
    detail::require_finite(*constraint.lhs.node());
    detail::require_finite(*constraint.rhs.node());
    auto node = std::make_shared<detail::FormulaNode>();
    node->kind = detail::FormulaKind::constraint;
    node->constraint.push_back(std::move(constraint));
    node_ = std::move(node);
}

template <std::same_as<bool> Bool>
Formula::Formula(Bool truth) : Formula(detail::count_of(truth ? 0 : 1, {})) {}

inline detail::FormulaKind Formula::kind() const {
    using Kind = detail::FormulaKind;
    if (!is_negated_ || node_->kind == Kind::at_least) return node_->kind;
    if (node_->kind == Kind::exists) return Kind::forall;
    return node_->constraint[0].relation == Relation::equal ? Kind::unequal : Kind::constraint;
}

inline Constraint Formula::constraint() const {
    Constraint result = node_->constraint[0];
    if (!is_negated_) return result;
    const Relation was = result.relation;
    result.relation = was == Relation::at_most    ? Relation::above
                      : was == Relation::below    ? Relation::at_least
                      : was == Relation::at_least ? Relation::below
                      : was == Relation::above    ? Relation::at_most
                                                  : Relation::equal;
    return result;
}

inline std::size_t Formula::operand_count() const { return node_->operands.size(); }

inline Formula Formula::operand(std::size_t k) const {
    const Formula& written = node_->operands[k];
    return {written.node_, written.is_negated_ != is_negated_};
}

inline std::size_t Formula::needed() const {
    return is_negated_ ? operand_count() + 1 - node_->needed : node_->needed;
}

inline const std::vector<BoundVariable>& Formula::variables() const { return node_->variables; }

/// True where the formula is false, and false where it is true.
inline Formula operator!(const Formula& formula) { return {formula.node(), !formula.is_negated()}; }

/// True where at least `count` of the formulas are.
template <detail::OnDemand = void>
Formula at_least(std::size_t count, const std::vector<Formula>& formulas) {
    return detail::count_of(count, formulas);
}

template <detail::OnDemand = void>
Formula all_of(const std::vector<Formula>& formulas) {
    return detail::count_of(formulas.size(), formulas);
}

template <detail::OnDemand = void>
Formula any_of(const std::vector<Formula>& formulas) {
    return detail::count_of(1, formulas);
}

template <detail::OnDemand = void>
Formula operator&&(const Formula& a, const Formula& b) {
    return detail::count_of(2, {a, b});
}

template <detail::OnDemand = void>
Formula operator||(const Formula& a, const Formula& b) {
    return detail::count_of(1, {a, b});
}

/// True where both sides are defined, and differ.
inline Formula operator!=(const Expr& lhs, const Expr& rhs) { return !Formula(lhs == rhs); }

/// `!condition || consequence`, so it needs the consequence where the condition is undefined.
template <detail::OnDemand = void>
Formula implies(const Formula& condition, const Formula& consequence) {
    return !condition || consequence;
}

/// True where the body is true for some values of the variables, in their domains.
template <detail::OnDemand = void>
Formula exists(const std::vector<BoundVariable>& variables, const Formula& body) {
    if (variables.empty()) return body;
    auto node = std::make_shared<detail::FormulaNode>();
    node->kind = detail::FormulaKind::exists;
    node->operands.push_back(body);
    node->variables = variables;
    return {std::move(node), false};
}

template <detail::OnDemand = void>
Formula exists(const BoundVariable& variable, const Formula& body) {
    return exists(std::vector{variable}, body);
}

/// True where the body is true, and so defined, for all values of the variables.
template <detail::OnDemand = void>
Formula forall(const std::vector<BoundVariable>& variables, const Formula& body) {
    return !exists(variables, !body);
}

template <detail::OnDemand = void>
Formula forall(const BoundVariable& variable, const Formula& body) {
    return !exists(variable, !body);
}

}  // namespace enclos
