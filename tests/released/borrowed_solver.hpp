// A program on the headers alone that takes the default solver from libenclos.a.
#pragma once

#include <enclos/strategy/default.hpp>

namespace enclos {

extern template Result solve<DefaultContractor>(const Problem&, const SolveOptions&);

}  // namespace enclos
