// The steps of `Newton`.
#pragma once

#include <algorithm>
#include <memory>

#include <enclos/contract/contractor.hpp>
#include <enclos/linear/square/linearisation.hpp>

namespace enclos::detail {

template <IntervalType I>
class HansenSengupta {
public:
    using interval_type = I;

    HansenSengupta(const Problem& problem, double ratio)
        : tape_(Tape<I>::of(problem)),
          system_(problem),
          centre_(problem.variable_count()),
          ratio_(checked_ratio(ratio)) {}

    bool contract(BasicBox<I>& box) { return run(box, NoGaps()); }
    bool contract(BasicBox<I>& box, Gaps& gaps) { return run(box, gaps); }

private:
    bool run(BasicBox<I>& box, auto&& gaps) {
        const RoundingGuard guard;
        tape_->require_size(box);
        if (box.is_empty()) return false;
        while (tape_->is_square()) {
            assign_centre(centre_, box);
            if (!system_.jacobian().evaluate_hansen(box, centre_)) break;
            before_ = box;
            const bool sparse = system_.precondition(Preconditioning::elimination);
            if (sparse && system_.expand_at(centre_) && !narrow(box, gaps)) return false;
            if ((!sparse || (box.size() <= largest_dense && !has_shrunk(box))) &&
                system_.precondition() && system_.expand_at(centre_) && system_.multiply() &&
                !narrow(box, gaps))
                return false;
            if (!has_shrunk(box) || is_settled(box) || should_stop()) break;
        }
        return true;
    }

    /// In a large system one side is not enough. A front that moves along a band by a few sides at
    /// each step would make the cost quadratic.
    [[nodiscard]] bool has_shrunk(const BasicBox<I>& box) const {
        constexpr double sides_per_witness = 32;
        double witnesses = 0;
        for (std::size_t j = 0; j < box.size(); ++j)
            witnesses += reduction(before_[j], box[j]) > ratio_ ? 1 : 0;
        return witnesses * sides_per_witness >= static_cast<double>(box.size());
    }

    bool narrow(BasicBox<I>& box, NoGaps /*gaps*/) { return system_.narrow(box, centre_); }
    bool narrow(BasicBox<I>& box, Gaps& gaps) {
        return system_.narrow(
            box, centre_, [&gaps](std::size_t variable, const I& gap) { gaps.add(variable, gap); });
    }

    /// Whether the box is down to rounding errors. A side around zero could otherwise go on
    /// shrinking for twenty more steps.
    static bool is_settled(const BasicBox<I>& box) {
        const Bound<I> noise = 64 * std::numeric_limits<Bound<I>>::epsilon();
        return std::ranges::all_of(
            box, [&](const I& x) { return width(x) <= noise * (mig(x) + noise); });
    }

    std::shared_ptr<const Tape<I>> tape_;
    Linearisation<I> system_;
    BasicBox<I> centre_;
    BasicBox<I> before_;
    double ratio_;
};

}  // namespace enclos::detail
