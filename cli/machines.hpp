// Workers on other machines. enclos has none, and enclos-mpi those of the other ranks.
#pragma once

#include <memory>

#include <enclos/search/run/extras.hpp>

#include "arguments.hpp"

namespace enclos {
class Problem;
}  // namespace enclos

namespace enclos::cli {

/// Each program defines it.
detail::RemoteWorkers<Interval> other_machines(const Arguments& arguments,
                                               const SolveOptions& options);

/// It refers to `problem` and `options`.
std::unique_ptr<detail::Worker<Interval>> make_worker(const Problem& problem,
                                                      const Arguments& arguments,
                                                      const SolveOptions& options);

/// The same for arguments that say `optimizes`.
std::unique_ptr<detail::Worker<Interval>> make_optimize_worker(const Problem& problem,
                                                               const Arguments& arguments);

}  // namespace enclos::cli
