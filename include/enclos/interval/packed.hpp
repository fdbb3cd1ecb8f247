// The default back end: [a, b] is stored as the pair (-a, b), so that rounding upward rounds both
// bounds outward and one instruction computes both. The empty set is a pair of NaNs.
#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

#include <enclos/interval/back_ends/pair.hpp>
#include <enclos/interval/concept.hpp>
#include <enclos/interval/rounding.hpp>

namespace enclos {
namespace detail {

template <class Pair, class Guard = RoundingGuard>
class Packed {
public:
    using value_type = double;
    using guard_type = Guard;
    using unguarded_type = Packed<Pair, NoGuard>;

    Packed() : v_(-0.0, 0.0) {}
    Packed(double point) : Packed(std::isfinite(point) ? Packed(Pair(-point, point)) : empty()) {}
    Packed(double lo, double hi) : v_(-lo, hi) {
        [[maybe_unused]] const Guard guard;
        if (!(pin(lo) <= pin(hi) && lo < inf && hi > -inf)) *this = empty();
    }
    template <class OtherGuard>
    explicit Packed(const Packed<Pair, OtherGuard>& other) : v_(other.v_) {}
    explicit Packed(Pair v) : v_(v) {}

    static Packed empty() { return Packed(Pair(nan, nan)); }
    static Packed entire() { return Packed(Pair(inf, inf)); }

    [[nodiscard]] double lo() const { return pin(-v_.first()); }
    [[nodiscard]] double hi() const { return pin(v_.second()); }
    [[nodiscard]] bool is_empty() const { return any(either_nan(v_, v_)); }

    friend bool operator==(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        return (x.lo() == y.lo() && x.hi() == y.hi()) || (x.is_empty() && y.is_empty());
    }

    // -[a, b] = (b, -a)
    friend Packed operator-(Packed x) { return Packed(x.v_.swapped()); }

    // [a+c, b+d] = (-a, b) + (-c, d)
    friend Packed operator+(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        return Packed(x.v_ + y.v_);
    }
    friend Packed operator-(Packed x, Packed y) { return x + -y; }

    // -lo = max(-ad, -bc, -ac, -bd) and hi = max(bd, ac, bc, ad): four pairs and no sign table.
    ENCLOS_ALWAYS_INLINE friend Packed operator*(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        const Pair minus_c = y.v_.firsts();
        const Pair d = y.v_.seconds();
        const Pair ad_bd = x.v_ * d;
        const Pair bc_ac = x.v_.swapped() * minus_c;
        if (any(either_nan(ad_bd, bc_ac))) [[unlikely]]
            return product_with_nan(x, y);
        return Packed(pin(max(max(ad_bd, bc_ac), max(x.v_ * -minus_c, x.v_.swapped() * -d))));
    }

    friend Packed operator/(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        if (!any(pin(y.v_) < zero())) [[unlikely]]
            return quotient_around_zero(x, y);
        return quotient(x, y);
    }

    // (-mig, mag)
    friend Packed abs(Packed x) {
        [[maybe_unused]] const Guard guard;
        const Pair v = pin(x.v_);
        const Pair minus_mig = min(zero(), min(v, v.swapped()));
        return Packed(pin(Pair(minus_mig.first(), max(v, v.swapped()).first())));
    }

    friend Packed sqr(Packed x) { return signed_power(abs(x), 2); }

    // Upward, sqrt gives the lower bound only where it is exact; elsewhere it is one double too
    // high.
    friend Packed sqrt(Packed x) {
        [[maybe_unused]] const Guard guard;
        const Pair bounds = intersect(x, Packed(Pair(-0.0, inf))).v_.first_negated();
        const Pair roots = sqrt(bounds);
        const auto too_high = Pair(bounds.first(), inf) < roots * roots;
        return Packed(pin(previous_where(too_high, roots).first_negated()));
    }

    ENCLOS_ALWAYS_INLINE friend Packed intersect(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        const Pair v = min(pin(x.v_), pin(y.v_));
        return Packed(pin(nan_where(not_at_most(-v.swapped(), v) | either_nan(x.v_, x.v_), v)));
    }

    friend Packed hull(Packed x, Packed y) {
        [[maybe_unused]] const Guard guard;
        return Packed(pin(select(either_nan(y.v_, y.v_), x.v_, max(pin(x.v_), pin(y.v_)))));
    }

    // Faster forms of the functions in kernels.hpp.

    friend Packed signed_power(Packed x, unsigned n) {
        [[maybe_unused]] const Guard guard;
        const Pair magnitude = abs(x.v_);
        Pair power = x.v_;
        for (unsigned i = 1; i < n; ++i) power = power * magnitude;
        return Packed(power);
    }
    friend Packed times_positive(Packed x, Packed factor) {
        [[maybe_unused]] const Guard guard;
        return Packed(pin(max(x.v_ * -factor.v_.firsts(), x.v_ * factor.v_.seconds())));
    }
    friend Packed times_positive(Packed x, double factor) {
        [[maybe_unused]] const Guard guard;
        return Packed(x.v_ * Pair(factor, factor));
    }
    friend Pair ends_of(Packed x) { return pin(x.v_).first_negated(); }
    friend bool sticks_out(Packed x, Packed y) { return any(not_at_most(x.v_, y.v_)); }

private:
    template <class, class>
    friend class Packed;

    static constexpr double inf = std::numeric_limits<double>::infinity();
    static constexpr double nan = std::numeric_limits<double>::quiet_NaN();

    static Pair zero() { return {0.0, 0.0}; }

    /// Keeps an exact operation inside this type's own guard, where subnormal numbers are not zero.
    template <class T>
    static T pin(T value) {
        if constexpr (std::is_same_v<Guard, NoGuard>) {
            return value;
        } else if constexpr (std::is_same_v<T, Pair>) {
            return value.pinned();
        } else {
            return opaque(value);
        }
    }

    /// A NaN comes from an empty operand, or from 0 * inf, which stands for 0 * (a large real).
    ENCLOS_NOINLINE static Packed product_with_nan(Packed x, Packed y) {
        if (x.is_empty() || y.is_empty()) return empty();
        const auto times = [](Pair u, Pair v) {
            const Pair product = u * v;
            return select(either_nan(product, product), zero(), product);
        };
        const Pair minus_c = y.v_.firsts();
        const Pair d = y.v_.seconds();
        return Packed(pin(max(max(times(x.v_, d), times(x.v_.swapped(), minus_c)),
                              max(times(x.v_, -minus_c), times(x.v_.swapped(), -d)))));
    }

    /// For 0 < c: a bound that points away from zero is divided by c, any other by d.
    static Packed quotient(Packed x, Packed y) {
        const auto negative = pin(y.v_).seconds() < zero();
        const Pair top = select(negative, x.v_.swapped(), x.v_);
        const Pair bottom = select(negative, y.v_.swapped(), y.v_);
        return Packed(top / select(pin(top) < zero(), bottom.seconds(), -bottom.firsts()));
    }

    ENCLOS_NOINLINE static Packed quotient_around_zero(Packed x, Packed y) {
        if (x.is_empty() || y.is_empty() || (y.lo() == 0 && y.hi() == 0)) return empty();
        if (x.lo() == 0 && x.hi() == 0) return x;
        if (y.lo() < 0 && y.hi() > 0) return entire();
        if (y.hi() == 0) return quotient_around_zero(-x, -y);
        // y = [0, d]: a bound that points away from zero goes to infinity.
        return Packed(select(zero() < pin(x.v_), Pair(inf, inf), x.v_ / y.v_.seconds()));
    }

    Pair v_;
};

}  // namespace detail

/// An interval of doubles. Its operations are right in any rounding mode.
using Interval = detail::Packed<detail::NativePair>;

}  // namespace enclos
