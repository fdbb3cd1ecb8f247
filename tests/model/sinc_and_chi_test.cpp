#include <cmath>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/contract/hc4_revise.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/eval/taylor.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>

#include "support/systems.hpp"

namespace sinc_and_chi_test {

using namespace enclos;
using namespace enclos::test;

Problem model_of(const std::string& constraint) {
    return read_minibex("function power(a, n) return chi(a, a^n, 1); end " +
                        ("Variables x; Constraints " + constraint + " = 0; end"));
}

Enclosure<Interval> at(const std::string& f, const Interval& x) {
    return Evaluator(model_of(f)).evaluate(0, Box{x});
}

/// The n-th derivative of sinc by its series, for a moderate x.
double series(double x, int n) {
    long double total = 0;
    long double term = 1;  // x^j / j!
    for (int j = 0; j < 80; term *= x / static_cast<long double>(++j)) {
        if ((j + n) % 2 == 0) total += ((j + n) % 4 == 0 ? term : -term) / (j + n + 1);
    }
    return static_cast<double>(total);
}

TEST_CASE("sinc and its derivatives are enclosed, at zero too", "[model]") {
    CHECK(at("sinc(x)", 0).range == Interval(1));
    CHECK(at("sinc(x)", Interval::entire()).continuous);
    CHECK(subset(at("sinc(x)", Interval::entire()).range, Interval(-0.22, 1)));
    CHECK(subset(Interval(-1) / 3, at("diff(diff(sinc(x), x), x)", 0).range));
    Random random(132);
    std::string f = "sinc(x)";
    for (int n = 0; n < 4; ++n, f.insert(0, "diff(").append(", x)")) {
        Evaluator evaluator(read_minibex(to_minibex(model_of(f))));
        std::vector<Interval> slope(1);
        for (int trial = 0; trial < 1000; ++trial) {
            const double x = std::ldexp(random.uniform(-8, 8), random.one_in(3) ? -20 : 0);
            const double reach = random.one_in(2) ? 0 : std::ldexp(1.0, random.integer(-30, 3));
            const Box box{x + Interval(-reach * random.uniform(0, 1), reach)};
            const Interval range = evaluator.gradient(0, box, slope).range;
            CAPTURE(n, x, box, range, slope[0]);
            REQUIRE(contains(range + Interval(-1e-13, 1e-13), series(x, n)));
            REQUIRE(contains(slope[0] + Interval(-1e-13, 1e-13), series(x, n + 1)));
            if (reach == 0) REQUIRE(width(range) < (n == 0 ? 1e-14 : 1e-4));
        }
    }
}

TEST_CASE("only the chosen branch of chi need be defined", "[model]") {
    CHECK(at("chi(x, 2, 1/x)", 0).range == Interval(2));
    CHECK(at("chi(x, 2, 1/x)", 4).range == Interval(0.25));
    CHECK(at("chi(x, sqrt(-x), ln(x))", -4).range == Interval(2));
    CHECK(at("chi(x, sqrt(-x), ln(x))", {-4, -1}).continuous);
    CHECK(at("chi(x, 7, ln(-1))", -1).range == Interval(7));
    CHECK(at("chi(x, 7, chi(ln(x), acosh(1/x), asin(1/x)))", -1).range == Interval(7));
    CHECK(at("diff(chi(x, 3*x, ln(x)), x)", -1).range == Interval(3));
    CHECK(at("power(x, 3)", -2).range == Interval(-8));
    CHECK(at("chi(-1, x, ln(-1))", 5).range == Interval(5));
    CHECK(at("chi(x, ln(x), 1)", -1).range.is_empty());
    CHECK(at("chi(ln(x), 1, 1)", -1).range.is_empty());
    CHECK_FALSE(at("chi(x, 1, 2)", {-1, 1}).continuous);
    const std::string text = to_minibex(model_of("chi(x, 1/x, chi(x - 1, ln(x), tan(x)))"));
    CHECK(to_minibex(read_minibex(text)) == text);
}

TEST_CASE("random choices have the chosen value, and no solution of theirs is lost", "[model]") {
    Random random(133);
    int with_undefined_branch = 0;
    for (int trial = 0; trial < 600; ++trial) {
        Problem problem;
        const std::vector<Variable> x = problem.variables("x", 2, {-3, 3});
        const Box point{random.integer(-8, 8) / 4.0, random.integer(-8, 8) / 4.0};
        const Expr a = x[0] - random.integer(-1, 1) * x[1];
        const Expr b = random_expression(random, x);
        const Expr c = detail::call<detail::Sinc>(random_expression(random, x));
        const bool is_first = detail::enclose_constant(value_at(a, x, point)).hi() <= 0;
        const Expr value = value_at(is_first ? b : c, x, point);
        problem.add(detail::chi(a, b, c) == (is_moderate(value) ? value : 0));
        CAPTURE(trial, point, to_minibex(problem));
        const auto [range, continuous] = Evaluator(problem).evaluate(0, point);
        if (detail::enclose_constant(value).is_empty()) REQUIRE(range.is_empty());
        if (!is_moderate(value)) continue;
        REQUIRE((continuous && contains(range, 0)));
        with_undefined_branch += is_moderate(value_at(is_first ? c : b, x, point)) ? 0 : 1;
        for (const double reach : {1.0, 1e-3, 0.0}) {
            Box box{point[0] + Interval(-reach, reach / 2), point[1] + Interval(0, reach)};
            REQUIRE(contains(Taylor2(problem).range(0, box), 0));
            REQUIRE((Hc4(problem).contract(box) && subset(point, box)));
        }
    }
    CHECK(with_undefined_branch > 30);
}

}  // namespace sinc_and_chi_test
