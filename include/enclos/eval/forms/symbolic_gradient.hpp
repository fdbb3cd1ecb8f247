// All the partial derivatives of an expression in one reverse sweep. A sweep for each variable
// would take quadratic time on a long sum.
#pragma once

#include <map>

#include <enclos/model/transform.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

/// By the index of each variable of f. Throws std::invalid_argument if an operator has no symbolic
/// derivative.
template <OnDemand = void>
std::map<std::size_t, Expr> symbolic_gradient(const Expr& f);

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/eval/definitions/symbolic_gradient.hpp>
#endif
