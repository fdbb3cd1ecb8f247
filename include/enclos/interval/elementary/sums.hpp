// Numbers held as a sum of two doubles: the arithmetic beneath the elementary functions.
//
// Everything in this folder runs under a guard, on both bounds of an interval at once. Rounding is
// upward, so one operation errs by less than e = 2^-52 of its result. "Exact" means that the true
// result is a double. No function of libm is called, and the mode is never switched.
#pragma once

#include <bit>
#include <cstdint>

#include <enclos/interval/back_ends/pair.hpp>
#include <enclos/interval/back_ends/words.hpp>

namespace enclos::detail::elementary {

using Pair = NativePair;

ENCLOS_ALWAYS_INLINE inline Words words_of(Pair x) { return std::bit_cast<Words>(x); }
ENCLOS_ALWAYS_INLINE inline Pair pair_of(Words x) { return std::bit_cast<Pair>(x); }

/// The first 26 bits. The product of two such numbers is exact, and so is x less its high half.
ENCLOS_ALWAYS_INLINE inline Pair high_half(Pair x) {
    return pair_of(words_of(x) & (~std::uint64_t{0} << 27U));
}

/// x, negated where the sign bit of `source` is set.
ENCLOS_ALWAYS_INLINE inline Pair times_sign(Pair x, Pair source) {
    return pair_of(words_of(x) ^ (words_of(source) & (std::uint64_t{1} << 63U)));
}

/// Doubles near this one are the integers, and their last bits count them, negative ones too.
inline constexpr double integer_origin = 0x1.8p52;

/// origin + the integer nearest x. Adding the origin rounds up, so a half is taken off first.
ENCLOS_ALWAYS_INLINE inline Pair nearest_from(Pair origin, Pair x) { return (x - 0.5) + origin; }

struct Sum {
    Pair head;
    Pair tail = 0.0;
};

/// a + b within e^2, for |a| >= |b| or a = 0. Then a - head is exact in any rounding mode.
ENCLOS_ALWAYS_INLINE inline Sum ordered_sum(Pair a, Pair b) {
    const Pair head = a + b;
    return {head, (a - head) + b};
}

/// The same with a small third term, whose addition errs by e of the tail.
ENCLOS_ALWAYS_INLINE inline Sum ordered_sum(Pair a, Pair b, Pair small) {
    const Sum sum = ordered_sum(a, b);
    return {sum.head, sum.tail + small};
}

/// The same number with a tail below e of the head.
ENCLOS_ALWAYS_INLINE inline Sum normalised(const Sum& x) { return ordered_sum(x.head, x.tail); }

// In the next three, a leading part is exact, and the rest is at most 2^-23 of the result. At most
// eight roundings of that size make the error, which is so below 2^-72 of the result.

/// For tails below 2^-30 of their heads.
ENCLOS_ALWAYS_INLINE inline Sum product(const Sum& x, const Sum& y) {
    const Pair a = high_half(x.head);
    const Pair b = high_half(y.head);
    return {a * b, a * ((y.head - b) + y.tail) + ((x.head - a) + x.tail) * (y.head + y.tail)};
}

/// For tails below 2^-49 of their heads. The first difference is exact, by Sterbenz's lemma.
ENCLOS_ALWAYS_INLINE inline Sum quotient(const Sum& x, const Sum& y) {
    const Pair inverse = 1.0 / y.head;
    const Pair q = high_half(x.head * inverse);
    const Pair b = high_half(y.head);
    return {q, (((x.head - q * b) + x.tail) - q * ((y.head - b) + y.tail)) * inverse};
}

/// Of x + low, for 0 or x in [2^-200, 2^200], and |low| < 2^-23 x. `Low` is Pair, or nothing. The
/// tail is Newton's step from the head, and is below 2e of it.
template <class... Low>
ENCLOS_ALWAYS_INLINE inline Sum square_root(Pair x, Low... low) {
    const Pair whole = (x + ... + low);
    const Pair root = sqrt(whole);
    const Pair half_inverse = 0.5 / max(whole, 0x1p-200);
    const Pair s = high_half(root);
    const Pair residual = ((x - s * s) + ... + low) - (root - s) * (root + s);
    return {root, residual * (root * half_inverse)};
}

}  // namespace enclos::detail::elementary
