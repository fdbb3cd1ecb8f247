// Symbolic derivatives.
#pragma once

#include <enclos/model/integers.hpp>
#include <enclos/support/on_demand.hpp>

#ifndef ENCLOS_COMPILED
#include <enclos/model/dag/differentiation.hpp>
#endif

namespace enclos {

/// The partial derivative of f. It equals the true one wherever each of f's operations is
/// differentiable, and is undefined wherever f is.
ENCLOS_INLINE Expr derivative(const Expr& f, const Variable& x);

#ifndef ENCLOS_COMPILED
/// Not for users. A friend of a template is compiled on demand, yet stays a plain function.
template <detail::OnDemand>
struct DerivativeOnDemand {
    friend Expr derivative(const Expr& f, const Variable& x) {
        return detail::restricted_derivative(f, *x.node());
    }
};
static_assert(std::is_empty_v<DerivativeOnDemand<void>>);  // Instantiates it.
#endif

}  // namespace enclos
