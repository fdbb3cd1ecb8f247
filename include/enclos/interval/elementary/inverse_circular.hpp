// asin, acos, atan and atan2: each is a number of right angles, plus a multiple of a small angle.
#pragma once

#include <algorithm>
#include <cstdint>

#include <enclos/interval/elementary/coefficients.hpp>
#include <enclos/interval/elementary/estimate.hpp>
#include <enclos/interval/elementary/tables.hpp>

namespace enclos::detail::elementary {

/// count pi/2 + factor angle. Both multipliers are 0, 1 or 2 in size, so the products are exact.
ENCLOS_ALWAYS_INLINE inline Sum after_right_angles(Pair count, Pair factor, const Sum& angle) {
    const Sum sum =
        ordered_sum(count * right_angle[0], factor * angle.head, count * right_angle[1]);
    return {sum.head, sum.tail + factor * angle.tail};
}

/// asin a for a <= 1/2, and otherwise asin sqrt((1 - a) / 2), which is half of acos a.
/// The cubic terms are below 0.048 of the head. They err by 7.5e of themselves, and each of the two
/// sums that follow by e. That is 0.46e of the head, and at most 0.82e of the head of any result.
ENCLOS_ALWAYS_INLINE inline Sum small_asin(Pair a) {
    const auto is_large = 0.5 < a;
    if (!any(is_large)) return {a, cubic_terms(asin_series, a)};
    const Pair rest = (1.0 - a) * 0.5;
    const Pair square = select(is_large, rest, a * a);
    const Pair series = polynomial(asin_series, square);
    const Sum root = square_root(rest);
    const Pair s = select(is_large, root.head, a);
    return {s, select(is_large, root.tail, 0.0) + (s * square) * series};
}

inline Pair asin_bounds(Pair x) {
    const auto is_large = 0.5 < abs(x);
    const Pair sign = times_sign(1.0, x);
    const Sum angle =
        any(is_large) ? after_right_angles(select(is_large, sign, 0.0),
                                           select(is_large, sign * -2.0, sign), small_asin(abs(x)))
                      : Sum{x, cubic_terms(asin_series, x)};
    return outward(linear_near_zero(x, within(0x1p-52, angle)));
}

inline Pair acos_bounds(Pair x) {
    const auto is_large = 0.5 < abs(x);
    const Pair sign = times_sign(1.0, x);
    const Sum angle = after_right_angles(select(is_large, 1.0 - sign, 1.0),
                                         select(is_large, sign + sign, -sign), small_asin(abs(x)));
    return outward(within(0x1p-52, angle));
}

/// atan z for 0 <= z <= 1, within 2^-55.5. With c the multiple of 1/64 nearest z, and u = z - c,
/// atan z = atan c + atan t for t = u / (1 + c z) = u - u g, where g = c z / (1 + c z).
/// The head is exact: it is that of z, or a sum of multiples of 2^-40. |u g| is below atan(z) /
/// 128, and errs by 8e of itself with the sums that follow. The cubic terms add less than 2^-62.
ENCLOS_ALWAYS_INLINE inline Sum small_atan(const Sum& z) {
    const Pair count = nearest_from(integer_origin, z.head * 64.0);
    const Pair c = (count - integer_origin) * 0x1p-6;
    const Words row = words_of(count) - words_of(integer_origin);
    const auto& first = atan_table[std::min<std::uint64_t>(row[0], 64)];
    const auto& second = atan_table[std::min<std::uint64_t>(row[1], 64)];
    const Pair difference = z.head - c;
    const Pair u = difference + z.tail;
    const Pair cz = c * (z.head + z.tail);
    const Pair excess = (u * cz) / (cz + 1.0);
    const Pair small = Pair(first[1], second[1]) + z.tail;
    return {Pair(first[0], second[0]) + difference,
            (small + cubic_terms(atan_series, u - excess)) - excess};
}

/// Beyond 2^100, atan changes by less than 2^-100.
inline Pair atan_bounds(Pair x) {
    const Pair a = min(abs(x), 0x1p100);
    const auto is_steep = 1.0 < a;
    const Sum angle = after_right_angles(select(is_steep, 1.0, 0.0), select(is_steep, -1.0, 1.0),
                                         small_atan(quotient({min(a, 1.0)}, {max(a, 1.0)})));
    return outward(linear_near_zero(x, times_sign(within(0x1p-55, angle), x)));
}

/// For finite points other than the origin. The larger coordinate is brought into [2^-400, 2^400].
/// Then underflow costs less than 2^-600, and only an angle near zero needs more care.
inline Pair atan2_bounds(Pair y, Pair x) {
    const Pair larger = max(abs(x), abs(y));
    const Pair scale = select(0x1p300 < larger, 0x1p-700, select(larger < 0x1p-300, 0x1p700, 1.0));
    const Sum slope = quotient({min(abs(x), abs(y)) * scale}, {larger * scale});
    const auto is_steep = abs(x) < abs(y);
    const Pair side = select(x < 0.0, -1.0, 1.0);
    const Sum angle = after_right_angles(select(is_steep, 1.0, 1.0 - side),
                                         select(is_steep, -side, side), small_atan(slope));
    // Adding zero turns -0 into 0, whose angle on the left is pi.
    const Pair bounds = outward(times_sign(within(0x1p-55, angle), y + 0.0));
    const auto is_flat = abs(y) < x * linear_reach;
    if (!any(is_flat)) [[likely]]
        return bounds;
    const Pair ratio = y.first_negated() / x;
    return select(is_flat, ratio + abs(ratio) * 0x1p-60, bounds);
}

}  // namespace enclos::detail::elementary
