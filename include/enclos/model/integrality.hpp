// Integrality as an equation with a simple zero at each integer. Every contractor and every proof
// then handles integer variables as it stands.
#pragma once

#include <string_view>

#include <enclos/model/builtins.hpp>
#include <enclos/model/constraint.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail {

/// The hull of the integers in x.
template <IntervalType I>
I integers_in(const I& x) {
    return x.is_empty() ? x : I(ceil(x).lo(), floor(x).hi());
}

/// x minus the nearest integer: a sawtooth in [-1/2, 1/2).
struct IntegerOffset {
    static constexpr std::string_view name = "integer_offset";
    static Interval nearest(const Interval& x) { return floor(x + 0.5); }
    static bool continuous(const Interval& x) { return width(nearest(x)) == 0; }
    static Interval value(const Interval& x) {
        if (x.is_empty()) return x;
        return continuous(x) ? x - nearest(x) : Interval(-0.5, 0.5);
    }
    template <class T>
    static T derivative(const T& /*x*/) {
        return 1;
    }
    static Interval reverse(const Interval& y, const Interval& x) {
        return intersect(x, integers_in(x - y) + y);
    }
};

/// What the constraint requires to be an integer, if `integer` made it.
ENCLOS_INLINE const Node* integer_operand(const Constraint& constraint);

}  // namespace detail

/// The constraint that x is an integer. It counts as one equation. If x is a variable, adding it
/// makes x an integer variable.
ENCLOS_INLINE Constraint integer(const Expr& x);

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/model/definitions/integrality.hpp>
#endif
