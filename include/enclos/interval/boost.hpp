// The Boost.Interval back end, for any base type. Boost does the arithmetic under policies of ours:
// its own let the compiler fold roundings away, and trust libm to honour the rounding mode.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include <boost/numeric/interval/arith.hpp>
#include <boost/numeric/interval/arith2.hpp>
#include <boost/numeric/interval/checking.hpp>
#include <boost/numeric/interval/interval.hpp>
#include <boost/numeric/interval/policies.hpp>
#include <boost/numeric/interval/utility.hpp>

#include <enclos/interval/back_ends/square_root.hpp>
#include <enclos/interval/concept.hpp>
#include <enclos/interval/rounding.hpp>

namespace enclos {
namespace detail {

/// Upper bounds from the processor, which a guard has set to round upward.
template <class T>
struct RoundedUpByHardware {
    static T add_up(T x, T y) { return opaque(opaque(x) + opaque(y)); }
    static T mul_up(T x, T y) { return opaque(opaque(x) * opaque(y)); }
    static T div_up(T x, T y) { return opaque(opaque(x) / opaque(y)); }
    static T sqrt_up(T x) { return square_root_up(x); }
    static T sqrt_down(T x) {
        const T root = sqrt_up(x);
        return mul_up(root, root) == x ? root : std::nextafter(root, T(0));
    }
};

/// Upper bounds for a type whose operations err by less than one ulp: the next number up.
/// Operations with 0 or 1 and total cancellations stay exact, so that signs survive.
template <class T>
struct RoundedUpByStep {
    static T add_up(const T& x, const T& y) {
        return x == 0 || y == 0 || x == -y ? T(x + y) : above(x + y);
    }
    static T mul_up(const T& x, const T& y) {
        return is_neutral(x) || is_neutral(y) ? T(x * y)
                                              : above_keeping_sign(x * y, (x < 0) != (y < 0));
    }
    static T div_up(const T& x, const T& y) {
        return x == 0 || is_neutral(y) ? T(x / y) : above_keeping_sign(x / y, (x < 0) != (y < 0));
    }
    static T sqrt_up(const T& x) {
        using std::sqrt;
        if (is_neutral(x)) return x;
        if constexpr (std::is_floating_point_v<T>) {
            // A root lies between any number and x divided by it, so std::sqrt is only a guess.
            if (x == Limits::infinity()) return x;
            const T guess = polished_root(x);
            return std::max(guess, div_up(x, guess));
        } else {
            return above(sqrt(x));
        }
    }
    static T sqrt_down(const T& x) {
        using std::sqrt;
        if (is_neutral(x)) return x;
        if constexpr (std::is_floating_point_v<T>) {
            return -div_up(-x, sqrt_up(x));
        } else {
            return -above(-sqrt(x));
        }
    }

private:
    using Limits = std::numeric_limits<T>;

    static bool is_neutral(const T& x) { return x == 0 || x == 1 || x == -1; }
    static T above_keeping_sign(const T& x, bool negative) {
        return negative && x == 0 ? x : above(x);
    }
    static T above(const T& x) {
        using std::abs;
        using std::nextafter;
        if (x == -Limits::infinity()) return -Limits::max();
        if (x >= Limits::max()) return Limits::infinity();
        // Types without subnormal numbers jump from the least normal one to zero.
        if (abs(x) <= Limits::min()) return 2 * Limits::min();
        return nextafter(x, Limits::max());
    }
};

template <class T>
struct RoundedUp : std::conditional_t<std::is_same_v<T, double> || std::is_same_v<T, float>,
                                      RoundedUpByHardware<T>, RoundedUpByStep<T>> {};

/// Boost's rounding policy: a lower bound is the negated upper bound of the negated operation.
template <class T>
struct BoostRounding : RoundedUp<T> {
    using unprotected_rounding = BoostRounding;
    using Up = RoundedUp<T>;

    static T conv_down(const T& x) { return x; }
    static T conv_up(const T& x) { return x; }
    static T add_down(const T& x, const T& y) { return -Up::add_up(-x, -y); }
    static T sub_down(const T& x, const T& y) { return -Up::add_up(-x, y); }
    static T sub_up(const T& x, const T& y) { return Up::add_up(x, -y); }
    static T mul_down(const T& x, const T& y) { return -Up::mul_up(-x, y); }
    static T div_down(const T& x, const T& y) { return -Up::div_up(-x, y); }
};

template <class T, class Guard = RoundingGuard>
class Boosted {
    static_assert(std::numeric_limits<T>::has_infinity && std::numeric_limits<T>::has_quiet_NaN,
                  "BoostInterval needs a base type with infinities and NaN");
    using Policies =
        boost::numeric::interval_lib::policies<BoostRounding<T>,
                                               boost::numeric::interval_lib::checking_base<T>>;
    using Base = boost::numeric::interval<T, Policies>;

public:
    using value_type = T;
    using guard_type = Guard;
    using unguarded_type = Boosted<T, NoGuard>;

    Boosted() = default;
    Boosted(const T& point) : Boosted(point, point) {}
    /// Lets formulas say `1 - x` whatever T is. Exact for the small integers that formulas hold.
    template <std::same_as<int> Int>
    Boosted(Int point) : Boosted(T(point)) {}
    Boosted(const T& lo, const T& hi) : base_(Base::empty()) {
        [[maybe_unused]] const Guard guard;
        const T inf = std::numeric_limits<T>::infinity();
        if (pin(lo) <= pin(hi) && lo < inf && hi > -inf) base_ = Base(lo, hi, true);
    }
    template <class OtherGuard>
    explicit Boosted(const Boosted<T, OtherGuard>& other) : base_(other.base_) {}

    static Boosted empty() { return of(Base::empty()); }
    static Boosted entire() { return of(Base::whole()); }

    [[nodiscard]] T lo() const { return pin(base_.lower()); }
    [[nodiscard]] T hi() const { return pin(base_.upper()); }
    [[nodiscard]] bool is_empty() const { return boost::numeric::empty(base_); }

    friend bool operator==(const Boosted& x, const Boosted& y) {
        [[maybe_unused]] const Guard guard;
        return (x.lo() == y.lo() && x.hi() == y.hi()) || (x.is_empty() && y.is_empty());
    }
    friend Boosted operator-(const Boosted& x) { return of(-x.base_); }
    friend Boosted operator+(const Boosted& x, const Boosted& y) {
        return guarded([&] { return x.get() + y.get(); });
    }
    friend Boosted operator-(const Boosted& x, const Boosted& y) { return x + -y; }
    friend Boosted operator*(const Boosted& x, const Boosted& y) {
        return guarded([&] { return x.get() * y.get(); });
    }
    friend Boosted operator/(const Boosted& x, const Boosted& y) {
        [[maybe_unused]] const Guard guard;
        // Boost gives the whole line for [-1, 0] / [0, 1], though the signs are known.
        const T inf = std::numeric_limits<T>::infinity();
        const bool has_sign = (x.lo() >= 0 || x.hi() <= 0) && (y.lo() >= 0 || y.hi() <= 0);
        const Boosted half_line =
            (x.lo() >= 0) == (y.lo() >= 0) ? Boosted(0, inf) : Boosted(-inf, 0);
        return intersect(of(x.get() / y.get()), has_sign ? half_line : entire());
    }
    friend Boosted abs(const Boosted& x) {
        return guarded([&] { return boost::numeric::abs(x.get()); });
    }
    friend Boosted sqr(const Boosted& x) {
        return guarded([&] { return boost::numeric::square(x.get()); });
    }
    friend Boosted sqrt(const Boosted& x) {
        return guarded([&] { return boost::numeric::sqrt(x.get()); });
    }
    friend Boosted intersect(const Boosted& x, const Boosted& y) {
        return guarded([&] { return boost::numeric::intersect(x.get(), y.get()); });
    }
    friend Boosted hull(const Boosted& x, const Boosted& y) {
        return guarded([&] { return boost::numeric::hull(x.get(), y.get()); });
    }

private:
    template <class, class>
    friend class Boosted;

    /// Keeps Boost's comparisons inside the guard, where subnormal numbers are not zero.
    static T pin(const T& bound) {
        if constexpr (std::is_base_of_v<RoundedUpByHardware<T>, RoundedUp<T>>) {
            return opaque(bound);
        } else {
            return bound;
        }
    }
    [[nodiscard]] Base get() const { return Base(lo(), hi(), true); }

    static Boosted of(const Base& base) {
        Boosted result;
        result.base_ = Base(pin(base.lower()), pin(base.upper()), true);
        return result;
    }
    static Boosted guarded(auto operation) {
        [[maybe_unused]] const Guard guard;
        return of(operation());
    }

    Base base_;
};

}  // namespace detail

/// An interval over float, double, long double or a multiprecision type with infinities and NaN.
template <class T>
using BoostInterval = detail::Boosted<T>;

}  // namespace enclos
