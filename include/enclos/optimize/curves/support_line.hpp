// A line under a function of one variable, or over it.
#pragma once

namespace enclos::detail {

/// sign * g(t) >= slope * t + offset, for every t of the range at which g is defined.
struct SupportLine {
    double slope;
    double offset;
};

}  // namespace enclos::detail
