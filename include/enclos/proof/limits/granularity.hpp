// How finely each variable is resolved: integers to single values, and reals to their tolerance.
// Call under a guard.
#pragma once

#include <algorithm>

#include <enclos/interval/cut.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class Granularity {
public:
    explicit Granularity(const Problem& problem) {
        for (std::size_t j = 0; j < problem.variable_count(); ++j) {
            if (problem.is_integer(j)) integers_.push_back(j);
            tolerances_.push_back(problem.tolerance(j));
        }
    }

    /// Whether no side needs to be split. Sides beyond the problem's variables do not count.
    [[nodiscard]] bool is_small(const BasicBox<I>& box, double eps) const {
        for (std::size_t j = 0; j < tolerances_.size(); ++j) {
            const auto [relative, absolute] = tolerances_[j];
            const double scaled = relative > 0 ? relative * static_cast<double>(mag(box[j])) : 0;
            if (is_splittable(box[j], std::max({eps, absolute, scaled}))) return false;
        }
        return true;
    }

    /// Narrows the integer sides to the integers that they hold; false if one holds none.
    bool round(BasicBox<I>& box) const {
        return std::ranges::none_of(
            integers_, [&box](std::size_t j) { return (box[j] = integers_in(box[j])).is_empty(); });
    }

    /// Where a cut falls on an integer, only the sub-box below it keeps that value.
    void separate(auto& parts) const {
        if (integers_.empty()) return;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            const std::size_t j = parts.variable(k);
            if (!std::ranges::binary_search(integers_, j)) continue;
            for (std::size_t other = 0; other < parts.size(); ++other) {
                if (other != k && starts_at_end_of(parts[k], parts[other], j))
                    parts[k][j] = intersect(parts[k][j], floor(parts[k][j]) + I(1));
            }
        }
    }

private:
    /// Whether the lower face of `box` across side j lies in `below`.
    static bool starts_at_end_of(const BasicBox<I>& box, const BasicBox<I>& below, std::size_t j) {
        if (box.size() != below.size() || box[j].lo() != below[j].hi()) return false;
        for (std::size_t i = 0; i < box.size(); ++i) {
            if (i != j && !subset(box[i], below[i])) return false;
        }
        return true;
    }

    LeanVector<std::size_t> integers_;
    LeanVector<Tolerance> tolerances_;
};

}  // namespace enclos::detail
