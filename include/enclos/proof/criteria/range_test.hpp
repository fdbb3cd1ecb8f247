// What the constraints' ranges and the exact domains say about a box. Call under a guard.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include <enclos/contract/hc4_revise.hpp>
#include <enclos/eval/forms/mean_value.hpp>
#include <enclos/proof/sink.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Whether a constraint is defined and holds on the whole box that gave this range.
template <IntervalType I>
bool surely_holds(Relation relation, const Enclosure<I>& f) {
    return f.continuous && always_holds(relation, Unguarded<I>(f.range));
}

template <IntervalType I>
class RangeTest {
public:
    explicit RangeTest(const Problem& problem)
        : tape_(Tape<I>::of(problem)),
          evaluator_(problem),
          mean_value_(problem),
          hc4_(problem),
          outer_(problem.box<I>()),
          inner_(outer_),
          ranges_(tape_->programs.size()) {
        Constants<I> enclose;
        for (std::size_t j = 0; j < inner_.size(); ++j) {
            const Node& lo = *problem.domain(j).lo.node();
            const Node& hi = *problem.domain(j).hi.node();
            inner_[j] = I(lo.infinite ? -infinity<I>() : enclose(lo).range.hi(),
                          hi.infinite ? infinity<I>() : enclose(hi).range.lo());
            // A bound that may be undefined vouches for no point.
            if (!enclose(lo).continuous || !enclose(hi).continuous) inner_[j] = I::empty();
        }
    }

    /// The domains rounded inward: a bound such as 0.1 or pi lies just outside.
    [[nodiscard]] const BasicBox<I>& inner_domain() const { return inner_; }

    /// `satisfied` speaks of the inequalities alone, and implies that they are defined on the box.
    Verdict inspect(const BasicBox<I>& box) {
        return classify([&](std::size_t c) { return evaluator_.evaluate(c, box); });
    }

    /// The same with mean-value ranges, at about four times the cost.
    Verdict inspect_closely(const BasicBox<I>& box) {
        return classify([&](std::size_t c) { return mean_value_(c, box); });
    }

    /// Ranges cannot refute a box around a pole, since they are unbounded; a backward pass often
    /// can.
    bool is_refuted_backward(const BasicBox<I>& box) {
        trial_ = box;
        changes_.clear();
        BasicDomains<I> domains(trial_, changes_);
        for (std::size_t c = 0; c < ranges_.size(); ++c) {
            if (!evaluator_.evaluate(c, box).continuous && !hc4_.revise({c}, domains)) return true;
        }
        return false;
    }

    /// Of the last box that `inspect` did not refute.
    [[nodiscard]] std::span<const Enclosure<I>> ranges() const { return ranges_; }

    /// Whether the zero of the equations that this box holds is a solution.
    Verdict inspect_zero(const BasicBox<I>& zero) {
        const Verdict verdict = inspect(zero);
        if (verdict == Verdict::refuted || disjoint(zero, outer_)) return Verdict::refuted;
        return subset(zero, inner_) ? verdict : Verdict::undecided;
    }

private:
    Verdict classify(auto range_of) {
        Verdict verdict = Verdict::satisfied;
        for (std::size_t c = 0; c < ranges_.size(); ++c) {
            const Relation relation = tape_->programs[c].relation;
            ranges_[c] = range_of(c);
            if (never_holds(relation, ranges_[c].range)) return Verdict::refuted;
            if (relation != Relation::equal && !surely_holds(relation, ranges_[c]))
                verdict = Verdict::undecided;
        }
        return verdict;
    }

    std::shared_ptr<const Tape<I>> tape_;
    BasicEvaluator<I> evaluator_;
    MeanValue<I> mean_value_;
    BasicHc4Revise<I> hc4_;
    BasicBox<I> trial_;
    std::vector<typename BasicDomains<I>::Change> changes_;
    BasicBox<I> outer_;
    BasicBox<I> inner_;
    LeanVector<Enclosure<I>> ranges_;
};

}  // namespace enclos::detail
