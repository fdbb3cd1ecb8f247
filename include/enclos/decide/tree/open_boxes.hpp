// The collector of a search for one solution. It runs in rounds, each of which starts from the
// largest open box, so that a corner that cannot be settled does not hide a solution elsewhere.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <enclos/decide/tree/verdict.hpp>
#include <enclos/search/run/first_state.hpp>
#include <enclos/search/run/memory_watch.hpp>
#include <enclos/search/run/work_queue.hpp>

namespace enclos::detail::deciding {

class OpenBoxes {
public:
    using Options = SolveOptions;

    OpenBoxes(const Options& options, const SharedVerdict& verdict, SearchState start)
        : queue(std::move(start.segments), start.counts, bool(options.on_checkpoint)),
          verdict_(verdict),
          eps_(options.eps),
          side_count_(start.variable_count),
          earlier_seconds_(start.seconds),
          memory_(side_count_ * sizeof(Interval), bool(options.on_checkpoint)),
          round_end_(start.counts.work + shortest_round) {}

    void record(LeanVector<Finding<Interval>>& findings) {
        for (Finding<Interval>& finding : findings) {
            (finding.put_off ? waiting_ : given_up)
                .push_back(
                    {std::move(finding.solution.bounds), finding.put_off.value_or(NodeHistory())});
        }
        findings.clear();
    }

    bool is_at_limit(StopScope& /*stop*/, std::size_t open) {
        return verdict_.is_settled() || has_lost_hope ||
               memory_.runs_out(open + held_ + given_up.size());
    }

    bool steer() {
        const std::uint64_t work = queue.counts.work;
        // Once a box is given up only a witness can end the search, and there may be none.
        if (!given_up.empty() && !last_work_) last_work_ = 10 * work + 1'000'000'000;
        has_lost_hope = last_work_ && work > *last_work_;
        if (!queue.empty()) {
            if (is_overrun()) queue.cut_round_short();
            return false;
        }
        if (waiting_.empty()) return false;
        held_ = waiting_.size();
        round_end_ = work + shortest_round + work / 8 + 10'000 * held_;
        Ids order;
        for (std::size_t k = 0; k < held_; ++k)
            order.push_back(
                static_cast<std::size_t>(-std::ilogb(std::max(waiting_[k].history.share, 1e-100))) *
                    held_ +
                k);
        sort_and_merge(order);
        LeanVector<SearchNode<Interval>> nodes;
        for (const std::size_t key : order) nodes.push_back(std::move(waiting_[key % held_]));
        waiting_.clear();
        queue.begin_round(std::move(nodes));
        return true;
    }

    [[nodiscard]] bool is_overrun() const { return queue.counts.work > round_end_; }

    Frontier<Interval>& load() {
        frontier_.load(queue.first_boxes());
        return frontier_;
    }
    void unload() { frontier_.unload(queue.first_boxes()); }

    [[nodiscard]] Progress progress(double seconds) const {
        return {std::min(queue.counts.explored, 1.0), 0, queue.counts.nodes,
                earlier_seconds_ + seconds};
    }

    /// Every box that is not refuted is open in it.
    [[nodiscard]] SearchState state(double seconds) const {
        SearchState now{side_count_, eps_, earlier_seconds_ + seconds, queue.counts, {}, {}};
        LeanVector<SearchNode<Interval>> open;
        const auto add = [&](const Box& box, const NodeHistory& history) {
            Box sides(side_count_);
            std::copy_n(box.begin(), side_count_, sides.begin());
            open.push_back({std::move(sides), history});
        };
        for (const auto* nodes : {&given_up, &waiting_}) {
            for (const auto& [box, history] : *nodes) add(box, history);
        }
        LeanVector<Segment<Interval>> segments = queue.segments();
        Frontier<Interval>(frontier_).unload(segments.emplace_back().open);
        for (const Segment<Interval>& segment : segments) {
            for (const auto& finding : segment.findings)
                add(finding.solution.bounds, finding.put_off.value_or(NodeHistory()));
            for (const auto& [box, history] : segment.open) add(box, history);
        }
        if (!open.empty()) now.segments.emplace_back().open = std::move(open);
        return now;
    }

    /// After the run: whether no box is left, but for those that were given up.
    bool finish() {
        bool is_done = true;
        for (Segment<Interval>& segment : queue.take_segments()) {
            record(segment.findings);
            is_done = is_done && segment.open.empty();
        }
        return is_done && waiting_.empty();
    }

    WorkQueue<Interval> queue;
    LeanVector<SearchNode<Interval>> given_up;
    bool has_lost_hope = false;

private:
    static constexpr std::uint64_t shortest_round = 2'000'000;

    const SharedVerdict& verdict_;
    double eps_;
    std::size_t side_count_;
    double earlier_seconds_;
    MemoryWatch<> memory_;
    Frontier<Interval> frontier_{OrderingBy<Interval>()};
    LeanVector<SearchNode<Interval>> waiting_;
    std::size_t held_ = 0;  ///< At the start of the round.
    std::uint64_t round_end_;
    std::optional<std::uint64_t> last_work_;
};

}  // namespace enclos::detail::deciding
