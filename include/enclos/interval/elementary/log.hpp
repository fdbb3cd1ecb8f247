// log x = k log 2 - log c + log(1 + r), with x = 2^k z, c near 1 / z, and r = z c - 1.
#pragma once

#include <cstdint>
#include <limits>

#include <enclos/interval/elementary/coefficients.hpp>
#include <enclos/interval/elementary/estimate.hpp>
#include <enclos/interval/elementary/tables.hpp>

namespace enclos::detail::elementary {

struct ReducedLog {
    Sum linear;  ///< k log 2 - log c + r, within 2^-80 of the logarithm's size.
    Pair r;      ///< Exact. |r| <= 0.006, and r^2 <= |log x| / 128.
};

/// Of x 2^doublings, for a positive, finite x. `Doublings` is Pair, or nothing.
///
/// z c is a multiple of 2^-60 and |r| < 2^-7, so r is a double, and so is each step to it. The
/// heads of k log 2 and log c are multiples of 2^-42 below 2^10, so their sum is exact. It is zero
/// next to x = 1, and larger than |r| elsewhere.
template <class... Doublings>
ENCLOS_ALWAYS_INLINE inline ReducedLog reduced_log(Pair x, Doublings... doublings) {
    constexpr std::uint64_t exponent_mask = ~std::uint64_t{0} << 52U;
    constexpr std::uint64_t row_mask = std::uint64_t{127} << 45U;
    Pair bias = 0x1p52 + 1023;
    if (const auto is_subnormal = x < std::numeric_limits<double>::min(); any(is_subnormal))
        [[unlikely]] {
        x = x * select(is_subnormal, 0x1p54, 1.0);
        bias = bias + select(is_subnormal, 54.0, 0.0);
    }
    // Half a row is added, so that z is in [1 - 2^-9, 2 - 2^-8) and nearest to its row.
    const Words bits = words_of(x) + (std::uint64_t{1} << 44U);
    const Pair z = pair_of(words_of(x) - (bits & exponent_mask) + words_of(1.0));
    const Pair k = ((pair_of(bits >> 52 | words_of(0x1p52)) - bias) + ... + doublings);
    const Words row = bits >> 45;
    const auto& first = log_table[row[0] % 128];
    const auto& second = log_table[row[1] % 128];
    const Pair middle = pair_of((bits & row_mask) | words_of(1.0));
    const Pair r = (z - middle) * Pair(first[0], second[0]) + Pair(first[1], second[1]);
    return {ordered_sum(k * log_two[0] + Pair(first[2], second[2]), r,
                        k * log_two[1] + Pair(first[3], second[3])),
            r};
}

/// Within 2^-56. In units of e r^2, the series errs by 2, the two products by 1, and the three sums
/// by 1.6. And 4.6 e r^2 is less than 2^-56.7 |log x|.
ENCLOS_ALWAYS_INLINE inline Sum log_of(const ReducedLog& x) {
    return {x.linear.head, plus_curved(x.linear.tail, log_series, x.r)};
}

/// Within 2^-64.5, and normalised. Most of r^2 / 2 is exact and goes into the head. In units of
/// e |r|^3, the series errs by 1, and the roundings by 2.2. |r|^3 is below 2^-14.3 |log x|.
ENCLOS_ALWAYS_INLINE inline Sum fine_log_of(const ReducedLog& x) {
    const Pair r = x.r;
    const Pair high = high_half(r);
    const Sum quadratic = ordered_sum(x.linear.head, (high * high) * -0.5,
                                      x.linear.tail + ((high - r) * (r + high)) * 0.5);
    return ordered_sum(quadratic.head,
                       quadratic.tail + ((r * r) * r) * polynomial(fine_log_series, r));
}

/// Of x 2^doublings, within 2^-55.9 if the result is 0 or above 2^-26. For a tail below 4e,
/// log(head + tail) is log head + tail / head, to 2^-100.
template <class... Doublings>
ENCLOS_ALWAYS_INLINE inline Sum log_of_sum(const Sum& x, Doublings... doublings) {
    const Sum value = log_of(reduced_log(x.head, doublings...));
    return {value.head, value.tail + x.tail / x.head};
}

inline Pair log_bounds(Pair x) { return outward(within(0x1p-56, log_of(reduced_log(x)))); }

}  // namespace enclos::detail::elementary
