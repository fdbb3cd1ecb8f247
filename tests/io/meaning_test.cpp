// What a model means, where a careless reading would lose a solution or prove a false one.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/evaluator.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/io/realpaver_reader.hpp>

#include "support/random.hpp"

namespace meaning_test {

using namespace enclos;
using Catch::Contains;
using test::inf;

/// Collects warnings, one after the other.
struct Heard {
    std::string text;
    ReadOptions options() {
        return {.on_warning = [this](const std::string& warning) { text += warning; }};
    }
};

std::string model_of(const std::string& constraints) {
    return "Variables x; y; Constraints " + constraints + " end";
}

std::string warnings_of(const std::string& model) {
    Heard heard;
    read_minibex(model, heard.options());
    return heard.text;
}

Domain set_of(const std::string& constants, const std::string& set) {
    return read_minibex("Constants " + constants + " Variables x in " + set + ";").domain(0);
}

Domain domain_of(const std::string& set) { return set_of("c in [0, 1];", set); }

Problem function_of(const std::string& variables, const std::string& f) {
    return read_minibex("Variables " + variables + " Constraints " + f + " = 0; end");
}

Expr constant(const std::string& text) { return read_expression(text, Problem()); }

Enclosure<Interval> at(const Problem& problem, const Box& box) {
    return Evaluator(problem).evaluate(0, box);
}

TEST_CASE("a computed set keeps exact bounds", "[io]") {
    const auto [set, lo, hi] = GENERATE(table<std::string, std::string, std::string>({
        {"[0, 1]/10", "0", "1/10"},
        {"-3*[0.1, 0.3]", "-3*0.3", "-3*0.1"},
        {"pi*[-1, 1]", "pi*-1", "pi*1"},
        {"[1, 2]/[3, 7]", "1/7", "2/3"},
        {"sqrt([0, 2])", "0", "sqrt(2)"},
        {"cos([1, 2])", "cos(2)", "cos(1)"},
        {"0.1 - [0, oo]", "-oo", "0.1 - 0"},
        {"c*c + c/10", "0", "1*1 + 1/10"},
        {"[-1, 2]^2", "0", "4"},
        {"[-1, 2]*[-3, 1]", "-6", "3"},
        {"[0, sup([0, 1]/3)]", "0", "1/3"},
    }));
    CAPTURE(set);
    CHECK(domain_of(set).lo.same_as(constant(lo)));
    CHECK(domain_of(set).hi.same_as(constant(hi)));
    CHECK(read_realpaver("Variables x in [0, 1]/10;").domain(0).hi.same_as(constant("1/10")));
}

TEST_CASE("a named interval stays one number in an array, unless it fills the array", "[io]") {
    const Domain same = set_of("a in [0, 1]; c[2] = (a; a);", "c(1) - c(2)");
    CHECK(detail::enclose_constant(same.lo) == Interval(0));
    CHECK(detail::enclose_constant(same.hi) == Interval(0));
    CHECK(detail::enclose_constant(set_of("c[2] in [0, 1];", "c(1) - c(2)").hi) == Interval(1));
}

TEST_CASE("a bound that cannot be computed is an unknown constant", "[io]") {
    CHECK(domain_of("c*(1 - c)").lo.same_as(0));
    CHECK(detail::enclose_constant(domain_of("c*(1 - c)").hi) == Interval(0.25, 1));
    // Neither is an interval.
    CHECK(detail::enclose_constant(domain_of("floor(3*c)").lo) == Interval(0, 3));
    CHECK(detail::enclose_constant(domain_of("1/[-1, 1]").hi) == Interval::entire());
    CHECK_THAT(warnings_of("Constants c in [0, 1]; " + model_of("x in c*(1 - c);")),
               Contains("only roughly"));
    CHECK(warnings_of(model_of("x in [-0.1, 0.3]^2;")).empty());
}

TEST_CASE("a computed set is neither proved nor refuted where it may or may not be", "[io]") {
    const std::string constraint =
        GENERATE("x in c*(1 - c)", "table({x}, {c*(1 - c), 5})", "x <= 2 -> x in c*(1 - c)",
                 "piecewise(x, {c*(1 - c): x >= 0})");
    const Problem problem = read_realpaver(
        "Constants c = [0, 1]; Variables x in [-9, 9]; Constraints " + constraint + ";");
    CAPTURE(constraint);
    const std::size_t last = problem.constraints().size() - 1;
    CHECK(Evaluator(problem).evaluate(last, Box{0.125}).range.hi() <= 0);
    CHECK(Evaluator(problem).evaluate(last, Box{0.5}).range.hi() > 0);
}

TEST_CASE("the bounds of random computed sets hold every value, and no more", "[io]") {
    test::Random random(131);
    const std::vector<std::string> shapes{"A*B",      "A*A - B/3", "sin(A) + B",    "abs(A)*B",
                                          "exp(A)/7", "A/(B^2+1)", "min(A, B) - A", "A^3 - A*B"};
    for (int trial = 0; trial < 300; ++trial) {
        const int a = random.integer(-4, 3);
        const int b = random.integer(-4, 3);
        const std::string& shape = shapes[random.index(shapes.size())];
        const auto range = [](int lo) {
            return " in [" + std::to_string(lo) + ", " + std::to_string(lo + 2) + "];";
        };
        const std::string names = "A" + range(a) + "B" + range(b);
        const Domain set = set_of(names, shape);
        Evaluator f(function_of(names, shape));
        Interval taken = Interval::empty();
        for (int i = 0; i <= 8; ++i) {
            for (int j = 0; j <= 8; ++j)
                taken = hull(taken, f.evaluate(0, Box{a + i / 4.0, b + j / 4.0}).range);
        }
        const Interval lo = detail::enclose_constant(set.lo);
        const Interval hi = detail::enclose_constant(set.hi);
        CAPTURE(shape, a, b, lo, hi, taken);
        REQUIRE((lo.lo() <= taken.lo() + 1e-12 && taken.hi() - 1e-12 <= hi.hi()));
        REQUIRE((taken.lo() - 1e-12 <= lo.hi() && hi.lo() <= taken.hi() + 1e-12));
    }
}

TEST_CASE("an interval in a function's body is a new number in each call", "[io]") {
    const auto count = [](const Problem& problem) {
        const Expr f = problem.constraints()[0].function();
        return std::ranges::count(detail::postorder(*f.node(), [](const auto&) { return false; }),
                                  detail::Kind::interval, &detail::Node::kind);
    };
    const auto with_body = [&](const std::string& body) {
        return count(read_minibex(
            "Constants c in [0, 1]; function g(a) return a*[1, 2]; end function f(a) " + body +
            "; end " + model_of("f(x) = f(y);")));
    };
    CHECK(with_body("return a + [0, 1]") == 2);
    CHECK(with_body("return 2*[0, 1]") == 2);
    CHECK(with_body("d = [0, 1]; return a*d + d") == 2);
    CHECK(with_body("return g(a) + g(a)") == 4);
    CHECK(with_body("return a + 2*c") == 1);
    CHECK(count(read_realpaver("Constants c = [0, 1]; Functions f(a) = a*c + [0, 1];"
                               "Variables x in [0, 1]; Constraints f(x) == f(x);")) == 3);
}

TEST_CASE("a derivative is defined only where its function is", "[io]") {
    const auto [f, outside] = GENERATE(table<std::string, double>({
        {"ln(x)", -1},
        {"atanh(x)", 2},
        {"acosh(x - 9)", -2},
        {"diff(ln(x), x)", -1},
        {"sqrt(x)^0", -1},
        {"x + sqrt(y)", -1},
        {"x + 1/y", 0},
        {"asin(y)", 2},
        {"x + ln(-1)", 1},
    }));
    CAPTURE(f);
    const Problem problem = read_minibex(model_of("diff(" + f + ", x) = 0;"));
    CHECK(at(problem, Box{outside, outside}).range.is_empty());
}

TEST_CASE("a derivative keeps its value, and gains no term that it does not need", "[io]") {
    CHECK(at(read_minibex(model_of("diff(ln(x) + sqrt(y), x) = 0;")), Box{4, 9}).range ==
          Interval(0.25));
    CHECK_FALSE(
        at(read_minibex(model_of("diff(floor(x), x) = 0;")), Box{{0.5, 1.5}, 0}).continuous);
    CHECK_FALSE(
        at(read_minibex(model_of("diff(chi(x, 0, 1), x) = 0;")), Box{{-1, 1}, 0}).continuous);
    CHECK_THAT(to_minibex(read_minibex(model_of("diff(sqrt(x) + 1/x + x*ln(y), x) = 0;"))),
               !Contains("0*"));
}

TEST_CASE("exponents at the end of the range of int do not wrap", "[io]") {
    const Problem problem = read_minibex(model_of("diff(diff(x^-2147483647, x), x) = 0;"));
    // n (n - 1) x^(n - 2), which is odd
    const double size = 2147483647.0 * 2147483648.0;
    std::vector<Interval> slope(1);
    for (const Problem& each : {problem, read_minibex(to_minibex(problem))}) {
        CHECK(at(each, Box{-1, 0}).range == Interval(-size));
        CHECK(at(each, Box{2, 0}).range.hi() < 1e-200);
        Evaluator(each).gradient(0, Box{1, 0}, slope);
        CHECK(mid(slope[0]) == Approx(-size * 2147483649.0));
    }
}

TEST_CASE("a model's own names hide those of constants", "[io]") {
    CHECK(at(read_minibex(model_of("Pi = 3; (PI = 4); x = Pi*PI;")), Box{12, 0}).range ==
          Interval(0));
    CHECK(read_minibex(model_of("pi = x;")).constraints()[0].lhs.same_as(pi));
    CHECK_THAT(warnings_of("Variables Pi; x in [0, Pi]; Constraints end"), Contains("built-in"));

    CHECK(read_realpaver("Variables x in [0, Pi];").domain(0).hi.same_as(pi));
    Heard heard;
    CHECK(read_realpaver("Constants inf = 3, Pi = 2; Variables x in [-inf, +inf], y in [-Pi, inf];",
                         heard.options())
              .box() == Box{{-inf, inf}, {-2, 3}});
    CHECK_THAT(heard.text, Contains("this is infinity"));
    CHECK(at(read_realpaver("Constants inf = 3; Functions table(a) = 2*a;"
                            "Variables x in [0, 9]; Constraints table(x) == -inf + 5;"),
             Box{1})
              .range == Interval(0));
}

TEST_CASE("what Ibex reads otherwise is warned of", "[io]") {
    for (const char* text : {"2^-2*3", "12/-2*3", "12/+y/3", "y^-1/2"})
        CHECK_THAT(warnings_of(model_of("x = " + std::string(text) + ";")), Contains("this sign"));
    CHECK_THAT(warnings_of(model_of("x = sign(y);")), Contains("sign(0)"));
    CHECK_THAT(warnings_of(model_of("x < y;")), Contains("strict"));
    CHECK(warnings_of(model_of("x = -2*3*-y/4 + 2^(-2)*3 + 1/-y + sign(-2); x <= y;")).empty());
}

TEST_CASE("Ibex's rarer forms are read", "[io]") {
    const Problem problem = read_minibex(
        "Variables v[3] In <(1; 2; 3), 0.5>; In IN [0, 1]; Constraints"
        "  cross(v, (4; 5; 7)) = 0; ((t = 2*In)); In in [0, 1]; t = 1; end");
    CHECK(problem.box() == Box{{0.5, 1.5}, {1.5, 2.5}, {2.5, 3.5}, {0, 1}});
    for (const Problem& each : {problem, read_minibex(to_minibex(problem))}) {
        std::vector<Interval> values;
        for (std::size_t c = 0; c < each.constraints().size(); ++c)
            values.push_back(Evaluator(each).evaluate(c, Box{1, 2, 3, 4}).range);
        CHECK(values == std::vector<Interval>{-1, 5, -3, 4, 3, 7});
    }
    CHECK_THROWS_WITH(read_minibex(model_of("cross((x; y), (x; y)) = 0;")),
                      Contains("cross product of a 2x1 vector"));
    CHECK(at(read_minibex(model_of("(1, 10)*trace(((x, 5); (7, y))) = 0;")), Box{2, 3}).range ==
          Interval(32));
    CHECK_THROWS_WITH(read_minibex(model_of("trace((x; y)) = 0;")), Contains("square matrix"));
    CHECK_THROWS_WITH(read_minibex("Variables in;"), Contains("expected a name"));
}

TEST_CASE("a decimal comma is suggested only for an error that it can cause", "[io]") {
    for (const char* text : {"x = 1,5;", "x = sin(1,5);", "x in [1,5, 2];", "x in [0, 1,5];",
                             "x = (y - 1,5)^2;", "x = y + (1,5)*y;"})
        CHECK_THROWS_WITH(read_minibex(model_of(text)), Contains("write '1.5'"));
    for (const char* text : {"x in [-10,10] y;", "x in [-10,10]; z <= 1;", "x in [-10,10;",
                             "x in <1,2> y;", "x = max(1,2) y;", "x = sum(i = 1:3,2*z);"})
        CHECK_THROWS_WITH(read_minibex(model_of(text)), !Contains("decimal comma"));
    CHECK(warnings_of(model_of("x = max(y, [-1,2], min(1,2));")).empty());
}

}  // namespace meaning_test
