// What differs in enclos-mpi.
#include "machines.hpp"

namespace enclos::cli {

std::size_t default_threads() { return 0; }

detail::RemoteWorkers<Interval> other_machines(const Arguments& /*arguments*/,
                                               const SolveOptions& /*options*/) {
    return {};
}

}  // namespace enclos::cli
