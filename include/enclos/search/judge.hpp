// The half of the search that does not depend on its policies: it decides whether a contracted box
// is finished, and proves what can be proved. Call under a guard.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/eval/work.hpp>
#include <enclos/search/blur.hpp>
#include <enclos/search/granularity.hpp>
#include <enclos/search/inspector.hpp>
#include <enclos/search/manifold_prover.hpp>
#include <enclos/search/obstacles.hpp>
#include <enclos/search/peeler.hpp>
#include <enclos/search/prover.hpp>
#include <enclos/search/state.hpp>

namespace enclos::detail {

enum class Outcome {
    settled,
    to_split,
    cut_short,  ///< The search is stopping, and a proof may have failed for that reason alone.
};

template <IntervalType I>
class Judge {
public:
    Judge(const Problem& problem, const BasicSolveOptions<I>& options, Regions<I> known)
        : options_(options),
          regions_(std::move(known)),
          tape_(Tape<I>::of(problem)),
          inspector_(problem),
          granularity_(problem),
          blur_(problem),
          obstacles_(problem, options.eps) {
        if (tape_->equations.empty()) {
            peeler_.emplace(problem);
        } else if (tape_->is_square()) {
            prover_.emplace(problem);
        } else if (tape_->equations.size() < tape_->variable_count()) {
            manifold_prover_.emplace(problem);
        }
    }

    /// Those of the zeros that it has proved, or was given.
    [[nodiscard]] const Regions<I>& regions() const { return regions_; }
    [[nodiscard]] const Granularity<I>& granularity() const { return granularity_; }
    std::vector<Finding<I>>& findings() { return findings_; }

    Outcome settle(BasicBox<I>& box, Lineage& lineage) {
        if (!granularity_.round(box)) return Outcome::settled;
        if (peeler_) return settle_inequalities(*peeler_, box, lineage);
        if (!regions_.exclude(box)) return Outcome::settled;
        // A square system is looked at closely only where a proof has failed.
        const Verdict verdict = prover_ ? inspector_.inspect(box) : inspector_.inspect_closely(box);
        if (verdict == Verdict::refuted) return Outcome::settled;
        const bool stuck = is_stuck(box, inspector_.ranges(), lineage);
        const bool last_chance =
            stuck || is_small(box) || blur_.covers(box, inspector_.ranges(), options_.eps);
        if (prover_ && (last_chance || max_width(box) <= lineage.proof_width)) {
            if (prove_zero(*prover_, box, lineage)) return Outcome::settled;
        }
        if (manifold_prover_ && (last_chance || (verdict == Verdict::satisfied &&
                                                 max_width(box) <= options_.manifold_width))) {
            if (prove_manifold(*manifold_prover_, box, last_chance)) return Outcome::settled;
        }
        // A proof may have trimmed the box.
        if (!last_chance && !is_small(box)) return Outcome::to_split;
        if (should_stop()) return Outcome::cut_short;
        if (!inspector_.is_refuted_backward(box)) add_unknown(box, stuck);
        return Outcome::settled;
    }

private:
    using Ranges = std::span<const Enclosure<I>>;

    Outcome settle_inequalities(Peeler<I>& peeler, BasicBox<I>& box, Lineage& lineage) {
        const Verdict verdict = peeler.inspect(box, lineage.entailed);
        if (verdict == Verdict::satisfied) add_inner(box);
        if (verdict != Verdict::undecided) return Outcome::settled;
        const bool peeled = peeler.peel(box, [this](BasicBox<I>& slab) { add_inner(slab); });
        const Ranges ranges = peeler.ranges();
        const bool stuck = is_stuck(box, ranges, lineage);
        if (!stuck && !is_small(box) && (peeled || !blur_.covers(box, ranges, options_.eps)))
            return Outcome::to_split;
        if (should_stop()) return Outcome::cut_short;
        if (std::ranges::all_of(ranges, &Enclosure<I>::continuous) ||
            !inspector_.is_refuted_backward(box))
            add_unknown(box, stuck);
        return Outcome::settled;
    }

    [[nodiscard]] bool is_small(const BasicBox<I>& box) const {
        return granularity_.is_small(box, options_.eps);
    }

    /// The other constraints, and a proof, get several more splits in which to overcome an
    /// obstacle.
    bool is_stuck(const BasicBox<I>& box, Ranges ranges, Lineage& lineage) {
        constexpr int patience = 8;
        const std::optional<std::size_t> pole = obstacles_.shared_pole(box, ranges);
        lineage.levels_at_pole = pole ? lineage.levels_at_pole + 1 : 0;
        const bool on_pole = pole && !is_splittable(box[*pole], options_.eps);
        lineage.forced_variable =
            lineage.levels_at_pole > patience && !on_pole ? pole : std::nullopt;
        if (on_pole || obstacles_.is_out_of_range(box, ranges) ||
            (lineage.split_variable && obstacles_.is_far_out(box, *lineage.split_variable))) {
            ++lineage.levels_at_obstacle;
        }
        return lineage.levels_at_obstacle > patience;
    }

    // Both are true if nothing is left of the box.

    bool prove_zero(Prover<I>& prover, BasicBox<I>& box, Lineage& lineage) {
        const Proof proof = prover.attempt(box, options_.eps);
        if (proof == Proof::no_zero) return true;
        // An attempt costs a matrix inversion, so the next waits for the width at which it could
        // succeed.
        lineage.proof_width = max_width(box) / std::clamp(prover.rate(), 1.5, 16.0);
        if (proof == Proof::none) return inspector_.inspect_closely(box) == Verdict::refuted;
        if (regions_.add(prover.zero(), prover.region()) != Novelty::undecided) {
            BasicBox<I> rounded = prover.zero();
            const std::optional<BoxKind> kind =
                granularity_.round(rounded) ? inspector_.kind_of_zero(rounded) : std::nullopt;
            findings_.push_back({{kind.value_or(BoxKind::boundary), prover.zero()},
                                 prover.region(),
                                 kind.has_value()});
        }
        return !regions_.exclude(box);
    }

    bool prove_manifold(ManifoldProver<I>& prover, BasicBox<I>& box, bool last_chance) {
        const Proof proof = prover.attempt(box);
        if (proof != Proof::one_zero) return proof == Proof::no_zero;
        const BasicBox<I>& enclosure = prover.enclosure();
        const std::span<const std::size_t> free = prover.free_variables();
        const Verdict verdict = inspector_.inspect_closely(enclosure);
        if (verdict == Verdict::refuted || disjoint(enclosure, box)) return true;

        const BasicBox<I>& domain = inspector_.inner_domain();
        bool inside = verdict == Verdict::satisfied && !disjoint(enclosure, domain);
        for (std::size_t j = 0; j < box.size(); ++j)
            inside =
                inside && (subset(enclosure[j], domain[j]) || std::ranges::binary_search(free, j));
        if (!inside && (!last_chance || should_stop())) return false;
        box = enclosure;
        BasicSolution<I> proved{
            inside ? BoxKind::manifold : BoxKind::boundary, {}, {free.begin(), free.end()}};
        if (inside) cut_slivers(box, [&] { add_sliver(prover, box, proved.free); });
        proved.bounds = box;
        findings_.push_back({std::move(proved)});
        return true;
    }

    /// The dependent sides of a manifold box are far too wide for its sliver.
    void add_sliver(ManifoldProver<I>& prover, const BasicBox<I>& sliver,
                    const std::vector<std::size_t>& free) {
        const bool narrowed = prover.attempt(sliver) == Proof::one_zero &&
                              std::ranges::equal(prover.free_variables(), free);
        findings_.push_back({{BoxKind::boundary, narrowed ? prover.enclosure() : sliver, free}});
    }

    void add_unknown(const BasicBox<I>& box, bool stuck = false) {
        findings_.push_back({.solution = {BoxKind::unknown, box}, .stuck = stuck});
    }

    void add_inner(BasicBox<I>& box) {
        if (disjoint(box, inspector_.inner_domain())) return add_unknown(box);
        cut_slivers(box, [&] { add_unknown(box); });
        findings_.push_back({{BoxKind::inner, box}});
        ++inner_boxes_found;
    }

    /// The sliver between a domain's exact bound and its rounded one is not known to be inside.
    /// The box becomes each in turn for a call of `take`, and then what is left.
    void cut_slivers(BasicBox<I>& box, auto take) const {
        const BasicBox<I>& inner = inspector_.inner_domain();
        for (std::size_t j = 0; j < box.size(); ++j) {
            const I side = box[j];
            if (subset(side, inner[j])) continue;
            for (const I& sliver : {I(side.lo(), inner[j].lo()), I(inner[j].hi(), side.hi())}) {
                box[j] = sliver;
                if (width(sliver) > 0) take();
            }
            box[j] = intersect(side, inner[j]);
        }
    }

    const BasicSolveOptions<I>& options_;
    Regions<I> regions_;
    std::vector<Finding<I>> findings_;
    std::shared_ptr<const Tape<I>> tape_;
    Inspector<I> inspector_;
    Granularity<I> granularity_;
    Blur<I> blur_;
    Obstacles<I> obstacles_;
    // One of these, by the number of equations; none if there are more equations than variables.
    std::optional<Peeler<I>> peeler_;
    std::optional<ManifoldProver<I>> manifold_prover_;
    std::optional<Prover<I>> prover_;
};

}  // namespace enclos::detail
