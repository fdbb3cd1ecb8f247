// Conditional constraints, as formulas. Each comes with arithmetic that says the same, which stays
// as release 0.1.0 had it, since checkpoints know a model by that.
#pragma once

#include <vector>

#include <enclos/io/syntax/sets.hpp>
#include <enclos/model/dag/violation.hpp>
#include <enclos/sets/paving/add_formula.hpp>

namespace enclos::detail::realpaver {

using Conjunction = std::vector<Constraint>;
using violations::all_hold;
using violations::any_holds;

inline Expr violation(const Conjunction& constraints) {
    violations::Totaliser<> total;
    for (const Constraint& constraint : constraints) {
        const Expr f = total(constraint.function());
        total.conditions.push_back(violations::violation_of(constraint.relation, f));
    }
    return all_hold(total.conditions);
}

inline Formula as_formula(const Conjunction& constraints) {
    std::vector<Formula> all;
    for (const Constraint& constraint : constraints) all.push_back(formula_of(constraint));
    return all_of(all);
}

/// Unlike `implies`, it holds where the guard is undefined.
inline Constraint implication(const Conjunction& guard, const Conjunction& body) {
    violations::Totaliser<> total;
    for (const Constraint& constraint : guard) total(constraint.function());
    const bool is_plain = total.conditions.empty() && stand_in_of(guard[0]) == nullptr;
    const Expr unmet = violation(guard);
    const Formula is_unguarded = is_plain ? !as_formula(guard) : Formula(unmet > 0);
    const Expr unguarded = violations::is_positive(unmet);
    return stand_in(is_unguarded || as_formula(body), min(unguarded, violation(body)).node());
}

struct Piece {
    Domain range;
    Conjunction body;
};

/// Some piece holds x, and its body is satisfied. If each body is one equation, so is the whole,
/// and every method for square systems applies: a product with a factor for each piece, which is 1
/// outside it. A factor may jump across zero at the end of its piece, so a looser inequality
/// refutes that.
inline Conjunction piecewise(const Expr& x, const std::vector<Piece>& pieces) {
    const bool is_equation = std::ranges::all_of(pieces, [](const Piece& piece) {
        return piece.body.size() == 1 && piece.body[0].relation == Relation::equal;
    });
    std::vector<Expr> factors;
    std::vector<Expr> unmet;
    std::vector<Formula> cases;
    for (const auto& [range, body] : pieces) {
        const Expr within = violation(membership(x, range));
        if (!is_equation) {
            unmet.push_back(max(within, violation(body)));
            cases.push_back(as_formula(membership(x, range)) && as_formula(body));
            continue;
        }
        violations::Totaliser<> total;
        const Expr f = total(body[0].function());
        const Expr slack = decimal("1e-6") * (1 + abs(total(body[0].lhs)));
        total.conditions.push_back(within);
        const Expr outside = violations::step(all_hold(total.conditions));
        factors.push_back((1 - outside) * f + outside);
        unmet.push_back(max(within, abs(f) - slack));
    }
    // A lone piece is no alternative, and a conjunction would be written as several constraints.
    if (!is_equation && pieces.size() == 1) return {any_holds(unmet) <= 0};
    if (!is_equation) return {stand_in(any_of(cases), any_holds(unmet).node())};
    return {any_holds(unmet) <= 0, product(factors) == 0};
}

}  // namespace enclos::detail::realpaver
