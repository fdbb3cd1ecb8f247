// The order in which branch-and-bound takes up its open boxes.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/tree/crowding.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

/// The box of least bound, with diving: after a split it goes on with the first part while that is
/// not much worse. It turns depth-first rather than hold over 500 MB.
class BestFirst {
public:
    /// The bound of a box is its side that follows the problem's variables.
    explicit BestFirst(const Problem& problem) : objective_(problem.variable_count()) {}

    void push(std::size_t node, const Box& box) {
        double distance = 1;
        for (std::size_t j = 0; j < objective_; ++j)
            distance = std::max({distance, box[j].lo(), -box[j].hi()});
        const Entry entry{box[objective_].lo(), box[objective_].hi(), std::ilogb(distance),
                          ++pushes_, node};
        recent_.push_back(entry);
        unbounded_count_ += entry.is_unbounded() ? 1U : 0U;
        sides_ = std::max(sides_, box.size());
    }

    std::optional<std::size_t> pop() {
        const std::size_t size = recent_.size() + bounded_.size() + unbounded_.size();
        if (size == 0) return std::nullopt;
        const Entry entry = choose(size > detail::most_open_boxes(sides_, objective_));
        unbounded_count_ -= entry.is_unbounded() ? 1U : 0U;
        owed_ = std::clamp(owed_ + (entry.is_unbounded() ? -1 : 1), 0, 64);
        return entry.node;
    }

private:
    struct Entry {
        double lo;
        double hi;
        int magnitude;  ///< Of its distance from the origin, near which good points tend to lie.
        std::uint64_t time;
        std::size_t node;

        [[nodiscard]] bool is_unbounded() const { return std::isinf(lo); }
        /// Whether it comes later. With no bound the older box goes first, or those along a pole
        /// would starve the large ones, which also hold the points far from it.
        bool operator<(const Entry& other) const {
            if (lo != other.lo) return lo > other.lo;
            if (magnitude != other.magnitude) return magnitude > other.magnitude;
            return is_unbounded() ? time > other.time : time < other.time;
        }
    };

    using Entries = detail::LeanVector<Entry>;

    /// A gap that cannot be closed shows only in a box too small to split, which best-first order
    /// alone may never reach. So a part of each doubling of the search is depth-first, and another
    /// follows the boxes that have no bound.
    Entry choose(bool is_crowded) {
        const std::uint64_t span = std::bit_floor(++pops_);
        const std::uint64_t into = pops_ - span;
        if (is_crowded || (span >= 1024 && into >= span - span / 8))
            return recent_.empty() ? take_best() : take_last(recent_);
        if (unbounded_count_ > 0 && span >= 64 && into < span / 2) {
            while (!recent_.empty() && !recent_.back().is_unbounded()) file(take_last(recent_));
            return recent_.empty() ? take_top(unbounded_) : take_last(recent_);
        }
        if (recent_.empty()) return take_best();
        const Entry last = take_last(recent_);
        while (!recent_.empty()) file(take_last(recent_));
        if (is_worth_a_dive(last)) return last;
        file(last);
        return take_best();
    }

    [[nodiscard]] bool is_worth_a_dive(const Entry& entry) const {
        if (entry.is_unbounded()) return false;
        const double least = bounded_.empty() ? entry.lo : bounded_.front().lo;
        return entry.lo - least <= (entry.hi - least) / 4;
    }

    /// Boxes with no bound get half of the turns, so that a pole starves nothing.
    Entry take_best() {
        return take_top(bounded_.empty() || (owed_ > 0 && !unbounded_.empty()) ? unbounded_
                                                                               : bounded_);
    }

    void file(const Entry& entry) {
        Entries& heap = entry.is_unbounded() ? unbounded_ : bounded_;
        heap.push_back(entry);
        std::push_heap(heap.begin(), heap.end());
    }

    static Entry take_top(Entries& heap) {
        std::pop_heap(heap.begin(), heap.end());
        return take_last(heap);
    }

    static Entry take_last(Entries& entries) {
        const Entry last = entries.back();
        entries.pop_back();
        return last;
    }

    std::size_t objective_;
    Entries recent_;  ///< A stack. The other two are heaps.
    Entries bounded_;
    Entries unbounded_;
    std::size_t unbounded_count_ = 0;
    int owed_ = 0;  ///< Turns, to the boxes with no bound.
    std::uint64_t pushes_ = 0;
    std::uint64_t pops_ = 0;
    std::size_t sides_ = 0;
};

}  // namespace enclos
