// Code that builds problems of its own must get back the numbers and functions that it put in.
#include <locale>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/distance/structure/system.hpp>
#include <enclos/eval/taylor.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/rewrite/forms.hpp>
#include <enclos/rewrite/groebner.hpp>
#include <enclos/rewrite/icse.hpp>

namespace writing_test {

using namespace enclos;

/// Makes the global locale write 1.500,25 while it lives.
class GermanNumbers {
public:
    GermanNumbers() : before_(std::locale::global(std::locale(std::locale(), new Marks))) {}
    ~GermanNumbers() { std::locale::global(before_); }
    GermanNumbers(const GermanNumbers&) = delete;
    GermanNumbers& operator=(const GermanNumbers&) = delete;

private:
    struct Marks : std::numpunct<char> {
        [[nodiscard]] char do_decimal_point() const override { return ','; }
        [[nodiscard]] char do_thousands_sep() const override { return '.'; }
        [[nodiscard]] std::string do_grouping() const override { return "\3"; }
    };

    std::locale before_;
};

TEST_CASE("reading, rewriting and writing ignore the locale", "[rewrite]") {
    const auto rewritten = [] {
        const Problem problem = read_minibex(
            "Variables x in [-1000.5, 2000]; y; Constraints 1500*x + y^2 = 1234567.25;"
            "x/7001 + y^2 + sin(x)^1000 = 12345678901234567890123456789; end");
        return to_minibex(problem) + to_minibex(icse(problem).problem) +
               to_minibex(expand(problem).problem);
    };
    const std::string plain = rewritten();
    const GermanNumbers german;
    CHECK(rewritten() == plain);
    CHECK(detail::fraction_constant<std::int64_t>(1500, 1, 9).same_as(1500));
    CHECK(detail::fraction_constant<detail::BigInteger>(1500, 7001, 9).same_as(Expr(1500) / 7001));
    for (const char* digits : {"999999999999999999", "1000000000000000000",
                               "7000000000000000000000000000000000000012345"})
        CHECK(detail::digits_of(detail::BigInteger(digits)) == digits);
}

TEST_CASE("a function of integers alone keeps its sign", "[rewrite]") {
    Problem problem;
    const Variable k = problem.integer_variable("k", {-7, -2});
    const Variable x = problem.variable("x", {-1, 1});
    const Variable y = problem.variable("y", {-1, 1});
    problem.add(k * k >= 0);
    problem.add(sqr(x) + sqr(y) >= k);
    CHECK(subset(Interval(4, 49), Taylor2(problem).range(1, problem.box())));
    const RoundingGuard guard;
    CHECK(detail::DistanceSystem(problem).squared(0, problem.box()).lo() == 0);
}

TEST_CASE("a Groebner basis whose degree would not fit an int is given up", "[rewrite]") {
    for (const bool ascending : {false, true}) {
        Problem problem;
        const std::vector<Variable> x = problem.variables("x", 35, {0, 1});
        for (std::size_t k = 1; k < x.size(); ++k) {
            const std::size_t j = ascending ? k : x.size() - k;
            problem.add(x[j - 1] == sqr(x[j]));
        }
        const Rewritten result = groebner(problem);
        CHECK(to_minibex(result.problem) == to_minibex(problem));
    }
}

}  // namespace writing_test
