// The elementary functions on doubles, chosen by name.
#pragma once

#include <enclos/interval/elementary/circular.hpp>
#include <enclos/interval/elementary/function.hpp>
#include <enclos/interval/elementary/hyperbolic.hpp>
#include <enclos/interval/elementary/inverse_circular.hpp>
#include <enclos/interval/elementary/pow.hpp>

namespace enclos::detail::elementary {

/// (-a, b), with a below F at the first point and b above F at the second. Both points are finite
/// and in the domain of F, and not negative for cosh. For sin, cos and tan, it is the range over
/// any nonempty interval. `y` is the second argument of pow and atan2.
template <Elementary F>
ENCLOS_ALWAYS_INLINE inline Pair bounds(Pair x, [[maybe_unused]] Pair y) {
    using enum Elementary;
    if constexpr (F == exp) return exp_bounds(x);
    if constexpr (F == log) return log_bounds(x);
    if constexpr (F == sin) return wave_bounds<0>(x);
    if constexpr (F == cos) return wave_bounds<quarter_turn>(x);
    if constexpr (F == tan) return tan_bounds(x);
    if constexpr (F == asin) return asin_bounds(x);
    if constexpr (F == acos) return acos_bounds(x);
    if constexpr (F == atan) return atan_bounds(x);
    if constexpr (F == pow) return pow_bounds(x, y);
    if constexpr (F == atan2) return atan2_bounds(x, y);
    if constexpr (F == sinh) return sinh_bounds(x);
    if constexpr (F == cosh) return cosh_bounds(x);
    if constexpr (F == tanh) return tanh_bounds(x);
    if constexpr (F == asinh) return asinh_bounds(x);
    if constexpr (F == acosh) return acosh_bounds(x);
    if constexpr (F == atanh) return atanh_bounds(x);
}

}  // namespace enclos::detail::elementary
