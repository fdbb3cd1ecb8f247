// Whether a constant is an integer. It decides the meaning of a power: (-2)^(0.2*15) is -8.
#pragma once

#include <optional>

#include <enclos/model/constants.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail {

/// The value of an expression, if it is provably an integer of at most 31 bits.
ENCLOS_INLINE std::optional<int> integer_value(const Expr& expr);

ENCLOS_INLINE bool may_be_integer_constant(const Expr& expr);

}  // namespace detail

/// An exponent that is a constant integer allows any base. Any other needs a base above zero, or
/// zero under a positive exponent. Throws if a constant exponent may or may not be an integer.
ENCLOS_INLINE Expr pow(const Expr& base, const Expr& exponent);

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/model/definitions/integers.hpp>
#endif
