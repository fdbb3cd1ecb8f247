// Intervals to and from decimal text, always rounded outward.
#pragma once

#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include <enclos/interval/numbers/decimal.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail {

inline std::string_view trim(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// Removes a leading sign; true if it was a minus.
inline bool take_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) text.remove_prefix(1);
    return negative;
}

ENCLOS_INLINE Decimal parse_decimal(std::string_view text);

template <IntervalType I>
Bound<I> parse_bound(std::string_view text, bool upper) {
    text = trim(text);
    const bool negative = take_sign(text);
    if (text == "inf" || text == "infinity" || text == "oo")
        return negative ? -infinity<I>() : infinity<I>();
    const I size = enclose<I>(parse_decimal(text));
    const I number = negative ? -size : size;
    return upper ? number.hi() : number.lo();
}

ENCLOS_INLINE std::string bound_text(double bound, std::size_t digits, bool upper);

}  // namespace detail

/// Encloses `0.1`, `[1, 2.5]`, `[-inf, 3]`, `[empty]` or `[entire]`. Throws std::invalid_argument.
template <IntervalType I = Interval>
I parse_interval(std::string_view text) {
    text = detail::trim(text);
    if (text == "[empty]") return I::empty();
    if (text == "[entire]") return I::entire();
    const bool bracketed = text.starts_with('[') && text.ends_with(']');
    const std::string_view inside = bracketed ? text.substr(1, text.size() - 2) : text;
    const std::size_t comma = bracketed ? inside.find(',') : std::string_view::npos;
    const std::string_view upper =
        comma == std::string_view::npos ? inside : inside.substr(comma + 1);
    I result(detail::parse_bound<I>(inside.substr(0, comma), false),
             detail::parse_bound<I>(upper, true));
    if (result.is_empty())
        throw std::invalid_argument("'" + std::string(text) + "' holds no real number");
    return result;
}

/// `[lo, hi]` with at most `digits` significant digits, enclosing x.
template <IntervalType I>
std::string to_string(const I& x, int digits = 17) {
    if (x.is_empty()) return "[empty]";
    const auto doubles = interval_cast<Interval>(x);
    const auto count = static_cast<std::size_t>(std::max(digits, 1));
    return "[" + detail::bound_text(doubles.lo(), count, false) + ", " +
           detail::bound_text(doubles.hi(), count, true) + "]";
}

/// Prints with the stream's precision, rounded outward.
template <IntervalType I>
std::ostream& operator<<(std::ostream& out, const I& x) {
    return out << to_string(x, static_cast<int>(out.precision()));
}

namespace detail {

/// `sizes()` gives two decimals with all of |x| between them.
template <IntervalType I>
std::string certain_text(const I& x, std::size_t most, auto sizes) {
    const RoundingGuard guard;
    constexpr std::size_t fewest = 3;
    if (x == I(0)) return "0";
    if (!is_bounded(x) || contains(x, 0)) return to_string(x, fewest);
    const std::string sign = x.lo() < 0 ? "-" : "";
    const auto [inner, outer] = sizes();
    if (inner == outer && inner.digits().size() <= most) return sign + inner.to_string();
    for (std::size_t count = most; count >= fewest; --count) {
        const Decimal shared = inner.rounded(count, Toward::nearest);
        if (shared == outer.rounded(count, Toward::nearest)) return sign + shared.to_string(count);
    }
    return to_string(x, 2 * fewest);
}

}  // namespace detail

/// The longest decimal to which every point of x rounds, such as `0.739085133215161`.
/// An exact value is shown without padding. If fewer than three digits are certain, the interval.
ENCLOS_INLINE std::string certain_digits(const Interval& x);

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/interval/definitions/text.hpp>
#endif
