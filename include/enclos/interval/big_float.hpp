// Binary floating-point numbers whose precision is chosen at run time, on Boost's integers.
// Every operation rounds upward, as the processor does for doubles under a guard.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>

#include <enclos/interval/numbers/digits.hpp>
#include <enclos/interval/numbers/long_integers.hpp>
#include <enclos/support/compiler.hpp>
#include <enclos/support/work_meter.hpp>

namespace enclos {
namespace detail {

inline constinit thread_local int working_bits = 128;

/// Sets the precision for a scope, unchecked: guard bits may go past what a user can ask for.
class BitsScope {
public:
    explicit BitsScope(int bits) : outer_(std::exchange(working_bits, bits)) {}
    ~BitsScope() { working_bits = outer_; }
    BitsScope(const BitsScope&) = delete;
    BitsScope& operator=(const BitsScope&) = delete;

private:
    int outer_;
};

}  // namespace detail

/// A number keeps its bits when the precision changes; only results are rounded. Conversions from
/// integers and doubles are exact. There is one zero, and it has no sign.
class BigFloat {
public:
    /// No finite number is above 2^range, and none but zero below 2^-range.
    static constexpr int range = 1 << 28;

    BigFloat() = default;
    template <std::integral Int>
    BigFloat(Int value) {
        const auto bits = static_cast<std::uint64_t>(value);
        const bool negative = std::cmp_less(value, 0);
        assign(negative ? 0 - bits : bits, 0, negative ? -1 : 1);
    }
    template <std::floating_point Float>
    requires(sizeof(Float) <= sizeof(double)) BigFloat(Float value) { assign(double{value}); }

    /// Of results on this thread.
    static int precision() { return detail::working_bits; }

    /// One of the two doubles around it.
    ENCLOS_NOINLINE explicit operator double() const {
        if (top_ == nan_top) return std::numeric_limits<double>::quiet_NaN();
        double size = top_ == infinite_top ? std::numeric_limits<double>::infinity() : 0;
        if (is_regular()) {
            constexpr int digits = std::numeric_limits<double>::digits;
            size = std::ldexp(static_cast<double>(units(top_ - digits).convert_to<std::uint64_t>()),
                              static_cast<int>(top_ - digits));
        }
        return sign_ < 0 ? -size : size;
    }
    /// Truncates a number that the type can hold.
    template <std::signed_integral Int>
    explicit operator Int() const {
        return static_cast<Int>(sign_ * units(0).convert_to<std::int64_t>());
    }

    friend bool operator==(const BigFloat& x, const BigFloat& y) { return std::is_eq(x <=> y); }
    ENCLOS_NOINLINE friend std::partial_ordering operator<=>(const BigFloat& x, const BigFloat& y) {
        if (x.top_ == nan_top || y.top_ == nan_top) return std::partial_ordering::unordered;
        if (x.sign_ != y.sign_) return x.sign_ <=> y.sign_;
        if (x.top_ != y.top_ || !x.is_regular()) return x.sign_ * x.top_ <=> y.sign_ * y.top_;
        const int order = x.exponent_ == y.exponent_  ? x.digits_.compare(y.digits_)
                          : x.exponent_ < y.exponent_ ? x.digits_.compare(y.units(x.exponent_))
                                                      : x.units(y.exponent_).compare(y.digits_);
        return x.sign_ * order <=> 0;
    }

    friend BigFloat operator-(BigFloat x) {
        x.sign_ = -x.sign_;
        return x;
    }
    friend BigFloat abs(BigFloat x) {
        x.sign_ *= x.sign_;
        return x;
    }

    ENCLOS_NOINLINE friend BigFloat operator+(const BigFloat& x, const BigFloat& y) {
        if (x.top_ < y.top_) return y + x;
        if (!x.is_finite())
            return x.top_ == y.top_ && x.sign_ != y.sign_ ? BigFloat(not_a_number) : x;
        if (y.sign_ == 0) return rounded(x.digits_, x.exponent_, x.sign_);
        // Below both the last bit of x and that of the result, only the sign of y matters.
        const std::int64_t floor = std::min(x.exponent_, x.top_ - precision() - 2);
        const bool negligible = y.top_ < floor;
        const std::int64_t unit = negligible ? floor - 1 : std::min(x.exponent_, y.exponent_);
        Integer total = x.units(unit);
        const Integer other = negligible ? Integer(1) : y.units(unit);
        x.sign_ == y.sign_ ? total += other : total -= other;
        const int sign = x.sign_ * total.sign();
        if (total.sign() < 0) total.backend().negate();
        return rounded(std::move(total), unit, sign);
    }
    friend BigFloat operator-(const BigFloat& x, const BigFloat& y) { return x + -y; }

    ENCLOS_NOINLINE friend BigFloat operator*(const BigFloat& x, const BigFloat& y) {
        if (!x.is_finite() || !y.is_finite()) return x.stand_in() * y.stand_in();
        return rounded(x.digits_ * y.digits_, x.exponent_ + y.exponent_, x.sign_ * y.sign_);
    }

    ENCLOS_NOINLINE friend BigFloat operator/(const BigFloat& x, const BigFloat& y) {
        if (!x.is_regular() || !y.is_regular()) return x.stand_in() / y.stand_in();
        const std::int64_t unit = std::min(x.exponent_, x.top_ - y.length() - precision() - 1);
        Integer quotient;
        Integer remainder;
        divide_qr(x.units(unit), y.digits_, quotient, remainder);
        return rounded(std::move(quotient), unit - y.exponent_, x.sign_ * y.sign_,
                       !remainder.is_zero());
    }

    BigFloat& operator+=(const BigFloat& y) { return *this = *this + y; }
    BigFloat& operator-=(const BigFloat& y) { return *this = *this - y; }
    BigFloat& operator*=(const BigFloat& y) { return *this = *this * y; }
    BigFloat& operator/=(const BigFloat& y) { return *this = *this / y; }

    ENCLOS_NOINLINE friend BigFloat sqrt(const BigFloat& x) {
        if (x.sign_ <= 0 || !x.is_regular()) return x.sign_ < 0 ? BigFloat(not_a_number) : x;
        const std::int64_t half =
            std::min(x.exponent_, x.top_ - std::int64_t{2} * (precision() + 1)) >> 1;
        const Integer square = x.units(2 * half);
        Integer root = integer_root(square);
        const bool inexact = root * root != square;
        return rounded(std::move(root), half, 1, inexact);
    }

    /// Exact.
    ENCLOS_NOINLINE friend BigFloat floor(const BigFloat& x) {
        if (!x.is_regular() || x.exponent_ >= 0) return x;
        BigFloat whole;
        whole.assign(x.units(0) + (x.sign_ < 0 ? 1U : 0U), 0, x.sign_);
        return whole;
    }
    /// Exact, if the result is in range.
    friend BigFloat ldexp(BigFloat x, int exponent) {
        if (!x.is_regular()) return x;
        x.exponent_ += exponent;
        x.top_ += exponent;
        return x.top_ <= range && x.exponent_ >= -range ? x : x + 0;
    }
    friend BigFloat frexp(const BigFloat& x, int* exponent) {
        *exponent = x.is_regular() ? static_cast<int>(x.top_) : 0;
        return ldexp(x, -*exponent);
    }
    friend BigFloat nextafter(const BigFloat& x, const BigFloat& direction) {
        if (direction < x) return -nextafter(-x, -direction);
        if (!(x < direction)) return x == direction ? x : BigFloat(not_a_number);
        return x.is_finite() ? x + ldexp(BigFloat(1), -range) : -ldexp(BigFloat(1), range);
    }

    /// The decimal digits of the integer part of |x|, for a finite x.
    [[nodiscard]] std::string whole_digits() const { return detail::digits_of(units(0)); }

private:
    /// Products of the usual precisions fit without an allocation.
    using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<768>,
                                                  boost::multiprecision::et_off>;
    static constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
    static constexpr std::int64_t infinite_top = std::int64_t{1} << 40;
    static constexpr std::int64_t nan_top = infinite_top + 1;

    [[nodiscard]] bool is_finite() const { return top_ < infinite_top; }
    [[nodiscard]] bool is_regular() const { return sign_ != 0 && is_finite(); }
    [[nodiscard]] std::int64_t length() const { return top_ - exponent_; }
    /// A double that behaves the same beside a zero, an infinity or a NaN.
    [[nodiscard]] double stand_in() const {
        return is_finite() ? sign_ : static_cast<double>(*this);
    }

    /// floor(|x| / 2^exponent)
    [[nodiscard]] ENCLOS_NOINLINE Integer units(std::int64_t exponent) const {
        if (top_ <= exponent) return 0;
        return exponent <= exponent_ ? digits_ << static_cast<unsigned>(exponent_ - exponent)
                                     : digits_ >> static_cast<unsigned>(exponent - exponent_);
    }

    ENCLOS_NOINLINE void assign(Integer digits, std::int64_t exponent, int sign) {
        if (digits.is_zero()) return;
        const auto zeros = lsb(digits);
        top_ = exponent + static_cast<std::int64_t>(msb(digits)) + 1;
        exponent_ = exponent + static_cast<std::int64_t>(zeros);
        digits_ = std::move(digits >>= zeros);
        sign_ = sign;
    }

    /// From the bits, since a program may be treating subnormal numbers as zero.
    ENCLOS_NOINLINE void assign(double value) {
        constexpr std::uint64_t hidden = std::uint64_t{1} << 52;
        const auto bits = std::bit_cast<std::uint64_t>(value);
        const auto field = static_cast<std::int64_t>(bits >> 52 & 0x7FF);
        const std::uint64_t fraction = bits % hidden;
        const int sign = bits >> 63 == 0 ? 1 : -1;
        if (field == 0) return assign(fraction, -1074, sign);
        if (field < 0x7FF) return assign(hidden + fraction, field - 1075, sign);
        top_ = fraction == 0 ? infinite_top : nan_top;
        sign_ = sign;
    }

    /// sign * digits * 2^exponent, rounded upward. If `inexact`, a fraction of a unit is missing
    /// from the digits, which are then at least as many as the precision.
    ENCLOS_NOINLINE static BigFloat rounded(Integer digits, std::int64_t exponent, int sign,
                                            bool inexact = false) {
        BigFloat result;
        if (digits.is_zero()) return result;
        const auto length = static_cast<std::int64_t>(msb(digits)) + 1;
        // Every operation ends here, so a series or a matrix of any size can be abandoned.
        detail::count_work(8 + static_cast<std::size_t>(length) / 32);
        const std::int64_t excess = std::max(length - precision(), -range - exponent);
        if (excess > 0) {
            inexact = inexact || static_cast<std::int64_t>(lsb(digits)) < excess;
            digits >>= static_cast<unsigned>(std::min(excess, length));
            exponent += excess;
        }
        if (inexact && sign > 0) ++digits;
        result.assign(std::move(digits), exponent, sign);
        if (result.top_ <= range || (result.exponent_ == range && result.length() == 1))
            return result;
        if (sign > 0) return std::numeric_limits<double>::infinity();
        result.assign(1U, range, sign);
        return result;
    }

    /// floor(sqrt(square)), by Newton's method from above. Boost's takes a step for each bit.
    static Integer integer_root(const Integer& square) {
        const auto quarter = msb(square) / 4;
        Integer root =
            quarter == 0 ? Integer(3) : (integer_root(square >> 2 * quarter) + 1) << quarter;
        for (;;) {
            Integer next = (root + square / root) >> 1;
            if (next >= root) return root;
            root = std::move(next);
        }
    }

    // A regular number is sign * digits * 2^exponent, with odd digits, and its size is in
    // [2^(top - 1), 2^top). The tops of the others keep the order of sizes.
    Integer digits_;
    std::int64_t exponent_ = 0;
    std::int64_t top_ = -infinite_top;
    int sign_ = 0;
};

}  // namespace enclos

/// The members that the library uses. `digits` is only an upper bound, and `epsilon` follows the
/// precision of the thread.
template <>
struct std::numeric_limits<enclos::BigFloat> {
    using T = enclos::BigFloat;

    static constexpr bool is_specialized = true;
    static constexpr bool is_signed = true;
    static constexpr bool is_integer = false;
    static constexpr bool is_exact = false;
    static constexpr bool has_infinity = true;
    static constexpr bool has_quiet_NaN = true;  // NOLINT(readability-identifier-naming)
    static constexpr int radix = 2;
    static constexpr int digits = 1 << 24;

    static T epsilon() { return ldexp(T(1), 1 - T::precision()); }
    /// Smaller numbers may have fewer bits than the precision.
    static T min() { return ldexp(T(1), digits - T::range); }
    static T max() { return ldexp(T(1), T::range); }
    static T lowest() { return -max(); }
    static T infinity() { return numeric_limits<double>::infinity(); }
    // NOLINTNEXTLINE(readability-identifier-naming)
    static T quiet_NaN() { return numeric_limits<double>::quiet_NaN(); }
};
