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
        if (has_point_ && lo_ < incumbent.cutoff()) incumbent.offer(point_, domain_);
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
    /// A search takes about 70 kB, and time to free. So further parts wait until one has ended.
    static constexpr std::size_t most_running = 1024;

    struct Running {
        std::size_t part;
        PartSearch search;
    };

    void search_parts() {
        if (!parts_) {
            parts_ = make_bulky(IndependentParts<>(problem_).build());
            domain_ = leading_sides(problem_.box(), problem_.variable_count() + 1);
            point_.resize(problem_.variable_count());
        }
        const std::size_t count = parts_->size();
        while (credit_ > 0 && (begun_ < count || !running_.empty()) && !poll_stop()) {
            const std::uint64_t start = work_done;
            // Half of the whole gap is shared out, which leaves room for rounding.
            const double share =
                std::max(options_.absolute_gap, std::min(options_.relative_gap, 1.0) * size_) /
                static_cast<double>(2 * count);
            for (; begun_ < count && running_.size() < most_running && !poll_stop(); ++begun_)
                running_.push_back({begun_, {(*parts_)[begun_].problem, {false, share, 0}}});
            for (std::size_t k = 0; k < running_.size() && !poll_stop(); ++k)
                running_[k].search.advance(share);
            credit_ -= static_cast<double>(work_done - start + 100 * running_.size());
            add_up();
        }
        if (begun_ == count && running_.empty()) credit_ = -none;
    }

    /// It also frees the searches that have ended.
    void add_up() {
        const std::size_t room = most_sides / std::min(parts_->size(), most_running);
        Interval total = ended_;
        running_.erase_if([&](const Running& running) {
            const PartSearch& search = running.search;
            if (search.lo() == none) {
                lo_ = none;
                credit_ = -none;
                return true;
            }
            const std::span<const double> own = search.point();
            for (std::size_t i = 0; i < own.size(); ++i)
                point_[(*parts_)[running.part].variables[i]] = own[i];
            const Interval values(search.lo(), search.hi());
            total = total + values;
            if (!search.is_over() && !search.is_full(room)) return false;
            ended_ = ended_ + values;
            return true;
        });
        if (total.is_empty()) return;
        size_ = mig(total);
        if (begun_ < parts_->size()) return;
        lo_ = std::max(lo_, total.lo());
        has_point_ = total.hi() < none;
    }

    const Problem& problem_;
    BoundingOptions options_;
    Cloned<Bounding> whole_;
    std::shared_ptr<const std::vector<IndependentPart>> parts_;
    LeanVector<Running> running_;
    std::size_t begun_ = 0;
    Interval ended_ = Interval(0);  ///< Holds the sum of the minima of the parts that have ended.
    double credit_ = 0;  ///< The work that the parts may do; minus infinity once they have none.
    double size_ = 0;    ///< Of the minimum, as far as the parts that have begun show it.
    double lo_ = -none;
    bool has_point_ = false;
    LeanVector<double> point_;  ///< The best of each part, together.
    Box domain_;
};

}  // namespace enclos::detail
