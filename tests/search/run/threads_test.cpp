// Threads, progress, and states to resume from.
#include <cfenv>
#include <mutex>
#include <set>
#include <thread>

#include <catch2/catch.hpp>

#include <enclos/enclos.hpp>

namespace threads_test {

using namespace enclos;

/// 1,369 roots on a grid, so that each shares a coordinate with many. Some lie on cuts.
Problem grid() {
    Problem problem;
    const auto x = problem.variable("x", {-58, 58});
    const auto y = problem.variable("y", {-58, 58});
    problem.add(sin(x) + sin(y) / 2 == 0);
    problem.add(sin(y) + sin(x) / 3 == 0);
    return problem;
}

Problem ring() {
    Problem problem;
    const auto x = problem.variables("x", 2, {-3, 3});
    const Expr r = sqr(x[0]) + sqr(x[1]);
    problem.add(r <= 4);
    problem.add(r >= 1);
    return problem;
}

/// HC4, which first tells a test that it is about to run.
struct Watched {
    Hc4 inner;
    std::function<void()> notice;

    bool contract(Box& box) {
        notice();
        return inner.contract(box);
    }
};

Result run(
    const Problem& problem, const SolveOptions& options, std::function<void()> notice = [] {}) {
    return BranchAndPrune(problem, Watched{Hc4(problem), std::move(notice)}, RoundRobin())
        .solve(options);
}

bool are_same_points(const std::vector<Solution>& a, const std::vector<Solution>& b) {
    return std::ranges::equal(a, b, [](const Solution& x, const Solution& y) {
        return x.kind == y.kind && !disjoint(x.bounds, y.bounds);
    });
}

bool are_identical(const std::vector<Solution>& a, const std::vector<Solution>& b) {
    return std::ranges::equal(a, b, [](const Solution& x, const Solution& y) {
        return x.kind == y.kind && x.bounds == y.bounds && x.free == y.free;
    });
}

bool covers(const Result& partial, const Result& whole) {
    return std::ranges::all_of(whole.boxes, [&](const Solution& root) {
        return std::ranges::any_of(
            partial.boxes, [&](const Solution& s) { return !disjoint(s.bounds, root.bounds); });
    });
}

TEST_CASE("any number of threads gives the same solutions in the same order", "[threads]") {
    const Result alone = solve(grid());
    REQUIRE(alone.count(BoxKind::unique) == std::size_t{37} * 37);
    for (const std::size_t threads : {0U, 2U, 7U}) {
        const Result together = solve(grid(), {.threads = threads});
        CHECK(together.status == Status::complete);
        CHECK(are_same_points(together.boxes, alone.boxes));
    }
    CHECK_THROWS_WITH(solve(grid(), {.threads = 5000}), Catch::Contains("limit is 1024 threads"));
}

TEST_CASE("a paving streams box for box as on one thread, to the calling thread", "[threads]") {
    const auto stream = [](std::size_t threads, std::vector<Solution>& boxes) {
        const std::thread::id caller = std::this_thread::get_id();
        bool as_called = true;
        const auto on_box = [&](const Solution& box) {
            as_called = as_called && std::this_thread::get_id() == caller &&
                        std::fegetround() == FE_TONEAREST;
            boxes.push_back(box);
        };
        Result result = run(
            ring(), {.eps = 2e-4, .on_solution = on_box, .keep_boxes = false, .threads = threads});
        CHECK(as_called);
        return result;
    };
    std::vector<Solution> expected;
    std::vector<Solution> boxes;
    const Result alone = stream(1, expected);
    const Result together = stream(4, boxes);
    CHECK(expected.size() > 150'000);  // More than may wait for their turn.
    CHECK(are_identical(boxes, expected));
    CHECK(together.stats.nodes == alone.stats.nodes);
    CHECK(together.inner_volume == alone.inner_volume);
}

TEST_CASE("work is shared, and a worker's exception reaches the caller", "[threads]") {
    std::mutex mutex;
    std::set<std::thread::id> seen;
    const auto fail_on_the_third = [&] {
        const std::lock_guard lock(mutex);
        seen.insert(std::this_thread::get_id());
        if (seen.size() == 3) throw std::runtime_error("from a worker");
    };
    CHECK_THROWS_WITH(run(ring(), {.eps = 0, .timeout = 60, .keep_boxes = false, .threads = 2},
                          fail_on_the_third),
                      "from a worker");

    const auto fail = [](const Progress& progress) {
        if (progress.nodes > 50'000) throw std::runtime_error("from a callback");
    };
    CHECK_THROWS_WITH(
        run(ring(), {.eps = 0, .threads = 3, .on_progress = fail, .progress_interval = 0}),
        "from a callback");
}

TEST_CASE("a policy's copy on another thread never sees the work counter go back", "[threads]") {
    std::atomic<bool> went_back = false;
    run(grid(), {.threads = 3}, [&went_back, seen = std::uint64_t{0}]() mutable {
        if (detail::work_done < std::exchange(seen, detail::work_done)) went_back = true;
    });
    CHECK_FALSE(went_back);
}

TEST_CASE("threads that stop early lose nothing", "[threads]") {
    const Result whole = run(grid(), {});
    const Result limited = run(grid(), {.max_solutions = 900, .threads = 3});
    CHECK(limited.status == Status::limit);
    CHECK(limited.count(BoxKind::unique) == 900);
    CHECK(covers(limited, whole));

    std::atomic<int> nodes = 0;
    std::atomic<bool> stop = false;
    const Result interrupted = run(grid(), {.interrupt = &stop, .threads = 3}, [&] {
        if (++nodes < static_cast<int>(whole.stats.nodes / 2)) return;
        stop = true;
        while (!should_stop()) std::this_thread::yield();
    });
    CHECK(interrupted.status == Status::interrupted);
    CHECK(interrupted.count(BoxKind::unknown) == 0);
    CHECK(covers(interrupted, whole));
}

TEST_CASE("a search goes on from any of its states, with any number of threads", "[threads]") {
    const bool is_paving = GENERATE(false, true);
    const Problem problem = is_paving ? ring() : grid();
    const Result whole = run(problem, {.eps = 2e-3});
    std::vector<SearchState> states;
    const auto keep = [&states](const SearchState& state) { states.push_back(state); };
    run(problem, {.eps = 2e-3, .threads = 3, .on_checkpoint = keep, .checkpoint_interval = 0.002});
    run(problem, {.eps = 2e-3, .on_checkpoint = keep, .checkpoint_interval = 0.004});
    run(problem, {.eps = 2e-3, .max_solutions = 700, .threads = 2, .on_checkpoint = keep});
    REQUIRE(states.size() >= 6);
    const std::size_t stride = 1 + states.size() / 12;
    for (std::size_t k = states.size() - 1; k < states.size(); k -= stride) {
        const Result rest = run(problem, {.eps = 2e-3, .threads = 1 + k % 3, .resume = &states[k]});
        CAPTURE(is_paving, k);
        CHECK(rest.status == Status::complete);
        CHECK((is_paving ? are_identical : are_same_points)(rest.boxes, whole.boxes));
        if (is_paving) CHECK(rest.stats.nodes == whole.stats.nodes);
    }
    Problem other;
    other.variable("x");
    CHECK_THROWS_WITH(run(other, {.resume = states.data()}), Catch::Contains("another problem"));
}

TEST_CASE("a proof that a stop cuts short is tried again on resuming", "[threads]") {
    Problem problem;
    const auto x = problem.variable("x", {1, 2});
    problem.add(sqr(x) + x == 3);
    std::atomic<bool> stop = false;
    SearchState last;
    const auto keep = [&last](const SearchState& state) { last = state; };
    const Result first =
        run(problem, {.eps = 1, .interrupt = &stop, .on_checkpoint = keep}, [&] { stop = true; });
    CHECK(first.count(BoxKind::unknown) == 0);
    CHECK(run(problem, {.eps = 1, .resume = &last}).count(BoxKind::unique) == 1);
}

TEST_CASE("progress rises to the whole", "[threads]") {
    std::vector<Progress> seen;
    const Result result = run(grid(), {.on_progress = [&](const Progress& p) { seen.push_back(p); },
                                       .progress_interval = 0});
    REQUIRE(seen.size() >= result.stats.nodes);
    CHECK(std::ranges::is_sorted(seen, {}, &Progress::explored));
    CHECK(seen[seen.size() / 2].explored == Approx(0.5).margin(0.2));
    CHECK(seen.back().explored == Approx(1));
    CHECK(seen.back().solutions == result.boxes.size());
    CHECK(seen.back().nodes == result.stats.nodes);
}

}  // namespace threads_test
