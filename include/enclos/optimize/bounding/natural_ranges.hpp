// The natural ranges of the problem as it is written. Other bounds work on forms that may have more
// points, such as x*q = sin(x) for a quotient at zero, and this removes those. Call under a guard.
#pragma once

#include <algorithm>

#include <enclos/eval/evaluator.hpp>

namespace enclos::detail {

class NaturalRanges {
public:
    /// It refers to the problem, whose objective is minimised.
    explicit NaturalRanges(const Problem& problem)
        : problem_(problem),
          evaluator_(with_objective_last(problem)),
          sides_(problem.variable_count()) {}

    /// Narrows the objective's side of a node's box; false if no feasible point is left.
    bool contract(Box& box) {
        std::copy_n(box.begin(), sides_.size(), sides_.begin());
        const std::size_t count = problem_.constraints().size();
        for (std::size_t c = 0; c < count; ++c) {
            if (never_holds(problem_.constraints()[c].relation,
                            evaluator_.evaluate(c, sides_).range))
                return false;
        }
        Interval& values = box[sides_.size()];
        values = intersect(values, evaluator_.evaluate(count, sides_).range);
        return !values.is_empty();
    }

private:
    static Problem with_objective_last(const Problem& problem) {
        Problem result = problem;
        add_function(result, problem.objective()->function);
        return result;
    }

    const Problem& problem_;
    Evaluator evaluator_;
    Box sides_;
};

}  // namespace enclos::detail
