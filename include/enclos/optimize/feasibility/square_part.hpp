// Chooses independent equations of a candidate, and as many of its variables, and proves by
// Krawczyk's test that those equations have a zero beside it. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>

#include <enclos/optimize/feasibility/candidate.hpp>
#include <enclos/optimize/local/tableau.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class SquarePart {
public:
    using Point = Candidate<Demand>;

    /// The rows' ranges and slopes are those at the point. If it returns true, the point's box has
    /// grown to hold a zero of the chosen equations, for any values in its other sides. It may then
    /// cross a bound.
    bool enclose_zero(Point& point, bool prefers_early) {
        return choose(point, prefers_early) && (chosen_.empty() || prove(point));
    }

    /// The variables whose sides have grown.
    [[nodiscard]] const LeanVector<std::size_t>& unknowns() const { return unknowns_; }
    [[nodiscard]] const LeanVector<std::size_t>& chosen() const { return chosen_; }
    [[nodiscard]] bool is_chosen(std::size_t i) const {
        return places_[i] != none && !tableau_.is_basic(variables_.size() + places_[i]);
    }

    /// Whether the gradient of row i seems to be a combination in which a chosen row has a part.
    [[nodiscard]] bool leans_on(std::size_t i, std::size_t chosen) const {
        return places_[i] != none && std::abs(tableau_[places_[i]][column_of_row(chosen)]) > 1e-11;
    }

private:
    static constexpr std::size_t none = ~std::size_t{0};

    [[nodiscard]] std::size_t column_of_row(std::size_t i) const {
        return tableau_.column_of(variables_.size() + places_[i]);
    }

    /// By Gauss-Jordan elimination, which also leaves the inverse in the tableau.
    bool choose(const Point& point, bool prefers_early) {
        equations_.clear();
        variables_.clear();
        scales_.clear();
        ease_.clear();
        places_.assign(point.rows.size(), none);
        columns_.assign(point.x.size(), none);
        for (std::size_t i = 0; i < point.rows.size(); ++i) {
            if (point.rows[i].aim == Point::Aim::inside) continue;
            places_[i] = equations_.size();
            equations_.push_back(i);
            for (const std::size_t j : point.program(i).variables) {
                if (columns_[j] != none || point.is_held(j) || !(point.room(j) > 0)) continue;
                columns_[j] = variables_.size();
                variables_.push_back(j);
                scales_.push_back(point.scale(j));
                // One that is close to a bound comes last, since its side might cross it.
                ease_.push_back(std::clamp(1e6 * point.room(j) / point.scale(j), 1e-9, 1.0));
            }
        }
        const std::size_t n = variables_.size();
        if (n * equations_.size() > most_proof_entries) return false;
        tableau_.reset(equations_.size(), n);
        weights_.clear();
        for (std::size_t k = 0; k < equations_.size(); ++k) {
            double largest = 1e-150;
            point.for_each_slope(equations_[k], [&](std::size_t j, const Interval& slope) {
                const std::size_t c = columns_[j];
                if (c == none) return;
                tableau_[k][c] = Point::middle(slope) * scales_[c];
                largest = std::max(largest, std::abs(tableau_[k][c]));
                if (!is_bounded(slope)) ease_[c] = 0;
            });
            weights_.push_back(1 / largest);
            for (std::size_t c = 0; c < n; ++c) tableau_[k][c] *= weights_[k];
        }
        rank_columns(point, prefers_early);
        chosen_.clear();
        unknowns_.clear();
        for (const double least : {1e-3, 1e-7, 0.0}) {
            for (std::size_t k = 0; k < equations_.size(); ++k) {
                if (poll_stop()) return false;
                if (tableau_.in_row(k) >= n) eliminate(k, least);
            }
        }
        return true;
    }

    /// Exact arithmetic does best where the unknowns follow from linear equations. So those that
    /// occur only linearly go first, and then the others in order, which keeps the factors on one
    /// side of a model's products together.
    void rank_columns(const Point& point, bool prefers_early) {
        const std::size_t count = point.x.size();
        ranks_.clear();
        for (const std::size_t j : variables_)
            ranks_.push_back(count + (prefers_early ? count - 1 - j : j));
        for (const std::size_t i : equations_) {
            const Program<Interval>& program = point.program(i);
            for (const Instruction& step : program.instructions) {
                if (step.code == Opcode::sum && step.result == program.root) continue;
                program.for_each_operand(step, [&](Slot slot) {
                    if (slot >= program.variables.size()) return;
                    if (const std::size_t c = columns_[program.variables[slot]]; c != none)
                        ranks_[c] %= count;
                });
            }
        }
    }

    void eliminate(std::size_t k, double least) {
        const std::size_t n = variables_.size();
        const auto merit = [&](std::size_t c) {
            const double size = std::abs(tableau_[k][c]);
            return size > 1e-11 && tableau_.in_column(c) < n ? size * ease_[c] : 0;
        };
        for (std::size_t c = 0; c < n; ++c) least = std::max(least, 0.01 * merit(c));
        std::size_t best = none;
        for (std::size_t c = 0; c < n; ++c) {
            if (merit(c) > least && (best == none || ranks_[c] > ranks_[best])) best = c;
        }
        work_done += 4 * n;
        if (best == none) return;
        tableau_.exchange(k, best);
        chosen_.push_back(equations_[k]);
        unknowns_.push_back(variables_[best]);
    }

    /// The entry of the approximate inverse C for unknown a and chosen row b.
    [[nodiscard]] double inverse(std::size_t a, std::size_t b) const {
        const std::size_t i = chosen_[b];
        return tableau_[places_[chosen_[a]]][column_of_row(i)] * weights_[places_[i]] *
               scales_[columns_[unknowns_[a]]];
    }

    /// If |C f| + |1 - C J| r < r, then C is regular, and x - C f(x) maps the box into itself.
    bool prove(Point& point) {
        const std::size_t size = chosen_.size();
        steps_.assign(size, Interval(0));
        radii_.resize(size);
        rests_.resize(size);
        order_.assign(point.x.size(), none);
        for (std::size_t a = 0; a < size; ++a) order_[unknowns_[a]] = a;
        for (std::size_t b = 0; b < size; ++b) {
            const Interval residual = point.rows[chosen_[b]].range - point.target(chosen_[b]);
            for (std::size_t a = 0; a < size; ++a) {
                if (const double entry = inverse(a, b); entry != 0)
                    steps_[a] = steps_[a] - Interval(entry) * residual;
            }
        }
        work_done += 6 * size * size;
        for (std::size_t a = 0; a < size; ++a) {
            const std::size_t j = unknowns_[a];
            radii_[a] = 2 * mag(steps_[a]) + 1e-22 * point.scale(j);
        }
        for (int tries = 0; tries < 4; ++tries) {
            for (std::size_t a = 0; a < size; ++a) {
                if (!(radii_[a] < 1e150)) return false;
                const std::size_t j = unknowns_[a];
                point.box[j] = Interval(point.x[j]) + Interval(-radii_[a], radii_[a]);
            }
            if (!bound_rests(point)) return false;
            bool is_inside = true;
            for (std::size_t a = 0; a < size; ++a) {
                const double reach = mag(steps_[a] + Interval(-rests_[a], rests_[a]));
                is_inside = is_inside && reach < radii_[a];
                radii_[a] = std::max(radii_[a], 4 * reach);
            }
            if (!is_inside) continue;
            for (std::size_t a = 0; a < size; ++a) {
                const std::size_t j = unknowns_[a];
                point.box[j] = Interval(point.x[j]) + (steps_[a] + Interval(-rests_[a], rests_[a]));
            }
            return true;
        }
        return false;
    }

    /// Bounds |1 - C J| r, for the slopes J over the box.
    bool bound_rests(Point& point) {
        const std::size_t size = chosen_.size();
        for (const std::size_t i : chosen_) {
            if (poll_stop() || !point.differentiate(i)) return false;
        }
        for (std::size_t a = 0; a < size; ++a) {
            if (poll_stop(4 * size)) return false;
            line_.assign(size, Interval(0));
            line_[a] = Interval(1);
            for (std::size_t b = 0; b < size; ++b) {
                const double entry = inverse(a, b);
                if (entry == 0) continue;
                point.for_each_slope(chosen_[b], [&](std::size_t j, const Interval& slope) {
                    if (order_[j] != none) line_[order_[j]] = line_[order_[j]] - entry * slope;
                });
            }
            Interval rest(0);
            for (std::size_t b = 0; b < size; ++b) rest = rest + abs(line_[b]) * radii_[b];
            rests_[a] = rest.hi();
            if (!(rests_[a] < 1e150)) return false;
        }
        work_done += 8 * size * size;
        return true;
    }

    Tableau<Demand> tableau_;
    LeanVector<std::size_t> equations_;  ///< For each row of the tableau,
    LeanVector<double> weights_;         ///< with its scale.
    LeanVector<std::size_t> places_;     ///< The inverse of `equations_`.
    LeanVector<std::size_t> variables_;  ///< For each column of the tableau,
    LeanVector<double> scales_;          ///< with its scale,
    LeanVector<double> ease_;            ///< and how well it serves as an unknown.
    LeanVector<std::size_t> columns_;    ///< The inverse of `variables_`.
    LeanVector<std::size_t> ranks_;
    LeanVector<std::size_t> chosen_;
    LeanVector<std::size_t> unknowns_;
    LeanVector<std::size_t> order_;  ///< The inverse of `unknowns_`.
    LeanVector<Interval> steps_;     ///< -C f
    LeanVector<double> radii_;
    LeanVector<double> rests_;
    LeanVector<Interval> line_;
};

}  // namespace enclos::detail
