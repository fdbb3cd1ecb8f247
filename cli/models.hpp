// Reading and printing models. Apart from the commands, so that the two compile side by side.
#pragma once

#include <string>
#include <vector>

#include <enclos/io/ampl/model.hpp>
#include <enclos/model/problem.hpp>

#include "arguments.hpp"

namespace enclos::cli {

struct ModelText {
    std::string name;
    std::string bytes;
    bool is_realpaver = false;
    bool is_ampl = false;
    bool is_smtlib = false;
    detail::ampl::Request names = {};  ///< From the files beside an .nl file.
};

/// From a file or standard input. A run has one model, which is read once.
const ModelText& model_text(const Arguments& arguments);

/// Warnings go to standard error.
Problem parse_model(const ModelText& text);

inline Problem read_model(const Arguments& arguments) { return parse_model(model_text(arguments)); }

/// As Minibex, on standard output.
void print_model(const Problem& problem);

/// A problem whose one constraint has the expression for its function. A variable is `x=[lo,hi]`.
Problem read_function(const std::string& expression, const std::vector<std::string>& variables);

}  // namespace enclos::cli
