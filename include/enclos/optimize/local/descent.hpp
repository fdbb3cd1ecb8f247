// The default local solver. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <stdexcept>

#include <enclos/optimize/local/erased_solver.hpp>
#include <enclos/optimize/local/gradient_steps.hpp>
#include <enclos/optimize/local/sqp_steps.hpp>

namespace enclos::detail {

/// Points of a box that look random, and are the same in every run.
class Scatter {
public:
    /// In [0, 1).
    double share() {
        state_ = state_ * 6364136223846793005U + 1442695040888963407U;
        return static_cast<double>(state_ >> 11U) * 0x1p-53;
    }

    /// On a side that is far longer than `reach`, it stays about that close to `around`.
    double between(double lo, double hi, double around, double reach) {
        const double from = std::max(lo, around - reach);
        const double to = std::min(hi, around + reach);
        return std::clamp(from + share() * (to - from), lo, hi);
    }

private:
    std::uint64_t state_ = 1;
};

template <OnDemand Demand = void>
class LocalDescent {
public:
    explicit LocalDescent(const ProblemRows<Demand>& problem) : functions_(problem) {}

    FloatFunctions<Demand>& functions() { return functions_; }

    /// If it returns true, x is about feasible, and the functions are evaluated there.
    bool descend(std::span<double> x, const LocalTask& task) {
        for (std::size_t j = 0; j < x.size(); ++j)
            x[j] = std::clamp(std::abs(x[j]) < 1e150 ? x[j] : 0, task.lo[j], task.hi[j]);
        if (!functions_.evaluate(x) && !find_defined_point(x, task)) return false;
        const double size = SqpSteps<Demand>::size_of(functions_, task);
        if (size > most_entries) return gradients_.descend(functions_, x, task);
        if (size > most_entries / 6) {
            // A step of second order is dear here, and may be needless.
            LocalTask first = task;
            first.last_work =
                work_done + (task.last_work - std::min(work_done, task.last_work)) / 2;
            if (gradients_.descend(functions_, x, first) && !std::isfinite(task.target))
                return true;
        }
        start_.assign(x.begin(), x.end());
        if (sqp_.descend(functions_, x, task, false)) return true;
        if (std::isfinite(task.target) || poll_stop()) return false;
        if (work_done > task.last_work) {
            const LocalTask rest{task.lo, task.hi, task.target, work_done + task.spare_work};
            return task.spare_work > 0 && sqp_.descend(functions_, x, rest, true);
        }
        // The objective can lead far astray. Any point at all is worth a second try without it.
        std::copy(start_.begin(), start_.end(), x.begin());
        functions_.evaluate(x);
        if (!sqp_.descend(functions_, x, task, true)) return false;
        start_.assign(x.begin(), x.end());
        if (sqp_.descend(functions_, x, task, false, 0.01)) return true;
        std::copy(start_.begin(), start_.end(), x.begin());
        return functions_.evaluate(x);
    }

private:
    static constexpr double most_entries = 1.5e6;

    /// Looks close by, then farther away, and then among small positive numbers.
    bool find_defined_point(std::span<double> x, const LocalTask& task) {
        start_.assign(x.begin(), x.end());
        for (int tries = 0; tries < 12 && !poll_stop(); ++tries) {
            const double share = tries < 2 ? 1e-3 : tries < 4 ? 0.1 : 1;
            for (std::size_t j = 0; j < x.size(); ++j) {
                const double lo = task.lo[j];
                const double hi = task.hi[j];
                const double reach = std::min(hi - lo, std::max(std::abs(start_[j]), 1.0));
                x[j] = tries < 8 ? scatter_.between(lo, hi, start_[j], share * reach)
                                 : scatter_.between(lo, hi, std::clamp(1.0, lo, hi), 1);
            }
            work_done += 10 * x.size();
            if (functions_.evaluate(x)) return true;
        }
        return false;
    }

    FloatFunctions<Demand> functions_;
    SqpSteps<Demand> sqp_;
    GradientSteps<Demand> gradients_;
    Scatter scatter_;
    LeanVector<double> start_;
};

/// The working part of `Sqp`.
template <OnDemand Demand = void>
class BoxDescent final : public ErasedLocalSolver {
public:
    explicit BoxDescent(const ProblemRows<Demand>& problem)
        : descent_(problem), bounds_(problem.bounds) {}

    bool improve(std::span<double> point, const Box& within) override {
        if (point.size() != bounds_.size() || within.size() != bounds_.size())
            throw std::invalid_argument("a point and its box have one entry for each variable");
        const RoundingGuard guard;
        lo_.clear();
        hi_.clear();
        for (std::size_t j = 0; j < point.size(); ++j) {
            const Interval side =
                intersect(within[j], Interval(bounds_[j].lo_range.lo(), bounds_[j].hi_range.hi()));
            if (side.is_empty()) return false;
            lo_.push_back(std::clamp(bounds_[j].least(), side.lo(), side.hi()));
            hi_.push_back(std::clamp(bounds_[j].most(), lo_[j], side.hi()));
        }
        return descent_.descend(point, {lo_, hi_});
    }

    [[nodiscard]] std::unique_ptr<ErasedLocalSolver> clone() const override {
        return std::make_unique<BoxDescent>(*this);
    }

private:
    LocalDescent<Demand> descent_;
    LeanVector<ExactLimits> bounds_;
    LeanVector<double> lo_;
    LeanVector<double> hi_;
};

template <OnDemand Demand>
std::unique_ptr<ErasedLocalSolver> make_sqp(const Problem& problem) {
    const RoundingGuard guard;
    return std::make_unique<BoxDescent<Demand>>(ProblemRows<Demand>(problem));
}

}  // namespace enclos::detail
