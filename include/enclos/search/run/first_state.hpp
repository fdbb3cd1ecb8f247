// Checks the options of a search, and gives the state from which it starts.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include <enclos/model/problem.hpp>
#include <enclos/search/run/state.hpp>

namespace enclos::detail {

template <IntervalType I>
BasicSearchState<I> first_state(const Problem& problem, const BasicSolveOptions<I>& options) {
    for (const auto& [value, name] :
         {std::pair(options.eps, "eps"), std::pair(options.timeout, "the timeout"),
          std::pair(options.manifold_width, "manifold_width"),
          std::pair(options.progress_interval, "progress_interval"),
          std::pair(options.checkpoint_interval, "checkpoint_interval")}) {
        if (!(value >= 0)) throw std::invalid_argument(std::string(name) + " must be zero or more");
    }
    if (options.threads > most_threads)
        throw std::invalid_argument("the limit is " + std::to_string(most_threads) + " threads");
    if (options.resume != nullptr) {
        if (options.resume->variable_count == problem.variable_count()) return *options.resume;
        throw std::invalid_argument("the state to resume belongs to another problem");
    }
    BasicSearchState<I> state;
    state.variable_count = problem.variable_count();
    state.segments.emplace_back().open.push_back({problem.box<I>(), {}});
    return state;
}

}  // namespace enclos::detail
