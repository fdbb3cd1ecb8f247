// The default local solver. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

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
        return SqpSteps<Demand>::fits(functions_, task) ? sqp_.descend(functions_, x, task)
                                                        : gradients_.descend(functions_, x, task);
    }

private:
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

}  // namespace enclos::detail
