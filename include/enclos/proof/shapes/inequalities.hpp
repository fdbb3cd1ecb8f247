// No equations: a box is finished once all of it is proved to be solutions, and inner slabs come
// off any other.
#pragma once

#include <algorithm>

#include <enclos/proof/criteria/inner_test.hpp>
#include <enclos/proof/prover.hpp>

namespace enclos::detail {

template <IntervalType I>
class InequalityProver final : public Prover<I> {
public:
    explicit InequalityProver(const ProofSetting<I>& setting)
        : Prover<I>(setting), inner_test_(setting.problem) {}

    Outcome settle(BasicBox<I>& box, NodeHistory& history) override {
        const Verdict verdict = inner_test_.inspect(box, history.entailed);
        if (verdict == Verdict::satisfied) add_inner(box);
        if (verdict != Verdict::undecided) return Outcome::settled;
        const bool peeled = inner_test_.peel(box, [this](BasicBox<I>& slab) { add_inner(slab); });
        const auto ranges = inner_test_.ranges();
        const bool stuck = this->stalls_.is_stuck(box, ranges, history);
        // The ranges are those of the box before it was peeled.
        if (!stuck && !(peeled ? this->is_small(box) : this->is_at_resolution(box, ranges)))
            return Outcome::to_split;
        return this->give_up(box, stuck, !std::ranges::all_of(ranges, &Enclosure<I>::continuous));
    }

private:
    void add_inner(BasicBox<I>& box) {
        const auto add_unknown = [&] { this->sink_.add_unknown(box, false); };
        if (disjoint(box, this->range_test_.inner_domain())) return add_unknown();
        this->cut_slivers(box, add_unknown);
        this->sink_.add_inner(box);
    }

    InnerTest<I> inner_test_;
};

}  // namespace enclos::detail
