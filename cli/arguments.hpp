// What the command line asks for, and how the program ends.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <enclos/search/result.hpp>

namespace enclos::cli {

enum ExitStatus { complete = 0, stopped_early = 1, bad_input = 2 };

struct Arguments {
    std::string model;
    std::string language;  ///< Empty to detect it.
    std::string rewrite = "auto";
    std::string contractor = "auto";
    std::string split = "auto";
    std::string order;  ///< Empty for the default of the command.
    double eps = automatic_eps;
    double timeout = std::numeric_limits<double>::infinity();
    std::size_t max_solutions = std::numeric_limits<std::size_t>::max();

    bool has_eps = false;     ///< Otherwise a checkpoint's own is used.
    std::size_t threads = 1;  ///< Zero for one on each core.
    std::string checkpoint;
    std::string resume;
    double checkpoint_interval = 10;

    bool optimizes = false;         ///< What workers on other machines are to do.
    std::optional<double> rel_gap;  ///< As the next: otherwise a checkpoint's own, or the default.
    std::optional<double> abs_gap;
    double relax = 0;
    bool all = false;

    int bits = 0;  ///< Zero for doubles.

    bool json = false;
    bool csv = false;
    std::string plot;
    std::string plot_x;
    std::string plot_y;

    std::string expression;
    std::vector<std::string> variables;
    std::string extension = "natural";
};

/// Returns the exit status.
int run_command_line(int argc, const char* const* argv);

/// enclos and enclos-mpi each define it.
std::size_t default_threads();

ExitStatus solve(const Arguments& arguments);
ExitStatus optimize(const Arguments& arguments);
ExitStatus decide(const Arguments& arguments);
ExitStatus contract(const Arguments& arguments);
ExitStatus rewrite(const Arguments& arguments);
ExitStatus eval(const Arguments& arguments);

}  // namespace enclos::cli
