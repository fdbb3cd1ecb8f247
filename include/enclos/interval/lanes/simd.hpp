// Four or eight doubles in one register. Each operation names its own instruction set, so a program
// built for any x86-64 can hold them all and choose at run time. Arithmetic rounds in the current
// mode. std::experimental::simd, like the other wrappers, fixes the set for a whole file.
#pragma once

#include <cstddef>

#include <enclos/interval/processor/float_control.hpp>

// Generic code between an entry point and the operations below must melt into the entry point.
// Left as a function, it would have the default instruction set, and call each operation.
#define ENCLOS_ON_LANES ENCLOS_ALWAYS_INLINE inline

// On Windows, GCC does not align the stack for these registers.
#if defined(ENCLOS_SSE2) && !(defined(_WIN32) && !defined(__clang__))
#define ENCLOS_HAS_SIMD
#include <immintrin.h>

#define ENCLOS_AVX2 [[gnu::target("avx2")]]
// These versions have a separate feature for registers of 512 bits, and Zig turns it off.
#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && \
    __clang_major__ <= 21
#define ENCLOS_AVX512 [[gnu::target("avx512f,avx512dq,evex512")]]
#else
#define ENCLOS_AVX512 [[gnu::target("avx512f,avx512dq")]]
#endif

// As instructions, so that the compiler cannot move a sign across a rounding.
#define ENCLOS_OPERATION(target, Pack, name, instruction)                                  \
    target friend Pack name(const Pack& x, const Pack& y) {                                \
        Pack result;                                                                       \
        asm(instruction " {%2, %1, %0|%0, %1, %2}" : "=v"(result.v) : "v"(x.v), "v"(y.v)); \
        return result;                                                                     \
    }
// `min` and `max` give y where an operand is NaN. The copy constructor is not trivial, so that a
// pack is passed in memory whichever instruction set the caller has.
#define ENCLOS_PACK(target, Pack)                       \
    Pack() = default;                                   \
    Pack(const Pack& other) : v(other.v) {}             \
    auto operator=(const Pack&)->Pack& = default;       \
    ENCLOS_OPERATION(target, Pack, operator+, "vaddpd") \
    ENCLOS_OPERATION(target, Pack, operator-, "vsubpd") \
    ENCLOS_OPERATION(target, Pack, operator*, "vmulpd") \
    ENCLOS_OPERATION(target, Pack, operator/, "vdivpd") \
    ENCLOS_OPERATION(target, Pack, min, "vminpd")       \
    ENCLOS_OPERATION(target, Pack, max, "vmaxpd")

namespace enclos::detail {

struct alignas(32) Pack4 {
    using P = const Pack4&;
    using Mask = Pack4;
    static constexpr std::size_t size = 4;

    __m256d v;

    ENCLOS_PACK(ENCLOS_AVX2, Pack4)
    ENCLOS_AVX2 Pack4(double x) : v(_mm256_set1_pd(x)) {}
    ENCLOS_AVX2 explicit Pack4(const __m256d& x) : v(x) {}

    ENCLOS_AVX2 friend Pack4 operator-(P x) { return Pack4(-x.v); }
    ENCLOS_AVX2 friend Pack4 abs(P x) { return without(x, -0.0); }
    ENCLOS_AVX2 friend Pack4 sqrt(P x) { return Pack4(_mm256_sqrt_pd(x.v)); }
    ENCLOS_AVX2 friend Pack4 nearest_integer(P x) { return Pack4(_mm256_round_pd(x.v, 8)); }
    /// The low bits of the mantissa as an exponent; and the exponent as the low bits of 2^52.
    ENCLOS_AVX2 friend Pack4 bits_up(P x) {
        return of(_mm256_slli_epi64(_mm256_castpd_si256(x.v), 52));
    }
    ENCLOS_AVX2 friend Pack4 exponent_bits(P x) {
        return of(_mm256_srli_epi64(_mm256_castpd_si256(x.v), 52)) | 0x1p52;
    }
    ENCLOS_AVX2 friend double greatest(P x) {
        const __m128d half = _mm_max_pd(_mm256_castpd256_pd128(x.v), _mm256_extractf128_pd(x.v, 1));
        return _mm_max_pd(half, _mm_unpackhi_pd(half, half))[0];
    }

    ENCLOS_AVX2 friend Mask operator<(P x, P y) {
        return Pack4(_mm256_cmp_pd(x.v, y.v, _CMP_LT_OQ));
    }
    ENCLOS_AVX2 friend Mask operator&(P x, P y) { return Pack4(_mm256_and_pd(x.v, y.v)); }
    ENCLOS_AVX2 friend Mask operator|(P x, P y) { return Pack4(_mm256_or_pd(x.v, y.v)); }
    ENCLOS_AVX2 friend Mask without(P x, P y) { return Pack4(_mm256_andnot_pd(y.v, x.v)); }
    ENCLOS_AVX2 friend Pack4 select(P mask, P x, P y) {
        return Pack4(_mm256_blendv_pd(y.v, x.v, mask.v));
    }
    ENCLOS_AVX2 static unsigned bits(P mask) {
        return static_cast<unsigned>(_mm256_movemask_pd(mask.v));
    }
    ENCLOS_AVX2 static Mask mask(unsigned bits) {
        const __m256i each = _mm256_set_epi64x(8, 4, 2, 1);
        return of(_mm256_cmpeq_epi64(_mm256_set1_epi64x(bits) & each, each));
    }

private:
    ENCLOS_AVX2 static Pack4 of(const __m256i& x) { return Pack4(_mm256_castsi256_pd(x)); }
};

struct alignas(64) Pack8 {
    using P = const Pack8&;
    struct Mask {
        __mmask8 k;
        ENCLOS_AVX512 friend Mask operator&(Mask a, Mask b) { return {_kand_mask8(a.k, b.k)}; }
        ENCLOS_AVX512 friend Mask operator|(Mask a, Mask b) { return {_kor_mask8(a.k, b.k)}; }
        ENCLOS_AVX512 friend Mask without(Mask a, Mask b) { return {_kandn_mask8(b.k, a.k)}; }
    };
    static constexpr std::size_t size = 8;

    __m512d v;

    ENCLOS_PACK(ENCLOS_AVX512, Pack8)
    ENCLOS_AVX512 Pack8(double x) : v(_mm512_set1_pd(x)) {}
    ENCLOS_AVX512 explicit Pack8(const __m512d& x) : v(x) {}

    // The masked forms, since GCC 12 warns of an uninitialised value inside the plain ones.
    ENCLOS_AVX512 friend Pack8 operator-(P x) { return Pack8(-x.v); }
    ENCLOS_AVX512 friend Pack8 abs(P x) { return Pack8(_mm512_abs_pd(x.v)); }
    ENCLOS_AVX512 friend Pack8 sqrt(P x) { return Pack8(_mm512_maskz_sqrt_pd(all, x.v)); }
    ENCLOS_AVX512 friend Pack8 nearest_integer(P x) {
        Pack8 result;
        asm("vrndscalepd {$8, %1, %0|%0, %1, 8}" : "=v"(result.v) : "v"(x.v));
        return result;
    }
    ENCLOS_AVX512 friend Pack8 bits_up(P x) {
        return of(_mm512_maskz_slli_epi64(all, _mm512_castpd_si512(x.v), 52));
    }
    ENCLOS_AVX512 friend Pack8 exponent_bits(P x) {
        return of(_mm512_maskz_srli_epi64(all, _mm512_castpd_si512(x.v), 52) |
                  _mm512_castpd_si512(Pack8(0x1p52).v));
    }
    ENCLOS_AVX512 friend double greatest(P x) {
        return greatest(max(Pack4(__builtin_shufflevector(x.v, x.v, 0, 1, 2, 3)),
                            Pack4(__builtin_shufflevector(x.v, x.v, 4, 5, 6, 7))));
    }

    ENCLOS_AVX512 friend Mask operator<(P x, P y) {
        return {_mm512_cmp_pd_mask(x.v, y.v, _CMP_LT_OQ)};
    }
    ENCLOS_AVX512 friend Pack8 select(Mask mask, P x, P y) {
        return Pack8(_mm512_mask_blend_pd(mask.k, y.v, x.v));
    }
    static unsigned bits(Mask mask) { return mask.k; }
    static Mask mask(unsigned bits) { return {static_cast<__mmask8>(bits)}; }

private:
    static constexpr __mmask8 all = 0xFF;
    ENCLOS_AVX512 static Pack8 of(const __m512i& x) { return Pack8(_mm512_castsi512_pd(x)); }
};

}  // namespace enclos::detail

#undef ENCLOS_PACK
#undef ENCLOS_OPERATION
#endif

namespace enclos::detail {

/// The most lanes that this processor has: 8, 4 or 1.
inline std::size_t processor_lanes() {
#ifdef ENCLOS_HAS_SIMD
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512dq")) return 8;
    if (__builtin_cpu_supports("avx2")) return 4;
#endif
    return 1;
}

/// Without optimisation, each operation on lanes is a call, and one lane is faster.
inline std::size_t fastest_lanes() {
#ifdef __OPTIMIZE__
    return processor_lanes();
#else
    return 1;
#endif
}

}  // namespace enclos::detail
