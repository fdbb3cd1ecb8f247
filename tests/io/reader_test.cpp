#include <catch2/catch.hpp>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>

#include "support/random.hpp"

using namespace enclos;
using Catch::Contains;

namespace reader_test {

/// The constraints of a model as the writer prints them, on one line.
std::string constraints_of(const std::string& model) {
    const std::string text = to_minibex(read_minibex(model));
    std::string result;
    for (std::size_t at = text.find("\n  ", text.find("Constraints")); at != std::string::npos;
         at = text.find("\n  ", at + 1)) {
        result += text.substr(at + 3, text.find('\n', at + 1) - at - 3);
    }
    return result;
}

std::string with_variables(const std::string& constraints) {
    return "Variables x; y; v[2]; m[2][2]; Constraints " + constraints + " end";
}

std::vector<std::string> warnings_of(const std::string& model) {
    std::vector<std::string> warnings;
    read_minibex(model,
                 {.on_warning = [&](const std::string& warning) { warnings.push_back(warning); }});
    return warnings;
}

const std::string every_feature = R"(
    CONSTANTS  n = 2; a in [1, 2]; w[n] = (1; 2); /* block */ c[2][1][2] = ((0, 1); (2, 3));
    function turn(p[2], t)  s = sin(t);  return (s*p(1); cos(t)*p(n));  end
    variables  v[n] in ([0, 1]; [-oo, pi]), z;  // line
    Constraints
        for i = 1:n; v(i)^2 <= sum(j = 1:i, w(j)*a); end;
        turn(v, z)' * w = c(2, 1, 2);  z in <0, 1.e-3>
    End)";

TEST_CASE("expressions are read as the manual defines them", "[io]") {
    const auto [text, expected] = GENERATE(table<std::string, std::string>({
        {"x = 2^-2*3;", "x = 2^(-2)*3;"},
        {"-x^2 = x/-y*2;", "-x^2 = x/(-y)*2;"},
        {"x^(4/2) < y^0.5; +x > 1.E2", "x^2 < pow(y, 0.5);x > 100;"},
        {"max(x, y, 1) >= SQR(Ln(PI));", "max(max(x, y), 1) >= ln(pi)^2;"},
        {"x = #3FE0000000000000 + .25;", "x = 0.5 + 0.25;"},
        {"v = (x; y);", "v(1) = x;v(2) = y;"},
        {"m*v = 0;", "m(1,1)*v(1) + m(1,2)*v(2) = 0;m(2,1)*v(1) + m(2,2)*v(2) = 0;"},
        {"v*v = v'*v;", "v(1)*v(1) + v(2)*v(2) = v(1)*v(1) + v(2)*v(2);"},
        {"m(2) = (x, y);", "m(2,1) = x;m(2,2) = y;"},
        {"m(:, 2) = 2*v - v/x;", "m(1,2) = 2*v(1) - v(1)/x;m(2,2) = 2*v(2) - v(2)/x;"},
        {"m'(1, 2) = v[0] + m(1)(2) + (v, v)(2, 1);", "m(2,1) = v(1) + m(1,2) + v(2);"},
        {"for i = 1:2; for j = i+1:2; m(i, j) = i; end end", "m(1,2) = 1;"},
        {"x = sum(i = 1:2, v(i)) + sum(i = 1:0, v(i));", "x = v(1) + v(2) + 0;"},
        {"t = x + y; t^2 = t;", "(x + y)^2 = x + y;"},
        {"((x <= y)); (x) = (y);", "x <= y;x = y;"},
        {"x + y in [0, oo]; x in [1, 2]; y in 3;", "x + y >= 0;x >= 1;x <= 2;y = 3;"},
        {"diff(x*sin(y), x, y) = 0;", "sin(y) = 0;x*cos(y) = 0;"},
        {"x = inf([1, 2]) + sup([3, 4]);", "x = 1 + 4;"},
        {"integer(x);", "integer(x);"},
    }));
    CHECK(constraints_of(with_variables(text)) == expected);
}

TEST_CASE("constants, functions and domains", "[io]") {
    CHECK(constraints_of(every_feature) ==
          "v(1)^2 <= 1*c1;v(2)^2 <= 1*c1 + 2*c1;sin(z)*v(1)*1 + cos(z)*v(2)*2 = 3;"
          "z >= 0 - 0.001;z <= 0 + 0.001;");
    const Box box = read_minibex(every_feature).box();
    CHECK(box ==
          Box{{0, 1}, {-test::inf, detail::pi_enclosure<Interval>().hi()}, Interval::entire()});
    CHECK(read_minibex("\xEF\xBB\xBFVariables\r\nx in [0.1, 0.1];\r\nConstraints end").box()[0] ==
          parse_interval("0.1"));
    CHECK(
        constraints_of("Constants c[2] in [0,1]; Variables x; Constraints x = c(1) - c(2); end") ==
        "x = c1 - c2;");
    CHECK(constraints_of(
              "Variables x; function f(x, n) return x^n; end Constraints f(x, 3) = 0; end") ==
          "x^3 = 0;");
    CHECK(constraints_of("Variables Sin; Constraints sin(Sin) = 0; end") == "sin(Sin) = 0;");
}

TEST_CASE("what surprises users is warned of", "[io]") {
    const std::string shared = "Variables a, b, c in [0,1]; Constraints a = b + c; end";
    CHECK(read_minibex(shared).box() == Box{Interval::entire(), Interval::entire(), {0, 1}});
    CHECK_THAT(warnings_of(shared).at(0), Contains("<input>:1:11: warning") &&
                                              Contains("c alone") &&
                                              Contains("a, b are unbounded"));
    CHECK(warnings_of(with_variables("for i = 1:3; z = x; end")).size() == 1);
    CHECK_THAT(warnings_of(with_variables("x^2^3 = 1;")).at(0), Contains("(a^b)^c"));
    CHECK_THAT(warnings_of(with_variables("x^2 = [0, 1];")).at(0), Contains("write 'in'"));
    CHECK(warnings_of(with_variables("x^2 = [0.99, 1.01]; x^2 in [0, 1];")).empty());
}

TEST_CASE("a name that is defined twice is warned of", "[io]") {
    const auto model = [](const std::string& functions, const std::string& constraints) {
        return "Constants k = 2; " + functions + " Variables x; Constraints " + constraints +
               " end";
    };
    for (const char* text : {"z = x; z = 2*x; z <= 1;", "k = 3; x = k;"})
        CHECK_THAT(warnings_of(model("", text)).at(0), Contains("a constraint on its first value"));
    for (const char* text : {"for k = 1:3; x <= k; end", "sum(x=1:3, x) = x;"})
        CHECK_THAT(warnings_of(model("", text)).at(0), Contains("this hides it"));
    CHECK_THAT(warnings_of(model("function f(k) return k; end", "f(x) = 1;")).at(0),
               Contains("this hides it"));
    CHECK(warnings_of(model("function f(x) return x; end", "k = f(x); x = 1;")).empty());
    CHECK_THAT(warnings_of("Variables x;").at(0), Contains("no Constraints"));
    CHECK(warnings_of(every_feature).empty());
}

TEST_CASE("an error shows its place with a caret", "[io]") {
    CHECK_THROWS_WITH(read_minibex("Variables x;\r\nConstraints\n\t/* \xC3\xA9 */ x + yy = 1;\nend",
                                   {.name = "m.bch"}),
                      "m.bch:3:14: error: unknown name 'yy'\n"
                      "     /* \xC3\xA9 */ x + yy = 1;\n"
                      "                 ^");
    CHECK_THROWS_WITH(read_minibex_file("no/such.bch"), Contains("no/such.bch"));
}

TEST_CASE("each mistake gets its cause", "[io]") {
    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {"", "expected 'Variables'"},
        {"Variables x[2]; Minimize x; Constraints end", "scalar"},
        {"Variables x; x;", "already taken"},
        {"Variables x in [2, 1];", "empty"},
        {"Variables x in [0, 1]\ny;", "expected ';', found 'y'"},
        {"Variables x[0];", "at least 1"},
        {"Variables x[2] in (1; 2; 3);", "expected a 2x1 vector"},
        {"Variables x[100000][100000];", "limit"},
        {"Variables x; Constraints x = 1;", "expected 'end'"},
        {"Variables x; function f(a) return x; end", "unknown name 'x'"},
        {"function f(a) return a; end Variables x; Constraints f(x, x) = 0; end",
         "takes 1 argument, not 2"},
        {with_variables("x = 1; end x = 2;"), "nothing after"},
        {with_variables("x + 1;"), "one of = <="},
        {with_variables("v(3) = 1;"), "index 3 is outside 1 to 2"},
        {with_variables("v(x) = 1;"), "constant integer"},
        {with_variables("2(x + 1) = 1;"), "'*' missing"},
        {with_variables("v + m = 1;"), "cannot add a 2x1 vector and a 2x2 matrix"},
        {with_variables("m*v' = 1;"), "cannot multiply"},
        {with_variables("v*v = (1; 4);"), "cannot compare a scalar and a 2x1 vector"},
        {with_variables("sin(v) = 1;"), "expected a scalar"},
        {with_variables("log(x) = 1;"), "is ln"},
        {with_variables("x = [0, y];"), "depends on a variable"},
        {with_variables("x = oo + 1;"), "infinity"},
        {with_variables("x = 1 $"), "unexpected character '$'"},
        {with_variables("x = 1 /*"), "never closed"},
        {with_variables("x = 1e1234567890;"), "exponent"},
        {with_variables("for i = 1:2000000000; x = i; end"), "limit"},
        {with_variables("x = " + std::string(100'000, '(') + "1"), "nesting"},
        {with_variables("x = " + std::string(100'000, '-') + "1"), "nesting"},
    }));
    CAPTURE(text.substr(0, 100));
    CHECK_THROWS_MATCHES(read_minibex(text), ParseError,
                         Catch::Predicate<ParseError>([&cause = cause](const ParseError& error) {
                             return std::string(error.what()).find(cause) != std::string::npos;
                         }));
}

TEST_CASE("a damaged model is read or refused, and nothing else", "[io]") {
    test::Random random(15);
    int refused = 0;
    for (int trial = 0; trial < 3000; ++trial) {
        std::string text = every_feature;
        const std::string piece = text.substr(random.index(text.size()), random.index(6));
        text.replace(random.index(text.size()), random.index(4), piece);
        if (random.one_in(10)) text.resize(random.index(text.size()));
        try {
            const std::string written = to_minibex(read_minibex(text));
            REQUIRE(to_minibex(read_minibex(written)) == written);
        } catch (const ParseError&) {
            ++refused;
        }
    }
    CHECK(refused > 1000);
    CHECK(refused < 2900);
}

}  // namespace reader_test
