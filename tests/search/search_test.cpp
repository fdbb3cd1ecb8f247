// Limits, callbacks, orders and splitters.
#include <catch2/catch.hpp>

#include <enclos/enclos.hpp>

#include "support/random.hpp"

using namespace enclos;

namespace search_test {

/// Its roots are k pi for k from 1 to 31.
Problem many_roots() {
    Problem problem;
    problem.add(sin(problem.variable("x", {1, 100})) == 0);
    return problem;
}

bool covers_every_root(const Result& result) {
    for (int k = 1; k <= 31; ++k) {
        const Interval root = k * detail::pi_enclosure<Interval>();
        if (std::ranges::all_of(result.boxes,
                                [&](const Solution& s) { return disjoint(s.bounds[0], root); }))
            return false;
    }
    return true;
}

struct Spy {
    std::vector<Box>* seen;
    bool contract(Box& box) const {
        seen->push_back(box);
        return true;
    }
};

TEST_CASE("a search that stops early returns the rest as pending", "[search]") {
    const Result limited = solve(many_roots(), {.max_solutions = 5});
    CHECK(limited.status == Status::limit);
    CHECK(limited.count(BoxKind::unique) == 5);
    CHECK(covers_every_root(limited));

    const Result late = solve(many_roots(), {.timeout = 0});
    CHECK(late.status == Status::timeout);
    CHECK(late.count(BoxKind::pending) == 1);
    CHECK(covers_every_root(late));

    std::atomic<bool> stop = false;
    const Result interrupted =
        solve(many_roots(),
              {.on_solution = [&](const Solution& /*s*/) { stop = true; }, .interrupt = &stop});
    CHECK(interrupted.status == Status::interrupted);
    CHECK(interrupted.count(BoxKind::unique) == 1);
    CHECK(covers_every_root(interrupted));
}

TEST_CASE("a contractor is told when to stop", "[search]") {
    struct Stubborn {
        std::atomic<bool>* stop;
        bool contract(Box& /*box*/) const {
            CHECK_FALSE(should_stop());
            *stop = true;
            CHECK(should_stop());
            return true;
        }
    };
    std::atomic<bool> stop = false;
    CHECK(BranchAndPrune(many_roots(), Stubborn{&stop}, RoundRobin())
              .solve({.interrupt = &stop})
              .stats.nodes == 1);
    CHECK_FALSE(should_stop());
}

TEST_CASE("the callback sees each box once, and a solver can be run again", "[search]") {
    BranchAndPrune<Hc4> solver(many_roots());
    std::size_t calls = 0;
    const Result first = solver.solve({.on_solution = [&](const Solution& /*s*/) { ++calls; }});
    CHECK(calls == 31);
    CHECK(first.count(BoxKind::unique) == 31);
    CHECK(std::ranges::is_sorted(first.boxes, {},
                                 [](const Solution& s) { return s.bounds[0].lo(); }));
    CHECK(solver.solve().stats.revisions == first.stats.revisions);
    CHECK_THROWS_WITH(solver.solve({.eps = -1}), Catch::Contains("eps"));
}

TEST_CASE("depth-first goes down, and breadth-first across", "[search]") {
    const auto third_box = [](auto order) {
        std::vector<Box> seen;
        BranchAndPrune(many_roots(), Spy{&seen}, RoundRobin(), order).solve();
        return seen.at(2)[0];
    };
    CHECK(width(third_box(DepthFirst())) == 99.0 / 4);
    CHECK(width(third_box(BreadthFirst())) == 99.0 / 2);
}

TEST_CASE("a regular box is proved at once, without splitting down to eps", "[search]") {
    Problem problem;
    problem.add(sqr(problem.variable("x", {1, 3})) == 2);
    std::vector<Box> seen;
    const Result result = BranchAndPrune(problem, Spy{&seen}, RoundRobin()).solve();
    CHECK(seen.size() == 1);
    CHECK(max_width(result.boxes.at(0).bounds) < 1e-15);
}

TEST_CASE("each splitter chooses its own variable", "[search]") {
    Problem problem;
    const auto x = problem.variables("x", 4);
    problem.add(1000 * x[1] + 900 * x[2] == 0);
    problem.add(x[2] + x[3] / 1000 == 0);
    const Box box{{0, 1}, {0, 1}, {0, 1}, {0, 8}};
    CHECK(RoundRobin::split(box, {}).variable == 0);
    CHECK(RoundRobin::split(box, {.previous = 3}).variable == 0);
    CHECK(RoundRobin::split(box, {.eps = 1, .previous = 0}).variable == 3);
    CHECK(LargestFirst::split(box, {}).variable == 3);
    CHECK(Smear(problem).split(box, {}).variable == 1);
    CHECK(SmearRelative(problem).split(box, {}).variable == 2);
}

TEST_CASE("splitting any side comes to an end", "[search]") {
    test::Random random(19);
    for (int trial = 0; trial < 500; ++trial) {
        const auto [lo, hi] = random.around(random.number());
        const bool upward = random.one_in(2);
        Box box{{lo, hi}};
        for (int depth = 0; is_splittable(box[0], 1e-8); ++depth) {
            const auto [variable, lower, upper] = bisect(box, 0);
            CAPTURE(lo, hi, box);
            REQUIRE((depth < 100 && hull(lower, upper) == box[0] && !disjoint(lower, upper)));
            box[0] = upward ? upper : lower;
        }
    }
}

TEST_CASE("a splitter that makes no progress is an error", "[search]") {
    struct Lazy {
        static Split split(const Box& box, const SplitContext& /*context*/) {
            return {0, box[0], box[0]};
        }
    };
    CHECK_THROWS_AS(BranchAndPrune(many_roots(), Hc4(many_roots()), Lazy()).solve(),
                    std::logic_error);
}

}  // namespace search_test
