// The dual and the primal simplex method on a Vertex. Unlike `Simplex` they go on from the last
// vertex when rows are added or bounds narrowed. All that they return is a hint.
#pragma once

#include <enclos/eval/stop.hpp>
#include <enclos/linear/lp_solver.hpp>
#include <enclos/optimize/relaxation/vertex.hpp>

namespace enclos::detail::lifting {

/// Minimises sign * term.
struct Goal {
    TermId term;
    double sign;
};

template <OnDemand Demand = void>
class Pivoting {
public:
    /// The dual method: from a vertex where the costs lean on the tight rows, to a feasible one.
    /// After `infeasible`, `conflict` is a row that cannot come down to its bounds.
    LpStatus find_feasible(Vertex<Demand>& vertex, double least_cost) {
        const LinearProgram<Demand>& program = vertex.program;
        const TermId objective = program.objective();
        for (std::size_t step = 0; may_take(step, vertex); ++step) {
            RowId row = objective;
            if (!(vertex.values[objective] > program.limits(objective).upper)) row = most_violated(vertex);
            if (row == no_term) return LpStatus::solved;
            const RowLimits& limits = program.limits(row);
            const double side = vertex.values[row] < limits.lower ? 1 : -1;
            double violation = side > 0 ? limits.lower - vertex.values[row] : vertex.values[row] - limits.upper;
            if (!std::isfinite(violation)) break;
            conflict = {row, -side};
            if (row == objective) return LpStatus::infeasible;
            const double* slopes = vertex.slopes_of(row);
            const Candidate chosen = ratio_test(vertex, slopes, side, violation, limits.tolerance, least_cost);
            if (chosen.place == no_term) return LpStatus::infeasible;
            const double price = side * chosen.ratio;
            for (std::size_t k = 0; k < vertex.costs.size(); ++k) vertex.costs[k] -= price * slopes[k];
            vertex.costs[chosen.place] = price;
            vertex.move(chosen.place, side * violation / slopes[chosen.place]);
            vertex.exchange(chosen.place, row, side);
            vertex.evaluate();
        }
        return LpStatus::failed;
    }

    /// The primal method, from a feasible vertex. It ends early once sign * term is below `enough`.
    /// It does not follow an edge that cannot gain `least_gain`.
    LpStatus descend(Vertex<Demand>& vertex, Goal goal, double least_gain, double enough = -endless) {
        const std::size_t n = vertex.tight.size();
        for (std::size_t step = 0; may_take(step, vertex); ++step) {
            if (goal.sign * vertex.values[goal.term] < enough) return LpStatus::solved;
            const double* slopes = vertex.slopes_of(goal.term);
            std::size_t best = n;
            double best_gain = least_gain;
            work_done += 2 * n;
            for (std::size_t k = 0; k < n; ++k) {
                const double cost = vertex.costs[k] = goal.sign * slopes[k];
                if (cost == 0 || cost * vertex.sides[k] > 0) continue;
                const RowLimits& limits = vertex.program.limits(vertex.tight[k]);
                const double gain = std::abs(cost) * std::min(limits.upper - limits.lower, 1 / limits.weight);
                if (gain > best_gain) {
                    best_gain = gain;
                    best = k;
                }
            }
            if (best == n) return LpStatus::solved;
            if (!follow(vertex, best, vertex.costs[best] < 0 ? 1 : -1)) break;
        }
        return LpStatus::failed;
    }

    Goal conflict = {0, 0};

private:
    struct Candidate {
        RowId place;
        double ratio;
        double reach;  ///< How much of the violation its whole edge would remove.
    };

    /// The limit is the only defence against cycling, which is rare and costs only time.
    static bool may_take(std::size_t step, const Vertex<Demand>& vertex) {
        return step < 100 + 10 * vertex.tight.size() && !poll_stop();
    }

    static RowId most_violated(const Vertex<Demand>& vertex) {
        RowId worst = no_term;
        double worst_excess = 0;
        const std::size_t rows = vertex.program.row_count();
        work_done += rows;
        for (RowId row = 0; row < rows; ++row) {
            const RowLimits& limits = vertex.program.limits(row);
            const double value = vertex.values[row];
            const double excess =
                (std::max(limits.lower - value, value - limits.upper) - limits.tolerance) * limits.weight;
            if (excess > worst_excess && (vertex.is_tight[row] == 0 || is_loose(vertex, row))) {
                worst_excess = excess;
                worst = row;
            }
        }
        return worst;
    }

    /// A column that has never left its first place.
    static bool is_loose(const Vertex<Demand>& vertex, RowId row) {
        return row < vertex.tight.size() && vertex.tight[row] == row && vertex.sides[row] == 0;
    }

    /// Tight rows whose whole edge is too short go over to their other bound, which lowers the
    /// violation. A floor under each cost breaks ties for the larger pivot, and ends stalling.
    Candidate ratio_test(Vertex<Demand>& vertex, const double* slopes, double side, double& violation,
                         double tolerance, double least_cost) {
        candidates_.clear();
        work_done += 2 * vertex.tight.size();
        for (RowId k = 0; k < vertex.tight.size(); ++k) {
            const double slope = side * slopes[k];
            if (slope == 0 || slope * vertex.sides[k] < 0) continue;
            const RowLimits& limits = vertex.program.limits(vertex.tight[k]);
            const double room = limits.upper - limits.lower;
            const double size = std::abs(slope);
            if (size * std::min(room, 1 / limits.weight) <= 1e-3 * tolerance && room > 0 && room < endless) continue;
            if (room == 0 || (room == endless && size <= 1e-3 * tolerance * limits.weight)) continue;
            const double floor = least_cost * limits.weight * (1 + double(k * 37 % 64) / 64);
            const double cost = std::max(slope > 0 ? vertex.costs[k] : -vertex.costs[k], floor);
            candidates_.emplace_back() = {k, cost / size, vertex.sides[k] == 0 ? endless : size * room};
        }
        const auto is_cheaper = [](const Candidate& x, const Candidate& y) { return x.ratio < y.ratio; };
        double rest = violation;
        for (Candidate* next = candidates_.begin(); next != candidates_.end(); ++next) {
            std::swap(*next, *std::min_element(next, candidates_.end(), is_cheaper));
            if (next->reach < rest - tolerance) {
                rest -= next->reach;
                continue;
            }
            for (const Candidate& passed : std::span(candidates_.begin(), next)) {
                const RowLimits& limits = vertex.program.limits(vertex.tight[passed.place]);
                double& own_side = vertex.sides[passed.place];
                vertex.move(passed.place, own_side * (limits.upper - limits.lower));
                own_side = -own_side;
            }
            violation = rest;
            return *next;
        }
        return {no_term, 0, 0};
    }

    /// Goes to the other end of an edge; false if it has none.
    bool follow(Vertex<Demand>& vertex, std::size_t place, double direction) {
        const LinearProgram<Demand>& program = vertex.program;
        const std::size_t rows = program.row_count();
        const RowId own = vertex.tight[place];
        rates_.resize(rows);
        for (std::size_t j = 0; j < vertex.tight.size(); ++j) rates_[j] = direction * vertex.inverse.at(j, place);
        program.evaluate(rates_.data(), 0);
        rates_[own] = direction;
        while (true) {
            const RowId row = first_obstacle(vertex, own);
            if (row == no_term) return false;
            // A row that depends on the other tight ones moves only by rounding errors.
            if (row != own && vertex.slopes_of(row)[place] == 0) {
                rates_[row] = 0;
                continue;
            }
            const RowLimits& limits = program.limits(row);
            const double side = rates_[row] > 0 ? -1 : 1;
            const double length =
                std::max(0.0, ((side > 0 ? limits.lower : limits.upper) - vertex.values[row]) / rates_[row]);
            for (std::size_t i = 0; i < rows; ++i) vertex.values[i] += length * rates_[i];
            if (row == own) {
                vertex.sides[place] = side;
            } else {
                vertex.exchange(place, row, side);
            }
            return true;
        }
    }

    /// It lets no row be passed by more than its tolerance, and among near ties takes a steep one.
    RowId first_obstacle(const Vertex<Demand>& vertex, RowId own) const {
        RowId first = no_term;
        double best_rate = 0;
        double best_slack = 1;
        const std::size_t rows = vertex.program.row_count();
        work_done += 3 * rows;
        for (RowId row = 0; row < rows; ++row) {
            const RowLimits& limits = vertex.program.limits(row);
            const double rate = rates_[row];
            const double value = vertex.values[row];
            const double slack =
                std::max(rate > 0 ? limits.upper - value : value - limits.lower, 0.0) + limits.tolerance;
            if (std::abs(rate) * best_slack > best_rate * slack && slack < endless &&
                (vertex.is_tight[row] == 0 || row == own)) {
                best_rate = std::abs(rate);
                best_slack = slack;
                first = row;
            }
        }
        return first;
    }

    LeanVector<Candidate> candidates_;
    LeanVector<double> rates_;
};

}  // namespace enclos::detail::lifting
