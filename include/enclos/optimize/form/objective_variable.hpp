// Finds an objective that is given as a variable and one equation, as GAMS and AMPL write it.
#pragma once

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <vector>

#include <enclos/model/problem.hpp>

namespace enclos::detail {

/// slope * t + rest, where the slope is a known constant other than zero, and the rest is free of
/// t. It is defined just where the expression was from which it came.
struct AffineInOne {
    Expr slope;
    std::optional<Expr> rest;
};

/// One node, from the forms of those of its operands that depend on t.
inline std::optional<AffineInOne> affine_node(
    const Node& node, const std::unordered_map<const Node*, AffineInOne>& forms) {
    std::vector<Expr> slopes;
    std::vector<Expr> rests;
    std::vector<Expr> others;
    for (const NodePtr& operand : node.operands) {
        const auto form = forms.find(operand.get());
        if (form == forms.end()) {
            (node.kind == Kind::sum ? rests : others).emplace_back(operand);
            continue;
        }
        slopes.push_back(form->second.slope);
        if (form->second.rest) rests.push_back(*form->second.rest);
    }
    const bool scales = slopes.size() == 1 && std::ranges::all_of(others, &Expr::is_constant);
    const auto form_by = [&](auto apply) {
        return AffineInOne{apply(sum(slopes)),
                           rests.empty() ? std::nullopt : std::optional(apply(sum(rests)))};
    };
    if (node.kind == Kind::sum) return form_by([](const Expr& x) { return x; });
    if (node.kind == Kind::negation) return form_by([](const Expr& x) { return -x; });
    if (node.kind == Kind::product && scales)
        return form_by([&](const Expr& x) { return product(others) * x; });
    if (node.kind == Kind::quotient && scales && node.operands[1]->constant)
        return form_by([&](const Expr& x) { return x / others[0]; });
    return std::nullopt;
}

inline std::optional<AffineInOne> affine_in_one(const Expr& f, const Node& t) {
    std::unordered_map<const Node*, AffineInOne> forms{{&t, {Expr(1), std::nullopt}}};
    const auto depends = [&forms](const NodePtr& node) { return forms.contains(node.get()); };
    for (const Node* node : postorder(*f.node(), is_constant)) {
        if (std::ranges::none_of(node->operands, depends)) continue;
        const std::optional<AffineInOne> form = affine_node(*node, forms);
        if (!form) return std::nullopt;
        forms.emplace(node, *form);
    }
    if (!depends(f.node())) return std::nullopt;
    const AffineInOne& form = forms.at(f.node().get());
    const Enclosure<Interval> slope = Constants<Interval>()(*form.slope.node());
    if (form.slope.node()->uncertain || !slope.continuous || contains(slope.range, 0))
        return std::nullopt;
    return form;
}

/// The objective depends on this variable alone, and just one constraint does: an equation.
struct ObjectiveVariable {
    std::size_t variable;
    std::size_t equation;
    AffineInOne in_objective;
    AffineInOne in_equation;
};

inline std::optional<ObjectiveVariable> find_objective_variable(const Problem& problem,
                                                                const Expr& objective) {
    const Node* t = nullptr;
    for (const Node* node : postorder(*objective.node(), is_constant)) {
        if (node->kind != Kind::variable) continue;
        if (t != nullptr) return std::nullopt;
        t = node;
    }
    if (t == nullptr || problem.variable_count() == 1) return std::nullopt;
    const std::optional<AffineInOne> in_objective = affine_in_one(objective, *t);
    if (!in_objective) return std::nullopt;
    const auto uses_t = [t](const Expr& side) {
        return std::ranges::count(postorder(*side.node(), is_constant), t) > 0;
    };
    std::optional<std::size_t> equation;
    for (std::size_t c = 0; c < problem.constraints().size(); ++c) {
        const Constraint& constraint = problem.constraints()[c];
        if (!uses_t(constraint.lhs) && !uses_t(constraint.rhs)) continue;
        if (equation || constraint.relation != Relation::equal) return std::nullopt;
        equation = c;
    }
    if (!equation) return std::nullopt;
    const auto in_equation = affine_in_one(problem.constraints()[*equation].function(), *t);
    if (!in_equation) return std::nullopt;
    return ObjectiveVariable{t->variable, *equation, *in_objective, *in_equation};
}

}  // namespace enclos::detail
