// Names the elementary functions, for code that serves them all.
#pragma once

namespace enclos::detail {

enum class Elementary {
    exp,
    log,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    pow,
    atan2,
    sinh,
    cosh,
    tanh,
    asinh,
    acosh,
    atanh
};

}  // namespace enclos::detail
