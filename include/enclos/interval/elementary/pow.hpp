// x^y = exp(y log x), with the exponent carried to 64 bits.
#pragma once

#include <enclos/interval/elementary/exp.hpp>
#include <enclos/interval/elementary/log.hpp>

namespace enclos::detail::elementary {

/// For finite x > 0 and finite y. Where it matters, |y log x| <= 750. The exponent then has a tail
/// below 750 2^-24 < 5e-5, and errs by 750 (2^-64.5 + 2^-72) < 2^-54.9. exp adds 2^-58.
inline Pair pow_bounds(Pair x, Pair y) {
    constexpr double share = 0x1p-54;
    const Sum exponent = product({y}, fine_log_of(reduced_log(x)));
    if (any(exp_normal_reach < abs(exponent.head))) [[unlikely]]
        return far_exp_bounds(exponent.head, exponent.tail, share);
    return outward(within(share, exp_of(reduced_exp(exponent.head, shift_by(0), exponent.tail))));
}

}  // namespace enclos::detail::elementary
