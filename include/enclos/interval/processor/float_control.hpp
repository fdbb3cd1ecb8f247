// The processor's floating-point modes, and the barrier that keeps the compiler from ignoring them.
#pragma once

#include <enclos/interval/processor/unsafe_flags.hpp>
#include <enclos/support/compiler.hpp>

#if defined(ENCLOS_SSE2)
#include <emmintrin.h>
#elif defined(ENCLOS_NEON)
#include <cstdint>

#include <arm_neon.h>
#else
#include <cfenv>
#endif

namespace enclos::detail {

/// Hides a value from the optimiser. An operation whose operands and result pass through here is
/// not folded, fused, or moved across a change of mode, whatever the compiler's flags.
template <class T>
ENCLOS_ALWAYS_INLINE inline T opaque(T value) noexcept {
#if defined(ENCLOS_SSE2)
    asm volatile("" : "+x"(value));
#elif defined(ENCLOS_NEON)
    asm volatile("" : "+w"(value));
#else
    const volatile T stored = value;
    value = stored;
#endif
    return value;
}

// Our two modes also mask every trap and keep subnormal numbers.
#if defined(ENCLOS_SSE2)

using FloatControl = unsigned;

inline FloatControl read_control() noexcept {
    FloatControl control = 0;
    asm volatile("stmxcsr %0" : "=m"(control) : : "memory");
    return control;
}
inline void write_control(const FloatControl& control) noexcept {
    asm volatile("ldmxcsr %0" : : "m"(control) : "memory");
}
inline void round_upward() noexcept { write_control(_MM_MASK_MASK | _MM_ROUND_UP); }
inline void round_to_nearest() noexcept { write_control(_MM_MASK_MASK | _MM_ROUND_NEAREST); }

#elif defined(ENCLOS_NEON)

struct FloatControl {
    std::uint64_t modes;  ///< FPCR
    std::uint64_t flags;  ///< FPSR
};

inline FloatControl read_control() noexcept {
    FloatControl control{};
    asm volatile("mrs %0, fpcr" : "=r"(control.modes) : : "memory");
    asm volatile("mrs %0, fpsr" : "=r"(control.flags) : : "memory");
    return control;
}
inline void write_modes(std::uint64_t modes) noexcept {
    asm volatile("msr fpcr, %0" : : "r"(modes) : "memory");
}
inline void write_control(const FloatControl& control) noexcept {
    write_modes(control.modes);
    asm volatile("msr fpsr, %0" : : "r"(control.flags) : "memory");
}
// Bits 23 and 22 hold the rounding mode. Every other bit is right at zero.
inline void round_upward() noexcept { write_modes(std::uint64_t{1} << 22); }
inline void round_to_nearest() noexcept { write_modes(0); }

#else

using FloatControl = std::fenv_t;

inline FloatControl read_control() noexcept {
    FloatControl control;
    std::fegetenv(&control);
    return control;
}
inline void write_control(const FloatControl& control) noexcept { std::fesetenv(&control); }
inline void round_to_nearest() noexcept { std::fesetenv(FE_DFL_ENV); }
inline void round_upward() noexcept {
    round_to_nearest();
    std::fesetround(FE_UPWARD);
}

#endif

}  // namespace enclos::detail
