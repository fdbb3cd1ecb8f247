// Global optimisation with proof, by the default strategy.
#pragma once

#include <enclos/model/problem.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/optimize/result.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

/// Encloses the global optimum of the problem's objective. Throws std::invalid_argument if it has
/// none, or on bad options.
ENCLOS_INLINE OptimizeResult optimize(const Problem& problem, const OptimizeOptions& options = {});

struct OptimalRange {
    /// Holds every value, whatever the status. It is empty if there are none.
    Interval range;
    /// If it is `complete`, each end is within the gap of the true one.
    Status status = Status::complete;
};

/// The range of f on the feasible points of the problem, by two optimisations. Of the options it
/// heeds the gaps, `relax`, `eps`, `interrupt` and `threads`, and one `timeout` for both.
ENCLOS_INLINE OptimalRange optimal_range(const Problem& problem, const Expr& f,
                                         const OptimizeOptions& options = {});

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/definitions/optimize.hpp>
#endif
