// The threads of a search. They take batches from a queue under one lock, a hundred times a
// second or so, and leave the answer and the callbacks to the thread that started them.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <limits>
#include <memory>
#include <mutex>
#include <thread>

#include <enclos/eval/stop.hpp>
#include <enclos/eval/tape/work.hpp>
#include <enclos/search/run/worker.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// The `Queue` has the members `take`, `give_back`, `needs_draining` and `drain` of a WorkQueue.
template <IntervalType I, class Queue>
class ThreadPool {
public:
    /// It may be smaller than asked, or empty, if the system has no more threads to give.
    ThreadPool(Queue& queue, std::size_t size, const WorkerFactory<I>& make_worker)
        : queue_(queue) {
        const CallersRounding inherited;
        try {
            threads_.reserve(size);
            for (std::size_t k = 0; k < size; ++k)
                threads_.emplace_back([this, k, &make_worker] { serve(k, make_worker); });
        } catch (const std::exception&) {
            return;
        }
    }
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool() { halt(); }

    [[nodiscard]] bool empty() const { return threads_.empty(); }

    /// Waits for at most this many seconds, and drains the queue. False once a worker has failed.
    bool collect(LeanVector<Finding<I>>& findings, double seconds) {
        const std::chrono::duration<double> poll(seconds);
        std::unique_lock lock(mutex_);
        news_.wait_for(lock, poll, [this] { return failure_ || queue_.needs_draining(); });
        const bool was_stalled = queue_.needs_draining();
        queue_.drain(findings);
        if (was_stalled) work_.notify_one();
        return !failure_;
    }

    /// After work has been added to the queue.
    void wake_all() { work_.notify_all(); }

    /// Hold this to look at the queue.
    std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }

    /// Waits until every batch is given back. Throws what a worker has thrown.
    void dismiss() {
        halt();
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    void halt() {
        {
            const std::lock_guard lock(mutex_);
            halted_ = true;
        }
        work_.notify_all();
        for (std::thread& thread : threads_) thread.join();
        threads_.clear();
    }

    void serve(std::size_t k, const WorkerFactory<I>& make_worker) {
        try {
            take_batches(k, make_worker);
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!failure_) failure_ = std::current_exception();
            news_.notify_one();
        }
    }

    void take_batches(std::size_t k, const WorkerFactory<I>& make_worker) {
        work_done = work_before_;
        const RoundingGuard guard;
        const StopScope stop(std::numeric_limits<double>::infinity(), &halted_);
        std::unique_ptr<Worker<I>> worker;
        Batch<I> batch;
        std::unique_lock lock(mutex_);
        while (!halted_) {
            const auto ticket = queue_.take(batch);
            if (!ticket) {
                // A queue may have dropped its last boxes just now.
                if (queue_.needs_draining()) news_.notify_one();
                someone_waits_ = ++idle_ > 0;
                work_.wait(lock);
                someone_waits_ = --idle_ > 0;
                continue;
            }
            lock.unlock();
            // Without a worker the search is stopping, and the boxes go back as they came.
            if (!worker) unless_stopped([&] { worker = make_worker(k); });
            if (worker) worker->work(batch, someone_waits_);
            lock.lock();
            // One box more is set aside, so that the next to finish need not wait for a batch.
            const std::size_t stolen = queue_.give_back(*ticket, batch, idle_ + 1);
            for (std::size_t n = std::min(stolen, idle_); n > 0; --n) work_.notify_one();
            if (queue_.needs_draining()) news_.notify_one();
        }
    }

    Queue& queue_;
    /// Copies of a policy remember a reading of the counter, so it must not start again from zero.
    std::uint64_t work_before_ = work_done;
    std::mutex mutex_;
    std::condition_variable work_;
    std::condition_variable news_;
    std::size_t idle_ = 0;
    std::atomic<bool> someone_waits_ = false;
    std::atomic<bool> halted_ = false;
    std::exception_ptr failure_;
    LeanVector<std::thread> threads_;
};

}  // namespace enclos::detail
