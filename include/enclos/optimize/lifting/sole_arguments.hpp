// Finds the subexpressions that are functions of a single argument, such as x ln x or
// sin(r) / r for r = x^2 + y^2. Each is relaxed as a whole, which is far sharper than by its parts.
#pragma once

#include <algorithm>

#include <enclos/model/constants.hpp>
#include <enclos/model/dag/node_map.hpp>

namespace enclos::detail::lifting {

template <OnDemand = void>
class SoleArguments {
public:
    static constexpr int no_polynomial = 1000;

    /// Enters every node of an expression.
    void read(const Node& root) {
        const auto is_done = [this](const Node& node) {
            return node.constant || facts_[&node].argument != nullptr;
        };
        for (const Node* node : postorder(root, is_done)) {
            if (is_done(*node)) continue;
            count_work(steps_to_map_a_node);
            const Facts facts = facts_of(*node);
            facts_[node] = facts;
        }
    }

    /// The lowest node through which this one depends on the variables; it may be itself.
    const Node& argument(const Node& node) { return *facts_[&node].argument; }

    /// As a polynomial in that argument.
    int degree(const Node& node) { return facts_[&node].degree; }

private:
    struct Facts {
        const Node* argument = nullptr;
        int degree = 1;
    };

    Facts facts_of(const Node& node) {
        Facts own{nullptr, 0};
        for (const NodePtr& operand : node.operands) {
            if (operand->constant) continue;
            const Facts below = facts_[operand.get()];
            if (own.argument != nullptr && own.argument != below.argument) return {&node, 1};
            own.argument = below.argument;
            own.degree = node.kind == Kind::product ? own.degree + below.degree
                                                    : std::max(own.degree, below.degree);
            own.degree = std::min(own.degree, no_polynomial);
        }
        if (own.argument == nullptr) return {&node, 1};
        if (node.kind == Kind::power) {
            const bool is_low = node.exponent > 0 && node.exponent < no_polynomial;
            own.degree =
                is_low ? std::min(own.degree * node.exponent, no_polynomial) : no_polynomial;
        }
        if (node.kind == Kind::call || (node.kind == Kind::quotient && !node.operands[1]->constant))
            own.degree = no_polynomial;
        return own;
    }

    NodeMap<Facts> facts_;
};

}  // namespace enclos::detail::lifting
