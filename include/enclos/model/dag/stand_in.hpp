// How a problem holds a formula: as one more constraint, which carries it. Code that knows nothing
// of formulas thus stays sound, and cannot drop one.
//
// Without quantifiers the constraint is `violation <= 0`, which has the same solutions, and its
// zero carries the formula. Otherwise it is `[-1, 1] <= 0`, which nothing can prove or refute, and
// that constant carries it.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include <enclos/model/problem.hpp>

namespace enclos::detail {

struct FormulaNode;
struct FormulaSearch;
struct SetNode;

struct StandIn : Node {
    /// As the `exponent`, for which numbers and interval constants have no other use.
    static constexpr int mark = 1;

    using Node::Node;

    std::shared_ptr<const FormulaNode> formula;
    bool is_negated = false;
    std::shared_ptr<const SetNode> set;  ///< In place of a formula, within `pave`.
    NodePtr violation;                   ///< Null if no arithmetic says the same.
    /// What builds a formula brings the search along, so that no other program compiles it.
    const FormulaSearch* search = nullptr;
};

/// Null for a plain constraint.
inline const StandIn* stand_in_of(const Constraint& constraint) {
    const Node& lhs = *constraint.lhs.node();
    const Node& rhs = *constraint.rhs.node();
    if (constraint.relation != Relation::at_most || rhs.kind != Kind::number) return nullptr;
    // NOLINTBEGIN(cppcoreguidelines-pro-type-static-cast-downcast): the mark tells the type.
    if (lhs.kind == Kind::interval && lhs.exponent == StandIn::mark)
        return rhs.number.is_zero() ? static_cast<const StandIn*>(&lhs) : nullptr;
    const auto* carrier =
        rhs.exponent == StandIn::mark ? static_cast<const StandIn*>(&rhs) : nullptr;
    // NOLINTEND(cppcoreguidelines-pro-type-static-cast-downcast)
    return carrier != nullptr && carrier->violation.get() == &lhs ? carrier : nullptr;
}

/// Whether its constraints, taken as arithmetic alone, have its solutions.
inline bool is_arithmetic(const Problem& problem) {
    return std::ranges::none_of(problem.constraints(), [](const Constraint& constraint) {
        const StandIn* const formula = stand_in_of(constraint);
        return formula != nullptr && !formula->violation;
    });
}

/// `user` names the caller in the message.
inline void require_arithmetic(const Problem& problem, const char* user) {
    if (is_arithmetic(problem)) return;
    throw std::invalid_argument(
        std::string(user) +
        " cannot take a formula with a quantifier, or with a user's partial function");
}

/// Null if the provers of plain constraints will do. They suit a problem whose equations leave
/// only points, at which its formulas are mere conditions.
inline const FormulaSearch* formula_search_of(const Problem& problem) {
    const FormulaSearch* search = nullptr;
    std::size_t equations = 0;
    for (const Constraint& constraint : problem.constraints()) {
        if (constraint.relation == Relation::equal) ++equations;
        const StandIn* const formula = stand_in_of(constraint);
        if (formula == nullptr) continue;
        search = formula->search;
        if (!formula->violation) return search;
    }
    return equations < problem.variable_count() ? search : nullptr;
}

/// What to build a search's contractor and splitter from, if not from the problem itself. The
/// prover of formulas narrows by them, and skips the parts that are decided, as no contractor can.
template <OnDemand = void>
std::optional<Problem> for_policies(const Problem& problem) {
    if (formula_search_of(problem) == nullptr) return std::nullopt;
    Problem plain = problem.without_constraints();
    for (const Constraint& constraint : problem.constraints()) {
        if (stand_in_of(constraint) == nullptr) plain.add(constraint);
    }
    return plain;
}

}  // namespace enclos::detail
