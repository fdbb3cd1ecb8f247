// What a step of a function of one variable can do, and which operator does what.
#pragma once

#include <cstdint>

#include <enclos/model/dag/operators.hpp>

namespace enclos::detail::curves {

/// x and y are the operands, and a, b and n the step's own numbers. Code compares their order.
enum class Action : std::uint8_t {
    argument,
    constant,  ///< a
    affine,    ///< a x + b
    sum,       ///< x + a y
    product,
    quotient,
    power,       ///< x^n
    real_power,  ///< x^a, and undefined at 0 if n is 1
    polynomial,  ///< Of degree n
    entropy,     ///< x ln x
    exp,
    log,
    sqrt,
    sin,
    cos,
    abs,
    // The rest go through the operator table, which lacks second derivatives.
    tan,
    arc_sine,  ///< Or acos
    atan,
    hyperbolic,  ///< sinh or cosh
    tanh,
    area_sine,  ///< asinh or acosh
    atanh,
    sinc,
    stairs,  ///< sign, floor or ceil
    min,
    max,
    chi,
    pow,
    atan2,
    other,
};

template <class... Ops>
bool is_one_of(const Operator* op) {
    return ((op == operator_of<Ops>()) || ...);
}

template <OnDemand = void>
Action action_of(const Operator* op) {
    if (is_one_of<Sqrt>(op)) return Action::sqrt;
    if (is_one_of<Exp>(op)) return Action::exp;
    if (is_one_of<Log>(op)) return Action::log;
    if (is_one_of<Sin>(op)) return Action::sin;
    if (is_one_of<Cos>(op)) return Action::cos;
    if (is_one_of<Abs>(op)) return Action::abs;
    if (is_one_of<Tan>(op)) return Action::tan;
    if (is_one_of<Asin, Acos>(op)) return Action::arc_sine;
    if (is_one_of<Atan>(op)) return Action::atan;
    if (is_one_of<Sinh, Cosh>(op)) return Action::hyperbolic;
    if (is_one_of<Tanh>(op)) return Action::tanh;
    if (is_one_of<Asinh, Acosh>(op)) return Action::area_sine;
    if (is_one_of<Atanh>(op)) return Action::atanh;
    if (is_one_of<Sinc>(op)) return Action::sinc;
    if (is_one_of<Sign, Floor, Ceil>(op)) return Action::stairs;
    if (is_one_of<Min>(op)) return Action::min;
    if (is_one_of<Max>(op)) return Action::max;
    if (is_one_of<Chi>(op)) return Action::chi;
    if (is_one_of<Pow>(op)) return Action::pow;
    if (is_one_of<Atan2>(op)) return Action::atan2;
    return Action::other;
}

}  // namespace enclos::detail::curves
