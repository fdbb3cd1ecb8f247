// Newton steps that bring a candidate onto its equations, and a few rounding errors inside its
// inequalities. Each is a linear program, so any number of them may be active. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>

#include <enclos/optimize/feasibility/candidate.hpp>
#include <enclos/optimize/local/elastic_qp.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class CandidateRepair {
public:
    using Point = Candidate<Demand>;

    enum class Outcome { settled, moved, failed };

    /// The rows' ranges are those at the point. An inequality is to be `margin` times its noise
    /// inside its limits. Where there is no room for that, it becomes an equation.
    Outcome step(Point& point, double margin) {
        margin_ = margin;
        bool is_settled = true;
        for (std::size_t i = 0; i < point.rows.size(); ++i) {
            if (poll_stop()) return Outcome::failed;
            measure(point, i);
            const Window window = window_of(point, i);
            is_settled = is_settled && window.lo <= window.slack && window.hi >= -window.slack;
        }
        if (is_settled) return Outcome::settled;
        for (int tries = 0; tries < 8; ++tries) {
            if (!set_up(point)) return Outcome::failed;
            qp_.solve(1);
            if (qp_.is_feasible() || !tighten(point)) break;
        }
        return move(point) ? Outcome::moved : Outcome::settled;
    }

private:
    using Aim = typename Point::Aim;

    /// By how much a row should change. It may miss that by the slack.
    struct Window {
        double lo;
        double hi;
        double slack;
    };

    void measure(Point& point, std::size_t i) const {
        auto& row = point.rows[i];
        const ExactLimits& limits = point.limits(i);
        point.differentiate(i);
        double size = 0;
        point.for_each_slope(i, [&](std::size_t j, const Interval& slope) {
            if (point.is_held(j) || point.exact[j] != nullptr) return;
            size += std::abs(Point::middle(slope)) * (std::abs(point.x[j]) + 1e-8 * point.scale(j));
        });
        row.noise = std::max(width(row.range) / 2 + 0x1p-52 * size, row.spread);
        if (limits.is_strict && !limits.hold(row.range)) row.noise += 1e-20 * margin_;
        if (row.aim == Aim::inside && !limits.is_strict &&
            limits.most() - limits.least() <= 2 * margin_ * row.noise)
            row.aim = Aim::at_zero;
    }

    [[nodiscard]] Window window_of(const Point& point, std::size_t i) const {
        const auto& row = point.rows[i];
        const double value = mid(row.range);
        if (row.aim != Aim::inside) {
            const double error = mid(point.target(i)) - value;
            const double change = std::abs(error) <= 2 * row.noise ? 0 : error;
            return {change, change, 2 * row.noise};
        }
        const double inset = margin_ * row.noise;
        return {point.limits(i).least() - value + inset, point.limits(i).most() - value - inset,
                inset / 2};
    }

    /// False if the program would be too large.
    bool set_up(const Point& point) {
        constexpr std::size_t none = ~std::size_t{0};
        // A variable leaves its bound only if no other can do the job.

        scales_.clear();
        for (std::size_t j = 0; j < point.x.size(); ++j)
            scales_.push_back(point.is_held(j) ? 0 : point.scale(j) * (point.exact[j] ? 1e-3 : 1));
        weights_.clear();
        double worst = 0;
        for (std::size_t i = 0; i < point.rows.size(); ++i) {
            double largest = 0;
            point.for_each_slope(i, [&](std::size_t j, const Interval& slope) {
                largest = std::max(largest, std::abs(Point::middle(slope)) * scales_[j]);
            });
            const Window window = window_of(point, i);
            weights_.push_back(largest > 1e-150 ? 1 / largest : 0);
            worst = std::max(worst, weights_[i] * std::max(window.lo, -window.hi));
        }
        rows_.clear();
        variables_.clear();
        columns_.assign(point.x.size(), none);
        for (std::size_t i = 0; i < point.rows.size(); ++i) {
            const Window window = window_of(point, i);
            if (weights_[i] == 0 || weights_[i] * std::min(-window.lo, window.hi) > 1e6 * worst)
                continue;
            rows_.push_back(i);
            for (const std::size_t j : point.program(i).variables) {
                if (scales_[j] == 0 || columns_[j] != none) continue;
                columns_[j] = variables_.size();
                variables_.push_back(j);
            }
        }
        const std::size_t n = variables_.size();
        if (n * rows_.size() > most_proof_entries) return false;
        qp_.reset(rows_.size(), n, false);
        for (std::size_t c = 0; c < n; ++c) {
            const std::size_t j = variables_[c];
            const ExactLimits& bound = point.problem->bounds[j];
            const double reach = 0.1 * point.scale(j);
            qp_[c] = {0, std::max(bound.least() - point.x[j], -reach) / scales_[j],
                      std::min(bound.most() - point.x[j], reach) / scales_[j], 0};
        }
        for (std::size_t k = 0; k < rows_.size(); ++k) {
            const double weight = weights_[rows_[k]];
            point.for_each_slope(rows_[k], [&](std::size_t j, const Interval& slope) {
                if (scales_[j] > 0)
                    qp_.row(k)[columns_[j]] = weight * Point::middle(slope) * scales_[j];
            });
            const Window window = window_of(point, rows_[k]);
            qp_[n + k] = {0, weight * window.lo, weight * window.hi,
                          weight * point.rows[rows_[k]].noise / 4};
        }
        qp_.start(1e-10);
        return true;
    }

    /// The multipliers of a program that is only just infeasible show which inequalities leave each
    /// other no room. Returns whether any has become an equation.
    bool tighten(Point& point) {
        const std::size_t n = variables_.size();
        double blur = 0;
        bool is_serious = false;
        for (std::size_t k = 0; k < rows_.size(); ++k) {
            const double weight = weights_[rows_[k]];
            const auto& q = qp_[n + k];
            blur += std::abs(qp_.multiplier(k)) * weight * point.rows[rows_[k]].noise;
            is_serious |= std::max(q.lo - q.value, q.value - q.hi) >
                          weight * window_of(point, rows_[k]).slack / 2;
        }
        if (!is_serious || qp_.violation() > 100 * margin_ * blur) return false;
        bool has_changed = false;
        for (std::size_t k = 0; k < rows_.size(); ++k) {
            auto& row = point.rows[rows_[k]];
            const double multiplier = qp_.multiplier(k);
            const ExactLimits& limits = point.limits(rows_[k]);
            if (row.aim != Aim::inside || limits.is_strict || std::abs(multiplier) < 1e-9 ||
                (multiplier > 0 ? limits.hi : limits.lo).node()->infinite)
                continue;
            row.aim = multiplier > 0 ? Aim::at_hi : Aim::at_lo;
            has_changed = true;
        }
        return has_changed;
    }

    /// False if no variable changes.
    bool move(Point& point) {
        double longest = 0;
        for (std::size_t c = 0; c < variables_.size(); ++c)
            longest = std::max(longest, std::abs(qp_[c].value));
        bool has_moved = false;
        for (std::size_t c = 0; c < variables_.size(); ++c) {
            const std::size_t j = variables_[c];
            const double step = qp_[c].value * scales_[j];
            if (!(std::abs(qp_[c].value) > 1e-13 * longest)) continue;
            const ExactLimits& bound = point.problem->bounds[j];
            const double close = 1e-9 * std::abs(step);
            // The mode rounds up, which would turn any tiny step upward into a whole ulp.
            const Interval sum = Interval(point.x[j]) + Interval(step);
            double moved = sum.hi() - point.x[j] - step < width(sum) / 2 ? sum.hi() : sum.lo();
            if (std::abs(moved) < close) moved = 0;
            if (moved <= bound.least() + close) moved = bound.least();
            if (moved >= bound.most() - close) moved = bound.most();
            has_moved |= std::exchange(point.x[j], moved) != moved;
        }
        return has_moved;
    }

    ElasticQp<Demand> qp_;
    LeanVector<double> scales_;          ///< For each variable; zero if it is fixed.
    LeanVector<double> weights_;         ///< For each row; zero if nothing moves it.
    LeanVector<std::size_t> rows_;       ///< Those of the program.
    LeanVector<std::size_t> variables_;  ///< For each column.
    LeanVector<std::size_t> columns_;
    double margin_ = 0;
};

}  // namespace enclos::detail
