// One run of a search, as the calling thread sees it: the limits, the ledger and the callbacks.
// Call under a guard.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <enclos/search/crew.hpp>
#include <enclos/search/frontier.hpp>
#include <enclos/search/ledger.hpp>

namespace enclos::detail {

/// Of a search that this scope has stopped.
inline Status status_of(const StopScope& stop) {
    return stop.interrupted() ? Status::interrupted : Status::timeout;
}

/// Given a sample of the answer, the seconds that each box will take once the search has returned.
template <IntervalType I>
using Aftermath = std::function<double(const BasicResult<I>& sample)>;

/// What the command line adds to a search.
template <IntervalType I>
struct Extras {
    Reinforcements<I> others = {};
    Aftermath<I> aftermath = {};
};

template <IntervalType I>
class Supervisor {
public:
    Supervisor(const Problem& problem, const BasicSolveOptions<I>& options,
               Aftermath<I> aftermath = {})
        : Supervisor(problem, options, std::move(aftermath), first_state(problem, options)) {}

    [[nodiscard]] const Regions<I>& regions() const { return ledger_.books().regions; }

    void run(auto& explorer, const auto& order) { work_alone(explorer, order, never); }

    /// Once the search has lasted a while, and if `crew_size()` is more than one, the rest of the
    /// work goes to the workers that `hire` makes.
    void run(auto& explorer, const auto& order, auto crew_size, const Hire<I>& hire) {
        constexpr double seconds_alone = 0.002;
        work_alone(explorer, order, seconds_alone);
        const std::size_t size = goes_on() && !schedule_.empty() ? crew_size() : 1;
        if (size > 1) work_together(size, hire);
        run(explorer, order);
    }

    /// With no `run` before it, all that is open comes back as pending.
    BasicResult<I> finish(bool counts_gap_splits = false) {
        if (options_.on_checkpoint) call(options_.on_checkpoint, state());
        std::vector<Stretch<I>> rest = schedule_.take_stretches();
        for (Stretch<I>& stretch : rest) ledger_.record(stretch.findings);
        bool is_complete = true;
        const auto postpone = [&](BasicBox<I>& box) {
            if (ledger_.postpone(std::move(box))) is_complete = false;
        };
        for (Stretch<I>& stretch : rest) {
            for (SearchNode<I>& node : stretch.open) postpone(node.box);
            for (Finding<I>& finding : stretch.findings) {
                if (finding.is_solution) postpone(finding.solution.bounds);
            }
        }
        BasicResult<I> result = ledger_.finish();
        if (!is_complete || ledger_.overtime().ran_out())
            result.status = status_ != Status::complete ? status_ : status_of(stop_);
        const Tally& tally = schedule_.tally;
        result.stats = {tally.nodes, tally.revisions, earlier_seconds_ + stop_.elapsed()};
        if (counts_gap_splits) result.stats.gap_splits = tally.gap_splits;
        return result;
    }

private:
    static constexpr double never = std::numeric_limits<double>::infinity();

    Supervisor(const Problem& problem, const BasicSolveOptions<I>& options, Aftermath<I> aftermath,
               BasicSearchState<I> start)
        : options_(options),
          stop_(options.timeout, options.interrupt),
          ledger_(problem, options, std::move(start.books)),
          schedule_(std::move(start.stretches), start.tally, bool(options.on_checkpoint)),
          variable_count_(start.variable_count),
          aftermath_(std::move(aftermath)),
          earlier_seconds_(start.seconds),
          next_progress_(options.on_progress ? options.progress_interval : never),
          next_checkpoint_(options.on_checkpoint ? options.checkpoint_interval : never) {
        if (options.on_checkpoint) call(options.on_checkpoint, state());
    }

    static BasicSearchState<I> first_state(const Problem& problem,
                                           const BasicSolveOptions<I>& options) {
        for (const auto& [value, name] :
             {std::pair(options.eps, "eps"), std::pair(options.timeout, "the timeout"),
              std::pair(options.manifold_width, "manifold_width"),
              std::pair(options.progress_interval, "progress_interval"),
              std::pair(options.checkpoint_interval, "checkpoint_interval")}) {
            if (!(value >= 0))
                throw std::invalid_argument(std::string(name) + " must be zero or more");
        }
        if (options.threads > most_threads)
            throw std::invalid_argument("the limit is " + std::to_string(most_threads) +
                                        " threads");
        if (options.resume != nullptr) {
            if (options.resume->variable_count == problem.variable_count()) return *options.resume;
            throw std::invalid_argument("the state to resume belongs to another problem");
        }
        BasicSearchState<I> state;
        state.variable_count = problem.variable_count();
        state.stretches.emplace_back().open.push_back({problem.box<I>(), {}});
        return state;
    }

    /// Handing over millions of boxes can take longer than finding them did.
    void leave_time(std::size_t open) {
        const std::size_t boxes = ledger_.boxes_held() + open;
        const std::size_t sides = boxes * variable_count_;
        if (aftermath_ && sides >= next_sample_) {
            next_sample_ = sides + sides / 2;
            constexpr double slowest_side = 1e-3;
            if (slowest_side * static_cast<double>(sides) > stop_.seconds_left()) {
                const BasicResult<I> few = sample(boxes);
                const CallersRounding callers;
                aftermath_of_a_box_ = aftermath_(few);
            }
        }
        // Cautious guesses from pavings of millions of boxes: at sorting and saving them, and at
        // the passes over them that follow in any case.
        const auto count = static_cast<double>(boxes);
        const double own = count * (5e-7 + 2e-8 * static_cast<double>(variable_count_)) *
                           (options_.on_checkpoint ? 4 : 1);
        const double afterwards = count * (2e-7 + aftermath_of_a_box_);
        stop_.leave_time(own + afterwards);
        ledger_.overtime().leave_time(afterwards);
    }

    /// Evenly spread. A box with as many digits stands for those that are still open.
    [[nodiscard]] BasicResult<I> sample(std::size_t boxes) const {
        constexpr std::size_t sides = 128;
        const Books<I>& books = ledger_.books();
        BasicResult<I> few;
        const std::size_t stride = std::min(boxes * variable_count_ / sides + 1, boxes);
        for (std::size_t k = stride / 2; k < boxes; k += stride) {
            if (k < books.reported.size()) {
                few.boxes.push_back(books.reported[k]);
            } else {
                few.boxes.push_back({BoxKind::pending, BasicBox<I>(variable_count_)});
                std::ranges::fill(few.boxes.back().bounds, I(1) / I(7));
            }
        }
        return few;
    }

    /// `open` boxes wait in a frontier.
    bool goes_on(std::size_t open = 0) {
        if (status_ != Status::complete) return false;
        leave_time(open);
        if (ledger_.has_enough()) {
            status_ = Status::limit;
        } else if (stop_.due()) {
            status_ = status_of(stop_);
        }
        return status_ == Status::complete;
    }

    template <class Order>
    void work_alone(auto& explorer, const Order& order, double until) {
        Frontier<I, Order> frontier(order);
        std::vector<Finding<I>>& findings = explorer.findings();
        for (bool is_over = false; !is_over;) {
            schedule_.drain(findings);
            ledger_.record(findings);
            if (!goes_on() || schedule_.empty()) break;
            frontier.load(schedule_.first_boxes());
            while (!is_over && explorer.step(frontier)) {
                if (!findings.empty()) ledger_.record(findings);
                is_over = !goes_on(frontier.size());
                const double alarm = std::min({until, next_progress_, next_checkpoint_});
                if (is_over || alarm == never || stop_.elapsed() < alarm) continue;
                schedule_.tally += explorer.take_tally();
                call_back([] { return std::unique_lock<std::mutex>(); },
                          [&](auto& open) { Frontier<I, Order>(frontier).unload(open); });
                is_over = stop_.elapsed() >= until && frontier.size() > 1;
            }
            frontier.unload(schedule_.first_boxes());
        }
        schedule_.put_back(findings);
        schedule_.tally += explorer.take_tally();
    }

    void work_together(std::size_t crew_size, const Hire<I>& hire) {
        std::vector<Finding<I>> findings;
        Crew<I> crew(schedule_, crew_size, hire);
        for (bool has_work = !crew.empty(); has_work;) {
            has_work = crew.collect(findings);
            ledger_.record(findings);
            has_work = has_work && goes_on();
            if (has_work) call_back([&crew] { return crew.lock(); }, [](auto& /*open*/) {});
        }
        crew.dismiss();
        schedule_.put_back(findings);
    }

    /// Those that are due. `complete` adds the boxes that the first stretch has lent out.
    void call_back(auto lock_schedule, auto complete) {
        if (stop_.elapsed() >= next_progress_) {
            auto lock = lock_schedule();
            const Progress progress{std::min(schedule_.tally.explored, 1.0),
                                    ledger_.proved() + schedule_.count_proved(),
                                    schedule_.tally.nodes, earlier_seconds_ + stop_.elapsed()};
            lock = {};
            call(options_.on_progress, progress);
            next_progress_ = stop_.elapsed() + options_.progress_interval;
        }
        if (stop_.elapsed() >= next_checkpoint_) {
            const double start = stop_.elapsed();
            auto lock = lock_schedule();
            BasicSearchState<I> now = state();
            lock = {};
            if (!now.stretches.empty()) complete(now.stretches.front().open);
            call(options_.on_checkpoint, now);
            const double end = stop_.elapsed();
            next_checkpoint_ = end + std::max(options_.checkpoint_interval, 10 * (end - start));
        }
    }

    static void call(const auto& callback, const auto& argument) {
        const CallersRounding callers;
        callback(argument);
    }

    [[nodiscard]] BasicSearchState<I> state() const {
        return {variable_count_, options_.eps,    earlier_seconds_ + stop_.elapsed(),
                schedule_.tally, ledger_.books(), schedule_.stretches()};
    }

    const BasicSolveOptions<I>& options_;
    StopScope stop_;
    Ledger<I> ledger_;
    Schedule<I> schedule_;
    std::size_t variable_count_;
    Aftermath<I> aftermath_;
    double aftermath_of_a_box_ = 0;
    std::size_t next_sample_ = 1024;  ///< In sides of boxes.
    double earlier_seconds_;
    double next_progress_;
    double next_checkpoint_;
    Status status_ = Status::complete;  ///< Until something stops the search.
};

}  // namespace enclos::detail
