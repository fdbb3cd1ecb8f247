// What the reader of .nl files is asked for and gives back, beyond a text and a problem.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <enclos/model/problem.hpp>

namespace enclos::detail::ampl {

struct Request {
    /// The contents of the .col and .row files, which name variables and constraints.
    std::string columns = {};
    std::string rows = {};
    /// Counts from 1, and 0 is none. By default the first, with a warning if there are more.
    std::optional<std::size_t> objective = {};
};

/// What a .sol file must repeat.
struct Outline {
    std::vector<std::int64_t> options;
    double bound_tolerance = 0;
    std::size_t variables = 0;
    std::size_t constraints = 0;
    std::size_t objectives = 0;

    [[nodiscard]] bool has_bound_tolerance() const { return options.size() > 1 && options[1] == 3; }
};

struct Model {
    Problem problem;
    Outline outline;
    /// The chosen one even if it is constant, in which case the problem has none.
    std::optional<Objective> objective;
};

}  // namespace enclos::detail::ampl
