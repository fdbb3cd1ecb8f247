// Functions of one variable, for the optimiser's relaxation.
#include <enclos/optimize/curves/functions.hpp>

namespace enclos::detail {

template std::unique_ptr<ScalarFunction> make_power_function(const Interval&);
template std::unique_ptr<ScalarFunction> make_scalar_function(const Expr&, const Expr&, double,
                                                              ScalarFunctionCache*);

}  // namespace enclos::detail
