// Sequential quadratic programming with exact Hessians, a trust region that is a box, and an l1
// penalty. The subproblem always has a solution, so dependent, degenerate and inconsistent
// linearisations need no special case. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include <enclos/optimize/local/elastic_qp.hpp>
#include <enclos/optimize/local/float_functions.hpp>

namespace enclos::detail {

/// Where a local solver may go, and when it may give up.
struct LocalTask {
    std::span<const double> lo;
    std::span<const double> hi;
    /// A minimum that is plainly not below this need not be found.
    double target = std::numeric_limits<double>::infinity();
    /// The reading of `work_done` at which it ends with what it has.
    std::uint64_t last_work = std::numeric_limits<std::uint64_t>::max();

    /// How much more it may then do to reach any feasible point, if the target is infinite.
    std::uint64_t spare_work = 0;

    [[nodiscard]] LocalTask within(std::span<const double> from, std::span<const double> to) const {
        return {from, to, target, last_work};
    }
};

template <OnDemand Demand = void>
class SqpSteps {
public:
    using Functions = FloatFunctions<Demand>;

    /// The entries of the subproblem's dense matrices; infinity if the tape has no patterns.
    static double size_of(const Functions& f, const LocalTask& task) {
        if (f.tape().starts.empty()) return std::numeric_limits<double>::infinity();
        std::size_t n = f.tape().kinks.size();
        for (std::size_t j = 0; j < task.lo.size(); ++j) n += task.lo[j] < task.hi[j] ? 1U : 0U;
        return static_cast<double>(n) * static_cast<double>(n + f.tape().rows.size());
    }

    /// The functions are evaluated at x, before and after. Returns whether x ends about feasible.
    /// With `ignores_objective` it takes the shortest steps to any feasible point.
    bool descend(Functions& f, std::span<double> x, const LocalTask& task, bool ignores_objective,
                 double radius = 1) {
        constexpr int most_iterations = 120;
        begin(f, x, task);
        ignores_objective_ = ignores_objective;
        radius_ = radius;
        int stalls = 0;
        for (int iteration = 0; iteration < most_iterations; ++iteration) {
            linearise(f, x, task);
            if (poll_stop()) return false;
            const double value = objective(f);
            const double before = violation(f);
            solve_subproblem(before, task.last_work);
            const double change = ignores_objective ? 0 : qp_.change();
            const double predicted = penalty_ * (before - qp_.violation()) - change;
            const double tolerance = 1e-11 * std::abs(value) + 1e-15;
            // What is left of the violation then, a proof removes.
            const bool is_minimum = before < 1e-11 && std::abs(change) <= tolerance;
            if (is_minimum || (!(predicted > tolerance) && (!is_consistent_ || length_ < 1e-9))) {
                if (length_ > 0 && length_ < 1e-3)
                    take_last_step(f, x, task, value + penalty_ * before);
                break;
            }
            const bool is_inside = length_ < 0.99 * radius_ && is_consistent_;
            if (is_inside && iteration > 0 && !ignores_objective &&
                value + change - 10 * std::abs(change) > task.target && before < 1e-3)
                return false;

            const double old_radius = radius_;
            const bool has_moved = take_step(f, x, task, value + penalty_ * before, predicted);
            const bool is_flat = penalty_ * before + std::abs(qp_.first_change()) < 1e2 * tolerance;
            if (!has_moved && (is_flat || predicted < 1e3 * tolerance || radius_ < 1e-14)) break;
            const bool is_stuck =
                !is_consistent_ && violation(f) > (ignores_objective ? 0.97 : 0.9) * before;
            stalls = !is_stuck ? 0 : radius_ > old_radius ? stalls : stalls + 1;
            if (work_done > task.last_work) return violation(f) < 1e-3;
            if (stalls > 6 || objective(f) < -1e100) break;
        }
        return violation(f) < (is_consistent_ ? 1e-6 : 1e-9);
    }

private:
    using Index = typename Functions::Index;

    struct RowState {
        double weight = 1;  ///< Scales its gradient to about 1.
        double noise = 0;
        bool is_active = false;
    };

    void begin(const Functions& f, std::span<const double> x, const LocalTask& task) {
        const auto& tape = f.tape();
        const std::size_t count = x.size() + tape.kinks.size();
        columns_.assign(count, no_column);
        scales_.assign(count, 0);
        variables_.clear();
        for (std::size_t j = 0; j < count; ++j) {
            if (j < x.size() && !(task.lo[j] < task.hi[j])) continue;
            columns_[j] = static_cast<Index>(variables_.size());
            variables_.push_back(j);
        }
        preferences_.clear();
        for (const std::size_t j : variables_)
            preferences_.push_back(j >= x.size() || (task.lo[j] < x[j] && x[j] < task.hi[j]));
        rows_.assign(tape.rows.size(), RowState());
        for (std::size_t i = 0; i < rows_.size(); ++i)
            rows_[i].is_active = tape.rows[i].hi - tape.rows[i].lo < 1e-6;
        multipliers_.assign(rows_.size(), 0);
        trial_.assign(x.begin(), x.end());
        penalty_ = 0;
    }

    [[nodiscard]] double objective(const Functions& f) const {
        return ignores_objective_ ? 0 : f.objective();
    }

    [[nodiscard]] double violation(const Functions& f) const {
        double total = 0;
        for (std::size_t i = 0; i < rows_.size(); ++i) {
            const double excess = f.violation(i);
            if (excess > rows_[i].noise) total += rows_[i].weight * excess;
        }
        work_done += 3 * rows_.size();
        return total;
    }

    /// Sets up the subproblem, in scaled variables and rows.
    void linearise(Functions& f, std::span<const double> x, const LocalTask& task) {
        const auto& tape = f.tape();
        f.differentiate();
        f.find_gradients();
        for (std::size_t j = 0; j < x.size(); ++j)
            scales_[j] = std::min(task.hi[j] - task.lo[j], 4 * std::max(std::abs(x[j]), 1.0));
        // A kink's scale lets it follow its operands anywhere in the trust region.
        for (std::size_t k = 0; k < tape.kinks.size(); ++k) {
            const std::size_t own = x.size() + k;
            double reach = 1e-100;
            for (const Index i : {tape.kinks[k].row, tape.kinks[k].row + 1}) {
                f.for_each_partial(tape.rows[i].step, [&](std::size_t j, double slope) {
                    if (j != own) reach += std::abs(slope) * scales_[j];
                });
            }
            scales_[own] = reach;
        }
        select_rows(f, x);

        const std::size_t n = variables_.size();
        qp_.reset(selected_.size(), n, true);
        for (std::size_t c = 0; c < n; ++c) {
            const std::size_t j = variables_[c];
            qp_[c] = {0, -2 * radius_, 2 * radius_, 0};
            if (j >= x.size()) continue;
            qp_[c].lo = std::max((task.lo[j] - x[j]) / scales_[j], -radius_);
            qp_[c].hi = std::min((task.hi[j] - x[j]) / scales_[j], radius_);
            qp_[c].tolerance = 2e-16 * std::abs(x[j]) / scales_[j] + 1e-18 * radius_;
        }
        const auto fill = [&](Index step, double weight, double* entries) {
            f.for_each_partial(step, [&](std::size_t j, double slope) {
                if (columns_[j] != no_column) entries[columns_[j]] = weight * slope * scales_[j];
            });
        };

        for (std::size_t k = 0; k < selected_.size(); ++k) {
            const std::size_t i = selected_[k];
            const double weight = rows_[i].weight;
            fill(tape.rows[i].step, weight, qp_.row(k));
            qp_[n + k] = {0, weight * (tape.rows[i].lo - f.row(i)),
                          weight * (tape.rows[i].hi - f.row(i)), weight * rows_[i].noise};
        }
        if (ignores_objective_) {
            for (std::size_t c = 0; c < n; ++c) qp_.hessian()[c * n + c] = 1;
        } else {
            fill(tape.objective, 1, qp_.gradient());
            f.add_hessian(multipliers_.data(), columns_.data(), scales_.data(), qp_.hessian(), n);
        }
        work_done += 20 * (n + rows_.size());
    }

    /// Weighs the rows, and lists those whose linearisation can meet a limit in the trust region.
    void select_rows(const Functions& f, std::span<const double> x) {
        selected_.clear();
        values_.clear();
        for (std::size_t i = 0; i < rows_.size(); ++i) {
            const auto& row = f.tape().rows[i];
            double largest = 0;
            double reach = 0;
            double size = 0;
            f.for_each_partial(row.step, [&](std::size_t j, double slope) {
                largest = std::max(largest, std::abs(slope) * scales_[j]);
                reach += std::abs(slope) * scales_[j];
                if (j < x.size()) size += std::abs(slope * x[j]);
                work_done += 4;
            });
            largest = std::max(largest, 1e-3 * f.violation(i));
            if (largest > 1e-100) rows_[i].weight = 1 / largest;
            rows_[i].noise = 1e-15 * size + 1e-17 * largest;
            if (std::min(f.row(i) - row.lo, row.hi - f.row(i)) > 2 * radius_ * reach) continue;
            selected_.push_back(i);
            values_.push_back(f.row(i));
        }
    }

    /// With a penalty that is high enough for good progress towards feasibility.
    void solve_subproblem(double before, std::uint64_t last_work) {
        double steepest = 0;
        for (std::size_t c = 0; c < variables_.size(); ++c)
            steepest = std::max(steepest, std::abs(qp_.gradient()[c]));
        const double base = steepest > 0 ? std::max(steepest, largest_multiplier()) : 1;
        double penalty = std::max(100 * base, 2 * penalty_);
        // Rows that are dependent where they hold differ elsewhere by about their violation. And
        // the Hessian grows by the square of an inverse pivot.
        const double least_pivot = std::clamp(10 * before, 1e-7, 1e-4);
        qp_.start(least_pivot);
        for (std::size_t k = 0; k < selected_.size() && !poll_stop(); ++k) {
            if (rows_[selected_[k]].is_active) qp_.expect_active(k, preferences_.data());
        }
        for (int raises = 0;; ++raises, penalty *= 30) {
            const bool is_solved = qp_.solve(penalty, last_work);
            length_ = step_length();
            const double left = qp_.violation();
            is_consistent_ = left < (1e-4 * length_ + least_pivot) * length_ + 1e-14;
            if (is_consistent_ || !is_solved || raises == 6 || (raises > 0 && left < before / 2) ||
                !qp_.can_lower_violation())
                break;
        }
        read_basis(penalty);
        // The merit's penalty is far lower, or it would allow only tiny steps along curved rows.
        penalty_ =
            std::max({2 * largest_multiplier(), penalty_ / 4, steepest > 0 ? steepest / 1e3 : 1});
        const double progress = before - qp_.violation();
        if (progress > 0 && !ignores_objective_)
            penalty_ = std::max(penalty_, 2 * qp_.change() / progress);
    }

    /// The subproblem's own multipliers grow with the Hessian, and it with them, without end where
    /// rows are dependent. So those of first order are taken if they are smaller.
    void read_basis(double penalty) {
        const std::size_t n = variables_.size();
        std::fill(multipliers_.begin(), multipliers_.end(), 0.0);
        for (std::size_t k = 0; k < selected_.size(); ++k) {
            RowState& row = rows_[selected_[k]];
            double multiplier = std::clamp(qp_.first_multiplier(k), -penalty, penalty);
            if (std::isinf(multiplier > 0 ? qp_[n + k].hi : qp_[n + k].lo)) multiplier = 0;
            if (const double full = qp_.multiplier(k);
                is_consistent_ && std::abs(full) < std::abs(multiplier))
                multiplier = full;
            multipliers_[selected_[k]] = multiplier * row.weight;
            row.is_active = !qp_.tableau().is_basic(n + k);
        }
        for (std::size_t c = 0; c < n; ++c) preferences_[c] = qp_.tableau().is_basic(c) ? 1 : 0.01;
    }

    /// Of the scaled rows.
    [[nodiscard]] double largest_multiplier() const {
        double largest = 0;
        for (const std::size_t i : selected_)
            largest = std::max(largest, std::abs(multipliers_[i]) / rows_[i].weight);
        return largest;
    }

    [[nodiscard]] double step_length() {
        double length = 0;
        for (std::size_t c = 0; c < variables_.size() && variables_[c] < trial_.size(); ++c)
            length = std::max(length, std::abs(qp_[c].value));
        return length;
    }

    /// Moves x if the merit falls, and sets the next radius.
    bool take_step(Functions& f, std::span<double> x, const LocalTask& task, double merit,
                   double predicted) {
        const auto gain = [&] {
            if (!f.evaluate(trial_)) return -std::numeric_limits<double>::infinity();
            return merit - (objective(f) + penalty_ * violation(f));
        };
        double share = 1;
        for (int tries = 0; tries < 3; ++tries) {
            set_trial(x, task, share);
            double gained = gain();
            const bool is_defined = std::isfinite(gained);
            // Curved rows spoil a good step, until it is bent back onto them.
            for (int k = 0; k < 8 && is_defined && gained < 0.75 * share * predicted; ++k) {
                kept_ = trial_;
                if (!correct_trial(f, task, share)) break;
                const double corrected = gain();
                if (!(corrected > gained)) {
                    trial_.swap(kept_);
                    if (gained > 0) f.evaluate(trial_);
                    break;
                }
                const bool is_settled = corrected - gained < 0.01 * share * predicted;
                gained = corrected;
                if (is_settled) break;
            }
            if (gained > 1e-8 * share * predicted &&
                gained > std::min(1e-13 * std::abs(merit), 0.1 * share * predicted)) {
                if (share < 1 || gained < 0.2 * predicted) {
                    radius_ = length_ * std::min(share, 0.5);
                } else if (gained > 0.7 * predicted) {
                    const double growth = std::abs(gained - predicted) < 0.05 * predicted ? 4 : 2;
                    radius_ = std::min(std::max(radius_, growth * length_), 1e3);
                }
                std::copy(trial_.begin(), trial_.end(), x.begin());
                return true;
            }
            // A function that is undefined on a bound, as a logarithm is, has a minimum close to
            // it.
            share *= !is_defined && tries == 0 ? 0.9 : 0.3;
        }
        radius_ = length_ * share;
        f.evaluate(x);
        return false;
    }

    /// It costs one evaluation, and doubles the digits that are right.
    void take_last_step(Functions& f, std::span<double> x, const LocalTask& task, double merit) {
        set_trial(x, task, 1);
        if (f.evaluate(trial_) && objective(f) + penalty_ * violation(f) <= merit) {
            std::copy(trial_.begin(), trial_.end(), x.begin());
        } else {
            f.evaluate(x);
        }
    }

    void set_trial(std::span<const double> x, const LocalTask& task, double share) {
        for (std::size_t c = 0; c < variables_.size() && variables_[c] < x.size(); ++c) {
            const std::size_t j = variables_[c];
            const double step = share * qp_[c].value * scales_[j];
            const double close = 1e-14 * length_ * scales_[j];
            const double moved = x[j] + step;
            trial_[j] = moved <= task.lo[j] + close   ? task.lo[j]
                        : moved >= task.hi[j] - close ? task.hi[j]
                        : std::isfinite(moved)        ? moved
                                                      : x[j];
        }
        work_done += 5 * variables_.size();
    }

    /// Moves the basic variables so that the active rows have the values that the subproblem gave
    /// them, to first order. False if there is nothing to correct.
    bool correct_trial(const Functions& f, const LocalTask& task, double share) {
        const Tableau<Demand>& tableau = qp_.tableau();
        const std::size_t n = variables_.size();
        errors_.clear();
        for (std::size_t k = 0; k < selected_.size(); ++k) {
            if (tableau.is_basic(n + k)) continue;
            const RowState& row = rows_[selected_[k]];
            const double error =
                share * qp_[n + k].value - row.weight * (f.row(selected_[k]) - values_[k]);
            if (std::abs(error) > row.weight * row.noise)
                errors_.push_back({tableau.column_of(n + k), error});
        }
        for (std::size_t i = 0; i < tableau.rows() && !errors_.empty(); ++i) {
            const std::size_t c = tableau.in_row(i);
            if (c >= n || variables_[c] >= trial_.size()) continue;
            double step = 0;
            for (const auto& [column, error] : errors_) step += tableau[i][column] * error;
            const std::size_t j = variables_[c];
            if (std::isfinite(step))
                trial_[j] = std::clamp(trial_[j] + step * scales_[j], task.lo[j], task.hi[j]);
        }
        work_done += selected_.size() * (8 + errors_.size());
        return !errors_.empty();
    }

    ElasticQp<Demand> qp_;
    LeanVector<Index> columns_;          ///< For each variable and kink.
    LeanVector<double> scales_;          ///< For each variable and kink.
    LeanVector<std::size_t> variables_;  ///< For each column.
    LeanVector<double> preferences_;     ///< For each column: how likely it is to end basic.
    LeanVector<RowState> rows_;
    LeanVector<double> multipliers_;
    LeanVector<std::size_t> selected_;  ///< The rows of the subproblem,
    LeanVector<double> values_;         ///< and their values at x.
    LeanVector<ColumnEntry> errors_;
    LeanVector<double> trial_;
    LeanVector<double> kept_;
    bool ignores_objective_ = false;
    bool is_consistent_ = false;  ///< Whether the step meets the linearised rows.
    double radius_ = 0;
    double length_ = 0;  ///< Of the step.
    double penalty_ = 0;
};

}  // namespace enclos::detail
