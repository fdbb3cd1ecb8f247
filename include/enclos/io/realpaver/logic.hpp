// Conditions, written as arithmetic. The solver knows only conjunctions, and drops a point where
// any part of one is undefined; yet `x >= 0 -> y == sqrt(x)` holds for every negative x. So each
// branch first becomes a function that is defined everywhere.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include <enclos/io/syntax/sets.hpp>
#include <enclos/model/dag/differentiation.hpp>

namespace enclos::detail::realpaver {

using Conjunction = std::vector<Constraint>;

// A *violation* is an expression that is defined everywhere, and at most zero exactly where its
// condition holds.

/// Balanced, so that a long list stays shallow. There is at least one part.
inline Expr fold(std::span<const Expr> parts, Expr (*combine)(const Expr&, const Expr&)) {
    if (parts.size() == 1) return parts[0];
    const std::size_t half = parts.size() / 2;
    const Expr first = fold(parts.first(half), combine);
    return combine(first, fold(parts.subspan(half), combine));
}
inline Expr all_hold(std::span<const Expr> violations) { return fold(violations, max); }
inline Expr any_holds(std::span<const Expr> violations) { return fold(violations, min); }

/// The violation of x > 0, which is also that of the opposite of the violation x.
inline Expr is_positive(const Expr& x) { return decimal("0.5") - sign(x); }

/// 1 where x > 0, and 0 elsewhere.
inline Expr step(const Expr& x) { return max(sign(x), 0); }

/// Extends expressions to every point, and collects the conditions under which they were defined.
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
        return rebuild(node, x);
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

inline Expr violation(const Conjunction& constraints) {
    Totaliser total;
    for (const Constraint& constraint : constraints) {
        const Expr f = total(constraint.function());
        const Relation relation = constraint.relation;
        total.conditions.push_back(relation == Relation::equal      ? abs(f)
                                   : relation == Relation::at_most  ? f
                                   : relation == Relation::at_least ? -f
                                   : relation == Relation::above    ? is_positive(f)
                                                                    : is_positive(-f));
    }
    return all_hold(total.conditions);
}

inline Constraint implication(const Conjunction& guard, const Conjunction& body) {
    const Expr unguarded = is_positive(violation(guard));
    return min(unguarded, violation(body)) <= 0;
}

struct Piece {
    Domain range;
    Conjunction body;
};

/// Some piece holds x, and its body is satisfied. If each body is one equation, so is the whole,
/// and its solutions can be proved: a product with a factor for each piece, which is 1 outside it.
/// A factor may jump across zero at the end of its piece, so a looser inequality refutes that.
inline Conjunction piecewise(const Expr& x, const std::vector<Piece>& pieces) {
    const bool is_equation = std::ranges::all_of(pieces, [](const Piece& piece) {
        return piece.body.size() == 1 && piece.body[0].relation == Relation::equal;
    });
    std::vector<Expr> factors;
    std::vector<Expr> violations;
    for (const auto& [range, body] : pieces) {
        const Expr within = violation(membership(x, range));
        if (!is_equation) {
            violations.push_back(max(within, violation(body)));
            continue;
        }
        Totaliser total;
        const Expr f = total(body[0].function());
        const Expr slack = decimal("1e-6") * (1 + abs(total(body[0].lhs)));
        total.conditions.push_back(within);
        const Expr outside = step(all_hold(total.conditions));
        factors.push_back((1 - outside) * f + outside);
        violations.push_back(max(within, abs(f) - slack));
    }
    Conjunction all{any_holds(violations) <= 0};
    if (is_equation) all.push_back(product(factors) == 0);
    return all;
}

}  // namespace enclos::detail::realpaver
