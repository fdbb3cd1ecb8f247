#include <catch2/catch.hpp>

#include <enclos/linear/square/linearisation.hpp>
#include <enclos/linear/structure/matching.hpp>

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

using Edges = std::vector<detail::Matching::Edge>;

/// The number of edges and their weight, or -1 edges if two share an end.
std::pair<int, double> score_of(const Edges& edges, const std::vector<double>& weights,
                                auto is_in) {
    std::pair<int, double> score{0, 0};
    unsigned ends = 0;
    for (std::size_t k = 0; k < edges.size(); ++k) {
        if (!is_in(k)) continue;
        const unsigned own = 1U << edges[k].row | 256U << edges[k].column;
        if ((ends & own) != 0) return {-1, 0};
        ends |= own;
        score = {score.first + 1, score.second + weights[k]};
    }
    return score;
}

TEST_CASE("the matching is the best of all, on sparse and non-square graphs", "[linear]") {
    test::Random random(20);
    for (int trial = 0; trial < 300; ++trial) {
        const std::size_t rows = 1 + random.index(6);
        const std::size_t columns = 1 + random.index(6);
        Edges edges(random.index(12));
        for (auto& edge : edges) edge = {random.index(rows), random.index(columns)};
        detail::Matching matching(rows, columns, edges);
        for (int round = 0; round < 2; ++round) {
            std::vector<double> weights(edges.size());
            for (double& weight : weights) weight = random.integer(0, 8) / 8.0;
            std::pair<int, double> best{0, 0};
            for (unsigned set = 0; set < 1U << edges.size(); ++set) {
                best = std::max(best, score_of(edges, weights, [set](std::size_t k) {
                                    return (set >> k & 1) != 0;
                                }));
            }
            matching.solve(weights);
            REQUIRE(score_of(edges, weights, [&](std::size_t k) { return matching.contains(k); }) ==
                    best);
        }
    }
}

}  // namespace linear_test
