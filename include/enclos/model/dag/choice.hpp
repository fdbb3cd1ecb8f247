// A choice between two expressions, of which only the chosen one need be defined. The tape
// evaluates both, so each partial operation in a branch is given a harmless operand where it is not
// chosen: chi(a, 0, ln(x)) becomes chi(a, 0, ln(chi(a, 0.5, x))).
#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include <enclos/model/constants.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand = void>
class Branch {
public:
    /// `side` is the operand of chi that the branch is: 1 or 2.
    Branch(Expr condition, std::size_t side) : condition_(std::move(condition)), side_(side) {}

    /// Equal to f where the branch is chosen, and defined wherever else the condition is.
    Expr masked(const Expr& f) && {
        const RoundingGuard guard;
        const auto is_safe = [this](const Node& node) {
            return &node == condition_.node().get() || node.kind == Kind::interval ||
                   (node.constant && constants_(node).continuous);
        };
        std::unordered_map<const Node*, NodePtr> images;
        for (const Node* node : postorder(*f.node(), is_safe)) {
            count_work(steps_to_map_a_node);
            if (is_safe(*node) || node->operands.empty()) {
                images.emplace(node, node->shared_from_this());
                continue;
            }
            Shape shape = *node;
            for (NodePtr& operand : shape.operands) operand = images.at(operand.get());
            if (!is_continuous_everywhere(*node, constants_)) mask_operands(shape);
            images.emplace(node, make_node(std::move(shape)));
        }
        return Expr(images.at(f.node().get()));
    }

private:
    void mask_operands(Shape& shape) const {
        if (shape.op == operator_of<Chi>()) return;
        std::span<NodePtr> operands = shape.operands;
        if (shape.kind == Kind::quotient) operands = operands.last(1);
        // The exponent stays, since it may yet turn out to be an integer.
        if (shape.op == operator_of<Pow>()) operands = operands.first(1);
        const Expr harmless = harmless_operand(shape);
        for (NodePtr& operand : operands) {
            if (is_masked(*operand, harmless)) continue;
            const Expr x(operand);
            operand =
                call<Chi>(condition_, side_ == 1 ? x : harmless, side_ == 1 ? harmless : x).node();
        }
    }

    static Expr harmless_operand(const Shape& shape) {
        for (const double value : {0.5, 2.0, 0.0, -1.0}) {
            const LeanVector<Interval> x(shape.operands.size(), Interval(value));
            if (Constants<Interval>::apply(shape, x).continuous) return value;
        }
        throw std::invalid_argument(std::string(shape.op->name) +
                                    " cannot stand in a branch of chi");
    }

    /// So that a model does not grow each time it is written and read.
    [[nodiscard]] bool is_masked(const Node& operand, const Expr& harmless) const {
        for (const Node* node = &operand; node->op == operator_of<Chi>();) {
            const std::vector<NodePtr>& x = node->operands;
            if (x[0] == condition_.node() && x[3 - side_] == harmless.node()) return true;
            if (x[1] != harmless.node() && x[2] != harmless.node()) break;
            node = x[x[1] == harmless.node() ? 2 : 1].get();
            count_work(1);
        }
        return false;
    }

    Expr condition_;
    std::size_t side_;
    Constants<Interval> constants_;
};

/// b where a <= 0, and c where a > 0.
template <OnDemand = void>
Expr chi(const Expr& a, const Expr& b, const Expr& c) {
    for (const Expr* operand : {&a, &b, &c}) require_finite(*operand->node());
    if (a.is_constant()) {
        const RoundingGuard guard;
        const auto [range, defined] = Constants<Interval>()(*a.node());
        if (defined && range.hi() <= 0) return b;
        if (defined && range.lo() > 0) return c;
    }
    return call<Chi>(a, Branch<>(a, 1).masked(b), Branch<>(a, 2).masked(c));
}

}  // namespace enclos::detail
