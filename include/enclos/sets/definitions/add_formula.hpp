// A formula becomes constraints: a plain one for each conjunct that is one, and a stand-in for each
// other.
#pragma once

#include <memory>
#include <utility>

#include <enclos/model/dag/violation.hpp>
#include <enclos/search/splitters.hpp>
#include <enclos/search/steps/policies.hpp>
#include <enclos/sets/paving/add_formula.hpp>
#include <enclos/sets/paving/formula_prover.hpp>

namespace enclos::detail {

template <OnDemand = void>
std::unique_ptr<Policies<Interval>> make_idle_policies() {
    struct KeepAll {
        static bool contract(Box& /*box*/) { return true; }
    };
    return make_as<Policies<Interval>, PolicyPair<KeepAll, LargestFirst>>(KeepAll(),
                                                                          LargestFirst());
}

template <OnDemand V>
Constraint stand_in(const Formula& formula, NodePtr violation, std::shared_ptr<const SetNode> set) {
    static constexpr FormulaSearch search{&sets::FormulaProver<V>::make, &make_idle_policies<V>};
    Shape shape{.kind = violation ? Kind::number : Kind::interval, .exponent = StandIn::mark};
    if (!violation) shape.operands = {Expr(-1).node(), Expr(1).node()};
    const auto carrier = std::make_shared<StandIn>(std::move(shape));
    carrier->formula = formula.node();
    carrier->is_negated = formula.is_negated();
    carrier->set = std::move(set);
    carrier->violation = violation;
    carrier->search = &search;
    return violation ? Expr(std::move(violation)) <= Expr(carrier) : Expr(carrier) <= 0;
}

template <OnDemand V>
void add_formula(Problem& problem, const Formula& formula, AddingFormula /*tag*/) {
    VariableCheck<V>{problem}(formula);
    violations::FormulaViolation<V> violation_of;
    LeanVector<Constraint> constraints;
    for (const Formula& part : joined_by<V>(formula, is_conjunction)) {
        constraints.push_back(part.kind() == FormulaKind::constraint
                                  ? part.constraint()
                                  : stand_in<V>(part, violation_of(part)));
    }
    for (Constraint& constraint : constraints) problem.add(std::move(constraint));
}

}  // namespace enclos::detail
