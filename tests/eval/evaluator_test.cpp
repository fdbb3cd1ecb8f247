#include <catch2/catch.hpp>

#include <enclos/enclos.hpp>
#include <enclos/interval/boost.hpp>

#include "support/systems.hpp"

using namespace enclos;
using namespace enclos::test;

namespace evaluator_test {

Box random_point(Random& random, const Box& box) {
    Box point = box;
    for (Interval& x : point)
        x = random.one_in(4) ? x.lo() : std::min(random.uniform(x.lo(), x.hi()), x.hi());
    return point;
}

Enclosure<Interval> evaluate(Expr (*f)(const Expr&), const Domain& domain) {
    Problem problem;
    problem.add(f(problem.variable("x", domain)) == 0);
    return Evaluator(problem).evaluate(0, problem.box());
}

struct Cube {
    static constexpr std::string_view name = "cube";
    static Interval value(const Interval& x) { return pown(x, 3); }
    static bool continuous(const Interval& /*x*/) { return true; }
    static Interval derivative(const Interval& x) { return 3 * sqr(x); }
};

TEST_CASE("ranges and slopes hold at random points", "[eval]") {
    Random random(7);
    int slopes_checked = 0;
    for (int trial = 0; trial < scaled(1500); ++trial) {
        const System system = random_system(random, {.unbounded = false});
        const Box box = system.problem.box();
        const Box point = random_point(random, box);
        const Expr f = system.problem.constraints()[0].function();
        const auto [value, defined] =
            detail::Constants<Interval>()(*value_at(f, system.variables, point).node());
        Evaluator evaluator(system.problem);
        std::vector<Interval> gradient(evaluator.variables(0).size());
        std::vector<Interval> hansen = gradient;
        const auto [range, continuous] = evaluator.gradient(0, box, gradient);
        CAPTURE(trial, box, point);
        if (defined) REQUIRE_FALSE(disjoint(range, value));
        if (!continuous) continue;

        // f is zero at the solution, so its value elsewhere is a slope times the step.
        evaluator.hansen(0, box, system.solution, hansen);
        Interval change = 0;
        for (std::size_t k = 0; k < gradient.size(); ++k) {
            const std::size_t j = evaluator.variables(0)[k];
            change = change + intersect(hansen[k], gradient[k]) * (point[j] - system.solution[j]);
        }
        REQUIRE_FALSE(disjoint(change, value));
        ++slopes_checked;
    }
    CHECK(slopes_checked > scaled(500));
}

TEST_CASE("symbolic derivatives agree with the tape's", "[eval]") {
    Random random(8);
    int compared = 0;
    for (int trial = 0; trial < scaled(600); ++trial) {
        const System system = random_system(random);
        const Expr f = system.problem.constraints()[0].function();
        Jacobian jacobian(system.problem);
        if (!jacobian.evaluate(system.solution)) continue;
        for (std::size_t k = 0; k < jacobian.columns(0).size(); ++k) {
            const Expr slope = derivative(f, system.variables[jacobian.columns(0)[k]]);
            const Expr value = value_at(slope, system.variables, system.solution);
            if (!is_moderate(value)) continue;
            CAPTURE(trial);
            REQUIRE_FALSE(disjoint(detail::enclose_constant(value), jacobian.entries(0)[k]));
            ++compared;
        }
    }
    CHECK(compared > scaled(500));
}

TEST_CASE("the continuity flag sees poles, edges and jumps", "[eval]") {
    struct Case {
        Expr (*f)(const Expr&);
        Domain good;
        Domain bad;
    };
    const std::vector<Case> cases{
        {tan, {-1.5, 1.5}, {1, 2}},
        {sqrt, {0, 1}, {-1e-300, 1}},
        {log, {1e-300, inf}, {0, 1}},
        {asin, {-1, 1}, {0, 1.1}},
        {acos, {-1, 1}, {-1.1, 0}},
        {acosh, {1, 2}, {0.5, 2}},
        {atanh, {-0.9, 0.9}, {0, 1}},
        {sign, {1, 2}, {0, 1}},
        {floor, {1, 1.9}, {1.5, 2}},
        {ceil, {1.1, 2}, {1, 1.5}},
        {[](const Expr& x) { return 0 / x; }, {1, 2}, {0, 1}},
        {[](const Expr& x) { return 0 * log(x); }, {1, 2}, {-1, 1}},
        {[](const Expr& x) { return pow(x, -2); }, {-2, -1}, {-1, 0}},
        {[](const Expr& x) { return pow(x, 1.5); }, {0, 1}, {-1, 1}},
        {[](const Expr& x) { return pow(x, x); }, {0.5, 1}, {0, 1}},
        {[](const Expr& x) { return atan2(x, -1); }, {0, 1}, {-1, 0}},
        {[](const Expr& x) { return atan2(0, x); }, {1, 2}, {0, 1}},
    };
    for (const Case& c : cases) {
        CAPTURE(&c - cases.data());
        CHECK(evaluate(c.f, c.good).continuous);
        CHECK_FALSE(evaluate(c.f, c.bad).continuous);
    }
    CHECK_FALSE(
        evaluate([](const Expr& x) { return x + sqrt(0.1_exact - 0.1_exact - 1e-30); }, {0, 1})
            .continuous);
}

TEST_CASE("natural ranges are those of the expression as written", "[eval]") {
    CHECK(evaluate([](const Expr& x) { return x * x - x; }, {-1, 2}).range == Interval(-4, 5));
    CHECK(evaluate([](const Expr& x) { return pow(x, 3) - x; }, {0.5, 2}).range ==
          Interval(-1.875, 7.5));
    CHECK(evaluate([](const Expr& x) { return x / 10; }, {10, 20}).range == Interval(1, 2));
}

TEST_CASE("the Jacobian is sparse, and Hansen's matrix is narrower", "[eval]") {
    Problem problem;
    const auto x = problem.variables("x", 3, {1, 3});
    problem.add(x[1] <= 2);
    problem.add(x[0] * x[2] == 1);
    Jacobian jacobian(problem, Rows::equations);
    REQUIRE(jacobian.rows() == 1);
    CHECK(jacobian.constraint(0) == 1);
    CHECK(std::ranges::equal(jacobian.columns(0), std::vector<std::size_t>{0, 2}));
    REQUIRE(jacobian.evaluate(problem.box()));
    CHECK(std::ranges::equal(jacobian.entries(0), std::vector<Interval>{{1, 3}, {1, 3}}));
    REQUIRE(jacobian.evaluate_hansen(problem.box(), Box(3, 2)));
    CHECK(std::ranges::equal(jacobian.entries(0), std::vector<Interval>{2, {1, 3}}));
    CHECK_THROWS_WITH(jacobian.evaluate(Box(2)), Catch::Contains("2 sides"));
}

TEMPLATE_TEST_CASE("a user's operator runs on any back end", "[eval]", Interval,
                   BoostInterval<long double>) {
    Problem problem;
    const auto x = problem.variable("x", {1, 2});
    problem.add(call<Cube>(x) == 1);
    TestType slope;
    const TestType range =
        BasicEvaluator<TestType>(problem).gradient(0, problem.box<TestType>(), {&slope, 1}).range;
    CHECK(subset(TestType(0, 7), range));
    CHECK(subset(range, TestType(-0.001, 7.001)));
    CHECK(subset(TestType(3, 12), slope));
    CHECK_THROWS_WITH(derivative(call<Cube>(x), x), "cube has no symbolic derivative");
}

TEST_CASE("a changed problem gets a new tape, and its copy keeps the old", "[eval]") {
    Problem problem;
    const auto x = problem.variable("x", {1, 2});
    problem.add(x == 0);
    CHECK(Jacobian(problem).rows() == 1);
    const Problem copy = problem;
    problem.add(x == 1);
    CHECK(Jacobian(problem).rows() == 2);
    CHECK(Jacobian(copy).rows() == 1);
}

}  // namespace evaluator_test
