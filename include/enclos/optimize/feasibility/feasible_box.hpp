// The proof that a feasible point lies in a tiny box beside a candidate. Call under a guard.
//
// Variables on a bound are fixed there, and inequalities are pushed a little inward. An independent
// set of the equations then has a zero in a box, by Krawczyk's test. Every other row must hold on
// that whole box, or follow from those equations in exact arithmetic.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>

#include <enclos/optimize/feasibility/exact_rows.hpp>
#include <enclos/optimize/feasibility/point_finder.hpp>
#include <enclos/optimize/feasibility/repair.hpp>
#include <enclos/optimize/feasibility/square_part.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class FeasibleBox {
public:
    explicit FeasibleBox(std::shared_ptr<const ProblemRows<Demand>> problem)
        : point_(std::move(problem)) {}

    /// A point whose objective is below `best`. It is content with the first that is about as good
    /// as `hope`. Exact arithmetic may take `exact_work`.
    std::optional<ProvedPoint> prove(std::span<const double> x, double hope, double best,
                                     std::uint64_t exact_work) {
        static constexpr std::array<Plan, 6> plans{{
            {.snap = 1e-11},
            {.snap = 1e-8, .prefers_early = true, .holds_simple_values = true},
            {.snap = 1e-11, .margin = 300, .prefers_early = true},
            {},
            {.release = 1e-12, .margin = 30},
            {.release = 1e-9, .margin = 3000, .prefers_early = true},
        }};
        std::optional<ProvedPoint> result;
        if (!point_.problem->has_points) return result;
        exact_work_ = exact_work;
        unsettled_ = 0;
        has_met_edge_ = false;
        for (const Plan& plan : plans) {
            if (unsettled_ == 3 || poll_stop() || !place(x, plan)) break;
            if (!attempt(plan)) continue;
            const double hi = point_.range(point_.problem->objective()).hi();
            has_met_edge_ |= std::isnan(hi);
            if (hi < best) result = ProvedPoint{point_.box, best = hi};
            if (hi <= hope + 1e-9 * std::max(std::abs(hope), 1.0)) break;
        }
        return result;
    }

    /// Whether the last proof met a point where a function may be undefined.
    [[nodiscard]] bool has_met_edge() const { return has_met_edge_; }

private:
    using Point = Candidate<Demand>;
    using Aim = typename Point::Aim;
    using Outcome = typename CandidateRepair<Demand>::Outcome;

    struct Plan {
        /// From how far a variable goes to a bound or a short binary fraction, where a degenerate
        /// row can hold exactly.
        double snap = 0;
        /// How far a variable leaves its bound, so that it can serve an equation, or so that a
        /// function is defined.
        double release = 0;
        double margin = 3;
        bool prefers_early = false;  ///< As unknowns.
        bool holds_simple_values = false;
    };

    /// False if an integer variable finds no value.
    bool place(std::span<const double> x, const Plan& plan) {
        for (std::size_t j = 0; j < x.size(); ++j) {
            const double lo = point_.problem->bounds[j].least();
            const double hi = point_.problem->bounds[j].most();
            double& value = point_.x[j];
            value = std::min(std::max(x[j], lo), hi);
            if (!std::isfinite(value)) return false;
            if (point_.problem->is_integer[j]) {
                value = std::min(std::max(nearest_whole(value), std::ceil(lo)), std::floor(hi));
                if (!(value >= lo)) return false;
            }
            if (point_.is_fixed(j)) continue;
            const double scale = point_.scale(j);
            const double simple = nearest_whole(value * 1024) / 1024;
            if (point_.room(j) <= plan.snap * scale) {
                value = value - lo <= hi - value ? lo : hi;
            } else if (std::abs(simple - value) <= 0.01 * plan.snap * scale) {
                value = std::clamp(simple, lo, hi);
            }
            // Uneven steps, since even ones might keep a degenerate row as it is.
            const double inset = plan.release * scale * (1 + static_cast<double>(j * 7 % 11) / 11);
            if (inset > 0 && lo + inset < hi - inset)
                value = std::clamp(value, lo + inset, hi - inset);
        }
        point_.holds_simple_values = plan.holds_simple_values;
        for (auto& row : point_.rows) row.aim = Aim::inside, row.spread = 0;
        work_done += 20 * x.size();
        return true;
    }

    /// If it returns true, the point's box holds a point that satisfies every row.
    bool attempt(const Plan& plan) {
        constexpr int most_steps = 8;
        int proofs = 0;
        for (int steps = 0; steps < most_steps; ++steps) {
            if (!evaluate()) return false;
            bool all_hold = true;
            for (std::size_t i = 0; all_hold && i < point_.rows.size(); ++i)
                all_hold = point_.limits(i).hold(point_.rows[i].range);
            if (all_hold) return true;
            const Outcome outcome = repair_.step(point_, plan.margin);
            if (outcome == Outcome::failed) break;
            if (outcome == Outcome::moved) continue;
            if (!enclose_zero(plan) || !find_doubts()) return false;
            if (doubts_.empty()) return true;
            if (!has_spread_ || ++proofs == 3) return follow_exactly();
        }
        ++unsettled_;
        return false;
    }

    /// Within the bounds. An unknown whose side crosses one is most likely meant to be on it.
    bool enclose_zero(const Plan& plan) {
        for (int tries = 0; tries < 6 && square_.enclose_zero(point_, plan.prefers_early);
             ++tries) {
            bool is_inside = true;
            for (const std::size_t j : square_.unknowns()) {
                const ExactLimits& bound = point_.problem->bounds[j];
                if (bound.hold(point_.box[j])) continue;
                is_inside = false;
                point_.x[j] = point_.box[j].lo() < bound.least() ? bound.least() : bound.most();
            }
            if (is_inside) return true;
            if (!evaluate()) return false;
            for (std::size_t i = 0; i < point_.rows.size(); ++i) {
                if (point_.rows[i].aim != Aim::inside) point_.differentiate(i);
            }
        }
        return false;
    }

    /// Makes the box from the point. False if a row is not defined there.
    bool evaluate() {
        point_.set_box();
        for (std::size_t i = 0; i < point_.rows.size(); ++i) {
            point_.rows[i].range = point_.range(point_.program(i));
            has_met_edge_ |= point_.rows[i].range.is_empty();
            if (point_.rows[i].range.is_empty() || poll_stop()) return false;
        }
        return true;
    }

    /// Lists the rows that are not known to hold at the zero. False if the proof is lost.
    bool find_doubts() {
        doubts_.clear();
        has_spread_ = false;
        for (std::size_t i = 0; i < point_.rows.size(); ++i) {
            if (square_.is_chosen(i)) continue;
            const Interval range = point_.range(point_.program(i));
            const ExactLimits& limits = point_.limits(i);
            if (limits.hold(range)) continue;
            has_met_edge_ |= range.is_empty();
            if (!(range.lo() <= limits.hi_range.hi() && range.hi() >= limits.lo_range.lo()))
                return false;
            doubts_.push_back(i);
            auto& row = point_.rows[i];
            if (row.aim != Aim::inside || width(range) <= 2 * row.noise) continue;
            row.spread = width(range) / 2;
            has_spread_ = true;
        }
        return true;
    }

    /// First from the equations that the gradients point to, and then from all.
    bool follow_exactly() {
        LeanVector<const LimitedFunction*> rows;
        for (const std::size_t i : doubts_) rows.push_back(&point_.problem->rows[i]);
        LeanVector<typename ExactRows<Demand>::Equation> equations;
        Budget budget(Allowance{.steps = exact_work_});
        bool is_proved = false;
        for (const bool takes_all : {false, true}) {
            if (is_proved || (takes_all && equations.size() == square_.chosen().size())) break;
            equations.clear();
            for (const std::size_t i : square_.chosen()) {
                const auto needs = [&](std::size_t doubt) { return square_.leans_on(doubt, i); };
                if (!takes_all && std::none_of(doubts_.begin(), doubts_.end(), needs)) continue;
                const auto& [function, limits] = point_.problem->rows[i];
                const Aim aim = point_.rows[i].aim;
                const Expr* const limit = aim == Aim::at_lo ? &limits.lo : &limits.hi;
                equations.push_back({&function, aim == Aim::at_zero ? nullptr : limit});
            }
            unless_stopped([&] {
                const auto task = [&] {
                    return ExactRows<Demand>(point_.box, point_.exact, budget)
                        .imply(equations, rows);
                };
                is_proved = budget.attempt(task).value_or(false);
            });
        }
        work_done += budget.spent();
        exact_work_ -= std::min(exact_work_, budget.spent());
        return is_proved;
    }

    Point point_;
    CandidateRepair<Demand> repair_;
    SquarePart<Demand> square_;
    LeanVector<std::size_t> doubts_;
    std::uint64_t exact_work_ = 0;
    int unsettled_ = 0;  ///< Attempts whose repair did not converge.
    bool has_met_edge_ = false;
    /// Whether an inequality is in doubt only because the box is wider than its margin.
    bool has_spread_ = false;
};

}  // namespace enclos::detail
