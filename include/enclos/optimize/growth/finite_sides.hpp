// Finite bounds for variables that have none, where propagation finds none: from the growth of
// polynomials, and from linear conditions taken together. Call under a guard.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <enclos/optimize/growth/dominant_powers.hpp>
#include <enclos/optimize/growth/linear_ends.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class FiniteSides {
public:
    /// The problem has an objective.
    explicit FiniteSides(const Problem& problem)
        : variable_count_(problem.variable_count()),
          model_(std::make_shared<const Model>(
              Model{problem.objective()->function, problem.constraints()})) {}

    /// The box has the variables, then the objective's value. It narrows unbounded variables, and
    /// removes only points that are infeasible or whose objective is outside its side. False if
    /// none is left. Calls in vain get a tenth of the work that is done between calls.
    bool contract(Box& box);

private:
    using Detail = growth::Detail;

    struct Model {
        Expr objective;
        std::vector<Constraint> constraints;
    };

    static constexpr double most_credit = 1e6;
    static constexpr std::uint64_t work_to_expand = 60'000'000;
    static constexpr std::uint64_t work_to_bound = 500'000'000;
    static constexpr int most_rounds = 4;

    [[nodiscard]] std::size_t open_ends(const Box& box) const {
        std::size_t count = 0;
        for (std::size_t i = 0; i < variable_count_; ++i)
            count += (std::isinf(box[i].lo()) ? 1U : 0U) + (std::isinf(box[i].hi()) ? 1U : 0U);
        return count;
    }

    bool narrow(Box& box) {
        for (int round = 0; round < most_rounds; ++round) {
            const std::size_t open = open_ends(box);
            if (open == 0) break;
            if (!graph_->evaluate(box, box[variable_count_])) return false;
            if (should_stop()) break;
            for (std::size_t k = 0; k < graph_->size(); ++k) {
                const growth::Subexpression& e = (*graph_)[k];
                if (e.kind == Kind::variable && !is_bounded(box[e.node->variable]))
                    box[e.node->variable] = e.range;
            }
            const std::size_t left = open_ends(box);
            for (const Detail detail : {Detail::full, Detail::linear, Detail::coarse}) {
                if (left > 0 && open_ends(box) == left && !narrow_by(detail, box)) return false;
            }
            if (open_ends(box) == open) break;
        }
        return true;
    }

    bool narrow_by(Detail detail, Box& box) {
        if (!expansion_.assign(*graph_, detail, growth::Allowance(work_to_expand))) return true;
        const growth::Allowance allowance(work_to_bound);
        if (detail == Detail::linear) {
            ends_.narrow(expansion_, allowance);
        } else if (!narrow_by_growth(allowance)) {
            narrow_with_penalty(allowance);
        }
        for (const growth::Unknown& u : expansion_.unknowns) {
            if (u.variable == growth::Unknown::no_variable) continue;
            box[u.variable] = intersect(box[u.variable], u.origin + u.direction * u.range);
            if (box[u.variable].is_empty()) return false;
        }
        return true;
    }

    /// Whether it found a bound.
    bool narrow_by_growth(const growth::Allowance& allowance) {
        bool has_found = false;
        for (std::size_t k = expansion_.conditions.size(); k-- > 0;) {
            const growth::Condition& condition = expansion_.conditions[k];
            if (condition.polynomial.degree < 2) continue;
            for (const double sign : {1.0, -1.0}) {
                const double limit = (sign * condition.allowed).hi();
                has_found = bound(condition.polynomial, sign, limit, allowance) || has_found;
            }
        }
        return has_found;
    }

    bool bound(const growth::Terms& p, double sign, double limit,
               const growth::Allowance& allowance) {
        const bool is_open = std::ranges::any_of(expansion_.pool[p], [&](const growth::Term& term) {
            const Interval& range = expansion_.unknowns[term.factors[0]].range;
            return term.degree > 0 && !range.is_empty() && !is_bounded(range);
        });
        return is_open &&
               powers_.narrow(expansion_.pool[p], sign, limit, expansion_.unknowns, allowance);
    }

    /// A quadratic that is definite only along the linear equations becomes so everywhere, once a
    /// large multiple of their squares is added.
    void narrow_with_penalty(const growth::Allowance& allowance) {
        growth::Polynomials<Demand>& pool = expansion_.pool;
        Interval most(0);
        for (const auto& [row, allowed] : expansion_.conditions) {
            if (row.degree != 1 || !is_bounded(allowed) || !is_bounded(pool.constant_of(row)))
                continue;
            const double size = pool.largest_factor(row);
            if (!(size > 1e-100 && size < 1e100) ||
                pool.pending() + row.count * row.count / 2 > growth::Expansion<Demand>::most_terms)
                continue;
            const Interval weight(1 / (size * size));
            pool.add_square(row, weight);
            most = most + weight * sqr(allowed);
        }
        const growth::Terms penalty = pool.take();
        if (penalty.count == 0) return;
        // The pool keeps each sum, so they get no more than an expansion does.
        const growth::Allowance for_sums(work_to_expand);
        for (const auto& [p, allowed] : expansion_.conditions) {
            const double size = p.degree == 2 ? pool.largest_factor(p) : 0;
            if (!(size > 0 && size < 1e100)) continue;
            for (const double sign : {1.0, -1.0}) {
                for (const double weight : {4 * size, 4096 * size}) {
                    const double limit = (sign * allowed + weight * most).hi();
                    if (!std::isfinite(limit) || !for_sums.spend(0)) break;
                    pool.add_multiple(p, Interval(sign));
                    pool.add_multiple(penalty, Interval(weight));
                    if (bound(pool.take(), 1, limit, allowance)) return;
                }
            }
        }
    }

    std::size_t variable_count_;
    std::shared_ptr<const Model> model_;
    std::optional<growth::Subexpressions<Demand>> graph_;
    growth::Expansion<Demand> expansion_;
    growth::DominantPowers<Demand> powers_;
    growth::LinearEnds<Demand> ends_;
    double credit_ = most_credit;  ///< The work that may still be done in vain.
    std::uint64_t last_ = 0;
    bool has_seen_cutoff_ = false;
};

template <OnDemand Demand>
bool FiniteSides<Demand>::contract(Box& box) {
    const std::size_t open = open_ends(box);
    if (open == 0) return true;
    if (!has_seen_cutoff_ && std::isfinite(box[variable_count_].hi())) {
        has_seen_cutoff_ = true;
        credit_ = most_credit;
    }
    const std::uint64_t start = work_done;
    // A copy may find itself on a thread whose count is behind.
    if (start > last_) credit_ += static_cast<double>(start - last_) / 10;
    credit_ = std::min(credit_, most_credit);
    last_ = start;
    if (credit_ <= 0) return true;
    if (!graph_) graph_.emplace(model_->objective, model_->constraints);
    const bool is_left = narrow(box);
    expansion_.pool.clear();  // So that a copy is cheap.
    if (is_left && open_ends(box) == open) credit_ -= static_cast<double>(work_done - start);
    last_ = work_done;
    return is_left;
}

#ifdef ENCLOS_COMPILED
extern template bool FiniteSides<>::contract(Box&);
#endif

}  // namespace enclos::detail
