// Expressions and their arithmetic. Nothing is simplified: x - x and 0/x stay as written.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <enclos/interval/text.hpp>
#include <enclos/model/dag/node.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE NodePtr number_node(Decimal size, bool negative);
ENCLOS_INLINE NodePtr number_node(std::string_view text);
ENCLOS_INLINE NodePtr number_node(double value);
ENCLOS_INLINE NodePtr variable_node(std::size_t index);
ENCLOS_INLINE NodePtr pi_node();

}  // namespace detail

/// A real function of variables: an immutable handle on a shared DAG, cheap to copy.
class Expr {
public:
    Expr() : Expr(0) {}
    /// Exactly this double. For the real number 0.1, write `decimal("0.1")` or `0.1_exact`.
    Expr(double value) : node_(detail::number_node(value)) {}
    template <std::integral Integer>
    requires(!std::same_as<Integer, bool>) Expr(Integer value)
        : node_(detail::number_node(std::to_string(value))) {}
    explicit Expr(detail::NodePtr node) : node_(std::move(node)) {}

    [[nodiscard]] bool is_constant() const { return node_->constant; }
    /// Whether two expressions are written the same. `==` makes an equation instead.
    [[nodiscard]] bool same_as(const Expr& other) const { return node_ == other.node_; }
    /// For the library's own passes.
    [[nodiscard]] const detail::NodePtr& node() const { return node_; }

private:
    detail::NodePtr node_;
};

/// An unknown of a Problem.
class Variable : public Expr {
public:
    explicit Variable(std::size_t index) : Expr(detail::variable_node(index)) {}

    /// Its position in a Box.
    [[nodiscard]] std::size_t index() const { return node()->variable; }
};

namespace detail {

inline void require_finite(const Node& node) {
    if (node.infinite) throw std::invalid_argument("infinity can only be the bound of an interval");
}

ENCLOS_INLINE Expr compose(Shape shape);

/// A sum or product. A first operand of the same kind is spliced in, as a + b + c reads; later ones
/// stay whole, or doubling a shared sum again and again would take exponential space.
ENCLOS_INLINE Expr chain(Kind kind, std::span<const Expr> operands, int neutral);

template <class Range>
Expr chain_range(Kind kind, const Range& operands, int neutral) {
    if constexpr (std::is_convertible_v<const Range&, std::span<const Expr>>) {
        return chain(kind, operands, neutral);
    } else {
        std::vector<Expr> list;
        for (const Expr& operand : operands) list.insert(list.end(), operand);
        return chain(kind, list, neutral);
    }
}

/// A node's exponent is never the least int, so it can be negated, or lowered by one for a
/// derivative. An exponent out of that range is split among several nodes. The powers of the
/// base all have its sign, so that no factor overflows while another underflows.
ENCLOS_INLINE Expr integer_power(const Expr& base, std::int64_t exponent);

ENCLOS_INLINE Expr call(const Operator& op, std::span<const Expr> arguments);

inline Expr expr_of(const Node& node) { return Expr(node.shared_from_this()); }

}  // namespace detail

/// The real number that the text denotes, such as "0.1" or "-2.5e-30".
inline Expr decimal(std::string_view text) { return Expr(detail::number_node(text)); }

inline namespace literals {
/// `0.1_exact` is `decimal("0.1")`.
inline Expr operator""_exact(const char* text) { return decimal(text); }
}  // namespace literals

inline const Expr pi{detail::pi_node()};

/// One n-ary node from a range of expressions. Linear in their number, which a loop of += is not.
template <class Range = std::initializer_list<Expr>>
Expr sum(const Range& terms) {
    return detail::chain_range(detail::Kind::sum, terms, 0);
}

template <class Range = std::initializer_list<Expr>>
Expr product(const Range& factors) {
    return detail::chain_range(detail::Kind::product, factors, 1);
}

inline Expr operator+(const Expr& x) { return x; }
ENCLOS_INLINE Expr operator-(const Expr& x);
ENCLOS_INLINE Expr operator+(const Expr& x, const Expr& y);
ENCLOS_INLINE Expr operator-(const Expr& x, const Expr& y);
ENCLOS_INLINE Expr operator*(const Expr& x, const Expr& y);
ENCLOS_INLINE Expr operator/(const Expr& x, const Expr& y);
inline Expr& operator+=(Expr& x, const Expr& y) { return x = x + y; }
inline Expr& operator-=(Expr& x, const Expr& y) { return x = x - y; }
inline Expr& operator*=(Expr& x, const Expr& y) { return x = x * y; }
inline Expr& operator/=(Expr& x, const Expr& y) { return x = x / y; }

inline Expr sqr(const Expr& x) { return detail::integer_power(x, 2); }

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/model/definitions/expr.hpp>
#endif
