// Narrowing by what a minimiser must satisfy, and by forms of second order. Both work on the
// functions as wholes, so they help most where terms cancel and boxes cluster round a minimum.
#pragma once

#include <memory>
#include <span>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/bounding/bounding.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

/// Called under a guard. Each thread has its own.
class OptimalityConditions {
public:
    virtual ~OptimalityConditions() = default;

    /// Narrows the variables of a node's box and raises its objective's lower bound. False if
    /// nothing is left. Every global minimiser below the cutoff stays. It may offer points, and so
    /// lower the cutoff. Call it once for each node: the work between calls decides how much it
    /// does.
    ///
    /// The two hints may be empty. `multipliers` has one for each constraint of the problem, which
    /// is zero if that seems inactive. `guess` is the optimum of a relaxation.
    virtual bool contract(Box& box, std::span<const double> multipliers,
                          std::span<const double> guess, Incumbent& incumbent) = 0;

    /// Narrows a node's box by what earlier calls have proved, at next to no cost.
    virtual bool recall(Box& box) = 0;

    [[nodiscard]] virtual std::unique_ptr<OptimalityConditions> clone() const = 0;
};

/// It builds nothing until the search has cost many times as much.
template <OnDemand = void>
std::unique_ptr<OptimalityConditions> make_optimality_conditions(const Problem& problem,
                                                                 const BoundingOptions& options);

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/conditions/schedule.hpp>
#endif
