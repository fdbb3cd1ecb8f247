// An expression rebuilt on other operands.
#pragma once

#include <unordered_map>
#include <vector>

#include <enclos/model/dag/choice.hpp>
#include <enclos/model/integers.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand = void>
std::vector<Expr> operands_of(const Node& node) {
    return {node.operands.begin(), node.operands.end()};
}

/// A call as a user would build it: a power looks at its exponent first, and chi at its branches.
template <OnDemand = void>
Expr apply_operator(const Operator& op, const std::vector<Expr>& x) {
    if (&op == operator_of<Chi>()) return chi(x[0], x[1], x[2]);
    return &op == operator_of<Pow>() ? pow(x[0], x[1]) : call(op, x);
}

/// The operation of an inner node, applied to other operands.
template <OnDemand = void>
Expr rebuild(const Node& node, const std::vector<Expr>& x) {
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
        case Kind::interval:
            return interval_constant(x[0], x[1]);
        default:
            return expr_of(node);
    }
}

/// Replaces the nodes that `images` maps, and builds anew all others but those that it `keeps`.
/// On return `images` maps every node that was visited.
inline Expr substitute(const Expr& expr, std::unordered_map<const Node*, Expr>& images,
                       auto keeps) {
    const auto is_done = [&](const Node& node) { return keeps(node) || images.contains(&node); };
    for (const Node* node : postorder(*expr.node(), is_done)) {
        if (images.contains(node)) continue;
        count_work(steps_to_map_a_node);
        if (keeps(*node)) {
            images.emplace(node, expr_of(*node));
            continue;
        }
        std::vector<Expr> operands;
        for (const NodePtr& operand : node->operands) operands.push_back(images.at(operand.get()));
        images.emplace(node, rebuild(*node, operands));
    }
    return images.at(expr.node().get());
}

/// Replaces variables.
template <OnDemand = void>
Expr substitute(const Expr& expr, std::unordered_map<const Node*, Expr>& images) {
    return substitute(expr, images, is_constant);
}

}  // namespace enclos::detail
