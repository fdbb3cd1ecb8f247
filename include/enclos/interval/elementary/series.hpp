// Elementary functions for base types other than double: Taylor series summed in interval
// arithmetic, with the remainder added. Rigorous by construction, but slow and tens of ulps wide.
// Arguments are narrow, bounded intervals inside the function's domain.
#pragma once

#include <cmath>
#include <limits>

#include <enclos/interval/back_ends/kernels.hpp>
#include <enclos/interval/elementary/function.hpp>

namespace enclos::detail::series {

/// Sums term(0) = first, term(k) = next(term(k-1), k). Each term must be at most half of the one
/// before, so that the tail is no larger than the last term taken.
template <IntervalType I>
I sum(const I& first, auto next) {
    using Limits = std::numeric_limits<Bound<I>>;
    I term = first;
    I total = first;
    const Bound<I> negligible = mag(first) * Limits::epsilon() / 4;
    for (int k = 1; k <= precision_of<I>() * 4 && mag(term) > negligible; ++k) {
        term = next(term, k);
        total = total + term;
    }
    return total + I(-mag(term), mag(term));
}

/// x + s x^3/3 + s^2 x^5/5 + ... for |x| <= 1/2: atan for s = -1, atanh for s = 1.
template <IntervalType I>
I odd_harmonic(const I& x, int s) {
    const I ratio = I(s) * sqr(x);
    return sum(x, [&](const I& term, int k) { return term * ratio * I(2 * k - 1) / I(2 * k + 1); });
}

/// Computes a constant once for each thread, and again whenever the precision is higher.
template <IntervalType I>
I remembered(auto compute) {
    thread_local I value;
    thread_local int bits = 0;
    if (bits < precision_of<I>()) {
        value = compute();
        bits = precision_of<I>();
    }
    return value;
}

/// Machin's formula.
template <IntervalType I>
I pi() {
    return remembered<I>([] {
        return I(16) * odd_harmonic(I(1) / I(5), -1) - I(4) * odd_harmonic(I(1) / I(239), -1);
    });
}

template <IntervalType I>
I half_log_two() {
    return remembered<I>([] { return odd_harmonic(I(1) / I(3), 1); });
}

/// exp x = (exp x/2)^2
template <IntervalType I>
I exp(const I& x) {
    const I limit = sqr(I(1 << 20));  // Bounds the number of halvings.
    if (x.lo() > limit.hi()) return I(series::exp(I(limit.hi())).lo(), infinity<I>());
    if (x.hi() < -limit.hi()) return I(Bound<I>(0), series::exp(I(-limit.hi())).hi());
    if (!is_bounded(x)) return nonnegative<I>();
    int halvings = 0;
    I r = x;
    for (; 2 * mag(r) > 1; ++halvings) r = r / I(2);
    I result = sum(I(1), [&](const I& term, int k) { return term * r / I(k); });
    for (; halvings > 0; --halvings) result = sqr(result);
    return result;
}

/// log(m 2^e) = 2 atanh((m-1)/(m+1)) + 2e atanh(1/3)
template <IntervalType I>
I log(const I& x) {
    const auto at = [](const Bound<I>& point) {
        using std::frexp;
        if (point <= 0 || point == infinity<I>()) return I::entire();
        int e = 0;
        I m(Bound<I>(frexp(point, &e)));
        if (4 * m.hi() < 3) {
            m = m * I(2);
            --e;
        }
        return I(2) * (odd_harmonic((m - I(1)) / (m + I(1)), 1) + I(e) * half_log_two<I>());
    };
    return x.lo() == x.hi() ? at(x.lo()) : I(at(x.lo()).lo(), at(x.hi()).hi());
}

/// atan x = 2 atan(x / (1 + sqrt(1 + x^2))) = pi/2 - atan(1/x)
template <IntervalType I>
I atan(const I& x) {
    if (x.hi() < -2) return -series::atan(-x);
    if (x.lo() > 2) return pi<I>() / I(2) - series::atan(I(1) / x);
    if (mag(x) > 3) return hull(-pi<I>(), pi<I>()) / I(2);
    const auto halve = [](const I& t) { return t / (I(1) + sqrt(I(1) + sqr(t))); };
    return I(4) * odd_harmonic(halve(halve(x)), -1);
}

/// From 0 to 3, for a whole number. Each step is exact.
template <class T>
int modulo_four(const T& whole) {
    using std::floor;
    return static_cast<int>(T(whole - 4 * floor(whole / 4)));
}

/// sin(x + quarters pi/2), from the series of sin or cos around the nearest multiple of pi/2.
template <IntervalType I>
I shifted_sin(const I& x, int quarters) {
    using std::floor;
    const I half_pi = pi<I>() / I(2);
    const Bound<I> turns = floor(mid(x) / half_pi.lo() + Bound<I>(1) / 2);
    const I r = x - I(turns) * half_pi;
    if (!(mag(r) <= 1)) return hull(I(-1), I(1));
    const int phase = (modulo_four(turns) + quarters) % 4;
    const int odd = 1 - phase % 2;
    const I ratio = -sqr(r);
    const I value = sum(odd == 1 ? r : I(1), [&](const I& term, int k) {
        return term * ratio / (I(2 * k + odd - 1) * I(2 * k + odd));
    });
    return phase < 2 ? value : -value;
}

template <IntervalType I>
I atan2(const I& y, const I& x) {
    if (mag(y) > mag(x)) return I(y.lo() > 0 ? 1 : -1) * pi<I>() / I(2) - series::atan(x / y);
    return series::atan(y / x) + I(x.lo() > 0 ? 0 : y.lo() < 0 ? -1 : 1) * pi<I>();
}

/// `y` is the second argument of pow and atan2.
template <Elementary F, IntervalType I>
I enclose(const I& x, [[maybe_unused]] const I& y) {
    using E = Elementary;
    const I one(1);
    const I two(2);
    if constexpr (F == E::exp) return series::exp(x);
    if constexpr (F == E::log) return series::log(x);
    if constexpr (F == E::sin) return shifted_sin(x, 0);
    if constexpr (F == E::cos) return shifted_sin(x, 1);
    if constexpr (F == E::tan) return shifted_sin(x, 0) / shifted_sin(x, 1);
    if constexpr (F == E::asin) return two * series::atan(x / (one + sqrt((one - x) * (one + x))));
    if constexpr (F == E::acos) return pi<I>() / two - enclose<E::asin>(x, y);
    if constexpr (F == E::atan) return series::atan(x);
    if constexpr (F == E::pow) return series::exp(y * series::log(x));
    if constexpr (F == E::atan2) return series::atan2(x, y);
    if constexpr (F == E::sinh) return (series::exp(x) - series::exp(-x)) / two;
    if constexpr (F == E::cosh) return (series::exp(x) + series::exp(-x)) / two;
    if constexpr (F == E::tanh) return one - two / (series::exp(two * x) + one);
    if constexpr (F == E::asinh)
        return I(x.lo() < 0 ? -1 : 1) * series::log(abs(x) + sqrt(sqr(x) + one));
    if constexpr (F == E::acosh) return series::log(x + sqrt((x - one) * (x + one)));
    if constexpr (F == E::atanh) return series::log((one + x) / (one - x)) / two;
}

}  // namespace enclos::detail::series
