// Exact decimal numbers, and their conversion to and from doubles.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <enclos/interval/packed.hpp>
#include <enclos/interval/powers.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

enum class Toward { zero, nearest, infinity };

/// The number digits * 10^exponent, never negative. The digits neither start nor end with a zero,
/// so equal numbers are equal objects.
class Decimal {
public:
    Decimal() = default;

    /// Reads `12`, `1.5`, `.5`, `3.` or `1e-8`, without a sign. Exponents have at most eight
    /// digits.
    static std::optional<Decimal> parse(std::string_view text);

    /// The exact value of |x|, for finite x. No double needs more than 767 digits.
    static Decimal of(double x);

    [[nodiscard]] const std::string& digits() const { return digits_; }
    [[nodiscard]] std::int64_t exponent() const { return exponent_; }
    [[nodiscard]] bool is_zero() const { return digits_.empty(); }
    /// The number lies in [10^(order - 1), 10^order).
    [[nodiscard]] std::int64_t order() const {
        return exponent_ + static_cast<std::int64_t>(digits_.size());
    }

    friend bool operator==(const Decimal&, const Decimal&) = default;
    friend bool operator<(const Decimal& a, const Decimal& b) {
        if (a.is_zero() || b.is_zero()) return !b.is_zero();
        return a.order() != b.order() ? a.order() < b.order() : a.digits_ < b.digits_;
    }

    /// Keeps `count` >= 1 significant digits.
    [[nodiscard]] Decimal rounded(std::size_t count, Toward direction) const;

    /// Shows at least `count` significant digits, and an exponent where that is shorter or where
    /// padding would suggest digits beyond `count`.
    [[nodiscard]] std::string to_string(std::size_t count = 0) const;

private:
    Decimal(std::string digits, std::int64_t exponent);

    static bool all_digits(std::string_view text) {
        return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
    }

    std::string digits_;
    std::int64_t exponent_ = 0;
};

/// The tightest interval of doubles around a decimal, by bisection with exact comparisons. Positive
/// doubles are in the order of their bits.
ENCLOS_INLINE Interval enclose_in_doubles(const Decimal& number);

template <IntervalType I>
I enclose(const Decimal& number) {
    const Interval in_doubles = enclose_in_doubles(number);
    using Limits = std::numeric_limits<Bound<I>>;
    if (Limits::digits <= std::numeric_limits<double>::digits || width(in_doubles) == 0) {
        return interval_cast<I>(in_doubles);
    }
    return GuardBits<Bound<I>>::around([&] {
        I whole(0);
        for (const char digit : number.digits()) whole = whole * I(10) + I(digit - '0');
        const I scale = power_by_products(I(10), static_cast<int>(std::abs(number.exponent())));
        return number.exponent() < 0 ? whole / scale : whole * scale;
    });
}

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/interval/definitions/decimal.hpp>
#endif
