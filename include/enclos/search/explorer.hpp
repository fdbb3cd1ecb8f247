// The step of the search: contract a box, try to settle it, otherwise split it. Each thread has an
// explorer of its own, and they share nothing. Call under a guard.
#pragma once

#include <atomic>
#include <concepts>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include <enclos/contract/contractor.hpp>
#include <enclos/search/frontier.hpp>
#include <enclos/search/judge.hpp>
#include <enclos/search/schedule.hpp>
#include <enclos/search/splitter.hpp>

namespace enclos::detail {

/// In long numbers one evaluation can outlast any limit, so a step is abandoned midway. That may
/// spoil what the policies remember, and so they must be copies.
template <class C, class S>
inline constexpr bool abandons_steps = !std::floating_point<Bound<IntervalOf<C>>> &&
                                       std::copy_constructible<C> && std::copy_constructible<S>;

template <Contractor C, Splitter<IntervalOf<C>> S>
class Explorer {
    using I = IntervalOf<C>;

public:
    /// `known` holds zeros that need not be proved again.
    Explorer(const Problem& problem, C& contractor, S& splitter,
             const BasicSolveOptions<I>& options, Regions<I> known)
        : contractor_(contractor),
          splitter_(splitter),
          judge_(problem, options, std::move(known)),
          eps_(options.eps),
          counted_revisions_(revisions_of(contractor)) {}

    /// Takes up the next box of the frontier; false if there is none.
    bool step(auto& frontier) {
        if (!frontier.pop(node_)) return false;
        const Outcome outcome = abandons_steps<C, S> ? examine_unless_stopped() : examine();
        if (outcome == Outcome::settled) tally_.explored += node_.lineage.share;
        if (outcome == Outcome::cut_short) frontier.push(node_.box, node_.lineage);
        if (outcome == Outcome::to_split) push_parts(frontier);
        return true;
    }

    /// For the caller to take away.
    std::vector<Finding<I>>& findings() { return judge_.findings(); }

    /// Since the last call.
    Tally take_tally() {
        const std::uint64_t revisions = revisions_of(contractor_);
        tally_.revisions = revisions - std::exchange(counted_revisions_, revisions);
        return std::exchange(tally_, {});
    }

    [[nodiscard]] const Regions<I>& regions() const { return judge_.regions(); }

private:
    /// With `to_split`, the parts are ready.
    Outcome examine() {
        if (!judge_.regions().exclude(node_.box)) return Outcome::settled;
        ++tally_.nodes;
        if (!contract() || node_.box.is_empty()) return Outcome::settled;
        const Outcome outcome = judge_.settle(node_.box, node_.lineage);
        if (outcome == Outcome::to_split) {
            split();
            judge_.granularity().separate(parts_);
        }
        return outcome;
    }

    Outcome examine_unless_stopped() {
        SearchNode<I> before = node_;
        const std::size_t found = findings().size();
        Outcome outcome = Outcome::cut_short;
        if (!unless_stopped([&] { outcome = examine(); })) {
            node_ = std::move(before);
            findings().resize(found);
        }
        return outcome;
    }

    bool contract() {
        if constexpr (requires { splitter_.wants_gaps(); }) {
            gaps_.clear();
            if (splitter_.wants_gaps()) return contract_with(contractor_, node_.box, gaps_);
        }
        return contractor_.contract(node_.box);
    }

    void split() {
        const std::optional<std::size_t> forced = node_.lineage.forced_variable;
        if (forced && is_splittable(node_.box[*forced], eps_)) {
            parts_.clear();
            return add_both(node_.box, bisect(node_.box, *forced), parts_);
        }
        const Gaps* const gaps = wants_gaps(splitter_) ? &gaps_ : nullptr;
        split_into(splitter_, node_.box, {eps_, node_.lineage.split_variable, gaps}, parts_);
        if (parts_.is_at_gaps()) ++tally_.gap_splits;
    }

    void push_parts(auto& frontier) {
        Lineage& lineage = node_.lineage;
        if (parts_.size() == 0) {
            tally_.explored += lineage.share;
            return;
        }
        // Subnormal numbers would be slow.
        lineage.share =
            lineage.share > 1e-30 ? lineage.share / static_cast<double>(parts_.size()) : 0;
        for (std::size_t k = parts_.size(); k-- > 0;) {
            if (parts_.variable(k) >= node_.box.size() || parts_[k].size() != node_.box.size() ||
                subset(node_.box, parts_[k]))
                throw std::logic_error("the splitter must cut the box into smaller parts");
            // Gaps fall anywhere, and would make round robin skip variables.
            if (!parts_.is_at_gaps()) lineage.split_variable = parts_.variable(k);
            if (parts_[k].is_empty()) {
                tally_.explored += lineage.share;
            } else {
                frontier.push(parts_[k], lineage);
            }
        }
    }

    C& contractor_;
    S& splitter_;
    Judge<I> judge_;
    double eps_;
    SearchNode<I> node_;
    Gaps gaps_;
    BasicSubBoxes<I> parts_;
    Tally tally_;
    std::uint64_t counted_revisions_;
};

/// An explorer with its own copies of the policies.
template <Contractor C, Splitter<IntervalOf<C>> S>
class LocalWorker final : public Worker<IntervalOf<C>> {
    using I = IntervalOf<C>;

public:
    LocalWorker(const Problem& problem, C contractor, S splitter,
                const BasicSolveOptions<I>& options, Regions<I> known)
        : contractor_(std::move(contractor)),
          splitter_(std::move(splitter)),
          explorer_(problem, contractor_, splitter_, options, std::move(known)) {}

    void work(Shift<I>& shift, const std::atomic<bool>& someone_waits) override {
        constexpr double shortest_shift = 1e-4;
        const StopScope clock(std::numeric_limits<double>::infinity(), nullptr);
        frontier_.load(shift.stretch.open);
        while (explorer_.step(frontier_) && !clock.due()) {
            const bool shares =
                frontier_.size() > 1 && someone_waits.load(std::memory_order_relaxed);
            if (clock.elapsed() >= (shares ? shortest_shift : shift.seconds)) break;
        }
        frontier_.unload(shift.stretch.open);
        shift.stretch.findings = std::exchange(explorer_.findings(), {});
        shift.tally = explorer_.take_tally();
    }

private:
    C contractor_;
    S splitter_;
    Explorer<C, S> explorer_;
    Frontier<I, DepthFirst> frontier_{DepthFirst()};
};

}  // namespace enclos::detail
