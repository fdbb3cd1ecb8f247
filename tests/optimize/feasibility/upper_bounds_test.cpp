// Proofs of feasible points: they succeed on degenerate problems, and never where no point exists.
#include <optional>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/tape/work.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/model/integrality.hpp>
#include <enclos/optimize/feasibility/upper_bounds.hpp>

#include "support/random.hpp"

namespace upper_bounds_test {

using namespace enclos;
using detail::ProvedPoint;
using detail::UpperBounds;
using test::inf;

Problem model(const std::string& variables, const std::string& objective,
              const std::string& constraints) {
    return read_minibex("variables " + variables + "; minimize " + objective + "; constraints " +
                        constraints + "; end");
}

/// The best of a few offers, with work in between as a search would do.
std::optional<ProvedPoint> best_of(UpperBounds bounds, const Problem& problem, int offers = 4,
                                   std::vector<double> guess = {}) {
    const Box domain = problem.box();
    for (std::size_t j = guess.size(); j < domain.size(); ++j)
        guess.push_back(detail::centre(domain[j]));
    std::optional<ProvedPoint> best;
    double hi = inf;
    for (int k = 0; k < offers; ++k) {
        if (auto found = bounds.offer(guess, domain, hi)) best = found;
        if (best) hi = best->hi;
        detail::work_done += 10'000'000;
    }
    return best;
}

std::optional<ProvedPoint> best_of(const Problem& problem, int offers = 4) {
    return best_of(UpperBounds(problem), problem, offers);
}

/// The bound must not be below the minimum, and must be close to it.
void require_minimum(const Problem& problem, const Expr& minimum, double gap = 1e-8) {
    const std::optional<ProvedPoint> best = best_of(problem);
    REQUIRE(best);
    const Interval value = detail::enclose_constant(minimum);
    CHECK(best->hi >= value.lo());
    CHECK(best->hi <= value.hi() + gap * std::max(1.0, mag(value)));
    CHECK(subset(best->box, problem.box()));
    CHECK(max_width(best->box) < 1e-8);
}

Expr tenths(int count) { return decimal(std::to_string(count) + "e-1"); }

TEST_CASE("upper bounds: degenerate minima are proved") {
    SECTION("on a decimal bound, which the box holds") {
        const Problem problem = model("x in [0.1, 1]; y in [0, 0.7]", "x - y", "x + y <= 0.8");
        require_minimum(problem, tenths(-6));
        require_minimum(model("x in [0.1, 0.1]; y in [0, 1]", "y", "y = 3*x"), tenths(3));
    }
    SECTION("where bounds alone satisfy an equation") {
        const Problem problem = model("x in [0.1, 1]; y in [0.2, 1]", "x", "x + y = 0.3");
        const std::optional<ProvedPoint> best = best_of(problem);
        REQUIRE(best);
        CHECK(subset(detail::enclose_constant(tenths(1)), best->box[0]));
        CHECK(subset(detail::enclose_constant(tenths(2)), best->box[1]));
    }
    SECTION("an equation as two inequalities") {
        require_minimum(
            model("x in [-2, 2]; y in [-2, 2]", "x + y", "x^2 + y^2 <= 1; 3 - 3*y^2 - 3*x^2 <= 0"),
            -sqrt(Expr(2)));
        require_minimum(
            model("x in [0, 2]; y in [0, 9]", "y", "exp(x) + 0.1 <= y; y - exp(x) <= 0.1"),
            tenths(11));
    }
    SECTION("inequalities that leave no interior") {
        require_minimum(model("x in [-1, 1]; y in [-1, 1]", "x + 2*y",
                              "3*x >= 0.1; 7*y >= 0.1; 3*x + 7*y <= 0.2"),
                        Expr(13) / 210);
    }
    SECTION("more active inequalities than variables") {
        require_minimum(model("x in [0, 2]; t in [-1, 1]", "t",
                              "cos(x) - x <= t; x - cos(x) <= t; sin(cos(x) - x) <= t"),
                        0);
    }
    SECTION("complementarity") {
        require_minimum(model("x in [0, 5]; y in [0, 5]; z in [0, 5]", "(x - 1)^2 + (y - 1)^2 + z",
                              "x*y = 0; y*z = 0"),
                        1);
    }
    SECTION("an equation that is another times a variable") {
        require_minimum(
            model("p in [0, 1]; q in [0, 1]; y in [1, 3]; u in [0, 3]; v in [0, 3]",
                  "(u - 0.7)^2 + (v - 1.3)^2", "p + q = 1; u = p*y; v = q*y; u + v = y"),
            0);
    }
    SECTION("integers") {
        require_minimum(model("i in [0, 9]; j in [0, 0.1*30]; x in [0, 9]", "(x - 2.4)^2 - j",
                              "integer(i); integer(j); 0.1*i + 0.2*j = 0.7; x^2 = i + j"),
                        decimal("-2.84"));
        require_minimum(model("x in [0, 1]", "(x - 0.6)^2", "integer(3*x)"), Expr(1) / 225);
    }
    SECTION("strict inequalities") {
        require_minimum(model("x in [-1, 1]; y in [0, 1]", "x + y", "x > 0; y > 0"), 0);
    }
    SECTION("at the edge of a function's domain") {
        require_minimum(model("x in [0.1, 1]", "x", "sqrt(x - 0.1) <= 1"), tenths(1));
        require_minimum(model("x in [-1, 2]", "x", "sqrt(x - 0.1) <= 1"), tenths(1));
        require_minimum(model("x in [-2, 2]; y in [-2, 2]", "x + y", "sqrt(1 - x^2 - y^2) <= 2"),
                        -sqrt(Expr(2)));
        require_minimum(model("x in [0, 1]; y in [-1, 1]", "x + y", "y = sqrt(x)"), 0);
    }
}

TEST_CASE("upper bounds: a band is used to its edge") {
    require_minimum(model("x in [-1, 1]; y in [0, 1]", "1e5*x + y", "abs(x - y) <= 1e-8"),
                    decimal("-0.001"), 1e-9);
    // Rounding blurs this function by more than the band's width.
    require_minimum(model("x in [0, 2]", "x", "abs(1e12*x^2 - 2e12) <= 1e-8"),
                    sqrt(2 - decimal("1e-20")));
    require_minimum(model("x in [0, 2]", "x", "abs(x - 1) <= 0.1; 2*x >= 2.2"), tenths(11));
}

TEST_CASE("upper bounds: nothing is proved where no point exists") {
    const std::string plane = "x in [-2, 2]; y in [-2, 2]";
    const auto [variables, objective, constraints] =
        GENERATE_COPY(table<std::string, std::string, std::string>({
            {plane, "x", "x + y = 1; x + y = 1.00000000000000001"},
            {plane, "x", "x + y <= 1; x + y >= 1.00000000000000001"},
            {plane, "x", "x + y < 1; x + y >= 1"},
            {plane, "x", "x + y = 0.3; 3*x + 3*y > 0.9"},
            {plane, "x", "x^2 + y^2 = -1e-40"},
            {plane, "x", "x^2 + y^2 < 0"},
            {plane, "x", "x^2 + y^2 = 1; x + y = 1.41421356237309505"},
            {plane, "x", "x + y = 1; x + 1.00000000000000001*y = 1; y >= 0.5"},
            {plane, "x", "sin(x) = y; 2*sin(x) = 2*y + 1e-30"},
            {plane, "x", "abs(x + y) <= 1e-8; x + y >= 1.00000000000000001e-8"},
            {plane, "x", "abs(x) <= -1e-30"},
            {plane, "x", "x*y = 0; x/y = 1"},
            {plane, "x", "x + y = 0.1; 0*ln(x + y - 0.1) = 0"},
            {plane, "1/(3*x - 1)", "3*x = 1"},
            {plane, "sqrt(x - 0.10000000000000000001)", "10*x <= 1"},
            {plane, "x", "floor(x) + x = 1.99999999999999999"},
            {plane, "x", "x = [0.1, 0.2]; 2*x = [0.2, 0.4]"},
            {"x in [0.1, 1]", "x", "x <= 0.09999999999999999999"},
            {"x in [0.1, 1]", "x", "x < 0.1"},
            {"x in [0.1, 1]; y in [0.2, 1]", "x", "x + y = 0.29999999999999999999"},
            {"x in [0.10000000000000000002, 0.10000000000000000001]", "x", "x^2 <= 1"},
            {"x in [0, 1]; y in [0, 1]", "x", "x*y = 1e-300; x + y = 0"},
            {"i in [0.2, 0.9]", "i", "integer(i)"},
            {"i in [1.00000000000000000001, 1.9]", "i", "integer(i)"},
            {"i in [0, 5]", "i", "integer(i); 0.1*i = 0.30000000000000000001"},
            {"x in [0, 0.33333333333333333333]", "x", "integer(3*x); x >= 0.1"},
        }));
    CAPTURE(variables, objective, constraints);
    const Problem problem = model(variables, objective, constraints);
    CHECK_FALSE(best_of(problem, 6));
    Box middle = problem.box();
    detail::assign_centre(middle, problem.box());
    CHECK_FALSE(UpperBounds(problem).insist(middle, inf));
}

TEST_CASE("upper bounds: a planted vertex with redundant rows is proved, unless one is off") {
    test::Random random(1);
    const int trials = test::scaled(64);
    int proved = 0;
    for (int trial = 0; trial < trials; ++trial) {
        CAPTURE(trial);
        const auto n = static_cast<std::size_t>(random.integer(2, 6));
        Problem problem;
        std::vector<Expr> steps;
        std::vector<double> guess;
        Box planted(n);
        for (std::size_t j = 0; j < n; ++j) {
            const int at = random.integer(-9, 9);
            const Domain domain{tenths(at - random.integer(0, 2)),
                                tenths(at + random.integer(0, 3))};
            steps.push_back(problem.variable("x" + std::to_string(j), domain) - tenths(at));
            planted[j] = detail::enclose_constant(tenths(at));
            guess.push_back(at / 10.0 + random.uniform(-0.05, 0.05));
        }
        // They are triangular, so the planted point is their only zero.
        std::vector<Expr> rows;
        for (std::size_t i = 0; i < n; ++i) {
            Expr row = tenths(random.integer(1, 30)) * steps[i];
            for (std::size_t j = 0; j < i; ++j) {
                const Expr term = random.one_in(3) ? steps[j] * steps[random.index(i)] : steps[j];
                row += tenths(random.integer(-20, 20)) * term;
            }
            rows.push_back(row);
        }
        for (const Expr& row : rows) {
            const bool is_pair = random.one_in(3);
            problem.add(is_pair ? row <= 0 : row == 0);
            if (is_pair) problem.add(3 * row >= 0);
        }
        const Expr redundant =
            tenths(random.integer(1, 9)) * rows[0] - rows[n - 1] * (2 + steps[0]);
        problem.minimize(steps[0] - steps[n - 1]);

        Problem trap = problem;
        const Expr tiny = decimal("1e-17");
        trap.add(trial % 3 == 0   ? redundant == tiny
                 : trial % 3 == 1 ? redundant >= tiny
                                  : redundant < 0);
        CHECK_FALSE(best_of(UpperBounds(trap), trap, 1, guess));

        problem.add(trial % 2 == 0 ? redundant == 0 : redundant >= 0);
        const std::optional<ProvedPoint> best = best_of(UpperBounds(problem), problem, 2, guess);
        if (!best) continue;
        ++proved;
        CHECK(subset(planted, best->box));
        CHECK(best->hi >= 0);
        CHECK(best->hi < 1e-9);
    }
    CHECK(proved == trials);
}

TEST_CASE("upper bounds: a transport problem with decimal data is proved at a vertex") {
    test::Random random(2);
    for (int trial = 0; trial < test::scaled(16); ++trial) {
        CAPTURE(trial);
        constexpr std::size_t side = 4;
        Problem problem;
        const std::vector<Variable> x = problem.variables("x", side * side, {0, 10});
        std::vector<Expr> sums(2 * side);
        std::vector<int> totals(2 * side);
        Expr cost;
        for (std::size_t k = 0; k < x.size(); ++k) {
            // Only routes with no cost carry the planted flow, so the minimum is 0.
            const int flow = random.one_in(3) ? random.integer(1, 30) : 0;
            if (flow == 0) cost += x[k] * (random.integer(30, 40) - x[k]);
            for (const std::size_t row : {k / side, side + k % side}) {
                sums[row] += x[k];
                totals[row] += flow;
            }
        }
        for (std::size_t row = 0; row < sums.size(); ++row)
            problem.add(sums[row] == tenths(totals[row]));
        problem.minimize(cost);
        require_minimum(problem, 0);
    }
}

TEST_CASE("upper bounds: a minimum that falls without end is followed") {
    const std::optional<ProvedPoint> best = best_of(model("x; y", "x + y", "x - 2*y = 1"), 1);
    REQUIRE(best);
    CHECK(best->hi < -1e30);
}

TEST_CASE("upper bounds: most offers are declined") {
    const Problem problem = model("x in [-2, 2]; y in [-2, 2]", "x + y", "x^2 + y^2 = 1");
    UpperBounds bounds(problem);
    const Box domain = problem.box();
    const std::vector<double> guess{-1, -1};
    const std::optional<ProvedPoint> best = bounds.offer(guess, domain, inf);
    REQUIRE(best);
    constexpr std::uint64_t nodes = 2000;
    constexpr std::uint64_t work_of_node = 10'000;
    const std::uint64_t start = detail::work_done;
    for (std::uint64_t k = 0; k < nodes; ++k) {
        detail::work_done += work_of_node;
        if (bounds.offer(guess, domain, best->hi)) FAIL("the same minimum is proved again");
    }
    CHECK(detail::work_done - start < nodes * work_of_node * 11 / 10);
}

struct FixedAnswer {
    std::vector<double> answer;

    [[nodiscard]] bool improve(std::span<double> point, const Box& /*within*/) const {
        std::copy(answer.begin(), answer.end(), point.begin());
        return true;
    }
};

TEST_CASE("upper bounds: a user's solver gives only hints") {
    const Problem problem = model("x in [-2, 2]; y in [-2, 2]", "x", "x^2 + y^2 = 1");
    const UpperBounds rough(problem, FixedAnswer{{0.6, 0.8000001}});
    const std::optional<ProvedPoint> best = best_of(rough, problem);
    REQUIRE(best);
    CHECK(best->hi == Approx(0.6).margin(1e-6));
    CHECK_FALSE(best_of(UpperBounds(problem, FixedAnswer{{-9, 9}}), problem));
    CHECK_FALSE(best_of(UpperBounds(problem, FixedAnswer{{inf, std::nan("")}}), problem));
}

}  // namespace upper_bounds_test
