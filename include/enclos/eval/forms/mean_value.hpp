// The mean-value form f(c) + f'(X) (X - c). Its excess width shrinks with the square of the box's,
// where the natural range's shrinks only with the width. Call under a guard.
#pragma once

#include <span>

#include <enclos/eval/evaluator.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class MeanValue {
public:
    explicit MeanValue(const Problem& problem)
        : evaluator_(problem),
          centre_(problem.variable_count()),
          slopes_(problem.variable_count()) {}

    /// Never wider than the natural range, and equal to it unless the function is continuous.
    Enclosure<I> operator()(std::size_t constraint, const BasicBox<I>& box) {
        Enclosure<I> natural = evaluator_.gradient(constraint, box, slopes_of(constraint));
        if (!natural.continuous) return natural;
        find_centre(constraint, box);
        return expand(constraint, box, natural.range);
    }

    /// The same with Hansen's slopes, which are narrower and cost up to a pass for each variable.
    Enclosure<I> hansen(std::size_t constraint, const BasicBox<I>& box) {
        evaluator_.require_size(box);
        find_centre(constraint, box);
        Enclosure<I> natural = evaluator_.hansen(constraint, box, centre_, slopes_of(constraint));
        return natural.continuous ? expand(constraint, box, natural.range) : natural;
    }

private:
    std::span<I> slopes_of(std::size_t constraint) {
        return std::span(slopes_).first(evaluator_.variables(constraint).size());
    }

    void find_centre(std::size_t constraint, const BasicBox<I>& box) {
        for (const std::size_t j : evaluator_.variables(constraint))
            centre_[j] = box[j].is_empty() ? box[j] : I(centre(box[j]));
    }

    Enclosure<I> expand(std::size_t constraint, const BasicBox<I>& box, const I& natural) {
        const auto variables = evaluator_.variables(constraint);
        I range = evaluator_.evaluate(constraint, centre_).range;
        for (std::size_t k = 0; k < variables.size(); ++k) {
            range = range + slopes_[k] * (box[variables[k]] - centre_[variables[k]]);
        }
        return {intersect(range, natural), true};
    }

    BasicEvaluator<I> evaluator_;
    BasicBox<I> centre_;
    LeanVector<I> slopes_;
};

}  // namespace enclos::detail
