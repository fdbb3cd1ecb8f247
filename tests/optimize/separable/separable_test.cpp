// Sums of independent parts: they take the sum of the parts' times, and the minimum is enclosed.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/optimize/optimize.hpp>

#include "support/random.hpp"

namespace enclos::test::separable {
namespace {

/// Least, and zero, at (a, b); with other local minima, and terms that cancel.
Expr valley(const Expr& x, const Expr& y, double a, double b) {
    const Expr u = x - a;
    const Expr v = y - b;
    return pow(u, 4) + pow(v, 4) + 2 * sqr(u) + 2 * sqr(v) - 3 * u * v * cos(3 * u * v + v);
}

TEST_CASE("a sum of independent parts is minimised part by part") {
    Problem problem;
    const std::vector<Variable> x = problem.variables("x", 12, {-3, 3});
    const std::vector<Variable> y = problem.variables("y", 12, {-3, 3});
    Expr camels = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
        camels += (4 - 2.1_exact * sqr(x[k]) + pow(x[k], 4) / 3) * sqr(x[k]) + x[k] * y[k] +
                  4 * (sqr(y[k]) - 1) * sqr(y[k]);
    }
    problem.maximize(5 - camels / 12);
    const OptimizeResult result = optimize(problem, {.timeout = 60});
    CHECK(result.outcome == OptimizeOutcome::optimal);
    CHECK_FALSE(disjoint(result.optimum, Interval(6.0316284534898, 6.0316284534899)));
    CHECK(result.stats.nodes < 200);

    problem.add(sqr(x[5] * y[5]) - 2 * x[5] * y[5] + sin(x[5] + y[5]) * cos(x[5] + y[5]) <= -1.501);
    CHECK(optimize(problem, {.timeout = 60}).outcome == OptimizeOutcome::infeasible);
}

TEST_CASE("the planted minimum of a sum of parts is enclosed, whatever couples them") {
    Random random(20);
    for (int trial = 0; trial < scaled(24); ++trial) {
        Problem problem;
        std::vector<Expr> offsets;
        Expr objective = 7;
        for (int k = 0; k < 3; ++k) {
            const double a = random.integer(-2, 2);
            const double b = random.integer(-8, 8) / 4.0;
            const std::string name = std::to_string(k);
            const Variable x = random.one_in(3) ? problem.integer_variable("x" + name, {-3, 3})
                                                : problem.variable("x" + name, {a, 3});
            const Variable y = problem.variable("y" + name, {-3, 3});
            objective = random.one_in(2) ? objective + valley(x, y, a, b) / 3
                                         : objective - -2 * valley(x, y, a, b);
            if (random.one_in(3)) problem.add(x * y + y == a * b + b);
            offsets.push_back(y - b);
        }
        if (random.one_in(2)) objective += sqr(problem.variable("lone", {-1, 2}) - 1);
        if (random.one_in(4)) problem.add(offsets[0] + offsets[1] >= 0);
        if (random.one_in(4)) objective += sqr(offsets[1] - offsets[2]);
        problem.minimize(objective);
        INFO("trial " << trial);
        const OptimizeResult result =
            optimize(problem, {.timeout = 60, .threads = random.one_in(3) ? 2U : 1U});
        CHECK(result.outcome == OptimizeOutcome::optimal);
        CHECK(contains(result.optimum, 7));
    }
}

}  // namespace
}  // namespace enclos::test::separable
