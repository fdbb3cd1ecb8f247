// Special cases of arithmetic that the inner loops live on. A back end may overload them.
#pragma once

#include <enclos/interval/measures.hpp>

namespace enclos::detail {

template <IntervalType I>
I nonnegative() {
    return I(Bound<I>(0), infinity<I>());
}

/// x * factor for a factor that is bounded and above zero.
template <IntervalType I>
I times_positive(const I& x, const I& factor) {
    return x * factor;
}
template <IntervalType I>
I times_positive(const I& x, const Bound<I>& factor) {
    return x * I(factor);
}

/// Whether x is no subset of y, or either is empty: the cue that there is something to narrow.
template <IntervalType I>
bool sticks_out(const I& x, const I& y) {
    return !(y.lo() <= x.lo() && x.hi() <= y.hi());
}

/// sign(x) |x|^n for n >= 1, in log n steps. It increases with x, so each bound is raised alone.
template <IntervalType I>
I signed_power_by_squaring(const I& x, unsigned n) {
    const auto raise = [n](const Bound<I>& bound) {
        I power(bound);
        I square = abs(power);
        for (unsigned rest = n - 1; rest != 0; rest /= 2, square = sqr(square)) {
            if (rest % 2 == 1) power = power * square;
        }
        return power;
    };
    return I(x.lo() == -infinity<I>() ? x.lo() : raise(x.lo()).lo(),
             x.hi() == infinity<I>() ? x.hi() : raise(x.hi()).hi());
}

/// The same; an overload may take n steps.
template <IntervalType I>
I signed_power(const I& x, unsigned n) {
    return signed_power_by_squaring(x, n);
}

}  // namespace enclos::detail
