// The progress of a contraction, in bits of volume: one bit is what a bisection takes from a box.
// A heuristic, so it is computed in plain doubles. Call under a guard.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include <enclos/model/box.hpp>

namespace enclos::detail {

/// Narrower sides count as this wide: rounding errors, and not the search, decide about them.
inline constexpr double finest_width = 1e-10;

inline bool is_worth_narrowing(const Interval& side) {
    return width(Unguarded<Interval>(side)) > finest_width;
}

/// log2 of the width, within 0.09, and without a call: the bits of a double, read as an integer.
template <IntervalType I>
double width_bits(const I& side) {
    const double size = std::max(finest_width, static_cast<double>(width(Unguarded<I>(side))));
    return static_cast<double>(std::bit_cast<std::int64_t>(size)) * 0x1p-52 - 1023;
}

template <IntervalType I>
double volume_bits(const BasicBox<I>& box) {
    double bits = 0;
    for (const I& side : box) bits += width_bits(side);
    return bits;
}

}  // namespace enclos::detail
