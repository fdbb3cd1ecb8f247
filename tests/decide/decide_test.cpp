// `decide` on planted solutions, formulas, and the options of a search.
#include <atomic>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/decide/decide.hpp>
#include <enclos/eval/evaluator.hpp>
#include <enclos/search/run/state.hpp>
#include <enclos/sets/paving/add_formula.hpp>

namespace decide_test {

using namespace enclos;

TEST_CASE("decide never refutes a planted solution, and its witnesses hold") {
    std::mt19937 random(19);
    const auto small = [&random] { return static_cast<int>(random() % 9) - 4; };
    int found = 0;
    constexpr int rounds = 40;
    for (int round = 0; round < rounds; ++round) {
        Problem problem;
        const auto x = problem.variables("x", 3, round % 4 == 0 ? Domain() : Domain(-2, 2));
        const std::vector<Expr> planted{small() / Expr(3), small() / Expr(3), small() / Expr(3)};
        for (int row = 0; row < 4; ++row) {
            const std::vector<int> c{small(), small(), small(), small()};
            const auto f = [&](const auto& v) {
                return c[0] * sin(2 * v[0] + v[1]) + c[1] * v[1] * v[2] + c[2] * exp(v[2] * v[0]) +
                       c[3] * atan(v[1] - v[0]);
            };
            const Expr excess = f(x) - f(planted);
            problem.add(row == 0 && round % 3 == 0 && c[0] != 0 ? excess == 0
                        : round % 2 == 0                        ? sqr(excess) < 1e-3
                                                                : abs(excess) <= 1e-2);
        }
        const Decision decision = decide(problem, {.timeout = 5});
        REQUIRE(decision.answer != Answer::unsat);
        if (decision.answer != Answer::sat) continue;
        ++found;
        CHECK(max_width(decision.witness) < 1e-6);
        Evaluator evaluator(problem);
        for (std::size_t c = 0; c < 4; ++c)
            CHECK(evaluator.evaluate(c, decision.witness).range.lo() <= 0);
    }
    CHECK(found >= rounds - 1);
}

TEST_CASE("decide gives exact witnesses where it can, and boxes otherwise") {
    Problem problem;
    const auto x = problem.variable("x");
    const auto y = problem.variable("y", {0, 5});
    const auto n = problem.integer_variable("n");
    problem.add(sqr(3 * x - 1) <= 0);
    problem.add(sqr(y) == 2);
    problem.add(n * n * n == -27);
    const Decision decision = decide(problem);
    REQUIRE(decision.answer == Answer::sat);
    CHECK(decision.exact == std::vector<std::string>{"1/3", "", "-3"});
    CHECK(contains(sqr(decision.witness[y]), 2));
}

TEST_CASE("decide takes counts, negations and quantifiers") {
    const auto answer = [](auto formula_in) {
        Problem problem;
        problem.add(formula_in(problem.variable("x", {-4, 4})));
        return decide(problem).answer;
    };
    const auto three = [](const Expr& x) { return std::vector<Formula>{x<0, sin(x)> 0.5, x > 1}; };
    CHECK(answer([&](const Expr& x) { return at_least(2, three(x)); }) == Answer::sat);
    CHECK(answer([&](const Expr& x) { return at_least(2, three(x)) && abs(x) <= 1; }) ==
          Answer::unsat);
    CHECK(answer([](const Expr& x) { return !Formula(sqrt(x) <= 1) && x < 0; }) == Answer::unsat);
    const BoundVariable t("t", {0, 3});
    const auto above = [&](const Expr& x) { return forall(t, t * sin(t) < x); };
    CHECK(answer([&](const Expr& x) { return above(x) && x < 1.83_exact; }) == Answer::sat);
    CHECK(answer([&](const Expr& x) { return above(x) && x < 1.81_exact; }) == Answer::unsat);
    CHECK(answer([&](const Expr& x) { return !above(x) && x > 1.81_exact; }) == Answer::sat);
    CHECK(answer([&](const Expr& x) { return forall(t, t <= x) && exists(t, t > x); }) ==
          Answer::unsat);
}

TEST_CASE("decide says unknown where functions touch, and why") {
    Problem problem;
    const auto x = problem.variable("x", {1, 2});
    problem.add(sin(x) + sin(3 * x - pi) >= 2);
    const Decision decision = decide(problem);
    CHECK(decision.answer == Answer::unknown);
    CHECK(decision.status == Status::complete);
    CHECK_THAT(decision.reason, Catch::Contains("touch"));
}

TEST_CASE("decide stops, resumes and shares its work") {
    Problem problem;
    // Five directions of the plane cannot all be more than 72 degrees apart.
    const auto x = problem.variables("x", 4, {0, 7});
    for (std::size_t i = 0; i < x.size(); ++i) {
        problem.add(cos(x[i]) < 0.3);
        for (std::size_t j = 0; j < i; ++j) problem.add(cos(x[i] - x[j]) < 0.3);
    }
    std::atomic<bool> interrupt = false;
    std::optional<SearchState> state;
    SolveOptions options{.interrupt = &interrupt, .checkpoint_interval = 0};
    options.on_checkpoint = [&](const SearchState& now) {
        interrupt = (state = now)->counts.nodes >= 3;
    };
    CHECK(decide(problem, options).status == Status::interrupted);
    CHECK(decide(problem, {.timeout = 0}).status == Status::timeout);
    const Decision resumed = decide(problem, {.threads = 3, .resume = &state.value()});
    CHECK(resumed.answer == Answer::unsat);
    CHECK(resumed.stats.nodes > state->counts.nodes);
}

}  // namespace decide_test
