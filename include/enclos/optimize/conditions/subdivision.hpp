// A short depth-first search inside one node, by the bound of second order. That bound can cost a
// hundredth of a node, and gains eightfold from halving each side. Call under a guard.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include <enclos/optimize/conditions/second_order_bound.hpp>
#include <enclos/support/function_ref.hpp>

namespace enclos::detail {

template <OnDemand = void>
class Subdivision {
public:
    /// Narrows the box to the hull of the parts that it does not refute with this much work.
    /// `bound` has just contracted it. `first_order` goes before the bound on each part.
    bool contract(Box& box, SecondOrderBound<>& bound, const Hints& hints, double budget,
                  FunctionRef<bool(Box&)> first_order) {
        const std::uint64_t start = work_done;
        const std::size_t sides = bound.variable_count() + 1;
        if (parts_.empty()) parts_.resize(most_parts, {Box(sides), 0});
        std::copy_n(box.begin(), sides, parts_[0].box.begin());
        parts_[0].share = 1;
        open_ = 1;
        double refuted = 0;
        // The hardest part goes first, so little progress early on means that the rest is hopeless.
        while (split(bound)) {
            while (open_ > 0) {
                const double allowance = budget * std::min(0.25 + 2 * refuted, 1.0);
                if (static_cast<double>(work_done - start) > allowance || poll_stop())
                    return keep_hull(box);
                Part& part = parts_[open_ - 1];
                if (first_order(part.box) && bound.contract(part.box, hints)) break;
                refuted += part.share;
                --open_;
            }
            if (open_ == 0) return false;
        }
        return keep_hull(box);
    }

private:
    static constexpr std::size_t most_parts = 48;

    struct Part {
        Box box;
        double share;  ///< Of the whole, if each cut halves it.
    };

    bool split(SecondOrderBound<>& bound) {
        if (open_ == most_parts) return false;
        Part& later = parts_[open_ - 1];
        const auto cut = bound.cut_of(later.box);
        if (!cut) return false;
        later.share /= 2;
        Part& next = parts_[open_++];
        next = later;
        next.box[cut->variable] = cut->harder;
        later.box[cut->variable] = cut->easier;
        work_done += 20 + 2 * later.box.size();
        return true;
    }

    bool keep_hull(Box& box) {
        for (std::size_t k = 1; k < open_; ++k) absorb(parts_[0].box, parts_[k].box);
        std::copy(parts_[0].box.begin(), parts_[0].box.end(), box.begin());
        return true;
    }

    LeanVector<Part> parts_;  ///< The first `open_` are a stack.
    std::size_t open_ = 0;
};

}  // namespace enclos::detail
