// Where a circle meets a sine wave: first with the default solver, then with one composed by hand.
#include <iostream>

#include <enclos/enclos.hpp>

int main() {
    enclos::Problem problem;
    auto x = problem.variable("x", {-10, 10});
    auto y = problem.variable("y", {-10, 10});
    problem.add(sqr(x) + sqr(y) == 1);
    problem.add(y == sin(x));

    auto result = enclos::solve(problem);
    for (const auto& [kind, bounds] : result.boxes) {
        std::cout << to_string(kind) << ": x = " << certain_digits(bounds[x])
                  << ", y = " << certain_digits(bounds[y]) << '\n';
    }

    using namespace enclos;
    using Prune = Sequence<Propagate<Bc3Revise<OccurrenceGrouping>, Rwa>, Newton>;
    auto other = BranchAndPrune<Prune, MindTheGaps<RoundRobin>>(problem).solve();
    std::cout << other.count(BoxKind::unique) << " solutions again, in " << other.stats.nodes
              << " nodes\n";
}
