// --rewrite, and enclos rewrite.
#include <iostream>

#include <enclos/strategy/names/catalogue.hpp>

#include "commands.hpp"
#include "models.hpp"
#include "names.hpp"

namespace enclos::cli {
namespace {

Problem rewritten(const Problem& problem, const Arguments& arguments) {
    const Rewritten result = catalogue().rewrite(problem, arguments.rewrite);
    for (const std::string& note : result.notes) std::cerr << "note: " << note << '\n';
    return result.problem;
}

}  // namespace

Problem rewritten_function(const Problem& problem, const Arguments& arguments) {
    // As an inequality the function is kept; an equation keeps only its zeros.
    Problem function = problem.without_constraints();
    function.add(problem.constraints()[0].function() <= 0);
    Arguments chosen = arguments;
    if (chosen.rewrite == "auto") chosen.rewrite = "factor";
    Problem result = rewritten(function, chosen);
    // Variables for subexpressions would not change the range.
    return result.variable_count() == problem.variable_count() ? result : problem;
}

AnyContractor contractor_of(const Problem& problem, const Arguments& arguments) {
    const auto other = detail::make_bulky(rewritten(problem, arguments));
    return catalogue().contractor(problem, arguments.contractor, other.get());
}

ExitStatus rewrite(const Arguments& arguments) {
    const Problem problem = read_model(arguments);
    Problem result = rewritten(problem, arguments);
    if (const std::optional<Objective>& goal = problem.objective())
        goal->is_maximised ? result.maximize(goal->function) : result.minimize(goal->function);
    print_model(result);
    return complete;
}

}  // namespace enclos::cli
