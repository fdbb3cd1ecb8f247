// How long a worker on another rank keeps its boxes before it reports.
#pragma once

#include <algorithm>
#include <cstddef>

namespace enclos::cli {

/// In seconds. Long enough to hide the round trip, unless someone waits: boxes are stolen only
/// between batches. Rank 0 handles every batch, so they grow with the number of busy workers.
inline double batch_length(std::size_t busy, bool someone_waits) {
    constexpr double batches_a_second = 4000;
    return std::max(someone_waits ? 0.001 : 0.05, static_cast<double>(busy) / batches_a_second);
}

}  // namespace enclos::cli
