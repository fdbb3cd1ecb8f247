// Reading, rounding and printing decimals, and their conversion to and from doubles.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstdlib>

#include <enclos/interval/numbers/decimal.hpp>

namespace enclos::detail {

ENCLOS_INLINE Decimal::Decimal(std::string digits, std::int64_t exponent)
    : digits_(std::move(digits)), exponent_(exponent) {
    const std::size_t length = digits_.find_last_not_of('0') + 1;
    exponent_ = length == 0 ? 0 : exponent_ + static_cast<std::int64_t>(digits_.size() - length);
    digits_.resize(length);
    digits_.erase(0, digits_.find_first_not_of('0'));
}

ENCLOS_INLINE std::optional<Decimal> Decimal::parse(std::string_view text) {
    const std::size_t mark = text.find_first_of("eE");
    std::int64_t exponent = 0;
    if (mark != std::string_view::npos) {
        std::string_view power = text.substr(mark + 1);
        const bool negative = power.starts_with('-');
        if (negative || power.starts_with('+')) power.remove_prefix(1);
        if (!all_digits(power) || power.size() > 8) return std::nullopt;
        std::from_chars(power.data(), power.data() + power.size(), exponent);
        if (negative) exponent = -exponent;
    }
    std::string digits(text.substr(0, mark));
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
        digits.erase(point, 1);
        exponent -= static_cast<std::int64_t>(digits.size() - point);
    }
    if (!all_digits(digits)) return std::nullopt;
    return Decimal(std::move(digits), exponent);
}

ENCLOS_INLINE Decimal Decimal::of(double x) {
    const RoundToNearest nearest;
    std::array<char, 800> text{};
    // Each power of two adds less than a digit to those of the 53 bits.
    const int exponent = static_cast<int>((std::bit_cast<std::uint64_t>(x) >> 52U) & 0x7ffU) - 1022;
    const int digits = std::min(767, 56 + std::abs(exponent));
    const auto end = std::to_chars(text.data(), text.data() + text.size(), std::abs(opaque(x)),
                                   std::chars_format::scientific, digits);
    // The text is d.ddde+dd. To search it, as `parse` does, takes longer than to write it.
    const char* const mark = text.data() + 2 + digits;
    int power = 0;
    std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end.ptr, power);
    text[1] = text[0];
    return {std::string(&text[1], static_cast<std::size_t>(digits) + 1), power - digits};
}

ENCLOS_INLINE Decimal Decimal::rounded(std::size_t count, Toward direction) const {
    if (digits_.size() <= count) return *this;
    std::string kept = '0' + digits_.substr(0, count);
    if (direction == Toward::infinity || (direction == Toward::nearest && digits_[count] >= '5')) {
        auto digit = kept.rbegin();
        for (; *digit == '9'; ++digit) *digit = '0';
        ++*digit;
    }
    return {std::move(kept), order() - static_cast<std::int64_t>(count)};
}

ENCLOS_INLINE std::string Decimal::to_string(std::size_t count) const {
    if (is_zero()) return "0";
    std::string text = digits_;
    if (text.size() < count) text.resize(count, '0');
    const auto size = static_cast<std::int64_t>(text.size());
    const std::int64_t point = order();
    if (point < -4 || point > (count == 0 ? size + 8 : size)) {
        if (size > 1) text.insert(1, ".");
        return text + "e" + std::to_string(point - 1);
    }
    if (point <= 0) return "0." + std::string(static_cast<std::size_t>(-point), '0') + text;
    if (point < size) return text.insert(static_cast<std::size_t>(point), ".");
    return text + std::string(static_cast<std::size_t>(point - size), '0');
}

/// Some interval of doubles around a decimal, and a narrow one if it is in their range.
inline Interval roughly_in_doubles(const Decimal& number) {
    constexpr std::size_t most_digits = 19;
    constexpr std::int64_t furthest = 400;
    if (number.order() > furthest) return {largest<Interval>(), infinity<Interval>()};
    if (number.order() < -furthest) return {0, std::numeric_limits<double>::denorm_min()};
    const std::string_view leading = std::string_view(number.digits()).substr(0, most_digits);
    Interval whole = 0;
    for (const char digit : leading) whole = whole * 10 + (digit - '0');
    if (leading.size() < number.digits().size()) whole = whole + Interval(0, 1);
    // In two factors, so that neither overflows.
    const auto exponent = static_cast<int>(number.order() - std::ssize(leading));
    for (const int part : {exponent / 2, exponent - exponent / 2}) {
        const Interval scale = power_by_products(Interval(10), std::abs(part));
        whole = part < 0 ? whole / scale : whole * scale;
    }
    return whole;
}

/// A decimal of many digits most often comes from a double. Its leading digits tell which, and no
/// locale affects a number without a point.
inline std::optional<double> exact_double(const Decimal& number) {
    constexpr int leading = 18;
    if (number.digits().size() <= leading) return std::nullopt;
    const RoundToNearest nearest;
    const std::string text =
        number.digits().substr(0, leading) + 'e' + std::to_string(number.order() - leading);
    const double guess = std::strtod(text.c_str(), nullptr);
    if (guess > largest<Interval>() || !(Decimal::of(guess) == number)) return std::nullopt;
    return guess;
}

ENCLOS_INLINE Interval enclose_in_doubles(const Decimal& number) {
    const RoundingGuard guard;
    // Such digits and powers of ten are doubles, so there is a single rounding.
    if (number.digits().size() <= 15 && std::abs(number.exponent()) <= 22) {
        std::int64_t digits = 0;
        for (const char digit : number.digits()) digits = 10 * digits + (digit - '0');
        double scale = 1;
        for (std::int64_t k = std::abs(number.exponent()); k > 0; --k) scale *= 10;
        const Interval whole = static_cast<double>(digits);
        return number.exponent() < 0 ? whole / scale : whole * scale;
    }
    if (const auto exact = exact_double(number)) return *exact;
    const Interval rough = roughly_in_doubles(number);
    if (rough.lo() == rough.hi()) return rough;
    const auto value = [](std::uint64_t bits) { return std::bit_cast<double>(bits); };
    auto lo = std::bit_cast<std::uint64_t>(std::abs(rough.lo()));
    // The number is below the double at `end`.
    auto end = std::bit_cast<std::uint64_t>(rough.hi()) + (is_bounded(rough) ? 1 : 0);
    while (end - lo > 1) {
        const std::uint64_t middle = lo + (end - lo) / 2;
        (number < Decimal::of(value(middle)) ? end : lo) = middle;
    }
    return {value(lo), value(Decimal::of(value(lo)) == number ? lo : end)};
}

}  // namespace enclos::detail
