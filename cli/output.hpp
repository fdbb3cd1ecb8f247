// What is printed and drawn for a result.
#pragma once

#include <string>

#include <enclos/model/problem.hpp>
#include <enclos/search/result.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// Throws now what would otherwise spoil the output after a long search.
void check_output(const Problem& problem, const Arguments& arguments);

/// What each side of the answer costs after the search, which must leave time for it.
double seconds_to_print_a_side(const Arguments& arguments);

/// On standard output, in the format asked for.
void print_result(const Problem& problem, const Result& result, const Arguments& arguments);

/// What follows the printed result. Advice stays out of the formats for programs.
void advise_and_plot(const Problem& problem, const Result& result, const Arguments& arguments);

/// What to try next, a paragraph for each thing that is unfinished or unproved.
std::string advice(const Problem& problem, const Result& result);

}  // namespace enclos::cli
