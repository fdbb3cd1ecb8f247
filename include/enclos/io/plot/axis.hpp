// One axis of a plot: what it shows, and its ticks. Call while rounding to nearest.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include <enclos/search/result.hpp>

namespace enclos::detail::plot {

/// The side of the square that holds the boxes, in pixels.
inline constexpr int extent = 600;

inline std::string significant(double value, int digits) {
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                       std::chars_format::general, digits)
                             .ptr};
}

/// Tenths of a pixel are fine enough.
inline std::string pixels(double value) { return significant(std::round(value * 10) / 10, 5); }

class Axis {
public:
    struct Tick {
        double position;
        std::string label;
    };

    /// From 0 to 1.
    Axis() = default;

    /// Shows every finite bound of the boxes. Unexplored ones can dwarf the rest, and count only if
    /// there is nothing else.
    Axis(const Result& result, std::size_t variable) {
        constexpr double farthest = 1e300;
        const bool only_pending = result.count(BoxKind::pending) == result.boxes.size();
        double lo = farthest;
        double hi = -farthest;
        for (const Solution& box : result.boxes) {
            if (box.kind == BoxKind::pending && !only_pending) continue;
            for (const double bound : {box.bounds[variable].lo(), box.bounds[variable].hi()}) {
                if (!(std::abs(bound) <= farthest)) continue;
                lo = std::min(lo, bound);
                hi = std::max(hi, bound);
            }
        }
        if (lo > hi) lo = hi = 0;
        const double size = std::max(std::abs(lo), std::abs(hi));
        const bool is_point = hi - lo <= 1e-7 * size || size < 1e-100;
        const double margin = is_point ? std::max(size, 1.0) / 2 : (hi - lo) / 16;
        lo_ = lo - margin;
        hi_ = hi + margin;
    }

    /// From 0 to `extent`; what lies outside goes to the edge.
    [[nodiscard]] double position(double value) const {
        return (std::clamp(value, lo_, hi_) - lo_) / (hi_ - lo_) * extent;
    }
    [[nodiscard]] bool shows(const Interval& x) const { return x.lo() <= hi_ && lo_ <= x.hi(); }

    /// At multiples of 1, 2 or 5 times a power of ten.
    [[nodiscard]] std::vector<Tick> ticks() const {
        const double least = (hi_ - lo_) / 8;
        double step = std::pow(10.0, std::floor(std::log10(least)));
        step *= step >= least ? 1 : 2 * step >= least ? 2 : 5 * step >= least ? 5 : 10;
        std::vector<Tick> all;
        for (auto k = std::llround(std::ceil(lo_ / step));; ++k) {
            const double value = static_cast<double>(k) * step;
            if (value > hi_) return all;
            const int digits = static_cast<int>(std::to_string(k).size()) + 1;
            all.push_back({position(value), significant(value, std::max(digits, 6))});
        }
    }

private:
    double lo_ = 0;
    double hi_ = 1;
};

}  // namespace enclos::detail::plot
