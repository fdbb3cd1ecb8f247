// Refuses the compiler flags under which a bound could be wrong.
#pragma once

#include <enclos/support/compiler.hpp>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    defined(__NO_SIGNED_ZEROS__) || defined(_M_FP_FAST) ||                                     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error \
    "enclos rejects -ffast-math and its parts: they discard infinities and reorder roundings, so solutions would be lost"

// Clang has no macro for most parts, but it refuses this pragma under each that reorders. Other
// targets ignore the pragma, with a warning, and rely on the self-test.
#elif defined(__clang__) && (defined(__x86_64__) || __clang_major__ >= 16)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
// clang-format off
#pragma float_control(except, on, push)  // enclos rejects -ffast-math and its parts: solutions would be lost
// clang-format on
#pragma float_control(pop)
#pragma clang diagnostic pop
#endif

static_assert(sizeof(1.0) == sizeof(double),
              "enclos rejects -fsingle-precision-constant: solutions would be lost");

namespace enclos::detail {

#if defined(ENCLOS_GNU) && defined(__clang__) && __clang_major__ >= 14

[[gnu::error(
    "enclos rejects -fno-honor-nans and -fno-honor-infinities: solutions would be lost")]] void
refuse_finite_math();

/// These two flags show only in the optimiser, which then knows the answers whatever x is.
[[gnu::used]] static inline void refuse_if_optimised_away(double x) {
    if (__builtin_constant_p(__builtin_isnan(x)) || __builtin_constant_p(__builtin_isinf(x)))
        refuse_finite_math();
}

#endif

}  // namespace enclos::detail
