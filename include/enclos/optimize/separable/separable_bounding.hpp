// Lower bounds for a sum of independent parts. A search of the whole takes the product of the
// parts' times. So most of the work goes to a search of each, and the sum of their bounds holds on
// every box.
#pragma once

#include <optional>

#include <enclos/eval/stop.hpp>
#include <enclos/optimize/separable/part_search.hpp>
#include <enclos/optimize/separable/parts.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

class SeparableBounding final : public Bounding {
public:
    /// It refers to the problem, and looks for parts only once the root has been split.
    SeparableBounding(const Problem& problem, const BoundingOptions& options,
                      std::unique_ptr<Bounding> whole)
        : problem_(problem), options_(options), whole_(std::move(whole)) {}

    bool contract(Box& box, Incumbent& incumbent) override {
        const std::size_t n = problem_.variable_count();
        // What a stop has cut short is not used again.
        if (credit_ > 0 && !unless_stopped([&] { search_parts(); })) credit_ = -none;
        if (lo_ == none) return false;
        if (!point_.empty() && lo_ < incumbent.cutoff()) incumbent.offer(point_, domain_);
        if (lo_ > std::min(box[n].hi(), incumbent.cutoff())) return false;
        const std::uint64_t start = work_done;
        const bool is_left = whole_->contract(box, incumbent);
        credit_ += 8 * static_cast<double>(work_done - start + 1);
        return is_left;
    }

    void split(const Box& box, const SplitContext& context, SubBoxes& parts) override {
        whole_->split(box, context, parts);
        const std::size_t n = problem_.variable_count();
        for (std::size_t k = 0; k < parts.size(); ++k)
            parts[k][n] = intersect(parts[k][n], Interval(lo_, none));
    }

    [[nodiscard]] std::uint64_t revisions() const override { return whole_->revisions(); }
    [[nodiscard]] std::unique_ptr<Bounding> clone() const override {
        return make_as<Bounding, SeparableBounding>(*this);
    }

private:
    static constexpr double none = std::numeric_limits<double>::infinity();
    static constexpr std::size_t most_sides = std::size_t{1} << 20;

    void search_parts() {
        if (!parts_) parts_ = make_bulky(IndependentParts<>(problem_).build());
        const std::size_t count = parts_->size();
        for (bool has_work = count > 0; has_work && credit_ > 0 && !poll_stop();) {
            const std::uint64_t start = work_done;
            // Half of the whole gap is shared out, which leaves room for rounding.
            const double size = lo_ <= hi_ ? mig(Interval(lo_, hi_)) : 0;
            const double share =
                std::max(options_.absolute_gap, std::min(options_.relative_gap, 1.0) * size) /
                static_cast<double>(2 * count);
            has_work = false;
            for (std::size_t k = 0; k < count && !poll_stop(); ++k) {
                if (k == searches_.size())
                    searches_.emplace_back((*parts_)[k].problem, BoundingOptions{false, share, 0});
                if (searches_[k].is_over() || searches_[k].stored_sides() > most_sides / count)
                    continue;
                searches_[k].advance(share);
                has_work = true;
            }
            if (searches_.size() == count) add_up();
            credit_ -= static_cast<double>(work_done - start + 100 * count);
            if (!has_work) credit_ = -none;
        }
        if (count == 0) credit_ = -none;
    }

    void add_up() {
        Interval total(0);
        for (const PartSearch& search : searches_) {
            if (search.lo() == none) {
                lo_ = none;
                return;
            }
            total = total + Interval(search.lo(), search.hi());
        }
        if (total.is_empty()) return;
        lo_ = std::max(lo_, total.lo());
        if (!(total.hi() < hi_)) return;
        hi_ = total.hi();
        domain_ = leading_sides(problem_.box(), problem_.variable_count() + 1);
        point_.resize(problem_.variable_count());
        for (std::size_t k = 0; k < searches_.size(); ++k) {
            const std::span<const double> own = searches_[k].point();
            for (std::size_t i = 0; i < own.size(); ++i) point_[(*parts_)[k].variables[i]] = own[i];
        }
    }

    const Problem& problem_;
    BoundingOptions options_;
    Cloned<Bounding> whole_;
    std::shared_ptr<const std::vector<IndependentPart>> parts_;
    LeanVector<PartSearch> searches_;
    double credit_ = 0;  ///< The work that the parts may do; minus infinity once they have none.
    double lo_ = -none;
    double hi_ = none;
    LeanVector<double> point_;  ///< The best of each part, together.
    Box domain_;
};

}  // namespace enclos::detail
