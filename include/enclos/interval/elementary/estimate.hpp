// A value with a bound on its error, and the step from there to the bounds of an interval.
#pragma once

#include <array>
#include <cstddef>

#include <enclos/interval/elementary/polynomial.hpp>
#include <enclos/interval/elementary/sums.hpp>

namespace enclos::detail::elementary {

/// The true value is within `error` of head + tail.
struct Estimate {
    Pair head;
    Pair tail;
    Pair error;
};

ENCLOS_ALWAYS_INLINE inline Estimate within(Pair share, const Sum& value) {
    return {value.head, value.tail, abs(value.head) * share};
}

ENCLOS_ALWAYS_INLINE inline Estimate times_sign(const Estimate& x, Pair source) {
    return {times_sign(x.head, source), times_sign(x.tail, source), x.error};
}

/// (-a, b) for an a below the first value and a b above the second, as an interval is stored.
/// Every function here whose name ends in `bounds` gives this form.
ENCLOS_ALWAYS_INLINE inline Pair outward(const Estimate& x) {
    return x.head.first_negated() + (x.tail.first_negated() + x.error);
}

/// The same for an a below both values and a b above both.
ENCLOS_ALWAYS_INLINE inline Pair outward_of_both(const Estimate& x) {
    const Pair below = (x.error - x.tail) - x.head;
    const Pair above = (x.error + x.tail) + x.head;
    return max(Pair(below.first(), above.first()), Pair(below.second(), above.second()));
}

/// Below this, each odd function here differs from x by less than |x|^3 < 2^-60 |x|.
inline constexpr double linear_reach = 0x1p-30;

/// Corrects the estimate of an odd function where x is tiny. That makes it exact at zero, and frees
/// the other error bounds from underflow.
ENCLOS_ALWAYS_INLINE inline Estimate linear_near_zero(Pair x, const Estimate& estimate) {
    const auto is_tiny = abs(x) < linear_reach;
    if (!any(is_tiny)) [[likely]]
        return estimate;
    return {select(is_tiny, x, estimate.head), select(is_tiny, 0.0, estimate.tail),
            select(is_tiny, abs(x) * 0x1p-60, estimate.error)};
}

/// x^3 P(x^2). For the short series, the roundings cost less than 6.1e of it: three are in P.
template <std::size_t Count>
ENCLOS_ALWAYS_INLINE inline Pair cubic_terms(const std::array<double, Count>& series, Pair x) {
    const Pair square = x * x;
    return (x * square) * polynomial(series, square);
}

}  // namespace enclos::detail::elementary
