// Coordinates along the constraints that are active on a box. Each is linearised and solved for one
// variable, whose column then stands for the error of that linearisation. Every column lies in
// [-1, 1] at each feasible point. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include <enclos/eval/stop.hpp>
#include <enclos/optimize/conditions/graph_expansion.hpp>

namespace enclos::detail {

template <OnDemand = void>
class ReducedSpace {
public:
    using U = OperationGraph::U;
    using Index = OperationGraph::Index;

    static constexpr std::size_t none = ~std::size_t{0};

    /// A constraint that the box does not settle.
    struct Row {
        Index root;
        U values;  ///< What its function may take.
        bool is_active;
        std::size_t slack = none;  ///< The column of its function, if active and not thin.
        std::size_t pivot = none;
        double multiplier = 0;
    };

    /// The first forms are the columns as they were: the scaled variables, then the slacks. Those
    /// of the rows follow, each less its slack. The last entry of a form is its constant.
    [[nodiscard]] std::size_t columns() const { return columns_; }
    [[nodiscard]] const double* form(std::size_t k) const { return forms_[k]; }
    [[nodiscard]] double error(std::size_t k) const { return errors_[k]; }
    [[nodiscard]] const LeanVector<Row>& rows() const { return rows_; }
    /// The columns that are still what they were, and that vary.
    [[nodiscard]] const LeanVector<std::size_t>& free_columns() const { return free_; }
    [[nodiscard]] const LeanVector<std::size_t>& pivots() const { return pivots_; }

    /// False if a constraint cannot hold. `guess` is near the box's minimiser.
    bool reduce(const GraphExpansion<>& expansion, std::span<const double> multipliers,
                std::span<const double> guess) {
        columns_ = guess.size();
        if (!select_rows(expansion, multipliers)) return false;
        write_forms(expansion, guess);
        pivots_.clear();
        for (std::size_t r = 0; r < rows_.size(); ++r) {
            if (rows_[r].is_active && !poll_stop()) eliminate(r);
        }
        // The Lagrangian's slopes in the pivots vanish, so the rows' errors hardly move it.
        const double* const objective = forms_[columns_ + rows_.size()];
        for (std::size_t r = 0; r < rows_.size(); ++r) {
            if (rows_[r].pivot != none)
                rows_[r].multiplier = objective[rows_[r].pivot] / errors_[columns_ + r];
        }
        free_.clear();
        for (std::size_t j = 0; j < columns_; ++j) {
            if (j >= guess.size() || freedoms_[j] > 0) free_.push_back(j);
        }
        return true;
    }

    /// A slack's column c stands for middle + radius * c.
    static double middle_of(const Row& row) { return mid(row.values); }
    static double radius_of(const Row& row) { return mag(row.values - U(middle_of(row))); }

private:
    using Value = GraphExpansion<>::Value;

    bool select_rows(const GraphExpansion<>& expansion, std::span<const double> multipliers) {
        constexpr double thin = 1e-3;
        const std::size_t most_rows = 3 * columns_ + 8;
        rows_.clear();
        for (const OperationGraph::Row& row : expansion.graph().rows) {
            const Value& g = expansion[row.root];
            if (!g.is_valid) continue;
            const U values = intersect(g.range, row.allowed);
            if (values.is_empty()) return false;
            if (g.spread == 0 || rows_.size() >= most_rows) continue;
            if (subset(g.range, row.allowed) && !is_bounded(row.allowed)) continue;
            const bool is_thin = width(values) < thin * g.spread;
            const double hint = multipliers.empty() ? 0 : multipliers[row.constraint];
            const double room = std::min(g.centre - row.allowed.lo(), row.allowed.hi() - g.centre);
            const bool is_active = is_thin || hint != 0 || std::abs(room) < thin * g.spread ||
                                   (multipliers.empty() && room < 0);
            rows_.push_back({row.root, values, is_active});
            if (is_active && !is_thin) rows_.back().slack = columns_++;
        }
        work_done += 20 * expansion.graph().rows.size();
        return true;
    }

    void write_forms(const GraphExpansion<>& expansion, std::span<const double> guess) {
        constexpr double least_freedom = 0.1;
        const std::size_t count = columns_ + rows_.size() + 1;
        forms_.assign_zeros(count, columns_ + 1);
        errors_.assign(count, 0);
        freedoms_.assign(guess.size(), 0);
        work_done += 50 + count * (10 + columns_ / 2);
        for (std::size_t j = 0; j < columns_; ++j) forms_[j][j] = 1;
        for (Index j = 0; j < guess.size(); ++j) {
            const Value& x = expansion[j];
            if (!x.is_valid || x.spread == 0 || !expansion.graph().operations[j].is_used) {
                forms_[j][j] = 0;  // No form has a coefficient for it.
                continue;
            }
            const double place = std::abs(guess[j] - x.constant) / x.spread;
            freedoms_[j] = least_freedom + (place < 1 ? 1 - place : 0);
        }
        const auto write = [&](std::size_t k, const Value& x) {
            std::copy_n(expansion.coefficients(x), x.last - x.first, forms_[k] + x.first);
        };
        for (std::size_t r = 0; r < rows_.size(); ++r) {
            const Row& row = rows_[r];
            const Value& g = expansion[row.root];
            double* const form = forms_[columns_ + r];
            write(columns_ + r, g);
            form[columns_] = g.constant - middle_of(row);
            if (row.slack != none) form[row.slack] = -radius_of(row);
            errors_[columns_ + r] = g.error + (row.slack == none ? radius_of(row) : 0) +
                                    most_rounding(0, std::abs(form[columns_]));
        }
        write(count - 1, expansion[expansion.graph().objective]);
    }

    /// A row's form is within its error of zero, and so is that error times a new column. A
    /// variable that seems to be at a bound is a poor pivot, since it would hide its own
    /// multiplier.
    void eliminate(std::size_t r) {
        const double* const row = forms_[columns_ + r];
        const double error = errors_[columns_ + r];
        double blur = error;
        for (const std::size_t j : pivots_) blur += std::abs(row[j]);
        std::size_t pivot = none;
        double best = 0;
        for (std::size_t j = 0; j < freedoms_.size(); ++j) {
            const double score = std::abs(row[j]) * freedoms_[j];
            if (score <= best || !(std::abs(row[j]) > blur)) continue;
            best = score;
            pivot = j;
        }
        work_done += 20 + 4 * columns_;
        if (pivot == none) return;
        const double size = sum_of_sizes(row, columns_ + 1) + error;
        for (std::size_t k = 0; k < errors_.size(); ++k) {
            double* const form = forms_[k];
            const bool is_spent =
                k >= columns_ && k - columns_ < r && rows_[k - columns_].pivot != none;
            if (form[pivot] == 0 || k == columns_ + r || is_spent) continue;
            const double factor = form[pivot] / row[pivot];
            errors_[k] +=
                most_rounding(0, sum_of_sizes(form, columns_ + 1) + std::abs(factor) * size);
            add_scaled_row(form, -factor, row, columns_ + 1);
            form[pivot] = factor * error;
            work_done += 15 + 2 * columns_;
        }
        rows_[r].pivot = pivot;
        freedoms_[pivot] = 0;
        pivots_.push_back(pivot);
    }

    std::size_t columns_ = 0;
    LeanVector<Row> rows_;
    DenseRows forms_;  ///< The objective's comes last, and serves only to find the multipliers.
    LeanVector<double> errors_;
    LeanVector<double> freedoms_;  ///< Of each variable, as a pivot. Zero if it cannot be one.
    LeanVector<std::size_t> free_;
    LeanVector<std::size_t> pivots_;
};

}  // namespace enclos::detail
