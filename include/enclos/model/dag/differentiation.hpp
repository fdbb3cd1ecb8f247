// The rules of symbolic derivatives.
#pragma once

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include <enclos/model/dag/substitution.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand = void>
Expr product_without_ones(std::vector<Expr> factors) {
    std::erase_if(factors, [one = Expr(1)](const Expr& factor) { return factor.same_as(one); });
    return product(factors);
}

/// The derivative of a node with respect to its k-th operand, times `inner`.
template <OnDemand = void>
Expr chain_rule(const Node& node, std::size_t k, const Expr& inner) {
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
    if (node.op == operator_of<Pow>() && may_be_integer_constant(x[1] - 1))
        return product_without_ones({x[1], expr_of(node) / x[0], inner});
    std::array<Expr, max_arity> partials;
    node.op->symbolic_derivative(*node.op, x.data(), partials.data());
    return product_without_ones({partials[k], inner});
}

/// It may be defined at more points than f: the derivative of log(x) is 1/x.
template <OnDemand = void>
Expr partial_derivative(const Expr& f, const Node& variable) {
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

template <class... Ops>
bool is_call_of(const Node& node) {
    return ((node.op == operator_of<Ops>()) || ...);
}

/// The operations of f whose domain of continuity its derivative `slope` may have lost.
template <OnDemand = void>
std::vector<Expr> lost_operations(const Expr& f, const Expr& slope, const Node& variable) {
    const RoundingGuard guard;
    const LeanVector<const Node*> order = postorder(*f.node(), is_constant);
    std::unordered_set<const Node*> dependent{&variable};
    bool has_power_zero = false;  // The chain rule drops all that is below one.
    for (const Node* node : order) {
        has_power_zero = has_power_zero || (node->kind == Kind::power && node->exponent == 0);
        if (std::ranges::any_of(node->operands,
                                [&](const NodePtr& x) { return dependent.contains(x.get()); }))
            dependent.insert(node);
    }
    Constants<Interval> constants;
    const auto is_lost = [&](const Node& node) {
        if (node.constant) return !constants(node).continuous;
        if (is_continuous_everywhere(node, constants)) return false;
        if (!dependent.contains(&node)) return !is_call_of<Sign, Floor, Ceil, Chi>(node);
        // The derivatives of these fail wherever they do.
        return has_power_zero ||
               (node.kind == Kind::call && !is_call_of<Sqrt, Tan, Asin, Acos, Atan2, Pow>(node));
    };
    const LeanVector<const Node*> in_slope = postorder(*slope.node(), is_constant);
    count_work(steps_to_map_a_node * (order.size() + in_slope.size()) / 4);
    std::unordered_set<const Node*> present(in_slope.begin(), in_slope.end());
    std::vector<Expr> lost;
    for (auto entry = order.rbegin(); entry != order.rend(); ++entry) {
        const Node& node = **entry;
        if (!present.contains(&node)) {
            if (!is_lost(node)) continue;
            lost.push_back(expr_of(node));
        }
        for (const NodePtr& operand : node.operands) present.insert(operand.get());
    }
    return lost;
}

/// The derivative, defined only where f is: that of log(x) is 1/x + 0*log(x).
template <OnDemand = void>
Expr restricted_derivative(const Expr& f, const Node& variable) {
    std::vector<Expr> terms{partial_derivative(f, variable)};
    for (const Expr& operation : lost_operations(f, terms[0], variable))
        terms.push_back(0 * operation);
    return terms.size() == 1 ? terms[0] : sum(terms);
}

}  // namespace enclos::detail
