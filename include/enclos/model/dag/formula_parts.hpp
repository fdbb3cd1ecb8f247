// What passes over a formula share: flat lists of operands, a limit on depth, and the check of its
// variables.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>

#include <enclos/model/dag/node_map.hpp>
#include <enclos/model/dag/stand_in.hpp>
#include <enclos/model/formula.hpp>

namespace enclos::detail {

/// Of changes between and, or, counts and quantifiers. A chain of one of them is one level.
inline constexpr std::size_t most_formula_levels = 400;

inline void require_formula_depth(std::size_t depth) {
    if (depth <= most_formula_levels) return;
    throw std::invalid_argument("a formula may have at most " +
                                std::to_string(most_formula_levels) + " levels");
}

inline bool is_conjunction(const Formula& formula) {
    return formula.kind() == FormulaKind::at_least && formula.needed() == formula.operand_count();
}

inline bool is_disjunction(const Formula& formula) {
    return formula.kind() == FormulaKind::at_least && formula.needed() == 1;
}

/// The formula that a constraint stands for, or else the constraint itself.
template <OnDemand = void>
Formula formula_of(const Constraint& constraint) {
    const StandIn* const carrier = stand_in_of(constraint);
    return carrier != nullptr ? Formula(carrier->formula, carrier->is_negated)
                              : Formula(constraint);
}

/// Of all its constraints.
template <OnDemand = void>
Formula formula_of(const Problem& problem) {
    std::vector<Formula> all;
    for (const Constraint& constraint : problem.constraints())
        all.push_back(formula_of(constraint));
    return all_of(all);
}

/// A value for each of some formulas, which must stay alive.
template <class T>
class FormulaMap {
public:
    T& operator[](const Formula& formula) {
        // The address is only a key.
        const void* const key = formula.node().get();
        return (formula.is_negated() ? negated_ : plain_)[static_cast<const Node*>(key)];
    }

private:
    NodeMap<T> plain_;
    NodeMap<T> negated_;
};

/// The formulas that chains of one connective join, in order, and a shared one once.
template <OnDemand = void>
LeanVector<Formula> joined_by(const Formula& formula, bool (*is_link)(const Formula&)) {
    LeanVector<Formula> joined;
    LeanVector<Formula> pending{formula};
    FormulaMap<bool> is_seen;
    while (!pending.empty()) {
        const Formula next = std::move(pending.back());
        pending.pop_back();
        count_work(10);
        if (std::exchange(is_seen[next], true)) continue;
        if (!is_link(next)) {
            joined.push_back(next);
            continue;
        }
        for (std::size_t k = next.operand_count(); k-- > 0;) pending.push_back(next.operand(k));
    }
    return joined;
}

struct FlatCount {
    LeanVector<Formula> operands;
    std::size_t needed = 0;
};

/// Of a formula of the kind `at_least`.
template <OnDemand = void>
FlatCount flatten(const Formula& formula) {
    FlatCount flat{{}, formula.needed()};
    if (is_conjunction(formula)) {
        flat.operands = joined_by(formula, is_conjunction);
        flat.needed = flat.operands.size();
    } else if (is_disjunction(formula)) {
        flat.operands = joined_by(formula, is_disjunction);
    } else {
        for (std::size_t k = 0; k < formula.operand_count(); ++k)
            flat.operands.push_back(formula.operand(k));
    }
    return flat;
}

/// Throws unless each variable is the problem's, or is bound by a quantifier around it.
template <OnDemand = void>
class VariableCheck {
public:
    explicit VariableCheck(const Problem& problem) : problem_(problem) {}

    void operator()(const Formula& formula) { require_none(unbound_in(formula, 0)); }

    void operator()(const Expr& function) {
        require_finite(*function.node());
        Nodes unbound;
        collect(function, unbound);
        require_none(unbound);
    }

private:
    using Nodes = LeanVector<const Node*>;

    struct Entry {
        bool is_known = false;
        Nodes unbound;
    };

    static void require_none(const Nodes& unbound) {
        if (!unbound.empty())
            throw std::invalid_argument("a bound variable is used outside its quantifier");
    }

    static void insert(Nodes& nodes, const Node* node) {
        count_work(nodes.size());
        if (std::find(nodes.begin(), nodes.end(), node) == nodes.end()) nodes.push_back(node);
    }

    void collect(const Expr& function, Nodes& unbound) const {
        for (const Node* node : postorder(*function.node(), is_constant)) {
            if (node->kind != Kind::variable) continue;
            if (node->variable == index_of_bound_variables) {
                insert(unbound, node);
            } else if (node->variable >= problem_.variable_count() ||
                       problem_.variable_at(node->variable).node().get() != node) {
                throw std::invalid_argument("a formula uses a variable of another problem");
            }
        }
    }

    Nodes unbound_in(const Formula& formula, std::size_t depth) {
        require_formula_depth(depth);
        if (const Entry& entry = known_[formula]; entry.is_known) return entry.unbound;
        Nodes unbound;
        if (formula.kind() == FormulaKind::at_least) {
            for (const Formula& operand : flatten(formula).operands) {
                for (const Node* node : unbound_in(operand, depth + 1)) insert(unbound, node);
            }
        } else if (formula.operand_count() == 0) {
            collect(formula.constraint().lhs, unbound);
            collect(formula.constraint().rhs, unbound);
        } else {
            unbound = unbound_in(formula.operand(0), depth + 1);
            for (const BoundVariable& variable : formula.variables())
                unbound.erase_if([&](const Node* node) { return node == variable.node().get(); });
        }
        known_[formula] = {true, unbound};
        return unbound;
    }

    const Problem& problem_;
    FormulaMap<Entry> known_;
};

}  // namespace enclos::detail
