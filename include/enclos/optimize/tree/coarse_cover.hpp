// A few thousand hulls in place of more boxes than can be kept or printed. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <enclos/interval/cut.hpp>
#include <enclos/model/box.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

inline constexpr int coarse_levels = 12;
inline constexpr std::size_t most_coarse_boxes = std::size_t{1} << coarse_levels;

/// Each box joins the others whose centres lie in the same cell of a grid over the first n sides.
inline void coarsen(LeanVector<Box>& boxes, std::size_t n) {
    if (boxes.size() <= most_coarse_boxes) return;
    Box all = boxes.front();
    for (const Box& box : boxes) absorb(all, box);
    LeanVector<std::size_t> cut_sides;
    LeanVector<double> widths;
    for (std::size_t j = 0; j < n; ++j) widths.push_back(std::min(width(all[j]), 1e3));
    for (int level = 0; level < coarse_levels; ++level) {
        double* const widest = std::max_element(widths.begin(), widths.end());
        cut_sides.push_back(static_cast<std::size_t>(widest - widths.begin()));
        *widest /= 2;
    }
    LeanVector<Box> cells(most_coarse_boxes);
    Box cell = all;
    for (Box& box : boxes) {
        std::size_t place = 0;
        for (const std::size_t j : cut_sides) cell[j] = all[j];
        for (const std::size_t j : cut_sides) {
            place *= 2;
            if (!is_splittable(cell[j], 0)) continue;
            const double cut = cut_point(cell[j]);
            const bool is_above = centre(box[j]) > cut;
            cell[j] = is_above ? Interval(cut, cell[j].hi()) : Interval(cell[j].lo(), cut);
            place += is_above ? 1U : 0U;
        }
        if (cells[place].size() > 0) {
            absorb(cells[place], box);
        } else {
            cells[place] = std::move(box);
        }
    }
    cells.erase_if([](const Box& box) { return box.size() == 0; });
    boxes = std::move(cells);
}

}  // namespace enclos::detail
