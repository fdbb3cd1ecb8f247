// Local solvers, which find the candidates for an optimiser's upper bounds.
#pragma once

#include <concepts>
#include <span>

#include <enclos/model/problem.hpp>

namespace enclos {

/// `improve(point, within)` moves the point towards a local minimum of the problem in the box, and
/// says whether it ends about feasible. Both have one entry for each variable. It may treat integer
/// variables as reals: the box fixes them where that matters. The result is only a hint, so a wrong
/// one costs nothing but time. Each thread of a search gets a copy.
template <class S>
concept LocalSolver = std::copy_constructible<S> &&
    requires(S solver, std::span<double> point, const Box& within) {
    { solver.improve(point, within) } -> std::convertible_to<bool>;
};

}  // namespace enclos
