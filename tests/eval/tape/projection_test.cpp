#include <catch2/catch.hpp>

#include <enclos/eval/evaluator.hpp>
#include <enclos/eval/tape/projection.hpp>

#include "support/systems.hpp"

using namespace enclos;
using namespace enclos::test;

namespace projection_test {

using U = Interval::unguarded_type;

/// Equal but for the order in which sums and products are rounded.
bool nearly_equal(const Interval& a, const Interval& b) {
    const auto near = [](double u, double v) {
        return u == v || std::abs(u - v) <= 1e-6 * (1 + std::abs(u));
    };
    return (a.is_empty() && b.is_empty()) || (near(a.lo(), b.lo()) && near(a.hi(), b.hi()));
}

int counted_calls = 0;

struct Counted {
    static constexpr std::string_view name = "counted";
    static constexpr std::size_t arity = 2;  // Calls of one argument are remembered anyway.
    static Interval value(const Interval& x, const Interval& y) {
        ++counted_calls;
        return x + y;
    }
    static bool continuous(const Interval& /*x*/, const Interval& /*y*/) { return true; }
    static std::array<Interval, 2> derivative(const Interval& /*x*/, const Interval& /*y*/) {
        return {1, 1};
    }
};

TEST_CASE("a projection follows a changing box as a full evaluation does", "[eval]") {
    Random random(22);
    for (int trial = 0; trial < 150; ++trial) {
        Problem problem;
        const auto x = problem.variables("x", 2 + random.index(20), {-1, 1});
        std::vector<Expr> terms(x.size());
        for (const Variable& own : x) {
            terms[own.index()] = random_expression(random, {own, x[random.index(x.size())]}, true);
        }
        problem.add(atan(sum(terms) / 100) * x[0] + max(x[1], terms[0]) / 3 - sum(terms) == 0);
        Evaluator evaluator(problem);
        detail::Projection<Interval> projection(problem);
        const auto variables = evaluator.variables(0);
        std::vector<Interval> gradient(variables.size());
        Box box = problem.box();
        for (int step = 0; step < 30; ++step) {
            for (int k = random.one_in(5) ? 10 : 1; k > 0; --k)
                box[random.index(box.size())] = random.uniform(-1, 0.5) + Interval(0, 0.5);
            const std::size_t k = random.index(variables.size());
            const Interval expected = evaluator.gradient(0, box, gradient).range;
            const RoundingGuard guard;
            projection.select(0, variables[k], box);
            CAPTURE(trial, step);
            REQUIRE(
                nearly_equal(Interval(projection.evaluate(U(box[variables[k]])).range), expected));
            REQUIRE(nearly_equal(Interval(projection.slope()), gradient[k]));
        }
    }
}

TEST_CASE("a long sum costs only its changed terms", "[eval]") {
    Problem problem;
    std::vector<Expr> terms;
    for (const Variable& x : problem.variables("x", 100, {0, 1}))
        terms.push_back(call<Counted>(x, 1));
    problem.add(sum(terms) == 0);
    detail::Projection<Interval> projection(problem);
    Box box = problem.box();
    const RoundingGuard guard;
    projection.select(0, 0, box);

    counted_calls = 0;
    box[57] = 0;
    projection.select(0, 3, box);
    CHECK(Interval(projection.evaluate(U(0)).range) == Interval(100, 198));
    CHECK(counted_calls == 2);
}

}  // namespace projection_test
