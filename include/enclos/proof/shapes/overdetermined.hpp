// More equations than variables: any perturbation may remove a zero, so a box can only be refuted.
#pragma once

#include <enclos/proof/prover.hpp>

namespace enclos::detail {

template <IntervalType I>
class OverdeterminedProver final : public Prover<I> {
public:
    using Prover<I>::Prover;

    Outcome settle(BasicBox<I>& box, NodeHistory& history) override {
        if (this->range_test_.inspect_closely(box) == Verdict::refuted) return Outcome::settled;
        const auto ranges = this->range_test_.ranges();
        const bool stuck = this->stalls_.is_stuck(box, ranges, history);
        return stuck || this->is_at_resolution(box, ranges) ? this->give_up(box, stuck)
                                                            : Outcome::to_split;
    }
};

}  // namespace enclos::detail
