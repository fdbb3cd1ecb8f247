// A local minimum of g'd + d'Hd/2 + penalty * (how far the rows c + Ad are outside their limits),
// for d in a box around zero. H may be indefinite.
//
// It is a primal active-set method on a tableau. The gradient and H are kept in terms of the
// tableau's columns. Some columns are free: H is positive definite on them, its inverse there is
// kept, and the point is a minimum along them. Any other column may then move, with the free ones
// following, until the slope is zero or a variable meets a limit.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include <enclos/eval/stop.hpp>
#include <enclos/optimize/local/free_columns.hpp>
#include <enclos/optimize/local/tableau.hpp>

namespace enclos::detail {

/// The entries of A should be at most about 1.
template <OnDemand Demand = void>
class ElasticQp {
public:
    /// An entry of d, or a row.
    struct Quantity {
        double value = 0;
        double lo = 0;
        double hi = 0;
        double tolerance = 0;
        int side = 0;  ///< Of a row: -1 below its limits, 1 above them.
    };

    /// Then fill in A, g, H and the quantities, and call `start`.
    void reset(std::size_t rows, std::size_t columns, bool is_curved) {
        n_ = columns;
        tableau_.reset(rows, n_);
        quantities_.resize(n_ + rows);
        rates_.resize(rows);
        for (LeanVector<double>* list : {&gradient_, &excess_, &bend_}) list->assign(n_, 0);
        hessian_.resize(is_curved ? n_ * n_ : 0);
        std::fill(hessian_.begin(), hessian_.end(), 0.0);
        free_.reset(n_, is_curved);
        is_probed_.assign(n_, false);
        change_ = 0;
        work_done += 50 + 4 * n_ + hessian_.size() / 4;
    }

    double* row(std::size_t i) { return tableau_[i]; }
    double* gradient() { return gradient_.data(); }
    double* hessian() { return hessian_.data(); }
    /// The entries of d, and then the rows.
    Quantity& operator[](std::size_t v) { return quantities_[v]; }
    [[nodiscard]] const Tableau<Demand>& tableau() const { return tableau_; }

    /// Entries of the tableau below `least_pivot` count as zero.
    void start(double least_pivot) {
        least_pivot_ = least_pivot;
        double steepest = 0;
        for (const double slope : gradient_) steepest = std::max(steepest, std::abs(slope));
        least_slope_ = 1e-14 * steepest;
        first_gradient_ = gradient_;
        violated_ = 0;
        for (std::size_t v = n_; v < quantities_.size(); ++v) {
            Quantity& q = quantities_[v];
            q.side = 0;
            if (q.value < q.lo - q.tolerance) set_side(v, -1);
            if (q.value > q.hi + q.tolerance) set_side(v, 1);
        }
    }

    /// Before `solve`, makes a column of a row that is likely to end at a limit. It takes the place
    /// of an entry of d that has a large weight.
    void expect_active(std::size_t i, const double* weights) {
        std::size_t best = none;
        double most = 1e-4;
        for (std::size_t c = 0; c < n_; ++c) {
            const double size = tableau_.in_column(c) < n_ ? std::abs(tableau_[i][c]) : 0;
            if (size > least_pivot_ && size * weights[c] > most) most = size * weights[best = c];
        }
        work_done += n_;
        if (best != none) exchange(i, best);
    }

    /// May be called again with a higher penalty. False if it is cut short.
    bool solve(double penalty, std::uint64_t last_work = ~std::uint64_t{0}) {
        penalty_ = penalty;
        is_level_ = free_.empty();
        for (std::size_t left = 20 + 4 * quantities_.size(); left > 0; --left) {
            if (work_done > last_work || poll_stop()) break;
            if (!is_level_) {
                level();
            } else if (!move_best_column()) {
                if (!free_.empty()) level();
                return true;
            }
        }
        return false;
    }

    /// Of g'd + d'Hd/2.
    [[nodiscard]] double change() const { return change_; }
    [[nodiscard]] bool is_feasible() const { return violated_ == 0; }
    [[nodiscard]] double violation() const {
        double total = 0;
        for (std::size_t v = n_; v < quantities_.size(); ++v) {
            const Quantity& q = quantities_[v];
            if (q.side != 0) total += std::max(std::max(q.lo - q.value, q.value - q.hi), 0.0);
        }
        return total;
    }

    /// Whether a higher penalty would lower the violation.
    [[nodiscard]] bool can_lower_violation() const {
        for (std::size_t c = 0; c < n_; ++c) {
            const int way = excess_[c] > 0 ? -1 : 1;
            const std::size_t v = tableau_.in_column(c);
            const double gain = std::abs(excess_[c]) - (is_stopped(v, way) ? 1 : 0);
            if (gain > least_pivot_ && (v >= n_ || !is_stopped(v, way))) return true;
        }
        return false;
    }

    /// The weight of row i in the Lagrangian.
    [[nodiscard]] double multiplier(std::size_t i) const {
        const std::size_t v = n_ + i;
        return penalty_ * quantities_[v].side -
               (tableau_.is_basic(v) ? 0 : slope(tableau_.column_of(v)));
    }

    /// The same from g alone, which neither H nor the penalty can inflate.
    [[nodiscard]] double first_multiplier(std::size_t i) const {
        const std::size_t v = n_ + i;
        return tableau_.is_basic(v) ? 0 : -first_gradient_[tableau_.column_of(v)];
    }

    /// g'd
    [[nodiscard]] double first_change() const {
        double total = 0;
        for (std::size_t c = 0; c < n_; ++c)
            total += first_gradient_[c] * quantities_[tableau_.in_column(c)].value;
        return total;
    }

private:
    static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
    static constexpr double endless = std::numeric_limits<double>::infinity();

    [[nodiscard]] double slope(std::size_t c) const {
        return gradient_[c] + (std::abs(excess_[c]) > least_pivot_ ? penalty_ * excess_[c] : 0);
    }

    /// How far a quantity can go that way before it meets a limit.
    static double room(const Quantity& q, bool is_up) {
        if (is_up) return q.side > 0 ? endless : (q.side < 0 ? q.lo : q.hi) - q.value;
        return q.side < 0 ? endless : q.value - (q.side > 0 ? q.hi : q.lo);
    }
    [[nodiscard]] bool is_stopped(std::size_t v, int way) const {
        const Quantity& q = quantities_[v];
        return q.side == 0 && room(q, way > 0) <= q.tolerance;
    }

    void set_side(std::size_t v, int side) {
        const int step = side - quantities_[v].side;
        if (step == 0) return;
        quantities_[v].side = side;
        violated_ += side != 0 ? 1 : -1;
        if (violated_ == 0) {
            std::fill(excess_.begin(), excess_.end(), 0.0);
        } else if (tableau_.is_basic(v)) {
            const double* const entries = tableau_[tableau_.row_of(v)];
            for (std::size_t c = 0; c < n_; ++c) excess_[c] += step * entries[c];
            work_done += n_;
        } else {
            excess_[tableau_.column_of(v)] += step;
        }
    }

    void exchange(std::size_t i, std::size_t column) {
        tableau_.exchange(i, column);
        tableau_.rewrite(gradient_.data());
        tableau_.rewrite(excess_.data());
        tableau_.rewrite(first_gradient_.data());
        if (hessian_.empty()) return;
        for (std::size_t c = 0; c < n_; ++c) tableau_.rewrite(&hessian_[c * n_]);
        double* const old = &hessian_[column * n_];
        scratch_.clear();
        for (std::size_t c = 0; c < n_; ++c) {
            if (old[c] != 0) scratch_.push_back({c, std::exchange(old[c], 0)});
        }
        add_product(hessian_.data(), n_, tableau_.last_row(), scratch_, 1);
        work_done += 3 * n_;
    }

    /// Newton's step on the free columns.
    void level() {
        free_.aim([this](std::size_t c) { return slope(c); }, direction_);
        is_level_ = true;
        if (!direction_.empty()) move(none);
    }

    /// False if no column leads down.
    bool move_best_column() {
        std::size_t best = none;
        std::size_t saddle = none;
        double steepest = least_slope_;
        for (std::size_t c = 0; c < n_; ++c) {
            if (free_.contains(c)) continue;
            const double s = slope(c);
            const std::size_t v = tableau_.in_column(c);
            double gain = std::abs(s);
            if (gain <= least_slope_ && v < n_ && !is_probed_[c] && !hessian_.empty()) saddle = c;
            if (gain <= steepest) continue;
            if (is_stopped(v, s > 0 ? -1 : 1)) gain = v < n_ ? 0 : gain - penalty_ * (1 + 1e-9);
            if (gain > steepest) steepest = gain, best = c;
        }
        work_done += 10 + 3 * n_;
        // Where the slope is zero, the curvature may still lead down.
        if (best == none && saddle == none) return false;
        const std::size_t c = best != none ? best : saddle;
        const std::size_t v = tableau_.in_column(c);
        int way = slope(c) > 0 ? -1 : 1;
        if (best == none) {
            is_probed_[c] = true;
            way = room(quantities_[v], true) >= room(quantities_[v], false) ? 1 : -1;
        } else if (is_stopped(v, way)) {
            set_side(v, way);
        }
        free_.aim([&](std::size_t k) { return way * hessian_[c * n_ + k]; }, direction_);
        direction_.push_back({c, static_cast<double>(way)});
        move(c);
        return true;
    }

    /// Along the direction. `entering` is its one column that is not free, if there is one.
    void move(std::size_t entering) {
        double descent = 0;
        double curvature = 0;
        double noise = 0;
        double longest = 0;
        if (!hessian_.empty()) std::fill(bend_.begin(), bend_.end(), 0.0);
        for (const auto& [c, p] : direction_) {
            descent -= slope(c) * p;
            longest = std::max(longest, std::abs(p));
            if (hessian_.empty()) continue;
            const double* const line = &hessian_[c * n_];
            for (std::size_t k = 0; k < n_; ++k) bend_[k] += p * line[k];
            noise += 1e-13 * std::abs(line[c]) * p * p;
        }
        for (const auto& [c, p] : direction_) curvature += p * bend_[c];
        const bool is_convex = curvature > noise && curvature > 1e-200;
        if (!is_convex && (entering == none || (descent <= least_slope_ && curvature >= -noise)))
            return;
        for (std::size_t i = 0; i < rates_.size(); ++i) {
            const double* const entries = tableau_[i];
            double rate = 0;
            for (const auto& [c, p] : direction_) rate += entries[c] * p;
            rates_[i] = rate;
        }
        work_done += 40 + direction_.size() * (8 + rates_.size() + n_ / 2) + 7 * rates_.size() + n_;

        double length = is_convex ? std::max(descent, 0.0) / curvature : endless;
        const std::size_t blocker = find_blocker(length, longest);
        if (!(length < endless)) return;
        for_each_rate([&](std::size_t v, double rate) { quantities_[v].value += length * rate; });
        for (const auto& [c, p] : direction_) change_ += length * gradient_[c] * p;
        if (!hessian_.empty()) {
            change_ += length * length * curvature / 2;
            for (std::size_t c = 0; c < n_; ++c) gradient_[c] += length * bend_[c];
        }
        if (blocker != none) {
            hold(blocker, entering);
        } else if (entering != none) {
            free_.add(entering, direction_, curvature);
        }
    }

    void for_each_rate(auto visit) const {
        for (const auto& [c, p] : direction_) visit(tableau_.in_column(c), p);
        for (std::size_t i = 0; i < rates_.size(); ++i) {
            if (rates_[i] != 0) visit(tableau_.in_row(i), rates_[i]);
        }
    }

    /// Harris's test: of the quantities that meet a limit at about the same length, the fastest.
    std::size_t find_blocker(double& length, double longest) const {
        const auto counts = [&](std::size_t v, double rate) {
            return std::abs(rate) >
                   longest * (v < n_ ? std::min(least_pivot_, 1e-7) : least_pivot_);
        };
        double reach = length;
        for_each_rate([&](std::size_t v, double rate) {
            const Quantity& q = quantities_[v];
            const double space = std::max(room(q, rate > 0) + q.tolerance, 0.0);
            if (space < reach * std::abs(rate) && counts(v, rate)) reach = space / std::abs(rate);
        });
        if (!(reach < length)) return none;
        std::size_t blocker = none;
        double fastest = 0;
        for_each_rate([&](std::size_t v, double rate) {
            if (std::abs(rate) <= fastest || !counts(v, rate)) return;
            const double at = std::max(room(quantities_[v], rate > 0), 0.0) / std::abs(rate);
            if (at <= reach) blocker = v, fastest = std::abs(rate), length = at;
        });
        return blocker;
    }

    /// Makes a column, which is not free, of a quantity that has met a limit.
    void hold(std::size_t v, std::size_t entering) {
        if (tableau_.is_basic(v)) {
            const std::size_t i = tableau_.row_of(v);
            const double* const entries = tableau_[i];
            std::size_t column = entering;
            double largest = 0;
            for (const std::size_t c : free_.columns()) {
                if (std::abs(entries[c]) > largest) largest = std::abs(entries[column = c]);
            }
            if (entering != none && largest < 0.01 * std::abs(entries[entering])) {
                column = entering;
                // The free columns now have another curvature, and must enter anew.
                if (largest > 0) free_.clear();
            } else {
                restrict_free(column, [entries](std::size_t c) { return entries[c]; });
            }
            exchange(i, column);
        } else if (const std::size_t column = tableau_.column_of(v); free_.contains(column)) {
            restrict_free(column, [column](std::size_t c) { return c == column ? 1.0 : 0.0; });
        }
        set_side(v, 0);
    }

    void restrict_free(std::size_t column, auto function) {
        free_.remove(column, function, direction_);
        is_level_ = free_.empty();
    }

    std::size_t n_ = 0;
    Tableau<Demand> tableau_;
    LeanVector<Quantity> quantities_;
    LeanVector<double> gradient_;
    LeanVector<double> first_gradient_;  ///< At d = 0.
    LeanVector<double> excess_;          ///< The gradient of the violation.
    LeanVector<double> hessian_;         ///< Empty for a linear program.
    FreeColumns<Demand> free_;
    LeanVector<bool> is_probed_;
    LeanVector<ColumnEntry> direction_;
    LeanVector<ColumnEntry> scratch_;
    LeanVector<double> rates_;  ///< Of the rows, along the direction.
    LeanVector<double> bend_;   ///< Of the gradient, along the direction.
    double penalty_ = 0;
    double least_pivot_ = 0;
    double least_slope_ = 0;
    double change_ = 0;
    int violated_ = 0;
    bool is_level_ = true;  ///< Whether the slopes of the free columns are zero.
};

}  // namespace enclos::detail
