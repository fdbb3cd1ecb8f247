// Objectives in the model languages, read and written.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/evaluator.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/io/realpaver_reader.hpp>

namespace objectives_test {

using namespace enclos;

/// Of the objective, as it is minimised, where every variable is one half.
Interval value_of(const Problem& problem) {
    Problem bare = problem.without_constraints();
    const auto& [f, is_maximised] = problem.objective().value();
    detail::add_function(bare, is_maximised ? -f : f);
    return Evaluator(bare).evaluate(0, Box(problem.variable_count(), Interval(0.5))).range;
}

TEST_CASE("a Minibex objective may have constraints, a semicolon and an end, or not") {
    const std::string rest =
        GENERATE("", ";", "; end", " Constraints end", "; Constraints x(1) = 1; end");
    std::vector<std::string> warnings;
    const Problem problem =
        read_minibex("Variables x[2]; function f(v[2]) return v'*v; end MINIMIZE f(x) + 1" + rest,
                     {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
    CHECK(value_of(problem) == Interval(1.5));
    CHECK(warnings.empty());
}

TEST_CASE("of RealPaver's objectives the first counts") {
    std::vector<std::string> warnings;
    const Problem problem =
        read_realpaver("Variables x in [0, 1]; Objectives MAX 3*x + 1, MIN x;",
                       {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
    CHECK(problem.objective()->is_maximised);
    CHECK(value_of(problem) == Interval(-2.5));
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Catch::Contains("only the first objective"));
    CHECK(value_of(read_minibex(to_minibex(problem))) == Interval(-2.5));
}

TEST_CASE("Maximize in Minibex gets advice, and stays free as a name") {
    CHECK_THROWS_WITH(read_minibex("Variables x; Maximize x;"), Catch::Contains("negate"));
    CHECK_THROWS_WITH(read_minibex("Variables x; MAXIMISE -x;"), Catch::Contains("negate"));
    CHECK_THROWS_WITH(read_minibex("Variables x; Minimise x;"), Catch::Contains("only 'Minimize'"));
    const Problem problem =
        read_minibex("Variables maximize; maximise in [0, 1]; minimise[2]; Minimize maximize;");
    CHECK(problem.variable_count() == 4);
}

TEST_CASE("an objective with long shared parts is written as a function") {
    Problem problem;
    const std::vector<Variable> x = problem.variables("x", 2);
    const Variable y = problem.variable("objective");
    Expr shared = x[0] + interval_constant(0, 1) * y;
    for (int k = 0; k < 40; ++k) shared = max(shared, x[1]) - shared / 4;
    problem.minimize(shared);
    problem.add(shared <= 1);
    const std::string text = to_minibex(problem);
    CHECK(text.size() < 10000);
    const Problem read = read_minibex(text);
    CHECK(value_of(read) == value_of(problem));
    CHECK(read.constraints().at(0).lhs.node()->uncertain);
}

}  // namespace objectives_test
