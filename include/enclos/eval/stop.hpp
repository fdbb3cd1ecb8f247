// How a search tells the long computations below it that its time is up. Those with a partial
// result poll and return it; those without are abandoned.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include <enclos/eval/tape/work.hpp>
#include <enclos/support/compiler.hpp>
#include <enclos/support/function_ref.hpp>
#include <enclos/support/on_demand.hpp>
#include <enclos/support/work_meter.hpp>

namespace enclos {
namespace detail {

/// While it lives, `should_stop` on this thread answers for it and for any enclosing one. Once it
/// is due it stays so, since work that was cut short relies on the search ending.
class StopScope {
public:
    StopScope(double seconds, const std::atomic<bool>* interrupt)
        : interrupt_(interrupt),
          outer_(std::exchange(current(), this)),
          limit_(outer_ != nullptr ? std::min(seconds, outer_->seconds_left()) : seconds) {}
    ~StopScope() { current() = outer_; }
    StopScope(const StopScope&) = delete;
    StopScope& operator=(const StopScope&) = delete;

    [[nodiscard]] double elapsed() const {
        return std::chrono::duration<double>(Clock::now() - start_).count();
    }
    [[nodiscard]] bool interrupted() const {
        if (interrupted_at_ < never) return true;
        const bool raised =
            (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) ||
            (outer_ != nullptr && outer_->interrupted());
        if (raised) interrupted_at_ = elapsed();
        return raised;
    }
    [[nodiscard]] bool due() const {
        return interrupted() || (limit_ < never && elapsed() >= limit_ - early_);
    }

    [[nodiscard]] double seconds_left() const {
        return limit_ < never ? std::max(limit_ - early_ - elapsed(), 0.0) : limit_;
    }

    /// Whether the time for putting the answer in order is over too, if `spare` seconds must
    /// remain.
    [[nodiscard]] bool overdue(double spare = 0) const {
        const double end = interrupted() ? std::min(interrupted_at_, limit_) : limit_;
        return elapsed() + spare >= end + grace(end);
    }

    /// Falls due early enough for work of this length to follow before it is overdue.
    void leave_time(double seconds) { early_ = std::max(early_, seconds - grace(limit_)); }

    static const StopScope*& current() {
        static constinit thread_local const StopScope* scope = nullptr;
        return scope;
    }

private:
    using Clock = std::chrono::steady_clock;

    static constexpr double never = std::numeric_limits<double>::infinity();

    /// The promise is a tenth and 0.2 s. The rest of that is for what cannot be cut short.
    static double grace(double seconds) { return seconds / 20 + 0.05; }

    Clock::time_point start_ = Clock::now();
    const std::atomic<bool>* interrupt_;
    const StopScope* outer_;
    double limit_;
    double early_ = 0;
    mutable double interrupted_at_ = never;
};

}  // namespace detail

/// Whether the search running on this thread has timed out or been interrupted. A contractor that
/// can run for long should poll it, and return with the contraction that it has so far.
inline bool should_stop() {
    const detail::StopScope* scope = detail::StopScope::current();
    return scope != nullptr && scope->due();
}

namespace detail {

/// The reading of `work_done` from which `poll_stop` looks at the clock.
inline constinit thread_local std::int64_t next_poll = 0;

ENCLOS_NOINLINE inline bool poll_clock() {
    constexpr std::int64_t work_between_polls = 1 << 16;
    if (should_stop()) return true;
    next_poll = static_cast<std::int64_t>(work_done) + work_between_polls;
    return false;
}

/// `should_stop` for inner loops, whose turns may take nanoseconds or seconds: it reads the clock
/// only after a fixed amount of work. `uncounted` is what the caller does beyond `work_done`.
inline bool poll_stop(std::size_t uncounted = 0) {
    next_poll -= static_cast<std::int64_t>(uncounted);
    return static_cast<std::int64_t>(work_done) >= next_poll && poll_clock();
}

/// No std::exception, so that no handler of errors takes it for one.
struct Stopped {};

/// Runs `task`, and abandons it at some `count_work` once the present scope is due; false if so.
/// Whatever the task was changing must then be thrown away.
template <OnDemand = void>
bool unless_stopped(FunctionRef<void()> task) {
    static constexpr std::size_t steps_between_polls = 4096;
    const StopScope* const scope = StopScope::current();
    std::size_t unpolled = 0;
    const std::function<void(std::size_t)> meter = [scope, &unpolled](std::size_t steps) {
        if ((unpolled += steps) < steps_between_polls) return;
        unpolled = 0;
        if (scope != nullptr && scope->due()) throw Stopped();
    };
    const struct Installed {
        const std::function<void(std::size_t)>* outer;
        ~Installed() { work_meter = outer; }
    } installed{std::exchange(work_meter, &meter)};
    try {
        task();
    } catch (const Stopped&) {
        return false;
    }
    return true;
}

/// Freeing millions of small objects cannot be cut short. A program that ends after one search
/// points this to a list that it never frees.
inline constinit thread_local std::vector<std::shared_ptr<const void>>* kept_to_the_end = nullptr;

/// As std::make_shared, for what may grow that large.
template <class T>
std::shared_ptr<T> make_bulky(T value) {
    auto made = std::make_shared<T>(std::move(value));
    if (kept_to_the_end != nullptr) kept_to_the_end->push_back(made);
    return made;
}

}  // namespace detail
}  // namespace enclos
