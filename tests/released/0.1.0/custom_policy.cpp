// A contractor and a splitter of one's own, composed with the library's.
#include <iostream>
#include <vector>

#include <enclos/enclos.hpp>

using namespace enclos;

/// Rejects a box when the mean-value form shows that an equation has no zero in it.
class MeanValueTest {
public:
    explicit MeanValueTest(const Problem& problem)
        : jacobian_(problem, Rows::equations),
          centre_(problem.variable_count()),
          values_(jacobian_.rows()) {}

    bool contract(Box& box) {
        // Slopes mean nothing across a pole or a jump.
        if (!jacobian_.evaluate(box)) return true;
        for (std::size_t j = 0; j < box.size(); ++j) centre_[j] = mid(box[j]);
        jacobian_.values(centre_, values_);
        for (std::size_t row = 0; row < jacobian_.rows(); ++row) {
            Interval range = values_[row];
            for (std::size_t k = 0; k < jacobian_.columns(row).size(); ++k) {
                const std::size_t j = jacobian_.columns(row)[k];
                range = range + jacobian_.entries(row)[k] * (box[j] - centre_[j]);
            }
            if (!contains(range, 0)) return false;
        }
        return true;
    }

private:
    Jacobian jacobian_;
    Box centre_;
    std::vector<Interval> values_;
};

/// Separates the signs of each variable before any other cut.
struct SignsFirst {
    explicit SignsFirst(const Problem& /*problem*/) {}

    static Split split(const Box& box, const SplitContext& context) {
        for (std::size_t j = 0; j < box.size(); ++j) {
            if (box[j].lo() < 0 && 0 < box[j].hi()) return {j, {box[j].lo(), 0}, {0, box[j].hi()}};
        }
        return LargestFirst::split(box, context);
    }
};

int main() {
    Problem problem;
    const auto x = problem.variable("x", {-7, 10});
    const auto y = problem.variable("y", {-7, 10});
    problem.add(pow(x, 3) - 3 * x * sqr(y) == 1);
    problem.add(3 * sqr(x) * y - pow(y, 3) == 0);

    const Result result = BranchAndPrune<Sequence<Hc4, MeanValueTest>, SignsFirst>(problem).solve();
    std::cout << result.count(BoxKind::unique) << " cube roots of one\n";
    for (const Solution& root : result.boxes) std::cout << root.bounds << '\n';
}
