// Integer powers, real powers and roots.
#pragma once

#include <cmath>
#include <limits>
#include <stdexcept>

#include <enclos/interval/back_ends/kernels.hpp>
#include <enclos/interval/elementary/point_values.hpp>
#include <enclos/interval/packed.hpp>

namespace enclos {
namespace detail {

constexpr unsigned magnitude(int n) {
    return n < 0 ? 0U - static_cast<unsigned>(n) : static_cast<unsigned>(n);
}

/// sign(x) |x|^n for n >= 1.
template <IntervalType I>
I increasing_power(const I& x, unsigned n) {
    constexpr unsigned longest_chain = 16;
    return n <= longest_chain ? signed_power(x, n) : signed_power_by_squaring(x, n);
}

/// x^n by multiplication alone: within about 2|n| ulps, and far cheaper than pow.
template <IntervalType I>
I power_by_products(const I& x, int n) {
    if (n == 0) return x.is_empty() ? x : I(1);
    const I power = increasing_power(n % 2 == 0 ? abs(x) : x, magnitude(n));
    return n > 0 ? power : I(1) / power;
}

/// x^y at a corner of a box with x >= 0; a zero base or an infinite coordinate gives a limit.
template <IntervalType I>
I corner_power(const Bound<I>& x, const Bound<I>& y) {
    const auto inf = infinity<I>();
    if (x == 1 || y == 0) return I(1);
    if (x == 0 || x == inf || y == inf || y == -inf) {
        return (x > 1) == (y > 0) ? I(largest<I>(), inf) : I(0);
    }
    if (y == 1) return I(x);
    return intersect(enclose_at<Elementary::pow, I>(x, y), nonnegative<I>());
}

/// The hull of two corners.
template <IntervalType I>
I edge_power(const I& x, const Bound<I>& y) {
    const Bound<I> lo = x.lo();
    const Bound<I> hi = x.hi();
    if constexpr (has_kernels<I>) {
        const double inf = infinity<I>();
        if (0 < lo && hi < inf && std::abs(y) < inf && lo != 1 && hi != 1 && y != 0 && y != 1)
            return from_bounds<I>(elementary::pow_bounds({y > 0 ? lo : hi, y > 0 ? hi : lo}, y));
    }
    return hull(corner_power<I>(lo, y), corner_power<I>(hi, y));
}

/// For a positive, finite y. Call under a guard.
template <class T>
T guess_root(const T& y, unsigned n) {
    if constexpr (std::is_same_v<T, double>) {
        return elementary::pow_bounds(y, 1.0 / n).second();
    } else {
        using std::pow;
        const RoundToNearest nearest;
        return pow(y, T(1) / T(n));
    }
}

/// A bound on the n-th root of y >= 0, from above or below. A guess is only a guess: it is moved
/// outward until interval arithmetic confirms it. Call under a guard.
template <IntervalType I>
Bound<I> root_bound(const Bound<I>& y, unsigned n, bool upper) {
    using T = Bound<I>;
    if (y == 0 || y == 1 || y == infinity<I>()) return y;
    // Powers of a guess that underflow or overflow could not confirm it, so y is scaled by 2^n
    // first.
    const bool tiny = y < 4 * std::numeric_limits<T>::min();
    if ((tiny || y > largest<I>() / 4) && n <= 64) {
        const I scale = tiny ? I(2) : I(1) / I(2);
        const I scaled = I(y) * increasing_power(scale, n);
        const I root = I(root_bound<I>(upper ? scaled.hi() : scaled.lo(), n, upper)) / scale;
        return upper ? root.hi() : root.lo();
    }
    T root = guess_root(y, n);
    // 1/n is inexact, which costs |log y| ulps; a Newton step wins them back.
    if (y > 8 || 8 * y < 1) root += root * (y / increasing_power(I(root), n).lo() - 1) / T(n);
    for (T gap = std::numeric_limits<T>::epsilon() / 2; gap < 1 && root > 0 && root < infinity<I>();
         gap *= 2) {
        const I power = increasing_power(I(root), n);
        if (upper ? power.lo() >= y : power.hi() <= y) return root;
        root = upper ? (I(root) + I(root * gap)).hi() : (I(root) - I(root * gap)).lo();
    }
    if (upper) return y < 1 ? T(1) : y;
    return y < 1 ? y : T(1);
}

/// A bound on the x with sign(x) |x|^n = y.
template <IntervalType I>
Bound<I> signed_root_bound(const Bound<I>& y, unsigned n, bool upper) {
    if (y < 0) return -root_bound<I>(-y, n, !upper);
    return root_bound<I>(y, n, upper);
}

}  // namespace detail

/// x^y for x > 0, and for x = 0 with y > 0.
template <IntervalType I>
I pow(const I& x, const I& y) {
    [[maybe_unused]] const detail::GuardOf<I> guard;
    const I base = intersect(x, detail::nonnegative<I>());
    if (base.is_empty() || y.is_empty()) return I::empty();
    if (base.hi() == 0) return y.hi() > 0 ? I(0) : I::empty();
    // y log x is bilinear in y and log x, so its extremes are at corners.
    const I first = detail::edge_power(base, y.lo());
    return y.lo() == y.hi() ? first : hull(first, detail::edge_power(base, y.hi()));
}

/// x^n for any sign of x; x^0 = 1.
template <IntervalType I>
I pown(const I& x, int n) {
    [[maybe_unused]] const detail::GuardOf<I> guard;
    // Products are exact where the result is; pow does not gather error as n grows.
    I products = detail::power_by_products(x, n);
    const I exponent = interval_cast<I>(Interval(n));
    if (n == 0 || n == 1 || n == 2) return products;
    return intersect(
        products, n % 2 == 0 ? pow(abs(x), exponent) : hull(pow(x, exponent), -pow(-x, exponent)));
}

/// The real n-th root, defined for negative x when n is odd. Throws if n is 0.
template <IntervalType I>
I rootn(const I& x, int n) {
    if (n == 0) throw std::invalid_argument("rootn: there is no root of order 0");
    [[maybe_unused]] const detail::GuardOf<I> guard;
    const unsigned order = detail::magnitude(n);
    I root = order % 2 == 0 ? intersect(x, detail::nonnegative<I>()) : x;
    if (order == 2) {
        root = sqrt(root);
    } else if (order > 2 && !root.is_empty()) {
        root = I(detail::signed_root_bound<I>(root.lo(), order, false),
                 detail::signed_root_bound<I>(root.hi(), order, true));
    }
    return n > 0 ? root : I(1) / root;
}

}  // namespace enclos
