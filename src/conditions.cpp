// Monotonicity, and the conditions of first and second order.
#include <enclos/optimize/conditions/schedule.hpp>

namespace enclos::detail {

template std::unique_ptr<OptimalityConditions> make_optimality_conditions(const Problem&,
                                                                          const BoundingOptions&);

}  // namespace enclos::detail
