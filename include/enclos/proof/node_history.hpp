// What a box inherits from its ancestors in the search tree.
#pragma once

#include <bitset>
#include <cstddef>
#include <limits>
#include <optional>

namespace enclos::detail {

/// Which of the first constraints are known to hold on a whole box, and so on its parts.
using Entailed = std::bitset<256>;

struct NodeHistory {
    std::optional<std::size_t> split_variable;
    /// A proof is not tried again until the box is this narrow.
    double proof_width = std::numeric_limits<double>::infinity();
    int levels_stalled = 0;
    int levels_at_pole = 0;
    /// If set, this side is to be bisected, whatever the splitter would choose.
    std::optional<std::size_t> forced_variable;
    Entailed entailed;
    double share = 1;  ///< Of the whole tree, if each split shares evenly.
};

}  // namespace enclos::detail
