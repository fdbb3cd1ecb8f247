// The tape's passes on a value type of several lanes, and with an observer of gaps.
#include <catch2/catch.hpp>

#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/eval/tape/backward.hpp>
#include <enclos/eval/tape/forward.hpp>

#include "support/systems.hpp"

using namespace enclos;
using namespace enclos::test;

namespace lanes_test {

using U = Interval::unguarded_type;

struct Triple {
    std::array<U, 3> lanes;

    Triple() = default;
    explicit Triple(const U& x) : lanes{x, x, x} {}

    static Triple each(auto f, const auto&... x) {
        Triple result;
        for (std::size_t k = 0; k < 3; ++k) result.lanes.at(k) = f(x.lanes.at(k)...);
        return result;
    }
    using R = const Triple&;
    friend Triple operator-(R x) { return each(std::negate(), x); }
    friend Triple operator+(R x, R y) { return each(std::plus(), x, y); }
    friend Triple operator-(R x, R y) { return each(std::minus(), x, y); }
    friend Triple operator*(R x, R y) { return each(std::multiplies(), x, y); }
    friend Triple operator/(R x, R y) { return each(std::divides(), x, y); }
    friend Triple times_positive(R x, R y) { return x * y; }
    friend Triple sqr(R x) {
        return each([](U a) { return sqr(a); }, x);
    }
    friend Triple intersect(R x, R y) {
        return each([](U a, U b) { return intersect(a, b); }, x, y);
    }
    friend Triple mul_rev(R b, R c, R x) { return each(enclos::mul_rev<U>, b, c, x); }
    friend bool sticks_out(R x, R y) {
        return !std::ranges::equal(x.lanes, y.lanes, [](U a, U b) { return !sticks_out(a, b); });
    }
};

}  // namespace lanes_test

template <>
struct enclos::detail::Lanes<lanes_test::Triple> {
    using Triple = lanes_test::Triple;
    using U = lanes_test::U;
    static constexpr std::size_t count = 3;
    static const U& get(const Triple& value, std::size_t lane) { return value.lanes.at(lane); }
    static void set(Triple& value, std::size_t lane, const U& x) { value.lanes.at(lane) = x; }
};

namespace lanes_test {

TEST_CASE("each lane computes what a single box does, beside an empty lane", "[eval]") {
    Random random(9);
    for (int trial = 0; trial < 500; ++trial) {
        const System system = random_system(random);
        const detail::Tape<Interval> tape(system.problem);
        const detail::Program<Interval>& program = tape.programs[0];
        const Box box = system.problem.box();
        std::vector<Triple> boxes(box.size());
        for (std::size_t j = 0; j < box.size(); ++j)
            boxes[j].lanes = {U::empty(), U(box[j]), U(system.solution[j])};
        CAPTURE(trial);

        const RoundingGuard guard;
        detail::Registers<Interval> one(tape);
        detail::Registers<Interval, Triple> three(tape);
        one.load(program, box);
        three.load(program, boxes);
        REQUIRE(detail::forward(program, one) == (detail::forward(program, three) >> 1 & 1));
        REQUIRE(one.values[program.root] == three.values[program.root].lanes[1]);
        detail::adjoint(program, one);
        detail::adjoint(program, three);
        REQUIRE(one.adjoints[0] == three.adjoints[0].lanes[1]);
        REQUIRE(detail::backward(program, three) == 0b001);
        REQUIRE(detail::backward(program, one) == 0);
        for (std::size_t k = 0; k < program.variables.size(); ++k) {
            const U solution(system.solution[program.variables[k]]);
            REQUIRE(subset(solution, three.values[k].lanes[1]));
            REQUIRE(subset(three.values[k].lanes[1], one.values[k] + U(-1e-9, 1e-9)));
            REQUIRE(three.values[k].lanes[2] == solution);
        }
    }
}

TEST_CASE("the backward pass reports gaps", "[eval]") {
    Problem problem;
    const auto x = problem.variable("x", {-4, 4});
    const auto y = problem.variable("y", {-2, 2});
    problem.add(sqr(x) >= 4);
    problem.add(abs(x) >= 3);
    problem.add(x * y == 2);
    const detail::Tape<Interval> tape(problem);
    detail::Registers<Interval> registers(tape);
    std::vector<Interval> gaps_in_x;
    const RoundingGuard guard;
    for (const auto& program : tape.programs) {
        registers.load(program, problem.box());
        detail::forward(program, registers);
        detail::backward(program, registers,
                         [&](detail::Slot slot, std::size_t /*lane*/, const Interval& gap) {
                             if (slot == 0) gaps_in_x.push_back(gap);
                         });
    }
    CHECK(gaps_in_x == std::vector<Interval>{{-2, 2}, {-3, 3}, {-1, 1}});
}

}  // namespace lanes_test
