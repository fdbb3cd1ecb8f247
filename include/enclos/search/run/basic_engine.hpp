// One run of a search, whatever its step and its answer. The engine owns the time limit, the
// interrupt, the threads and other machines, progress and checkpoints. Call under a guard.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <mutex>
#include <utility>

#include <enclos/search/run/cores.hpp>
#include <enclos/search/run/extras.hpp>
#include <enclos/search/run/thread_pool.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

/// Of a search that this scope has stopped.
inline Status status_of(const StopScope& stop) {
    return stop.interrupted() ? Status::interrupted : Status::timeout;
}

/// A `Collector` holds the open boxes and the answer. Only the calling thread uses these members:
///   queue                    what a ThreadPool needs, with `counts`, `empty` and `put_back`
///   record(findings)         takes those that it wants
///   is_at_limit(stop, open)  asked after each node; `open` boxes wait in its frontier
///   steer()                  with the queue locked; true if it has added boxes to it
///   is_overrun()             whether `steer` is due before the queue is empty
///   load(), unload()         lends a frontier to a search on one thread, and takes it back
///   progress(seconds), state(seconds)   for the callbacks, with the queue locked
template <IntervalType I, class Collector>
class BasicEngine {
public:
    using Options = typename Collector::Options;

    /// The collector is made from the options and the other `arguments`.
    template <class... Arguments>
    BasicEngine(const Options& options, RemoteWorkers<I> remote, Arguments&&... arguments)
        : options_(options),
          stop_(options.timeout, options.interrupt),
          collector_(options, std::forward<Arguments>(arguments)...),
          remote_(std::move(remote)),
          next_progress_(options.on_progress ? options.progress_interval : never),
          next_checkpoint_(options.on_checkpoint ? options.checkpoint_interval : never) {
        save();
    }

    Collector& collector() { return collector_; }
    [[nodiscard]] const Collector& collector() const { return collector_; }

    /// Starts on this thread. If the search lasts, and `may_share` its work, workers take over.
    void run(Step<I>& step, const Ordering<I>& order, bool may_share) {
        constexpr double seconds_alone = 0.002;
        const bool wants_workers = options_.threads != 1 || remote_.count > 0;
        if (wants_workers && may_share && step.can_be_cloned()) {
            work_alone(step, seconds_alone);
            if (goes_on() && !collector_.queue.empty()) work_together(step, order);
        }
        work_alone(step, never);
    }

    /// Takes a checkpoint, if any are wanted.
    void save() const {
        if (options_.on_checkpoint) call(options_.on_checkpoint, collector_.state(elapsed()));
    }

    /// Of a search that has left something undone.
    [[nodiscard]] Status why_stopped() const {
        return status_ != Status::complete ? status_ : status_of(stop_);
    }

    /// In this run.
    [[nodiscard]] double elapsed() const { return stop_.elapsed(); }

private:
    static constexpr double never = std::numeric_limits<double>::infinity();

    /// `open` boxes wait in a frontier.
    bool goes_on(std::size_t open = 0) {
        if (status_ != Status::complete) return false;
        if (collector_.is_at_limit(stop_, open)) {
            status_ = Status::limit;
        } else if (stop_.due()) {
            status_ = status_of(stop_);
        }
        return status_ == Status::complete;
    }

    void work_alone(Step<I>& step, double until) {
        constexpr unsigned nodes_between_looks = 64;
        auto& queue = collector_.queue;
        SearchNode<I> node;
        for (bool is_over = false; !is_over;) {
            queue.drain(step.findings);
            collector_.record(step.findings);
            if (!goes_on()) break;
            queue.counts += step.take_counts();
            // Planning a round may prove zeros, and so reach their limit.
            if ((collector_.steer() && !goes_on()) || queue.empty()) break;
            Frontier<I>& frontier = collector_.load();
            for (unsigned nodes = 1; !is_over && frontier.pop(node); ++nodes) {
                step.process(node, frontier);
                if (!step.findings.empty()) collector_.record(step.findings);
                is_over = !goes_on(frontier.size());
                if (nodes % nodes_between_looks == 0) {
                    queue.counts += step.take_counts();
                    if (collector_.is_overrun()) break;
                }
                const double alarm = std::min({until, next_progress_, next_checkpoint_});
                if (is_over || alarm == never || elapsed() < alarm) continue;
                queue.counts += step.take_counts();
                call_back(nullptr);
                is_over = elapsed() >= until && frontier.size() > 1;
            }
            collector_.unload();
        }
        queue.put_back(step.findings);
        queue.counts += step.take_counts();
    }

    using Pool = ThreadPool<I, decltype(Collector::queue)>;

    void work_together(const Step<I>& step, const Ordering<I>& order) {
        // Counting the cores reads files, which a short search is spared.
        const std::size_t threads =
            options_.threads != 0 ? options_.threads : std::min(usable_cores(), most_threads);
        if (threads + remote_.count == 1) return;
        const WorkerFactory<I> make_worker = [&](std::size_t k) -> std::unique_ptr<Worker<I>> {
            if (k >= threads) return remote_.make_worker(k - threads);
            return make_as<Worker<I>, LocalWorker<I>>(step.clone(), order);
        };
        LeanVector<Finding<I>> findings;
        Pool pool(collector_.queue, threads + remote_.count, make_worker);
        for (bool has_work = !pool.empty(); has_work;) {
            has_work = pool.collect(findings, seconds_to_next_look());
            collector_.record(findings);
            has_work = has_work && goes_on();
            if (!has_work) break;
            auto lock = pool.lock();
            if (collector_.steer()) pool.wake_all();
            has_work = !collector_.queue.empty();
            lock = {};
            if (has_work) call_back(&pool);
        }
        pool.dismiss();
        collector_.queue.put_back(findings);
    }

    /// A signal handler can set a flag, but cannot wake a thread. So this thread looks at
    /// intervals, though each look takes a core from a worker.
    [[nodiscard]] double seconds_to_next_look() const {
        const double alarm = std::min(next_progress_, next_checkpoint_) - elapsed();
        return std::min(std::clamp(alarm, 0.004, 0.016), stop_.seconds_left());
    }

    /// Those that are due. The work is with a pool, or else in the collector's frontier.
    void call_back(Pool* pool) {
        const auto lock_queue = [pool] {
            return pool != nullptr ? pool->lock() : std::unique_lock<std::mutex>();
        };
        if (elapsed() >= next_progress_) {
            auto lock = lock_queue();
            const auto progress = collector_.progress(elapsed());
            lock = {};
            call(options_.on_progress, progress);
            next_progress_ = elapsed() + options_.progress_interval;
        }
        if (elapsed() >= next_checkpoint_) {
            const double start = elapsed();
            auto lock = lock_queue();
            const auto now = collector_.state(elapsed());
            lock = {};
            call(options_.on_checkpoint, now);
            const double end = elapsed();
            next_checkpoint_ = end + std::max(options_.checkpoint_interval, 10 * (end - start));
        }
    }

    static void call(const auto& callback, const auto& argument) {
        const CallersRounding callers;
        callback(argument);
    }

    const Options& options_;
    StopScope stop_;
    Collector collector_;
    RemoteWorkers<I> remote_;
    double next_progress_;
    double next_checkpoint_;
    Status status_ = Status::complete;  ///< Until something stops the search.
};

}  // namespace enclos::detail
