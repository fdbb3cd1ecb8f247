// A worker runs a step on one batch of open boxes after another.
#pragma once

#include <atomic>
#include <limits>
#include <memory>
#include <utility>

#include <enclos/eval/stop.hpp>
#include <enclos/search/run/extras.hpp>
#include <enclos/search/run/step.hpp>

namespace enclos::detail {

/// A worker gets open boxes, and returns those still open, with its findings and its counts.
template <IntervalType I>
struct Batch {
    Segment<I> segment;
    Counts counts;
    /// Long enough for the lock to cost nothing. It ends sooner if someone waits for work.
    double seconds = 0.01;
    bool saves_memory = false;  ///< If so, the worker goes depth-first whatever its order.
};

/// On this machine or another. Called under a guard, and ends its batch early on `should_stop`.
template <IntervalType I>
class Worker {
public:
    Worker() = default;
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    virtual ~Worker() = default;

    virtual void work(Batch<I>& batch, const std::atomic<bool>& someone_waits) = 0;
};

template <IntervalType I>
class LocalWorker final : public Worker<I> {
public:
    explicit LocalWorker(std::unique_ptr<Step<I>> step, const Ordering<I>& order = OrderingBy<I>())
        : step_(std::move(step)), frontier_(order) {}

    void work(Batch<I>& batch, const std::atomic<bool>& someone_waits) override {
        constexpr double shortest_batch = 1e-4;
        const StopScope clock(std::numeric_limits<double>::infinity(), nullptr);
        Frontier<I>& frontier = batch.saves_memory ? stack_ : frontier_;
        frontier.load(batch.segment.open);
        while (frontier.pop(node_)) {
            step_->process(node_, frontier);
            const bool shares =
                frontier.size() > 1 && someone_waits.load(std::memory_order_relaxed);
            if (clock.due() || clock.elapsed() >= (shares ? shortest_batch : batch.seconds)) break;
        }
        frontier.unload(batch.segment.open);
        batch.segment.findings = std::exchange(step_->findings, {});
        batch.counts = step_->take_counts();
    }

private:
    std::unique_ptr<Step<I>> step_;
    Frontier<I> frontier_;
    Frontier<I> stack_{OrderingBy<I>()};
    SearchNode<I> node_;
};

}  // namespace enclos::detail
