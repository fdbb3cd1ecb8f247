// Local minima with whole values for the integer variables, from the default local solver or a
// user's. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <span>

#include <enclos/optimize/local/descent.hpp>
#include <enclos/optimize/local/erased_solver.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class MixedDescent {
public:
    /// With the default solver if `solver` is null.
    MixedDescent(const ProblemRows<Demand>& problem, std::unique_ptr<ErasedLocalSolver> solver)
        : default_(problem), own_(std::move(solver)) {
        for (std::size_t j = 0; j < problem.is_integer.size(); ++j) {
            if (problem.is_integer[j]) integers_.push_back(j);
        }
    }

    FloatFunctions<Demand>& functions() { return default_.functions(); }

    /// Moves x, and returns its objective; infinity if it does not end about feasible.
    double descend(std::span<double> x, const LocalTask& task) {
        if (integers_.empty()) return solve(x, task);
        lo_.assign(task.lo.begin(), task.lo.end());
        hi_.assign(task.hi.begin(), task.hi.end());
        const LocalTask fixed = task.within(lo_, hi_);
        kept_.assign(x.begin(), x.end());
        for (const std::size_t j : integers_) fix(j, nearest_whole(x[j]), task);
        double value = solve(x, fixed);
        if (!(value < task.target)) {
            std::copy(kept_.begin(), kept_.end(), x.begin());
            value = dive(x, task);
        }
        return value < task.target ? try_neighbours(x, task, value) : value;
    }

private:
    static constexpr double endless = std::numeric_limits<double>::infinity();

    /// Copies with its owner.
    struct Own {
        std::unique_ptr<ErasedLocalSolver> solver;
        Box box;

        explicit Own(std::unique_ptr<ErasedLocalSolver> given) : solver(std::move(given)) {}
        Own(const Own& other) : solver(other.solver ? other.solver->clone() : nullptr) {}
        Own& operator=(const Own&) = delete;
        ~Own() = default;
    };

    double solve(std::span<double> x, const LocalTask& task) {
        if (!own_.solver) return default_.descend(x, task) ? functions().objective() : endless;
        if (own_.box.size() != x.size()) own_.box = Box(x.size());
        for (std::size_t j = 0; j < x.size(); ++j) {
            own_.box[j] = Interval(task.lo[j], task.hi[j]);
            x[j] = std::clamp(std::isfinite(x[j]) ? x[j] : 0, task.lo[j], task.hi[j]);
        }
        // Its work is not counted, so this stands for it.
        work_done += 20'000 + 200 * functions().tape().work;
        if (!own_.solver->improve(x, own_.box)) return endless;
        for (std::size_t j = 0; j < x.size(); ++j) {
            if (!std::isfinite(x[j])) return endless;
            x[j] = std::clamp(x[j], task.lo[j], task.hi[j]);
        }
        return functions().evaluate(x) ? functions().objective() : endless;
    }

    void fix(std::size_t j, double value, const LocalTask& task) {
        lo_[j] = hi_[j] = std::clamp(std::isfinite(value) ? value : 0, task.lo[j], task.hi[j]);
    }

    /// Solves with the integers relaxed, rounds the one that is closest to whole, and repeats.
    double dive(std::span<double> x, const LocalTask& task) {
        for (const std::size_t j : integers_) lo_[j] = task.lo[j], hi_[j] = task.hi[j];
        const LocalTask part = task.within(lo_, hi_);
        double value = solve(x, part);
        while (value < task.target && work_done < task.last_work && !poll_stop()) {
            std::size_t next = x.size();
            double closest = 1;
            for (const std::size_t j : integers_) {
                const double distance = std::abs(x[j] - nearest_whole(x[j]));
                if (distance > 1e-7 && distance < closest) closest = distance, next = j;
            }
            if (next == x.size()) {
                for (const std::size_t j : integers_) fix(j, nearest_whole(x[j]), task);
                return solve(x, part);
            }
            kept_.assign(x.begin(), x.end());
            const double whole = nearest_whole(x[next]);
            fix(next, whole, task);
            if ((value = solve(x, part)) < task.target) continue;
            std::copy(kept_.begin(), kept_.end(), x.begin());
            fix(next, whole + (x[next] > whole ? 1 : -1), task);
            value = solve(x, part);
        }
        return endless;
    }

    /// Moves one integer at a time by 1, while that helps and costs little.
    double try_neighbours(std::span<double> x, const LocalTask& task, double value) {
        const std::uint64_t last_work = std::min(task.last_work, work_done + 300'000);
        for (const std::size_t j : integers_) {
            for (const double step : {-1.0, 1.0}) {
                while (work_done < last_work && !poll_stop()) {
                    const double old = lo_[j];
                    fix(j, old + step, task);
                    if (lo_[j] == old) break;
                    kept_.assign(x.begin(), x.end());
                    const double there = solve(kept_, {lo_, hi_, value, last_work});
                    if (!(there < value - 1e-9 * std::abs(value)) || work_done > last_work) {
                        fix(j, old, task);
                        break;
                    }
                    value = there;
                    std::copy(kept_.begin(), kept_.end(), x.begin());
                }
            }
        }
        return value;
    }

    LocalDescent<Demand> default_;
    Own own_;
    LeanVector<std::size_t> integers_;
    LeanVector<double> lo_;
    LeanVector<double> hi_;
    LeanVector<double> kept_;
};

}  // namespace enclos::detail
