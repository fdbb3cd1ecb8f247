// enclos eval.
#include <iostream>

#include <enclos/io/json.hpp>
#include <enclos/strategy/names/catalogue.hpp>

#include "commands.hpp"
#include "models.hpp"
#include "names.hpp"
#include "precision.hpp"

namespace enclos::cli {

ExitStatus eval(const Arguments& arguments) {
    const Problem problem =
        rewritten_function(read_function(arguments.expression, arguments.variables), arguments);
    if (arguments.bits != 0) {
        print_precise_range(problem, arguments);
        return complete;
    }
    const Interval range =
        catalogue().extension(problem, arguments.extension).range(0, problem.box());
    std::cout << (arguments.json ? "{\"range\": " + detail::to_json(range) + "}" : to_string(range))
              << '\n';
    return complete;
}

}  // namespace enclos::cli
