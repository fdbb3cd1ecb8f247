// I-CSE (Araya, Neveu and Trombettoni, 2008): a variable for each common subexpression, so that
// what propagation learns about it in one constraint is not lost in the next.
#pragma once

#include <cstddef>
#include <string>

#include <enclos/rewrite/cse/common_sums.hpp>
#include <enclos/rewrite/cse/graph_writer.hpp>
#include <enclos/rewrite/cse/intersections.hpp>
#include <enclos/rewrite/rewritten.hpp>

namespace enclos {

enum class Sharing {
    whole_nodes,   ///< I-CSE-B: only subexpressions that stand whole in the model.
    no_conflicts,  ///< I-CSE-NC: also parts of sums and products, where they do not overlap.
    all,           ///< I-CSE: overlapping parts too, through redundant equations.
};

struct IcseOptions {
    Sharing sharing = Sharing::all;
    /// The most operands that the shared parts may have together. Time and memory follow it.
    std::size_t most_terms = 50'000;
    /// Whether similar sums, such as 2x + y + z and x + 2y + z, first give up one common sum. If
    /// not, sums meet in pairs as in the paper, until the budget runs out.
    bool families = true;
};

inline Rewritten icse(const Problem& problem, const IcseOptions& options = {}) {
    const std::size_t most_terms = std::min<std::size_t>(options.most_terms, 1U << 30U);
    detail::TermGraph graph(problem);
    bool complete = true;
    if (options.sharing != Sharing::whole_nodes) {
        if (options.families) detail::share_common_sums(graph);
        detail::Intersections found = detail::intersect_pairs(graph, most_terms);
        complete = found.complete;
        if (!complete && !options.families) {
            detail::share_common_sums(graph);
            found = detail::intersect_pairs(graph, most_terms);
        }
        complete &=
            detail::Integration(graph, options.sharing == Sharing::all, most_terms).run(found);
    }
    Rewritten result{detail::GraphWriter(graph, problem).write(problem)};
    if (!complete) {
        result.notes.push_back("the common subexpressions exceed the budget of " +
                               std::to_string(most_terms) +
                               " terms, so only the most shared ones are kept");
    }
    return result;
}

}  // namespace enclos
