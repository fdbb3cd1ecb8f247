// The entry point of `decide`.
#pragma once

#include <enclos/decide/decide.hpp>
#include <enclos/decide/definitions/question.hpp>

namespace enclos {

ENCLOS_INLINE Decision decide(const Problem& problem, const SolveOptions& options) {
    return detail::deciding::decide_problem(problem, options, {});
}

}  // namespace enclos
