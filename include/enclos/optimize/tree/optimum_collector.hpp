// What the engine collects for branch-and-bound: the best point, the open boxes, those set aside,
// and from them the enclosure of the optimum. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/optimize/tree/set_aside.hpp>
#include <enclos/search/answer/answer_order.hpp>
#include <enclos/search/answer/clusters.hpp>
#include <enclos/search/run/memory_watch.hpp>

namespace enclos::detail {

class OptimumCollector {
    // The queue refers to these.

    const OptimizeOptions& options_;
    std::size_t n_;
    BestPoint best_;

public:
    using Options = OptimizeOptions;

    /// It refers to the options, the problem and its form. That is null if the search was stopped
    /// before it had one, and then nothing may be explored.
    OptimumCollector(const Options& options, const Problem& problem, StandardForm* form,
                     const Ordering<Interval>& order)
        : options_(options),
          n_(problem.variable_count()),
          best_(options),
          queue(n_, order, best_, bool(options.on_checkpoint)),
          form_(form),
          is_maximised_(problem.objective()->is_maximised),
          root_(form != nullptr ? form->root() : leading_sides(problem.box(), n_ + 1)),
          aside_(form != nullptr ? form->problem() : problem, options, best_),
          memory_((n_ + 1) * sizeof(Interval), bool(options.on_checkpoint)) {
        if (options.resume != nullptr) resume(*options.resume);
        if (options.resume != nullptr && can_go_on_from(*options.resume, options)) {
            for (const Box& box : options.resume->open) queue.add(entered(box));
        } else if (!root_.is_empty()) {
            queue.add(root_);
        }
    }

    BestPoint& best() { return best_; }

    void record(BoundQueue::Findings& findings) {
        for (Finding<Interval>& finding : findings) aside_.add(std::move(finding.solution.bounds));
        findings.clear();
    }

    bool is_at_limit(StopScope& stop, std::size_t open) {
        announce();
        if (open > 0) boxes_open_ = open;
        const std::size_t boxes = boxes_open_ + aside_.boxes().size();
        // To look at each box and free it, and to save it.
        const double a_box = (3e-7 + 1e-8 * static_cast<double>(n_)) * (saves_boxes() ? 6 : 1);
        stop.leave_time(a_box * static_cast<double>(boxes));
        return aside_.has_given_up() || improvements() >= options_.max_solutions ||
               memory_.runs_out(boxes);
    }

    bool steer() {
        boxes_open_ = queue.waiting();
        return aside_.steer(queue);
    }
    bool is_overrun() { return aside_.is_overrun(queue.counts); }

    Frontier<Interval>& load() { return queue.frontier(); }
    static void unload() {}

    [[nodiscard]] OptimizeProgress progress(double seconds) const {
        return {for_user(enclosure()), queue.waiting(), queue.counts.nodes,
                earlier_seconds_ + seconds};
    }

    /// The boxes that were set aside count as open, so that they meet any later options.
    [[nodiscard]] OptimizeState state(double seconds) const {
        OptimizeState now;
        now.variable_count = n_;
        now.is_maximised = is_maximised_;
        now.rel_gap = options_.rel_gap;
        now.abs_gap = options_.abs_gap;
        now.relax = options_.relax;
        now.all = options_.all;
        now.eps = options_.eps;
        now.seconds = earlier_seconds_ + seconds;
        now.nodes = queue.counts.nodes;
        now.revisions = queue.counts.revisions;
        const auto add = [&](const Box& box) {
            if (best_.excludes(box[n_].lo())) return;
            now.open.push_back(leading_sides(box, n_ + 1));
            if (form_ != nullptr) form_->leave(now.open.back());
        };
        queue.for_each_box(add);
        for (const Box& box : aside_.boxes()) add(box);
        // After the boxes, so that it accounts for all that they lack.
        if (const std::optional<ProvedPoint> point = best_.get()) {
            now.best = best_box(*point);
            now.hi = point->hi;
            now.cutoff = cutoff_for(point->hi, options_);
        }
        now.improvements = improvements();
        return now;
    }

    /// All but the seconds of this run. `why_stopped` counts only if something is left open.
    OptimizeResult finish(Status why_stopped) {
        BoundQueue::Findings findings;
        queue.drain(findings);
        record(findings);
        announce();
        const Interval optimum = enclosure();
        const bool is_open = (!best_.excludes(queue.least_bound()) && queue.waiting() > 0) ||
                             (!best_.excludes(aside_.least_bound()) && aside_.has_work_left());
        const bool is_stopped = is_open && !aside_.has_given_up();
        OptimizeResult result;
        result.optimum = for_user(optimum);
        result.outcome = outcome_of(optimum, is_stopped);
        const bool is_solved = result.outcome == OptimizeOutcome::optimal ||
                               result.outcome == OptimizeOutcome::infeasible;
        const bool lacks_resolution = aside_.is_coarsened() && options_.eps != automatic_eps;
        if (!is_solved || (options_.all && (is_open || lacks_resolution))) {
            result.status = is_stopped ? why_stopped : Status::limit;
            result.out_of_memory = memory_.has_run_out() || (is_solved && !is_open);
        }
        if (const std::optional<ProvedPoint> point = best_.get()) result.best = best_box(*point);
        if (!is_solved && !is_stopped) result.obstacle = obstacle();
        if (options_.all) result.boxes = optimisers(optimum);
        result.stats = {queue.counts.nodes, queue.counts.revisions, earlier_seconds_};
        return result;
    }

    BoundQueue queue;

private:
    static constexpr double inf = std::numeric_limits<double>::infinity();

    void resume(const OptimizeState& state) {
        earlier_seconds_ = state.seconds;
        queue.counts.nodes = state.nodes;
        queue.counts.revisions = state.revisions;
        if (state.best) best_.improve({entered(*state.best), state.hi});
        announced_ = best_.improvements();
        earlier_improvements_ = state.improvements - std::min(announced_, state.improvements);
    }

    [[nodiscard]] bool saves_boxes() const { return options_.all || options_.on_checkpoint; }
    [[nodiscard]] std::uint64_t improvements() const {
        return earlier_improvements_ + best_.improvements();
    }

    [[nodiscard]] Box entered(Box box) const {
        if (form_ != nullptr) form_->enter(box);
        return box;
    }

    /// In the user's variables, for its points whose objective lies in `values`.
    [[nodiscard]] Box left(const Box& box, const Interval& values) const {
        Box result = leading_sides(box, n_);
        if (form_ != nullptr) form_->leave(result, values);
        return result;
    }

    [[nodiscard]] Box best_box(const ProvedPoint& point) const {
        return left(point.box, Interval(-inf, point.hi));
    }

    [[nodiscard]] Interval for_user(const Interval& values) const {
        return is_maximised_ ? -values : values;
    }

    void announce() {
        if (!options_.on_solution || best_.improvements() == announced_) return;
        announced_ = best_.improvements();
        const ProvedPoint point = *best_.get();
        const Box box = best_box(point);
        const CallersRounding callers;
        options_.on_solution(box, is_maximised_ ? -point.hi : point.hi);
    }

    /// What was dropped lies above the cutoff, which has only ever fallen.
    [[nodiscard]] Interval enclosure() const {
        const double least = std::min(queue.least_bound(), aside_.least_bound());
        const double lo = std::min(least, best_.cutoff());
        if (lo == inf) return Interval::empty();
        const double hi = best_.hi();
        const Interval values(std::min(std::max(lo, root_[n_].lo()), hi), hi);
        return form_ != nullptr ? Interval(form_->possible(values).lo(), hi) : values;
    }

    [[nodiscard]] OptimizeOutcome outcome_of(const Interval& optimum, bool is_stopped) const {
        if (optimum.is_empty()) return OptimizeOutcome::infeasible;
        if (optimum.lo() >= best_.target()) return OptimizeOutcome::optimal;
        if (is_stopped) return OptimizeOutcome::stopped;
        if (optimum.hi() == inf) return OptimizeOutcome::no_feasible_point;
        return optimum.lo() == -inf ? OptimizeOutcome::no_bound : OptimizeOutcome::gap_open;
    }

    [[nodiscard]] std::optional<Box> obstacle() const {
        for (const Box& box : aside_.boxes()) {
            if (box[n_].lo() == aside_.least_bound()) return left(box, box[n_]);
        }
        return std::nullopt;
    }

    [[nodiscard]] std::vector<Solution> optimisers(const Interval& optimum) const {
        LeanVector<Box> finished;
        LeanVector<Box> pending;
        const auto add_to = [this](LeanVector<Box>& boxes, const Box& box) {
            if (!best_.excludes(box[n_].lo())) boxes.push_back(leading_sides(box, n_));
        };
        for (const Box& box : aside_.boxes()) add_to(finished, box);
        queue.for_each_box([&](const Box& box) { add_to(pending, box); });
        if (!pending.empty() || options_.eps == automatic_eps) coarsen(finished, n_);
        coarsen(pending, n_);
        std::vector<Solution> boxes;
        for (const Box& box : merged(finished))
            boxes.push_back({BoxKind::unknown, left(box, optimum)});
        for (const Box& box : pending) boxes.push_back({BoxKind::pending, left(box, optimum)});
        GracePeriod grace;
        sort_answer(boxes, grace, false);
        return boxes;
    }

    /// At the scale of a typical one.
    [[nodiscard]] LeanVector<Box> merged(LeanVector<Box>& boxes) const {
        if (boxes.empty()) return {};
        // The index that finds neighbours is slow on boxes that come in no order.
        gather_nearby(boxes, n_, 32);
        LeanVector<double> widths;
        for (const Box& box : boxes) widths.push_back(max_width(box));
        double* const median = widths.begin() + widths.size() / 2;
        std::nth_element(widths.begin(), median, widths.end());
        const double eps = std::isfinite(*median) ? std::clamp(*median, 1e-12, 1e-3) : 1e-3;
        LooseBoxes<Interval> loose;
        GracePeriod grace;
        Clusters<Interval> clusters(loose, leading_sides(root_, n_), eps, grace);
        for (const Box& box : boxes) clusters.add(box);
        return clusters.finish([](Box& /*box*/) { return true; });
    }

    StandardForm* form_;
    bool is_maximised_;
    Box root_;
    SetAside aside_;
    MemoryWatch<> memory_;
    std::size_t boxes_open_ = 0;  ///< When the queue was last seen.
    std::uint64_t announced_ = 0;
    std::uint64_t earlier_improvements_ = 0;
    double earlier_seconds_ = 0;
};

}  // namespace enclos::detail
