// The steps that several commands share. Bad input throws.
#pragma once

#include <memory>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/result.hpp>
#include <enclos/search/run/ordering.hpp>
#include <enclos/search/steps/policies.hpp>
#include <enclos/strategy/any.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// For a problem made by `read_function`: the same function, in the form that --rewrite asks for.
Problem rewritten_function(const Problem& problem, const Arguments& arguments);

/// As --rewrite and --contractor ask, for boxes of `problem`.
AnyContractor contractor_of(const Problem& problem, const Arguments& arguments);

/// The same with --split.
std::unique_ptr<detail::Policies<Interval>> policies_of(const Problem& problem,
                                                        const Arguments& arguments);

/// Depth-first, unless --order asks for breadth.
std::unique_ptr<detail::Ordering<Interval>> order_of(const Arguments& arguments);

/// The gaps, the limits and the threads.
OptimizeOptions optimize_options(const Arguments& arguments);

/// A mistake in the strategy is an error even if time ran out before it was reached.
void check_strategy(const Arguments& arguments);

}  // namespace enclos::cli
