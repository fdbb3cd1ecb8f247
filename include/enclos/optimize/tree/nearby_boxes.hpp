// Brings together boxes that lie near each other, which best-first order has scattered. Call under
// a guard.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include <enclos/interval/cut.hpp>
#include <enclos/model/box.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Parts them across the side, of the first n, in which a sample of their centres spreads most.
/// Returns how many go first: none if the sample is one point.
inline std::size_t part_in_two(std::span<Box> boxes, std::size_t n) {
    const std::size_t stride = boxes.size() / 32 + 1;
    std::size_t widest = 0;
    Interval spread(0);
    for (std::size_t j = 0; j < n; ++j) {
        Interval centres = Interval::empty();
        for (std::size_t k = 0; k < boxes.size(); k += stride)
            centres = hull(centres, Interval(centre(boxes[k][j])));
        if (width(centres) <= width(spread)) continue;
        widest = j;
        spread = centres;
    }
    if (!is_splittable(spread, 0)) return 0;
    const double cut = cut_point(spread);
    const auto is_below = [&](const Box& box) { return centre(box[widest]) < cut; };
    return static_cast<std::size_t>(std::partition(boxes.begin(), boxes.end(), is_below) -
                                    boxes.begin());
}

/// Reorders the boxes into at most 2^levels runs, and returns those.
inline LeanVector<std::span<Box>> gather_nearby(LeanVector<Box>& boxes, std::size_t n, int levels) {
    LeanVector<std::span<Box>> runs;
    LeanVector<std::pair<std::span<Box>, int>> waiting;
    if (!boxes.empty()) waiting.push_back({{boxes.data(), boxes.size()}, 0});
    while (!waiting.empty()) {
        const auto [run, level] = waiting.back();
        waiting.pop_back();
        const std::size_t first = level < levels && run.size() > 1 ? part_in_two(run, n) : 0;
        if (first == 0 || first == run.size()) {
            runs.push_back(run);
            continue;
        }
        waiting.push_back({run.subspan(first), level + 1});
        waiting.push_back({run.first(first), level + 1});
    }
    return runs;
}

inline constexpr int coarse_levels = 12;
inline constexpr std::size_t most_coarse_boxes = std::size_t{1} << coarse_levels;

/// A few thousand hulls, in place of more boxes than can be kept or printed.
inline void coarsen(LeanVector<Box>& boxes, std::size_t n) {
    if (boxes.size() <= most_coarse_boxes) return;
    LeanVector<Box> hulls;
    for (const std::span<Box> run : gather_nearby(boxes, n, coarse_levels)) {
        hulls.push_back(run.front());
        for (const Box& box : run) absorb(hulls.back(), box);
    }
    boxes = std::move(hulls);
}

}  // namespace enclos::detail
