// The entry to the search for one solution, for callers that do not compile it.
#pragma once

#include <functional>

#include <enclos/decide/logic/outcome.hpp>

namespace enclos::detail::deciding {

/// It may change the options before the search, given the problem that identifies its checkpoints.
using BeforeSearch = std::function<void(const Problem&, SolveOptions&)>;

ENCLOS_INLINE Outcome decide_formula(Logic& logic, Id root, SolveOptions options,
                                     const BeforeSearch& before = {});

ENCLOS_INLINE Decision decide_problem(const Problem& problem, const SolveOptions& options,
                                      const BeforeSearch& before);

}  // namespace enclos::detail::deciding

#ifndef ENCLOS_COMPILED
#include <enclos/decide/definitions/question.hpp>
#endif
