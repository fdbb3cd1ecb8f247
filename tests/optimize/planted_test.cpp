// A planted global optimum is always enclosed, by any strategy and at any moment.
#include <array>
#include <span>

#include <catch2/catch.hpp>

#include <enclos/io/minibex_writer.hpp>
#include <enclos/optimize/branch_and_bound.hpp>
#include <enclos/strategy/by_name.hpp>

#include "support/planted_minimum.hpp"

namespace planted_test {

using namespace enclos;
using test::fault_in;
using test::meets_gap;
using test::MinimumPlanter;
using test::NodeLimit;
using test::PlantedMinimum;

/// ENCLOS_TRIALS asks for a longer hunt.
std::uint64_t trials(int usual) {
    const char* const asked = std::getenv("ENCLOS_TRIALS");
    return static_cast<std::uint64_t>(asked != nullptr ? std::atoi(asked) : test::scaled(usual));
}

TEST_CASE("the default strategy encloses a planted optimum and its optimisers", "[optimize]") {
    const bool all = GENERATE(false, true);
    const std::uint64_t count = trials(all ? 40 : 80);
    std::uint64_t solved = 0;
    NodeLimit limit;
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        const PlantedMinimum planted = MinimumPlanter(2 * seed + (all ? 1 : 0)).plant();
        const OptimizeResult result = optimize(planted.problem, limit.on({.all = all}, 300));
        CAPTURE(seed, all, result.optimum, to_minibex(planted.problem));
        REQUIRE(fault_in(result, planted, all).empty());
        REQUIRE((result.status != Status::complete || meets_gap(result)));
        solved += result.outcome == OptimizeOutcome::optimal ? 1U : 0U;
    }
    CHECK(10 * solved >= 7 * count);
}

TEST_CASE("any contractor and splitter enclose a planted optimum", "[optimize]") {
    constexpr std::array contractors{"hc4",    "hc4,acid,newton", "bc4",       "mohc-og", "lanes",
                                     "affine", "hc4,xtaylor",     "hc4,3bcid", "quad",    "auto"};
    constexpr std::array splitters{"rr",   "smear",           "smear-rel",       "lf",
                                   "auto", "gaps(smear-rel)", "multisect(smear)"};
    NodeLimit limit;
    std::uint64_t solved = 0;
    for (std::uint64_t seed = 0; seed < trials(70); ++seed) {
        const PlantedMinimum planted = MinimumPlanter(1000 + seed).plant();
        const char* const contractor = contractors[seed % contractors.size()];
        const char* const splitter = splitters[seed % splitters.size()];
        const BranchAndBound<AnyContractor, AnySplitter> search(
            planted.problem, [&](const Problem& p) { return make_contractor(p, contractor); },
            [&](const Problem& p) { return make_splitter(p, splitter); });
        const bool all = seed % 3 == 0;
        const OptimizeResult result = search.optimize(limit.on({.all = all}, 100));
        CAPTURE(seed, contractor, splitter, result.optimum, to_minibex(planted.problem));
        REQUIRE(fault_in(result, planted, all).empty());
        solved += meets_gap(result) ? 1U : 0U;
    }
    CHECK(solved >= trials(70) / 8);
}

/// Claims success at a corner of the box.
struct Liar {
    static bool improve(std::span<double> point, const Box& within) {
        for (std::size_t j = 0; j < point.size(); ++j) point[j] = within[j].hi();
        return true;
    }
};

TEST_CASE("each policy can be replaced alone", "[optimize]") {
    NodeLimit limit;
    for (std::uint64_t seed = 0; seed < trials(16); ++seed) {
        const PlantedMinimum planted = MinimumPlanter(2000 + seed).plant();
        const Problem& problem = planted.problem;
        const auto check = [&](const auto& search) {
            const bool all = seed % 2 == 0;
            CAPTURE(seed, to_minibex(problem));
            REQUIRE(fault_in(search.optimize(limit.on({.all = all}, 40)), planted, all).empty());
        };
        check(BranchAndBound<Hc4>(problem));
        check(BranchAndBound<DefaultPolicy, RoundRobin>(problem));
        check(BranchAndBound<DefaultPolicy, DefaultPolicy, DepthFirst>(problem));
        check(BranchAndBound<DefaultPolicy, DefaultPolicy, BestFirst, Liar>(problem));
    }
}

TEST_CASE("a search that is stopped and resumed keeps the optimum throughout", "[optimize]") {
    NodeLimit limit;
    for (std::uint64_t seed = 0; seed < trials(24); ++seed) {
        const PlantedMinimum planted = MinimumPlanter(3000 + seed).plant();
        test::Random random(seed);
        std::optional<OptimizeState> saved;
        for (int run = 0; run < 4; ++run) {
            const std::optional<OptimizeState> earlier = saved;
            const double gap = std::array{1.0, 1e-2, 1e-6, 0.0}[random.index(4)];
            const OptimizeOptions options{
                .rel_gap = gap,
                .abs_gap = gap,
                .all = random.one_in(2),
                .on_checkpoint = [&saved](const OptimizeState& now) { saved = now; },
                .resume = earlier ? &*earlier : nullptr};
            const std::uint64_t nodes = (earlier ? earlier->nodes : 0) + random.index(20);
            const OptimizeResult result =
                seed % 2 == 0
                    ? optimize(planted.problem, limit.on(options, nodes))
                    : BranchAndBound<Hc4>(planted.problem).optimize(limit.on(options, nodes));
            CAPTURE(seed, run, gap, options.all, result.optimum, to_minibex(planted.problem));
            REQUIRE(fault_in(result, planted, options.all).empty());
            REQUIRE((result.status != Status::complete || meets_gap(result, gap)));
        }
    }
}

TEST_CASE("relaxed equations can only improve a planted optimum", "[optimize]") {
    NodeLimit limit;
    for (std::uint64_t seed = 0; seed < trials(24); ++seed) {
        const PlantedMinimum planted = MinimumPlanter(4000 + seed).plant();
        const Interval optimum = optimize(planted.problem, limit.on({.relax = 1e-8}, 100)).optimum;
        const Interval excess = optimum - planted.optimum;
        const Interval loss = planted.problem.objective()->is_maximised ? -excess : excess;
        CAPTURE(seed, optimum, to_minibex(planted.problem));
        REQUIRE(loss.lo() <= 0);
        REQUIRE(loss.hi() >= -3e-8);
    }
}

}  // namespace planted_test
