// Finds the stored boxes that meet a given one. A search produces boxes neighbour after neighbour,
// so hulls of consecutive runs make a good tree. Boost's R-tree needs its dimension at compile
// time.
#pragma once

#include <algorithm>

#include <enclos/model/box.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class BoxIndex {
public:
    [[nodiscard]] std::size_t size() const { return levels_.front().size(); }
    const BasicBox<I>& operator[](std::size_t position) const { return levels_.front()[position]; }

    void add(const BasicBox<I>& box) {
        std::size_t position = size();
        for (LeanVector<BasicBox<I>>& level : levels_) {
            if (position == level.size()) {
                level.push_back(box);
            } else {
                absorb(level[position], box);
            }
            position /= fanout;
        }
        if (levels_.back().size() == fanout) {
            BasicBox<I> whole = box;
            for (const BasicBox<I>& part : levels_.back()) absorb(whole, part);
            levels_.push_back({std::move(whole)});
        }
    }

    /// Calls `visit(position)` for each box that meets `query`, the latest first, until it returns
    /// true.
    bool any_meeting(const BasicBox<I>& query, auto&& visit) const {
        return any_meeting(query, visit, [](std::size_t, std::size_t) { return false; });
    }

    /// The same, but not for a run of positions for which `skips(first, last)` is true.
    bool any_meeting(const BasicBox<I>& query, auto&& visit, auto&& skips) const {
        return any_below(levels_.size() - 1, 0, query, visit, skips);
    }

private:
    static constexpr std::size_t fanout_bits = 2;
    static constexpr std::size_t fanout = 1 << fanout_bits;

    bool any_below(std::size_t level, std::size_t first, const BasicBox<I>& query, auto& visit,
                   auto& skips) const {
        const std::size_t run = std::size_t{1} << (fanout_bits * level);
        for (std::size_t k = std::min(first + fanout, levels_[level].size()); k-- > first;) {
            if (skips(k * run, std::min((k + 1) * run, size()) - 1) ||
                disjoint(levels_[level][k], query))
                continue;
            if (level == 0 ? visit(k) : any_below(level - 1, k * fanout, query, visit, skips))
                return true;
        }
        return false;
    }

    /// Entry k of a level is the hull of `fanout` entries of the level below; level 0 holds the
    /// boxes.
    LeanVector<LeanVector<BasicBox<I>>> levels_ = LeanVector<LeanVector<BasicBox<I>>>(1);
};

}  // namespace enclos::detail
