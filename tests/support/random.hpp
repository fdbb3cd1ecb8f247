// Seeded random numbers and intervals, rich in the values that break interval code.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <random>
#include <utility>

namespace enclos::test {

inline constexpr double inf = std::numeric_limits<double>::infinity();

/// A number of random trials, or of what they must find. ENCLOS_FEW_TRIALS leaves an eighth, for
/// builds that are too slow for all.
inline int scaled(int count) {
    static const bool few = std::getenv("ENCLOS_FEW_TRIALS") != nullptr;
    return few ? count / 8 : count;
}

class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(seed) {}

    /// From lo to hi, both included.
    int integer(int lo, int hi) {
        return lo + static_cast<int>(index(static_cast<std::size_t>(hi - lo) + 1));
    }
    std::size_t index(std::size_t size) { return engine_() % size; }
    bool one_in(int n) { return integer(1, n) == 1; }
    double uniform(double lo, double hi) {
        return lo + (hi - lo) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
    }

    /// Any finite double: moderate, extreme, special, or next to a multiple of pi/2.
    double number() {
        using Limits = std::numeric_limits<double>;
        constexpr std::array special{
            0.0, 1.0, 2.0, 0.5, Limits::max(), Limits::min(), Limits::denorm_min(), 709.8, 745.2};
        const double sign = one_in(2) ? 1 : -1;
        switch (integer(0, 7)) {
            case 0:
                return sign * special.at(index(special.size()));
            case 1:
                return sign * std::ldexp(uniform(0.5, 1), integer(-1073, 1023));
            case 2:
                return sign * std::ldexp(uniform(0.5, 1), integer(-60, 60));
            case 3:
                return sign * integer(1, 40) * 1.5707963267948966;
            case 4:
                return uniform(-1, 1);
            case 5:
                return sign * (1 + std::ldexp(uniform(-1, 1), integer(-52, -1)));
            default:
                return uniform(-10, 10);
        }
    }

    /// Bounds around x: equal to it, near, far or infinite.
    std::pair<double, double> around(double x) {
        const auto reach = [this] { return one_in(3) ? 0 : one_in(8) ? inf : std::abs(number()); };
        const double lo = x - reach();
        return {lo, x + reach()};
    }

private:
    std::mt19937_64 engine_;
};

}  // namespace enclos::test
