// Tests, once in a process, that the arithmetic is what every proof assumes. An emulator or a
// memory checker may ignore the rounding mode, and nothing shows that when compiling.
#pragma once

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <string>

#include <enclos/interval/back_ends/pair.hpp>

namespace enclos::detail {

/// What is wrong with the arithmetic in the current mode, or null.
inline const char* arithmetic_fault() {
    using Limits = std::numeric_limits<double>;
    const auto are = [](NativePair x, double first, double second) {
        return opaque(x.first()) == first && opaque(x.second()) == second;
    };
    constexpr double above_one = 0x1.0000000000001p0;
    const NativePair units(1, -1);
    if (!are(units + 0x1p-80, above_one, -0x1.fffffffffffffp-1) ||
        !are(NativePair(above_one, -above_one) * above_one, 0x1.0000000000003p0,
             -0x1.0000000000002p0) ||
        !are(units / 3.0, 0x1.5555555555556p-2, -0x1.5555555555555p-2) ||
        !are(sqrt(NativePair(3, 4)), 0x1.bb67ae8584cabp0, 2) ||
        opaque(opaque(1.0) + opaque(0x1p-80)) != above_one)
        return "the processor does not round upward when told to, as under Valgrind and some "
               "emulators";
    if (!are(units * 0x1p-1000 * 0x1p-70 * 0x1p70, 0x1p-1000, -0x1p-1000) ||
        !(opaque(Limits::denorm_min()) > 0))
        return "the processor takes subnormal numbers for zero";
    const double nan = opaque(Limits::quiet_NaN());
    // Unoptimised, Clang's -fno-honor-nans spoils only the test on pairs.
    if (!std::isnan(nan) || !any(either_nan(NativePair(nan, nan), units)) || nan <= opaque(0.0) ||
        !std::isinf(opaque(Limits::infinity())))
        return "the program was compiled to ignore NaN or infinity, as by -ffast-math";
    return nullptr;
}

/// The fault that stops the library, or null.
inline const char* test_arithmetic() {
    const FloatControl callers = read_control();
    round_upward();
    const char* fault = arithmetic_fault();
    write_control(callers);
    // NOLINTNEXTLINE(concurrency-mt-unsafe): it races only with a program that sets variables.
    const char* unchecked = std::getenv("ENCLOS_UNCHECKED_ARITHMETIC");
    if (fault == nullptr || unchecked == nullptr || std::string(unchecked) != "1") return fault;
    std::fprintf(stderr, "enclos: warning: %s. Nothing in this run is proved.\n", fault);
    return nullptr;
}

[[noreturn]] ENCLOS_NOINLINE inline void refuse_arithmetic(const char* fault) {
    throw std::runtime_error(std::string(fault) +
                             ", so nothing can be proved here. To run on without proof, set "
                             "ENCLOS_UNCHECKED_ARITHMETIC=1");
}

inline void require_sound_arithmetic() {
    static const char* const fault = test_arithmetic();
    if (fault != nullptr) [[unlikely]]
        refuse_arithmetic(fault);
}

}  // namespace enclos::detail
