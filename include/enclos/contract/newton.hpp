// Interval Newton in the Hansen-Sengupta form: Hansen's matrix, preconditioned, then Gauss-Seidel.
// A sparse system first gets interval elimination, and a large one nothing else.
// It does nothing unless there are as many equations as variables, all continuous on the box.
#pragma once

#include <memory>

#include <enclos/contract/contractor.hpp>
#include <enclos/linear/square/linearisation.hpp>

namespace enclos {

struct NewtonOptions {
    /// Another step follows if some domain lost more than this share.
    double ratio = 0.2;
};

template <IntervalType I>
class BasicNewton {
public:
    using interval_type = I;

    explicit BasicNewton(const Problem& problem, NewtonOptions options = {})
        : tape_(detail::Tape<I>::of(problem)),
          system_(problem),
          centre_(problem.variable_count()),
          ratio_(detail::checked_ratio(options.ratio)) {}

    bool contract(BasicBox<I>& box) { return run(box, detail::NoGaps()); }
    bool contract(BasicBox<I>& box, Gaps& gaps) { return run(box, gaps); }

private:
    bool run(BasicBox<I>& box, auto&& gaps) {
        const RoundingGuard guard;
        tape_->require_size(box);
        if (box.is_empty()) return false;
        while (tape_->is_square()) {
            detail::assign_centre(centre_, box);
            if (!system_.jacobian().evaluate_hansen(box, centre_)) break;
            before_ = box;
            const bool sparse = system_.precondition(detail::Preconditioning::elimination);
            if (sparse && system_.expand_at(centre_) && !narrow(box, gaps)) return false;
            if ((!sparse || (box.size() <= detail::largest_dense && !has_shrunk(box))) &&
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
            witnesses += detail::reduction(before_[j], box[j]) > ratio_ ? 1 : 0;
        return witnesses * sides_per_witness >= static_cast<double>(box.size());
    }

    bool narrow(BasicBox<I>& box, detail::NoGaps /*gaps*/) { return system_.narrow(box, centre_); }
    bool narrow(BasicBox<I>& box, Gaps& gaps) {
        return system_.narrow(
            box, centre_, [&gaps](std::size_t variable, const I& gap) { gaps.add(variable, gap); });
    }

    /// Whether the box is down to rounding errors. A side around zero could otherwise go on
    /// shrinking for twenty more steps.
    static bool is_settled(const BasicBox<I>& box) {
        const detail::Bound<I> noise = 64 * std::numeric_limits<detail::Bound<I>>::epsilon();
        return std::ranges::all_of(
            box, [&](const I& x) { return width(x) <= noise * (mig(x) + noise); });
    }

    std::shared_ptr<const detail::Tape<I>> tape_;
    detail::Linearisation<I> system_;
    BasicBox<I> centre_;
    BasicBox<I> before_;
    double ratio_;
};

using Newton = BasicNewton<Interval>;

}  // namespace enclos
