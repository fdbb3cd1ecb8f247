// How a function becomes an operator of the DAG: ours in dag/operators.hpp, or a user's own.
#pragma once

#include <array>
#include <concepts>
#include <span>
#include <stdexcept>
#include <string_view>
#include <tuple>
#include <utility>

#include <enclos/interval/interval.hpp>
#include <enclos/model/expr.hpp>

namespace enclos {
namespace detail {

inline constexpr std::size_t max_arity = 4;

template <class Op>
constexpr std::size_t arity_of() {
    if constexpr (requires { Op::arity; }) {
        return Op::arity;
    } else {
        return 1;
    }
}

/// Calls f with the first N elements of `arguments`.
template <std::size_t N, class T>
decltype(auto) unpack(const T* arguments, auto f) {
    return [&]<std::size_t... K>(std::index_sequence<K...>) { return f(arguments[K]...); }
    (std::make_index_sequence<N>());
}

template <class T, std::size_t>
using Repeat = T;

template <class Op, class T, class = std::make_index_sequence<arity_of<Op>()>>
struct Signature;

template <class Op, class T, std::size_t... K>
struct Signature<Op, T, std::index_sequence<K...>> {
    static constexpr bool has_derivative = requires(Repeat<T, K>... x) { Op::derivative(x...); };
    static constexpr bool has_reverse = requires(T y, Repeat<T, K>... x) { Op::reverse(y, x...); };
    static constexpr bool has_value_and_domain = requires(Repeat<T, K>... x) {
        { Op::value(x...) } -> std::same_as<T>;
        { Op::continuous(x...) } -> std::same_as<bool>;
    };
};

}  // namespace detail

/// A function of one to four reals. Its static members, called under a RoundingGuard:
///   name                 as printed
///   arity                optional, 1 by default
///   value(x...)          encloses the range, ignoring points where it is undefined
///   continuous(x...)     true only if it is defined and continuous on the whole box
///   derivative(x...)     encloses its slopes there; a std::array of partials if arity > 1.
///                        Written as a template, it also serves symbolic derivatives.
///   reverse(y, x...)     optional: narrows x to where the value may be in y; an array if
///                        arity > 1, and Pieces if there is a gap to report
template <class Op>
concept OperatorDefinition =
    std::convertible_to<decltype(Op::name), std::string_view> &&
    (detail::arity_of<Op>() - 1 < detail::max_arity) &&
    detail::Signature<Op, Interval>::has_value_and_domain&& detail::Signature<
        Op, Interval>::has_derivative;

namespace detail {

/// An operator's interval functions behind pointers, so that a tape can call any of them.
template <class I>
struct Rules {
    I (*value)(const Operator&, const I* x);
    bool (*continuous)(const Operator&, const I* x);
    void (*derivative)(const Operator&, const I* x, I* partials);
    /// Narrows x, and returns an interval whose interior x[0] cannot lie in (often the empty one).
    I (*reverse)(const Operator&, const I& y, I* x);
};

struct Operator {
    std::string_view name;
    std::size_t arity;
    Rules<Interval> rules;
    void (*symbolic_derivative)(const Operator&, const Expr* x, Expr* partials);
};

template <class I>
I gap_between(const Pieces<I>& pieces) {
    return I(pieces.lower.hi(), pieces.upper.lo());
}

template <class Op, class T>
struct Erased {
    static constexpr std::size_t arity = arity_of<Op>();

    static T value(const Operator& /*op*/, const T* x) {
        return unpack<arity>(x, [](const auto&... a) { return Op::value(a...); });
    }
    static bool continuous(const Operator& /*op*/, const T* x) {
        return unpack<arity>(x, [](const auto&... a) { return Op::continuous(a...); });
    }
    static void derivative(const Operator& op, [[maybe_unused]] const T* x,
                           [[maybe_unused]] T* partials) {
        if constexpr (Signature<Op, T>::has_derivative) {
            store(unpack<arity>(x, [](const auto&... a) { return Op::derivative(a...); }),
                  partials);
        } else {
            throw std::invalid_argument(std::string(op.name) + " has no symbolic derivative");
        }
    }
    static T reverse(const Operator& /*op*/, [[maybe_unused]] const T& y, [[maybe_unused]] T* x) {
        if constexpr (Signature<Op, T>::has_reverse) {
            const auto narrowed =
                unpack<arity>(x, [&y](const auto&... a) { return Op::reverse(y, a...); });
            if constexpr (std::same_as<decltype(narrowed), const Pieces<T>>) {
                x[0] = hull(narrowed);
                return gap_between(narrowed);
            } else {
                store(narrowed, x);
            }
        }
        return T::empty();
    }

private:
    static void store(const auto& result, T* out) {
        if constexpr (arity == 1) {
            out[0] = result;
        } else {
            for (std::size_t k = 0; k < arity; ++k) out[k] = result[k];
        }
    }
};

template <class Op, class I>
inline constexpr Rules<I> rules_of{&Erased<Op, I>::value, &Erased<Op, I>::continuous,
                                   &Erased<Op, I>::derivative, &Erased<Op, I>::reverse};

/// Naming the entry compiles all the operator's functions. A static member can be `extern
/// template`.
template <class Op>
struct OperatorTable {
    static const Operator entry;
};

template <class Op>
constinit const Operator OperatorTable<Op>::entry{Op::name, arity_of<Op>(), rules_of<Op, Interval>,
                                                  &Erased<Op, Expr>::derivative};

/// Operators are told apart by this address.
template <class Op>
constexpr const Operator* operator_of() {
    return &OperatorTable<Op>::entry;
}

/// A user's operator on another back end: its arguments go through doubles, rounded outward.
template <class I>
struct ThroughDoubles {
    static I value(const Operator& op, const I* x) {
        return interval_cast<I>(op.rules.value(op, doubles(op, x).data()));
    }
    static bool continuous(const Operator& op, const I* x) {
        return op.rules.continuous(op, doubles(op, x).data());
    }
    static void derivative(const Operator& op, const I* x, I* partials) {
        std::array<Interval, max_arity> result;
        op.rules.derivative(op, doubles(op, x).data(), result.data());
        for (std::size_t k = 0; k < op.arity; ++k) partials[k] = interval_cast<I>(result[k]);
    }
    static I reverse(const Operator& op, const I& y, I* x) {
        auto narrowed = doubles(op, x);
        op.rules.reverse(op, interval_cast<Interval>(y), narrowed.data());
        for (std::size_t k = 0; k < op.arity; ++k) x[k] = interval_cast<I>(narrowed[k]);
        return I::empty();
    }
    static constexpr Rules<I> rules{&value, &continuous, &derivative, &reverse};

private:
    static std::array<Interval, max_arity> doubles(const Operator& op, const I* x) {
        std::array<Interval, max_arity> result;
        for (std::size_t k = 0; k < op.arity; ++k) result[k] = interval_cast<Interval>(x[k]);
        return result;
    }
};

template <class Op>
Expr call(const auto&... arguments) {
    return call(*operator_of<Op>(), std::array{Expr(arguments)...});
}

}  // namespace detail

/// The expression Op(arguments...).
template <OperatorDefinition Op, std::convertible_to<Expr>... Arguments>
requires(sizeof...(Arguments) == detail::arity_of<Op>()) Expr call(const Arguments&... arguments) {
    return detail::call<Op>(arguments...);
}

}  // namespace enclos
