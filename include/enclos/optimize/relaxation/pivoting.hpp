// The dual and the primal simplex method on a Vertex. Unlike `Simplex` they go on from the last
// vertex when rows are added or bounds narrowed. All that they return is a hint.
#pragma once

#include <enclos/eval/stop.hpp>
#include <enclos/linear/lp_solver.hpp>
#include <enclos/optimize/relaxation/vertex.hpp>

namespace enclos::detail::lifting {

/// Minimises sign * row.
struct Goal {
    RowId row;
    double sign;
};

template <OnDemand Demand = void>
class Pivoting {
public:
    /// The dual method: from a vertex where the costs lean on the tight rows, to a feasible one.
    /// After `infeasible`, the least value of `conflict` is beyond its row's bound.
    LpStatus find_feasible(Vertex<Demand>& vertex, double least_cost) {
        const RowLimits<Demand>& rows = vertex.program.rows;
        const TermId objective = vertex.program.objective();
        for (std::size_t step = 0; may_take(step, vertex); ++step) {
            conflict = {objective, 1};
            if (vertex.values[objective] > rows[objective].upper) return LpStatus::infeasible;
            const RowId row = rows.most_violated(vertex.values.data());
            if (row == no_term) return LpStatus::solved;
            const Limits limits = rows[row];
            const double value = vertex.values[row];
            const double side = value < limits.lower ? 1 : -1;
            double violation = side > 0 ? limits.lower - value : value - limits.upper;
            if (!std::isfinite(violation)) break;
            conflict = {row, -side};
            const double* slopes = vertex.slopes_of(row);
            list_ratios(vertex, slopes, side, limits.tolerance, least_cost);
            const std::size_t place = pass_short_edges(vertex, slopes, violation, limits.tolerance);
            if (place == no_term) return LpStatus::infeasible;
            const double price = side / scores_[place];
            const std::span<const Coefficient> edge = vertex.inverse.edge(place);
            vertex.move(edge, side * violation / slopes[place]);
            update_costs(vertex, place, slopes, price);
            vertex.exchange(place, edge, row, side);
            vertex.evaluate();
        }
        return LpStatus::failed;
    }

    /// The primal method, from a feasible vertex. It follows no edge that cannot gain `least_gain`,
    /// and ends early once the goal is below `enough`.
    LpStatus descend(Vertex<Demand>& vertex, Goal goal, double least_gain,
                     double enough = -endless) {
        for (std::size_t step = 0; may_take(step, vertex); ++step) {
            if (goal.sign * vertex.values[goal.row] < enough) return LpStatus::solved;
            std::size_t place = step == 0 ? no_term : steepest_edge(vertex, least_gain);
            if (place == no_term) {
                const double* slopes = vertex.slopes_of(goal.row);
                for (std::size_t k = 0; k < vertex.tight.size(); ++k)
                    vertex.costs[k] = goal.sign * slopes[k];
                place = steepest_edge(vertex, least_gain);
            }
            if (place == no_term) return LpStatus::solved;
            if (!follow(vertex, place, vertex.costs[place] < 0 ? 1 : -1)) break;
        }
        return LpStatus::failed;
    }

    Goal conflict = {0, 0};

private:
    /// The limit is the only defence against cycling, which is rare and costs only time.
    static bool may_take(std::size_t step, const Vertex<Demand>& vertex) {
        work_done += 40;
        return step < 100 + 10 * vertex.tight.size() && !poll_stop();
    }

    /// The place with the highest positive score, or none.
    [[nodiscard]] std::size_t highest(std::size_t size, const auto& score_at) const {
        work_done += size / 4;
        const packs::Best best =
            on_lanes_([&]<class P>(std::type_identity<P> type) ENCLOS_INLINE_LAMBDA {
                packs::Highest<P> highest;
                for (std::size_t k = 0; k < size; k += P::size)
                    highest.offer(as_score(score_at(type, k)));
                return highest.result();
            });
        return best.score > 0 ? best.index : no_term;
    }

    /// For each edge that helps, its slope over its cost. A floor under the costs breaks ties for
    /// the larger pivot, and ends stalling.
    void list_ratios(const Vertex<Demand>& vertex, const double* slopes, double side,
                     double tolerance, double least_cost) {
        const std::size_t size = vertex.costs.size();
        work_done += size / 2;
        scores_.resize(size);
        on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
            using packs::load;
            // Uneven floors break the ties that are left.
            static constexpr std::array<double, block> uneven{1,    1.58, 1.16, 1.73,
                                                              1.31, 1.89, 1.47, 1.05};
            for (std::size_t k = 0; k < size; k += P::size) {
                const P slope = P(side) * load<P>(slopes + k);
                const P span = load<P>(&vertex.spans[k]);
                const P gain = abs(slope) * span;
                const P cost = load<P>(&vertex.costs[k]) * span;
                const P floor = P(least_cost) * load<P>(&uneven[k % block]);
                const P ratio = gain / max(select(P(0) < slope, cost, P(0) - cost), floor);
                const P helping = select(slope * load<P>(&vertex.sides[k]) < P(0), P(0), ratio);
                packs::store(&scores_[k], select(P(1e-3 * tolerance) < gain, helping, P(0)));
            }
        });
    }

    /// The ratio test. Tight rows whose whole edge is too short go over to their other bound, which
    /// lowers the violation.
    std::size_t pass_short_edges(Vertex<Demand>& vertex, const double* slopes, double& violation,
                                 double tolerance) {
        passed_.clear();
        while (true) {
            const std::size_t place = highest(
                scores_.size(), [this]<class P>(std::type_identity<P>, std::size_t k)
                                    ENCLOS_INLINE_LAMBDA { return packs::load<P>(&scores_[k]); });
            if (place == no_term) return place;
            const double reach = std::abs(slopes[place]) * vertex.rooms[place];
            if (vertex.sides[place] == 0 || !(reach < violation - tolerance)) {
                for (const std::size_t k : passed_) {
                    vertex.move(vertex.inverse.edge(k), vertex.sides[k] * vertex.rooms[k]);
                    vertex.sides[k] = -vertex.sides[k];
                }
                return place;
            }
            violation -= reach;
            scores_[place] = 0;
            passed_.push_back(place);
        }
    }

    /// As a row with these slopes takes a place, at this price.
    void update_costs(Vertex<Demand>& vertex, std::size_t place, const double* slopes,
                      double price) const {
        on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
            packs::add_multiple<P>(vertex.costs.data(), -price, slopes, vertex.costs.size());
        });
        vertex.costs[place] = price;
    }

    /// Lengths are measured in the problem's own variables and the edge's row, each on its span.
    std::size_t steepest_edge(Vertex<Demand>& vertex, double least_gain) {
        weights_.resize(vertex.program.variable_count());
        for (RowId j = 0; j < weights_.size(); ++j) weights_[j] = vertex.program.rows[j].weight;
        scores_.resize(vertex.costs.size());
        vertex.inverse.measure_edges(weights_, scores_.data());
        return highest(scores_.size(), [&]<class P>(std::type_identity<P>,
                                                    std::size_t k) ENCLOS_INLINE_LAMBDA {
            using packs::load;
            const P cost = load<P>(&vertex.costs[k]);
            const P span = load<P>(&vertex.spans[k]);
            const P gain = select(P(0) < cost * load<P>(&vertex.sides[k]), P(0), abs(cost)) * span;
            const P square = min(load<P>(&scores_[k]) * span * span, P(1e100)) + P(1);
            return select(P(least_gain) < gain, gain * gain / square, P(0));
        });
    }

    /// Goes to the other end of an edge; false if it has none.
    bool follow(Vertex<Demand>& vertex, std::size_t place, double direction) {
        RowLimits<Demand>& rows = vertex.program.rows;
        const RowId own = vertex.tight[place];
        const std::span<const Coefficient> edge = vertex.inverse.edge(place);
        rates_.resize(rows.padded_size());
        std::fill_n(rates_.data(), vertex.tight.size(), 0.0);
        for (const auto& [column, rate] : edge) rates_[column] = direction * rate;
        vertex.program.evaluate(rates_.data(), 0);
        rates_[own] = direction;
        rows.watch(own, true);
        RowId row = no_term;
        const double* slopes = nullptr;
        // A row that depends on the other tight ones moves only by rounding errors.
        for (; (row = rows.first_obstacle(vertex.values.data(), rates_.data())) != own;
             rates_[row] = 0) {
            if (row == no_term) break;
            slopes = vertex.slopes_of(row);
            if (slopes[place] != 0) break;
        }
        rows.watch(own, row == no_term && vertex.sides[place] == 0);
        if (row == no_term) return false;
        const Limits limits = rows[row];
        const double side = rates_[row] > 0 ? -1 : 1;
        const double length =
            ((side > 0 ? limits.lower : limits.upper) - vertex.values[row]) / rates_[row];
        if (length > 0) {
            on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
                packs::add_multiple<P>(vertex.values.data(), length, rates_.data(), rates_.size());
            });
        }
        if (row == own) {
            vertex.sides[place] = side;
        } else {
            update_costs(vertex, place, slopes, vertex.costs[place] / slopes[place]);
            vertex.exchange(place, edge, row, side);
        }
        return true;
    }

    LeanVector<double> scores_;
    LeanVector<std::size_t> passed_;
    LeanVector<double> rates_;
    LeanVector<double> weights_;
    OnLanes on_lanes_;
};

}  // namespace enclos::detail::lifting
