// Whether a constant is an integer, and the power that depends on it.
#pragma once

#include <climits>

#include <enclos/model/dag/small_fraction.hpp>
#include <enclos/model/integers.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE std::optional<int> integer_value(const Expr& expr) {
    if (!expr.is_constant()) return std::nullopt;
    const SmallFraction fraction = small_fraction(*expr.node());
    if (fraction.bottom == 1) return static_cast<int>(fraction.top);
    const RoundingGuard guard;
    const auto [range, defined] = Constants<Interval>()(*expr.node());
    if (defined && ceil(range) == range && width(range) == 0 && mag(range) <= INT_MAX) {
        return static_cast<int>(range.lo());
    }
    return std::nullopt;
}

ENCLOS_INLINE bool may_be_integer_constant(const Expr& expr) {
    if (!expr.is_constant() || expr.node()->uncertain) return false;
    const RoundingGuard guard;
    const Interval range = enclose_constant(expr);
    return ceil(range).lo() <= range.hi();
}

}  // namespace detail

ENCLOS_INLINE Expr pow(const Expr& base, const Expr& exponent) {
    if (const auto n = detail::integer_value(exponent)) return detail::integer_power(base, *n);
    Expr power = detail::call<detail::Pow>(base, exponent);
    const bool may_be_negative = !base.is_constant() || !(detail::enclose_constant(base).lo() > 0);
    if (may_be_negative && detail::may_be_integer_constant(exponent)) {
        throw std::invalid_argument(
            "this exponent is past the limit of 2147483647, or too close to an integer to tell "
            "whether a negative base is allowed; write the integer itself, or exp(y*ln(x))");
    }
    return power;
}

}  // namespace enclos
