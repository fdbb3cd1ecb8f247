// The best proved point of a search, and the cutoff that follows from it. All threads share one.
// Call under a guard.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <limits>
#include <mutex>
#include <optional>

#include <enclos/optimize/feasibility/upper_bounds.hpp>
#include <enclos/optimize/result.hpp>
#include <enclos/search/answer/findings.hpp>

namespace enclos::detail {

/// A bound from this up meets the gap, with room for printing it. It never falls as `hi` rises, so
/// the cutoff of the best point is the least that any thread, machine or earlier run has used. For
/// that, each gap takes one rounded operation on `hi`, and a relative one counts as at most 1.
inline double gap_target(double hi, const OptimizeOptions& options) {
    constexpr double share = 63.0 / 64;
    if (std::isinf(hi)) return hi;
    const Interval relative(std::min(share * options.rel_gap, 1.0));
    const double factor = hi < 0 ? (1 + relative).lo() : (1 - relative).hi();
    return std::min(hi - opaque(share * options.abs_gap), hi * factor);
}

inline double cutoff_for(double hi, const OptimizeOptions& options) {
    return options.all ? hi : gap_target(hi, options);
}

/// Whether the open boxes of a state still hold all that these options ask for.
inline bool can_go_on_from(const OptimizeState& state, const OptimizeOptions& options) {
    const RoundingGuard guard;
    return (state.all || !options.all) && cutoff_for(state.hi, options) <= state.cutoff;
}

class BestPoint {
public:
    /// It refers to the options.
    explicit BestPoint(const OptimizeOptions& options) : options_(options) {}

    // Each is infinite while there is no point, and never rises.

    [[nodiscard]] double hi() const { return hi_; }
    [[nodiscard]] double target() const { return target_; }
    [[nodiscard]] double cutoff() const { return options_.all ? hi_ : target_; }

    /// Whether a box with this bound may be dropped.
    [[nodiscard]] bool excludes(double bound) const {
        return options_.all ? bound > hi_ : bound >= target_;
    }

    [[nodiscard]] std::uint64_t improvements() const { return improvements_; }

    [[nodiscard]] std::optional<ProvedPoint> get() const {
        const std::lock_guard lock(mutex_);
        return point_;
    }

    void improve(ProvedPoint point) {
        const std::lock_guard lock(mutex_);
        if (!(point.hi < hi_)) return;
        hi_ = point.hi;
        target_ = gap_target(point.hi, options_);
        point_ = std::move(point);
        ++improvements_;
    }

    /// Between machines the point travels as a finding of the kind `inner`, with a last side that
    /// ends at its value.
    void send(LeanVector<Finding<Interval>>& findings) const {
        const std::lock_guard lock(mutex_);
        if (!point_) return;
        Solution& message = findings.emplace_back().solution;
        message.kind = BoxKind::inner;
        message.bounds = Box(point_->box.size() + 1, Interval(-none, point_->hi));
        std::ranges::copy(point_->box, message.bounds.begin());
    }

    /// Takes out those that `send` has made.
    void receive(LeanVector<Finding<Interval>>& findings) {
        findings.erase_if([this](const Finding<Interval>& finding) {
            if (finding.solution.kind != BoxKind::inner) return false;
            const Box& message = finding.solution.bounds;
            Box box(message.size() - 1);
            std::copy_n(message.begin(), box.size(), box.begin());
            const double value = message[box.size()].hi();
            improve({std::move(box), value});
            return true;
        });
    }

private:
    static constexpr double none = std::numeric_limits<double>::infinity();

    const OptimizeOptions& options_;
    mutable std::mutex mutex_;
    std::optional<ProvedPoint> point_;
    std::atomic<double> hi_ = none;
    std::atomic<double> target_ = none;
    std::atomic<std::uint64_t> improvements_ = 0;
};

}  // namespace enclos::detail
