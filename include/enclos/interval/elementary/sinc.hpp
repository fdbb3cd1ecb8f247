// sin(x) / x, which is 1 at zero, and its derivatives. Call under a guard.
#pragma once

#include <enclos/interval/interval.hpp>

namespace enclos::detail {

/// The n-th derivative of the cosine, for n >= -1.
template <IntervalType I>
I cos_derivative(const I& x, int n) {
    const I wave = n % 2 == 0 ? cos(x) : sin(x);
    return n % 4 == 1 || n % 4 == 2 ? -wave : wave;
}

/// f_n, the n-th derivative of sinc. It is the integral of t^n cos^(n)(t x) over [0, 1], so a mean
/// of cos^(n) between 0 and x, over n + 1. Away from zero, x f_n + n f_(n-1) = cos^(n-1) x is
/// sharper.
template <IntervalType I>
I sinc_derivative(const I& x, int n) {
    I f(0);
    for (int k = 0; k <= n; ++k) {
        const I order = interval_cast<I>(Interval(k));
        const I mean = cos_derivative(I(0, 1) * x, k) / (order + I(1));
        f = contains(x, 0) ? mean : intersect(mean, (cos_derivative(x, k - 1) - order * f) / x);
    }
    return f;
}

/// It is even, falls on [0, 4], and beyond lies between its extrema -0.2173 and 0.1284.
template <IntervalType I>
I sinc(const I& x) {
    const I falling = intersect(abs(x), I(0, 4));
    const I beyond = intersect(abs(x), I(4, infinity<I>()));
    I tail = intersect(sin(beyond) / beyond, I(-56, 33) / I(256));
    if (falling.is_empty()) return tail;
    const I head(sinc_derivative(I(falling.hi()), 0).lo(),
                 sinc_derivative(I(falling.lo()), 0).hi());
    return hull(head, tail);
}

}  // namespace enclos::detail
