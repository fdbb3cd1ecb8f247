// A constraint at a few points of a box, to guess what splitting the box could achieve.
#pragma once

#include <algorithm>
#include <optional>

#include <enclos/eval/evaluator.hpp>

namespace enclos::detail {

template <IntervalType I>
class Sampler {
public:
    /// Two points that no model would single out, then two opposite corners.
    static constexpr int count = 4;

    explicit Sampler(const Problem& problem)
        : evaluator_(problem), point_(problem.variable_count()) {}

    /// At point k; the variable `kept` keeps its whole side.
    Enclosure<I> operator()(std::size_t constraint, const BasicBox<I>& box, int k,
                            std::optional<std::size_t> kept = std::nullopt) {
        using T = Bound<I>;
        double share = k * 0.3183098861837907;
        for (const std::size_t j : evaluator_.variables(constraint)) {
            share += 0.6180339887498949;
            if (share >= 1) share -= 1;
            const auto t = static_cast<T>(k < 2 ? share : k - 2);
            const I side = intersect(box[j], I(-largest<I>(), largest<I>()));
            point_[j] =
                j == kept
                    ? box[j]
                    : I(std::clamp<T>((1 - t) * side.lo() + t * side.hi(), side.lo(), side.hi()));
        }
        return evaluator_.evaluate(constraint, point_);
    }

private:
    BasicEvaluator<I> evaluator_;
    BasicBox<I> point_;
};

}  // namespace enclos::detail
