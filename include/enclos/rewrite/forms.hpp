// The same constraints with their polynomial parts in another form, at every depth: inside calls
// and divisions too. Each function keeps its values and the set where it is defined.
#pragma once

#include <algorithm>
#include <cstddef>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include <enclos/algebra/form_search.hpp>
#include <enclos/model/dag/stand_in.hpp>
#include <enclos/rewrite/polynomial.hpp>
#include <enclos/rewrite/rewritten.hpp>

namespace enclos {
namespace detail {

enum class Goal { expanded, horner, fewest_occurrences };

class Reshaper {
public:
    Reshaper(Atoms atoms, Goal goal, std::size_t effort)
        : atoms_(std::move(atoms)), goal_(goal), effort_(effort) {}

    /// Innermost parts first, so that nothing recurses on the depth of f.
    Expr operator()(const Expr& f) {
        kept_alive_.push_back(f);
        const LeanVector<const Node*> order = postorder(*f.node(), [this](const Node& node) {
            return node.constant || images_.contains(&node);
        });
        std::unordered_set<const Node*> wanted{f.node().get()};
        for (const Node* node : order) {
            const bool is_bracketed = node->kind == Kind::product || node->kind == Kind::power;
            if (!Expansion::is_atom(*node) && !(is_bracketed && goal_ == Goal::fewest_occurrences))
                continue;
            for (const NodePtr& operand : node->operands) wanted.insert(operand.get());
        }
        for (const Node* node : order) {
            if (wanted.contains(node) && !node->operands.empty() && !images_.contains(node))
                images_.emplace(node, reshape(expr_of(*node)));
        }
        return image(*f.node());
    }

    [[nodiscard]] bool overflowed() const { return overflowed_; }

private:
    [[nodiscard]] Expr image(const Node& node) const {
        const auto found = images_.find(&node);
        return found == images_.end() ? expr_of(node) : found->second;
    }

    Expr reshape(const Expr& f) {
        if (goal_ != Goal::fewest_occurrences) return form_of(f, Brackets::multiplied);
        Expr winner = f;
        for (const Brackets brackets : {Brackets::kept, Brackets::multiplied}) {
            const Expr form = form_of(f, brackets);
            if (atoms_.cost(form) < atoms_.cost(winner)) winner = form;
        }
        return winner;
    }

    Expr form_of(const Expr& f, Brackets brackets) {
        overflowed_ |= terms_left_ == 0;
        if (terms_left_ == 0) return f;
        Expansion expand(atoms_, brackets, [this](const Node& node) { return image(node); });
        const Polynomial p = expand(f);
        overflowed_ |= expand.overflowed();
        terms_left_ -= std::min(terms_left_, expand.work());
        std::vector<Form> terms{goal_ == Goal::expanded ? expanded_form(p, atoms_)
                                : goal_ == Goal::horner
                                    ? FormSearch::horner(p, atoms_)
                                    : FormSearch::fewest_occurrences(p, atoms_, effort_)};
        // An atom that has cancelled still says where the function is undefined.
        for (const std::size_t atom : expand.partial_atoms()) {
            if (std::ranges::none_of(
                    p, [atom](const auto& term) { return exponent_in(term.first, atom) > 0; }))
                terms.push_back({0 * atoms_[atom]});
        }
        return joined(Kind::sum, terms).expr;
    }

    Atoms atoms_;
    Goal goal_;
    std::size_t effort_;
    std::size_t terms_left_ = 2'000'000;
    bool overflowed_ = false;
    std::vector<Expr> kept_alive_;
    std::unordered_map<const Node*, Expr> images_;
};

inline Rewritten reshaped(const Problem& problem, Goal goal) {
    constexpr std::size_t total_effort = 40'000;
    Reshaper reshape(Atoms(problem), goal, 100 + total_effort / (1 + problem.constraints().size()));
    Rewritten result{problem.without_constraints()};
    for (const Constraint& constraint : problem.constraints()) {
        result.problem.add(
            stand_in_of(constraint) != nullptr
                ? constraint
                : Constraint{reshape(constraint.function()), constraint.relation, 0});
    }
    if (reshape.overflowed())
        result.notes.emplace_back("parts that are too large to expand stay as they were written");
    return result;
}

}  // namespace detail

/// Multiplied out, with like terms merged.
inline Rewritten expand(const Problem& problem) {
    return detail::reshaped(problem, detail::Goal::expanded);
}

/// Nested: each time, the variable that most terms hold is taken out.
inline Rewritten horner(const Problem& problem) {
    return detail::reshaped(problem, detail::Goal::horner);
}

/// With as few occurrences of variables as a bounded search finds, and never more than before.
inline Rewritten factor(const Problem& problem) {
    return detail::reshaped(problem, detail::Goal::fewest_occurrences);
}

}  // namespace enclos
