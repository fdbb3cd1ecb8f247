// Preloaded, this puts a relative error of 1e-9 into every elementary function of libm.
#include <dlfcn.h>

namespace {

/// A float would round 1e-9 away.
template <class T>
constexpr T fault = static_cast<T>(sizeof(T) == sizeof(float) ? 1e-5 : 1e-9);

template <class T, class... Rest>
T spoil(void* genuine, T x, Rest... rest) {
    return reinterpret_cast<T (*)(T, Rest...)>(genuine)(x, rest...) * (1 + fault<T>);
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type.
#define UNARY(T, name)                                        \
    extern "C" T name(T x) noexcept {                         \
        static void* const genuine = dlsym(RTLD_NEXT, #name); \
        return spoil(genuine, x);                             \
    }
#define BINARY(T, name)                                       \
    extern "C" T name(T x, T y) noexcept {                    \
        static void* const genuine = dlsym(RTLD_NEXT, #name); \
        return spoil(genuine, x, y);                          \
    }
// GCC joins a sine and a cosine into one call of this.
#define BOTH(T, name)                                                    \
    extern "C" void name(T x, T* sine, T* cosine) noexcept {             \
        static void* const genuine = dlsym(RTLD_NEXT, #name);            \
        reinterpret_cast<void (*)(T, T*, T*)>(genuine)(x, sine, cosine); \
        *sine *= 1 + fault<T>;                                           \
        *cosine *= 1 + fault<T>;                                         \
    }
// NOLINTEND(bugprone-macro-parentheses)
#define SPOIL(KIND, name) KIND(float, name##f) KIND(double, name) KIND(long double, name##l)

SPOIL(UNARY, sqrt)
SPOIL(UNARY, cbrt)
SPOIL(UNARY, exp)
SPOIL(UNARY, exp2)
SPOIL(UNARY, expm1)
SPOIL(UNARY, log)
SPOIL(UNARY, log2)
SPOIL(UNARY, log10)
SPOIL(UNARY, log1p)
SPOIL(UNARY, sin)
SPOIL(UNARY, cos)
SPOIL(UNARY, tan)
SPOIL(UNARY, asin)
SPOIL(UNARY, acos)
SPOIL(UNARY, atan)
SPOIL(UNARY, sinh)
SPOIL(UNARY, cosh)
SPOIL(UNARY, tanh)
SPOIL(UNARY, asinh)
SPOIL(UNARY, acosh)
SPOIL(UNARY, atanh)
SPOIL(BINARY, pow)
SPOIL(BINARY, atan2)
SPOIL(BINARY, hypot)
SPOIL(BOTH, sincos)
