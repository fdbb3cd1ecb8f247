// The q-intersection on a line.
#pragma once

#include <algorithm>

#include <enclos/eval/tape/work.hpp>
#include <enclos/sets/plan/plan.hpp>

namespace enclos::detail::sets {

/// The hull of the points that lie in at least `needed` of the intervals with these bounds, which
/// it sorts.
template <OnDemand = void>
Side covered_hull(LeanVector<double>& lows, LeanVector<double>& highs, std::size_t needed) {
    work_done += 20 * lows.size();
    std::sort(lows.begin(), lows.end());
    std::sort(highs.begin(), highs.end());
    // A point is in `needed` of them just if, for some k, k + needed begin at it or before, and at
    // most k end before it.
    Side result = Side::empty();
    for (std::size_t k = 0; k + needed <= lows.size(); ++k) {
        if (lows[k + needed - 1] <= highs[k])
            result = hull(result, Side(lows[k + needed - 1], highs[k]));
    }
    return result;
}

}  // namespace enclos::detail::sets
