// Conditions, written as arithmetic. A point where any part of a constraint is undefined is no
// solution, yet `x < 0 || y == sqrt(x)` holds for every negative x. So each branch first becomes a
// function that is defined everywhere.
#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include <enclos/model/dag/formula_parts.hpp>
#include <enclos/model/dag/substitution.hpp>

namespace enclos::detail::violations {

// A *violation* is an expression that is defined everywhere, and at most zero exactly where its
// condition holds.

/// Balanced, so that a long list stays shallow. There is at least one part.
template <OnDemand = void>
Expr fold(std::span<const Expr> parts, Expr (*combine)(const Expr&, const Expr&)) {
    if (parts.size() == 1) return parts[0];
    const std::size_t half = parts.size() / 2;
    const Expr first = fold(parts.first(half), combine);
    return combine(first, fold(parts.subspan(half), combine));
}
template <OnDemand = void>
Expr all_hold(std::span<const Expr> violations) {
    return fold(violations, max);
}
template <OnDemand = void>
Expr any_holds(std::span<const Expr> violations) {
    return fold(violations, min);
}

/// The violation of x > 0, which is also that of the opposite of the violation x.
template <OnDemand = void>
Expr is_positive(const Expr& x) {
    return decimal("0.5") - sign(x);
}

/// 1 where x > 0, and 0 elsewhere.
template <OnDemand = void>
Expr step(const Expr& x) {
    return max(sign(x), 0);
}

/// Extends expressions to every point, and collects the conditions under which they were defined.
template <OnDemand = void>
class Totaliser {
public:
    Expr operator()(const Expr& partial) {
        const auto is_done = [this](const Node& node) {
            return node.kind == Kind::interval || images_.contains(&node);
        };
        for (const Node* node : postorder(*partial.node(), is_done)) {
            if (!images_.contains(node)) images_.emplace(node, extend(*node));
        }
        kept_.push_back(partial);
        return images_.at(partial.node().get());
    }

    /// Violations, all of which hold exactly where the expressions so far are defined.
    std::vector<Expr> conditions;
    /// False once it has met a user's function whose domain it cannot tell.
    bool is_total = true;

private:
    Expr extend(const Node& node) {
        count_work(steps_to_map_a_node);
        if (node.kind == Kind::interval) return expr_of(node);
        std::vector<Expr> x;
        for (const NodePtr& operand : node.operands) x.push_back(images_.at(operand.get()));
        if (node.kind == Kind::quotient) return x[0] / nonzero(x[1]);
        if (node.kind == Kind::power && node.exponent < 0) x[0] = nonzero(x[0]);
        if (node.op == operator_of<Tan>()) return sin(x[0]) / nonzero(cos(x[0]));
        if (node.op == operator_of<Sqrt>()) {
            conditions.push_back(-x[0]);
            return sqrt(abs(x[0]));
        }
        if (node.op == operator_of<Log>()) {
            conditions.push_back(is_positive(x[0]));
            return log(abs(x[0]) + is_zero(x[0]));
        }
        if (node.op == operator_of<Pow>()) {
            conditions.push_back(min(is_positive(x[0]), max(-x[0], is_positive(x[1]))));
            return call<Pow>(abs(x[0]) + is_zero(x[0]) * (1 - step(x[1])), x[1]);
        }
        if (node.op == operator_of<Asin>() || node.op == operator_of<Acos>()) {
            conditions.push_back(abs(x[0]) - 1);
            x[0] = max(min(x[0], 1), -1);
        } else if (node.op == operator_of<Acosh>()) {
            conditions.push_back(1 - x[0]);
            x[0] = max(x[0], 1);
        } else if (node.op == operator_of<Atanh>()) {
            conditions.push_back(is_positive(1 - abs(x[0])));
            x[0] = x[0] * step(1 - abs(x[0]));
        } else if (node.op == operator_of<Atan2>()) {
            const Expr size = abs(x[0]) + abs(x[1]);
            conditions.push_back(is_positive(size));
            x[1] = x[1] + is_zero(size);
        } else if (node.kind == Kind::call && !is_defined_everywhere(*node.op)) {
            is_total = false;
        }
        return rebuild(node, x);
    }

    static bool is_defined_everywhere(const Operator& op) {
        const RoundingGuard guard;
        std::array<Interval, max_arity> all;
        all.fill(Interval::entire());
        return op.rules.continuous(op, all.data()) || &op == operator_of<Sign>() ||
               &op == operator_of<Floor>() || &op == operator_of<Ceil>() ||
               &op == operator_of<Chi>() || &op == operator_of<IntegerOffset>();
    }

    static Expr is_zero(const Expr& x) { return 1 - abs(sign(x)); }

    Expr nonzero(const Expr& x) {
        if (x.node()->kind == Kind::number && !x.same_as(0)) return x;
        conditions.push_back(is_positive(abs(x)));
        return x + is_zero(x);
    }

    std::vector<Expr> kept_;  ///< The table refers to their nodes.
    std::unordered_map<const Node*, Expr> images_;
};

/// Of a constraint, given its function f.
template <OnDemand = void>
Expr violation_of(Relation relation, const Expr& f) {
    return relation == Relation::equal      ? abs(f)
           : relation == Relation::at_most  ? f
           : relation == Relation::at_least ? -f
           : relation == Relation::above    ? is_positive(f)
                                            : is_positive(-f);
}

/// Of a formula: at most zero exactly where it is true.
template <OnDemand = void>
class FormulaViolation {
public:
    /// Null if it has a quantifier, or a function that cannot be extended.
    NodePtr operator()(const Formula& formula, std::size_t depth = 0) {
        require_formula_depth(depth);
        if (NodePtr known = known_[formula]) return known;
        NodePtr result = formula.kind() == FormulaKind::at_least ? of_count(flatten(formula), depth)
                         : formula.operand_count() == 0          ? of_atom(formula)
                                                                 : nullptr;
        known_[formula] = result;
        return result;
    }

private:
    static NodePtr of_atom(const Formula& atom) {
        Totaliser<> total;
        const Constraint constraint = atom.constraint();
        const Expr f = total(constraint.function());
        total.conditions.push_back(atom.kind() == FormulaKind::unequal
                                       ? is_positive(abs(f))
                                       : violation_of(constraint.relation, f));
        return total.is_total ? all_hold(total.conditions).node() : nullptr;
    }

    NodePtr of_count(const FlatCount& count, std::size_t depth) {
        const std::size_t size = count.operands.size();
        if (count.needed == 0 || count.needed > size)
            return Expr(count.needed == 0 ? -1 : 1).node();
        std::vector<Expr> parts;
        for (const Formula& operand : count.operands) {
            NodePtr part = (*this)(operand, depth + 1);
            if (!part) return nullptr;
            parts.emplace_back(std::move(part));
        }
        if (count.needed == size) return all_hold(parts).node();
        if (count.needed == 1) return any_holds(parts).node();
        for (Expr& part : parts) part = step(part);
        return (sum(parts) - (size - count.needed) - 0.5).node();
    }

    FormulaMap<NodePtr> known_;
};

}  // namespace enclos::detail::violations
