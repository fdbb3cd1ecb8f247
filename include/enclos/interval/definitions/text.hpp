// The text of bounds in doubles.
#pragma once

#include <enclos/interval/text.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE Decimal parse_decimal(std::string_view text) {
    if (auto number = Decimal::parse(text)) return *std::move(number);
    throw std::invalid_argument("'" + std::string(text) + "' is not a decimal number");
}

ENCLOS_INLINE std::string bound_text(double bound, std::size_t digits, bool upper) {
    if (std::isinf(bound)) return bound < 0 ? "-inf" : "inf";
    const bool negative = std::signbit(bound);
    const Decimal size =
        Decimal::of(bound).rounded(digits, upper == negative ? Toward::zero : Toward::infinity);
    return (negative && !size.is_zero() ? "-" : "") + size.to_string();
}

}  // namespace detail

ENCLOS_INLINE std::string certain_digits(const Interval& x) {
    return detail::certain_text(
        x, 17, [&] { return std::pair(detail::Decimal::of(x.lo()), detail::Decimal::of(x.hi())); });
}

}  // namespace enclos
