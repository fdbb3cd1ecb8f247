// Writes any finite double as k pi/64 + r, with r right to 2^-64 of itself.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include <enclos/interval/elementary/coefficients.hpp>
#include <enclos/interval/elementary/sums.hpp>
#include <enclos/interval/elementary/tables.hpp>

namespace enclos::detail::elementary {

struct ReducedAngle {
    Pair count;  ///< integer_origin + k. Only k mod 128 matters.
    Sum r;       ///< r^2 < 0.00061, and the tail is below 2^-14 of the head.
};

/// A number in [0, 1) to 192 bits, least significant word first.
using Fraction = std::array<std::uint32_t, 6>;

/// The fractional part of |x| / (2 pi), for |x| > 2^-6, as Payne and Hanek find it. With
/// |x| = m 2^n, the bits of 1 / (2 pi) before the n-th give whole turns. Those after the next 192
/// give less than 2^53 2^-192.
inline Fraction fraction_of_turn(double x) {
    constexpr std::uint64_t leading_one = std::uint64_t{1} << 52U;
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const std::uint64_t m = leading_one | (bits & (leading_one - 1));
    const auto place = static_cast<std::size_t>((bits >> 52U & 0x7FFU) + 64 - 1075);
    Fraction fraction{};
    for (std::size_t half = 0; half < 2; ++half) {
        const std::uint64_t factor = static_cast<std::uint32_t>(m >> (32 * half));
        std::uint64_t carry = 0;
        for (std::size_t i = half; i < fraction.size(); ++i) {
            const std::size_t at = place / 32 + fraction.size() - 1 - (i - half);
            const std::uint64_t window = std::uint64_t{turn_bits[at]} << 32U | turn_bits[at + 1];
            carry += (window << place % 32 >> 32U) * factor + fraction[i];
            fraction[i] = static_cast<std::uint32_t>(carry);
            carry >>= 32U;
        }
    }
    return fraction;
}

/// For |x| > 2^-6. The fraction errs by 2^-132 steps. The script that writes the tables proves that
/// |r| is above 2^-64 steps, so that is 2^-68 of r. The product adds 2^-72.
ENCLOS_NOINLINE inline ReducedAngle reduced_exactly(Pair x) noexcept {
    constexpr std::uint32_t step = 1U << 25U;
    std::array fractions{fraction_of_turn(x.first()), fraction_of_turn(x.second())};
    std::array<double, 2> k{};
    std::array<double, 2> side{};
    for (std::size_t lane = 0; lane < 2; ++lane) {
        Fraction& fraction = fractions[lane];
        const bool is_before_step = (fraction.back() & step / 2) != 0;
        const std::uint32_t nearest = fraction.back() / step + (is_before_step ? 1 : 0);
        k[lane] = nearest;
        side[lane] = is_before_step ? -1 : 1;
        if (is_before_step) {
            for (std::uint32_t& word : fraction) word = ~word;
        }
        fraction.back() %= step;
    }
    Sum steps{0.0};
    double unit = 1.0 / step;
    for (std::size_t i = fractions[0].size(); i-- > 0; unit *= 0x1p-32)
        steps = ordered_sum(steps.head, Pair(fractions[0][i], fractions[1][i]) * unit, steps.tail);
    const Sum r = product(steps, {sin_step[0], Pair(sin_step[1]) + sin_step[2]});
    const Pair sign = times_sign(Pair(side[0], side[1]), x);
    return {times_sign(Pair(k[0], k[1]), x) + integer_origin, {r.head * sign, r.tail * sign}};
}

/// Cody and Waite's method. Below 2^15, k has 20 bits, so its products with the first two parts of
/// the step are exact. So is each difference but the head and the last: all are multiples of 2^-70,
/// and small. The last errs by less than 2^-119 |x|, which is 2^-64 of a head above 2^-55 |x|.
ENCLOS_ALWAYS_INLINE inline ReducedAngle reduced_angle(Pair x) {
    const Pair count = nearest_from(integer_origin, x * sin_steps_per_unit);
    const Pair k = count - integer_origin;
    const Pair rough = x - k * sin_step[0];
    const Pair correction = k * sin_step[1];
    const Pair head = rough - correction;
    const Pair tail = ((rough - head) - correction) - k * sin_step[2];
    const auto is_hard = (0x1p15 < abs(x)) | (abs(head) * 0x1p55 < abs(x));
    if (!any(is_hard)) [[likely]]
        return {count, {head, tail}};
    const ReducedAngle exact = reduced_exactly(select(is_hard, x, 1.0));
    return {select(is_hard, exact.count, count),
            {select(is_hard, exact.r.head, head), select(is_hard, exact.r.tail, tail)}};
}

}  // namespace enclos::detail::elementary
