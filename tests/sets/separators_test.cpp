#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/contract/propagate.hpp>
#include <enclos/contract/propagation/compiled.hpp>
#include <enclos/sets/contractors.hpp>
#include <enclos/sets/pave.hpp>

#include "support/pavings.hpp"
#include "support/random.hpp"

namespace separators_test {

using namespace enclos;
using Catch::Contains;
using test::check_area;

constexpr double half_turn = std::numbers::pi;

/// A user's own: the points whose first coordinate is at most zero.
struct LeftHalf {
    static void separate(Box& inner, Box& outer) {
        inner[0] = intersect(inner[0], Interval(0, test::inf));
        outer[0] = intersect(outer[0], Interval(-test::inf, 0));
    }
};
static_assert(Separator<LeftHalf> && Separator<SepUnion> && Contractor<CtcUnion>);

struct Plane {
    Problem problem;
    Variable x = problem.variable("x", {-4, 4});
    Variable y = problem.variable("y", {-4, 4});

    [[nodiscard]] SepFormula where(const Formula& formula) const { return {problem, formula}; }
    [[nodiscard]] Hc4 contractor(const Constraint& constraint) const {
        Problem one = problem;
        one.add(constraint);
        return Hc4(one);
    }
    void check(const AnySeparator& set, double area) const {
        check_area(pave(set, problem.box(), {.eps = 0.03}), area, 0.9);
    }
};

SepPolygon square(double left) {
    return SepPolygon({{left, 0}, {left + 2, 0}, {left + 2, 2}, {left, 2}});
}

TEST_CASE_METHOD(Plane, "the algebra of separators", "[sets]") {
    const SepFormula disc = where(sqr(x) + sqr(y) <= 1);
    check(disc, half_turn);
    check(!disc, 64 - half_turn);
    check(SepInter({disc, LeftHalf()}), half_turn / 2);
    check(SepUnion({disc, !AnySeparator(LeftHalf())}), 32 + half_turn / 2);
    check(SepQInter(1, {square(0), square(0.5), square(1)}), 4);
    check(!SepQInter(1, {square(0), square(0.5), square(1)}), 60);
    check(SepUnion(std::vector<AnySeparator>()), 0);
    check(SepInverse(problem, {x + y, x - y}, disc), half_turn / 2);
    check(SepInverse(problem, {x + y, x - y}, square(0)), 2);
    check(SepPolygon({{0, 0}, {3, 0}, {1, 1}, {0, 3}}), 3);
    CHECK_THROWS_WITH(pave(disc, Box(3, Interval(0, 1))), Contains("2 variables"));
    CHECK_THROWS(SepPolygon({{0, 0}, {1, 1}}));
}

TEST_CASE_METHOD(Plane, "projections of separators", "[sets]") {
    Problem space = problem;
    const Variable z = space.variable("z");
    check(SepProj(SepFormula(space, sqr(x) + sqr(y) + sqr(z) == 1), {Interval(-2, 2)}), half_turn);
    // A square that slides along x.
    const SepProj swept(SepInverse(space, {x - z, y}, square(0)), {Interval(0, 1)});
    check(swept, 6);
    check(!swept, 58);
    const Variable turn = space.variable("turn");
    check(SepProj(SepFormula(space, x == z * cos(turn) && y == z * sin(turn)),
                  {Interval(1, 2), Interval(0, 3)}),
          4.5);
}

TEST_CASE_METHOD(Plane, "a complement leaves out the points where a function is undefined",
                 "[sets]") {
    check(!where(sqrt(x) <= 1), 24);
    check(!!where(sqrt(x) <= 1), 8);
    check(!SepInverse(problem, {y, sqrt(x)}, LeftHalf()), 16);
    check(!SepInverse(problem, {y, sqrt(x)}, where(x <= 0)), 16);
    check(!SepUnion({where(sqrt(x) <= 1), where(y <= 0)}), 12);
}

TEST_CASE_METHOD(Plane, "a separator removes only what it may, from boxes in any order", "[sets]") {
    test::Random random(7);
    int removed = 0;
    for (int trial = 0; trial < test::scaled(40); ++trial) {
        std::vector<std::array<double, 2>> vertices(3 + random.index(5));
        for (auto& [a, b] : vertices) a = random.integer(-3, 3), b = random.integer(-3, 3);
        const auto is_in_polygon = [&](double a, double b) {
            bool is_inside = false;
            for (std::size_t k = 0; k < vertices.size(); ++k) {
                const auto [x0, y0] = vertices[k];
                const auto [x1, y1] = vertices[(k + 1) % vertices.size()];
                if ((y0 > b) != (y1 > b) && a < x0 + (b - y0) * (x1 - x0) / (y1 - y0))
                    is_inside = !is_inside;
            }
            return is_inside;
        };
        const BoundVariable t("t", {-1, 1});
        SepQInter set(
            1, {SepPolygon(vertices), where(exists(t, sqr(x - t) + sqr(y) <= 1)), LeftHalf()});
        Box box = problem.box();
        for (int step = 0; step < 30; ++step) {
            if (random.one_in(4)) box = problem.box();
            for (Interval& side : box) {
                side = hull(Interval(random.uniform(side.lo(), side.hi())),
                            Interval(random.one_in(2) ? side.lo() : side.hi()));
            }
            Box inner = box;
            Box outer = box;
            set.separate(inner, outer);
            for (int k = 0; k < 10; ++k) {
                const double a = random.uniform(box[0].lo(), box[0].hi());
                const double b = random.uniform(box[1].lo(), box[1].hi());
                const std::array votes{is_in_polygon(a, b),
                                       std::hypot(std::max(std::abs(a) - 1, 0.0), b) <= 1, a <= 0};
                const bool is_in = std::ranges::count(votes, true) >= 2;
                if (!subset(Box{a, b}, is_in ? outer : inner))
                    FAIL("trial " << trial << " at " << a << ", " << b);
                removed += subset(Box{a, b}, is_in ? inner : outer) ? 0 : 1;
            }
        }
    }
    CHECK(removed > test::scaled(4000));
}

TEST_CASE_METHOD(Plane, "the algebra of contractors", "[sets]") {
    const auto narrowed = [this](SetContractor set) {
        Box box = problem.box();
        return set.contract(box) ? box : Box();
    };
    const auto around = [this](double middle) { return contractor(abs(x - middle) <= 1); };
    const Interval all(-4, 4);
    CHECK(narrowed(CtcUnion({around(0), around(2), around(9)})) == Box{Interval(-1, 3), all});
    CHECK(narrowed(CtcUnion({around(8), around(9)})) == Box());
    CHECK(narrowed(CtcQInter(1, {around(-3), around(1), around(2)})) == Box{Interval(1, 2), all});
    CHECK(narrowed(CtcQInter(1, {around(-3), around(0), around(3)})) == Box());
    CHECK(narrowed(CtcInverse(problem, {2 * y, x}, around(1))) == Box{all, Interval(0, 1)});
    CHECK(narrowed(square(1)) == Box{Interval(1, 3), Interval(0, 2)});
    Box line{all};
    CHECK(CtcProj(contractor(x == y * (1 - y)), {Interval(0, 1)}).contract(line));
    CHECK(subset(Interval(0, 0.25), line[0]));
    CHECK(subset(line[0], Interval(0, 0.4)));
}

TEST_CASE_METHOD(Plane, "pave runs on threads, and ends with no eps", "[sets]") {
    const SepUnion set({where(sqr(x) + sqr(y) <= 1), LeftHalf()});
    check_area(pave(set, problem.box(), {.eps = 0.002, .threads = 3}), 32 + half_turn / 2, 0.05);
    const Result line = pave(SepProj(where(x == sqr(y)), {Interval(1, 2)}), {Interval::entire()});
    check_area(line, 3, 1e-6);
}

}  // namespace separators_test
