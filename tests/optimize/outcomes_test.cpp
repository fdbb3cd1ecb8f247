// Each way in which an optimisation ends, the boxes of `all`, and exact ranges.
#include <string>

#include <catch2/catch.hpp>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/optimize/optimize.hpp>

#include "support/planted_minimum.hpp"

namespace outcomes_test {

using namespace enclos;
using test::inf;
using enum OptimizeOutcome;

Problem model(const std::string& variables, const std::string& f, const std::string& rest = "") {
    return read_minibex(
        "Variables " + variables + " Minimize " + f + "; Constraints " + rest + " end",
        {.on_warning = [](const std::string& /*warning*/) {}});
}

TEST_CASE("an infeasible problem has an empty optimum", "[optimize]") {
    for (const Problem& problem :
         {model("x in [0,1]; y in [0,1];", "x", "x^2 + y^2 >= 3;"), model("x in [-2,-1];", "ln(x)"),
          model("x in [0.2,0.8];", "x", "integer(x);")}) {
        const OptimizeResult result = optimize(problem, {.all = true});
        CHECK(result.status == Status::complete);
        CHECK(result.outcome == infeasible);
        CHECK(result.optimum.is_empty());
        CHECK((!result.best && result.boxes.empty()));
    }
}

TEST_CASE("constraints that only touch prove no feasible point", "[optimize]") {
    const OptimizeResult result = optimize(model("x in [0,3]; y in [-1,1];", "y", "sin(x) >= 1;"));
    CHECK(result.status == Status::limit);
    CHECK(result.outcome == no_feasible_point);
    CHECK(result.optimum == Interval(-1, inf));
    CHECK(!result.best);
    REQUIRE(result.obstacle);
    CHECK(mag((*result.obstacle)[0] - 1.5707963) < 1e-6);
}

TEST_CASE("a bound that falls without end ends the search", "[optimize]") {
    const std::size_t threads = GENERATE(1U, 2U);
    for (Problem problem :
         {model("x;", "x"), model("x in [0,1];", "ln(x)"), model("x; y;", "x*y"),
          model("x; y;", "x + y^2", "integer(x);"), model("x; y;", "x", "y = x^2;"),
          model("x; y;", "-x", "y^3 = x;"), model("x in [-1,1]; y in [-1,1];", "1/(x - y)")}) {
        if (threads == 2) problem.maximize(-problem.objective()->function);
        const OptimizeResult result = optimize(problem, {.threads = threads});
        const Interval optimum = threads == 2 ? -result.optimum : result.optimum;
        CHECK(result.status == Status::limit);
        CHECK(result.outcome == no_bound);
        CHECK(optimum.lo() == -inf);
        CHECK(optimum.hi() < -50);
        CHECK((result.best && result.obstacle));
    }
}

TEST_CASE("a pole that takes away the bound does not starve the rest", "[optimize]") {
    // No double is at the end of the domain, so the first term seems to change its sign there.
    const OptimizeResult result = optimize(
        model("x in [-0.1, 2]; y in [0, 3];", "0.1/(x + 0.1) + 10*x + (1.25 + sin(4*y + 3))*y"));
    CHECK(contains(result.optimum, 1));
    CHECK(result.optimum.hi() < 1.001);
}

TEST_CASE("a search ends where terms overflow", "[optimize]") {
    const OptimizeResult result = optimize(model("x; y;", "x*sin(y)/(1 + x^2) + y^2 - y*cos(x)"));
    CHECK((result.outcome == optimal || result.outcome == no_bound));
    CHECK(contains(result.optimum, -0.4051215425));
    CHECK(result.optimum.hi() < -0.405);
}

TEST_CASE("a point where the objective is undefined is no obstacle", "[optimize]") {
    const OptimizeResult result =
        optimize(model("x in [-10,10]; y in [-10,10];", "sin(x)/x + sin(y)/y"));
    CHECK(test::meets_gap(result));
    CHECK(contains(result.optimum, -0.4344672565));
}

TEST_CASE("a gap that cannot be closed ends the search", "[optimize]") {
    const auto check = [](const OptimizeResult& result, const Interval& inside, double most) {
        CHECK(result.status == Status::limit);
        CHECK(result.outcome == gap_open);
        CHECK(subset(inside, result.optimum));
        CHECK(width(result.optimum) < most);
        CHECK((result.best && result.obstacle));
    };
    check(optimize(model("x in [-2,2];", "sign(x - pi/4)^2")), Interval(0), 1.01);
    check(optimize(model("x in [0,1];", "x*exp(x) + 0.1"), {.rel_gap = 0, .abs_gap = 0}),
          Interval(0.1), 1e-15);
    // The enclosure holds the minimum for each value of the constant, on a whole region.
    check(optimize(model("x in [-2,2]; y in [-2,2];", "(x - [0.9,1.1])^2 + [1,1.1]*(y^2 + 1)")),
          Interval(1, 1.1), 0.2);
}

TEST_CASE("an infimum need not be attained", "[optimize]") {
    for (const Problem& problem : {model("x in [0,1];", "x", "x > 0;"), model("x;", "exp(x)")}) {
        const OptimizeResult result = optimize(problem);
        CHECK(test::meets_gap(result));
        CHECK(result.optimum.lo() <= 0);
        CHECK(result.optimum.hi() > 0);
    }
}

TEST_CASE("an objective in whole numbers has an exact optimum", "[optimize]") {
    const Problem problem = model("x in [0,20]; y in [0,20];", "3*x*y - 7*x - 9*y",
                                  "integer(x); integer(y); x^2 + y^2 <= 200; x*y >= 5;");
    CHECK(optimize(problem).optimum == Interval(-91));
    CHECK(optimize(problem, {.rel_gap = 0, .abs_gap = 0}).status == Status::complete);
}

TEST_CASE("all gives a small box for each optimiser", "[optimize]") {
    const Problem waves = model("x in [-10,10]; y in [-4,4];", "sin(x)*cos(y) + 0*x");
    const OptimizeResult result = optimize(waves, {.all = true});
    CHECK(test::meets_gap(result));
    CHECK(result.boxes.size() == 9);
    for (const Solution& box : result.boxes) CHECK(max_width(box.bounds) < 1e-5);
    CHECK(optimize(waves).boxes.empty());

    const Problem whole = model("x in [-9,9]; y in [-9,9];", "(x^2 - y - 7)^2 + (x*y - 6)^2",
                                "integer(x); integer(y);");
    const OptimizeResult points = optimize(whole, {.all = true});
    REQUIRE(points.boxes.size() == 3);
    CHECK(points.boxes[2].bounds == Box{Interval(3), Interval(2)});
}

TEST_CASE("all ends on a continuum of optimisers, and covers it", "[optimize]") {
    const double eps = GENERATE(true, false) ? automatic_eps : 0.05;
    const OptimizeResult result = optimize(model("x in [-2,2]; y in [-2,2];", "(x^2 + y^2 - 1)^2"),
                                           {.all = true, .eps = eps});
    CHECK(test::meets_gap(result));
    CHECK(result.boxes.size() < (eps == 0.05 ? 1000 : 10000));
    for (int k = 0; k < 100; ++k) {
        const Box point{cos(Interval(k)), sin(Interval(k))};
        CHECK(std::ranges::any_of(
            result.boxes, [&](const Solution& box) { return !disjoint(box.bounds, point); }));
    }
    CHECK(std::ranges::all_of(result.boxes,
                              [](const Solution& box) { return max_width(box.bounds) <= 0.2; }));
}

TEST_CASE("a stop before the boxes of all are refined says so", "[optimize]") {
    // The first node closes the gap, and leaves no box open.
    const Problem flat = model("x in [0,1];", "0");
    const OptimizeResult stopped = optimize(flat, {.all = true, .eps = 0.1, .max_solutions = 1});
    CHECK(stopped.status == Status::limit);
    CHECK(stopped.outcome == optimal);
    CHECK(!stopped.out_of_memory);
    CHECK(stopped.boxes.size() == 1);
    CHECK(optimize(flat, {.all = true, .eps = 0.1}).status == Status::complete);
    CHECK(optimize(flat, {.max_solutions = 1}).status == Status::complete);
}

TEST_CASE("bad requests are refused", "[optimize]") {
    const Problem problem = model("x in [0,1];", "x");
    CHECK_THROWS_WITH(optimize(problem.without_constraints()), Catch::Contains("no objective"));
    CHECK_THROWS_AS(optimize(problem, {.rel_gap = -1}), std::invalid_argument);
    CHECK_THROWS_AS(optimize(problem, {.abs_gap = std::nan("")}), std::invalid_argument);
    CHECK_THROWS_AS(optimize(problem, {.relax = inf}), std::invalid_argument);
    CHECK(optimize(problem, {.rel_gap = inf, .abs_gap = inf}).outcome == optimal);
}

TEST_CASE("two optimisations give the exact range", "[optimize]") {
    Problem disc;
    const Variable x = disc.variable("x", {-1, 1});
    const Variable y = disc.variable("y", {-1, 1});
    const auto check = [](const OptimalRange& found, const Interval& exact) {
        CHECK(found.status == Status::complete);
        CHECK(subset(exact, found.range));
        CHECK(subset(found.range, exact + Interval(-2e-6, 2e-6)));
    };
    check(optimal_range(disc, sqr(x) - x), Interval(-0.25, 2));
    disc.add(sqr(x) + sqr(y) <= 1);
    check(optimal_range(disc, x * y), Interval(-0.5, 0.5));
    CHECK(optimal_range(disc, sqrt(x * y - 1)).range.is_empty());
    const OptimalRange pole = optimal_range(disc, 1 / sqr(x));
    CHECK(pole.status == Status::limit);
    CHECK(subset(Interval(1, inf), pole.range));
    const OptimalRange stopped = optimal_range(disc, x * y, {.timeout = 0});
    CHECK(stopped.status == Status::timeout);
    CHECK(subset(Interval(-0.5, 0.5), stopped.range));
}

}  // namespace outcomes_test
