// The substitution of an objective variable, and relaxed equations.
#include <string>

#include <catch2/catch.hpp>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/optimize/form/objective_variable.hpp>
#include <enclos/optimize/optimize.hpp>

#include "support/random.hpp"

namespace standard_form_test {

using namespace enclos;

TEST_CASE("only a variable that one equation gives linearly is substituted", "[optimize]") {
    const auto finds = [](const std::string& f, const std::string& constraints) {
        const Problem problem =
            read_minibex("Variables x; t; Minimize " + f + "; Constraints " + constraints + " end");
        return detail::find_objective_variable(problem, problem.objective()->function).has_value();
    };
    CHECK(finds("t", "t = x^2; x >= 1;"));
    CHECK(finds("3 - t/2", "x^2 - 2*(t + x) = t/3;"));
    CHECK(!finds("t", "t >= x^2;"));
    CHECK(!finds("t", "t = x^2; t >= 1;"));
    CHECK(!finds("t", "t = x^2; integer(t);"));
    CHECK(!finds("t", "x*t = 1;"));
    CHECK(!finds("t", "2/t = x;"));
    CHECK(!finds("t", "t - t = x;"));
    CHECK(!finds("t", "[1,2]*t = x;"));
    CHECK(!finds("t^2", "t = x;"));
    CHECK(!finds("t + x", "t = x;"));
}

TEST_CASE("a substituted variable keeps its domain, its band and its side", "[optimize]") {
    test::Random random(18);
    const auto nonzero = [&random] { return (random.one_in(2) ? 1 : -1) * (1 << random.index(3)); };
    for (int trial = 0; trial < test::scaled(200); ++trial) {
        // Every number is a short binary fraction, so the arithmetic here is exact.
        const double a = nonzero();
        const double c = nonzero();
        const double relax = random.one_in(2) ? 0.125 : 0;
        const double lo = random.one_in(3) ? -test::inf : random.integer(-20, 20) / 4.0 + 1 / 64.0;
        const double hi = random.one_in(3) ? test::inf : std::max(lo, -3.0) + random.integer(1, 4);
        const bool is_maximised = random.one_in(2);
        Problem problem;
        const Variable t = problem.variable("t", {lo, hi});
        const Variable x = problem.variable("x", {-1, 2});
        problem.add(a * t + 1 == sqr(x));
        is_maximised ? problem.maximize(c * t + 5) : problem.minimize(c * t + 5);

        const Interval band(-relax, relax);
        const Interval ts = intersect((Interval(-1, 3) + band) / a, Interval(lo, hi));
        const OptimizeResult result = optimize(problem, {.relax = relax, .all = true, .eps = 0.01});
        CAPTURE(a, c, relax, lo, hi, is_maximised, result.optimum);
        REQUIRE(result.optimum.is_empty() == ts.is_empty());
        if (ts.is_empty()) continue;
        const double best_t = (c > 0) == is_maximised ? ts.hi() : ts.lo();
        REQUIRE(result.outcome == OptimizeOutcome::optimal);
        REQUIRE(contains(result.optimum, c * best_t + 5));
        const Box& best = *result.best;
        REQUIRE(!disjoint(a * best[t] + 1 - sqr(best[x]), band));
        REQUIRE(!disjoint(c * best[t] + 5, result.optimum));
        REQUIRE(subset(best[t], Interval(lo, hi)));
        REQUIRE(std::ranges::any_of(
            result.boxes, [&](const Solution& box) { return contains(box.bounds[t], best_t); }));
    }
}

TEST_CASE("relax loosens equations, but not integrality", "[optimize]") {
    Problem problem;
    const Variable k = problem.integer_variable("k", {0, 9});
    const Variable x = problem.variable("x", {0, 9});
    problem.add(10 * k == 30.25);
    problem.add(x == 2);
    problem.minimize(k + x);
    CHECK(optimize(problem).outcome == OptimizeOutcome::infeasible);
    const OptimizeResult result = optimize(problem, {.relax = 0.5});
    CHECK(contains(result.optimum, 4.5));
    CHECK(width(result.optimum) < 1e-5);
}

}  // namespace standard_form_test
