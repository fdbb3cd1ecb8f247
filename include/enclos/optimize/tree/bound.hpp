// Branch-and-bound as a whole, compiled once for all policies.
#pragma once

#include <functional>
#include <memory>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/lifting/methods.hpp>
#include <enclos/optimize/result.hpp>
#include <enclos/search/run/extras.hpp>
#include <enclos/search/run/ordering.hpp>
#include <enclos/search/steps/policies.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

class ErasedLocalSolver;

/// How to build the policies, once the form of the problem is known. What is empty is the default.
struct BoundStrategy {
    /// From the problem with one more variable for the objective.
    std::function<std::unique_ptr<Policies<Interval>>(const Problem&)> policies = {};
    bool only_splits = false;  ///< If so, the default bounds take the place of their contractor.
    std::shared_ptr<const Ordering<Interval>> order = nullptr;
    /// From the problem whose objective is minimised.
    std::function<std::unique_ptr<ErasedLocalSolver>(const Problem&)> local_solver = {};
    lifting::Methods methods = {};  ///< Of the default bounds.
};

/// Stands for the contractor of policies that only split.
struct NoContraction {
    using interval_type = Interval;
    static bool contract(Box& /*box*/) { return true; }
};

/// Counts building the policies against the limits.
ENCLOS_INLINE OptimizeResult branch_and_bound(const Problem& problem,
                                              const OptimizeOptions& options,
                                              const BoundStrategy& strategy,
                                              RemoteWorkers<Interval> remote = {});

/// For an engine on another machine.
ENCLOS_INLINE std::unique_ptr<Worker<Interval>> make_bound_worker(const Problem& problem,
                                                                  const OptimizeOptions& options,
                                                                  const BoundStrategy& strategy);

}  // namespace enclos::detail
