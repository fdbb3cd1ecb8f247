// Elementary functions at single points, from the kernels for doubles and from series otherwise.
#pragma once

#include <type_traits>

#include <enclos/interval/elementary/bounds.hpp>
#include <enclos/interval/elementary/series.hpp>
#include <enclos/interval/packed.hpp>

namespace enclos::detail {

template <IntervalType I>
I pi_enclosure() {
    if constexpr (std::is_same_v<Bound<I>, double>) {
        return I(0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1);
    } else {
        return GuardBits<Bound<I>>::around(series::pi<I>);
    }
}

template <IntervalType I>
I half_pi_enclosure() {
    return times_positive(pi_enclosure<I>(), Bound<I>(Bound<I>(1) / 2));
}

template <IntervalType I>
inline constexpr bool has_kernels = std::is_same_v<Bound<I>, double>;

template <IntervalType I>
Bound<I> right_angle_up() {
    if constexpr (has_kernels<I>) {
        return 0x1.921fb54442d19p0;
    } else {
        return half_pi_enclosure<I>().hi();
    }
}

template <IntervalType I>
inline constexpr bool is_native = std::is_same_v<Unguarded<I>, Unguarded<Interval>>;

/// (lo, hi), as the kernels take it.
template <IntervalType I>
ENCLOS_ALWAYS_INLINE inline NativePair kernel_argument(const I& x) {
    if constexpr (is_native<I>) {
        return ends_of(x);
    } else {
        return {x.lo(), x.hi()};
    }
}

/// From a kernel's (-lo, hi).
template <IntervalType I>
ENCLOS_ALWAYS_INLINE inline I from_bounds(NativePair bounds) {
    if constexpr (is_native<I>) {
        return I(bounds);
    } else {
        return I(Unguarded<I>(-bounds.first(), bounds.second()));
    }
}

constexpr int rational_point(Elementary f) {
    return f == Elementary::log || f == Elementary::acos || f == Elementary::acosh ? 1 : 0;
}

/// Encloses F at a finite point of its domain; `y` is the second argument of pow and atan2.
/// Call under a guard. A function of one argument is exact at the one point where it is rational.
template <Elementary F, IntervalType I>
I enclose_at(const Bound<I>& x, const Bound<I>& y = 0) {
    using E = Elementary;
    if constexpr (has_kernels<I>) {
        return from_bounds<I>(elementary::bounds<F>(x, y));
    } else {
        if (F != E::pow && F != E::atan2 && x == rational_point(F))
            return I(F == E::exp || F == E::cos || F == E::cosh ? 1 : 0);
        return GuardBits<Bound<I>>::around([&] { return series::enclose<F>(I(x), I(y)); });
    }
}

/// The hull of F at both ends of x.
template <Elementary F, IntervalType I>
I enclose_ends(const I& x) {
    return hull(enclose_at<F, I>(x.lo()), enclose_at<F, I>(x.hi()));
}

/// Bounds that the compiler can see through, which those of an interval are not.
template <class I>
struct Ends {
    Bound<I> lo = -infinity<I>();
    Bound<I> hi = infinity<I>();
};

template <Elementary F, IntervalType I>
I increasing_to_edge(const I& x, Ends<I> domain, Ends<I> codomain) {
    const I part = intersect(x, I(domain.lo, domain.hi));
    if (part.is_empty()) return I::empty();
    const auto inf = infinity<I>();
    const bool open_lo = part.lo() == domain.lo && (domain.lo == -inf || codomain.lo == -inf);
    const bool open_hi = part.hi() == domain.hi && (domain.hi == inf || codomain.hi == inf);
    if ((open_lo || open_hi) && part.lo() == part.hi()) return I::empty();
    const I range(open_lo ? -inf : enclose_at<F, I>(part.lo()).lo(),
                  open_hi ? inf : enclose_at<F, I>(part.hi()).hi());
    return intersect(range, I(codomain.lo, codomain.hi));
}

/// The range of an increasing F over x. Points outside `domain` are ignored. An end of `codomain`
/// is the limit of F at that end of the domain; an infinite limit is not attained.
template <Elementary F, IntervalType I>
ENCLOS_ALWAYS_INLINE inline I increasing(const I& x, const Ends<I>& domain,
                                         const Ends<I>& codomain) {
    [[maybe_unused]] const GuardOf<I> guard;
    if constexpr (has_kernels<I>) {
        const NativePair ends = kernel_argument(x);
        if (all(ends.first_negated() < NativePair(-domain.lo, domain.hi))) [[likely]] {
            const NativePair range = elementary::bounds<F>(ends, 0.0);
            if (codomain.lo == -infinity<I>()) return from_bounds<I>(range);
            return from_bounds<I>(min(range, NativePair(-codomain.lo, codomain.hi)));
        }
    }
    return increasing_to_edge<F>(x, domain, codomain);
}

/// [-r, r] for the upper bound r of `radius`.
template <IntervalType I>
I symmetric(const I& radius) {
    return hull(-radius, radius);
}

}  // namespace enclos::detail
