#include <bit>
#include <cmath>
#include <sstream>

#include <catch2/catch.hpp>

#include <enclos/eval/evaluator.hpp>
#include <enclos/io/ampl_reader.hpp>
#include <enclos/io/minibex_writer.hpp>

#include "support/scratch_folder.hpp"

namespace ampl_test {

using namespace enclos;
using Catch::Contains;

/// The lines of the header that the tests vary, and the segments with ';' for a line end.
struct File {
    std::string sizes;
    std::string body;
    std::string nonlinear = "0 0 0";
    std::string discrete = "0 0 0 0 0";
    std::string terms = "0 0";
    std::string defined = "0 0 0 0 0";

    [[nodiscard]] std::string header(char form, int arithmetic) const {
        return form + ("3 1 1 0\t# a comment\n" + sizes) + "\n0 0\n0 0\n" + nonlinear + "\n0 0 " +
               std::to_string(arithmetic) + " 1\n" + discrete + "\n" + terms + "\n0 0\n" + defined +
               "\n";
    }

    [[nodiscard]] std::string text() const {
        std::string lines = body + ";";
        std::ranges::replace(lines, ';', '\n');
        return header('g', 0) + lines;
    }

    /// In the body, a double has a point, and a name starts with a letter.
    [[nodiscard]] std::string binary(bool is_big_endian) const {
        std::string bytes = header('b', is_big_endian ? 2 : 1);
        const auto put = [&](std::uint64_t bits, int width) {
            for (int k = 0; k < width; ++k)
                bytes += static_cast<char>(bits >> 8 * (is_big_endian ? width - 1 - k : k));
        };
        std::istringstream lines(body);
        bool is_in_bounds = false;
        for (std::string line; std::getline(lines, line, ';');) {
            const bool has_letter = line[0] >= 'A';
            if (has_letter) is_in_bounds = line == "r" || line == "b";
            const std::size_t start = has_letter || is_in_bounds ? 1 : 0;
            bytes += line.substr(0, start);
            std::istringstream words(line.substr(start));
            for (std::string word; words >> word;) {
                if (word[0] >= 'A') {
                    put(word.size(), 4);
                    bytes += word;
                } else if (word.find('.') != std::string::npos) {
                    put(std::bit_cast<std::uint64_t>(std::stod(word)), 8);
                } else {
                    put(static_cast<std::uint64_t>(std::stoll(word)), line[0] == 's' ? 2 : 4);
                }
            }
        }
        return bytes;
    }
};

/// f(v0, v1) <= 0, on the whole plane.
File with_function(const std::string& f) { return {"2 1 0", "C0;" + f + ";r;1 0;b;3;3"}; }

const File every_segment{
    .sizes = "3 4 1 1 1 1",
    .body =
        "S0 1 priority;2 7;S5 1 scale;0 0.5;V3 1 0;1 2.;o41;v0;V4 1 0;3 -1.;n0.;"
        "C0;o2;v3;v4;C1;n0.;C2;o5;v0;s-2;C3;l70000;L0;o22;v0;v1;O0 1;o54;3;v3;v1;n0.25;"
        "d1;0 1.;x2;0 0.5;2 -1.;r;0 -1. 1.;4 3.;2 0.5;3;b;0 -2. 2.;2 0.;1 9.;k2;1;2;"
        "J0 1;0 0.;J1 2;1 1.;2 -1.5;G0 1;2 -1.",
    .nonlinear = "2 2 2",
    .discrete = "0 1 0 0 0",
    .terms = "3 1",
    .defined = "2 0 0 0 0"};

/// As text, with the objective as a last constraint.
std::string written(const Problem& problem) {
    Problem bare = problem.without_constraints();
    for (const Constraint& constraint : problem.constraints()) bare.add(constraint);
    if (problem.objective()) bare.add(problem.objective()->function <= 0);
    return to_minibex(bare);
}

TEST_CASE("every segment of an .nl file, as text and in both byte orders", "[io]") {
    std::string windows = "\xEF\xBB\xBF";
    for (const char c : every_segment.text())
        windows += c == '\n' ? std::string(" # note\r\n\r\n") : std::string(1, c);
    for (const std::string& bytes :
         {every_segment.text(), windows, every_segment.binary(false), every_segment.binary(true)}) {
        const Problem problem = read_ampl(bytes);
        REQUIRE(problem.objective()->is_maximised);
        REQUIRE(written(problem) ==
                "Variables\n  v0 in [-2, 2];\n  v1 in [0, oo];\n  v2 in [-oo, 9];\nConstraints\n"
                "  integer(v2);\n"
                "  (sin(v0) + 2*v1)*(-(sin(v0) + 2*v1)) >= -1;\n"
                "  (sin(v0) + 2*v1)*(-(sin(v0) + 2*v1)) <= 1;\n"
                "  v1 + -1.5*v2 = 3;\n  v0^(-2) >= 0.5;\n  chi(v1 - v0, 1, -1) <= 0;\n"
                "  sin(v0) + 2*v1 + v1 + 0.25 - v2 <= 0;\nend\n");
    }
}

TEST_CASE("an .nl file that is cut anywhere is refused", "[io]") {
    for (const std::string& bytes : {every_segment.text(), every_segment.binary(true)}) {
        for (std::size_t size = 0; size < bytes.size(); ++size) {
            CAPTURE(size);
            REQUIRE_THROWS_AS(read_ampl(bytes.substr(0, size)), ParseError);
        }
    }
}

TEST_CASE("a number of an .nl file is a double, in any rounding mode", "[io]") {
    const auto reads_as = [](const std::string& text, double value) {
        const RoundingGuard guard;
        return read_ampl(with_function("n" + text).text()).constraints()[0].lhs.same_as(value);
    };
    REQUIRE(reads_as("0.1", 0.1));
    REQUIRE(reads_as("0.3", 0.3));
    REQUIRE(reads_as("-.7E+2", -70));
    REQUIRE(reads_as("9007199254740993", 9007199254740992.0));
    REQUIRE(reads_as("5e-324", 5e-324));
}

double truth(bool holds) { return holds ? 1 : 0; }

TEST_CASE("the operators of .nl files mean what they do in C", "[io]") {
    using Function = double (*)(double, double);
    // Each case is an expression, and its value at x and y.
#define ENCLOS_CASE(text, value)                                                                   \
    {                                                                                              \
        text, []([[maybe_unused]] double x, [[maybe_unused]] double y) -> double { return value; } \
    }
    const std::vector<std::pair<const char*, Function>> cases{
        ENCLOS_CASE("o1;o0;v0;v1;o1;v1;o16;v0", x + y - (y + x)),
        ENCLOS_CASE("o3;o2;v0;v0;v1", x * x / y),
        ENCLOS_CASE("o4;v0;v1", std::fmod(x, y)),
        ENCLOS_CASE("o5;v0;v1", std::pow(x, y)),
        ENCLOS_CASE("o5;n-2;v1", std::pow(-2, y)),
        ENCLOS_CASE("o78;n0;v1", std::pow(0, y)),
        ENCLOS_CASE("o5;v0;n0", 1),
        ENCLOS_CASE("o5;v0;n-3", std::pow(x, -3)),
        ENCLOS_CASE("o5;v0;n0.5", std::sqrt(x)),
        ENCLOS_CASE("o76;v0;n1.5", std::pow(x, 1.5)),
        ENCLOS_CASE("o77;v0", x * x),
        ENCLOS_CASE("o6;v0;v1", std::max(x - y, 0.0)),
        ENCLOS_CASE("o11;3;v0;n1;v1", std::min({x, 1.0, y})),
        ENCLOS_CASE("o12;5;v0;n-3;n-2;n-1;v1", std::max({x, -1.0, y})),
        ENCLOS_CASE("o13;v0", std::floor(x)),
        ENCLOS_CASE("o14;v0", std::ceil(x)),
        ENCLOS_CASE("o15;v0", std::abs(x)),
        ENCLOS_CASE("o37;v0", std::tanh(x)),
        ENCLOS_CASE("o38;v0", std::tan(x)),
        ENCLOS_CASE("o39;v0", std::sqrt(x)),
        ENCLOS_CASE("o40;v0", std::sinh(x)),
        ENCLOS_CASE("o41;v0", std::sin(x)),
        ENCLOS_CASE("o42;v0", std::log10(x)),
        ENCLOS_CASE("o43;v0", std::log(x)),
        ENCLOS_CASE("o44;v0", std::exp(x)),
        ENCLOS_CASE("o45;v0", std::cosh(x)),
        ENCLOS_CASE("o46;v0", std::cos(x)),
        ENCLOS_CASE("o47;v0", std::atanh(x)),
        ENCLOS_CASE("o48;v0;v1", std::atan2(x, y)),
        ENCLOS_CASE("o49;v0", std::atan(x)),
        ENCLOS_CASE("o50;v0", std::asinh(x)),
        ENCLOS_CASE("o51;v0", std::asin(x)),
        ENCLOS_CASE("o52;v0", std::acosh(x)),
        ENCLOS_CASE("o53;v0", std::acos(x)),
        ENCLOS_CASE("o55;v0;v1", std::trunc(x / y)),
        ENCLOS_CASE("o58;v0;n0", std::trunc(x)),
        ENCLOS_CASE("o35;o22;v0;v1;n3;n4", x < y ? 3 : 4),
        ENCLOS_CASE("o35;o23;v0;v1;n3;n4", x <= y ? 3 : 4),
        ENCLOS_CASE("o35;o24;v0;v1;n3;n4", x == y ? 3 : 4),
        ENCLOS_CASE("o35;o28;v0;v1;n3;n4", x >= y ? 3 : 4),
        ENCLOS_CASE("o35;o29;v0;n0;o43;v0;o39;v1", x > 0 ? std::log(x) : std::sqrt(y)),
        ENCLOS_CASE("o35;o30;v0;n0;o3;v1;v0;n4", x != 0 ? y / x : 4),
        ENCLOS_CASE("o35;v0;n3;n4", x != 0 ? 3 : 4),
        ENCLOS_CASE("o21;o22;v0;v1;o29;v0;n0", truth(x < y && x > 0)),
        ENCLOS_CASE("o21;o23;v0;v1;o30;v0;n0", truth(x <= y && x != 0)),
        ENCLOS_CASE("o21;o29;v0;n0;o23;o43;v0;n0.1", truth(x > 0 && std::log(x) <= 0.1)),
        ENCLOS_CASE("o20;o23;v0;n0;o29;o43;v0;n0.1", truth(x <= 0 || std::log(x) > 0.1)),
        ENCLOS_CASE("o34;o20;o24;v0;n1;o28;v1;n1", truth(x != 1 && y < 1)),
        ENCLOS_CASE("o70;3;v0;v1;o22;v0;v1", truth(x != 0 && y != 0 && x < y)),
        ENCLOS_CASE("o71;3;o24;v0;n1;n0;o22;v0;v1", truth(x == 1 || x < y)),
        ENCLOS_CASE("o72;o22;v0;n0;o22;v1;n0;o24;v1;n1", truth(x < 0 ? y < 0 : y == 1)),
        ENCLOS_CASE("o73;o22;v0;n0;o23;v1;n0", truth((x < 0) == (y <= 0))),
        ENCLOS_CASE("o59;2;o22;v0;n0;o23;v1;n0", truth(x < 0) + truth(y <= 0)),
        ENCLOS_CASE("o60;3;v0;v1;n1", truth(y == x) + truth(x == 1)),
        ENCLOS_CASE("o62;v0;o59;1;v1", truth(truth(y != 0) >= x)),
        ENCLOS_CASE("o63;v0;o59;1;v1", truth(truth(y != 0) <= x)),
        ENCLOS_CASE("o66;v0;o59;1;v1", truth(truth(y != 0) == x)),
        ENCLOS_CASE("o67;v0;o59;1;v1", truth(truth(y != 0) < x)),
        ENCLOS_CASE("o68;v0;o59;1;v1", truth(truth(y != 0) > x)),
        ENCLOS_CASE("o69;v0;o59;1;v1", truth(truth(y != 0) != x)),
        ENCLOS_CASE("o74;3;v0;v1;n1", truth(x != y && x != 1 && y != 1)),
        ENCLOS_CASE("o75;3;v0;v1;n1", truth(x == y || x == 1 || y == 1)),
        ENCLOS_CASE("o64;3;n-1;n-1;n2;n0.5;n5;v0", x < -1    ? -3 - x
                                                   : x < 0.5 ? 2 * x
                                                             : 5 * x - 1.5),
        ENCLOS_CASE("o64;2;n3;n0;n1;v0", x < 0 ? 3 * x : x),
    };
#undef ENCLOS_CASE
    for (const auto& [text, expected] : cases) {
        Evaluator evaluator(read_ampl(with_function(text).text()));
        // These meet every boundary of a condition or of a domain.
        for (const double x : {-3.0, -2.0, -1.0, -0.5, 0.0, 0.25, 0.5, 1.0, 2.0, 2.5}) {
            for (const double y : {-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 4.0}) {
                Box point(2);
                point[0] = x;
                point[1] = y;
                const Interval range = evaluator.evaluate(0, point).range;
                const double value = expected(x, y);
                const bool agrees = std::isfinite(value)
                                        ? !range.is_empty() && mag(range - value) < 1e-12
                                        : range.is_empty();
                if (!agrees)
                    FAIL(text << " at " << x << ", " << y << " is " << range << ", not " << value);
            }
        }
        SUCCEED();
    }
}

TEST_CASE("a power in an .nl file stays plain where its base is positive", "[io]") {
    const Problem problem = read_ampl(File{"2 1 0", "C0;o5;v0;v1;r;1 0;b;2 1;3"}.text());
    REQUIRE(
        problem.constraints()[0].lhs.same_as(pow(problem.variable_at(0), problem.variable_at(1))));
}

TEST_CASE("each block of an .nl file ends with its integers", "[io]") {
    const Problem problem = read_ampl(File{.sizes = "10 0 0",
                                           .body = "b;3;3;3;3;3;3;3;3;3;3",
                                           .nonlinear = "4 6 2",
                                           .discrete = "1 2 1 1 1"}
                                          .text());
    std::string kinds;
    for (std::size_t j = 0; j < 10; ++j) kinds += problem.is_integer(j) ? 'i' : '-';
    REQUIRE(kinds == "-i-i-i-iii");
    REQUIRE(problem.box()[7] == Interval(0, 1));
    REQUIRE(problem.box()[8] == Interval::entire());
}

TEST_CASE("integers are found where a header counts variables as JuMP's does", "[io]") {
    const auto integer_of = [](const File& file, bool has_comment) {
        std::string text = file.text();
        if (!has_comment) text.erase(text.find('\t'), text.find('\n') - text.find('\t'));
        const Problem problem = read_ampl(text);
        return detail::integer_operand(problem.constraints()[0])->variable;
    };
    const std::string bounds = ";r;1 1;b;3;3;3";
    // The group of the constraints is last, or else that of the objective.
    REQUIRE(integer_of({"3 1 1", "C0;o2;v1;v2;O0 0;o41;v0" + bounds, "2 1 0", "0 0 0 1 0"}, true) ==
            2);
    REQUIRE(integer_of({"3 1 1", "C0;o41;v0;O0 0;o2;v1;v2" + bounds, "1 2 0", "0 0 0 0 1"}, true) ==
            2);
    // Either v2 is linear, or JuMP counts it with the objective.
    const File unclear{"3 1 1", "C0;o41;v0;O0 0;o41;v1;G0 1;2 1" + bounds, "1 2 0", "0 0 0 0 1",
                       "0 1"};
    REQUIRE(integer_of(unclear, true) == 1);
    REQUIRE(integer_of(unclear, false) == 2);
}

TEST_CASE("a comparison that is a logical constraint stays one", "[io]") {
    const File file{"2 0 0 0 0 3", "L0;o22;v0;v1;L1;o24;v0;n1;L2;o28;v1;n0;b;3;3"};
    REQUIRE_THAT(written(read_ampl(file.text())),
                 Contains("  v1 - v0 > 0;\n  v0 - 1 = 0;\n  -v1 <= 0;\n"));
}

TEST_CASE("complementarity and crossed bounds in an .nl file", "[io]") {
    const File file{"4 3 0", "C0;v3;C1;v3;C2;v3;r;5 1 1;5 2 2;5 3 3;b;2 0;1 4;0 1 2;0 2 1"};
    REQUIRE_THAT(written(read_ampl(file.text())),
                 Contains("  v3 in [1, 1];\nConstraints\n  v3 >= 2;\n  min(v0, v3) = 0;\n"
                          "  max(v1 - 4, v3) = 0;\n  max(v2 - 2, min(v2 - 1, v3)) = 0;\n"));
}

TEST_CASE("the first objective of an .nl file is used, unless it is constant", "[io]") {
    std::string warning;
    const ReadOptions options{.on_warning = [&](const std::string& text) { warning = text; }};
    const Problem problem = read_ampl(File{"1 0 2", "O1 1;n1;O0 0;v0;b;3"}.text(), options);
    REQUIRE(problem.objective()->function.same_as(problem.variable_at(0)));
    REQUIRE_FALSE(problem.objective()->is_maximised);
    REQUIRE_THAT(warning, Contains("only the first of 2 objectives"));
    REQUIRE_FALSE(read_ampl(File{"1 0 1", "O0 0;n7;b;3"}.text()).objective());
}

TEST_CASE("bounds that are added to an .nl file replace its own", "[io]") {
    std::string warning;
    const ReadOptions options{.on_warning = [&](const std::string& text) { warning = text; }};
    REQUIRE(read_ampl(File{"1 0 0", "b;3;b;0 1 2"}.text(), options).box()[0] == Interval(1, 2));
    REQUIRE_THAT(warning, Contains(":13:1: warning: these bounds are given twice"));
}

TEST_CASE("names come from the files beside an .nl file", "[io]") {
    const test::ScratchFolder folder;
    const auto names = [&] {
        const Problem problem = read_ampl_file(folder.path("m.nl"));
        std::string all;
        for (std::size_t j = 0; j < problem.variable_count(); ++j) all += problem.name(j) + " ";
        return all;
    };
    folder.write("m.nl", File{"5 0 0", "b;3;3;3;3;3"}.text());
    REQUIRE(names() == "v0 v1 v2 v3 v4 ");
    folder.write("m.col", "flow['a b',2]\r\nx[1]\r\nx[-1]\r\nend\r\n\xCE\xB1\r\n");
    REQUIRE(names() == "flow_a_b_2 x_1 x_1_2 end_ v4 ");
    folder.write("m.col", "of\nanother\nmodel\n");
    REQUIRE(names() == "v0 v1 v2 v3 v4 ");
    folder.write("m.nl", with_function("o57;v0;n0").text());
    folder.write("m.row", "limit[3]\n");
    REQUIRE_THROWS_WITH(names(), Contains("m.nl:12:2: error: in constraint 'limit[3]': the "
                                          "operator o57 (round) is not supported"));
}

TEST_CASE("each mistake in an .nl file has its message", "[io]") {
    const auto refuses = [](const File& file, const std::string& message) {
        REQUIRE_THROWS_WITH(read_ampl(file.text()), Contains(message));
    };
    refuses(with_function("o99"), ":12:2: error: in constraint C0: the operator o99 is unknown");
    refuses(with_function("o58;v0;n2"), ":12:2: error: in constraint C0: trunc is supported only");
    refuses(with_function("v2"), "the index of a variable is 2, but must be from 0 to 1");
    refuses(with_function("n1,5"), "expected a number, found '1,5'");
    refuses(with_function("nInfinity"), "a number is infinite");
    refuses(with_function("nNaN"), "expected a number, found 'NaN'");
    refuses(with_function("n1 2"), "expected the end of the line, found '2'");
    refuses(with_function("o0;v0"), "expected an operator, a number or a variable, found 'r'");
    refuses(with_function("o54;2000000000"), "more than the file can hold");
    refuses(with_function("o11;0"), "at least one operand");
    refuses(with_function("o64;2;n1;v0;n2;v0"), "slopes and breakpoints must be numbers");
    refuses(with_function("o64;3;n1;n2;n1;n1;n1;v0"), "not in ascending order");
    refuses(with_function("v0;C0;v0"), "constraint C0 is given twice");
    refuses(with_function("v0;J0 1;0 1"), "more linear terms than its header declares");
    refuses({"1 0 0", "F0 1 -1 gsl_erf"}, "the imported function 'gsl_erf' is not supported");
    refuses({"1 0 0", "S0 1 sosno;0 1"}, "special ordered sets");
    refuses({"1 0 0", "b;2 inf"}, "infinite on the wrong side");
    refuses({"3 0 0", "b;3;3;k2"}, "the header declares 3 variables, but only 2 have bounds");
    refuses({"1 0 0", "b;5 1 1"}, "expected the kind of a bound");
    refuses({"1 2000000000 0", "b;3"}, "more than the file can hold");
    refuses({"2000000 0 0", "b;3"}, "the limit of 1000000 variables");
    refuses({.sizes = "1 0 0", .body = "b;3", .discrete = "1 1 0 0 0"}, "do not fit together");
    refuses({.sizes = "1 0 0", .body = "V1 0 0;v1", .defined = "1 0 0 0 0"},
            "before its definition");
    REQUIRE_THROWS_WITH(read_ampl("var x >= 0;\n"), Contains(":1:1: error: expected 'g' or 'b'"));
    const std::string binary = File{"1 1 0", "C0;o99"}.binary(false);
    REQUIRE_THROWS_WITH(read_ampl(binary), Contains("byte " + std::to_string(binary.size() - 4) +
                                                    ": error: in constraint C0: the operator o99"));
}

TEST_CASE("the depth of an expression in an .nl file costs no stack", "[io]") {
    constexpr std::size_t depth = 50'000;
    std::string signs;
    std::string additions;
    std::string terms;
    for (std::size_t k = 0; k < depth; ++k) {
        signs += "o16;";
        additions += "o0;";
        terms += ";v1";
    }
    REQUIRE(read_ampl(with_function(signs + "v0").text()).constraints().size() == 1);
    const Problem sum = read_ampl(with_function(additions + "v0" + terms).text());
    REQUIRE(sum.constraints()[0].lhs.node()->operands.size() == depth + 1);
}

}  // namespace ampl_test
