// The scheduler of BC3rwa: choosing a projection is a bandit problem whose payoffs drift, so each
// task carries a recency-weighted average of its rewards, and the heaviest goes first.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <enclos/contract/scheduler.hpp>
#include <enclos/eval/jacobian.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

enum class InitialWeights {
    one,       ///< Optimistic, so that every task is tried early.
    trial,     ///< Each task's reward on the first box.
    jacobian,  ///< 1 + mig of the slope on the domain if that is never zero; else its mag over the
               ///< largest.
};

struct RwaOptions {
    double alpha = 0.1;  ///< The share of a weight that each new reward replaces.
    InitialWeights initial_weights = InitialWeights::one;
};

/// Keeps one queue per variable, served in turn: with a single queue, a few lucky projections
/// starve the rest and convergence crawls. A task on a whole constraint has a queue of its own.
/// Weights last for the scheduler's life, and so across a search.
class Rwa {
public:
    template <detail::OnDemand = void>
    Rwa(const Problem& problem, std::span<const Task> tasks, RwaOptions options = {})
        : alpha_(options.alpha),
          needs_trial_(options.initial_weights == InitialWeights::trial),
          weights_(tasks.size(), 1),
          entries_(tasks.size()),
          queues_(problem.variable_count()),
          turns_(problem.variable_count() + tasks.size()) {
        if (!(0 <= alpha_ && alpha_ <= 1))
            throw std::invalid_argument("alpha must lie between 0 and 1");
        for (const Task& task : tasks) {
            queue_of_.push_back(task.variable.value_or(queues_.size()));
            if (!task.variable) queues_.emplace_back();
            ++queues_.at(queue_of_.back()).size;
        }
        std::size_t first = 0;
        for (Queue& queue : queues_) {
            queue.first = first;
            queue.is_heap = queue.size > longest_scan;
            first += std::exchange(queue.size, 0);
        }
        if (options.initial_weights == InitialWeights::jacobian) weigh_by_slopes(problem, tasks);
    }

    void start(auto&& trial) {
        if (!std::exchange(needs_trial_, false)) return;
        for (std::size_t task = 0; task < weights_.size(); ++task) weights_[task] = trial(task);
    }

    void forget_trials() { needs_trial_ = true; }

    template <detail::OnDemand = void>
    void push(std::size_t task) {
        Queue& queue = queues_[queue_of_[task]];
        if (queue.size == 0) turns_.push(queue_of_[task]);
        Entry* const entries = &entries_[queue.first];
        entries[queue.size++] = {weights_[task], task};
        if (queue.is_heap) std::push_heap(entries, entries + queue.size);
    }

    template <detail::OnDemand = void>
    std::optional<std::size_t> pop() {
        const std::optional<std::size_t> turn = turns_.pop();
        if (!turn) return std::nullopt;
        Queue& queue = queues_[*turn];
        Entry* const entries = &entries_[queue.first];
        if (queue.is_heap) {
            std::pop_heap(entries, entries + queue.size);
        } else {
            move_heaviest_to_end(entries, queue.size);
        }
        if (--queue.size > 0) turns_.push(*turn);
        return entries[queue.size].task;
    }

    void clear() {
        while (const std::optional<std::size_t> turn = turns_.pop()) queues_[*turn].size = 0;
    }

    void reward(std::size_t task, double share) {
        // The floor keeps an idle task's weight out of the subnormal numbers, which are slow.
        weights_[task] = std::max(weights_[task] + alpha_ * (share - weights_[task]), 1e-100);
    }

private:
    struct Entry {
        double weight = 0;
        std::size_t task = 0;
        friend bool operator<(const Entry& a, const Entry& b) { return a.weight < b.weight; }
    };

    /// A range of `entries_`.
    struct Queue {
        std::size_t first = 0;
        std::size_t size = 0;
        bool is_heap = false;
    };

    /// A short queue is scanned, which has none of a heap's unpredictable branches.
    static constexpr std::size_t longest_scan = 16;

    static void move_heaviest_to_end(Entry* entries, std::size_t size) {
        std::size_t best = 0;
        double most = entries[0].weight;
        for (std::size_t k = 1; k < size; ++k) {
            best = entries[k].weight > most ? k : best;
            most = std::max(most, entries[k].weight);
        }
        std::swap(entries[best], entries[size - 1]);
    }

    template <detail::OnDemand = void>
    void weigh_by_slopes(const Problem& problem, std::span<const Task> tasks) {
        const RoundingGuard guard;
        Jacobian jacobian(problem);
        jacobian.evaluate(problem.box());
        const auto size = [](const Interval& slope) {
            return mag(slope) < 1e300 ? mag(slope) : 1e300;
        };
        double largest = std::numeric_limits<double>::min();
        for (std::size_t row = 0; row < jacobian.rows(); ++row) {
            for (const Interval& slope : jacobian.entries(row))
                largest = std::max(largest, size(slope));
        }
        for (std::size_t k = 0; k < tasks.size(); ++k) {
            if (!tasks[k].variable) continue;
            const auto columns = jacobian.columns(tasks[k].constraint);
            const auto column = std::ranges::lower_bound(columns, *tasks[k].variable);
            if (column == columns.end()) continue;
            const Interval& slope = jacobian.entries(
                tasks[k].constraint)[static_cast<std::size_t>(column - columns.begin())];
            weights_[k] =
                mig(slope) > 0 ? 1 + std::min(mig(slope), size(slope)) : size(slope) / largest;
        }
    }

    double alpha_;
    bool needs_trial_;
    detail::LeanVector<double> weights_;
    detail::LeanVector<Entry> entries_;
    detail::LeanVector<Queue> queues_;
    detail::LeanVector<std::size_t> queue_of_;
    detail::Ring turns_;  ///< The queues that are not empty.
};

}  // namespace enclos
