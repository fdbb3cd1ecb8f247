// Checks the options of a search, and gives the state from which it starts.
#pragma once

#include <stdexcept>
#include <string>

#include <enclos/model/problem.hpp>
#include <enclos/search/run/state.hpp>

namespace enclos::detail {

inline void require_nonnegative(double value, const char* name) {
    if (!(value >= 0)) throw std::invalid_argument(std::string(name) + " must be zero or more");
}

/// Those that every kind of search has.
void check_options(const auto& options) {
    require_nonnegative(options.eps, "eps");
    require_nonnegative(options.timeout, "the timeout");
    require_nonnegative(options.progress_interval, "progress_interval");
    require_nonnegative(options.checkpoint_interval, "checkpoint_interval");
    if (options.threads > most_threads)
        throw std::invalid_argument("the limit is " + std::to_string(most_threads) + " threads");
}

template <IntervalType I>
BasicSearchState<I> first_state(const Problem& problem, const BasicSolveOptions<I>& options) {
    check_options(options);
    require_nonnegative(options.manifold_width, "manifold_width");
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
