// Which tasks of a propagation are at rest, so that waking a constraint pushes only those.
// On a dense system every narrowing wakes n^2 projections, nearly all of which are already due.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <enclos/contract/revise.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

class Agenda {
public:
    template <OnDemand = void>
    Agenda(std::vector<Task> tasks, std::size_t constraint_count)
        : tasks_(std::move(tasks)),
          groups_(constraint_count),
          members_(tasks_.size()),
          resting_(tasks_.size()) {
        for (const Task& task : tasks_) ++groups_.at(task.constraint).size;
        for (std::size_t c = 1; c < groups_.size(); ++c)
            groups_[c].first = groups_[c - 1].first + groups_[c - 1].size;
        for (std::size_t task = 0; task < tasks_.size(); ++task) {
            Group& group = groups_[tasks_[task].constraint];
            members_[group.first + group.resting++] = task;
        }
    }

    [[nodiscard]] std::span<const Task> tasks() const { return tasks_; }

    /// Puts every task to rest, in constant time.
    void clear() { ++epoch_; }

    /// The task has run, and is no longer due.
    void rest(std::size_t task) {
        Group& group = groups_[tasks_[task].constraint];
        // A scheduler may run a task that was never pushed.
        if (group.resting < group.size) resting_[group.first + group.resting++] = task;
    }

    void wake(std::size_t constraint, auto& scheduler) {
        Group& group = groups_[constraint];
        const bool untouched = group.epoch != epoch_;
        const std::size_t* const tasks = (untouched ? members_ : resting_).data() + group.first;
        const std::size_t count = untouched ? group.size : group.resting;
        if (count == 0) return;
        group.epoch = epoch_;
        group.resting = 0;
        for (std::size_t k = 0; k < count; ++k) scheduler.push(tasks[k]);
    }

private:
    /// The tasks of one constraint, as a range of `members_` and of `resting_`.
    struct Group {
        std::size_t first = 0;
        std::size_t size = 0;
        std::size_t resting = 0;
        std::uint64_t epoch = 0;  ///< If it is an old one, all of them rest.
    };

    std::vector<Task> tasks_;
    LeanVector<Group> groups_;
    LeanVector<std::size_t> members_;
    LeanVector<std::size_t> resting_;
    std::uint64_t epoch_ = 1;
};

}  // namespace enclos::detail
