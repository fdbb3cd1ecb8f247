// Two doubles operated on together: one SSE2 or NEON register, or plain C++.
// Arithmetic is for use under a guard. A comparison gives a mask for `select`.
#pragma once

#include <bit>
#include <cmath>
#include <limits>

#include <enclos/interval/back_ends/square_root.hpp>

namespace enclos::detail {

class PlainPair {
public:
    struct Mask {
        bool first;
        bool second;
        friend Mask operator|(Mask a, Mask b) { return {a.first || b.first, a.second || b.second}; }
        friend bool any(Mask mask) { return mask.first || mask.second; }
        friend bool all(Mask mask) { return mask.first && mask.second; }
    };

    PlainPair(double first, double second) : a_(first), b_(second) {}
    PlainPair(double both) : a_(both), b_(both) {}

    [[nodiscard]] double first() const { return a_; }
    [[nodiscard]] double second() const { return b_; }
    [[nodiscard]] PlainPair firsts() const { return {a_, a_}; }
    [[nodiscard]] PlainPair seconds() const { return {b_, b_}; }
    [[nodiscard]] PlainPair swapped() const { return {b_, a_}; }
    [[nodiscard]] PlainPair first_negated() const { return {-a_, b_}; }
    [[nodiscard]] PlainPair pinned() const { return {opaque(a_), opaque(b_)}; }

    friend PlainPair operator-(PlainPair x) { return {-x.a_, -x.b_}; }
    friend PlainPair operator+(PlainPair x, PlainPair y) {
        return rounded(x, y, [](double u, double v) { return u + v; });
    }
    friend PlainPair operator-(PlainPair x, PlainPair y) { return x + -y; }
    friend PlainPair operator*(PlainPair x, PlainPair y) {
        return rounded(x, y, [](double u, double v) { return u * v; });
    }
    friend PlainPair operator/(PlainPair x, PlainPair y) {
        return rounded(x, y, [](double u, double v) { return u / v; });
    }
    friend PlainPair sqrt(PlainPair x) { return {square_root_up(x.a_), square_root_up(x.b_)}; }
    friend PlainPair abs(PlainPair x) { return {std::abs(x.a_), std::abs(x.b_)}; }
    /// Both give y where an operand is NaN, as SSE2 does.
    friend PlainPair min(PlainPair x, PlainPair y) { return select(x < y, x, y); }
    friend PlainPair max(PlainPair x, PlainPair y) { return select(y < x, x, y); }

    friend Mask operator<(PlainPair x, PlainPair y) { return {x.a_ < y.a_, x.b_ < y.b_}; }
    friend Mask not_at_most(PlainPair x, PlainPair y) { return {!(x.a_ <= y.a_), !(x.b_ <= y.b_)}; }
    friend Mask either_nan(PlainPair x, PlainPair y) {
        return {std::isunordered(x.a_, y.a_), std::isunordered(x.b_, y.b_)};
    }
    friend PlainPair select(Mask mask, PlainPair x, PlainPair y) {
        return {mask.first ? x.a_ : y.a_, mask.second ? x.b_ : y.b_};
    }
    friend PlainPair nan_where(Mask mask, PlainPair x) {
        constexpr double nan = std::numeric_limits<double>::quiet_NaN();
        return select(mask, {nan, nan}, x);
    }
    /// Steps positive numbers down to the previous double.
    friend PlainPair previous_where(Mask mask, PlainPair x) {
        return select(mask, {std::nextafter(x.a_, 0.0), std::nextafter(x.b_, 0.0)}, x);
    }

private:
    static PlainPair rounded(PlainPair x, PlainPair y, auto operation) {
        x = x.pinned();
        y = y.pinned();
        return PlainPair(operation(x.a_, y.a_), operation(x.b_, y.b_)).pinned();
    }

    double a_;
    double b_;
};

#if defined(ENCLOS_SSE2)

class Sse2Pair {
public:
    struct Mask {
        __m128d bits;
        friend Mask operator|(Mask a, Mask b) { return {_mm_or_pd(a.bits, b.bits)}; }
        friend bool any(Mask mask) { return _mm_movemask_pd(mask.bits) != 0; }
        friend bool all(Mask mask) { return _mm_movemask_pd(mask.bits) == 3; }
    };

    Sse2Pair(double first, double second) : v_(_mm_set_pd(second, first)) {}
    ENCLOS_ALWAYS_INLINE Sse2Pair(double both) : v_(_mm_set1_pd(both)) {
#if !defined(__clang__) && !defined(__SSE3__)
        // GCC loads a constant pair of integers whole, but one of doubles with a shuffle.
        if (__builtin_constant_p(both))
            asm("" : "=x"(v_) : "0"(_mm_set1_epi64x(std::bit_cast<long long>(both))));
#endif
    }

    [[nodiscard]] double first() const { return v_[0]; }
    [[nodiscard]] double second() const { return v_[1]; }
    [[nodiscard]] Sse2Pair firsts() const { return shuffled<0x44>(); }
    [[nodiscard]] Sse2Pair seconds() const { return shuffled<0xEE>(); }
    [[nodiscard]] Sse2Pair swapped() const { return shuffled<0x4E>(); }
    [[nodiscard]] Sse2Pair first_negated() const {
        return of(_mm_xor_pd(v_, _mm_set_pd(0.0, -0.0)));
    }
    [[nodiscard]] Sse2Pair pinned() const { return of(opaque(v_)); }

    friend Sse2Pair operator-(Sse2Pair x) { return of(_mm_xor_pd(x.v_, _mm_set1_pd(-0.0))); }
    // The instruction itself is the barrier here, which spares the copies that `opaque` would
    // force.
#ifdef __AVX__
#define ENCLOS_PINNED(instruction, x, y) \
    asm volatile("v" instruction " {%2, %1, %0|%0, %1, %2}" : "=x"(x) : "x"(x), "x"(y))
#else
#define ENCLOS_PINNED(instruction, x, y) \
    asm volatile(instruction " {%1, %0|%0, %1}" : "+x"(x) : "x"(y))
#endif
    friend Sse2Pair operator+(Sse2Pair x, Sse2Pair y) {
        ENCLOS_PINNED("addpd", x.v_, y.v_);
        return x;
    }
    friend Sse2Pair operator-(Sse2Pair x, Sse2Pair y) {
        ENCLOS_PINNED("subpd", x.v_, y.v_);
        return x;
    }
    friend Sse2Pair operator*(Sse2Pair x, Sse2Pair y) {
        ENCLOS_PINNED("mulpd", x.v_, y.v_);
        return x;
    }
    friend Sse2Pair operator/(Sse2Pair x, Sse2Pair y) {
        ENCLOS_PINNED("divpd", x.v_, y.v_);
        return x;
    }
#undef ENCLOS_PINNED
    friend Sse2Pair sqrt(Sse2Pair x) { return of(opaque(_mm_sqrt_pd(opaque(x.v_)))); }
    friend Sse2Pair abs(Sse2Pair x) { return of(_mm_andnot_pd(_mm_set1_pd(-0.0), x.v_)); }
    friend Sse2Pair min(Sse2Pair x, Sse2Pair y) { return of(_mm_min_pd(x.v_, y.v_)); }
    friend Sse2Pair max(Sse2Pair x, Sse2Pair y) { return of(_mm_max_pd(x.v_, y.v_)); }

    friend Mask operator<(Sse2Pair x, Sse2Pair y) { return {_mm_cmplt_pd(x.v_, y.v_)}; }
    friend Mask not_at_most(Sse2Pair x, Sse2Pair y) { return {_mm_cmpnle_pd(x.v_, y.v_)}; }
    friend Mask either_nan(Sse2Pair x, Sse2Pair y) { return {_mm_cmpunord_pd(x.v_, y.v_)}; }
    friend Sse2Pair select(Mask mask, Sse2Pair x, Sse2Pair y) {
        return of(_mm_or_pd(_mm_and_pd(mask.bits, x.v_), _mm_andnot_pd(mask.bits, y.v_)));
    }
    /// A set mask is a NaN when read as a double, and -1 when read as an integer.
    friend Sse2Pair nan_where(Mask mask, Sse2Pair x) { return of(_mm_or_pd(mask.bits, x.v_)); }
    friend Sse2Pair previous_where(Mask mask, Sse2Pair x) {
        return of(
            _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(x.v_), _mm_castpd_si128(mask.bits))));
    }

private:
    explicit Sse2Pair(__m128d v) : v_(v) {}
    static Sse2Pair of(__m128d v) { return Sse2Pair(v); }

    /// The integer shuffle leaves its source intact, which saves a copy without AVX.
    template <int Order>
    [[nodiscard]] Sse2Pair shuffled() const {
        return of(_mm_castsi128_pd(_mm_shuffle_epi32(_mm_castpd_si128(v_), Order)));
    }

    __m128d v_;
};

using NativePair = Sse2Pair;

#elif defined(ENCLOS_NEON)

class NeonPair {
public:
    struct Mask {
        uint64x2_t bits;
        friend Mask operator|(Mask a, Mask b) { return {vorrq_u64(a.bits, b.bits)}; }
        friend bool any(Mask mask) { return vmaxvq_u32(vreinterpretq_u32_u64(mask.bits)) != 0; }
        friend bool all(Mask mask) { return vminvq_u32(vreinterpretq_u32_u64(mask.bits)) != 0; }
    };

    NeonPair(double first, double second) : v_{first, second} {}
    NeonPair(double both) : v_{both, both} {}

    [[nodiscard]] double first() const { return v_[0]; }
    [[nodiscard]] double second() const { return v_[1]; }
    [[nodiscard]] NeonPair firsts() const { return of(vdupq_laneq_f64(v_, 0)); }
    [[nodiscard]] NeonPair seconds() const { return of(vdupq_laneq_f64(v_, 1)); }
    [[nodiscard]] NeonPair swapped() const { return of(vextq_f64(v_, v_, 1)); }
    [[nodiscard]] NeonPair first_negated() const {
        return of_bits(veorq_u64(bits(), NeonPair(-0.0, 0.0).bits()));
    }
    [[nodiscard]] NeonPair pinned() const { return of(opaque(v_)); }

    friend NeonPair operator-(NeonPair x) { return of(vnegq_f64(x.v_)); }
    // The instruction itself is the barrier, so a product is never fused with a sum.
#define ENCLOS_PINNED(instruction, x, y) \
    asm volatile(instruction " %0.2d, %1.2d, %2.2d" : "=w"(x) : "w"(x), "w"(y))
    friend NeonPair operator+(NeonPair x, NeonPair y) {
        ENCLOS_PINNED("fadd", x.v_, y.v_);
        return x;
    }
    friend NeonPair operator-(NeonPair x, NeonPair y) {
        ENCLOS_PINNED("fsub", x.v_, y.v_);
        return x;
    }
    friend NeonPair operator*(NeonPair x, NeonPair y) {
        ENCLOS_PINNED("fmul", x.v_, y.v_);
        return x;
    }
    friend NeonPair operator/(NeonPair x, NeonPair y) {
        ENCLOS_PINNED("fdiv", x.v_, y.v_);
        return x;
    }
#undef ENCLOS_PINNED
    friend NeonPair sqrt(NeonPair x) { return of(opaque(vsqrtq_f64(opaque(x.v_)))); }
    friend NeonPair abs(NeonPair x) { return of(vabsq_f64(x.v_)); }
    /// NEON's own minima give NaN, or the other operand; the callers need y.
    friend NeonPair min(NeonPair x, NeonPair y) { return select(x < y, x, y); }
    friend NeonPair max(NeonPair x, NeonPair y) { return select(y < x, x, y); }

    friend Mask operator<(NeonPair x, NeonPair y) { return {vcltq_f64(x.v_, y.v_)}; }
    friend Mask not_at_most(NeonPair x, NeonPair y) { return {~vcleq_f64(x.v_, y.v_)}; }
    friend Mask either_nan(NeonPair x, NeonPair y) {
        return {~vandq_u64(vceqq_f64(x.v_, x.v_), vceqq_f64(y.v_, y.v_))};
    }
    friend NeonPair select(Mask mask, NeonPair x, NeonPair y) {
        return of(vbslq_f64(mask.bits, x.v_, y.v_));
    }
    friend NeonPair nan_where(Mask mask, NeonPair x) {
        return of_bits(vorrq_u64(mask.bits, x.bits()));
    }
    friend NeonPair previous_where(Mask mask, NeonPair x) {
        return of_bits(vaddq_u64(x.bits(), mask.bits));
    }

private:
    explicit NeonPair(float64x2_t v) : v_(v) {}
    static NeonPair of(float64x2_t v) { return NeonPair(v); }
    static NeonPair of_bits(uint64x2_t bits) { return NeonPair(vreinterpretq_f64_u64(bits)); }
    [[nodiscard]] uint64x2_t bits() const { return vreinterpretq_u64_f64(v_); }

    float64x2_t v_;
};

using NativePair = NeonPair;

#else

using NativePair = PlainPair;

#endif

}  // namespace enclos::detail
