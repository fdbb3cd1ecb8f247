// The built-in functions on expressions. `pow` is in integers.hpp.
#pragma once

#include <enclos/model/dag/operators.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

template <detail::OnDemand = void>
Expr sqrt(const Expr& x) {
    return detail::call<detail::Sqrt>(x);
}

template <detail::OnDemand = void>
Expr exp(const Expr& x) {
    return detail::call<detail::Exp>(x);
}

template <detail::OnDemand = void>
Expr log(const Expr& x) {
    return detail::call<detail::Log>(x);
}

template <detail::OnDemand = void>
Expr sin(const Expr& x) {
    return detail::call<detail::Sin>(x);
}

template <detail::OnDemand = void>
Expr cos(const Expr& x) {
    return detail::call<detail::Cos>(x);
}

template <detail::OnDemand = void>
Expr tan(const Expr& x) {
    return detail::call<detail::Tan>(x);
}

template <detail::OnDemand = void>
Expr asin(const Expr& x) {
    return detail::call<detail::Asin>(x);
}

template <detail::OnDemand = void>
Expr acos(const Expr& x) {
    return detail::call<detail::Acos>(x);
}

template <detail::OnDemand = void>
Expr atan(const Expr& x) {
    return detail::call<detail::Atan>(x);
}

template <detail::OnDemand = void>
Expr sinh(const Expr& x) {
    return detail::call<detail::Sinh>(x);
}

template <detail::OnDemand = void>
Expr cosh(const Expr& x) {
    return detail::call<detail::Cosh>(x);
}

template <detail::OnDemand = void>
Expr tanh(const Expr& x) {
    return detail::call<detail::Tanh>(x);
}

template <detail::OnDemand = void>
Expr asinh(const Expr& x) {
    return detail::call<detail::Asinh>(x);
}

template <detail::OnDemand = void>
Expr acosh(const Expr& x) {
    return detail::call<detail::Acosh>(x);
}

template <detail::OnDemand = void>
Expr atanh(const Expr& x) {
    return detail::call<detail::Atanh>(x);
}

template <detail::OnDemand = void>
Expr abs(const Expr& x) {
    return detail::call<detail::Abs>(x);
}

template <detail::OnDemand = void>
Expr sign(const Expr& x) {
    return detail::call<detail::Sign>(x);
}

template <detail::OnDemand = void>
Expr floor(const Expr& x) {
    return detail::call<detail::Floor>(x);
}

template <detail::OnDemand = void>
Expr ceil(const Expr& x) {
    return detail::call<detail::Ceil>(x);
}

template <detail::OnDemand = void>
Expr min(const Expr& x, const Expr& y) {
    return detail::call<detail::Min>(x, y);
}

template <detail::OnDemand = void>
Expr max(const Expr& x, const Expr& y) {
    return detail::call<detail::Max>(x, y);
}

template <detail::OnDemand = void>
Expr atan2(const Expr& y, const Expr& x) {
    return detail::call<detail::Atan2>(y, x);
}

}  // namespace enclos
