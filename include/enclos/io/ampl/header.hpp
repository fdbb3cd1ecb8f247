// The ten lines that start an .nl file. They count its parts, and say which variables are integers.
#pragma once

#include <array>
#include <bit>
#include <cstddef>

#include <enclos/io/ampl/model.hpp>
#include <enclos/io/ampl/scanner.hpp>

namespace enclos::detail::ampl {

/// The variables from `end - size` up to `end`.
struct Block {
    std::size_t end = 0;
    std::size_t size = 0;

    [[nodiscard]] bool holds(std::size_t j) const { return j < end && j + size >= end; }
};

struct Header : Outline {
    std::size_t logical_constraints = 0;
    std::size_t defined_variables = 0;
    std::size_t constraint_terms = 0;  ///< In all J segments.
    std::size_t objective_terms = 0;   ///< In all G segments.
    bool has_comment = false;          ///< On its first line, as AMPL and Pyomo write it.
    Block binaries;
    /// Those that are nonlinear in both constraints and objectives, in constraints alone, in
    /// objectives alone, and nowhere.
    std::array<Block, 4> integers = {};

    [[nodiscard]] bool has_integers() const {
        return binaries.size + integers[0].size + integers[1].size + integers[2].size +
                   integers[3].size >
               0;
    }

    [[nodiscard]] bool is_integer(std::size_t j) const {
        for (const Block& block : integers) {
            if (block.holds(j)) return true;
        }
        return binaries.holds(j);
    }
};

/// Older writers leave out the later counts of a line, and newer ones may add more.
inline std::array<std::size_t, 6> read_counts(Scanner& in, std::size_t least, const char* what) {
    std::array<std::size_t, 6> counts{};
    in.at_end();
    for (std::size_t k = 0; k < least || in.has_field(); ++k) {
        const std::size_t count = in.below(std::size_t{1} << 31, what);
        if (k < counts.size()) counts[k] = count;
    }
    return counts;
}

/// Returns whether the file is binary.
inline bool read_first_line(Scanner& in, Header& header) {
    constexpr const char* start = "'g' or 'b', with which an .nl file starts";
    const char form = in.letter(start);
    if (form != 'g' && form != 'b') in.fail_expected(start);
    const std::size_t count = in.has_field() ? in.below(10, "the number of options") : 0;
    while (header.options.size() < count && in.has_field())
        header.options.push_back(in.integer("an option"));
    header.options.resize(count);
    if (header.has_bound_tolerance() && in.has_field())
        header.bound_tolerance = in.finite("the tolerance of bounds");
    while (in.has_field()) in.real("an option");
    header.has_comment = in.has_comment();
    in.end_line();
    return form == 'b';
}

inline void read_sizes(Scanner& in, Header& header) {
    const auto sizes = read_counts(in, 3, "a count of variables, constraints or objectives");
    header.variables = sizes[0];
    header.constraints = sizes[1];
    header.objectives = sizes[2];
    header.logical_constraints = sizes[5];
    if (header.variables > limits::variables)
        in.fail_limit(in.place(), limits::variables, "variables");
    // A variable takes a byte at least, and a function six.
    const std::size_t room = in.size() / 6;
    if (header.variables > in.size() || sizes[1] > room || sizes[2] > room || sizes[5] > room)
        in.fail_too_many("a count on this line");
    in.end_line();
}

/// The nonlinear variables come first, in three groups that each end with their integers. The
/// linear binaries and integers come last.
inline void read_integers(Scanner& in, Header& header,
                          const std::array<std::size_t, 6>& nonlinear) {
    const auto discrete = read_counts(in, 2, "a count of integer variables");
    const std::size_t both = nonlinear[2];
    const std::size_t first_linear = std::max(nonlinear[0], nonlinear[1]);
    const std::size_t all = header.variables;
    const bool fits = first_linear <= all && discrete[0] + discrete[1] <= all - first_linear &&
                      discrete[2] <= both && both + discrete[3] <= nonlinear[0] &&
                      both + discrete[4] <= nonlinear[1];
    if (!fits) in.fail("the counts of nonlinear and integer variables do not fit together");
    header.integers = {Block{both, discrete[2]}, Block{nonlinear[0], discrete[3]},
                       Block{nonlinear[1], discrete[4]}, Block{all, discrete[1]}};
    header.binaries = {all - discrete[1], discrete[0]};
    in.end_line();
}

/// Leaves the scanner at the first segment.
inline Header read_header(Scanner& in) {
    const auto line = [&in](std::size_t least, const char* what) {
        const auto counts = read_counts(in, least, what);
        in.end_line();
        return counts;
    };
    Header header;
    const bool is_binary = read_first_line(in, header);
    read_sizes(in, header);
    line(2, "a count of nonlinear functions");
    line(2, "a count of network constraints");
    const auto nonlinear = line(2, "a count of nonlinear variables");

    const std::size_t arithmetic = read_counts(in, 2, "a count of arcs or functions")[2];
    if (is_binary && arithmetic > 2) in.fail("the numbers of this file are not IEEE 754 doubles");
    in.end_line();
    read_integers(in, header, nonlinear);

    const auto terms = line(2, "a count of linear terms");
    header.constraint_terms = terms[0];
    header.objective_terms = terms[1];
    line(2, "the length of the longest name");
    for (const std::size_t count : read_counts(in, 5, "a count of defined variables")) {
        header.defined_variables += count;
        if (header.defined_variables > in.size() / 6) in.fail_too_many("a count on this line");
    }
    in.end_line();
    if (is_binary)
        in.start_binary(arithmetic == 0 ? std::endian::native == std::endian::big
                                        : arithmetic == 2);
    return header;
}

}  // namespace enclos::detail::ampl
