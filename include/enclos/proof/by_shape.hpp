// Chooses the prover by the numbers of equations and variables, once for a search.
#pragma once

#include <memory>

#include <enclos/proof/formula_search.hpp>
#include <enclos/proof/shapes/inequalities.hpp>
#include <enclos/proof/shapes/overdetermined.hpp>
#include <enclos/proof/shapes/square.hpp>
#include <enclos/proof/shapes/underdetermined.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

template <IntervalType I>
std::unique_ptr<Prover<I>> make_plain_prover(const ProofSetting<I>& setting) {
    const std::size_t equations = Tape<I>::of(setting.problem)->equations.size();
    const std::size_t variables = setting.problem.variable_count();
    if (equations == 0) return make_as<Prover<I>, InequalityProver<I>>(setting);
    if (equations == variables) return make_as<Prover<I>, SquareProver<I>>(setting);
    if (equations < variables) return make_as<Prover<I>, UnderdeterminedProver<I>>(setting);
    return make_as<Prover<I>, OverdeterminedProver<I>>(setting);
}

/// On other numbers than doubles, a formula counts as the arithmetic that stands for it.
template <IntervalType I>
std::unique_ptr<Prover<I>> make_prover(const ProofSetting<I>& setting) {
    if constexpr (std::same_as<I, Interval>) {
        if (const FormulaSearch* const search = formula_search_of(setting.problem))
            return search->make_prover(setting, make_plain_prover<I>);
    } else {
        require_arithmetic(setting.problem, "a search on other intervals than doubles");
    }
    return make_plain_prover(setting);
}

}  // namespace enclos::detail
