// A best-first search of one independent part, a node at a time. It runs inside a node of the
// engine's search, and gives that a bound and a point. Call under a guard.
#pragma once

#include <algorithm>
#include <limits>

#include <enclos/optimize/feasibility/upper_bounds.hpp>
#include <enclos/optimize/form/standard_form.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>
#include <enclos/support/cloned.hpp>

namespace enclos::detail {

class PartSearch final : private Incumbent {
public:
    PartSearch(const Problem& problem, const BoundingOptions& options)
        : n_(problem.variable_count()),
          bounding_(make_default_bounding(problem, options)),
          upper_(problem) {
        open_.push_back(leading_sides(problem.box(), n_ + 1));
    }

    /// No feasible point is lower. It is infinite if there is none.
    [[nodiscard]] double lo() const {
        return std::min({cutoff_, given_up_, open_.empty() ? none : open_[0][n_].lo()});
    }
    [[nodiscard]] double hi() const { return hi_; }
    [[nodiscard]] std::span<const double> point() const override { return point_; }
    [[nodiscard]] bool is_over() const {
        return open_.empty() || open_[0][n_].lo() >= std::min(cutoff_, given_up_);
    }
    /// Whether its boxes have more sides than this. A few boxes are allowed, however long.
    [[nodiscard]] bool is_full(std::size_t most_sides) const {
        return open_.size() > 32 && open_.size() * open_[0].size() > most_sides;
    }

    /// One node. Values within `gap` of the best do not matter.
    void advance(double gap) {
        const auto is_worse = [this](const Box& x, const Box& y) {
            return x[n_].lo() > y[n_].lo();
        };
        gap_ = gap;
        cutoff_ = std::min(cutoff_, hi_ - gap_);
        box_ = open_[0];
        box_[n_] = intersect(box_[n_], Interval(-none, cutoff_));
        parts_.clear();
        if (!box_[n_].is_empty() && bounding_->contract(box_, *this) && box_[n_].lo() < cutoff_)
            split();
        // Only now, so that the box stays if a stop abandons the work on it.
        std::pop_heap(open_.begin(), open_.end(), is_worse);
        open_.pop_back();
        for (std::size_t k = 0; k < parts_.size(); ++k) {
            open_.push_back(parts_[k]);
            std::push_heap(open_.begin(), open_.end(), is_worse);
        }
    }

private:
    static constexpr double none = std::numeric_limits<double>::infinity();
    static constexpr double finest = 1e-30;

    [[nodiscard]] double cutoff() const override { return cutoff_; }

    void offer(std::span<const double> guess, const Box& box) override {
        take(upper_.offer(guess, box, hi_));
    }

    void take(const std::optional<ProvedPoint>& found) {
        if (!found) return;
        hi_ = found->hi;
        cutoff_ = std::min(cutoff_, hi_ - gap_);
        point_.clear();
        for (const Interval& side : found->box) point_.push_back(centre(side));
    }

    void split() {
        for (std::size_t i = 0; i < n_; ++i) {
            if (is_splittable(box_[i], finest)) return bounding_->split(box_, {finest}, parts_);
        }
        take(upper_.insist(box_, hi_));
        given_up_ = std::min(given_up_, box_[n_].lo());
    }

    std::size_t n_;
    Cloned<Bounding> bounding_;
    UpperBounds upper_;
    LeanVector<Box> open_;  ///< A heap, with the least bound first.
    Box box_;
    SubBoxes parts_;
    LeanVector<double> point_;
    double hi_ = none;
    double cutoff_ = none;
    double given_up_ = none;  ///< The least bound of a box that is too small to split.
    double gap_ = 0;
};

}  // namespace enclos::detail
