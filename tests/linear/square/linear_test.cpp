#include <catch2/catch.hpp>

#include <enclos/linear/square/linearisation.hpp>

#include "support/random.hpp"

using namespace enclos;

namespace linear_test {

TEST_CASE("the approximate inverse inverts, or says that it cannot", "[linear]") {
    test::Random random(10);
    const std::size_t n = GENERATE(1U, 2U, 7U, 70U);
    detail::SquareMatrix<double> a;
    a.assign(n, 0);
    for (std::size_t i = 0; i < n; ++i) {
        for (double& entry : a[i]) entry = random.one_in(2) ? 0 : random.uniform(-1, 1);
        a[i][(i + 1) % n] = 10;  // Off the diagonal, so that rows must be swapped.
    }
    detail::SquareMatrix<double> scratch = a;
    detail::SquareMatrix<double> inverse;
    REQUIRE(approximate_inverse(scratch, inverse));
    double worst = 0;
    for (std::size_t k = 0; k < n * n; ++k) {
        double entry = k / n == k % n ? -1 : 0;
        for (std::size_t t = 0; t < n; ++t) entry += inverse[k / n][t] * a[t][k % n];
        worst = std::max(worst, std::abs(entry));
    }
    CHECK(worst < 1e-12);
    a[0][0] = std::nan("");
    CHECK_FALSE(approximate_inverse(a, inverse));
}

TEST_CASE("the contraction rate is below one only where the Jacobian is regular", "[linear]") {
    Problem problem;
    const auto x = problem.variable("x");
    const auto y = problem.variable("y");
    // Badly scaled, and singular where x = 0.
    problem.add(sqr(x) + 1e9 * y == 1);
    problem.add(1e9 * y == 0);
    detail::Linearisation<Interval> system(problem);
    const auto rate = [&](const Interval& side) {
        const RoundingGuard guard;
        REQUIRE((system.jacobian().evaluate({side, {0, 1}}) && system.precondition() &&
                 system.multiply()));
        return system.contraction_rate();
    };
    CHECK(rate({0.01, 2}) < 1);
    CHECK(rate({0, 2}) >= 1);
    CHECK(rate({-0.01, 2}) >= 1);
}

}  // namespace linear_test
