// The engine of a search whose answer is a list of boxes: it takes them in depth-first order, and
// in rounds. Call under a guard.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <enclos/search/answer/answer_builder.hpp>
#include <enclos/search/run/basic_engine.hpp>
#include <enclos/search/run/first_state.hpp>
#include <enclos/search/run/handover_time.hpp>
#include <enclos/search/run/memory_watch.hpp>
#include <enclos/search/run/rounds.hpp>
#include <enclos/search/run/work_queue.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class BoxCollector {
public:
    using Options = BasicSolveOptions<I>;

    BoxCollector(const Options& options, const Problem& problem, const Extras<I>& extras,
                 BasicSearchState<I> start)
        : answer(problem, options, std::move(start.answer), extras.last_proofs),
          queue(std::move(start.segments), start.counts, bool(options.on_checkpoint)),
          eps_(options.eps),
          variable_count_(start.variable_count),
          handover_(variable_count_, bool(options.on_checkpoint), extras.output_cost),
          memory_(variable_count_ * sizeof(I), bool(options.on_checkpoint)),
          earlier_seconds_(start.seconds) {}

    /// Before a run.
    void prepare(const Ordering<I>& order, Rounds<I>* rounds) {
        frontier_.emplace(order);
        rounds_ = rounds;
        if (rounds != nullptr && answer.partial().rounds.round == Round::none)
            queue.for_each_open([rounds](SearchNode<I>& node) { rounds->prepare(node); });
    }

    void record(LeanVector<Finding<I>>& findings) { answer.record(findings); }

    bool is_at_limit(StopScope& stop, std::size_t open) {
        handover_.reserve(stop, answer, open);
        return answer.has_enough() || memory_.runs_out(answer.boxes_held() + open);
    }

    /// Ends a round that is overrun, and begins the next once it is over; true if it has begun one.
    /// All that was drained from the queue must be recorded.
    bool steer() {
        if (rounds_ == nullptr) return false;
        if (queue.empty()) {
            queue.begin_round(rounds_->next(queue.counts));
            return true;
        }
        if (is_overrun()) queue.cut_round_short();
        return false;
    }

    bool is_overrun() { return rounds_ != nullptr && rounds_->is_overrun(queue.counts); }

    Frontier<I>& load() {
        frontier_->load(queue.first_boxes());
        return *frontier_;
    }
    void unload() { frontier_->unload(queue.first_boxes()); }

    [[nodiscard]] Progress progress(double seconds) const {
        return {std::min(queue.counts.explored, 1.0), answer.proved() + queue.count_proved(),
                queue.counts.nodes, earlier_seconds_ + seconds};
    }

    [[nodiscard]] BasicSearchState<I> state(double seconds) const {
        BasicSearchState<I> now{
            variable_count_, eps_, earlier_seconds_ + seconds, queue.counts, answer.partial(),
            queue.segments()};
        if (frontier_ && frontier_->size() > 0)
            Frontier<I>(*frontier_).unload(now.segments.front().open);
        return now;
    }

    /// Whether that leaves nothing pending.
    bool postpone_the_rest() {
        LeanVector<Segment<I>> rest = queue.take_segments();
        for (Segment<I>& segment : rest) answer.record(segment.findings);
        bool is_complete = true;
        const auto postpone = [&](BasicBox<I>& box) {
            if (answer.postpone(std::move(box))) is_complete = false;
        };
        RoundState<I>& rounds = answer.partial().rounds;
        for (SearchNode<I>& node : rounds.put_off) postpone(node.box);
        for (SearchNode<I>& node : rounds.waiting) postpone(node.box);
        for (Segment<I>& segment : rest) {
            for (SearchNode<I>& node : segment.open) postpone(node.box);
            for (Finding<I>& finding : segment.findings) {
                if (finding.is_solution) postpone(finding.solution.bounds);
            }
        }
        return is_complete;
    }

    [[nodiscard]] bool is_out_of_memory() const { return memory_.has_run_out(); }
    [[nodiscard]] double earlier_seconds() const { return earlier_seconds_; }

    AnswerBuilder<I> answer;
    WorkQueue<I> queue;

private:
    double eps_;
    std::size_t variable_count_;
    HandoverTime<I> handover_;
    MemoryWatch<> memory_;
    std::optional<Frontier<I>> frontier_;
    Rounds<I>* rounds_ = nullptr;
    double earlier_seconds_;
};

template <IntervalType I>
class Engine {
public:
    Engine(const Problem& problem, const BasicSolveOptions<I>& options,
           const Extras<I>& extras = {})
        : engine_(options, extras.remote, problem, extras, first_state(problem, options)) {}

    /// Of the zeros in the answer so far.
    [[nodiscard]] const ExclusionRegions<I>& regions() const {
        return engine_.collector().answer.partial().regions;
    }

    /// For the planner of the rounds.
    AnswerBuilder<I>& answer() { return engine_.collector().answer; }

    /// A step that puts nodes off needs `rounds`.
    void run(Step<I>& step, const Ordering<I>& order, Rounds<I>* rounds = nullptr) {
        engine_.collector().prepare(order, rounds);
        engine_.run(step, order, order.is_depth_first());
    }

    /// With no `run` before it, all that is open comes back as pending.
    BasicResult<I> finish(bool counts_gap_splits = false) {
        engine_.save();
        BoxCollector<I>& collector = engine_.collector();
        const bool is_complete = collector.postpone_the_rest();
        const Counts& counts = collector.queue.counts;
        BasicResult<I> result = answer().finish(counts.nodes);
        if (!is_complete || answer().grace().ran_out()) result.status = engine_.why_stopped();
        result.out_of_memory = collector.is_out_of_memory() && !is_complete;
        result.stats = {counts.nodes, counts.revisions,
                        collector.earlier_seconds() + engine_.elapsed()};
        if (counts_gap_splits) result.stats.gap_splits = counts.gap_splits;
        return result;
    }

private:
    BasicEngine<I, BoxCollector<I>> engine_;
};

}  // namespace enclos::detail
