// Results as CSV.
#pragma once

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>

#include <enclos/io/json.hpp>

namespace enclos {

/// A header, then a row for each box: its kind, and two bounds for each variable. If any box has
/// free variables, a last column names them.
inline void write_csv(std::ostream& out, const Problem& problem, const Result& result) {
    const RoundToNearest nearest;
    out.width(0);
    out << "kind";
    for (std::size_t j = 0; j < problem.variable_count(); ++j) {
        // A name starts with a letter or _, so no spreadsheet takes it for a formula.
        const std::string& name = problem.name(j);
        const char* quote = name.find(',') == std::string::npos ? "" : "\"";
        for (const char* end : {"_lo", "_hi"}) out << ',' << quote << name << end << quote;
    }
    const bool has_free =
        std::ranges::any_of(result.boxes, [](const Solution& box) { return !box.free.empty(); });
    out << (has_free ? ",free\n" : "\n");
    for (const Solution& box : result.boxes) {
        out << to_string(box.kind);
        for (const Interval& side : box.bounds) {
            for (const double x : {side.lo(), side.hi()})
                out << ',' << (!std::isinf(x) ? detail::to_json(x) : x < 0 ? "-inf" : "inf");
        }
        if (has_free) {
            out << ",\"";
            for (const std::size_t j : box.free)
                out << (j == box.free.front() ? "" : " ") << problem.name(j);
            out << '"';
        }
        out << '\n';
    }
}

}  // namespace enclos
