// Where the integer variables are in a file whose header counts nonlinear variables plainly.
//
// AMPL and Pyomo state where the group of variables that are nonlinear in constraints ends, and
// where that of objectives ends. JuMP states how many each has, so the later group ends further on
// than the format says. It may also put either group first, and count every variable of a nonlinear
// function. Read by the format, such a file would make the wrong variables integers.
#pragma once

#include <algorithm>

#include <enclos/io/ampl/segments.hpp>

namespace enclos::detail::ampl {

inline constexpr unsigned in_constraint = 1;
inline constexpr unsigned in_objective = 2;

/// For each variable, the kinds of nonlinear function that it occurs in. None is defined.
inline LeanVector<unsigned> nonlinear_uses(const Segments& file, bool counts_linear_terms) {
    LeanVector<unsigned> uses(file.domains.size());
    for (std::size_t row = 0; row < file.rows.size(); ++row) {
        const auto mark = [&](std::size_t first, std::size_t end) {
            bool has_variable = false;
            for (std::size_t k = first; k < end; ++k) {
                if (file.items[k].op != Op::variable) continue;
                uses[file.items[k].size] |=
                    row < file.first_objective() ? in_constraint : in_objective;
                has_variable = true;
            }
            return has_variable;
        };
        const Function& f = file.rows[row];
        if (mark(f.first, f.end) && counts_linear_terms) mark(f.first_term, f.end_of_terms);
    }
    return uses;
}

/// Moves the blocks of integers if the uses of the variables fit plain counts exactly.
inline void allow_for_plain_counts(Header& header, const Segments& file) {
    auto& [of_both, of_constraints, of_objectives, linear] = header.integers;
    const std::size_t both = of_both.end;
    const std::size_t stated_end = std::max(of_constraints.end, of_objectives.end);
    const std::size_t end = of_constraints.end + of_objectives.end - both;
    if (of_constraints.size + of_objectives.size == 0 || end == stated_end ||
        end + header.binaries.size + linear.size > header.variables || header.defined_variables > 0)
        return;
    for (const bool counts_linear_terms : {false, true}) {
        const LeanVector<unsigned> uses = nonlinear_uses(file, counts_linear_terms);
        // A file that the format allows may fit by chance. Only a comment then tells the writer.
        if (!counts_linear_terms && header.has_comment &&
            std::all_of(uses.begin() + stated_end, uses.end(),
                        [](unsigned use) { return use == 0; }))
            return;
        const unsigned first = uses[both] == in_constraint ? in_constraint : in_objective;
        const std::size_t middle = (first == in_constraint ? of_constraints : of_objectives).end;
        bool fits = true;
        for (std::size_t j = 0; j < uses.size(); ++j) {
            constexpr unsigned all = in_constraint | in_objective;
            fits = fits && uses[j] == (j < both     ? all
                                       : j < middle ? first
                                       : j < end    ? all - first
                                                    : 0);
        }
        if (!fits) continue;
        (first == in_constraint ? of_objectives : of_constraints).end = end;
        return;
    }
}

}  // namespace enclos::detail::ampl
