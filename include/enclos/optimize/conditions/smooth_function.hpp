// A function of one argument with three derivatives, and the parabolas that enclose it and touch it
// at a given point. Call under a guard.
#pragma once

#include <cstdint>

#include <enclos/model/builtins.hpp>

namespace enclos::detail {

class SmoothFunction {
public:
    using U = Unguarded<Interval>;

    /// On an interval, f(x) lies in range, and in value + slope (x - c) + bend (x - c)^2.
    struct Expansion {
        U range;
        U value;
        U slope;
        U bend;
    };

    SmoothFunction() = default;

    static SmoothFunction power(int exponent) { return {Type::power, nullptr, U(exponent)}; }
    static SmoothFunction real_power(const U& exponent) {
        return {Type::real_power, nullptr, exponent};
    }
    static SmoothFunction x_log_x() { return {Type::x_log_x, nullptr, U(0)}; }
    static SmoothFunction of(const Operator& op) { return {Type::call, &op, U(0)}; }
    template <class Op>
    static SmoothFunction of() {
        return of(*operator_of<Op>());
    }

    [[nodiscard]] const Operator* op() const { return op_; }
    [[nodiscard]] bool is_square() const { return type_ == Type::power && exponent_ == U(2); }
    /// Whether its derivatives are.
    [[nodiscard]] bool is_known() const {
        return type_ != Type::call || is_one_of<Exp, Log, Sqrt, Sin, Cos, Tan, Sinh, Cosh, Tanh,
                                                Asin, Acos, Atan, Asinh, Acosh, Atanh>();
    }
    /// Two exponents in one enclosure need not be equal.
    [[nodiscard]] bool is_same(const SmoothFunction& other) const {
        return type_ == other.type_ && op_ == other.op_ && exponent_ == other.exponent_ &&
               width(exponent_) == 0;
    }
    /// Of one `expand`, as `work_done` counts it.
    [[nodiscard]] unsigned work() const {
        return is_square() ? 10 : type_ == Type::power ? 80 : type_ == Type::real_power ? 250 : 150;
    }

    /// Without what lies beyond the ends of its domain.
    [[nodiscard]] U restricted(const U& x) const {
        if (type_ == Type::real_power || type_ == Type::x_log_x || is_one_of<Log, Sqrt>())
            return intersect(x, nonnegative<U>());
        if (is_one_of<Acosh>()) return intersect(x, U(1) + nonnegative<U>());
        return is_one_of<Asin, Acos, Atanh>() ? intersect(x, U(-1, 1)) : x;
    }

    /// For a point c of x, which is bounded and restricted. It says nothing if the range is not
    /// bounded.
    template <OnDemand = void>
    [[nodiscard]] Expansion expand(const U& x, double point) const {
        const U c(point);
        if (is_square()) return {sqr(x), sqr(c), c + c, U(1)};
        const Jet whole = jet(x);
        const Jet at = jet(c);
        const U half(0.5);
        if (whole.third.lo() < 0 && whole.third.hi() > 0) {
            const U bend = half * at.second + whole.third * (x - c) / U(6);
            return {whole.value, at.value, at.first, intersect(bend, half * whole.second)};
        }
        // The bend is a divided difference, and so is monotonic as the second derivative is.
        const auto bend_to = [&](double end) {
            if (end == point) return half * at.second;
            const Jet there = jet(U(end));
            const U run = U(end) - c;
            return intersect(((there.value - at.value) / run - at.first) / run,
                             half * hull(at.second, there.second));
        };
        const U below = bend_to(x.lo());
        const U above = bend_to(x.hi());
        const bool is_found = !below.is_empty() && !above.is_empty();
        return {whole.value, at.value, at.first, is_found ? hull(below, above) : U::entire()};
    }

private:
    enum class Type : std::uint8_t { call, power, real_power, x_log_x };

    struct Jet {
        U value;
        U first;
        U second;
        U third;
    };

    SmoothFunction(Type type, const Operator* op, const U& exponent)
        : exponent_(exponent), op_(op), type_(type) {}

    template <class... Ops>
    [[nodiscard]] bool is_one_of() const {
        return ((op_ == operator_of<Ops>()) || ...);
    }

    /// A derivative is unbounded where it does not exist.
    template <OnDemand = void>
    [[nodiscard]] Jet jet(const U& x) const {
        Jet result = type_ == Type::call ? jet_of_call(x) : jet_of_power(x);
        for (U* derivative : {&result.first, &result.second, &result.third}) {
            if (derivative->is_empty()) *derivative = U::entire();
        }
        return result;
    }

    template <OnDemand = void>
    [[nodiscard]] Jet jet_of_power(const U& x) const {
        const U& p = exponent_;
        if (type_ == Type::power) {
            const auto n = static_cast<int>(p.hi());
            if (n == 0) return {U(1), U(0), U(0), U(0)};
            if (n < -1000) return {U::entire(), U::entire(), U::entire(), U::entire()};
            const U twice = p * (p - U(1));
            return {power_by_products(x, n), p * power_by_products(x, n - 1),
                    twice * power_by_products(x, n - 2),
                    twice * (p - U(2)) * power_by_products(x, n - 3)};
        }
        const U reciprocal = U(1) / x;
        if (type_ == Type::x_log_x) {
            const U logarithm(log(Interval(x)));
            return {range_of_x_log_x(x, logarithm), logarithm + U(1), reciprocal, -sqr(reciprocal)};
        }
        const U value(pow(Interval(x), Interval(p)));
        const U first = p * value * reciprocal;
        const U second = (p - U(1)) * first * reciprocal;
        return {value, first, second, (p - U(2)) * second * reciprocal};
    }

    /// With its limit at 0. It is convex, and least at 1/e.
    template <OnDemand = void>
    static U range_of_x_log_x(const U& x, const U& logarithm) {
        if (x.lo() == x.hi()) return x.hi() == 0 ? U(0) : x * logarithm;
        const auto at = [](double t) { return t == 0 ? U(0) : U(t) * U(log(Interval(t))); };
        const U ends = hull(at(x.lo()), at(x.hi()));
        return contains(logarithm, -1) ? hull(ends, U(-0.36787944117145)) : ends;
    }

    template <OnDemand = void>
    [[nodiscard]] Jet jet_of_call(const U& x) const {
        const Interval argument(x);
        const U v(op_->rules.value(*op_, &argument));
        if (is_one_of<Exp>()) return {v, v, v, v};
        Interval derivative;
        op_->rules.derivative(*op_, &argument, &derivative);
        const U d(derivative);
        if (is_one_of<Sin, Cos>()) return {v, d, -v, -d};
        if (is_one_of<Sinh, Cosh>()) return {v, d, v, d};
        if (is_one_of<Tan>()) return {v, d, U(2) * v * d, d * (U(6) * sqr(v) + U(2))};
        if (is_one_of<Tanh>()) return {v, d, U(-2) * v * d, d * (U(6) * sqr(v) - U(2))};
        const U d2 = sqr(d);
        const U d3 = d * d2;
        if (is_one_of<Log>()) return {v, d, -d2, d3 + d3};
        if (is_one_of<Sqrt>()) return {v, d, U(-2) * d3, U(12) * d3 * d2};
        const U twice_square = U(2) * sqr(x);
        if (is_one_of<Atan>()) return {v, d, U(-2) * x * d2, (U(3) * twice_square - U(2)) * d3};
        if (is_one_of<Atanh>()) return {v, d, U(2) * x * d2, (U(3) * twice_square + U(2)) * d3};
        if (is_one_of<Asinh>()) return {v, d, -x * d3, (twice_square - U(1)) * d3 * d2};
        return {v, d, (is_one_of<Acosh>() ? -x : x) * d3, (twice_square + U(1)) * d3 * d2};
    }

    U exponent_;
    const Operator* op_ = nullptr;
    Type type_ = Type::call;
};

}  // namespace enclos::detail
