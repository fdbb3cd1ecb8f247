#include <enclos/optimize/relaxation/relaxed_bounding.hpp>

namespace enclos::detail {

template std::unique_ptr<Bounding> make_default_bounding(const Problem&, const BoundingOptions&,
                                                         const lifting::Methods&);
template bool FiniteSides<>::contract(Box&);

}  // namespace enclos::detail
