// The result of an optimisation, for people and as JSON.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>
#include <string>

#include <enclos/io/json.hpp>
#include <enclos/io/report.hpp>
#include <enclos/optimize/result.hpp>

namespace enclos {
namespace detail {

inline std::string bounds_json(const Box& box) {
    std::string text = R"("bounds": [)";
    for (std::size_t j = 0; j < box.size(); ++j) append_json(j == 0 ? text : text += ", ", box[j]);
    return text += ']';
}

/// With so many digits that rounding outward widens it by under a hundredth.
inline std::string optimum_text(const Interval& x) {
    const RoundingGuard guard;
    int digits = 9;
    for (double step = mag(x) / 1e8; digits < 17 && is_bounded(x) && 200 * step > width(x);
         step /= 10)
        ++digits;
    return to_string(x, digits);
}

/// Up to the statistics.
inline std::string outcome_text(const OptimizeResult& result, bool is_maximised) {
    const std::string where = std::string(is_maximised ? "maximum" : "minimum") + " lies in " +
                              optimum_text(result.optimum);
    const std::string stop = result.out_of_memory               ? "Out of memory"
                             : result.status == Status::timeout ? "Out of time"
                             : result.status == Status::limit   ? "Stopped at the solution limit"
                                                                : "Interrupted";
    switch (result.outcome) {
        case OptimizeOutcome::optimal:
            return (result.status == Status::complete ? "Proved: the global "
                                                      : stop + " while refining: the global ") +
                   where;
        case OptimizeOutcome::infeasible:
            return "Infeasible: proved";
        case OptimizeOutcome::no_feasible_point:
            return "No feasible point was proved: if there is one, the " + where;
        case OptimizeOutcome::no_bound:
            return std::string(is_maximised ? "The upper bound rises" : "The lower bound falls") +
                   " without end, so the objective may be unbounded: the " + where;
        case OptimizeOutcome::gap_open:
            return "The gap could not be closed: the " + where;
        case OptimizeOutcome::stopped:
            break;
    }
    return stop + (result.best ? ": the " : ", with no feasible point yet: the ") + where;
}

/// What may be behind an obstacle.
inline std::string_view obstacle_text(OptimizeOutcome outcome) {
    if (outcome == OptimizeOutcome::no_feasible_point)
        return "The constraints can be neither proved nor refuted here, as where they touch";
    if (outcome == OptimizeOutcome::no_bound)
        return "No bound was found here, as at a pole or at the end of an unbounded domain";
    return "The bound stays short here, as at a jump, in rounding errors, with interval "
           "constants,\nor where feasibility cannot be proved";
}

}  // namespace detail

/// One object and a newline.
inline void write_optimize_json(std::ostream& out, const Problem& problem,
                                const OptimizeResult& result) {
    out.width(0);
    out << R"({"format": 1, "status": ")" << to_string(result.status) << R"(", "outcome": ")"
        << to_string(result.outcome) << R"(", "variables": [)";
    for (std::size_t j = 0; j < problem.variable_count(); ++j)
        out << (j == 0 ? "\"" : ", \"") << problem.name(j) << '"';
    out << "],\n \"optimum\": " << detail::to_json(result.optimum) << ",\n \"best\": "
        << (result.best ? '{' + detail::bounds_json(*result.best) + '}' : "null");
    if (result.obstacle)
        out << ",\n \"obstacle\": {" << detail::bounds_json(*result.obstacle) << '}';
    out << ",\n \"boxes\": [";
    for (const Solution& box : result.boxes) {
        out << (&box == result.boxes.data() ? "\n" : ",\n") << R"(  {"kind": ")"
            << to_string(box.kind) << "\", " << detail::bounds_json(box.bounds) << '}';
    }
    out << "],\n "
        << R"("stats": {"nodes": )" << std::to_string(result.stats.nodes)
        << ", \"revisions\": " << std::to_string(result.stats.revisions)
        << ", \"seconds\": " << detail::to_json(result.stats.seconds) << "}}\n";
}

/// The outcome, the best point, any obstacle, and the first few boxes of `all`.
inline void write_optimize_report(std::ostream& out, const Problem& problem,
                                  const OptimizeResult& result) {
    constexpr std::size_t most_boxes = 20;
    const bool is_maximised = problem.objective() && problem.objective()->is_maximised;
    out.width(0);
    out << detail::outcome_text(result, is_maximised) << " ("
        << detail::counted(result.stats.nodes, "node", "nodes") << ", "
        << detail::fixed_point(result.stats.seconds, 3) << " s).\n";
    if (result.best) {
        out << "\nBest point, proved feasible\n";
        detail::write_box(out, problem, {BoxKind::unique, *result.best});
    }
    if (result.obstacle) {
        out << '\n' << detail::obstacle_text(result.outcome) << '\n';
        detail::write_box(out, problem, {BoxKind::unknown, *result.obstacle});
    }
    if (result.boxes.empty()) return;
    out << "\nEvery global " << (is_maximised ? "maximiser" : "minimiser") << " lies in "
        << (result.boxes.size() == 1 ? "this box"
                                     : "these " + std::to_string(result.boxes.size()) + " boxes")
        << ".\n";
    for (std::size_t k = 0; k < std::min(result.boxes.size(), most_boxes); ++k) {
        out << (result.boxes[k].kind == BoxKind::pending ? "\nUnexplored box " : "\nBox ")
            << std::to_string(k + 1) << '\n';
        detail::write_box(out, problem, result.boxes[k]);
    }
    if (result.boxes.size() > most_boxes) {
        out << "\n... and " << std::to_string(result.boxes.size() - most_boxes)
            << " more; the JSON output has them all.\n";
    }
}

}  // namespace enclos
