// A set as its user has said it: what the separators and contractors of sets are made of.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/model/dag/formula_parts.hpp>

namespace enclos::detail {

/// A set that is known only through code.
class SetLeaf {
public:
    virtual ~SetLeaf() = default;

    /// Keeps every point of the set if `keeps_inside`, and otherwise every other point. False if
    /// nothing is left.
    virtual bool narrow(Box& box, bool keeps_inside) = 0;
    [[nodiscard]] virtual std::unique_ptr<SetLeaf> clone() const = 0;
};

using SetPtr = std::shared_ptr<const SetNode>;

enum class SetKind { formula, leaf, complement, count, projection, inverse };

struct SetNode {
    SetKind kind = SetKind::count;
    LeanVector<SetPtr> operands = {};
    std::size_t needed = 0;     ///< Of a count.
    std::size_t dimension = 0;  ///< Of a formula, or of an inverse image.
    std::optional<Formula> formula = std::nullopt;
    std::shared_ptr<const SetLeaf> leaf = nullptr;
    Box parameters = {};               ///< The last sides of what is projected.
    std::vector<Expr> functions = {};  ///< Of an inverse image.
    std::size_t depth = 0;
};

template <OnDemand = void>
SetPtr share(SetNode node) {
    for (const SetPtr& operand : node.operands)
        node.depth = std::max(node.depth, operand->depth + 1);
    require_formula_depth(node.depth);
    return std::make_shared<const SetNode>(std::move(node));
}

/// The points in at least `needed` of the sets. A union of unions stays one level, as does an
/// intersection of intersections, so that a loop can build one.
template <OnDemand = void>
SetPtr count_sets(std::size_t needed, const LeanVector<SetPtr>& sets) {
    const bool is_all = needed == sets.size();
    SetNode node;
    for (const SetPtr& set : sets) {
        const bool is_alike =
            is_all ? set->needed == set->operands.size() : needed == 1 && set->needed == 1;
        if (set->kind == SetKind::count && is_alike) {
            node.operands.append(set->operands.begin(), set->operands.end());
        } else {
            node.operands.push_back(set);
        }
    }
    node.needed = is_all ? node.operands.size() : needed;
    return share(std::move(node));
}

template <OnDemand = void>
SetPtr formula_set(const Problem& problem, const Formula& formula) {
    VariableCheck<>{problem}(formula);
    return share(
        {.kind = SetKind::formula, .dimension = problem.variable_count(), .formula = formula});
}

template <OnDemand = void>
SetPtr project_set(SetPtr set, Box parameters) {
    if (parameters.is_empty())
        throw std::invalid_argument("the sides to project out must not be empty");
    return share({.kind = SetKind::projection,
                  .operands = {std::move(set)},
                  .parameters = std::move(parameters)});
}

template <OnDemand = void>
SetPtr invert_set(const Problem& problem, std::vector<Expr> functions, SetPtr set) {
    for (const Expr& function : functions) VariableCheck<>{problem}(function);
    return share({.kind = SetKind::inverse,
                  .operands = {std::move(set)},
                  .dimension = problem.variable_count(),
                  .functions = std::move(functions)});
}

}  // namespace enclos::detail
