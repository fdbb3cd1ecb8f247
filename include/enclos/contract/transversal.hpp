// Schedulers that try every projection, then run only a transversal: one variable for each
// equation, by the matching of highest reward.
#pragma once

#include <algorithm>
#include <utility>

#include <enclos/contract/scheduler.hpp>
#include <enclos/linear/structure/matching.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {
namespace detail {

/// An equation or variable that the matching leaves out keeps its best projection. Inequalities and
/// tasks on a whole constraint have no place in a transversal, and are always run.
template <bool Renewed>
class Transversal {
public:
    Transversal(const Problem& problem, std::span<const Task> tasks)
        : queue_(problem, tasks),
          chosen_(tasks.size(), 1),
          best_(problem.constraints().size() + problem.variable_count()),
          first_variable_(problem.constraints().size()) {
        for (std::size_t task = 0; task < tasks.size(); ++task) {
            if (!tasks[task].variable ||
                problem.constraints()[tasks[task].constraint].relation != Relation::equal)
                continue;
            candidates_.push_back(task);
            edges_.push_back({tasks[task].constraint, *tasks[task].variable});
        }
        rewards_.resize(edges_.size());
        matching_ = Matching(first_variable_, problem.variable_count(), edges_);
    }

    void start(auto&& trial) {
        if (std::exchange(matched_, true) && !Renewed) return;
        for (std::size_t edge = 0; edge < edges_.size(); ++edge)
            rewards_[edge] = trial(candidates_[edge]);
        matching_.solve(rewards_);
        choose();
    }

    void forget_trials() { matched_ = false; }

    void push(std::size_t task) {
        if (chosen_[task] != 0) queue_.push(task);
    }
    std::optional<std::size_t> pop() { return queue_.pop(); }
    void clear() { queue_.clear(); }

private:
    void choose() {
        std::size_t matched = 0;
        for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
            chosen_[candidates_[edge]] = matching_.contains(edge) ? 1 : 0;
            matched += matching_.contains(edge) ? 1U : 0U;
        }
        if (2 * matched < best_.size()) cover_the_rest();
    }

    void cover_the_rest() {
        const auto score = [this](std::size_t edge) {
            return matching_.contains(edge) ? 2 : rewards_[edge];
        };
        std::ranges::fill(best_, std::nullopt);
        for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
            for (const std::size_t end :
                 {edges_[edge].row, first_variable_ + edges_[edge].column}) {
                if (!best_[end] || score(edge) > score(*best_[end])) best_[end] = edge;
            }
        }
        for (const std::optional<std::size_t>& edge : best_) {
            if (edge) chosen_[candidates_[*edge]] = 1;
        }
    }

    Fifo queue_;
    LeanVector<char> chosen_;
    LeanVector<std::optional<std::size_t>>
        best_;  ///< An edge for each constraint, then for each variable.
    std::size_t first_variable_;
    LeanVector<std::size_t> candidates_;  ///< The task of each edge.
    LeanVector<Matching::Edge> edges_;
    LeanVector<double> rewards_;
    Matching matching_{0, 0, {}};
    bool matched_ = false;
};

}  // namespace detail

/// Matches once, on the first box.
using Best1 = detail::Transversal<false>;

/// Matches anew on every box.
using Gh = detail::Transversal<true>;

}  // namespace enclos
