// A depth-first search of one box by the bound of second order, which can be paused. That bound may
// cost a hundredth of a node, and gains eightfold from halving each side. Call under a guard.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <enclos/optimize/conditions/second_order_bound.hpp>
#include <enclos/support/function_ref.hpp>

namespace enclos::detail {

template <OnDemand = void>
class Subdivision {
public:
    /// The work that it may do: a fixed amount, and more for each share of the box that it refutes.
    /// The hardest part goes first, so little progress early on means that the rest is hopeless.
    struct Allowance {
        double fixed;
        double for_whole;
    };

    /// With the first `sides` sides of the box: the variables and the objective.
    void start(const Box& box, std::size_t sides) {
        if (parts_.empty()) parts_.push_back({Box(sides), 1});
        std::copy_n(box.begin(), sides, parts_[0].box.begin());
        parts_[0].share = 1;
        open_ = 1;
        stuck_at_ = std::numeric_limits<double>::quiet_NaN();
    }

    /// Only a lower cutoff can help once a part can be neither refuted nor cut.
    [[nodiscard]] bool can_go_on(double cutoff) const { return open_ > 0 && stuck_at_ != cutoff; }

    /// Returns the share of the box that it has refuted in this call. `first_order` goes before the
    /// bound on each part.
    double resume(const Allowance& allowance, SecondOrderBound<>& bound, Hints hints,
                  Incumbent& incumbent, FunctionRef<bool(Box&)> first_order) {
        const std::uint64_t start = work_done;
        double refuted = 0;
        while (can_go_on(incumbent.cutoff()) && !poll_stop() &&
               static_cast<double>(work_done - start) <=
                   allowance.fixed + allowance.for_whole * refuted) {
            const double cutoff = incumbent.cutoff();
            Box& box = parts_[open_ - 1].box;
            Interval& value = box[box.size() - 1];
            value = intersect(value, Interval(-std::numeric_limits<double>::infinity(), cutoff));
            hints.best_point = incumbent.point();
            if (value.is_empty() || !first_order(box) || !bound.contract(box, hints)) {
                refuted += parts_[--open_].share;
            } else if (!split(bound)) {
                stuck_at_ = cutoff;
                if (!bound.promising_point().empty())
                    incumbent.offer(bound.promising_point(), parts_[open_ - 1].box);
            }
        }
        return refuted;
    }

    /// Narrows a box within the first one to the hull of what it shares with the open parts.
    bool narrow(Box& box) {
        if (open_ == 0) return false;
        const std::size_t sides = std::min(box.size(), parts_[0].box.size());
        bool is_left = false;
        for (std::size_t k = 0; k < open_; ++k) {
            const Box& part = parts_[k].box;
            std::size_t j = 0;
            while (j < sides && !disjoint(U(part[j]), U(box[j]))) ++j;
            work_done += 5 + 3 * j;
            if (j < sides) continue;
            if (is_left) absorb(hull_, part);
            if (!is_left) hull_ = part;
            is_left = true;
        }
        for (std::size_t j = 0; j < sides && is_left; ++j) box[j] = intersect(box[j], hull_[j]);
        return is_left;
    }

private:
    using U = Unguarded<Interval>;

    static constexpr std::size_t most_parts = 64;

    struct Part {
        Box box;
        double share;  ///< Of the whole, if each cut halves it.
    };

    bool split(SecondOrderBound<>& bound) {
        const auto cut = bound.cut_of(parts_[open_ - 1].box);
        if (!cut || open_ == most_parts) return false;
        if (open_ == parts_.size()) parts_.push_back(parts_.back());
        Part& later = parts_[open_ - 1];
        later.share /= 2;
        Part& next = parts_[open_++];
        next = later;
        next.box[cut->variable] = cut->harder;
        later.box[cut->variable] = cut->easier;
        work_done += 20 + 2 * later.box.size();
        return true;
    }

    LeanVector<Part> parts_;  ///< The first `open_` are a stack.
    std::size_t open_ = 0;
    double stuck_at_ = 0;
    Box hull_;
};

}  // namespace enclos::detail
