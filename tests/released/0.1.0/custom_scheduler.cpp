// A scheduler of one's own for the propagation loop, beside the library's plainest.
#include <algorithm>
#include <iostream>
#include <optional>
#include <span>
#include <vector>

#include <enclos/enclos.hpp>

using namespace enclos;

/// Runs first the task that gained the most the last time it ran.
class LastGainFirst {
public:
    LastGainFirst(const Problem& /*problem*/, std::span<const Task> tasks)
        : gains_(tasks.size(), 1) {}

    void push(std::size_t task) { due_.push_back(task); }
    void clear() { due_.clear(); }
    void reward(std::size_t task, double share) { gains_[task] = share; }

    std::optional<std::size_t> pop() {
        if (due_.empty()) return std::nullopt;
        const auto best =
            std::ranges::max_element(due_, {}, [this](std::size_t task) { return gains_[task]; });
        const std::size_t task = *best;
        due_.erase(best);
        return task;
    }

private:
    std::vector<double> gains_;
    std::vector<std::size_t> due_;
};

template <Scheduler S>
void try_scheduler(const char* name, const Problem& problem) {
    const Result result = BranchAndPrune<Propagate<Bc3Revise<>, S>, RoundRobin>(problem).solve();
    std::cout << name << ": " << result.count(BoxKind::unique) << " solutions, "
              << result.stats.revisions << " revisions\n";
}

int main() {
    // Broyden's tridiagonal system.
    Problem problem;
    const auto x = problem.variables("x", 8, {-100, 100});
    const auto at = [&x](std::size_t i) { return i < x.size() ? Expr(x[i]) : Expr(0); };
    for (std::size_t i = 0; i < x.size(); ++i)
        problem.add((3 - 2 * x[i]) * x[i] + 1 == at(i - 1) + 2 * at(i + 1));

    try_scheduler<Fifo>("first in, first out", problem);
    try_scheduler<LastGainFirst>("last gain first", problem);
}
