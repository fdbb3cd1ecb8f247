// Seeded property tests of the whole search: no solution is lost, and no proof is false.
#include <catch2/catch.hpp>

#include <enclos/enclos.hpp>

#include "support/systems.hpp"

using namespace enclos;
using namespace enclos::test;

namespace soundness_test {

/// Ends a search after a number of nodes, since a limit in seconds would not repeat.
template <class C>
struct Budgeted {
    C inner;
    int nodes_left;
    std::atomic<bool>* spent;

    bool contract(Box& box) {
        *spent = --nodes_left <= 0;
        return inner.contract(box);
    }
};

template <class C, class S, class Order>
Result solve_briefly(const Problem& problem) {
    std::atomic<bool> spent = false;
    BranchAndPrune<Budgeted<C>, S, Order> solver(problem, {C(problem), 200, &spent}, S(problem));
    return solver.solve({.eps = 1e-6, .interrupt = &spent});
}

auto count_holding(const Result& result, const Box& point, std::optional<BoxKind> kind = {}) {
    return std::ranges::count_if(result.boxes, [&](const Solution& box) {
        return box.kind == kind.value_or(box.kind) && subset(point, box.bounds);
    });
}

struct Idle {
    explicit Idle(const Problem& /*problem*/) {}
    static bool contract(Box& /*box*/) { return true; }
};

/// x0 is a root of a product of linear factors, and each further variable is too, less x0.
struct Lattice {
    Problem problem;
    std::vector<Box> roots;

    explicit Lattice(Random& random) {
        const auto x = problem.variables("x", 1 + random.index(3), {-16, 16});
        roots = {Box(x.size(), 0)};
        for (const Variable& variable : x) {
            const bool first = variable.index() == 0;
            std::vector<Expr> factors;
            std::vector<Box> extended;
            // Halves and integers, so that many roots lie on cuts.
            for (int twice = random.integer(-6, 0); twice < 4; twice += random.integer(1, 6)) {
                factors.push_back((first ? Expr(variable) : variable - x[0]) - twice / 2.0);
                for (Box root : roots) {
                    root[variable] = (first ? 0 : root[0]) + twice / 2.0;
                    extended.push_back(root);
                }
            }
            problem.add(product(factors) == 0);
            roots = extended;
        }
    }
};

TEST_CASE("known solutions of random systems are in the answer", "[search]") {
    Random random(12);
    std::ptrdiff_t proved = 0;
    for (int trial = 0; trial < scaled(600); ++trial) {
        const System system =
            random_system(random, {.polynomial = trial % 5 == 0, .square = trial % 3 != 0});
        const Result result =
            trial % 2 == 0
                ? solve_briefly<DefaultContractor, DefaultSplitter, DepthFirst>(system.problem)
                : solve_briefly<Hc4, RoundRobin, BreadthFirst>(system.problem);
        CAPTURE(trial, system.solution);
        REQUIRE(count_holding(result, system.solution) >= 1);
        const auto unique = count_holding(result, system.solution, BoxKind::unique);
        // Pieces of a manifold share their faces.
        if (std::ranges::all_of(result.boxes, [](const Solution& s) { return s.free.empty(); }))
            REQUIRE(unique + count_holding(result, system.solution, BoxKind::boundary) <= 1);
        proved += unique;
        for (const Solution& box : result.boxes) {
            if (box.kind == BoxKind::unique || box.kind == BoxKind::inner)
                REQUIRE(subset(box.bounds, system.problem.box()));
        }
    }
    CHECK(proved > scaled(100));
}

TEST_CASE("points of inner boxes are solutions", "[search]") {
    Random random(13);
    int sampled = 0;
    for (int trial = 0; trial < scaled(150); ++trial) {
        Problem problem;
        const auto x = problem.variables("x", 2, {-2, 2});
        const Expr f = random_expression(random, x);
        problem.add(f < 0.5);
        for (const Solution& box : solve_briefly<Hc4, LargestFirst, BreadthFirst>(problem).boxes) {
            if (box.kind != BoxKind::inner || !random.one_in(3)) continue;
            Box corner = box.bounds;
            for (Interval& side : corner) side = random.one_in(2) ? side.lo() : side.hi();
            CAPTURE(trial, corner);
            REQUIRE(detail::enclose_constant(value_at(f, x, corner)).lo() < 0.5);
            ++sampled;
        }
    }
    CHECK(sampled > scaled(200));
}

using Solvers =
    std::tuple<BranchAndPrune<DefaultContractor>, BranchAndPrune<Hc4, RoundRobin, BreadthFirst>,
               BranchAndPrune<Newton, Smear>, BranchAndPrune<Idle, LargestFirst>,
               BranchAndPrune<Propagate<Bc3Revise<>, Best1>, RoundRobin>>;

TEMPLATE_LIST_TEST_CASE("every root is proved exactly once, with any contractor", "[search]",
                        Solvers) {
    Random random(14);
    for (int trial = 0; trial < 25; ++trial) {
        const Lattice lattice(random);
        const Result result = TestType(lattice.problem).solve();
        CAPTURE(trial);
        REQUIRE(result.boxes.size() == lattice.roots.size());
        for (const Box& root : lattice.roots)
            REQUIRE(count_holding(result, root, BoxKind::unique) == 1);
    }
}

TEST_CASE("large sparse systems are proved, with or without an inverse", "[search]") {
    // Past 4096 variables there is no inverse. A diagonal of 2 is too weak to do without one.
    const auto [n, diagonal] = GENERATE(table<std::size_t, int>({{40, -5}, {40, 2}, {4100, 4}}));
    Random random(21);
    Problem problem;
    Box root(n);
    for (Interval& x : root) x = random.uniform(-1, 1);
    const auto x = problem.variables("x", n, {-2, 2});
    // The equations are out of order, so that the large entries are off the diagonal.
    for (std::size_t k = 0; k < n; ++k) {
        const std::size_t i = (7 * k + 3) % n;
        const auto offset = [&](std::size_t j) {
            return j < x.size() ? x[j] - root[j].lo() : Expr(0);
        };
        problem.add(diagonal * offset(i) + pow(offset(i), 3) / (100000 * diagonal) ==
                    offset(i - 1) + offset(i + 1));
    }
    const Result result = BranchAndPrune<Hc4>(problem).solve({.timeout = 60});
    REQUIRE(result.boxes.size() == 1);
    CHECK(count_holding(result, root, BoxKind::unique) == 1);
    CHECK(max_width(result.boxes[0].bounds) < 1e-12);
}

}  // namespace soundness_test
