// Fewer equations than variables: a box is finished once its zeros are proved to be a graph over
// some of its sides.
#pragma once

#include <algorithm>

#include <enclos/proof/criteria/manifold_test.hpp>
#include <enclos/proof/prover.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class UnderdeterminedProver final : public Prover<I> {
public:
    explicit UnderdeterminedProver(const ProofSetting<I>& setting)
        : Prover<I>(setting), widest_(setting.manifold_width), manifold_test_(setting.problem) {}

    Outcome settle(BasicBox<I>& box, NodeHistory& history) override {
        const Verdict verdict = range_test_.inspect_closely(box);
        if (verdict == Verdict::refuted) return Outcome::settled;
        const bool stuck = this->stalls_.is_stuck(box, range_test_.ranges(), history);
        const bool is_last = stuck || this->is_at_resolution(box, range_test_.ranges());
        const bool is_ripe = verdict == Verdict::satisfied && max_width(box) <= widest_;
        if ((is_last || is_ripe) && prove(box, is_last)) return Outcome::settled;
        return is_last ? this->give_up(box, stuck) : Outcome::to_split;
    }

private:
    using Prover<I>::range_test_;

    /// True if nothing is left of the box.
    bool prove(BasicBox<I>& box, bool is_last) {
        const Proof proof = manifold_test_.attempt(box);
        if (proof != Proof::one_zero) return proof == Proof::no_zero;
        const BasicBox<I>& enclosure = manifold_test_.enclosure();
        const Verdict verdict = range_test_.inspect_closely(enclosure);
        if (verdict == Verdict::refuted || disjoint(enclosure, box)) return true;

        const bool inside = verdict == Verdict::satisfied && stays_in_domain();
        if (!inside && (!is_last || should_stop())) return false;
        box = enclosure;
        free_.assign(manifold_test_.free_variables().begin(),
                     manifold_test_.free_variables().end());
        if (inside) this->cut_slivers(box, [&] { add_sliver(box); });
        this->sink_.add_manifold(box, free_, inside ? Verdict::satisfied : Verdict::undecided);
        return true;
    }

    /// Of the last proof. Its free sides may stick out, since they can be cut.
    [[nodiscard]] bool stays_in_domain() const {
        const BasicBox<I>& enclosure = manifold_test_.enclosure();
        const BasicBox<I>& domain = range_test_.inner_domain();
        for (std::size_t j = 0; j < domain.size(); ++j) {
            if (!subset(enclosure[j], domain[j]) &&
                !std::ranges::binary_search(manifold_test_.free_variables(), j))
                return false;
        }
        return !disjoint(enclosure, domain);
    }

    /// The dependent sides of a manifold box are far too wide for its sliver.
    void add_sliver(const BasicBox<I>& sliver) {
        const bool narrowed = manifold_test_.attempt(sliver) == Proof::one_zero &&
                              std::ranges::equal(manifold_test_.free_variables(), free_);
        this->sink_.add_manifold(narrowed ? manifold_test_.enclosure() : sliver, free_,
                                 Verdict::undecided);
    }

    double widest_;
    ManifoldTest<I> manifold_test_;
    LeanVector<std::size_t> free_;
};

}  // namespace enclos::detail
