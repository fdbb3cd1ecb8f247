#include "models.hpp"

#include <iostream>
#include <stdexcept>

#include <enclos/io/ampl_reader.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/io/realpaver_reader.hpp>
#include <enclos/io/smtlib_reader.hpp>
#include <enclos/io/syntax/language.hpp>
#include <enclos/io/syntax/sets.hpp>

namespace enclos::cli {
namespace {

ReadOptions reporting_as(std::string name) {
    return {std::move(name), [](const std::string& warning) { std::cerr << warning << '\n'; }};
}

}  // namespace

const ModelText& model_text(const Arguments& arguments) {
    static const ModelText text = [&arguments] {
        const bool is_piped = arguments.model == "-";
        const std::string name = is_piped ? "<stdin>" : arguments.model;
        std::string bytes = is_piped ? detail::read_all(std::cin, name) : detail::read_file(name);
        if (arguments.language.empty() ? detail::is_ampl(name, bytes)
                                       : arguments.language == "ampl") {
            return ModelText{
                .name = name,
                .bytes = std::move(bytes),
                .is_ampl = true,
                .names = is_piped ? detail::ampl::Request() : detail::ampl::names_beside(name)};
        }
        if (arguments.language.empty() ? detail::is_smtlib(name, bytes)
                                       : arguments.language == "smtlib")
            return ModelText{.name = name, .bytes = std::move(bytes), .is_smtlib = true};
        const bool is_realpaver = arguments.language.empty() ? detail::is_realpaver(name, bytes)
                                                             : arguments.language == "realpaver";
        return ModelText{name, std::move(bytes), is_realpaver};
    }();
    return text;
}

Problem parse_model(const ModelText& text) {
    if (text.is_smtlib) return read_smtlib(text.bytes, reporting_as(text.name));
    if (text.is_ampl)
        return detail::ampl::read_model(text.bytes, reporting_as(text.name), text.names).problem;
    return text.is_realpaver ? read_realpaver(text.bytes, reporting_as(text.name))
                             : read_minibex(text.bytes, reporting_as(text.name));
}

void print_model(const Problem& problem) {
    std::cout << to_minibex(problem);
    for (std::size_t j = 0; j < problem.variable_count(); ++j) {
        if (problem.tolerance(j).relative > 0 || problem.tolerance(j).absolute > 0) {
            std::cerr << "note: Minibex has no tolerances, so they are left out; use --eps\n";
            return;
        }
    }
}

Problem read_function(const std::string& expression, const std::vector<std::string>& variables) {
    Problem problem;
    for (const std::string& variable : variables) {
        const std::size_t equals = variable.find('=');
        if (equals == std::string::npos) {
            throw std::invalid_argument("--var '" + variable +
                                        "': expected NAME=[LO,HI] or NAME=VALUE");
        }
        const std::string name(detail::trim(std::string_view(variable).substr(0, equals)));
        const Expr set =
            read_expression(variable.substr(equals + 1), Problem(), reporting_as("--var " + name));
        problem.variable(name, detail::as_domain(set));
    }
    problem.add(read_expression(expression, problem, reporting_as("expression")) == 0);
    return problem;
}

}  // namespace enclos::cli
