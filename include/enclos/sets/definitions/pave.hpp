// A paving is branch-and-prune on a problem whose one constraint stands in for the set.
#pragma once

#include <string>

#include <enclos/search/branch_and_prune.hpp>
#include <enclos/sets/definitions/add_formula.hpp>
#include <enclos/sets/pave.hpp>

namespace enclos::detail {

template <OnDemand V>
Result pave_set(const SetPtr& set, const Box& domain, const SolveOptions& options) {
    if (domain.size() == 0 || domain.is_empty())
        throw std::invalid_argument("the domain of a paving must not be empty");
    Problem problem;
    for (std::size_t j = 0; j < domain.size(); ++j)
        problem.variable("x" + std::to_string(j + 1), {domain[j].lo(), domain[j].hi()});
    problem.add(stand_in<V>(Formula(true), nullptr, set));
    return build_and_solve(problem, options, make_idle_policies<V>, OrderingBy<Interval>());
}

}  // namespace enclos::detail
