// enclos eval.
#include <iostream>
#include <stdexcept>

#include <enclos/io/json.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/strategy/names/catalogue.hpp>

#include "commands.hpp"
#include "host.hpp"
#include "models.hpp"
#include "names.hpp"
#include "precision.hpp"

namespace enclos::cli {
namespace {

void print_range(const Interval& range, const Arguments& arguments) {
    std::cout << (arguments.json ? "{\"range\": " + detail::to_json(range) + "}" : to_string(range))
              << '\n';
}

ExitStatus print_optimal_range(const Problem& problem, const Arguments& arguments) {
    if (arguments.bits != 0) throw std::invalid_argument("--extension optimal takes no --bits");
    OptimizeOptions options = optimize_options(arguments);
    options.interrupt = &catch_signals();
    options.threads = 1;
    const auto [range, status] =
        optimal_range(problem.without_constraints(), problem.constraints()[0].function(), options);
    print_range(range, arguments);
    if (status == Status::complete) return complete;
    std::cerr << "note: this encloses the range, but an end may be off by more than the gap\n";
    return stopped_early;
}

}  // namespace

ExitStatus eval(const Arguments& arguments) {
    const Problem problem =
        rewritten_function(read_function(arguments.expression, arguments.variables), arguments);
    if (arguments.extension == "optimal") return print_optimal_range(problem, arguments);
    if (arguments.bits != 0) {
        print_precise_range(problem, arguments);
        return complete;
    }
    print_range(catalogue().extension(problem, arguments.extension).range(0, problem.box()),
                arguments);
    return complete;
}

}  // namespace enclos::cli
