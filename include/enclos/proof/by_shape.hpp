// Chooses the prover by the numbers of equations and variables, once for a search.
#pragma once

#include <memory>

#include <enclos/proof/shapes/inequalities.hpp>
#include <enclos/proof/shapes/overdetermined.hpp>
#include <enclos/proof/shapes/square.hpp>
#include <enclos/proof/shapes/underdetermined.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

template <IntervalType I>
std::unique_ptr<Prover<I>> make_prover(const ProofSetting<I>& setting) {
    const std::size_t equations = Tape<I>::of(setting.problem)->equations.size();
    const std::size_t variables = setting.problem.variable_count();
    if (equations == 0) return make_as<Prover<I>, InequalityProver<I>>(setting);
    if (equations == variables) return make_as<Prover<I>, SquareProver<I>>(setting);
    if (equations < variables) return make_as<Prover<I>, UnderdeterminedProver<I>>(setting);
    return make_as<Prover<I>, OverdeterminedProver<I>>(setting);
}

}  // namespace enclos::detail
