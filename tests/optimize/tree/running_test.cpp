// What branch-and-bound has from the engine: threads, callbacks, limits and checkpoints.
#include <cfenv>
#include <memory>
#include <set>
#include <thread>

#include <catch2/catch.hpp>

#include <enclos/contract/propagate.hpp>
#include <enclos/io/optimize_checkpoint.hpp>
#include <enclos/optimize/branch_and_bound.hpp>

#include "support/planted_minimum.hpp"

namespace running_test {

using namespace enclos;

/// Its minimum is -1, at two points. HC4 alone takes some ten thousand nodes for a gap of 0.004.
Problem wells() {
    Problem problem;
    const Variable x = problem.variable("x", {-3, 4});
    const Variable y = problem.variable("y", {-3, 4});
    problem.minimize(sqr(sqr(x)) - 2 * sqr(x) + sqr(x) - 2 * x * y + sqr(y));
    return problem;
}

OptimizeOptions coarse() { return {.rel_gap = 4e-3, .abs_gap = 4e-3}; }

bool has_both_wells(const OptimizeResult& result) {
    return std::ranges::all_of(std::array{-1.0, 1.0}, [&result](double x) {
        return std::ranges::any_of(result.boxes, [x](const Solution& box) {
            return subset(Box(2, Interval(x)), box.bounds);
        });
    });
}

TEST_CASE("threads share an optimisation, and call back on the caller's", "[optimize][threads]") {
    OptimizeOptions options = coarse();
    options.threads = GENERATE(1U, 3U);
    options.all = GENERATE(false, true);
    const std::thread::id caller = std::this_thread::get_id();
    const auto is_callers = [&] {
        return std::this_thread::get_id() == caller && std::fegetround() == FE_TONEAREST;
    };
    bool are_right = true;
    double last_value = test::inf;
    std::vector<OptimizeState> states;
    options.on_solution = [&](const Box& best, double value) {
        are_right = are_right && is_callers() && best.size() == 2 && value <= last_value;
        last_value = value;
    };
    options.progress_interval = options.checkpoint_interval = 0.002;
    options.on_progress = [&](const OptimizeProgress& now) {
        are_right = are_right && is_callers() && contains(now.optimum, -1);
    };
    options.on_checkpoint = [&](const OptimizeState& now) { states.push_back(now); };
    const OptimizeResult result = BranchAndBound<Hc4>(wells()).optimize(options);
    CHECK(are_right);
    CHECK(test::meets_gap(result, 4e-3));
    CHECK(contains(result.optimum, -1));
    CHECK(result.optimum.hi() == last_value);
    CHECK(has_both_wells(result) == options.all);

    // Each state is whole, though workers had some of its boxes.
    for (std::size_t k = 0; k < states.size(); k += states.size() / 8 + 1) {
        OptimizeOptions again = coarse();
        again.all = options.all;
        again.timeout = 0;
        again.resume = &states[k];
        const OptimizeResult at_once = optimize(wells(), again);
        REQUIRE(contains(at_once.optimum, -1));
        REQUIRE(has_both_wells(at_once) == options.all);
    }
}

TEST_CASE("threads with the default bounds lose no minimiser", "[optimize][threads]") {
    Problem ring;
    const Variable x = ring.variable("x", {-2, 2});
    const Variable y = ring.variable("y", {-2, 2});
    const Variable t = ring.variable("t", {-9, 9});
    ring.add(t == sin(sqr(x) + sqr(y) - 1) * (sqr(x) + sqr(y) - 1));
    ring.add(sqr(x) + sqr(y) <= 3);
    ring.maximize(-t);
    const OptimizeResult result = optimize(ring, {.all = true, .eps = 0.01, .threads = 3});
    CHECK(test::meets_gap(result));
    CHECK(contains(result.optimum, 0));
    for (int k = 0; k < 100; ++k) {
        const Box point{cos(Interval(k)), sin(Interval(k)), Interval(0)};
        CHECK(std::ranges::any_of(
            result.boxes, [&](const Solution& box) { return !disjoint(box.bounds, point); }));
    }
}

/// It cannot be copied.
struct Failing {
    using interval_type = Interval;
    std::unique_ptr<int> calls = std::make_unique<int>(0);
    bool contract(Box& /*box*/) const {
        if (++*calls > 5000) throw std::runtime_error("enough");
        return true;
    }
};

TEST_CASE("an exception from a policy reaches the optimiser's caller", "[optimize][threads]") {
    CHECK_THROWS_WITH(BranchAndBound<Failing>(wells()).optimize({.threads = 2}), "enough");
    CHECK(std::fegetround() == FE_TONEAREST);
}

TEST_CASE("each limit of an optimisation says so, and leaves a true enclosure", "[optimize]") {
    const BranchAndBound<Hc4> search(wells());
    const auto check = [](const OptimizeResult& result, Status status) {
        CHECK(result.status == status);
        CHECK(result.outcome == OptimizeOutcome::stopped);
        CHECK(contains(result.optimum, -1));
        CHECK(has_both_wells(result));
    };
    check(search.optimize({.all = true, .timeout = 0}), Status::timeout);
    check(search.optimize({.all = true, .max_solutions = 1}), Status::limit);
    check(search.optimize(test::NodeLimit().on({.all = true}, 50)), Status::interrupted);
}

TEST_CASE("a checkpoint of an optimisation knows its problem", "[optimize]") {
    Problem problem = wells();
    OptimizeState state;
    OptimizeOptions options = coarse();
    options.on_checkpoint = [&state](const OptimizeState& now) { state = now; };
    static_cast<void>(BranchAndBound<Hc4>(problem).optimize(test::NodeLimit().on(options, 99)));
    const std::string bytes = detail::encode_optimize_checkpoint(state, problem);
    const auto open = [](std::string_view file, const Problem& model) {
        return detail::decode_optimize_checkpoint(file, model, "file");
    };
    const OptimizeState read = open(bytes, problem);
    CHECK(read.open == state.open);
    CHECK(detail::encode_optimize_checkpoint(read, problem) == bytes);
    const OptimizeResult tighter = optimize(problem, {.resume = &read});
    CHECK(test::meets_gap(tighter));
    CHECK(tighter.stats.nodes > 99);

    using Catch::Contains;
    CHECK_THROWS_WITH(optimize(problem, {.relax = 1e-8, .resume = &read}), Contains("relax"));
    CHECK_THROWS_WITH(detail::decode_checkpoint(bytes, problem, "file"), Contains("of optimize"));
    SearchState solving;
    solving.variable_count = 2;
    CHECK_THROWS_WITH(open(detail::encode_checkpoint(solving, problem), problem),
                      Contains("of solve"));
    problem.maximize(problem.objective()->function);
    CHECK_THROWS_WITH(open(bytes, problem), Contains("minimisation"));
    problem.minimize(problem.variable_at(0));
    CHECK_THROWS_WITH(open(bytes, problem), Contains("another objective"));
    problem.add(problem.variable_at(0) >= 0);
    CHECK_THROWS_WITH(open(bytes, problem), Contains("another model"));

    // Damage under a right checksum is refused, or else is a state like any other.
    constexpr std::size_t head = detail::checkpoint_magic.size() + 16;
    const Problem same = wells();
    test::Random random(1);
    int refused = 0;
    for (int trial = 0; trial < 200; ++trial) {
        std::string body = bytes.substr(head, bytes.size() - head - 8);
        body[random.index(200)] = static_cast<char>(random.one_in(2) ? 255 : random.index(256));
        try {
            const OptimizeState other =
                open(detail::seal_checkpoint(body, same, detail::optimisation_mark), same);
            if (other.relax == 0)
                static_cast<void>(optimize(same, {.timeout = 0, .resume = &other}));
        } catch (const CheckpointError&) {
            ++refused;
        }
    }
    CHECK(refused > 20);
}

TEST_CASE("best first gives back each box once, the least bound first", "[optimize]") {
    Problem line;
    line.variable("x");
    test::Random random(2);
    BestFirst order(line);
    std::set<std::size_t> open;
    for (std::size_t node = 0; node < 5000; ++node) {
        const double bound = random.one_in(5) ? -test::inf : random.uniform(0, 1);
        order.push(node, {Interval(random.number()), Interval(bound, 1)});
        open.insert(node);
        if (!random.one_in(3)) REQUIRE(open.erase(order.pop().value()) == 1);
    }
    while (const auto node = order.pop()) REQUIRE(open.erase(*node) == 1);
    CHECK(open.empty());

    BestFirst few(line);
    std::size_t next = 0;
    for (const double bound : {5.0, 1.0, 3.0, 9.0})
        few.push(next++, {Interval(0), Interval(bound, 10)});
    CHECK(few.pop() == 1U);
    few.push(4, {Interval(0), Interval(3.5, 10)});
    CHECK(few.pop() == 4U);  // A dive.
    CHECK(few.pop() == 2U);
}

TEST_CASE("best first turns depth-first rather than fill the memory", "[optimize]") {
    Problem line;
    line.variable("x");
    BestFirst order(line);
    Box vast(1'000'000);  // Of 16 MB.
    std::vector<int> depths{0};
    std::size_t open = 1;
    std::size_t most_open = 0;
    vast[1] = Interval(0, 0);
    order.push(0, vast);
    while (const auto node = order.pop()) {
        most_open = std::max(most_open, open--);
        const int depth = depths[*node] + 1;
        for (int part = 0; part < 2 && depth <= 9; ++part, ++open) {
            vast[1] = Interval(depth);
            order.push(depths.size(), vast);
            depths.push_back(depth);
        }
    }
    CHECK(depths.size() == 1023);
    CHECK(most_open <= 22 + 9);
}

}  // namespace running_test
