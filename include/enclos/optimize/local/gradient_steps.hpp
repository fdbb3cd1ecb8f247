// A local solver for problems too large for dense matrices: projected limited-memory BFGS on an
// augmented Lagrangian. Its memory and the cost of a step are linear. Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include <enclos/optimize/local/sqp_steps.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class GradientSteps {
public:
    using Functions = FloatFunctions<Demand>;

    /// The functions are evaluated at x, before and after. Returns whether x ends about feasible.
    bool descend(Functions& f, std::span<double> x, const LocalTask& task) {
        multipliers_.assign(f.tape().rows.size(), 0);
        forces_ = multipliers_;
        penalty_ = 10;
        double worst = std::numeric_limits<double>::infinity();
        for (int round = 0; round < 30 && work_done < task.last_work && !poll_stop(); ++round) {
            const bool has_converged = minimise(f, x, task);
            const double before = std::exchange(worst, 0);
            for (std::size_t i = 0; i < forces_.size(); ++i)
                worst = std::max(worst, f.violation(i));
            if (worst < 1e-10 && has_converged && forces_ == multipliers_) break;
            if (worst < 1e-10 && before < 1e-10 && has_converged) break;
            multipliers_ = forces_;
            if (worst > 0.25 * before) penalty_ *= 5;
        }
        return worst < 1e-4;
    }

private:
    static constexpr std::size_t memory = 5;

    struct Secant {
        LeanVector<double> step;
        LeanVector<double> change;  ///< Of the gradient.
        double product = 0;
        double weight = 0;
    };

    static double dot(const LeanVector<double>& a, const LeanVector<double>& b) {
        double sum = 0;
        for (std::size_t j = 0; j < a.size(); ++j) sum += a[j] * b[j];
        work_done += a.size();
        return sum;
    }

    /// At the point last evaluated. Sets the forces.
    double merit(const Functions& f) {
        double total = f.objective();
        for (std::size_t i = 0; i < forces_.size(); ++i) {
            const double shifted = f.row(i) + multipliers_[i] / penalty_;
            const auto& row = f.tape().rows[i];
            const double excess = shifted - std::max(row.lo, std::min(shifted, row.hi));
            forces_[i] = penalty_ * excess;
            total += forces_[i] * excess / 2;
        }
        work_done += 5 * forces_.size();
        return total;
    }

    /// Zero where a bound stops the descent.
    void find_gradient(Functions& f, std::span<const double> x, const LocalTask& task) {
        f.differentiate();
        const auto slopes = f.lagrangian_gradient(forces_.data(), false);
        gradient_.assign(slopes.begin(), slopes.end());
        for (std::size_t j = 0; j < x.size(); ++j) {
            if (gradient_[j] > 0 ? x[j] <= task.lo[j] : x[j] >= task.hi[j]) gradient_[j] = 0;
        }
        work_done += 12 * x.size();
    }

    /// By the two-loop recursion over the secants before `count`, from `oldest` on.
    void find_direction(std::size_t oldest, std::size_t count) {
        const auto add = [this](const LeanVector<double>& v, double factor) {
            for (std::size_t j = 0; j < v.size(); ++j) direction_[j] += factor * v[j];
            work_done += v.size();
        };
        direction_ = gradient_;
        for (std::size_t k = count; k-- > oldest;) {
            Secant& secant = secants_[k % memory];
            secant.weight = dot(secant.step, direction_) / secant.product;
            add(secant.change, -secant.weight);
        }
        const Secant& last = secants_[(count + memory - 1) % memory];
        const double scale = count > oldest ? last.product / dot(last.change, last.change)
                                            : 1 / std::sqrt(dot(gradient_, gradient_));
        for (double& entry : direction_) entry *= scale;
        for (std::size_t k = oldest; k < count; ++k) {
            const Secant& secant = secants_[k % memory];
            add(secant.step, secant.weight - dot(secant.change, direction_) / secant.product);
        }
    }

    /// Leaves a better point in `trial_`, and its merit in `value`, or returns false.
    bool search_line(Functions& f, std::span<const double> x, const LocalTask& task,
                     double& value) {
        trial_.resize(x.size());
        double length = 1;
        for (int tries = 0; tries < 20 && !poll_stop(); ++tries, length /= 4) {
            double expected = 0;
            for (std::size_t j = 0; j < x.size(); ++j) {
                const bool is_held =
                    gradient_[j] == 0 && (x[j] <= task.lo[j] || x[j] >= task.hi[j]);
                const double moved = x[j] - length * direction_[j];
                trial_[j] = is_held ? x[j] : std::clamp(moved, task.lo[j], task.hi[j]);
                expected += gradient_[j] * (x[j] - trial_[j]);
            }
            if (!(expected > 0) || !f.evaluate(trial_)) continue;
            if (const double there = merit(f); there < value - 1e-4 * expected) {
                value = there;
                return true;
            }
        }
        f.evaluate(x);
        merit(f);
        return false;
    }

    /// For the present multipliers. False if it was cut short.
    bool minimise(Functions& f, std::span<double> x, const LocalTask& task) {
        double value = merit(f);
        find_gradient(f, x, task);
        std::size_t oldest = 0;
        std::size_t count = 0;
        for (int steps = 0; steps < 500 && work_done < task.last_work && !poll_stop(); ++steps) {
            if (!(dot(gradient_, gradient_) > 0)) return true;
            find_direction(oldest, count);
            const double before = value;
            if (!search_line(f, x, task, value)) {
                if (std::exchange(oldest, count) == count) return true;
                continue;
            }
            if (count - oldest == memory) ++oldest;
            Secant& secant = secants_[count % memory];
            secant.step = trial_;
            secant.change = gradient_;
            for (std::size_t j = 0; j < x.size(); ++j)
                secant.step[j] -= std::exchange(x[j], trial_[j]);
            find_gradient(f, x, task);
            for (std::size_t j = 0; j < x.size(); ++j)
                secant.change[j] = secant.step[j] == 0 ? 0 : gradient_[j] - secant.change[j];
            secant.product = dot(secant.step, secant.change);
            if (secant.product > 0) ++count;
            if (before - value <= 1e-14 * std::abs(value)) return true;
        }
        return false;
    }

    LeanVector<double> multipliers_;
    LeanVector<double> forces_;  ///< The weights of the rows in the merit's gradient.
    LeanVector<double> gradient_;
    LeanVector<double> direction_;
    LeanVector<double> trial_;
    std::array<Secant, memory> secants_;
    double penalty_ = 0;
};

}  // namespace enclos::detail
