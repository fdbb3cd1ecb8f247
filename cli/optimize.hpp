// The search of enclos optimize, for the commands that print its result.
#pragma once

#include <enclos/model/problem.hpp>
#include <enclos/optimize/result.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// As the arguments ask, with signals, progress, checkpoints and other machines. The problem has an
/// objective, and is the one that `read_model` gives.
OptimizeResult find_optimum(const Problem& problem, const Arguments& arguments);

/// The gaps, the limits and the threads.
OptimizeOptions optimize_options(const Arguments& arguments);

}  // namespace enclos::cli
