// A bound on the number of roots of a square polynomial system, from its exponents alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/algebra/counting/support.hpp>
#include <enclos/algebra/counting/tropical_homotopy.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

/// The mixed volume of the supports, each with the origin added. It bounds the number of regular
/// roots in all of C^n, whatever the coefficients and the constant terms (docs/root-bounds.md).
class MixedVolume {
public:
    /// n supports in n variables.
    explicit MixedVolume(std::vector<Support> supports) {
        for (Support& support : supports) {
            support = outer_points(std::move(support), supports.size());
            if (support.size() == 1) return;
        }
        // Low degrees first keep the early stages small.
        sort_by_rising(supports, [](const Support& s) { return total_degree(s); });
        if (!supports.empty()) homotopy_.emplace(supports);
    }

    /// Works for about `steps` steps, of about 2 ns each, and returns how many it took.
    /// It does not call `count_work`.
    std::uint64_t advance(std::uint64_t steps) { return homotopy_ ? homotopy_->advance(steps) : 0; }

    [[nodiscard]] bool is_finished() const { return !homotopy_ || homotopy_->is_finished(); }
    /// An integer or the memory grew too large. It will never finish.
    [[nodiscard]] bool has_failed() const { return homotopy_ && homotopy_->has_failed(); }

    /// Only once it is finished.
    [[nodiscard]] std::uint64_t value() const { return lower_bound(); }
    /// Of `value`. It grows as the work goes on.
    [[nodiscard]] std::uint64_t lower_bound() const { return homotopy_ ? homotopy_->volume() : 0; }

private:
    std::optional<TropicalHomotopy> homotopy_;
};

}  // namespace enclos::detail
