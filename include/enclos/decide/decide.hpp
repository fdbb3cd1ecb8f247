// Whether a problem has a solution.
#pragma once

#include <enclos/decide/decision.hpp>
#include <enclos/model/problem.hpp>

namespace enclos {

/// Looks for one point that satisfies all constraints and formulas, or proves that there is none.
/// It ignores any objective, and of the options `max_solutions`, `on_solution`, `keep_boxes` and
/// `manifold_width`. A state to resume must come from `decide`.
ENCLOS_INLINE Decision decide(const Problem& problem, const SolveOptions& options = {});

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/decide/definitions/decide.hpp>
#endif
