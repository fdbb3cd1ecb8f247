// How the search reaches the prover of formulas, which a problem's formulas bring along.
#pragma once

#include <memory>

#include <enclos/model/dag/stand_in.hpp>
#include <enclos/proof/prover.hpp>

namespace enclos::detail {

template <IntervalType I>
class Policies;

struct FormulaSearch {
    using PlainFactory = std::unique_ptr<Prover<Interval>> (*)(const ProofSetting<Interval>&);

    /// `plain` makes the provers of conjunctions.
    std::unique_ptr<Prover<Interval>> (*make_prover)(const ProofSetting<Interval>&,
                                                     PlainFactory plain);
    /// For a problem of formulas alone, which the prover narrows and for which it chooses the cuts.
    std::unique_ptr<Policies<Interval>> (*make_idle_policies)();
};

}  // namespace enclos::detail
