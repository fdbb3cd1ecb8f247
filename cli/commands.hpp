// The steps that several commands share. Bad input throws.
#pragma once

#include <enclos/model/problem.hpp>
#include <enclos/strategy/any.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// For a problem made by `read_function`: the same function, in the form that --rewrite asks for.
Problem rewritten_function(const Problem& problem, const Arguments& arguments);

/// As --rewrite and --contractor ask, for boxes of `problem`.
AnyContractor contractor_of(const Problem& problem, const Arguments& arguments);

}  // namespace enclos::cli
