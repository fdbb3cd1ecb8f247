// Branch-and-bound, apart from its lower and upper bounds.
#include <enclos/optimize/definitions/optimize.hpp>
