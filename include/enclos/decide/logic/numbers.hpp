// Between exact fractions and the constants of expressions.
#pragma once

#include <cstdlib>
#include <optional>

#include <enclos/algebra/numbers/conversion.hpp>
#include <enclos/algebra/writing.hpp>

namespace enclos::detail::deciding {

/// Longer numbers stay as they are written, and only intervals enclose them.
inline constexpr std::size_t most_exact_bits = 20'000;

inline std::optional<Rational> fraction_of(const Decimal& x) {
    constexpr std::int64_t most_digits = most_exact_bits / 4;
    if (x.is_zero()) return Rational();
    if (std::ssize(x.digits()) + std::abs(x.exponent()) > most_digits) return std::nullopt;
    const BigInteger digits(x.digits());
    const BigInteger scale = pow(BigInteger(10), static_cast<unsigned>(std::abs(x.exponent())));
    const std::size_t words = digits.words() + scale.words();
    count_work(4 * words * words);
    return x.exponent() < 0 ? Rational(digits, scale) : Rational(digits * scale);
}

/// The value of a number or a quotient of two, with any sign: all that `constant_of` writes.
inline std::optional<Rational> fraction_of(const Expr& x) {
    const auto unsigned_part = [](const Node& node, int& sign) -> const Node& {
        if (node.kind != Kind::negation) return node;
        sign = -sign;
        return *node.operands[0];
    };
    int sign = 1;
    const Node& node = unsigned_part(*x.node(), sign);
    const bool is_quotient = node.kind == Kind::quotient;
    const Node& top = is_quotient ? unsigned_part(*node.operands[0], sign) : node;
    if (top.kind != Kind::number || (is_quotient && node.operands[1]->kind != Kind::number))
        return std::nullopt;
    const auto above = fraction_of(top.number);
    const auto below = is_quotient ? fraction_of(node.operands[1]->number) : Rational(1);
    if (!above || !below || below->is_zero()) return std::nullopt;
    return *above / *below * sign;
}

inline Expr constant_of(const Rational& x) {
    constexpr int most_decimals = 60;
    if (x.is_zero()) return 0;
    count_work(bit_size(x) * bit_size(x) / 1024);
    const Expr size = fraction_constant(abs(numerator(x)), denominator(x), most_decimals);
    return x.sign() < 0 ? -size : size;
}

/// The multiple of the largest power of `base`, up to one, that lies strictly between the bounds;
/// of several, that nearest to zero. A missing bound is infinite.
inline Rational simplest_between(const std::optional<Rational>& lo,
                                 const std::optional<Rational>& hi, int base = 2) {
    if ((!lo || lo->sign() < 0) && (!hi || hi->sign() > 0)) return 0;
    const int sign = lo && lo->sign() >= 0 ? 1 : -1;
    const Rational inner = abs(sign > 0 ? *lo : *hi);
    const std::optional<Rational>& outer = sign > 0 ? hi : lo;
    for (BigInteger scale = 1;; scale *= base) {
        count_work(200 + bit_size(inner));
        const Rational next(floor(inner * scale) + 1, scale);
        if (!outer || next < abs(*outer)) return next * sign;
    }
}

/// A real number that lies in `range`.
struct Value {
    std::optional<Rational> exact = Rational();
    Interval range = Interval(0);

    Value() = default;
    explicit Value(Rational x) : exact(std::move(x)), range(enclose_in_doubles(*exact)) {}
    explicit Value(const Interval& x) : exact(std::nullopt), range(x) {
        if (!x.is_empty() && x.lo() == x.hi()) exact = rational_of(x.lo());
    }
};

/// A value for each variable.
using Values = LeanVector<Value>;

}  // namespace enclos::detail::deciding
