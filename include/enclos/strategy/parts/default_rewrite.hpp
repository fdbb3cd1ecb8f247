// The rewrite that `auto` stands for: I-CSE, where it makes the model no dearer to evaluate. Where
// it does, it has mostly named small products, which cost propagation more than they give.
#pragma once

#include <cstdint>

#include <enclos/eval/tape/tape.hpp>
#include <enclos/rewrite/cse/steps.hpp>
#include <enclos/strategy/default.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand>
Rewritten default_rewrite(const Problem& problem) {
    constexpr std::size_t most_terms = 20'000;
    // A large model is mostly solved in a few nodes or not at all, so a rewrite must be quick.
    const bool is_large = problem.variable_count() > 64;
    TermGraph graph(problem);
    share_common_sums(graph);
    if (!is_large) {
        Intersections found = intersect_pairs(graph, most_terms);
        Integration<>(graph, false, most_terms).run(found);
    }
    GraphWriter<> writer(graph, problem);
    if (is_large && writer.most_uses() < 3) return {problem};
    Problem shared = std::move(writer).write(problem);
    // Every slice of a shaving copies and propagates the new variables too.
    const bool pays = 2 * shared.variable_count() <= 5 * problem.variable_count() &&
                      work_of_pass(shared) <= work_of_pass(problem);
    if (!pays) return {problem};
    return {std::move(shared)};
}

}  // namespace enclos::detail
