// What we ask of the compiler beyond the standard, and what we do without it.
// ENCLOS_STANDARD_CXX takes the standard way everywhere. All files of a program must agree on it.
#pragma once

#if defined(__GNUC__) && !defined(ENCLOS_STANDARD_CXX)

#define ENCLOS_GNU
#define ENCLOS_ALWAYS_INLINE [[gnu::always_inline]]
#define ENCLOS_INLINE_LAMBDA __attribute__((always_inline))
#define ENCLOS_NOINLINE [[gnu::noinline]]
#define ENCLOS_UNROLL _Pragma("GCC unroll 8")

#if defined(__SSE2__) && defined(__x86_64__)
#define ENCLOS_SSE2
#elif defined(__ARM_NEON) && defined(__aarch64__)
#define ENCLOS_NEON
#endif

#else

#define ENCLOS_ALWAYS_INLINE
#define ENCLOS_INLINE_LAMBDA
#define ENCLOS_NOINLINE
#define ENCLOS_UNROLL

#endif
