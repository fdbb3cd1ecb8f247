// Intervals of any precision: Boost.Interval over BigFloat.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include <enclos/interval/big_float.hpp>
#include <enclos/interval/boost.hpp>
#include <enclos/interval/interval.hpp>

namespace enclos {

/// While it lives, results of BigFloat and BigInterval on this thread have this many bits.
/// Outside any, they have 128. A policy encloses a problem's constants when it is built.
class Precision {
public:
    static constexpr int fewest_bits = 53;
    static constexpr int most_bits = 1 << 20;

    explicit Precision(int bits) : scope_(bits) {
        if (bits < fewest_bits || bits > most_bits) {
            throw std::invalid_argument("a precision must lie between " +
                                        std::to_string(fewest_bits) + " and " +
                                        std::to_string(most_bits) + " bits");
        }
    }

private:
    detail::BitsScope scope_;
};

template <>
struct detail::RoundedUp<BigFloat> {
    using T = BigFloat;

    static T add_up(const T& x, const T& y) { return x + y; }
    static T mul_up(const T& x, const T& y) { return x * y; }
    static T div_up(const T& x, const T& y) { return x / y; }
    static T sqrt_up(const T& x) { return sqrt(x); }
    static T sqrt_down(const T& x) {
        const T root = sqrt(x);
        const bool exact = [&] {
            const BitsScope product(2 * T::precision());
            return root * root == x;
        }();
        return exact ? root : nextafter(root, T(0));
    }
};

using BigInterval = BoostInterval<BigFloat>;

namespace detail {

/// Ziv's strategy: more guard bits until the enclosure is narrower than an ulp, so that each bound
/// ends within one ulp of the tightest.
template <>
struct GuardBits<BigFloat> {
    template <class Compute>
    static auto around(Compute compute) {
        using I = decltype(compute());
        using Limits = std::numeric_limits<BigFloat>;
        const int bits = BigFloat::precision();
        const int most_guard_bits = std::max(4096, 2 * bits);
        const BigFloat tolerance = Limits::epsilon() / 2;
        I value;
        for (int guard = 32;; guard = std::min(4 * guard, most_guard_bits)) {
            const BitsScope wider(bits + guard);
            value = compute();
            const bool in_range = mag(value) > Limits::min() && mig(value) * Limits::min() < 1;
            if (width(value) <= tolerance * mig(value) || !in_range || guard == most_guard_bits)
                break;
        }
        return value + I(0);  // Rounds outward.
    }
};

/// Newton's method from a double.
template <>
inline BigFloat guess_root(const BigFloat& y, unsigned n) {
    int exponent = 0;
    const auto fraction = static_cast<double>(frexp(y, &exponent));
    const auto [whole, rest] = std::lldiv(exponent, n);
    BigFloat root =
        ldexp(BigFloat(std::exp2((std::log2(fraction) + static_cast<double>(rest)) / n)),
              static_cast<int>(whole));
    for (int right_bits = 16; right_bits < BigFloat::precision(); right_bits *= 2)
        root += root * (y / increasing_power(BigInterval(root), n).lo() - 1) / n;
    return root;
}

/// A finite |x| to `digits` significant digits, toward zero or infinity.
inline Decimal to_decimal(const BigFloat& x, std::size_t digits, Toward direction) {
    using I = BigInterval;
    // Most boxes of a large answer are doubles still, and need none of the long arithmetic.
    if (const auto plain = static_cast<double>(x); BigFloat(plain) == x)
        return Decimal::of(plain).rounded(digits, direction);
    int exponent = 0;
    frexp(x, &exponent);
    const auto count = static_cast<int>(digits);
    const int scale = count + 2 - static_cast<int>(exponent * std::log10(2.0));
    const BitsScope wider(BigFloat::precision() + 4 * count + 64);
    // 10^scale itself could overflow.
    const I doubled(ldexp(abs(x), scale));
    const I fives = power_by_products(I(5), std::abs(scale));
    const I scaled = scale < 0 ? doubled / fives : doubled * fives;
    const BigFloat whole = direction == Toward::zero ? scaled.lo() : ceil(scaled).hi();
    return parse_decimal(whole.whole_digits() + 'e' + std::to_string(-scale))
        .rounded(digits, direction);
}

inline std::string bound_text(const BigFloat& bound, std::size_t digits, bool upper) {
    if (abs(bound) == infinity<BigInterval>()) return bound < 0 ? "-inf" : "inf";
    const bool negative = bound < 0;
    const Toward direction = upper == negative ? Toward::zero : Toward::infinity;
    return (negative ? "-" : "") + to_decimal(bound, digits, direction).to_string();
}

}  // namespace detail

/// `[lo, hi]` with at most `digits` significant digits, enclosing x.
inline std::string to_string(const BigInterval& x, int digits = 17) {
    if (x.is_empty()) return "[empty]";
    const auto count = static_cast<std::size_t>(std::max(digits, 1));
    return "[" + detail::bound_text(x.lo(), count, false) + ", " +
           detail::bound_text(x.hi(), count, true) + "]";
}

/// As for doubles, with at most `most` digits.
inline std::string certain_digits(const BigInterval& x, int most) {
    using detail::Toward;
    const auto count = static_cast<std::size_t>(std::max(most, 1));
    return detail::certain_text(x, count, [&] {
        return std::pair(detail::to_decimal(mig(x), count + 8, Toward::zero),
                         detail::to_decimal(mag(x), count + 8, Toward::infinity));
    });
}

}  // namespace enclos
