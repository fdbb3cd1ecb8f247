// The equations of a problem multiplied out, if they are polynomials. Any defined constant may be a
// coefficient. A term is dropped only if its coefficient is exactly zero. Call under a guard.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>

#include <enclos/algebra/groebner/budget.hpp>
#include <enclos/algebra/homotopy/equations.hpp>
#include <enclos/model/problem.hpp>

namespace enclos::detail {

class IntervalExpansion {
public:
    /// Nothing if one is no polynomial, is constant, or is too large. Call it inside a
    /// `Budget::attempt`.
    static std::optional<ExpandedSystem> of(const Problem& problem, Budget& budget) {
        IntervalExpansion expansion(problem.variable_count(), budget);
        ExpandedSystem system;
        std::size_t products = 0;
        for (const Constraint& constraint : problem.constraints()) {
            if (constraint.relation != Relation::equal) continue;
            Part equation = expansion.expand(constraint.function());
            if (!equation || degree_of(*equation) == 0) return std::nullopt;
            // At most, for the terms and their derivatives.
            for (const auto& term : *equation) {
                const auto variables =
                    std::ranges::count_if(term.first, [](int k) { return k > 0; });
                products += static_cast<std::size_t>(total_degree(term.first) * (1 + variables));
            }
            if (products > most_products) return std::nullopt;
            system.push_back(std::move(*equation));
        }
        return system;
    }

private:
    static constexpr std::size_t most_terms = 10'000;
    static constexpr std::size_t most_products = 100'000;
    static constexpr int highest_degree = 40;
    static constexpr std::size_t steps_for_a_term = 120;
    static constexpr std::size_t steps_for_a_constant = 400;

    using Part = std::optional<ExpandedEquation>;
    struct Known {
        ExpandedEquation terms;
        std::size_t uses = 0;
    };

    IntervalExpansion(std::size_t n, Budget& budget) : n_(n), budget_(budget) {}

    Part expand(const Expr& f) {
        const LeanVector<const Node*> nodes = postorder(*f.node(), is_constant);
        budget_.spend(2 * steps_to_map_a_node * nodes.size());
        if (!std::ranges::all_of(nodes, is_polynomial_in_operands)) return std::nullopt;
        known_.clear();
        for (const Node* node : nodes) {
            if (node->constant) continue;
            for (const NodePtr& operand : node->operands) ++known_[operand.get()].uses;
        }
        for (const Node* node : nodes) {
            Part part = node->constant ? constant(*node) : combine(*node);
            if (!part || part->size() > most_terms) return std::nullopt;
            known_[node].terms = std::move(*part);
        }
        ExpandedEquation& terms = known_[f.node().get()].terms;
        std::erase_if(terms, [](const auto& term) { return term.second == Interval(0); });
        for (const auto& term : terms) {
            if (!is_bounded(term.second)) return std::nullopt;
        }
        return std::move(terms);
    }

    static bool is_polynomial_in_operands(const Node* node) {
        if (node->constant) return true;
        if (node->kind == Kind::quotient) return node->operands[1]->constant;
        if (node->kind == Kind::power)
            return 0 <= node->exponent && node->exponent <= highest_degree;
        return node->kind == Kind::variable || node->kind == Kind::negation ||
               node->kind == Kind::sum || node->kind == Kind::product;
    }

    [[nodiscard]] ExpandedEquation number(const Interval& value) const {
        return {{Powers(n_, 0), value}};
    }

    Part constant(const Node& node) {
        budget_.spend(steps_for_a_constant);
        const Enclosure<Interval>& value = constants_(node);
        return value.continuous && is_bounded(value.range) ? number(value.range) : Part();
    }

    /// The last use takes it, so that a long chain of sums is not copied at each link.
    ExpandedEquation operand(const Node& node, std::size_t k) {
        Known& known = known_[node.operands[k].get()];
        if (--known.uses == 0) return std::move(known.terms);
        budget_.spend(steps_for_a_term * known.terms.size());
        return known.terms;
    }

    Part combine(const Node& node) {
        if (node.kind == Kind::variable) {
            Powers powers(n_, 0);
            powers[node.variable] = 1;
            return ExpandedEquation{{std::move(powers), Interval(1)}};
        }
        Part total = operand(node, 0);
        if (node.kind == Kind::negation) return product(*total, number(Interval(-1)));
        if (node.kind == Kind::quotient) {
            const Interval divisor = operand(node, 1).begin()->second;
            return contains(divisor, 0) ? Part() : product(*total, number(Interval(1) / divisor));
        }
        if (node.kind == Kind::power) {
            const ExpandedEquation base = std::exchange(*total, number(Interval(1)));
            for (int k = 0; k < node.exponent && total; ++k) total = product(*total, base);
        }
        for (std::size_t k = 1; k < node.operands.size() && total; ++k) {
            const ExpandedEquation next = operand(node, k);
            if (node.kind == Kind::product) {
                total = product(*total, next);
            } else {
                for (const auto& [powers, coefficient] : next) add(*total, powers, coefficient);
            }
        }
        return total;
    }

    void add(ExpandedEquation& sum, const Powers& powers, const Interval& coefficient) {
        budget_.spend(steps_for_a_term);
        Interval& total = sum[powers];
        total = total + coefficient;
    }

    Part product(const ExpandedEquation& p, const ExpandedEquation& q) {
        if (p.size() * q.size() > most_products || degree_of(p) + degree_of(q) > highest_degree)
            return std::nullopt;
        ExpandedEquation result;
        Powers powers(n_);
        for (const auto& a : p) {
            for (const auto& b : q) {
                std::ranges::transform(a.first, b.first, powers.begin(), std::plus());
                add(result, powers, a.second * b.second);
            }
        }
        return result;
    }

    std::size_t n_;
    Budget& budget_;
    Constants<Interval> constants_;
    std::unordered_map<const Node*, Known> known_;
};

}  // namespace enclos::detail
