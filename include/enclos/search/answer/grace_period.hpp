// The time that a search has, once it is stopped, for merging and sorting its boxes.
#pragma once

#include <cstddef>

#include <enclos/eval/stop.hpp>

namespace enclos::detail {

/// Of the scope in which it is made.
class GracePeriod {
public:
    /// Counts steps of about one comparison. A small answer never reads the clock, and so comes
    /// out the same however busy the machine is.
    bool is_over(std::size_t steps = 1) {
        constexpr std::size_t steps_between_polls = 1 << 14;
        if (ran_out_) return true;
        if ((steps_ += steps) < next_poll_ || scope_ == nullptr) return false;
        if (scope_->overdue(spare_)) return ran_out_ = true;
        next_poll_ = steps_ + steps_between_polls;
        return false;
    }

    /// It ends this much sooner, for work that follows and cannot be cut short.
    void leave_time(double seconds) { spare_ = seconds; }

    /// Whether `is_over` has been true, so that something was left undone.
    [[nodiscard]] bool ran_out() const { return ran_out_; }

private:
    const StopScope* scope_ = StopScope::current();
    double spare_ = 0;
    std::size_t steps_ = 0;
    std::size_t next_poll_ = 1 << 20;
    bool ran_out_ = false;
};

}  // namespace enclos::detail
