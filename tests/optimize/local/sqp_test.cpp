// The default local solver, on problems whose minimum is known.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/optimize/local_solver.hpp>

#include "support/random.hpp"

namespace sqp_test {

using namespace enclos;

static_assert(LocalSolver<Sqp>);

void require_minimiser(const Problem& problem, std::vector<double> point,
                       const std::vector<double>& minimiser, double margin = 1e-7) {
    REQUIRE(Sqp(problem).improve(point, problem.box()));
    double error = 0;
    for (std::size_t j = 0; j < point.size(); ++j)
        error = std::max(error,
                         std::abs(point[j] - minimiser[j]) / std::max(1.0, std::abs(minimiser[j])));
    CHECK(error <= margin);
}

TEST_CASE("sqp: hard small problems") {
    using Point = std::vector<double>;
    const auto [text, start, minimiser] = GENERATE(table<std::string, Point, Point>({
        {"x; y; minimize 100*(y - x^2)^2 + (1 - x)^2;", {-1.2, 1}, {1, 1}},
        {"x; y; minimize (1e-6*x - 3)^2 + (1e4*y - 2)^2;", {0, 5}, {3e6, 2e-4}},
        {"x; y; minimize 2*(x^2 + y^2 - 1) - x; constraints x^2 + y^2 = 1;", {0, 1}, {1, 0}},
        {"x; y; minimize abs(y - x^2) + 0.1*abs(x - 0.7);", {-2, 1}, {0.7, 0.49}},
        {"x; y; minimize max(x, y); constraints min(x + 1, 2*y) >= 0.3;", {3, 1}, {}},
        {"x; y; minimize max(x^2 + y^2, (x - 2)^2 + y^2);", {3, 1}, {1, 0}},
        {"x in [0, 1]; y in [0, 1]; minimize x*ln(x) + y*ln(y); constraints x + y = 1;",
         {0, 1},
         {0.5, 0.5}},
        {"x in [0, 4]; minimize x - sqrt(x);", {0}, {0.25}},
        {"x in [0, 1]; y in [-1, 2]; minimize -x^2 - y^2;", {0, 0}, {1, 2}},
        {"x; y; minimize x^2 + y^2; constraints x + y = 1; 2*x + 2*y = 2; (x + y)^2 = 1;",
         {5, -9},
         {0.5, 0.5}},
        {"x in [2, 5]; minimize (x - 3)^2 + x^(-2147483647) + x^(-2147483646);", {4}, {3}},
        {"x; y; minimize cosh(x - 1) + atan(y - x)^2;", {0.5, 0}, {1, 1}},
    }));
    CAPTURE(text);
    const Problem problem = read_minibex("variables " + text + " end");
    if (minimiser.empty()) {
        Point point = start;
        REQUIRE(Sqp(problem).improve(point, problem.box()));
        CHECK(std::max(point[0], point[1]) == Approx(0.15).margin(1e-9));
    } else {
        require_minimiser(problem, start, minimiser, 1e-5);
    }
}

TEST_CASE("sqp: a planted minimum of a convex program with degenerate rows") {
    test::Random random(3);
    for (int trial = 0; trial < test::scaled(64); ++trial) {
        CAPTURE(trial);
        const auto n = static_cast<std::size_t>(random.integer(1, 8));
        Problem problem;
        std::vector<double> planted;
        std::vector<double> start;
        std::vector<Expr> steps;
        for (std::size_t j = 0; j < n; ++j) {
            planted.push_back(random.integer(-5, 5));
            start.push_back(random.uniform(-9, 9));
            const Domain domain{random.one_in(3) ? planted[j] : -1e8, 1e8};
            steps.push_back(problem.variable("x" + std::to_string(j), domain) - planted[j]);
        }
        const auto linear = [&] {
            Expr total = steps[random.index(n)];
            for (const Expr& step : steps) total += random.integer(-2, 2) * step;
            return total;
        };
        Expr objective = sqr(linear());
        for (const Expr& step : steps) objective += random.uniform(0.1, 3) * sqr(step);
        for (int rows = random.integer(0, 12); rows > 0; --rows) {
            const Expr row = linear();
            problem.add(random.one_in(4) ? row == 0 : row <= 0);
            objective -= random.integer(0, 2) * row;
        }
        problem.minimize(objective);
        require_minimiser(problem, start, planted);
    }
}

TEST_CASE("sqp: it keeps to its box, and says when that is infeasible") {
    const Problem problem =
        read_minibex("variables x; y; minimize x; constraints x^2 + y^2 = 1; end");
    Sqp solver(problem);
    std::vector<double> point{9, std::nan("")};
    REQUIRE(solver.improve(point, {Interval(-2, 0), Interval(0.6, 2)}));
    CHECK(point[0] == Approx(-0.8));
    CHECK(point[1] == 0.6);
    CHECK_FALSE(Sqp(solver).improve(point, {Interval(1, 2), Interval(1, 2)}));
    CHECK_FALSE(solver.improve(point, {Interval::empty(), Interval(1, 2)}));
    CHECK_THROWS_AS(solver.improve(point, Box(3)), std::invalid_argument);
}

TEST_CASE("sqp: a problem too large for dense matrices") {
    constexpr std::size_t n = 1500;
    Problem problem;
    const std::vector<Variable> x = problem.variables("x", n, {0, 3});
    std::vector<Expr> terms;
    std::vector<double> minimiser;
    for (std::size_t j = 0; j < n; j += 3) {
        terms.push_back(sqr(x[j] - 2) + sqr(x[j + 1] - 2) + x[j + 2]);
        problem.add(x[j] + x[j + 1] <= 2);
        minimiser.insert(minimiser.end(), {1, 1, 0});
    }
    problem.minimize(sum(terms));
    require_minimiser(problem, std::vector<double>(n, 2.5), minimiser, 1e-6);
}

}  // namespace sqp_test
