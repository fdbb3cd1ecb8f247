// When the open boxes of branch-and-bound take so much memory that it must go on depth-first.
#pragma once

#include <cstddef>

namespace enclos::detail {

/// For boxes with this many sides, in n variables. A checkpoint holds the first sides several times
/// over, and all of that must stay under 500 MB.
inline std::size_t most_open_boxes(std::size_t sides, std::size_t n) {
    return 350'000'000 / (16 * sides + 64 * n + 768);
}

}  // namespace enclos::detail
