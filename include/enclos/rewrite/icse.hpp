// I-CSE (Araya, Neveu and Trombettoni, 2008): a variable for each common subexpression, so that
// what propagation learns about it in one constraint is not lost in the next.
#pragma once

#include <cstddef>
#include <string>

#include <enclos/model/integers.hpp>
#include <enclos/rewrite/rewritten.hpp>
#include <enclos/support/on_demand.hpp>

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

ENCLOS_INLINE Rewritten icse(const Problem& problem, const IcseOptions& options = {});

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/rewrite/cse/steps.hpp>
#endif
