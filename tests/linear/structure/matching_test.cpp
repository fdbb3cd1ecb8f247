#include <catch2/catch.hpp>

#include <enclos/linear/structure/matching.hpp>

#include "support/random.hpp"

using namespace enclos;

namespace matching_test {

using Edges = detail::LeanVector<detail::Matching::Edge>;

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

}  // namespace matching_test
