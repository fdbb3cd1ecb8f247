// The local solver, and proofs of feasible points.
#include <enclos/optimize/feasibility/point_search.hpp>

namespace enclos::detail {

template std::unique_ptr<ErasedLocalSolver> make_sqp(const Problem&);
template std::unique_ptr<PointFinder> make_point_finder(const Problem&,
                                                        std::unique_ptr<ErasedLocalSolver>);

}  // namespace enclos::detail
