// The operator table: each built-in function with its value, domain of continuity, derivative,
// reverse and printed name. A new one needs a struct, a place in `Builtins` and a function in
// model/builtins.hpp.
#pragma once

#include <array>
#include <string_view>
#include <type_traits>

#include <enclos/interval/elementary/sinc.hpp>
#include <enclos/model/operator.hpp>

namespace enclos::detail {

struct Everywhere {
    static bool continuous(const auto&... /*x*/) { return true; }
};

struct Sqrt {
    static constexpr std::string_view name = "sqrt";
    static auto value(const auto& x) { return sqrt(x); }
    static bool continuous(const auto& x) { return x.lo() >= 0; }
    static auto derivative(const auto& x) { return 1 / (2 * sqrt(x)); }
    static auto reverse(const auto& y, const auto& x) { return sqrt_rev(y, x); }
};

struct Exp : Everywhere {
    static constexpr std::string_view name = "exp";
    static auto value(const auto& x) { return exp(x); }
    static auto derivative(const auto& x) { return exp(x); }
    static auto reverse(const auto& y, const auto& x) { return exp_rev(y, x); }
};

struct Log {
    static constexpr std::string_view name = "ln";
    static auto value(const auto& x) { return log(x); }
    static bool continuous(const auto& x) { return x.lo() > 0; }
    static auto derivative(const auto& x) { return 1 / x; }
    static auto reverse(const auto& y, const auto& x) { return log_rev(y, x); }
};

struct Sin : Everywhere {
    static constexpr std::string_view name = "sin";
    static auto value(const auto& x) { return sin(x); }
    static auto derivative(const auto& x) { return cos(x); }
    static auto reverse(const auto& y, const auto& x) { return sin_rev_pieces(y, x); }
};

struct Cos : Everywhere {
    static constexpr std::string_view name = "cos";
    static auto value(const auto& x) { return cos(x); }
    static auto derivative(const auto& x) { return -sin(x); }
    static auto reverse(const auto& y, const auto& x) { return cos_rev_pieces(y, x); }
};

struct Tan {
    static constexpr std::string_view name = "tan";
    static auto value(const auto& x) { return tan(x); }
    static bool continuous(const auto& x) { return !may_hold_pole_of_tan(x); }
    static auto derivative(const auto& x) { return 1 + sqr(tan(x)); }
    static auto reverse(const auto& y, const auto& x) { return tan_rev_pieces(y, x); }
};

struct Asin {
    static constexpr std::string_view name = "asin";
    static auto value(const auto& x) { return asin(x); }
    static bool continuous(const auto& x) { return mag(x) <= 1; }
    static auto derivative(const auto& x) { return 1 / sqrt(1 - sqr(x)); }
    static auto reverse(const auto& y, const auto& x) { return asin_rev(y, x); }
};

struct Acos {
    static constexpr std::string_view name = "acos";
    static auto value(const auto& x) { return acos(x); }
    static bool continuous(const auto& x) { return mag(x) <= 1; }
    static auto derivative(const auto& x) { return -1 / sqrt(1 - sqr(x)); }
    static auto reverse(const auto& y, const auto& x) { return acos_rev(y, x); }
};

struct Atan : Everywhere {
    static constexpr std::string_view name = "atan";
    static auto value(const auto& x) { return atan(x); }
    static auto derivative(const auto& x) { return 1 / (1 + sqr(x)); }
    static auto reverse(const auto& y, const auto& x) { return atan_rev(y, x); }
};

struct Sinh : Everywhere {
    static constexpr std::string_view name = "sinh";
    static auto value(const auto& x) { return sinh(x); }
    static auto derivative(const auto& x) { return cosh(x); }
    static auto reverse(const auto& y, const auto& x) { return sinh_rev(y, x); }
};

struct Cosh : Everywhere {
    static constexpr std::string_view name = "cosh";
    static auto value(const auto& x) { return cosh(x); }
    static auto derivative(const auto& x) { return sinh(x); }
    static auto reverse(const auto& y, const auto& x) { return abs_rev_pieces(acosh(y), x); }
};

struct Tanh : Everywhere {
    static constexpr std::string_view name = "tanh";
    static auto value(const auto& x) { return tanh(x); }
    static auto derivative(const auto& x) { return 1 / sqr(cosh(x)); }
    static auto reverse(const auto& y, const auto& x) { return tanh_rev(y, x); }
};

struct Asinh : Everywhere {
    static constexpr std::string_view name = "asinh";
    static auto value(const auto& x) { return asinh(x); }
    static auto derivative(const auto& x) { return 1 / sqrt(sqr(x) + 1); }
    static auto reverse(const auto& y, const auto& x) { return asinh_rev(y, x); }
};

struct Acosh {
    static constexpr std::string_view name = "acosh";
    static auto value(const auto& x) { return acosh(x); }
    static bool continuous(const auto& x) { return x.lo() >= 1; }
    static auto derivative(const auto& x) { return 1 / sqrt(sqr(x) - 1); }
    static auto reverse(const auto& y, const auto& x) { return acosh_rev(y, x); }
};

struct Atanh {
    static constexpr std::string_view name = "atanh";
    static auto value(const auto& x) { return atanh(x); }
    static bool continuous(const auto& x) { return mag(x) < 1; }
    static auto derivative(const auto& x) { return 1 / (1 - sqr(x)); }
    static auto reverse(const auto& y, const auto& x) { return atanh_rev(y, x); }
};

struct Abs : Everywhere {
    static constexpr std::string_view name = "abs";
    static auto value(const auto& x) { return abs(x); }
    static auto derivative(const auto& x) { return sign(x); }
    static auto reverse(const auto& y, const auto& x) { return abs_rev_pieces(y, x); }
};

struct Sign {
    static constexpr std::string_view name = "sign";
    static auto value(const auto& x) { return sign(x); }
    static bool continuous(const auto& x) { return width(sign(x)) == 0; }
    template <class T>
    static T derivative(const T& /*x*/) {
        return 0;
    }
    static auto reverse(const auto& y, const auto& x) { return sign_rev(y, x); }
};

struct Floor {
    static constexpr std::string_view name = "floor";
    static auto value(const auto& x) { return floor(x); }
    static bool continuous(const auto& x) { return width(floor(x)) == 0; }
    template <class T>
    static T derivative(const T& /*x*/) {
        return 0;
    }
    static auto reverse(const auto& y, const auto& x) { return floor_rev(y, x); }
};

struct Ceil {
    static constexpr std::string_view name = "ceil";
    static auto value(const auto& x) { return ceil(x); }
    static bool continuous(const auto& x) { return width(ceil(x)) == 0; }
    template <class T>
    static T derivative(const T& /*x*/) {
        return 0;
    }
    static auto reverse(const auto& y, const auto& x) { return ceil_rev(y, x); }
};

struct Min : Everywhere {
    static constexpr std::string_view name = "min";
    static constexpr std::size_t arity = 2;
    static auto value(const auto& x, const auto& y) { return min(x, y); }
    static auto derivative(const auto& x, const auto& y) {
        return std::array{(1 - sign(x - y)) / 2, (1 + sign(x - y)) / 2};
    }
    static auto reverse(const auto& z, const auto& x, const auto& y) {
        return std::array{min_rev(y, z, x), min_rev(x, z, y)};
    }
};

struct Max : Everywhere {
    static constexpr std::string_view name = "max";
    static constexpr std::size_t arity = 2;
    static auto value(const auto& x, const auto& y) { return max(x, y); }
    static auto derivative(const auto& x, const auto& y) {
        return std::array{(1 + sign(x - y)) / 2, (1 - sign(x - y)) / 2};
    }
    static auto reverse(const auto& z, const auto& x, const auto& y) {
        return std::array{max_rev(y, z, x), max_rev(x, z, y)};
    }
};

struct Atan2 {
    static constexpr std::string_view name = "atan2";
    static constexpr std::size_t arity = 2;
    static auto value(const auto& y, const auto& x) { return atan2(y, x); }
    static bool continuous(const auto& y, const auto& x) {
        return x.lo() > 0 || !contains(y, 0) || (x.hi() < 0 && y.lo() >= 0);
    }
    static auto derivative(const auto& y, const auto& x) {
        const auto norm = sqr(x) + sqr(y);
        return std::array{x / norm, -y / norm};
    }
    static auto reverse(const auto& z, const auto& y, const auto& x) { return atan2_rev(z, y, x); }
};

/// A power whose exponent is not a constant integer.
struct Pow {
    static constexpr std::string_view name = "pow";
    static constexpr std::size_t arity = 2;
    static auto value(const auto& x, const auto& y) { return pow(x, y); }
    static bool continuous(const auto& x, const auto& y) {
        return x.lo() > 0 || (x.lo() == 0 && y.lo() > 0);
    }
    template <class T>
    static auto derivative(const T& x, const T& y) {
        const auto raise = [&x](const T& exponent) {
            if constexpr (std::is_same_v<T, Expr>) {
                return detail::call<Pow>(x, exponent);
            } else {
                return pow(x, exponent);
            }
        };
        return std::array{y * raise(y - 1), raise(y) * log(x)};
    }
    static auto reverse(const auto& z, const auto& x, const auto& y) {
        return std::array{pow_rev1(y, z, x), pow_rev2(x, z, y)};
    }
};

/// The n-th derivative of sinc, for a whole n up to `highest`. A quotient would be undefined at 0.
struct SincDerivative {
    static constexpr std::string_view name = "sinc_derivative";
    static constexpr std::size_t arity = 2;
    static constexpr int highest = 100;
    template <IntervalType I>
    static I value(const I& x, const I& n) {
        if (!continuous(x, n)) return I(-1, 1);
        return sinc_derivative(x, static_cast<int>(interval_cast<Interval>(n).lo()));
    }
    static bool continuous(const auto& /*x*/, const auto& n) {
        return n.lo() >= 0 && n.hi() <= highest && floor(n) == n && width(n) == 0;
    }
    template <class T>
    static std::array<T, 2> derivative(const T& x, const T& n) {
        if constexpr (std::is_same_v<T, Expr>) {
            return {detail::call<SincDerivative>(x, n + 1), T(0)};
        } else {
            return {value(x, n + T(1)), T(0)};
        }
    }
};

struct Sinc : Everywhere {
    static constexpr std::string_view name = "sinc";
    static auto value(const auto& x) { return sinc(x); }
    template <class T>
    static T derivative(const T& x) {
        return SincDerivative::derivative(x, T(0))[0];
    }
    static auto reverse(const auto& y, const auto& x) { return mul_rev(y, sin(x), x); }
};

/// b where a <= 0, and c elsewhere. Like any call it needs all its operands: build it with `chi`.
struct Chi {
    static constexpr std::string_view name = "chi";
    static constexpr std::size_t arity = 3;
    static auto value(const auto& a, const auto& b, const auto& c) {
        return a.hi() <= 0 ? b : a.lo() > 0 ? c : hull(b, c);
    }
    static bool continuous(const auto& a, const auto& /*b*/, const auto& /*c*/) {
        return a.hi() <= 0 || a.lo() > 0;
    }
    template <class T>
    static std::array<T, 3> derivative(const T& a, const T& /*b*/, const T& /*c*/) {
        if constexpr (std::is_same_v<T, Expr>) {
            return {T(0), detail::call<Chi>(a, 1, 0), detail::call<Chi>(a, 0, 1)};
        } else {
            return {T(0), value(a, T(1), T(0)), value(a, T(0), T(1))};
        }
    }
    template <IntervalType I>
    static std::array<I, 3> reverse(const I& y, const I& a, const I& b, const I& c) {
        const I first = disjoint(y, b) ? I::empty() : intersect(a, -nonnegative<I>());
        const I second =
            disjoint(y, c) || a.hi() <= 0 ? I::empty() : intersect(a, nonnegative<I>());
        return {hull(first, second), second.is_empty() ? intersect(b, y) : b,
                first.is_empty() ? intersect(c, y) : c};
    }
};

template <class... Ops>
struct OperatorList {
    static constexpr std::array<const Operator*, sizeof...(Ops)> all{operator_of<Ops>()...};

    template <IntervalType I>
    static const Rules<I>& rules(const Operator& op) {
        if constexpr (std::is_same_v<I, Interval>) {
            return op.rules;
        } else {
            const Rules<I>* found = &ThroughDoubles<I>::rules;
            ((found = &op == operator_of<Ops>() ? &rules_of<Ops, I> : found), ...);
            return *found;
        }
    }
};

using Builtins =
    OperatorList<Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh,
                 Atanh, Abs, Sign, Floor, Ceil, Min, Max, Atan2, Pow, SincDerivative, Sinc, Chi>;

#ifdef ENCLOS_COMPILED
extern template struct OperatorTable<Sqrt>;
extern template struct OperatorTable<Exp>;
extern template struct OperatorTable<Log>;
extern template struct OperatorTable<Sin>;
extern template struct OperatorTable<Cos>;
extern template struct OperatorTable<Tan>;
extern template struct OperatorTable<Asin>;
extern template struct OperatorTable<Acos>;
extern template struct OperatorTable<Atan>;
extern template struct OperatorTable<Sinh>;
extern template struct OperatorTable<Cosh>;
extern template struct OperatorTable<Tanh>;
extern template struct OperatorTable<Asinh>;
extern template struct OperatorTable<Acosh>;
extern template struct OperatorTable<Atanh>;
extern template struct OperatorTable<Abs>;
extern template struct OperatorTable<Sign>;
extern template struct OperatorTable<Floor>;
extern template struct OperatorTable<Ceil>;
extern template struct OperatorTable<Min>;
extern template struct OperatorTable<Max>;
extern template struct OperatorTable<Atan2>;
extern template struct OperatorTable<Pow>;
extern template struct OperatorTable<SincDerivative>;
extern template struct OperatorTable<Sinc>;
extern template struct OperatorTable<Chi>;
#endif

}  // namespace enclos::detail
