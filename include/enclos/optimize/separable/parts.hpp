// Cuts a problem into parts that share no variable, so that its minimum is the sum of theirs.
#pragma once

#include <numeric>
#include <string>
#include <unordered_map>
#include <vector>

#include <enclos/model/dag/node_map.hpp>
#include <enclos/model/dag/substitution.hpp>
#include <enclos/model/problem.hpp>

namespace enclos::detail {

struct IndependentPart {
    Problem problem;
    LeanVector<std::size_t> variables;  ///< Their places in the whole problem.
};

/// Of a problem whose objective is minimised. Lone variables form one part together, which also
/// has the constants. There are none unless two parts have several variables each.
template <OnDemand = void>
class IndependentParts {
public:
    explicit IndependentParts(const Problem& problem)
        : problem_(problem), n_(problem.variable_count()), parents_(n_ + 1) {
        std::iota(parents_.begin(), parents_.end(), std::size_t{0});
        list_terms();
        for (const Expr& term : terms_) join(*term.node());
        for (const Constraint& constraint : problem.constraints())
            unite(join(*constraint.lhs.node()), join(*constraint.rhs.node()));
    }

    std::vector<IndependentPart> build() && {
        if (number_parts() < 3) return {};
        std::unordered_map<const Node*, Expr> images;
        for (std::size_t i = 0; i < n_; ++i) {
            IndependentPart& part = parts_[part_of(i)];
            count_work(steps_to_map_a_node);
            part.variables.push_back(i);
            images.emplace(problem_.variable_at(i).node().get(),
                           part.problem.variable("x" + std::to_string(i), problem_.domain(i)));
        }
        for (const auto& [lhs, relation, rhs] : problem_.constraints()) {
            const std::size_t variable = std::min(join(*lhs.node()), join(*rhs.node()));
            parts_[part_of(variable)].problem.add(
                {substitute(lhs, images), relation, substitute(rhs, images)});
        }
        std::vector<std::vector<Expr>> sums(parts_.size());
        for (const Expr& term : terms_)
            sums[part_of(join(*term.node()))].push_back(substitute(term, images));
        for (std::size_t k = 0; k < parts_.size(); ++k) parts_[k].problem.minimize(sum(sums[k]));
        return std::move(parts_);
    }

private:
    /// Opens sums, also under a sign or a constant factor.
    void list_terms() {
        struct Scaled {
            Expr factor;
            const Node* node;
        };
        std::vector<Scaled> waiting{{1, problem_.objective()->function.node().get()}};
        // A shared sum could be opened exponentially often.
        for (std::size_t opened = 0; !waiting.empty(); ++opened) {
            const auto [factor, node] = waiting.back();
            waiting.pop_back();
            count_work(steps_to_map_a_node);
            const std::vector<NodePtr>& x = node->operands;
            const bool opens = !node->constant && opened < 1000 + 100 * n_;
            if (opens && node->kind == Kind::sum) {
                for (std::size_t k = x.size(); k-- > 0;) waiting.push_back({factor, x[k].get()});
            } else if (opens && node->kind == Kind::negation) {
                waiting.push_back({-factor, x[0].get()});
            } else if (opens && node->kind == Kind::product && x.size() == 2 && x[0]->constant) {
                // As the first operand, a long product would be copied at each level.
                waiting.push_back({Expr(x[0]) * factor, x[1].get()});
            } else if (opens && node->kind == Kind::quotient && x[1]->constant) {
                waiting.push_back({factor / Expr(x[1]), x[0].get()});
            } else {
                terms_.push_back(factor.same_as(1) ? expr_of(*node) : factor * expr_of(*node));
            }
        }
    }

    std::size_t root_of(std::size_t variable) {
        while (parents_[variable] != variable)
            variable = parents_[variable] = parents_[parents_[variable]];
        return variable;
    }

    /// n stands for no variable, here and below.
    std::size_t unite(std::size_t x, std::size_t y) {
        if (x != n_ && y != n_) parents_[root_of(x)] = root_of(y);
        return std::min(x, y);
    }

    /// Unites the variables of an expression, and returns one of them.
    std::size_t join(const Node& root) {
        const auto is_known = [this](const Node& node) {
            return node.constant || known_[&node] != 0;
        };
        const auto variable_of = [this](const Node& node) {
            return node.constant ? n_ : known_[&node] - 1;
        };
        for (const Node* node : postorder(root, is_known)) {
            if (is_known(*node)) continue;
            std::size_t variable = node->kind == Kind::variable ? node->variable : n_;
            for (const NodePtr& operand : node->operands)
                variable = unite(variable, variable_of(*operand));
            known_[node] = variable + 1;
        }
        return variable_of(root);
    }

    /// Returns how many there are. The first is that of the lone variables.
    std::size_t number_parts() {
        LeanVector<std::size_t> sizes(n_ + 1, 0);
        for (std::size_t i = 0; i < n_; ++i) ++sizes[root_of(i)];
        numbers_.assign(n_ + 1, 0);
        std::size_t count = 1;
        for (std::size_t i = 0; i < n_; ++i) numbers_[i] = sizes[i] > 1 ? count++ : 0;
        parts_.resize(count);
        return count;
    }

    std::size_t part_of(std::size_t variable) { return numbers_[root_of(variable)]; }

    const Problem& problem_;
    std::size_t n_;
    LeanVector<std::size_t> parents_;
    LeanVector<std::size_t> numbers_;  ///< The part of each root.
    NodeMap<std::size_t> known_;       ///< One more than a variable of the node.
    std::vector<Expr> terms_;
    std::vector<IndependentPart> parts_;
};

}  // namespace enclos::detail
