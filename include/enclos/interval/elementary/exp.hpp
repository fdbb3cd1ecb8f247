// exp x = 2^(k/128) exp r, with k the integer nearest 128 x / log 2.
#pragma once

#include <enclos/interval/elementary/coefficients.hpp>
#include <enclos/interval/elementary/estimate.hpp>
#include <enclos/interval/elementary/tables.hpp>

namespace enclos::detail::elementary {

/// Up to here, neither a result nor its error bound leaves the normal numbers by much.
inline constexpr double exp_normal_reach = 690;
/// Beyond this, exp is above every double or below every positive one.
inline constexpr double exp_reach = 750;

/// The origin of k that multiplies the result by 2^n.
constexpr double shift_by(int n) { return integer_origin + 128 * n; }

struct ReducedExp {
    Pair count;  ///< The origin plus k.
    Pair r;      ///< |r| < 0.00277, and it errs by 2^-61.
};

/// Of x + low, for |x| <= 750 and |low| <= 5e-5. `Low` is Pair, or nothing.
///
/// k has 18 bits and the head of the step 35, so their product is exact. So is x less that: unless
/// k = 0, both are multiples of 2^-61, and the difference is below 2^-8.
template <class... Low>
ENCLOS_ALWAYS_INLINE inline ReducedExp reduced_exp(Pair x, Pair origin, Low... low) {
    const Pair count = nearest_from(origin, x * exp_steps_per_unit);
    const Pair k = count - origin;
    return {count, (x - k * exp_step[0]) + ((k * -exp_step[1]) + ... + low)};
}

/// Within 2^-58.6 of the head, which must be in [2^-1000, 2^1000]. The errors, in units of 2^-61 of
/// it: 1 for r, 0.3 for the series, 0.8 for leaving out r times the table's correction, 1.1 for the
/// sums, and 1.5 for the product.
ENCLOS_ALWAYS_INLINE inline Sum exp_of(const ReducedExp& x) {
    const Words bits = words_of(x.count);
    const auto& first = exp_table[bits[0] % 128];
    const auto& second = exp_table[bits[1] % 128];
    // Shifted so, k / 128 lands in the exponent, and the table makes up for k % 128.
    const Pair power = pair_of(words_of({first[0], second[0]}) + (bits << 45));
    return {power, power * (x.r + plus_curved({first[1], second[1]}, exp_series, x.r))};
}

/// Where the result may overflow or underflow, it is computed nearer to 1. Multiplying the bounds
/// back then rounds them outward.
ENCLOS_NOINLINE inline Pair far_exp_bounds(Pair x, Pair low, Pair share) noexcept {
    const auto is_beyond = exp_reach < abs(x);
    const auto is_negative = x < 0.0;
    const Sum value = exp_of(reduced_exp(max(min(x, exp_reach), -exp_reach),
                                         select(is_negative, shift_by(200), shift_by(-200)),
                                         select(is_beyond, 0.0, low)));
    return outward(within(share, value)) * select(is_negative, 0x1p-200, 0x1p200);
}

/// For tiny x, k is 0 and r is exact. The error is then e |x|, and at most four roundings that
/// underflow: less than 8 |x|. That bound makes exp 0 exact.
inline Pair exp_bounds(Pair x) {
    const Pair share = min(abs(x) * 8.0, 0x1p-58);
    if (any(exp_normal_reach < abs(x))) [[unlikely]]
        return far_exp_bounds(x, 0.0, share);
    return outward(within(share, exp_of(reduced_exp(x, shift_by(0)))));
}

}  // namespace enclos::detail::elementary
