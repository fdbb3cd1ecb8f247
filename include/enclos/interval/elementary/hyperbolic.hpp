// The hyperbolic functions from exp, and their inverses from log. Near zero, where those formulas
// cancel, the odd ones take a series.
#pragma once

#include <enclos/interval/elementary/exp.hpp>
#include <enclos/interval/elementary/log.hpp>

namespace enclos::detail::elementary {

/// `beyond()` gives the bounds where |x| > 1/8. Nearer, the cubic terms are at most |x| / 190. The
/// series errs by 2^-56 |x|, and the roundings by 6.1e |x| / 190 < 2^-56.9 |x|.
template <std::size_t Count>
ENCLOS_ALWAYS_INLINE inline Pair odd_bounds(const std::array<double, Count>& series, Pair x,
                                            auto beyond) {
    const auto is_far = 0.125 < abs(x);
    const Pair bounds = any(is_far) ? beyond() : x;
    if (all(is_far)) return bounds;
    return select(is_far, bounds,
                  outward(linear_near_zero(x, within(0x1p-55, {x, cubic_terms(series, x)}))));
}

/// (exp a + Sign exp -a) 2^-201, for a >= 0. The scale keeps it finite. The second term stops
/// falling at 2^-120 of the first. The error is below 2^-58 (exp a + exp -a), with the last two
/// sums.
template <int Sign>
ENCLOS_ALWAYS_INLINE inline Sum scaled_exp_pair(Pair a) {
    constexpr double origin = shift_by(-201);
    const ReducedExp reduced = reduced_exp(min(a, exp_reach), origin);
    const Sum up = exp_of(reduced);
    const Sum down = exp_of({max(2 * origin - reduced.count, origin - 128 * 60), -reduced.r});
    return Sign > 0 ? ordered_sum(up.head, down.head, up.tail + down.tail)
                    : ordered_sum(up.head, -down.head, up.tail - down.tail);
}

/// The difference is at least 0.12 of the sum.
inline Pair sinh_bounds(Pair x) {
    return odd_bounds(sinh_series, x, [x] {
        return outward(times_sign(within(0x1p-54, scaled_exp_pair<-1>(abs(x))), x)) * 0x1p200;
    });
}

/// For x >= 0. Below 2^-57, the head is 1 and the tail is tiny and not negative. So any positive
/// error bound gives the two doubles around the value, and cosh 0 is exact.
inline Pair cosh_bounds(Pair x) {
    return outward(within(min(x, 0x1p-57), scaled_exp_pair<1>(x))) * 0x1p200;
}

/// (E - 1) / (E + 1) for E = exp 2|x|. The error of E, 2^-58.6, grows by 2E / (E^2 - 1) < 4.
/// Beyond 20, tanh changes by less than 2^-56.
inline Pair tanh_bounds(Pair x) {
    return odd_bounds(tanh_series, x, [x] {
        const Sum power = normalised(exp_of(reduced_exp(min(abs(x), 20.0) * 2.0, shift_by(0))));
        const Sum value = quotient(ordered_sum(power.head, -1.0, power.tail),
                                   ordered_sum(power.head, 1.0, power.tail));
        return outward(times_sign(within(0x1p-55, value), x));
    });
}

/// Beyond this, asinh a and acosh a are within 2^-62 of log 2a.
inline constexpr double root_reach = 0x1p30;

/// log(a + sqrt(square)), where `square` is b^2 + 1 or b^2 - 1 for b = min(a, root_reach). The root
/// errs by 2^-71 of itself, and so the logarithm by 2^-70 of itself.
ENCLOS_ALWAYS_INLINE inline Estimate log_with_root(Pair a, const Sum& square) {
    const Sum root = square_root(square.head, square.tail);
    const Sum sum = ordered_sum(max(a, root.head), min(a, root.head), root.tail);
    const auto is_huge = root_reach < a;
    return within(0x1p-55,
                  log_of_sum({select(is_huge, a, sum.head), select(is_huge, 0.0, sum.tail)},
                             select(is_huge, 1.0, 0.0)));
}

inline Pair asinh_bounds(Pair x) {
    return odd_bounds(asinh_series, x, [x] {
        const Pair b = min(abs(x), root_reach);
        const Sum square = product({b}, {b});
        const Sum plus_one = ordered_sum(max(square.head, 1.0), min(square.head, 1.0), square.tail);
        return outward(times_sign(log_with_root(abs(x), plus_one), x));
    });
}

/// For x >= 1. b - 1 is exact, so nothing cancels in (b - 1)(b + 1).
inline Pair acosh_bounds(Pair x) {
    const Pair b = min(x, root_reach);
    return outward(log_with_root(x, product({b - 1.0}, ordered_sum(b, 1.0))));
}

/// For |x| < 1: log((1 + a) / (1 - a)) / 2.
inline Pair atanh_bounds(Pair x) {
    return odd_bounds(atanh_series, x, [x] {
        const Sum ratio = quotient(ordered_sum(1.0, abs(x)), ordered_sum(1.0, -abs(x)));
        return outward(times_sign(within(0x1p-55, log_of_sum(normalised(ratio))), x)) * 0.5;
    });
}

}  // namespace enclos::detail::elementary
