// Expressions made from expressions: substitution and symbolic derivatives.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>
#include <vector>

#include <enclos/model/integers.hpp>

namespace enclos {
namespace detail {

/// An entry in a large hash table costs several misses of the cache.
inline constexpr std::size_t steps_to_map_a_node = 70;

inline std::vector<Expr> operands_of(const Node& node) {
    return {node.operands.begin(), node.operands.end()};
}

/// A call as a user would build it: a power looks at its exponent first.
inline Expr apply_operator(const Operator& op, const std::vector<Expr>& x) {
    return &op == &operator_of<Pow> ? pow(x[0], x[1]) : call(op, x);
}

/// The operation of an inner node, applied to other operands.
inline Expr rebuild(const Node& node, const std::vector<Expr>& x) {
    switch (node.kind) {
        case Kind::negation:
            return -x[0];
        case Kind::sum:
            return sum(x);
        case Kind::product:
            return product(x);
        case Kind::quotient:
            return x[0] / x[1];
        case Kind::power:
            return integer_power(x[0], node.exponent);
        case Kind::call:
            return apply_operator(*node.op, x);
        default:
            return expr_of(node);
    }
}

/// Replaces the variables that `images` maps. On return it maps every node that was visited.
inline Expr substitute(const Expr& expr, std::unordered_map<const Node*, Expr>& images) {
    const auto is_done = [&images](const Node& node) {
        return node.constant || images.contains(&node);
    };
    for (const Node* node : postorder(*expr.node(), is_done)) {
        if (images.contains(node)) continue;
        count_work(steps_to_map_a_node);
        std::vector<Expr> operands;
        if (!node->constant) {
            for (const NodePtr& operand : node->operands)
                operands.push_back(images.at(operand.get()));
        }
        images.emplace(node, node->constant ? expr_of(*node) : rebuild(*node, operands));
    }
    return images.at(expr.node().get());
}

inline Expr product_without_ones(std::vector<Expr> factors) {
    std::erase_if(factors, [one = Expr(1)](const Expr& factor) { return factor.same_as(one); });
    return product(factors);
}

/// The derivative of a node with respect to its k-th operand, times `inner`.
inline Expr chain_rule(const Node& node, std::size_t k, const Expr& inner) {
    if (node.kind == Kind::sum) return inner;
    if (node.kind == Kind::negation) return -inner;
    count_work(node.operands.size());
    std::vector<Expr> x = operands_of(node);
    if (node.kind == Kind::product) {
        x[k] = inner;
        return product_without_ones(std::move(x));
    }
    if (node.kind == Kind::quotient) {
        return k == 0 ? inner / x[1] : -(product_without_ones({x[0], inner}) / sqr(x[1]));
    }
    if (node.kind == Kind::power) {
        const std::int64_t n = node.exponent;
        if (n == 0 || n == 1) return n == 0 ? Expr(0) : inner;
        return product_without_ones({n, n == 2 ? x[0] : integer_power(x[0], n - 1), inner});
    }
    // pow would refuse the exponent y - 1. That takes a y below 1, so x is above zero either way.
    if (node.op == &operator_of<Pow> && may_be_integer_constant(x[1] - 1))
        return product_without_ones({x[1], expr_of(node) / x[0], inner});
    std::array<Expr, max_arity> partials;
    node.op->symbolic_derivative(*node.op, x.data(), partials.data());
    return product_without_ones({partials[k], inner});
}

inline Expr partial_derivative(const Expr& f, const Node& variable) {
    std::unordered_map<const Node*, Expr> nonzero{{&variable, 1}};
    for (const Node* node : postorder(*f.node(), is_constant)) {
        std::vector<Expr> terms;
        for (std::size_t k = 0; k < node->operands.size(); ++k) {
            const auto inner = nonzero.find(node->operands[k].get());
            if (inner != nonzero.end()) terms.push_back(chain_rule(*node, k, inner->second));
        }
        count_work(terms.empty() ? 12 : 2 * steps_to_map_a_node);
        if (!terms.empty()) nonzero.emplace(node, sum(terms));
    }
    const auto result = nonzero.find(f.node().get());
    return result == nonzero.end() ? Expr(0) : result->second;
}

}  // namespace detail

/// The partial derivative of f. It equals the true one wherever each of f's operations is
/// differentiable, and may be defined at more points than f: the derivative of log(x) is 1/x.
inline Expr derivative(const Expr& f, const Variable& x) {
    return detail::partial_derivative(f, *x.node());
}

}  // namespace enclos
