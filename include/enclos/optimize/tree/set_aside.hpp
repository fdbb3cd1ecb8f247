// The boxes that branch-and-bound neither drops nor splits, and what becomes of them. One whose
// bound is short of the gap is an obstacle: unless a better point removes it, the search cannot
// succeed, and must find its own end. With `all`, the others are refined in rounds. Call under a
// guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include <enclos/optimize/tree/bound_queue.hpp>
#include <enclos/optimize/tree/nearby_boxes.hpp>
#include <enclos/proof/limits/granularity.hpp>
#include <enclos/search/splitter.hpp>

namespace enclos::detail {

class SetAside {
public:
    /// It refers to all three.
    SetAside(const Problem& problem, const OptimizeOptions& options, const BestPoint& best)
        : problem_(problem), options_(options), best_(best), n_(problem.variable_count()) {}

    void add(Box box) {
        is_final_ = false;
        least_bound_ = std::min(least_bound_, box[n_].lo());
        boxes_.push_back(std::move(box));
        if (boxes_.size() < most_boxes()) return;
        drop_excluded();
        if (2 * boxes_.size() < most_boxes()) return;
        coarsen(boxes_, n_);
        is_coarsened_ = true;
    }

    /// Some may be above the cutoff.
    [[nodiscard]] const LeanVector<Box>& boxes() const { return boxes_; }
    [[nodiscard]] double least_bound() const { return least_bound_; }
    [[nodiscard]] bool has_obstacle() const { return least_bound_ < best_.target(); }
    [[nodiscard]] bool has_given_up() const { return has_given_up_; }
    /// Whether `steer` may still put some back in the queue, to be tried again or refined.
    [[nodiscard]] bool has_work_left() const {
        return !is_final_ && !boxes_.empty() && (options_.all || has_obstacle());
    }
    /// Whether boxes were joined for lack of memory.
    [[nodiscard]] bool is_coarsened() const { return is_coarsened_; }

    /// Whether an obstacle has stood for long enough.
    bool is_overrun(const Counts& counts) {
        if (!has_obstacle()) {
            deadline_.reset();
            return false;
        }
        if (!deadline_) {
            // With a point and no bound at all, the gap can hardly close any more.
            const bool has_point = std::isfinite(best_.hi());
            deadline_ = 2 * counts.work + (!has_point                 ? 2 * patience
                                           : std::isinf(least_bound_) ? patience / 16
                                                                      : patience);
        }
        return counts.work >= *deadline_;
    }

    /// True if it has added boxes to the queue.
    bool steer(BoundQueue& queue) {
        if (!queue.empty() && !is_overrun(queue.counts)) return false;
        if (retry(queue)) {
            deadline_ = queue.counts.work + queue.counts.work / 8;
            return true;
        }
        if (queue.empty()) {
            is_final_ = !options_.all || !refine(queue);
            return !is_final_;
        }
        // It goes on while that raises the bound of the whole search.
        const double noise = 1e-12 + 1e-9 * std::abs(least_bound_);
        const double settled = std::min(gap_target(least_bound_, options_), least_bound_ - noise);
        has_given_up_ = queue.least_bound() >= settled || count_obstacles() >= most_obstacles();
        deadline_ = queue.counts.work + queue.counts.work / 8;
        return false;
    }

private:
    static constexpr std::uint64_t patience = 200'000'000;
    static constexpr int most_retries = 8;

    [[nodiscard]] std::size_t most_boxes() const {
        return std::max(50'000'000 / (16 * n_ + 64), 4 * most_coarse_boxes);
    }
    [[nodiscard]] std::size_t most_obstacles() const {
        return is_coarsened_ ? 0 : 2 * most_coarse_boxes;
    }

    [[nodiscard]] std::size_t count_obstacles() const {
        std::size_t count = 0;
        for (const Box& box : boxes_) count += box[n_].lo() < best_.target() ? 1U : 0U;
        return count;
    }

    /// Of the boxes that `is_gone` leaves, those below the cutoff stay.
    void remove(FunctionRef<bool(Box&)> is_gone) {
        boxes_.erase_if([&](Box& box) { return best_.excludes(box[n_].lo()) || is_gone(box); });
        least_bound_ = std::numeric_limits<double>::infinity();
        for (const Box& box : boxes_) least_bound_ = std::min(least_bound_, box[n_].lo());
    }

    void drop_excluded() {
        remove([](Box& /*box*/) { return false; });
    }

    /// An obstacle may be refuted under a cutoff that has fallen since.
    bool retry(BoundQueue& queue) {
        if (!has_obstacle() || retries_ == most_retries) return false;
        const std::size_t before = queue.waiting();
        remove([&](Box& box) {
            if (box[n_].lo() >= best_.target() || box[n_].hi() <= best_.hi()) return false;
            queue.add(std::move(box));
            return true;
        });
        retries_ += queue.waiting() > before ? 1 : 0;
        return queue.waiting() > before;
    }

    /// Bisects each box that is not small yet. With no eps given, it ends on a continuum.
    bool refine(BoundQueue& queue) {
        drop_excluded();
        if (!refining_ends_) refining_ends_ = 2 * queue.counts.work + patience;
        const bool is_enough =
            boxes_.size() > most_coarse_boxes || queue.counts.work > *refining_ends_;
        if (is_coarsened_ || (options_.eps == automatic_eps && is_enough)) return false;
        const Granularity<Interval> granularity(problem_);
        const Box domain = problem_.box();
        SubBoxes halves;
        remove([&](Box& box) {
            const std::optional<std::size_t> j = widest_side(box, domain);
            if (!j || granularity.is_small(box, 0)) return false;
            halves.clear();
            add_both(box, bisect(box, *j), halves);
            granularity.separate(halves);
            for (std::size_t k = 0; k < halves.size(); ++k) {
                if (!halves[k].is_empty()) queue.add(halves[k]);
            }
            return true;
        });
        return !queue.empty();
    }

    /// Each at its own scale; nothing if all are small.
    [[nodiscard]] std::optional<std::size_t> widest_side(const Box& box, const Box& domain) const {
        std::optional<std::size_t> widest;
        double most = 0;
        for (std::size_t j = 0; j < n_; ++j) {
            const double scale = std::min(width(domain[j]), 1 + mig(box[j]));
            const double eps = options_.eps == automatic_eps ? 1e-8 * scale : options_.eps;
            if (!is_splittable(box[j], eps) || (widest && width(box[j]) / scale <= most)) continue;
            widest = j;
            most = width(box[j]) / scale;
        }
        return widest;
    }

    const Problem& problem_;
    const OptimizeOptions& options_;
    const BestPoint& best_;
    std::size_t n_;
    LeanVector<Box> boxes_;
    double least_bound_ = std::numeric_limits<double>::infinity();
    std::optional<std::uint64_t> deadline_;  ///< As the next, a reading of `Counts::work`.
    std::optional<std::uint64_t> refining_ends_;
    int retries_ = 0;
    bool is_final_ = true;
    bool has_given_up_ = false;
    bool is_coarsened_ = false;
};

}  // namespace enclos::detail
