// The operators of .nl files: their numbers, and how many operands each takes.
#pragma once

#include <cstddef>
#include <cstdint>

namespace enclos::detail::ampl {

enum class Op : std::uint8_t {
    plus = 0,
    minus = 1,
    times = 2,
    divide = 3,
    remainder = 4,
    power = 5,
    less = 6,  ///< max(x - y, 0)
    min = 11,
    max = 12,
    floor = 13,
    ceil = 14,
    abs = 15,
    negate = 16,
    either = 20,
    both = 21,
    below = 22,
    at_most = 23,
    equal = 24,
    at_least = 28,
    above = 29,
    unequal = 30,
    opposite = 34,
    choose = 35,
    tanh = 37,
    tan = 38,
    sqrt = 39,
    sinh = 40,
    sin = 41,
    log10 = 42,
    log = 43,
    exp = 44,
    cosh = 45,
    cos = 46,
    atanh = 47,
    atan2 = 48,
    atan = 49,
    asinh = 50,
    asin = 51,
    acosh = 52,
    acos = 53,
    sum = 54,
    quotient = 55,
    trunc = 58,
    count = 59,
    number_of = 60,
    // Each of these six compares a number with a count.
    count_at_least = 62,
    count_at_most = 63,
    count_equal = 66,
    count_below = 67,
    count_above = 68,
    count_unequal = 69,
    piecewise = 64,
    all = 70,
    any = 71,
    implies = 72,
    equivalent = 73,
    all_differ = 74,
    some_equal = 75,
    power_by_constant = 76,
    square = 77,
    power_of_constant = 78,
    // Leaves have letters in a file, and no number.
    number = 254,
    variable = 255,
};

/// The number of operands follows the operator.
inline constexpr int listed = -1;

/// Zero for an operator that is not read.
inline int arity_of(std::int64_t code) {
    if (code < 0 || code >= static_cast<int>(Op::number)) return 0;
    const auto op = static_cast<Op>(code);
    const auto is_in = [op](Op first, Op last) { return first <= op && op <= last; };
    if (op == Op::choose || op == Op::implies) return 3;
    if (is_in(Op::min, Op::max) || op == Op::sum || is_in(Op::count, Op::number_of) ||
        op == Op::piecewise || is_in(Op::all, Op::any) || is_in(Op::all_differ, Op::some_equal))
        return listed;
    if (is_in(Op::plus, Op::less) || is_in(Op::either, Op::equal) ||
        is_in(Op::at_least, Op::unequal) || op == Op::atan2 || op == Op::quotient ||
        op == Op::trunc || is_in(Op::count_at_least, Op::count_at_most) ||
        is_in(Op::count_equal, Op::count_unequal) || op == Op::equivalent ||
        op == Op::power_by_constant || op == Op::power_of_constant)
        return 2;
    const bool is_unary = is_in(Op::floor, Op::negate) || op == Op::opposite ||
                          is_in(Op::tanh, Op::acos) || op == Op::square;
    return is_unary ? 1 : 0;
}

/// The name of a known operator that is not read, or null. The first two round to decimal digits
/// and then to a double, which no function of real numbers does.
inline const char* name_of_unsupported(std::int64_t code) {
    switch (code) {
        case 56:
            return "precision";
        case 57:
            return "round";
        case 61:
            return "numberof, on strings";
        case 65:
            return "if-then-else, on strings";
        default:
            return nullptr;
    }
}

}  // namespace enclos::detail::ampl
