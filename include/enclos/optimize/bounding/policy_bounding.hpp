// Lower bounds from any contractor and splitter of branch-and-prune. They work on the problem with
// one more variable, which equals the objective.
#pragma once

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/bounding/bounding.hpp>
#include <enclos/search/splitters.hpp>
#include <enclos/search/steps/policies.hpp>

namespace enclos::detail {

inline Problem with_objective_variable(const Problem& problem) {
    std::string name = "objective";
    while (std::ranges::count(problem.declarations(), name, &Declaration::name) > 0) name += '_';
    Problem result = problem;
    const Variable value = result.variable(name);
    result.add(problem.objective()->function == value);
    return result;
}

class PolicyBounding final : public Bounding {
public:
    /// If there are `bounds`, they contract in place of the policies.
    PolicyBounding(std::size_t variable_count, std::unique_ptr<Policies<Interval>> policies,
                   std::unique_ptr<Bounding> bounds)
        : policies_(std::move(policies)),
          bounds_(std::move(bounds)),
          guess_(variable_count),
          work_(variable_count + 1) {}

    bool contract(Box& box, Incumbent& incumbent) override {
        if (bounds_) {
            if (!bounds_->contract(box, incumbent)) return false;
            std::copy_n(box.begin(), work_.size(), work_.begin());
            box = work_;
            return true;
        }
        if (!policies_->contract(box, gaps_) || box.is_empty()) return false;
        for (std::size_t j = 0; j < guess_.size(); ++j) guess_[j] = centre(box[j]);
        incumbent.offer({guess_.data(), guess_.size()}, box);
        return true;
    }

    /// Both halves of the objective's side would need the same splits again. So a splitter that
    /// chooses it is asked once more, with that side a point, and only for a variable.
    void split(const Box& box, const SplitContext& context, SubBoxes& parts) override {
        const std::size_t n = guess_.size();
        const Gaps* const gaps = policies_->wants_gaps() ? &gaps_ : nullptr;
        policies_->split(box, {context.eps, context.previous, gaps}, parts);
        if (parts.size() < 2 || parts.variable(0) != n) return;
        work_ = box;
        work_[n] = Interval(centre(box[n]));
        gaps_.clear();
        policies_->split(work_, {context.eps, context.previous, gaps}, parts);
        std::size_t j = parts.size() > 0 ? parts.variable(0) : n;
        if (j >= n || !is_splittable(box[j], context.eps))
            j = LargestFirst::split(work_, context).variable;
        parts.clear();
        add_both(box, bisect(box, j), parts);
    }

    [[nodiscard]] std::uint64_t revisions() const override {
        return bounds_ ? bounds_->revisions() : policies_->revisions();
    }

    [[nodiscard]] std::unique_ptr<Bounding> clone() const override {
        if (!policies_->can_be_cloned()) return nullptr;
        return make_as<Bounding, PolicyBounding>(guess_.size(), policies_->clone(),
                                                 bounds_ ? bounds_->clone() : nullptr);
    }

private:
    std::unique_ptr<Policies<Interval>> policies_;
    std::unique_ptr<Bounding> bounds_;
    Gaps gaps_;
    LeanVector<double> guess_;
    Box work_;
};

}  // namespace enclos::detail
