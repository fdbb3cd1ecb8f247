#include "output.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <iostream>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <system_error>

#include <enclos/eval/stop.hpp>
#include <enclos/io/checkpoint/files.hpp>
#include <enclos/io/csv.hpp>
#include <enclos/io/json.hpp>
#include <enclos/io/report.hpp>
#include <enclos/io/svg.hpp>
#include <enclos/support/nearest_name.hpp>

#include "precision.hpp"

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

double seconds_to_print_a_box(const Problem& problem, Result sample, const Arguments& arguments) {
    const auto boxes = static_cast<double>(sample.boxes.size());
    // A report lists only a few of the boxes that are not points.
    if (!arguments.json && !arguments.csv) {
        std::erase_if(sample.boxes, [](const Solution& box) {
            return !detail::is_zero(box.kind) || !box.free.empty();
        });
    }
    // The shorter of two trials, since the system may take the processor away during one.
    double seconds = std::numeric_limits<double>::infinity();
    for (int trial = 0; trial < 2; ++trial) {
        std::ostringstream nowhere;
        const detail::StopScope clock(std::numeric_limits<double>::infinity(), nullptr);
        (arguments.bits != 0 ? print_unrefined : print_result)(nowhere, problem, sample, arguments);
        seconds = std::min(seconds, clock.elapsed());
    }
    // For real writes, cold caches and a busy machine.
    constexpr double margin = 2.5;
    // Guesses at what a sample does not show: drawing, and converting every box for --bits.
    const double a_side = (arguments.plot.empty() ? 0 : 1e-7) + (arguments.bits == 0 ? 0 : 2e-6);
    return margin * seconds / boxes + a_side * static_cast<double>(problem.variable_count());
}

void print_result(std::ostream& out, const Problem& problem, const Result& result,
                  const Arguments& arguments) {
    (arguments.json ? write_json : arguments.csv ? write_csv : write_report)(out, problem, result);
}

void advise_and_plot(const Problem& problem, const Result& result, const Arguments& arguments) {
    if (arguments.json || arguments.csv) {
        if (result.out_of_memory)
            std::cerr << "Out of memory: the search stopped with what it had.\n";
        std::cerr << detail::limits_text(problem, result);
    }
    if (const std::string next = advice(problem, result, arguments); !next.empty())
        (arguments.json || arguments.csv ? std::cerr : std::cout << '\n') << next;
    if (!arguments.plot.empty()) plot(problem, result, arguments);
}

void plot(const Problem& problem, const Result& result, const Arguments& arguments) {
    std::ofstream file(arguments.plot, std::ios::binary);
    write_svg(file, problem, result, axes(problem, arguments));
    if (!file.flush()) refuse_plot(arguments);
}

}  // namespace enclos::cli
