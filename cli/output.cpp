#include "output.hpp"

#include <cerrno>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <system_error>

#include <enclos/io/checkpoint/files.hpp>
#include <enclos/io/csv.hpp>
#include <enclos/io/json.hpp>
#include <enclos/io/report.hpp>
#include <enclos/io/svg.hpp>
#include <enclos/model/nearest_name.hpp>

namespace enclos::cli {
namespace {

std::size_t position_of(const std::string& flag, std::string name, const Problem& problem) {
    std::erase(name, ' ');
    detail::NearestName nearest(name);
    for (std::size_t j = 0; j < problem.variable_count(); ++j) {
        if (problem.name(j) == name) return j;
        nearest.offer(problem.name(j));
    }
    const std::string suggestion = nearest.suggestion();
    throw std::invalid_argument(
        flag + ": the model has no variable '" + name + "'" +
        (suggestion.empty() ? "; its first is '" + problem.name(0) + "'" : suggestion));
}

PlotOptions axes(const Problem& problem, const Arguments& arguments) {
    PlotOptions options;
    if (!arguments.plot_y.empty()) options.y = position_of("--plot-y", arguments.plot_y, problem);
    if (options.y == 0 && problem.variable_count() > 1) options.x = 1;
    if (!arguments.plot_x.empty()) options.x = position_of("--plot-x", arguments.plot_x, problem);
    return options;
}

[[noreturn]] void refuse_plot(const Arguments& arguments) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + arguments.plot);
}

}  // namespace

void check_output(const Problem& problem, const Arguments& arguments) {
    if (arguments.plot.empty()) return;
    axes(problem, arguments);
    // An earlier picture stays until there is a new one.
    const bool existed = detail::files::type_of(arguments.plot) != detail::files::Type::absent;
    if (!std::ofstream(arguments.plot, std::ios::app)) refuse_plot(arguments);
    if (!existed) detail::files::erase(detail::files::link_target(arguments.plot));
}

/// Cautious guesses. A report lists only a few boxes of a paving.
double seconds_to_print_a_side(const Arguments& arguments) {
    const double plotting = arguments.plot.empty() ? 0 : 1e-7;
    if (arguments.bits != 0) return plotting + (arguments.json ? 1.5e-5 : 2e-6);
    return plotting + (arguments.json || arguments.csv ? 4e-7 : 0);
}

void print_result(const Problem& problem, const Result& result, const Arguments& arguments) {
    (arguments.json  ? write_json
     : arguments.csv ? write_csv
                     : write_report)(std::cout, problem, result);
}

void advise_and_plot(const Problem& problem, const Result& result, const Arguments& arguments) {
    if (const std::string next = advice(problem, result); !next.empty())
        (arguments.json || arguments.csv ? std::cerr : std::cout << '\n') << next;
    if (arguments.plot.empty()) return;
    std::ofstream file(arguments.plot, std::ios::binary);
    write_svg(file, problem, result, axes(problem, arguments));
    if (!file.flush()) refuse_plot(arguments);
}

}  // namespace enclos::cli
