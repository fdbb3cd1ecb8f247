// The value and derivatives of a program in forward mode, at a point or on a piece.
#pragma once

#include <algorithm>

#include <enclos/interval/elementary/sinc.hpp>
#include <enclos/optimize/curves/program.hpp>

namespace enclos::detail::curves {

/// A kink counts as an infinite curvature of its sign.
struct Jet {
    Range value;
    Range slope;
    Range curvature;
};

/// On a piece, the derivatives hold between its ends, at which a pole may lie. At a point, the
/// slope holds both one-sided derivatives, and there is no curvature.
template <bool AtPoint>
class JetPass {
public:
    /// Null unless the function is certainly defined and continuous.
    const Jet* operator()(const Program& program, Range t) {
        const std::size_t size = program.steps.size();
        if (jets_.size() != size) jets_.resize(size);
        jets_[0] = {t, Range(1), Range(0)};
        bool has_slope = true;
        for (std::size_t k = 1; k < size; ++k) {
            Jet& z = jets_[k];
            if (!apply(program, program.steps[k], z) || z.value.is_empty()) return nullptr;
            if (z.slope.is_empty()) z.slope = Range::entire();
            if constexpr (AtPoint) {
                // 0 times an infinite slope may be anything: sqrt(x) * sqrt(x) at 0.
                has_slope = has_slope && is_bounded(z.slope);
            } else if (z.curvature.is_empty()) {
                z.curvature = Range::entire();
            }
        }
        if (!has_slope) jets_.back().slope = Range::entire();
        return &jets_.back();
    }

private:
    static Range twice(Range x) { return x + x; }

    /// z = f(x), from f, f' and a function that gives f''.
    static bool chain(const Jet& x, Jet& z, Range value, Range first, auto second) {
        z.value = value;
        z.slope = AtPoint && !is_bounded(first) ? Range::entire() : first * x.slope;
        if constexpr (!AtPoint) z.curvature = second() * sqr(x.slope) + first * x.curvature;
        return true;
    }

    /// Whether x is 0 at most at an end of the piece.
    static bool avoids_zero(const Jet& x) {
        if (!contains(x.value, 0)) return true;
        return !AtPoint && (x.value.lo() == 0 || x.value.hi() == 0) && !contains(x.slope, 0);
    }

    /// Whether x stays at or above y; for a point, also beside it.
    static bool is_above(Range x, Range y) { return AtPoint ? x.lo() > y.hi() : x.lo() >= y.hi(); }

    static Jet negated(const Jet& x) { return {-x.value, -x.slope, -x.curvature}; }

    static Jet larger(const Jet& x, const Jet& y) {
        if (is_above(x.value, y.value)) return x;
        if (is_above(y.value, x.value)) return y;
        return {max(x.value, y.value), hull(x.slope, y.slope),
                hull(x.curvature, y.curvature) + nonnegative<Range>()};
    }

    bool apply(const Program& program, const Step& step, Jet& z) const {
        const Jet& x = jets_[step.operands[0]];
        const Jet& y = jets_[step.operands[1]];
        const Range u = x.value;
        switch (step.action) {
            case Action::constant:
                z = {step.a, Range(0), Range(0)};
                return true;
            case Action::affine:
                z.value = step.a * u + step.b;
                z.slope = step.a * x.slope;
                if constexpr (!AtPoint) z.curvature = step.a * x.curvature;
                return true;
            case Action::sum:
                z.value = u + step.a * y.value;
                z.slope = x.slope + step.a * y.slope;
                if constexpr (!AtPoint) z.curvature = x.curvature + step.a * y.curvature;
                return true;
            case Action::product:
                z.value = u * y.value;
                z.slope = x.slope * y.value + u * y.slope;
                if constexpr (!AtPoint)
                    z.curvature =
                        x.curvature * y.value + twice(x.slope * y.slope) + u * y.curvature;
                return true;
            case Action::quotient:
                z.value = u / y.value;
                z.slope = (x.slope - z.value * y.slope) / y.value;
                if constexpr (!AtPoint) {
                    z.curvature =
                        (x.curvature - twice(z.slope * y.slope) - z.value * y.curvature) / y.value;
                }
                return avoids_zero(y);
            case Action::power:
                return power(step.n, x, z);
            case Action::real_power:
                return real_power(step.a, x, z);
            case Action::polynomial:
                return chain(x, z, program.horner(step, 0, u), program.horner(step, 1, u),
                             [&] { return program.horner(step, 2, u); });
            case Action::entropy:
                return u.lo() >= 0 &&
                       chain(x, z, entropy_of(u), log(u) + Range(1), [&] { return Range(1) / u; });
            case Action::exp: {
                const Range v = exp(u);
                return chain(x, z, v, v, [&] { return v; });
            }
            case Action::log: {
                const Range inverse = Range(1) / u;
                return u.lo() >= 0 && avoids_zero(x) &&
                       chain(x, z, log(u), inverse, [&] { return -sqr(inverse); });
            }
            case Action::sqrt: {
                const Range v = sqrt(u);
                const Range first = Range(0.5) / v;
                return u.lo() >= 0 &&
                       chain(x, z, v, first, [&] { return -twice(first * sqr(first)); });
            }
            case Action::sin: {
                const Range v = sin(u);
                return chain(x, z, v, cos(u), [&] { return -v; });
            }
            case Action::cos: {
                const Range v = cos(u);
                return chain(x, z, v, -sin(u), [&] { return -v; });
            }
            case Action::abs:
                z = larger(x, negated(x));
                z.value = abs(u);
                return true;
            case Action::min:
                z = negated(larger(negated(x), negated(y)));
                return true;
            case Action::max:
                z = larger(x, y);
                return true;
            case Action::chi:
                z = u.hi() <= 0 ? y : jets_[step.operands[2]];
                return u.hi() <= 0 || u.lo() > 0;
            default:
                return call(step, z);
        }
    }

    static bool power(int n, const Jet& x, Jet& z) {
        if (n < 0 && !avoids_zero(x)) return false;
        const Range u = x.value;
        if (n == 2) return chain(x, z, sqr(u), twice(u), [] { return Range(2); });
        const Range factor(n);
        const auto lowered = [&](int by) {
            if (n < by && n >= 0) return Range(0);
            return n < std::numeric_limits<int>::min() + by ? Range::entire()
                                                            : power_by_products(u, n - by);
        };
        return chain(x, z, power_by_products(u, n), factor * lowered(1),
                     [&] { return factor * (factor - Range(1)) * lowered(2); });
    }

    static bool real_power(Range a, const Jet& x, Jet& z) {
        const Range u = x.value;
        if (u.lo() < 0 || (a.lo() <= 0 && !avoids_zero(x))) return false;
        const Range v = pow(u, a);
        const Range less = a - Range(1);
        // Dividing by u is cheaper than another power, and almost as tight where u is narrow.
        const bool is_narrow = 8 * width(u) < u.lo() && u.lo() > 1e-20 && u.hi() < 1e20;
        const Range first = is_narrow ? v / u : pow(u, less);
        return chain(x, z, v, a * first,
                     [&] { return a * less * (is_narrow ? first / u : pow(u, less - Range(1))); });
    }

    bool call(const Step& step, Jet& z) const {
        const Operator& op = *step.op;
        Operands in;
        for (std::size_t k = 0; k < step.arity; ++k)
            in[k] = Interval(jets_[step.operands[k]].value);
        if (!op.rules.continuous(op, in.data())) return false;
        z.value = Range(op.rules.value(op, in.data()));
        z.slope = z.curvature = Range::entire();
        if (AtPoint && step.action == Action::other) {
            // A user's operator may have a kink here, which only slopes on both sides show.
            for (std::size_t k = 0; k < step.arity; ++k) {
                if (is_fixed(step, k)) continue;
                in[k] = in[k] + Interval(-1e-100, 1e-100);
            }
            if (!op.rules.continuous(op, in.data())) return true;
        }
        Operands partials;
        op.rules.derivative(op, in.data(), partials.data());
        Range slope(0);
        for (std::size_t k = 0; k < step.arity; ++k) {
            if (is_fixed(step, k)) continue;
            if (AtPoint && !is_bounded(partials[k])) return true;
            slope = slope + Range(partials[k]) * jets_[step.operands[k]].slope;
        }
        z.slope = slope;
        if constexpr (!AtPoint) z.curvature = curvature_of_call(step, z, Range(partials[0]));
        return true;
    }

    /// For a call, n has a bit for each constant operand.
    static bool is_fixed(const Step& step, std::size_t k) { return (step.n >> k & 1) != 0; }

    [[nodiscard]] Range curvature_of_call(const Step& step, const Jet& z, Range first) const {
        const Jet& x = jets_[step.operands[0]];
        const Jet& y = jets_[step.operands[1]];
        const Range u = x.value;
        const auto from = [&](Range second) { return second * sqr(x.slope) + first * x.curvature; };
        switch (step.action) {
            case Action::tan:
                return from(twice(z.value * first));
            case Action::arc_sine:
                return from(u * first * sqr(first));
            case Action::atan:
                return from(-twice(u * sqr(first)));
            case Action::hyperbolic:
                return from(z.value);
            case Action::tanh:
                return from(-twice(z.value * first));
            case Action::area_sine:
                return from(-u * first * sqr(first));
            case Action::atanh:
                return from(twice(u * sqr(first)));
            case Action::sinc:
                return from(Range(sinc_derivative(Interval(u), 2)));
            case Action::stairs:
                return Range(0);
            case Action::pow: {
                if (u.lo() <= 0) return Range::entire();
                const Range ratio = x.slope / u;
                const Range logarithm = log(u);
                return z.value *
                       (sqr(y.slope * logarithm + y.value * ratio) + y.curvature * logarithm +
                        twice(y.slope * ratio) + y.value * (x.curvature / u - sqr(ratio)));
            }
            case Action::atan2:
                return (y.value * x.curvature - u * y.curvature -
                        twice(z.slope * (u * x.slope + y.value * y.slope))) /
                       (sqr(u) + sqr(y.value));
            default:
                return Range::entire();
        }
    }

    LeanVector<Jet> jets_;
};

}  // namespace enclos::detail::curves
