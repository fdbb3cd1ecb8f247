// Whether and where to cut an interval in two.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include <enclos/interval/measures.hpp>

namespace enclos {

/// Whether a side is wider than eps, and has numbers inside it to cut at.
template <IntervalType I>
bool is_splittable(const I& x, double eps) {
    using Limits = std::numeric_limits<detail::Bound<I>>;
    [[maybe_unused]] const detail::GuardOf<I> guard;
    const detail::Bound<I> length = width(x);
    if (!is_bounded(x)) return mig(x) < Limits::max();
    return static_cast<double>(length) > eps &&
           length > 4 * (Limits::epsilon() * mag(x) + Limits::min());
}

namespace detail {

/// For a splittable x whose upper bound is the larger in size.
template <IntervalType I>
Bound<I> upward_cut(const I& x) {
    using T = Bound<I>;
    using std::sqrt;
    const T start = std::max<T>(x.lo(), 1);
    // Squaring passes the largest double in ten cuts, and geometric means come back as fast.
    if (x.hi() == infinity<I>())
        return x.lo() < 1 ? start : std::min<T>(4 * start * start, largest<I>());
    if (x.hi() > 1e10F && x.hi() / 1e4F > start) return sqrt(start) * sqrt(x.hi());
    return mid(x);
}

/// The middle of a splittable x, or of its orders of magnitude if it is unbounded or spans many.
template <IntervalType I>
Bound<I> cut_point(const I& x) {
    return x.hi() >= -x.lo() ? upward_cut(x) : Bound<I>(-upward_cut(-x));
}

}  // namespace detail
}  // namespace enclos
