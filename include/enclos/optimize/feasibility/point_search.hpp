// Turns a search's guesses into proved points, on a share of the search's own work.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <utility>

#include <enclos/optimize/feasibility/feasible_box.hpp>
#include <enclos/optimize/feasibility/point_finder.hpp>
#include <enclos/optimize/local/mixed_descent.hpp>

namespace enclos::detail {

template <OnDemand Demand = void>
class PointSearch final : public PointFinder {
public:
    PointSearch(const Problem& problem, std::unique_ptr<ErasedLocalSolver> solver)
        : problem_(std::make_shared<const ProblemRows<Demand>>(problem)),
          descent_(*problem_, std::move(solver)),
          proof_(problem_),
          x_(problem.variable_count()),
          lo_(x_),
          hi_(x_) {
        for (std::size_t j = 0; j < x_.size(); ++j) {
            const ExactLimits& bound = problem_->bounds[j];
            const bool is_integer = problem_->is_integer[j];
            least_.push_back(is_integer ? std::ceil(bound.least()) : bound.least());
            most_.push_back(is_integer ? std::floor(bound.most()) : bound.most());
            most_[j] = std::max(least_[j], most_[j]);
        }
    }

    std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& node,
                                     double best) override {
        const RoundingGuard guard;
        if (!problem_->has_points) return std::nullopt;
        // A copy may have been made on another thread, whose count is another.
        if (mark_ != 0 && work_done > mark_) earn(static_cast<double>(work_done - mark_), best);
        best_ = best;

        if (solves_ == 0) {
            begin(guess, node);
        } else if (const Promise promise = promise_of(guess);
                   promise == Promise::sure || (promise == Promise::some && eager_.credit > 0)) {
            spend(eager_, [&] { try_from(guess, nullptr); });
        } else if (steady_.credit > 0) {
            spend(steady_, [&] { explore(guess, node); });
        }
        mark_ = work_done;
        return std::exchange(found_, std::nullopt);
    }

    std::optional<ProvedPoint> insist(const Box& node, double best) override {
        const RoundingGuard guard;
        const std::uint64_t start = work_done;
        for (std::size_t j = 0; j < x_.size(); ++j)
            x_[j] = std::clamp(centre(node[j]), least_[j], most_[j]);
        FloatFunctions<Demand>& f = descent_.functions();
        const double hope = f.evaluate_objective(x_) ? f.objective() : endless;
        std::optional<ProvedPoint> proved = proof_.prove(x_, hope, best, exact_allowance());
        // That earns no credit.
        if (mark_ != 0) mark_ += work_done - start;
        return proved;
    }

    std::optional<ProvedPoint> solve_from(std::span<const double> start, double best) override {
        const RoundingGuard guard;
        if (!problem_->has_points) return std::nullopt;
        const std::uint64_t work_before = work_done;
        best_ = best;
        for (std::size_t j = 0; j < x_.size(); ++j) {
            x_[j] = std::clamp(start[j], least_[j], most_[j]);
            const double reach = std::ceil(100 * (1 + std::min(std::abs(x_[j]), 1e300)));
            lo_[j] = std::max(least_[j], x_[j] - reach);
            hi_[j] = std::min(most_[j], x_[j] + reach);
        }
        ++solves_;
        const std::uint64_t allowance = solve_allowance();
        const LocalTask task{least_, most_, target(), work_done + allowance, allowance};
        const double value = descent_.descend(x_, task.within(lo_, hi_));
        if (value < task.target) prove(value);
        if (mark_ != 0) mark_ += work_done - work_before;
        return std::exchange(found_, std::nullopt);
    }

    [[nodiscard]] std::unique_ptr<PointFinder> clone() const override {
        auto copy = std::make_unique<PointSearch>(*this);
        copy->mark_ = 0;
        return copy;
    }

private:
    static constexpr double endless = std::numeric_limits<double>::infinity();

    /// `sure` is for a guess that is feasible but for rounding. It needs no credit.
    enum class Promise { none, some, sure };

    struct Account {
        double credit = 1;    ///< In units of work. A try may overdraw it.
        double failures = 0;  ///< Since the last success.
    };

    void earn(double work, double best) {
        search_work_ += work;
        const double least_share = best < endless ? 0.02 : 0.15;
        steady_.credit += work * std::max(least_share, 1 / (4 + steady_.failures / 2));
        // Little is saved up, so that a run of false promises is cut short.
        eager_.credit = std::min(eager_.credit + work * std::max(0.02, 1 / (1 + eager_.failures)),
                                 1e5 + search_work_ / 100);
    }

    void spend(Account& account, auto task) {
        const std::uint64_t start = work_done;
        const double before = best_;
        task();
        account.credit -= static_cast<double>(work_done - start);
        if (before - best_ > 1e-7 * std::max(std::abs(best_), 1.0)) {
            account.failures = 0;
            account.credit = std::max(account.credit, 1.0);
        } else {
            ++account.failures;
        }
    }

    /// The first guess comes from no relaxation, so a long solve had better wait for the second.
    /// Under linear rows a solve is short from anywhere.
    [[nodiscard]] std::uint64_t solve_allowance() {
        const std::uint64_t least = 100'000 + 100 * descent_.functions().tape().work;
        const std::uint64_t factor = solves_ > 1 ? 50 : problem_->has_linear_rows() ? 20 : 1;
        return factor * least + static_cast<std::uint64_t>(search_work_);
    }

    [[nodiscard]] std::uint64_t exact_allowance() const {
        return static_cast<std::uint64_t>(2e6 + search_work_ / 8);
    }

    /// A value below this is worth a proof.
    [[nodiscard]] double target() const {
        const double value = std::min(best_, proved_value_);
        return value < endless ? value - 1e-11 * std::abs(value) - 1e-15 : value;
    }

    /// Whether the guess is better than the best point, and almost feasible.
    Promise promise_of(std::span<const double> guess) {
        FloatFunctions<Demand>& f = descent_.functions();
        for (std::size_t j = 0; j < x_.size(); ++j) {
            const double x = problem_->is_integer[j] ? nearest_whole(guess[j]) : guess[j];
            x_[j] = std::clamp(x, least_[j], most_[j]);
        }
        if (!f.evaluate_objective(x_) || !(f.objective() < target()) || !f.evaluate_rows())
            return Promise::none;
        double worst = 0;
        for (std::size_t i = 0; i < f.tape().rows.size(); ++i)
            worst = std::max(worst, f.violation(i));
        // A guess gains about that much from its violation alone.
        const double unearned = 100 * worst * std::max(std::abs(f.objective()), 1.0);
        if (worst > 1e-4 || !(f.objective() + unearned < target())) return Promise::none;
        return worst < 1e-10 && eager_.failures < 4 ? Promise::sure : Promise::some;
    }

    /// The first point is worth a few starts.
    void begin(std::span<const double> guess, const Box& node) {
        constexpr std::uint64_t most_work = 100'000;
        const std::uint64_t start = work_done;
        try_from(guess, nullptr);
        for (int k = 0; k < 3 && best_ == endless && work_done - start < most_work; ++k)
            try_scattered(node);
    }

    /// A solve over the whole domain goes farthest, but tends to end in the same few minima.
    void explore(std::span<const double> guess, const Box& node) {
        const std::uint64_t turn = turns_++ % 4;
        if (turn == 3) return try_scattered(node);
        if (turn == 2 && !unfinished_.empty()) {
            start_ = unfinished_;
            unfinished_.clear();
            return try_from(start_, nullptr);
        }
        try_from(guess, turn == 1 ? &node : nullptr);
    }

    void try_scattered(const Box& node) {
        start_.resize(x_.size());
        const double reach = turns_ % 16 == 8 ? 1e4 : scatter_.share() < 0.5 ? 1 : 100;
        for (std::size_t j = 0; j < x_.size(); ++j) {
            const double lo = std::max(least_[j], std::min(node[j].lo(), most_[j]));
            const double hi = std::max(lo, std::min(node[j].hi(), most_[j]));
            const double around = std::clamp(0.0, lo, hi);
            const double size = std::max(std::abs(around), 1.0);
            start_[j] =
                scatter_.between(lo, hi, around, hi - lo <= 1e4 * size ? hi - lo : reach * size);
        }
        try_from(start_, nullptr);
    }

    void try_from(std::span<const double> start, const Box* within) {
        ++solves_;
        std::copy_n(start.begin(), x_.size(), x_.begin());
        const std::uint64_t allowance = solve_allowance();
        const LocalTask task{least_, most_, target(), work_done + allowance,
                             solves_ > 1 ? allowance : 0};
        if (within != nullptr) {
            for (std::size_t j = 0; j < x_.size(); ++j) {
                lo_[j] = std::max(least_[j], std::min((*within)[j].lo(), most_[j]));
                hi_[j] = std::max(lo_[j], std::min((*within)[j].hi(), most_[j]));
            }
            if (!(descent_.descend(x_, task.within(lo_, hi_)) < task.target)) return;
        }
        const double value = descent_.descend(x_, task);
        if (work_done > task.last_work && solves_ > 1) unfinished_ = x_;
        if (!(value < task.target && prove(value))) salvage(start, value, task);
    }

    /// After a solve that gave no proved point.
    void salvage(std::span<const double> start, double value, const LocalTask& task) {
        const bool lacks_proof = value < task.target && failures_ <= 1;
        if (lacks_proof) {
            if (proof_.has_met_edge() && try_on_the_way(start, value, {1e-12, 1e-8})) return;
            if (try_on_bounds(task)) return;
        } else if (best_ < endless) {
            return;
        }
        // The start may be feasible where the end is not, as when the solve is cut short.
        end_ = x_;
        if (promise_of(start) != Promise::sure) return;
        const double start_value = descent_.functions().objective();
        x_ = end_;
        if (!(lacks_proof && try_on_the_way(start, value, {1e-6, 1e-3, 0.1})))
            try_on_the_way(start, start_value, {1});
    }

    /// Moves the point by each share in turn of its way back to the start, until one has a proof.
    bool try_on_the_way(std::span<const double> start, double value,
                        std::initializer_list<double> shares) {
        for (const double share : shares) {
            for (std::size_t j = 0; j < x_.size(); ++j) {
                if (std::isfinite(start[j]))
                    x_[j] = share == 1 ? start[j] : x_[j] + share * (start[j] - x_[j]);
            }
            if (accept(proof_.prove(x_, endless, best_, exact_allowance()), value)) return true;
        }
        return false;
    }

    /// A solver creeps towards a minimum where the equations are singular, and such a minimum tends
    /// to have variables on a bound of zero.
    bool try_on_bounds(const LocalTask& task) {
        bool has_moved = false;
        for (std::size_t j = 0; j < x_.size(); ++j) {
            lo_[j] = least_[j];
            hi_[j] = most_[j];
            const bool is_close = std::abs(x_[j]) <= 0.03 * std::min(hi_[j] - lo_[j], 1.0);
            if (!is_close || (lo_[j] != 0 && hi_[j] != 0)) continue;
            has_moved |= std::abs(x_[j]) > 1e-7;
            lo_[j] = hi_[j] = 0;
        }
        if (!has_moved) return false;
        const double value = descent_.descend(x_, task.within(lo_, hi_));
        return value < task.target &&
               accept(proof_.prove(x_, value, best_, exact_allowance()), value);
    }

    bool prove(double value) {
        // A minimum that has no proof is met again and again.
        const bool is_repeat = std::abs(value - failed_value_) <= 1e-9 * std::abs(value);
        failures_ = is_repeat ? failures_ + 1 : 0;
        if (failures_ > 4 && (failures_ & (failures_ - 1)) != 0) return false;
        if (accept(proof_.prove(x_, value, best_, exact_allowance()), value)) return true;
        failed_value_ = value;
        return false;
    }

    bool accept(std::optional<ProvedPoint> proved, double value) {
        if (!proved) return false;
        best_ = proved->hi;
        if (best_ - value <= 1e-9 * std::max(std::abs(value), 1.0)) proved_value_ = value;
        found_ = std::move(proved);
        return true;
    }

    std::shared_ptr<const ProblemRows<Demand>> problem_;
    MixedDescent<Demand> descent_;
    FeasibleBox<Demand> proof_;
    Scatter scatter_;
    LeanVector<double> x_;
    LeanVector<double> lo_;
    LeanVector<double> hi_;
    LeanVector<double> least_;
    LeanVector<double> most_;
    LeanVector<double> start_;
    LeanVector<double> end_;
    LeanVector<double> unfinished_;  ///< Where a solve was cut short; empty if none was.

    std::optional<ProvedPoint> found_;
    double best_ = endless;
    double proved_value_ = endless;  ///< In floating point, of the last candidate that was proved.
    double failed_value_ = endless;
    std::uint64_t failures_ = 0;  ///< Of proofs at that value.

    Account steady_;  ///< For solves from any guess.
    Account eager_;   ///< For those from a promising one.
    double search_work_ = 0;
    std::uint64_t mark_ = 0;  ///< `work_done` at the end of the last offer.
    std::uint64_t solves_ = 0;
    std::uint64_t turns_ = 0;
};

template <OnDemand Demand>
std::unique_ptr<PointFinder> make_point_finder(const Problem& problem,
                                               std::unique_ptr<ErasedLocalSolver> solver) {
    const RoundingGuard guard;
    return std::make_unique<PointSearch<Demand>>(problem, std::move(solver));
}

}  // namespace enclos::detail
