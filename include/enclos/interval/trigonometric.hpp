// The circular functions and their inverses.
#pragma once

#include <cmath>

#include <enclos/interval/elementary/point_values.hpp>

namespace enclos {
namespace detail {

inline constexpr unsigned no_quadrant = 4;

template <IntervalType I>
unsigned quadrant_by_signs(const Bound<I>& x, bool after) {
    if (-1 < x && x < 1) return x < 0 ? 3 : 0;
    const I sine = enclose_at<Elementary::sin, I>(x);
    const I cosine = enclose_at<Elementary::cos, I>(x);
    if (100 * (width(sine) + width(cosine)) > 1) return no_quadrant;
    const unsigned back = after ? 0 : 3;
    if (contains(sine, 0)) return ((cosine.lo() > 0 ? 0 : 2) + back) % 4;
    if (contains(cosine, 0)) return ((sine.lo() > 0 ? 1 : 3) + back) % 4;
    if (sine.lo() > 0) return cosine.lo() > 0 ? 0 : 1;
    return cosine.lo() > 0 ? 3 : 2;
}

/// floor(x / (pi/2)) mod 4. If x is too near a multiple of pi/2 to tell, the quadrant after it or
/// before it, as `after` says; and `no_quadrant` if x is too large for the precision.
template <IntervalType I>
unsigned quadrant(const Bound<I>& x, bool after) {
    using std::floor;
    const I turns = I(x) / half_pi_enclosure<I>();
    const Bound<I> whole = floor(turns.lo());
    if (whole < turns.lo() && whole == floor(turns.hi()))
        return static_cast<unsigned>(series::modulo_four(whole));
    return quadrant_by_signs<I>(x, after);
}

/// Bit k is set if (lo, hi] may hold a point k pi/2 mod 2 pi.
template <IntervalType I>
unsigned quarter_points(const I& x) {
    constexpr unsigned all = 0b1111;
    const Bound<I> length = width(Unguarded<I>(x));
    if (length == 0) return 0;
    if (!(length < 7)) return all;
    const unsigned first = quadrant<I>(x.lo(), false);
    const unsigned last = quadrant<I>(x.hi(), true);
    if (first == no_quadrant || last == no_quadrant) return all;
    // With c crossings the length is below (c+1) pi/2; with c + 4 it is above (c+3) pi/2.
    const unsigned crossings = (last - first) % 4;
    if (2 * length > static_cast<Bound<I>>(3 * (crossings + 2))) return all;
    const unsigned bits = ((1U << crossings) - 1) << (first + 1);
    return (bits | bits >> 4) & all;
}

/// The range of sin or cos, whose maximum is at `peak` pi/2.
template <Elementary F, IntervalType I>
I wave(const I& x, [[maybe_unused]] unsigned peak) {
    [[maybe_unused]] const GuardOf<I> guard;
    if (x.is_empty()) return x;
    if constexpr (has_kernels<I>) {
        return from_bounds<I>(elementary::bounds<F>(kernel_argument(x), 0.0));
    } else {
        const unsigned points = quarter_points(x);
        const bool top = (points >> peak & 1) != 0;
        const bool bottom = (points >> (peak + 2) & 1) != 0;
        if (top && bottom) return I(-1, 1);
        const I ends = intersect(enclose_ends<F>(x), I(-1, 1));
        return top ? hull(ends, I(1)) : bottom ? hull(ends, I(-1)) : ends;
    }
}

template <IntervalType I>
bool may_hold_pole_of_tan(const I& x) {
    [[maybe_unused]] const GuardOf<I> guard;
    if constexpr (has_kernels<I>) {
        return elementary::passes_pole(kernel_argument(x));
    } else {
        return (quarter_points(x) & 0b1010) != 0;
    }
}

/// The angle of a corner of a box, other than the origin; an infinite coordinate gives a limit.
template <IntervalType I>
I corner_angle(const Bound<I>& y, const Bound<I>& x) {
    const auto inf = infinity<I>();
    const I side(y < 0 ? -1 : 1);
    if (x == 0 || y == inf || y == -inf) return side * half_pi_enclosure<I>();
    if (y == 0 || x == inf || x == -inf) return x > 0 ? I(0) : side * pi_enclosure<I>();
    const I angle = enclose_at<Elementary::atan2, I>(y, x);
    return intersect(angle, side * hull(I(0), pi_enclosure<I>()));
}

/// For a bounded box of doubles that lies above, below or right of the origin. The angle falls as x
/// grows where y > 0, and rises with y where x > 0.
template <IntervalType I>
I angles_off_origin(const I& y, const I& x) {
    using U = Unguarded<I>;
    const double least_x = y.lo() > 0 ? x.hi() : x.lo();
    const double most_x = y.hi() < 0 ? x.hi() : x.lo();
    const U range = from_bounds<U>(elementary::atan2_bounds(
        {least_x > 0 ? y.lo() : y.hi(), most_x > 0 ? y.hi() : y.lo()}, {least_x, most_x}));
    return I(intersect(range, symmetric(pi_enclosure<U>())));
}

}  // namespace detail

template <IntervalType I>
I sin(const I& x) {
    return detail::wave<detail::Elementary::sin>(x, 1);
}

template <IntervalType I>
I cos(const I& x) {
    return detail::wave<detail::Elementary::cos>(x, 0);
}

template <IntervalType I>
I tan(const I& x) {
    [[maybe_unused]] const detail::GuardOf<I> guard;
    if (x.is_empty()) return x;
    if constexpr (detail::has_kernels<I>) {
        return detail::from_bounds<I>(detail::elementary::tan_bounds(detail::kernel_argument(x)));
    } else {
        if (detail::may_hold_pole_of_tan(x)) return I::entire();
        return detail::enclose_ends<detail::Elementary::tan>(x);
    }
}

template <IntervalType I>
I asin(const I& x) {
    const auto top = detail::right_angle_up<I>();
    return detail::increasing<detail::Elementary::asin>(x, {-1, 1}, {-top, top});
}

template <IntervalType I>
I acos(const I& x) {
    [[maybe_unused]] const detail::GuardOf<I> guard;
    if constexpr (detail::has_kernels<I>) {
        const detail::NativePair ends = detail::kernel_argument(x);
        if (all(abs(ends) < 1.0)) [[likely]]
            return detail::from_bounds<I>(detail::elementary::acos_bounds(ends.swapped()));
    }
    const I part = intersect(x, I(-1, 1));
    if (part.is_empty()) return I::empty();
    const I range = detail::enclose_ends<detail::Elementary::acos>(part);
    return intersect(range, hull(I(0), detail::pi_enclosure<I>()));
}

template <IntervalType I>
I atan(const I& x) {
    const auto top = detail::right_angle_up<I>();
    return detail::increasing<detail::Elementary::atan>(x, {}, {-top, top});
}

/// The angle of (x, y) in (-pi, pi]; undefined at the origin.
template <IntervalType I>
I atan2(const I& y, const I& x) {
    [[maybe_unused]] const detail::GuardOf<I> guard;
    if (x.is_empty() || y.is_empty()) return I::empty();
    if (x.lo() < 0 && y.lo() < 0 && y.hi() >= 0)
        return detail::symmetric(detail::pi_enclosure<I>());
    // Off the branch cut, the extreme angles are at corners.
    if constexpr (detail::has_kernels<I>) {
        if (is_bounded(x) && is_bounded(y) && (y.lo() > 0 || y.hi() < 0 || x.lo() > 0)) [[likely]]
            return detail::angles_off_origin(y, x);
    }
    I range = I::empty();
    for (const auto& v : {y.lo(), y.hi()}) {
        for (const auto& u : {x.lo(), x.hi()}) {
            if (u != 0 || v != 0) range = hull(range, detail::corner_angle<I>(v, u));
        }
    }
    return range;
}

}  // namespace enclos
