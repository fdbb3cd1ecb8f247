// Sums of independent parts: they take the sum of the parts' times, and the minimum is enclosed.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/optimize/optimize.hpp>
#include <enclos/optimize/separable/parts.hpp>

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

TEST_CASE("more parts than run at a time are all counted, beside a large part of lone variables") {
    Problem problem;
    const std::vector<Variable> x = problem.variables("x", 1100, {0, 1});
    const std::vector<Variable> y = problem.variables("y", 1100, {0, 1});
    std::vector<Expr> terms;
    for (const Variable& z : problem.variables("z", 1100, {1, 2})) terms.push_back(z);
    for (std::size_t k = 0; k < x.size(); ++k) {
        terms.push_back(-4 * x[k] * y[k]);
        problem.add(x[k] + y[k] == 1);
    }
    problem.minimize(sum(terms) + 5000);
    const OptimizeResult result = optimize(problem, {.timeout = 60});
    CHECK(result.outcome == OptimizeOutcome::optimal);
    CHECK(contains(result.optimum, 5000));
}

TEST_CASE("the parts of a deeply discounted sum share their factors") {
    Problem problem;
    const std::vector<Variable> x = problem.variables("x", 4, {0, 1});
    Expr nested = x[0] * x[1] + x[2] * x[3];
    for (int k = 0; k < 300; ++k) nested = x[0] + 0.5 * nested;
    problem.minimize(nested);
    const std::vector<detail::IndependentPart> parts = detail::IndependentParts<>(problem).build();
    REQUIRE(parts.size() == 3);
    std::size_t operands = 0;
    for (const detail::IndependentPart& part : parts) {
        const detail::Node& root = *part.problem.objective()->function.node();
        for (const detail::Node* node : postorder(root, [](const detail::Node&) { return false; }))
            operands += node->operands.size();
    }
    CHECK(operands < 3000);
}

}  // namespace
}  // namespace enclos::test::separable
