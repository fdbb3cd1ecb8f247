// The step of branch-and-bound: cut a box at the cutoff and contract it, then split it or set it
// aside. Its findings are the boxes set aside, with a last side for the objective.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>

#include <enclos/optimize/bounding/bounding.hpp>
#include <enclos/optimize/bounding/natural_ranges.hpp>
#include <enclos/optimize/form/standard_form.hpp>
#include <enclos/optimize/tree/best_point.hpp>
#include <enclos/proof/limits/granularity.hpp>
#include <enclos/search/run/step.hpp>

namespace enclos::detail {

class BoundStep final : public Step<Interval>, private Incumbent {
public:
    /// It refers to the form and the best point.
    BoundStep(const StandardForm& form, double eps, BestPoint& best,
              std::unique_ptr<Bounding> bounding, UpperBounds upper, bool is_copyable)
        : form_(form),
          n_(form.problem().variable_count()),
          eps_(eps == automatic_eps ? finest_eps(form.root()) : eps),
          best_(best),
          bounding_(std::move(bounding)),
          upper_(std::move(upper)),
          is_copyable_(is_copyable),
          granularity_(form.problem()),
          counted_revisions_(bounding_->revisions()) {}

    void process(SearchNode<Interval>& node, Frontier<Interval>& frontier) override {
        constexpr std::uint64_t node_overhead = 1000;
        Box& box = node.box;
        if (root_ == Root::unseen) see_root(box);
        if (root_ == Root::refuted || !cut(box)) return;
        const std::uint64_t work_before = work_done;
        const bool was_far_out = is_far_out(box);
        ++counts_.nodes;
        if (bounding_->contract(box, *this) && !box.is_empty() && granularity_.round(box) &&
            cut(box) && check_ranges(box)) {
            if (is_finished(box)) {
                set_aside(box);
            } else {
                split(node, frontier);
            }
        }
        const std::uint64_t work = work_done - work_before + node_overhead;
        counts_.work += work;
        (was_far_out ? far_work_ : other_work_) += work;
    }

    Counts take_counts() override {
        const std::uint64_t revisions = bounding_->revisions();
        counts_.revisions = revisions - std::exchange(counted_revisions_, revisions);
        return std::exchange(counts_, {});
    }

    [[nodiscard]] bool can_be_cloned() const override { return is_copyable_; }
    [[nodiscard]] std::unique_ptr<Step<Interval>> clone() const override {
        auto copy =
            std::make_unique<BoundStep>(form_, eps_, best_, bounding_->clone(), upper_, true);
        copy->root_ = root_;
        return copy;
    }

private:
    enum class Root { unseen, open, refuted };

    /// The bounds take their scales from the first box that they see. So in a search that is
    /// resumed, or on another machine, they get the root once more.
    void see_root(const Box& first) {
        Box root = form_.root();
        const bool is_open =
            cut(root) && (first == form_.root() || bounding_->contract(root, *this));
        root_ = is_open ? Root::open : Root::refuted;
    }

    /// A side that holds zero could be halved a thousand times, and any other about fifty.
    [[nodiscard]] double finest_eps(const Box& root) const {
        double scale = 1;
        for (std::size_t j = 0; j < n_; ++j) {
            if (is_splittable(root[j], 0)) scale = std::min(scale, width(root[j]));
        }
        return 1e-30 * scale;
    }

    [[nodiscard]] double cutoff() const override { return best_.cutoff(); }

    [[nodiscard]] std::span<const double> point() const override {
        if (const std::uint64_t now = best_.improvements(); std::exchange(seen_, now) != now) {
            const Box box = best_.get()->box;
            point_.resize(n_);
            for (std::size_t j = 0; j < n_; ++j) point_[j] = centre(box[j]);
        }
        return {point_.data(), point_.size()};
    }

    void offer(std::span<const double> guess, const Box& box) override {
        if (auto found = upper_.offer(guess, box, best_.hi())) best_.improve(std::move(*found));
    }

    /// False if nothing is left.
    bool cut(Box& box) const {
        const double most = best_.cutoff();
        Interval& values = box[n_];
        if (best_.excludes(values.lo())) return false;
        values = form_.possible(Interval(values.lo(), std::min(values.hi(), most)));
        return !values.is_empty() && !best_.excludes(values.lo());
    }

    /// For each box from the first on that would be an obstacle; before that it seldom pays.
    bool check_ranges(Box& box) {
        if (!ranges_) {
            if (box[n_].lo() >= best_.target() || !is_finished(box)) return true;
            ranges_.emplace(form_.problem());
        }
        return ranges_->contract(box) && cut(box);
    }

    /// On an unbounded domain, and with no bound to speak of. Terms overflow there, and boxes may
    /// be refuted only once they are so small that there is no end to them.
    [[nodiscard]] bool is_far_out(const Box& box) const {
        constexpr double vast = 1e15;
        if (box[n_].lo() > -vast * vast) return false;
        for (std::size_t j = 0; j < n_; ++j) {
            if (mig(box[j]) > vast && !is_bounded(form_.root()[j])) return true;
        }
        return false;
    }

    /// With `all`, a box within the gap waits until the search refines all such boxes evenly.
    [[nodiscard]] bool is_finished(const Box& box) const {
        constexpr double near_overflow = -1e300;
        constexpr std::uint64_t far_allowance = 100'000'000;
        const double bound = box[n_].lo();
        return bound >= best_.target() || (std::isinf(bound) && best_.hi() < near_overflow) ||
               (far_work_ > far_allowance + other_work_ && is_far_out(box)) ||
               granularity_.is_small(box, eps_);
    }

    /// Unless a last attempt at a feasible point removes it.
    void set_aside(Box& box) {
        if (box[n_].lo() < best_.target()) {
            if (auto found = upper_.insist(box, best_.hi())) best_.improve(std::move(*found));
        }
        if (std::isinf(box[n_].lo())) follow_descent();
        if (cut(box)) findings.emplace_back().solution.bounds = leading_sides(box, n_ + 1);
    }

    /// Where the objective is unbounded, monotonicity may end the search before it has paid for a
    /// long local solve. Only a best value that has fallen tells that from a weak bound.
    void follow_descent() {
        while (descents_left_ > 0 && !point().empty() && !should_stop()) {
            --descents_left_;
            auto found = upper_.solve_from(point(), best_.hi());
            if (found) {
                best_.improve(std::move(*found));
            } else {
                descents_left_ = 0;
            }
        }
    }

    void split(SearchNode<Interval>& node, Frontier<Interval>& frontier) {
        const Box& box = node.box;
        NodeHistory& history = node.history;
        parts_.clear();
        bounding_->split(box, {eps_, history.split_variable}, parts_);
        granularity_.separate(parts_);
        for (std::size_t k = parts_.size(); k-- > 0;) {
            if (parts_.variable(k) >= box.size() || parts_[k].size() != box.size() ||
                subset(box, parts_[k]))
                throw std::logic_error("the splitter must cut the box into smaller parts");
            if (!parts_.is_at_gaps()) history.split_variable = parts_.variable(k);
            if (!parts_[k].is_empty()) frontier.push(parts_[k], history);
        }
    }

    const StandardForm& form_;
    std::size_t n_;
    double eps_;
    BestPoint& best_;
    std::unique_ptr<Bounding> bounding_;
    UpperBounds upper_;
    bool is_copyable_;
    Root root_ = Root::unseen;
    Granularity<Interval> granularity_;
    std::optional<NaturalRanges> ranges_;
    SubBoxes parts_;
    mutable LeanVector<double> point_;
    mutable std::uint64_t seen_ = 0;  ///< The improvement to which `point_` belongs.
    int descents_left_ = 8;
    Counts counts_;
    std::uint64_t far_work_ = 0;
    std::uint64_t other_work_ = 0;
    std::uint64_t counted_revisions_;
};

}  // namespace enclos::detail
