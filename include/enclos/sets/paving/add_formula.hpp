// What `Problem::add` does with a formula. A program that never calls it compiles no paving.
#pragma once

#include <enclos/model/dag/stand_in.hpp>
#include <enclos/model/formula.hpp>

namespace enclos::detail {

template <OnDemand = void>
void add_formula(Problem& problem, const Formula& formula, AddingFormula /*tag*/);

/// The constraint that carries a formula, given its violation, if it has one; or else a set.
template <OnDemand = void>
Constraint stand_in(const Formula& formula, NodePtr violation,
                    std::shared_ptr<const SetNode> set = {});

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/sets/definitions/add_formula.hpp>
#endif
