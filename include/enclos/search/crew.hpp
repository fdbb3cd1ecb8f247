// The threads of a search. They take shifts from a schedule under one lock, a hundred times a
// second or so, and leave the ledger and the callbacks to the thread that started them.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include <enclos/eval/stop.hpp>
#include <enclos/eval/work.hpp>
#include <enclos/search/schedule.hpp>

namespace enclos::detail {

/// Makes the k-th worker. It is called on that worker's thread, once there is work for it.
template <IntervalType I>
using Hire = std::function<std::unique_ptr<Worker<I>>(std::size_t k)>;

/// Workers beyond this machine's threads.
template <IntervalType I>
struct Reinforcements {
    std::size_t count = 0;
    Hire<I> hire = {};
};

template <IntervalType I>
class Crew {
public:
    /// It may be smaller than asked, or empty, if the system has no more threads to give.
    Crew(Schedule<I>& schedule, std::size_t size, const Hire<I>& hire) : schedule_(schedule) {
        const CallersRounding inherited;
        try {
            for (std::size_t k = 0; k < size; ++k)
                threads_.emplace_back([this, k, &hire] { serve(k, hire); });
        } catch (const std::exception&) {
            return;
        }
    }
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;
    ~Crew() { halt(); }

    [[nodiscard]] bool empty() const { return threads_.empty(); }

    /// Waits for a moment, and drains the schedule. False once the work is over.
    bool collect(std::vector<Finding<I>>& findings) {
        // A signal handler can set a flag, but cannot wake a thread.
        constexpr std::chrono::milliseconds poll(4);
        std::unique_lock lock(mutex_);
        news_.wait_for(lock, poll, [this] { return failure_ || schedule_.needs_draining(); });
        const bool was_stalled = schedule_.needs_draining();
        schedule_.drain(findings);
        if (was_stalled) work_.notify_one();
        return !failure_ && !schedule_.empty();
    }

    /// Hold this to look at the schedule.
    std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }

    /// Waits until every shift is given back. Throws what a worker has thrown.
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

    void serve(std::size_t k, const Hire<I>& hire) {
        try {
            take_shifts(k, hire);
        } catch (...) {
            const std::lock_guard lock(mutex_);
            if (!failure_) failure_ = std::current_exception();
            news_.notify_one();
        }
    }

    void take_shifts(std::size_t k, const Hire<I>& hire) {
        work_done = work_before_;
        const RoundingGuard guard;
        const StopScope stop(std::numeric_limits<double>::infinity(), &halted_);
        std::unique_ptr<Worker<I>> worker;
        Shift<I> shift;
        std::unique_lock lock(mutex_);
        while (!halted_) {
            const auto ticket = schedule_.take(shift);
            if (!ticket) {
                someone_waits_ = ++idle_ > 0;
                work_.wait(lock);
                someone_waits_ = --idle_ > 0;
                continue;
            }
            lock.unlock();
            // Without a worker the search is stopping, and the boxes go back as they came.
            if (!worker) unless_stopped([&] { worker = hire(k); });
            if (worker) worker->work(shift, someone_waits_);
            lock.lock();
            for (std::size_t n = schedule_.give_back(*ticket, shift, idle_); n > 0; --n)
                work_.notify_one();
            if (schedule_.needs_draining()) news_.notify_one();
        }
    }

    Schedule<I>& schedule_;
    /// Copies of a policy remember a reading of the counter, so it must not start again from zero.
    std::uint64_t work_before_ = work_done;
    std::mutex mutex_;
    std::condition_variable work_;
    std::condition_variable news_;
    std::size_t idle_ = 0;
    std::atomic<bool> someone_waits_ = false;
    std::atomic<bool> halted_ = false;
    std::exception_ptr failure_;
    std::vector<std::thread> threads_;
};

}  // namespace enclos::detail
