// Interval constants, and the check of their bounds.
#pragma once

#include <enclos/model/constants.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE void require_bounds(const Expr& lo, const Expr& hi) {
    const Interval lower = enclose_constant(lo);
    const Interval upper = enclose_constant(hi);
    if (lower.is_empty() || upper.is_empty())
        throw std::invalid_argument("a bound of this interval is undefined");
    if ((lo.node()->infinite && lower.lo() > 0) || (hi.node()->infinite && upper.hi() < 0) ||
        Interval(lower.lo(), upper.hi()).is_empty()) {
        throw std::invalid_argument(
            "this interval is empty: its lower bound is above its upper bound");
    }
}

}  // namespace detail

ENCLOS_INLINE Expr interval_constant(const Expr& lo, const Expr& hi) {
    detail::require_bounds(lo, hi);
    if (lo.same_as(hi)) return lo;
    return Expr(
        detail::make_node({.kind = detail::Kind::interval, .operands = {lo.node(), hi.node()}}));
}

}  // namespace enclos
