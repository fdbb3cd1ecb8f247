// What is printed and drawn for a result.
#pragma once

#include <ostream>
#include <string>

#include <enclos/model/problem.hpp>
#include <enclos/search/result.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// Throws now what would otherwise spoil the output after a long search.
void check_output(const Problem& problem, const Arguments& arguments);

/// Found by printing a sample of the answer to nowhere. The search must leave that much time.
double seconds_to_print_a_box(const Problem& problem, Result sample, const Arguments& arguments);

/// In the format asked for.
void print_result(std::ostream& out, const Problem& problem, const Result& result,
                  const Arguments& arguments);

/// What follows the printed result. Advice stays out of the formats for programs.
void advise_and_plot(const Problem& problem, const Result& result, const Arguments& arguments);

/// Into the file of --plot.
void plot(const Problem& problem, const Result& result, const Arguments& arguments);

/// What to try next, a paragraph for each thing that is unfinished or unproved.
std::string advice(const Problem& problem, const Result& result, const Arguments& arguments);

}  // namespace enclos::cli
