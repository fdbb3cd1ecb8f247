// ACID (Neveu, Trombettoni and Araya, 2015): 3BCID on the variables of highest relative smear.
// How many are shaved is learnt: now and then it shaves twice as many for a while, and notes after
// which one the box stops shrinking.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>

#include <enclos/contract/shaver.hpp>
#include <enclos/eval/forms/impacts.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

struct AcidOptions {
    ShavingOptions shaving = {};
    /// Shaving a variable has paid if the domains lost more than this share on average.
    double ratio = 0.002;
};

template <Contractor C>
class Acid {
public:
    using interval_type = detail::IntervalOf<C>;

    explicit Acid(const Problem& problem, AcidOptions options = {})
        : Acid(problem, C(problem), options) {}
    Acid(const Problem& problem, C inner, AcidOptions options = {})
        : shaver_(std::move(inner), options.shaving),
          impacts_(problem),
          order_(problem.variable_count()),
          ratio_(detail::checked_ratio(options.ratio)),
          learnt_((order_.size() + 1) / 2) {}

    bool contract(BasicBox<interval_type>& box) { return run(box, detail::NoGaps()); }
    bool contract(BasicBox<interval_type>& box, Gaps& gaps) { return run(box, gaps); }

    [[nodiscard]] std::uint64_t revisions() const { return shaver_.revisions(); }
    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { shaver_.note_inner_boxes(count); }

private:
    static constexpr std::size_t cycle = 1000;
    static constexpr std::size_t learning_calls = 50;
    static constexpr std::size_t most_rounds = 5;

    bool run(BasicBox<interval_type>& box, auto&& gaps) {
        const RoundingGuard guard;
        const std::size_t phase = calls_++ % cycle;
        const bool learning = phase < learning_calls;
        const std::size_t count =
            learning ? std::min(std::max<std::size_t>(2 * learnt_, 2), most_rounds * order_.size())
                     : learnt_;
        if (count > 0) sort_variables(box);

        bool feasible = true;
        std::size_t useful = 0;
        for (std::size_t k = 0; feasible && k < count && !should_stop(); ++k) {
            if (learning) before_ = box;
            feasible = shaver_.shave(box, order_[k % order_.size()], gaps);
            if (learning && (!feasible || mean_reduction(box) > ratio_)) useful = k + 1;
        }
        useful_total_ += useful;
        if (phase + 1 == learning_calls) {
            learnt_ = (std::exchange(useful_total_, 0) + learning_calls / 2) / learning_calls;
        }
        return feasible;
    }

    void sort_variables(const BasicBox<interval_type>& box) {
        const std::span<const double> impact = impacts_(box, detail::SmearKind::relative);
        std::iota(order_.begin(), order_.end(), std::size_t{0});
        std::ranges::sort(order_, [&](std::size_t a, std::size_t b) {
            return impact[a] != impact[b] ? impact[a] > impact[b] : a < b;
        });
    }

    [[nodiscard]] double mean_reduction(const BasicBox<interval_type>& box) const {
        double total = 0;
        for (std::size_t i = 0; i < box.size(); ++i) total += detail::reduction(before_[i], box[i]);
        return total / static_cast<double>(box.size());
    }

    detail::Shaver<C> shaver_;
    detail::Impacts<interval_type> impacts_;
    detail::LeanVector<std::size_t> order_;
    BasicBox<interval_type> before_;
    double ratio_;
    std::size_t learnt_;
    std::size_t calls_ = 0;
    std::size_t useful_total_ = 0;
};

}  // namespace enclos
