// sin(t + r) = S + C r + S (cos r - 1) + C (sin r - r), with S = sin t and C = cos t from a table.
#pragma once

#include <limits>

#include <enclos/interval/elementary/estimate.hpp>
#include <enclos/interval/elementary/reduction.hpp>

namespace enclos::detail::elementary {

inline constexpr unsigned quarter_turn = 32;

/// What sin and cos of one angle share.
class Rotation {
public:
    ENCLOS_ALWAYS_INLINE explicit Rotation(const ReducedAngle& x)
        : row_(words_of(x.count)),
          r_(x.r.head + x.r.tail),
          high_(high_half(x.r.head)),
          low_((x.r.head - high_) + x.r.tail),
          square_(r_ * r_),
          even_(polynomial(cos_series, square_)),
          odd_(polynomial(sin_series, square_) * r_) {}

    /// Of the angle plus offset pi/64, within 2^-58. The result is at least 0.49 |S| and 0.99 |r|.
    /// The leading product is exact, and S is zero or larger. The third term is below 0.00062 of
    /// the result and errs by 13e of itself; the fourth is below 0.00011 and errs by 19e. The rest
    /// adds less than 2^-62.
    [[nodiscard]] ENCLOS_ALWAYS_INLINE Sum sin(unsigned offset) const {
        const Sum s = table_sine(offset);
        const Sum c = table_sine(offset + quarter_turn);
        const Sum linear =
            ordered_sum(s.head, c.head * high_, s.tail + (c.head * low_ + c.tail * r_));
        const Pair curvature = (s.head + s.tail) * even_ + (c.head + c.tail) * odd_;
        return {linear.head, linear.tail + square_ * curvature};
    }

private:
    [[nodiscard]] ENCLOS_ALWAYS_INLINE Sum table_sine(unsigned offset) const {
        const auto& first = sin_table[(row_[0] + offset) % 128];
        const auto& second = sin_table[(row_[1] + offset) % 128];
        return {{first[0], second[0]}, {first[1], second[1]}};
    }

    Words row_;
    Pair r_;
    Pair high_;
    Pair low_;
    Pair square_;
    Pair even_;  ///< (cos r - 1) / r^2
    Pair odd_;   ///< (sin r - r) / r^2
};

/// What sin(x + offset pi/64) passes between the two values of x, the first being the lesser.
struct Extrema {
    bool top;
    bool bottom;
};

/// No double but zero is an extremum, and r has the right sign, so the slopes at the ends are
/// certain. Equal slopes mean no extremum or, only beyond a length of pi, two. Opposite ones mean
/// one or, beyond 2 pi, three.
ENCLOS_ALWAYS_INLINE inline Extrema extrema(Pair x, const ReducedAngle& angle, unsigned offset) {
    constexpr unsigned half_turn = 2 * quarter_turn;
    const Words steps = words_of(angle.count) - (words_of(angle.r.head + angle.r.tail) >> 63);
    const bool starts_falling = ((steps[0] + offset + quarter_turn) & half_turn) != 0;
    const bool ends_falling = ((steps[1] + offset + quarter_turn) & half_turn) != 0;
    const double length = (x.seconds() - x).first();
    if (length > (starts_falling == ends_falling ? 2 : 4) * right_angle[0]) return {true, true};
    return {!starts_falling && ends_falling, starts_falling && !ends_falling};
}

/// The range of sin (offset 0) or cos (a quarter turn) from the first value of x to the second.
/// For cos below 2^-57, the head is 1 and the tail errs by no more than |x|.
template <unsigned Offset>
Pair wave_bounds(Pair x) {
    if (!((x.seconds() - x).first() < 7)) return 1.0;
    const ReducedAngle angle = reduced_angle(x);
    const auto [top, bottom] = extrema(x, angle, Offset);
    if (top && bottom) return 1.0;
    const Sum value = Rotation(angle).sin(Offset);
    const Pair ends = outward_of_both(Offset == 0 ? linear_near_zero(x, within(0x1p-57, value))
                                                  : within(min(abs(x), 0x1p-57), value));
    return max(min(ends, 1.0), Pair(bottom ? 1 : -1, top ? 1 : -1));
}

/// The poles of tan are the extrema of sin.
inline bool passes_pole(Pair x) {
    if (!((x.seconds() - x).first() < 4)) return true;
    const auto [top, bottom] = extrema(x, reduced_angle(x), 0);
    return top || bottom;
}

/// The range from the first value of x to the second.
inline Pair tan_bounds(Pair x) {
    constexpr double inf = std::numeric_limits<double>::infinity();
    if (!((x.seconds() - x).first() < 4)) return inf;
    const ReducedAngle angle = reduced_angle(x);
    if (const auto [top, bottom] = extrema(x, angle, 0); top || bottom) return inf;
    const Rotation rotation(angle);
    const Sum value = quotient(normalised(rotation.sin(0)), normalised(rotation.sin(quarter_turn)));
    return outward(linear_near_zero(x, within(0x1p-56, value)));
}

}  // namespace enclos::detail::elementary
