// exp, log, and the hyperbolic functions with their inverses.
#pragma once

#include <enclos/interval/elementary/point_values.hpp>

namespace enclos {

template <IntervalType I>
I exp(const I& x) {
    return detail::increasing<detail::Elementary::exp>(x, {}, {.lo = 0});
}

template <IntervalType I>
I log(const I& x) {
    return detail::increasing<detail::Elementary::log>(x, {.lo = 0}, {});
}

template <IntervalType I>
I sinh(const I& x) {
    return detail::increasing<detail::Elementary::sinh>(x, {}, {});
}

template <IntervalType I>
I cosh(const I& x) {
    return detail::increasing<detail::Elementary::cosh>(abs(x), {.lo = 0}, {.lo = 1});
}

template <IntervalType I>
I tanh(const I& x) {
    return detail::increasing<detail::Elementary::tanh>(x, {}, {-1, 1});
}

template <IntervalType I>
I asinh(const I& x) {
    return detail::increasing<detail::Elementary::asinh>(x, {}, {});
}

template <IntervalType I>
I acosh(const I& x) {
    return detail::increasing<detail::Elementary::acosh>(x, {.lo = 1}, {.lo = 0});
}

template <IntervalType I>
I atanh(const I& x) {
    return detail::increasing<detail::Elementary::atanh>(x, {-1, 1}, {});
}

}  // namespace enclos
