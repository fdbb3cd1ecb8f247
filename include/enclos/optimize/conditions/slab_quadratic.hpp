// A certified lower bound on a quadratic q(y), convex or not, where each of some affine forms u(y)
// lies in [-1, 1], and so does each variable.
//
// For any weights a >= 0 that make it convex, the least of q + sum a (u^2 - 1) is a bound. The best
// weights give the minimum if q is convex, and Shor's semidefinite bound if not. A barrier method
// comes near them. Cholesky's factor is the certificate, by its known backward error.
// Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

#include <enclos/eval/stop.hpp>
#include <enclos/interval/interval.hpp>
#include <enclos/optimize/conditions/dense_rows.hpp>

namespace enclos::detail {

template <OnDemand = void>
class SlabQuadratic {
public:
    using U = Unguarded<Interval>;

    /// Rows have an entry for each variable, and then the constant. The first slabs are the
    /// variables themselves.
    void reset(std::size_t variables, std::size_t most_slabs) {
        n_ = slabs_ = variables;
        matrix_.assign_zeros(n_ + 1, n_ + 1);
        rows_.assign_zeros(most_slabs, n_ + 1);
        for (std::size_t j = 0; j < n_; ++j) rows_[j][j] = 1;
    }
    /// Of q, which is y' matrix y. Only the upper triangle is read.
    DenseRows& matrix() { return matrix_; }
    [[nodiscard]] std::size_t slab_count() const { return slabs_; }
    double* add_slab() { return rows_[slabs_++]; }

    /// Stops once the bound is above `target`, or is unlikely to come much nearer, or is within
    /// `tolerance` of the best. Slabs from `weighed` on are only measured. Minus infinity on
    /// failure.
    double bound(std::size_t weighed, double target, double tolerance) {
        m_ = weighed;
        has_factor_ = start();
        if (has_factor_ && n_ > 0) improve_weights(target, tolerance);
        if (!has_factor_) return -infinite;
        U total(factor_[n_][n_]);
        for (std::size_t j = 0; j < m_; ++j) total = total - U(weights_[j]);
        total = total - U(rounding());
        bound_ = total.is_empty() ? -infinite : total.lo();
        if (bound_ <= target) solve_for_slabs(slabs_);
        return bound_;
    }

    /// After a bound that was not above its target: the value of a slab's form where it is taken.
    [[nodiscard]] double minimiser(std::size_t slab) const { return solved_[n_][slab]; }

    /// Likewise: the slab's weight a.
    [[nodiscard]] double weight(std::size_t slab) const { return slab < m_ ? weights_[slab] : 0; }

    /// Likewise: the values of the form at which q may be at most `cutoff`.
    [[nodiscard]] U values_below(std::size_t slab, double cutoff) const {
        double reach = 0;
        double size = std::abs(rows_[slab][n_]);
        for (std::size_t k = 0; k < n_; ++k) {
            reach += solved_[k][slab] * solved_[k][slab];
            size += std::abs(solved_[k][slab]) * row_sizes_[k];
        }
        work_done += 80 + n_;
        // q >= bound + (|u - middle| - error)^2 / reach + weight (1 - u^2)
        const U middle(minimiser(slab));
        const U error(most_rounding(n_, size));
        const U room = U(reach) * (U(cutoff) - U(bound_)) + (error + error) * (U(1) + abs(middle));
        const U pull = U(weight(slab)) * U(reach);
        const double lo = (U(excluded(-middle, pull, room)) - U(1)).lo();
        const double radius = sum_of_sizes(rows_[slab], n_);
        return intersect(U(lo, (U(1) - U(excluded(middle, pull, room))).hi()),
                         U(rows_[slab][n_]) + U(-radius, radius));
    }

private:
    static constexpr double infinite = std::numeric_limits<double>::infinity();
    static constexpr int most_steps = 30;

    /// How far down from 1 a value u has (u - middle)^2 + pull (1 - u^2) > room.
    static double excluded(const U& middle, const U& pull, const U& room) {
        const U run = U(1) - middle;
        const U height((sqr(run) - room).lo());
        if (!(height.lo() > 0)) return 0;
        const U descent((U(2) * (run - pull)).hi());
        const U discriminant = sqr(descent) - U(4) * U((U(1) - pull).lo()) * height;
        if (!is_bounded(discriminant)) return 0;
        const double divisor = discriminant.hi() < 0 ? 0 : (descent + sqrt(discriminant)).hi();
        return divisor > 0 ? std::min(((height + height) / U(divisor)).lo(), 3.0) : 3;
    }

    /// On the central path, the bound is within `count` times the barrier of the best.
    void improve_weights(double target, double tolerance) {
        const auto count = static_cast<double>(n_ + m_);
        double length = 0;
        for (int step = 0; step < most_steps && !poll_stop(); ++step) {
            const double distance = std::min(target - least_, scale_);
            if (distance < 0 && distance < -rounding()) return;
            const bool is_enough = barrier_ * count < std::max(distance / 3, tolerance);
            if (is_enough && length > 0.8) return;
            solve_for_slabs(m_);
            if (poll_stop() || !factorise_system()) return;
            // A barrier that falls faster than the weights follow leaves the matrix nearly
            // singular.
            const double most_gain = 0.7 * count * barrier_;
            if (is_enough && gain_toward(barrier_) < most_gain) return;
            double goal = barrier_;
            while (goal > barrier_ / 8 && gain_toward(0.7 * goal) < most_gain) goal *= 0.7;
            length = step_toward(goal);
            if (length == 0) return;
            barrier_ += length * (goal - barrier_);
        }
    }

    /// With weights that make the matrix diagonally dominant.
    bool start() {
        weights_.assign(m_, 0);
        sizes_.assign(m_, 1);
        scale_ = 0x1p-200;
        for (std::size_t i = 0; i < n_; ++i) {
            weights_[i] -= matrix_[i][i];
            scale_ += std::abs(matrix_[i][i]);
            for (std::size_t j = i + 1; j <= n_; ++j) {
                const double size = std::abs(matrix_[i][j]);
                weights_[i] += size;
                if (j < n_) weights_[j] += size;
                scale_ += 2 * size;
            }
        }
        barrier_ = scale_ / static_cast<double>(2 * (n_ + m_ + 1));
        for (std::size_t j = 0; j < m_; ++j) {
            sizes_[j] = sum_of_sizes(rows_[j], n_ + 1);
            weights_[j] = std::max(weights_[j], 0.0) + barrier_;
        }
        work_done += 100 + 2 * n_ * (n_ + m_);
        return scale_ < 1e100 && factorise(weights_);
    }

    /// Upper triangles. Stops after `pivots` rows, and leaves what remains of the others.
    static bool cholesky(DenseRows& a, std::size_t size, std::size_t pivots) {
        work_done += size * (15 + 3 * size / 2 + size * size / 16);
        for (std::size_t k = 0; k < pivots; ++k) {
            double* const row = a[k];
            if (!(row[k] > 0 && row[k] < infinite)) return false;
            row[k] = std::sqrt(row[k]);
            const double inverse = 1 / row[k];
            for (std::size_t j = k + 1; j < size; ++j) row[j] *= inverse;
            for (std::size_t i = k + 1; i < size; ++i) {
                if (row[i] != 0) add_scaled_row(a[i] + i, -row[i], row + i, size - i);
            }
        }
        return true;
    }

    bool factorise(const LeanVector<double>& weights) {
        factor_.assign_zeros(n_ + 1, n_ + 1);
        for (std::size_t i = 0; i <= n_; ++i)
            std::copy(matrix_[i] + i, matrix_[i] + n_ + 1, factor_[i] + i);
        for (std::size_t j = 0; j < n_; ++j) factor_[j][j] += weights[j];
        for (std::size_t j = n_; j < m_; ++j) {
            const double* const row = rows_[j];
            for (std::size_t i = 0; i <= n_; ++i) {
                if (row[i] != 0)
                    add_scaled_row(factor_[i] + i, weights[j] * row[i], row + i, n_ + 1 - i);
            }
        }
        work_done += (m_ - n_ + 1) * (n_ + 1) * (3 + n_ / 4);
        if (!cholesky(factor_, n_ + 1, n_)) return false;
        least_ = factor_[n_][n_];
        for (std::size_t j = 0; j < m_; ++j) least_ -= weights[j];
        return std::abs(least_) < infinite;
    }

    /// Of forming the matrix and factorising it, at any y.
    double rounding() {
        double size = scale_ + std::abs(matrix_[n_][n_]);
        row_sizes_.resize(n_);
        for (std::size_t j = 0; j < m_; ++j) size += weights_[j] * sizes_[j] * sizes_[j];
        for (std::size_t k = 0; k < n_; ++k) {
            row_sizes_[k] = sum_of_sizes(factor_[k] + k, n_ + 1 - k);
            size += row_sizes_[k] * row_sizes_[k];
        }
        return most_rounding(n_ + m_, size);
    }

    /// Writes each form as a combination of the factor's rows, and a constant.
    void solve_for_slabs(std::size_t count) {
        solved_.assign_zeros(n_ + 1, count);
        for (std::size_t i = 0; i <= n_; ++i) {
            double* const row = solved_[i];
            for (std::size_t j = 0; j < count; ++j) row[j] = rows_[j][i];
            for (std::size_t k = 0; k < i; ++k) {
                if (factor_[k][i] != 0) add_scaled_row(row, -factor_[k][i], solved_[k], count);
            }
            const double inverse = i < n_ ? 1 / factor_[i][i] : 1;
            for (std::size_t j = 0; j < count; ++j) row[j] *= inverse;
        }
        work_done += (n_ + 1) * (2 * count + n_ * (2 + count / 6));
    }

    /// Newton's system at the present barrier, with which a weight that is not needed falls in
    /// proportion to the barrier. Two more columns hold the gradients of the bound and the barrier.
    bool factorise_system() {
        system_.assign_zeros(m_ + 2, m_ + 2);
        for (std::size_t k = 0; k < n_; ++k) {
            const double* const row = solved_[k];
            for (std::size_t i = 0; i < m_; ++i) {
                if (row[i] != 0) add_scaled_row(system_[i] + i, row[i], row + i, m_ - i);
            }
        }
        const double* const u = solved_[n_];
        for (std::size_t i = 0; i < m_; ++i) {
            double* const row = system_[i];
            row[m_] = u[i] * u[i] - 1;
            row[m_ + 1] = row[i] + 1 / weights_[i];
            for (std::size_t j = i; j < m_; ++j) row[j] *= 2 * u[i] * u[j] + barrier_ * row[j];
            row[i] += barrier_ / (weights_[i] * weights_[i]);
        }
        work_done += m_ * (15 + 2 * m_ + n_ * (1 + m_ / 12));
        return cholesky(system_, m_ + 2, m_);
    }

    /// The slope of the merit along Newton's step for this barrier.
    [[nodiscard]] double gain_toward(double goal) const {
        return -(system_[m_][m_] +
                 goal * (2 * system_[m_][m_ + 1] + goal * system_[m_ + 1][m_ + 1]));
    }

    /// Returns the share of Newton's step that it has taken.
    double step_toward(double goal) {
        step_.resize(m_);
        for (std::size_t i = m_; i-- > 0;) {
            step_[i] = system_[i][m_] + goal * system_[i][m_ + 1];
            for (std::size_t j = i + 1; j < m_; ++j) step_[i] -= system_[i][j] * step_[j];
            step_[i] /= system_[i][i];
        }
        return search_line(goal, gain_toward(goal));
    }

    /// A step that merely gains may end so near to a singular matrix that the next ones are tiny.
    double search_line(double barrier, double slope) {
        constexpr int most_tries = 8;
        double length = 1;
        for (std::size_t j = 0; j < m_; ++j) {
            if (!(std::abs(step_[j]) < infinite)) return 0;
            if (length * step_[j] < -0.9 * weights_[j]) length = -0.9 * weights_[j] / step_[j];
        }
        const double before = merit(weights_, barrier);
        trial_.resize(m_);
        for (int tries = 0; tries < most_tries && !poll_stop(); ++tries, length /= 2) {
            for (std::size_t j = 0; j < m_; ++j)
                trial_[j] = std::max(weights_[j] + length * step_[j], weights_[j] / 16);
            if (!factorise(trial_) || !(merit(trial_, barrier) > before + length * slope / 3))
                continue;
            weights_.swap(trial_);
            return length;
        }
        has_factor_ = !poll_stop() && factorise(weights_);
        return 0;
    }

    /// What the barrier method maximises, at the weights that were last factorised.
    [[nodiscard]] double merit(const LeanVector<double>& weights, double barrier) const {
        double logarithm = 0;
        double product = 1;
        for (std::size_t j = 0; j < m_; ++j) {
            product *= weights[j] / scale_ * (j < n_ ? factor_[j][j] * factor_[j][j] / scale_ : 1);
            if (product > 1e-100 && product < 1e100 && j + 1 < m_) continue;
            logarithm += std::log(product);
            product = 1;
        }
        work_done += 20 + 5 * m_;
        return least_ + barrier * logarithm;
    }

    std::size_t n_ = 0;  ///< Variables.
    std::size_t m_ = 0;  ///< Slabs with a weight.
    std::size_t slabs_ = 0;
    DenseRows matrix_;
    DenseRows rows_;
    DenseRows factor_;
    DenseRows solved_;  ///< A column for each slab.
    DenseRows system_;
    LeanVector<double> weights_;
    LeanVector<double> trial_;
    LeanVector<double> step_;
    LeanVector<double> sizes_;      ///< Of the slabs' rows.
    LeanVector<double> row_sizes_;  ///< Of the factor's.
    double scale_ = 0;              ///< At least the sum of the sizes of q's terms that vary.
    double least_ = 0;              ///< The bound, but for rounding.
    double bound_ = 0;
    double barrier_ = 0;
    bool has_factor_ = false;  ///< Whether `factor_` belongs to `weights_`.
};

}  // namespace enclos::detail
