// Expressions and their arithmetic. Nothing is simplified: x - x and 0/x stay as written.
#pragma once

#include <climits>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <enclos/interval/text.hpp>
#include <enclos/model/dag/node.hpp>

namespace enclos {
namespace detail {

inline NodePtr number_node(Decimal size, bool negative) {
    negative = negative && !size.is_zero();
    NodePtr node = NodeTable::make({.kind = Kind::number, .number = std::move(size)});
    return negative ? NodeTable::make({.kind = Kind::negation, .operands = {node}}) : node;
}

inline NodePtr number_node(std::string_view text) {
    const bool negative = take_sign(text);
    return number_node(parse_decimal(text), negative);
}

inline NodePtr number_node(double value) {
    if (std::isnan(value)) throw std::invalid_argument("NaN is not a number that a model can hold");
    if (std::isfinite(value)) return number_node(Decimal::of(value), std::signbit(value));
    NodePtr node = NodeTable::make({.kind = Kind::infinity});
    return value < 0 ? NodeTable::make({.kind = Kind::negation, .operands = {node}}) : node;
}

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
    explicit Variable(std::size_t index)
        : Expr(detail::NodeTable::make({.kind = detail::Kind::variable, .variable = index})) {}

    /// Its position in a Box.
    [[nodiscard]] std::size_t index() const { return node()->variable; }
};

namespace detail {

inline void require_finite(const Node& node) {
    if (node.infinite) throw std::invalid_argument("infinity can only be the bound of an interval");
}

inline Expr compose(Shape shape) {
    for (const NodePtr& operand : shape.operands) require_finite(*operand);
    return Expr(NodeTable::make(std::move(shape)));
}

/// A sum or product. A first operand of the same kind is spliced in, as a + b + c reads; later ones
/// stay whole, or doubling a shared sum again and again would take exponential space.
inline Expr chain(Kind kind, const auto& operands, int neutral) {
    std::vector<NodePtr> nodes;
    for (const Expr& operand : operands) {
        if (nodes.empty() && operand.node()->kind == kind) {
            nodes = operand.node()->operands;
        } else {
            nodes.push_back(operand.node());
        }
    }
    if (nodes.empty()) return neutral;
    if (nodes.size() == 1) return Expr(nodes.front());
    return compose({.kind = kind, .operands = std::move(nodes)});
}

/// A node's exponent is never the least int, so it can be negated, or lowered by one for a
/// derivative. An exponent out of that range is split among several nodes. The powers of the
/// base all have its sign, so that no factor overflows while another underflows.
inline Expr integer_power(const Expr& base, std::int64_t exponent) {
    if (exponent < -INT_MAX || exponent > INT_MAX) {
        const int most = exponent < 0 ? -INT_MAX : INT_MAX;
        return chain(Kind::product,
                     std::vector{integer_power(integer_power(base, most), exponent / most),
                                 integer_power(base, exponent % most)},
                     1);
    }
    return compose(
        {.kind = Kind::power, .operands = {base.node()}, .exponent = static_cast<int>(exponent)});
}

inline Expr expr_of(const Node& node) { return Expr(node.shared_from_this()); }

}  // namespace detail

/// The real number that the text denotes, such as "0.1" or "-2.5e-30".
inline Expr decimal(std::string_view text) { return Expr(detail::number_node(text)); }

inline namespace literals {
/// `0.1_exact` is `decimal("0.1")`.
inline Expr operator""_exact(const char* text) { return decimal(text); }
}  // namespace literals

inline const Expr pi{detail::NodeTable::make({.kind = detail::Kind::pi})};

/// One n-ary node from a range of expressions. Linear in their number, which a loop of += is not.
template <class Range = std::initializer_list<Expr>>
Expr sum(const Range& terms) {
    return detail::chain(detail::Kind::sum, terms, 0);
}

template <class Range = std::initializer_list<Expr>>
Expr product(const Range& factors) {
    return detail::chain(detail::Kind::product, factors, 1);
}

inline Expr operator+(const Expr& x) { return x; }
inline Expr operator-(const Expr& x) {
    return Expr(detail::NodeTable::make({.kind = detail::Kind::negation, .operands = {x.node()}}));
}
inline Expr operator+(const Expr& x, const Expr& y) { return sum({x, y}); }
inline Expr operator-(const Expr& x, const Expr& y) { return sum({x, -y}); }
inline Expr operator*(const Expr& x, const Expr& y) { return product({x, y}); }
inline Expr operator/(const Expr& x, const Expr& y) {
    return detail::compose({.kind = detail::Kind::quotient, .operands = {x.node(), y.node()}});
}
inline Expr& operator+=(Expr& x, const Expr& y) { return x = x + y; }
inline Expr& operator-=(Expr& x, const Expr& y) { return x = x - y; }
inline Expr& operator*=(Expr& x, const Expr& y) { return x = x * y; }
inline Expr& operator/=(Expr& x, const Expr& y) { return x = x / y; }

inline Expr sqr(const Expr& x) { return detail::integer_power(x, 2); }

}  // namespace enclos
