// A function of one argument on an interval where it is continuous, and the straight lines that
// enclose it. They are much closer where it is known to be convex or concave. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>

#include <enclos/model/box.hpp>
#include <enclos/model/builtins.hpp>

namespace enclos::detail {

/// f(x) lies in slope * x + offset.
template <class U>
struct LinearBand {
    U slope;  ///< A single number.
    U offset;
};

template <IntervalType I>
class Curve {
public:
    using U = Unguarded<I>;

    /// x ^ exponent
    explicit Curve(int exponent) : exponent_(exponent) {}
    Curve(const Operator& op, const Rules<I>& rules) : op_(&op), rules_(&rules) {}

    [[nodiscard]] U value(const U& x) const {
        if (op_ == nullptr) return power_by_products(x, exponent_);
        const I argument(x);
        return U(rules_->value(*op_, &argument));
    }

    [[nodiscard]] bool is_continuous(const U& x) const {
        if (op_ == nullptr) return exponent_ >= 0 || !contains(x, 0);
        const I argument(x);
        return rules_->continuous(*op_, &argument);
    }

    [[nodiscard]] U derivative(const U& x) const {
        if (op_ == nullptr) {
            if (exponent_ == 0) return U();
            return interval_cast<U>(Unguarded<Interval>(exponent_)) *
                   power_by_products(x, exponent_ - 1);
        }
        const I argument(x);
        I result;
        rules_->derivative(*op_, &argument, &result);
        return result.is_empty() ? U::entire() : U(result);
    }

    /// At least the size of the third derivative on x. Infinite unless it is known to exist there.
    [[nodiscard]] Bound<I> third_derivative_bound(const U& x) const {
        const auto bound = [](const U& y) { return y.is_empty() ? infinity<I>() : mag(y); };
        if (is_one_of<Sin, Cos>()) return 1;
        if (is_one_of<Atan, Tanh>()) return 2;
        if (!is_continuous(x)) return infinity<I>();
        if (op_ == nullptr && exponent_ > -1000) {
            const U p = interval_cast<U>(Unguarded<Interval>(exponent_));
            return bound(p * (p - U(1)) * (p - U(2)) * power_by_products(x, exponent_ - 3));
        }
        if (is_one_of<Exp>()) return bound(value(x));
        if (is_one_of<Sinh, Cosh>()) return bound(abs(value(x)) + U(1));
        if (is_one_of<Log>()) return bound(U(2) / (x * sqr(x)));
        if (is_one_of<Sqrt>() && x.lo() > 0) return bound(U(3) / (U(8) * sqr(x) * sqrt(x)));
        return infinity<I>();
    }

    /// Narrows `slopes`, the derivative on x, to the slopes of chords from a point c of x.
    /// `image` is the value on x.
    [[nodiscard]] U chords(const U& x, const U& image, const U& c, const U& at_c, U slopes) const {
        const int bend = curvature(x, image);
        if (bend == 0) return slopes;
        // The slope of a chord is monotonic in its free end.
        const auto limit_at = [&](const Bound<I>& end, bool is_greatest) {
            const U run = U(end) - c;
            if (run.is_empty() || contains(run, 0)) return;
            const U chord = (value(U(end)) - at_c) / run;
            slopes =
                intersect(slopes, chord + (is_greatest ? -nonnegative<U>() : nonnegative<U>()));
        };
        limit_at(x.lo(), bend < 0);
        limit_at(x.hi(), bend > 0);
        return slopes;
    }

    /// A band along the chord of x, or a level one if that is no wider.
    [[nodiscard]] LinearBand<U> band(const U& x, const U& image) const {
        LinearBand<U> level{U(), image};
        if (!is_bounded(x) || !is_bounded(image) || !is_continuous(x)) return level;
        const U a(x.lo());
        const U b(x.hi());
        const U at_a = value(a);
        const U at_b = value(b);
        const U chord = (at_b - at_a) / (b - a);
        if (!is_bounded(chord)) return level;
        const U slope(mid(chord));
        // The offset is the range of g(x) = f(x) - slope * x.
        const U ends = hull(at_a - slope * a, at_b - slope * b);
        const int bend = curvature(x, image);
        const U offset =
            bend == 0 ? offset_by_halves(x, slope, ends) : offset_by_tangent(x, slope, ends, bend);
        return width(offset) < width(image) ? LinearBand<U>{slope, offset} : level;
    }

private:
    /// 1 if it is convex on x, -1 if it is concave, 0 if that is not known.
    [[nodiscard]] int curvature(const U& x, const U& image) const {
        const auto sign_of = [](const U& y) { return y.lo() >= 0 ? 1 : y.hi() <= 0 ? -1 : 0; };
        if (op_ == nullptr) return exponent_ % 2 == 0 ? 1 : sign_of(x);
        if (is_one_of<Exp, Cosh, Abs>()) return 1;
        if (is_one_of<Sqrt, Log, Acosh>()) return -1;
        if (is_one_of<Tan, Sinh, Asin, Atanh>()) return sign_of(image);
        if (is_one_of<Sin, Cos, Atan, Tanh, Asinh>()) return -sign_of(image);
        return is_one_of<Acos>() ? -sign_of(x) : 0;
    }

    template <class... Ops>
    [[nodiscard]] bool is_one_of() const {
        return ((op_ == operator_of<Ops>()) || ...);
    }

    /// A convex g lies below its ends and above any tangent. The best is where g' vanishes, which
    /// a few bisections come near.
    [[nodiscard]] U offset_by_tangent(const U& x, const U& slope, const U& ends, int bend) const {
        constexpr int steps = 3;
        U bracket = x;
        U offset = ends + (bend > 0 ? -nonnegative<U>() : nonnegative<U>());
        for (int step = 0; step < steps; ++step) {
            const U t(mid(bracket));
            const U tilt = derivative(t) - slope;
            const U tangent = value(t) - slope * t + tilt * (bracket - t);
            offset = intersect(offset, tangent + (bend > 0 ? nonnegative<U>() : -nonnegative<U>()));
            if (contains(tilt, 0)) break;
            // The extremum stays in the bracket.
            bracket =
                (tilt.lo() > 0) == (bend > 0) ? U(bracket.lo(), t.hi()) : U(t.lo(), bracket.hi());
        }
        return offset;
    }

    /// The mean-value form of g on each half of x, from both ends of that half.
    [[nodiscard]] U offset_by_halves(const U& x, const U& slope, const U& ends) const {
        const U m(mid(x));
        const U at_m = value(m) - slope * m;
        const auto on_half = [&](const U& end) {
            const U half = hull(end, m);
            const U tilt = derivative(half) - slope;
            return intersect(at_m + tilt * (half - m), ends + tilt * (half - end));
        };
        return hull(on_half(U(x.lo())), on_half(U(x.hi())));
    }

    const Operator* op_ = nullptr;
    const Rules<I>* rules_ = nullptr;
    int exponent_ = 0;
};

}  // namespace enclos::detail
