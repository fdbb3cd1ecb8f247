// The reverse sweep over an expression.
#pragma once

#include <unordered_map>
#include <vector>

#include <enclos/eval/forms/symbolic_gradient.hpp>
#include <enclos/model/dag/differentiation.hpp>

namespace enclos::detail {

template <OnDemand>
std::map<std::size_t, Expr> symbolic_gradient(const Expr& f) {
    std::map<std::size_t, Expr> gradient;
    std::unordered_map<const Node*, std::vector<Expr>> terms{{f.node().get(), {Expr(1)}}};
    const LeanVector<const Node*> order = postorder(*f.node(), is_constant);
    for (auto entry = order.rbegin(); entry != order.rend(); ++entry) {
        const Node& node = **entry;
        if (node.constant) continue;
        const Expr adjoint = sum(terms.at(&node));
        if (node.kind == Kind::variable) gradient.emplace(node.variable, adjoint);
        for (std::size_t k = 0; k < node.operands.size(); ++k) {
            if (!node.operands[k]->constant)
                terms[node.operands[k].get()].push_back(chain_rule(node, k, adjoint));
        }
    }
    return gradient;
}

}  // namespace enclos::detail
