// The step of branch-and-prune: contract a box, try to settle it, otherwise split it.
#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include <enclos/proof/by_shape.hpp>
#include <enclos/search/run/step.hpp>
#include <enclos/search/steps/policies.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

template <IntervalType I>
class PruneStep final : public Step<I> {
public:
    /// It refers to the problem, the options and the policies. `known` holds zeros that need not be
    /// proved again.
    PruneStep(const Problem& problem, const BasicSolveOptions<I>& options, Policies<I>& policies,
              ExclusionRegions<I> known)
        : PruneStep(problem, options, abandons(policies) ? policies.clone() : nullptr, &policies,
                    std::move(known)) {}

    /// The same with policies of its own.
    PruneStep(const Problem& problem, const BasicSolveOptions<I>& options,
              std::unique_ptr<Policies<I>> policies, ExclusionRegions<I> known = {})
        : PruneStep(problem, options, std::move(policies), nullptr, std::move(known)) {}

    void process(SearchNode<I>& node, Frontier<I>& frontier) override {
        const std::uint64_t nodes_before = counts_.nodes;
        const Outcome outcome = abandons(policies_) ? examine_unless_stopped(node) : examine(node);
        if (outcome == Outcome::settled) counts_.explored += node.history.share;
        if (outcome == Outcome::to_split) push_parts(node, frontier);
        if (outcome == Outcome::cut_short) {
            // It counts when it is taken up again.
            counts_.nodes = nodes_before;
            frontier.push(node.box, node.history);
        }
    }

    Counts take_counts() override {
        const std::uint64_t revisions = policies_.revisions();
        counts_.revisions = revisions - std::exchange(counted_revisions_, revisions);
        return std::exchange(counts_, {});
    }

    [[nodiscard]] bool can_be_cloned() const override { return policies_.can_be_cloned(); }
    [[nodiscard]] std::unique_ptr<Step<I>> clone() const override {
        return make_as<Step<I>, PruneStep>(problem_, options_, policies_.clone(), regions_);
    }

private:
    PruneStep(const Problem& problem, const BasicSolveOptions<I>& options,
              std::unique_ptr<Policies<I>> owned, Policies<I>* borrowed, ExclusionRegions<I> known)
        : problem_(problem),
          options_(options),
          own_policies_(std::move(owned)),
          policies_(own_policies_ ? *own_policies_ : *borrowed),
          regions_(std::move(known)),
          granularity_(problem),
          prover_(make_prover<I>(
              {problem, granularity_, regions_, sink_, options.eps, options.manifold_width})),
          counted_revisions_(policies_.revisions()) {}

    /// In long numbers one evaluation can outlast any limit, so a node is abandoned midway. That
    /// may spoil what the policies remember, and so they must be copies.
    static bool abandons(const Policies<I>& policies) {
        return !std::floating_point<Bound<I>> && policies.can_be_cloned();
    }

    /// With `to_split`, the parts are ready.
    Outcome examine(SearchNode<I>& node) {
        BasicBox<I>& box = node.box;
        if (!regions_.exclude(box)) return Outcome::settled;
        ++counts_.nodes;
        if (!policies_.contract(box, gaps_) || box.is_empty() || !granularity_.round(box))
            return Outcome::settled;
        const Outcome outcome = prover_->settle(box, node.history);
        if (const auto inner = sink_.take_inner_count()) policies_.note_inner_boxes(inner);
        if (outcome == Outcome::to_split) {
            split(node);
            granularity_.separate(parts_);
        }
        return outcome;
    }

    Outcome examine_unless_stopped(SearchNode<I>& node) {
        SearchNode<I> before = node;
        const auto found = static_cast<std::ptrdiff_t>(this->findings.size());
        Outcome outcome = Outcome::cut_short;
        if (!unless_stopped([&] { outcome = examine(node); })) {
            node = std::move(before);
            this->findings.erase(this->findings.begin() + found, this->findings.end());
        }
        return outcome;
    }

    void split(const SearchNode<I>& node) {
        const std::optional<std::size_t> forced = node.history.forced_variable;
        if (forced && is_splittable(node.box[*forced], options_.eps)) {
            parts_.clear();
            return add_both(node.box, bisect(node.box, *forced), parts_);
        }
        const Gaps* const gaps = policies_.wants_gaps() ? &gaps_ : nullptr;
        policies_.split(node.box, {options_.eps, node.history.split_variable, gaps}, parts_);
        if (parts_.is_at_gaps()) ++counts_.gap_splits;
    }

    void push_parts(SearchNode<I>& node, Frontier<I>& frontier) {
        NodeHistory& history = node.history;
        if (parts_.size() == 0) {
            counts_.explored += history.share;
            return;
        }
        // Subnormal numbers would be slow.
        history.share =
            history.share > 1e-30 ? history.share / static_cast<double>(parts_.size()) : 0;
        for (std::size_t k = parts_.size(); k-- > 0;) {
            if (parts_.variable(k) >= node.box.size() || parts_[k].size() != node.box.size() ||
                subset(node.box, parts_[k]))
                throw std::logic_error("the splitter must cut the box into smaller parts");
            // Gaps fall anywhere, and would make round robin skip variables.
            if (!parts_.is_at_gaps()) history.split_variable = parts_.variable(k);
            if (parts_[k].is_empty()) {
                counts_.explored += history.share;
            } else {
                frontier.push(parts_[k], history);
            }
        }
    }

    const Problem& problem_;
    const BasicSolveOptions<I>& options_;
    std::unique_ptr<Policies<I>> own_policies_;
    Policies<I>& policies_;
    ExclusionRegions<I> regions_;
    Granularity<I> granularity_;
    FindingSink<I> sink_{this->findings};
    std::unique_ptr<Prover<I>> prover_;
    Gaps gaps_;
    BasicSubBoxes<I> parts_;
    Counts counts_;
    std::uint64_t counted_revisions_;
};

}  // namespace enclos::detail
