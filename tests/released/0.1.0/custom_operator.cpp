// A function of one's own as an operator: the logistic curve, with x occurring once in its range.
#include <iostream>
#include <string_view>

#include <enclos/enclos.hpp>

using namespace enclos;

struct Logistic {
    static constexpr std::string_view name = "logistic";

    static Interval value(const Interval& x) { return 1 / (1 + exp(-x)); }
    static bool continuous(const Interval& /*x*/) { return true; }
    /// A template, so that it serves intervals and symbolic derivatives alike.
    static auto derivative(const auto& x) { return 1 / (2 + 2 * cosh(x)); }
    static Interval reverse(const Interval& y, const Interval& x) {
        return intersect(x, -log(1 / intersect(y, {0, 1}) - 1));
    }
};

int main() {
    Problem problem;
    const auto x = problem.variable("x");
    problem.add(call<Logistic>(10 * x - 4.9_exact) == x);

    const Result result = solve(problem);
    std::cout << result.count(BoxKind::unique) << " fixed points\n";
    for (const Solution& point : result.boxes) std::cout << certain_digits(point.bounds[x]) << '\n';
}
