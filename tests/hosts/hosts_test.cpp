// Each case fails unless its library is preloaded. It runs in one process with the tests that must
// withstand that library, which would otherwise pass for nothing.
#include <array>
#include <cmath>
#include <cstdio>
#include <sstream>
#include <string>

#include <catch2/catch.hpp>

#include <enclos/interval/interval.hpp>

namespace hosts_test {

using enclos::Interval;

TEST_CASE("libm is off by 1e-9", "[.faulty_libm]") {
    const auto check = [](const char* name, double from_libm, const Interval& exact) {
        CAPTURE(name);
        CHECK(from_libm / mid(exact) - 1 == Approx(1e-9).epsilon(1e-3));
    };
    const volatile double x = 0.5;  // Or the compiler would compute the values itself.
    const Interval half(0.5);
    check("exp", std::exp(x), exp(half));
    check("log", std::log(x), log(half));
    check("sin", std::sin(x), sin(half));
    check("cos", std::cos(x), cos(half));
    check("tan", std::tan(x), tan(half));
    check("asin", std::asin(x), asin(half));
    check("acos", std::acos(x), acos(half));
    check("atan", std::atan(x), atan(half));
    check("sinh", std::sinh(x), sinh(half));
    check("cosh", std::cosh(x), cosh(half));
    check("tanh", std::tanh(x), tanh(half));
    check("asinh", std::asinh(x), asinh(half));
    check("acosh", std::acosh(x + 1), acosh(Interval(1.5)));
    check("atanh", std::atanh(x), atanh(half));
    check("cbrt", std::cbrt(x), rootn(half, 3));
    check("pow", std::pow(x, x), pow(half, half));
    check("atan2", std::atan2(x, x), atan2(half, half));
}

TEST_CASE("C and C++ write a decimal comma, and group digits", "[.german_locale]") {
    std::array<char, 16> from_c{};
    std::snprintf(from_c.data(), from_c.size(), "%.1f", 1500.5);
    CHECK(std::string(from_c.data()) == "1500,5");
    std::ostringstream from_cxx;
    from_cxx << 1500.5;
    CHECK(from_cxx.str() == "1.500,5");
}

}  // namespace hosts_test
