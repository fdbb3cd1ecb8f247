// What is known of a function on a piece of its argument, and the bounds that follow on a span of
// it.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include <enclos/optimize/curves/program.hpp>

namespace enclos::detail::curves {

/// The value is empty unless the function is certainly defined at t.
struct Sample {
    double t = unknown;
    Range value = Range::empty();
    Range slope = Range::entire();
};

struct Piece {
    Sample left;
    Sample right;
    Range domain;  ///< Holds the points of the piece at which the function is defined.
    Range range;
    Range slope = Range::entire();
    Range curvature = Range::entire();
    double turn = unknown;  ///< Where an extreme value was last found.
    std::uint32_t parent = 0;
    std::uint32_t children = 0;  ///< The first of two, or 0.
    bool is_continuous = false;
};

/// A part of a piece.
struct Span {
    Sample left;
    Sample right;
    std::uint32_t piece = 0;
    double bound = -endless;  ///< Under the tilted function,
    double least = endless;   ///< which is this low at an end.
};

/// A NaN changes nothing: it stands for a bound that could not be computed.
inline void raise_to(double& x, double bound) { x = bound > x ? bound : x; }
inline void lower_to(double& x, double bound) { x = bound < x ? bound : x; }

/// The function h(t) = sign g(t) - slope t.
struct Tilt {
    double sign = 1;
    double slope = 0;

    [[nodiscard]] Range signed_range(Range x) const { return sign > 0 ? x : -x; }
    [[nodiscard]] Range rate(Range x) const { return signed_range(x) - Range(slope); }

    /// A lower bound, or NaN.
    [[nodiscard]] double height(const Sample& x) const {
        if (slope == 0) return signed_range(x.value).lo();
        return (signed_range(x.value) - Range(slope) * Range(x.t)).lo();
    }

    /// (p, q) with h(t) >= h(a) + p (t - a) and h(t) >= h(b) + q (t - b), on a continuous piece.
    [[nodiscard]] std::pair<double, double> end_rates(const Piece& piece, const Sample& a,
                                                      const Sample& b) const {
        const Range all = rate(piece.slope);
        const double least = signed_range(piece.curvature).lo();
        const Range sag =
            least >= 0 ? Range(0) : Range(least, 0) * Range(0, width(Range(a.t, b.t))) * Range(0.5);
        double p = all.lo();
        double q = all.hi();
        raise_to(p, (rate(a.slope) + sag).lo());
        lower_to(q, (rate(b.slope) - sag).hi());
        return {p, q};
    }

    /// Under h between a and b; infinite if it is nowhere defined.
    [[nodiscard]] double lower_bound(const Piece& piece, const Sample& a, const Sample& b) const {
        work_done += 40;
        const Range extent = intersect(Range(a.t, b.t), piece.domain);
        const Range natural = signed_range(piece.range) - Range(slope) * extent;
        if (natural.is_empty()) return endless;
        double bound = natural.lo();
        if (!piece.is_continuous) return bound;
        const double ha = height(a);
        const double hb = height(b);
        const auto [p, q] = end_rates(piece, a, b);
        if (p >= 0 && ha > -endless) return std::max(bound, ha);
        if (q <= 0 && hb > -endless) return std::max(bound, hb);
        const Range curvature = signed_range(piece.curvature);
        const auto from_a = [&, p = p](double t) {
            return (Range(ha) + Range(p) * (Range(t) - Range(a.t))).lo();
        };
        const auto from_b = [&, q = q](double t) {
            return (Range(hb) + Range(q) * (Range(t) - Range(b.t))).lo();
        };
        if (ha > -endless && hb > -endless) {
            const double least = std::min(ha, hb);
            if (curvature.hi() <= 0) return std::max(bound, least);
            // Above the chord less k s (1 - s), for s from 0 to 1.
            const Range k = Range(curvature.hi()) * sqr(Range(b.t) - Range(a.t)) * Range(0.5);
            const Range excess = k - abs(Range(ha) - Range(hb));
            if (excess.hi() <= 0) return std::max(bound, least);
            raise_to(bound, (Range(least) - sqr(excess) / (Range(4) * k)).lo());
        }
        // Where the lines from the two ends cross.
        const double t = a.t + (hb - ha - q * (b.t - a.t)) / (p - q);
        if (a.t < t && t < b.t) {
            const double before = from_a(t);
            const double after = from_b(t);
            if (before > bound && after > bound) bound = std::min(before, after);
        } else {
            raise_to(bound, from_a(b.t));
            raise_to(bound, from_b(a.t));
        }
        if (curvature.lo() > 0) {
            const Range twice = Range(curvature.lo()) * Range(2);
            raise_to(bound, (Range(ha) - sqr(Range(p)) / twice).lo());
            raise_to(bound, (Range(hb) - sqr(Range(q)) / twice).lo());
        }
        return bound;
    }

    void measure(const Piece& piece, Span& span) const {
        span.bound = lower_bound(piece, span.left, span.right);
        span.least = endless;
        lower_to(span.least, height(span.left));
        lower_to(span.least, height(span.right));
    }
};

inline double power_of_two_below(double x) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) & 0x7FF0000000000000U);
}

inline bool spans_magnitudes(double a, double b) {
    return !(b - a <= 16 * std::max(1.0, std::min(std::abs(a), std::abs(b))));
}

/// A round number near the middle, since kinks and jumps lie at such numbers; by order of magnitude
/// if there are several. It is not strictly inside if the interval is not to be split.
inline double split_point(double a, double b) {
    if (a < 0 && 0 < b) return 0;
    const double sign = b <= 0 ? -1 : 1;
    const double lo = b <= 0 ? -b : a;
    const double hi = b <= 0 ? -a : b;
    if (hi == endless) return lo > 1e150 ? unknown : sign * (lo < 1 ? 1 : lo * std::max(lo, 2.0));
    if (lo == 0 && hi < 0x1p-8) {
        return hi < 1e-150 ? unknown : sign * power_of_two_below(hi * std::sqrt(hi));
    }
    const double base = lo == 0 || hi > 16 ? std::max(lo, 1.0) : lo;
    if (hi > 16 * base) return sign * power_of_two_below(std::sqrt(base) * std::sqrt(hi));
    const double step = power_of_two_below((hi - lo) / 2);
    return sign * std::floor((lo / 2 + hi / 2) / step + 0.5) * step;
}

/// A guess at where h is least on a span on which it is about convex.
inline double guess_of_minimiser(const Piece& piece, const Span& span, const Tilt& tilt) {
    const double a = span.left.t;
    const double b = span.right.t;
    const double w = b - a;
    const double rise = (tilt.height(span.right) - tilt.height(span.left)) / w;
    const auto [p, q] = tilt.end_rates(piece, span.left, span.right);
    if (spans_magnitudes(a, b) || !(p < 0 && q > 0 && std::isfinite(rise + (q - p))))
        return split_point(a, b);
    double share = (rise - q) / (p - q);
    // The tangents cross at a kink. Elsewhere the cubic through both ends does better.
    if (tilt.signed_range(piece.curvature).hi() < endless) {
        const double d = p + q - 3 * rise;
        const double root = std::sqrt(d * d - p * q);
        share = 1 - (q + root - d) / (q - p + 2 * root);
    }
    constexpr double margin = 0x1p-14;
    const double t = a + w * std::clamp(share, margin, 1 - margin);
    return a < t && t < b ? t : split_point(a, b);
}

}  // namespace enclos::detail::curves
