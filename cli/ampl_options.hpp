// How AMPL, Pyomo and JuMP call a solver: `enclos STUB -AMPL key=value`, and enclos_options.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>

namespace enclos::cli {

struct AmplCall {
    std::string stub;
    bool is_from_ampl =
        false;  ///< Then the outcome is in the .sol file, and not in the exit status.
    bool writes_solution = false;
    bool shows_version = false;
    bool lists_options = false;

    double rel_gap = 1e-6;
    double abs_gap = 1e-6;
    double relax = 0;
    double timeout = std::numeric_limits<double>::infinity();
    std::size_t threads = 0;
    std::optional<std::size_t> objective;
};

/// `words` are the arguments, without the program's name.
bool is_ampl_call(std::span<const char* const> words);

/// Throws std::invalid_argument on a mistake.
AmplCall parse_ampl_call(std::span<const char* const> words);

/// One on each line.
std::string describe_ampl_options();

}  // namespace enclos::cli
