// Outputs, checkpoints and strategies are the same in every locale.
#include <locale>
#include <sstream>

#include <catch2/catch.hpp>

#include <enclos/contract/propagate.hpp>
#include <enclos/io/checkpoint.hpp>
#include <enclos/io/csv.hpp>
#include <enclos/io/report.hpp>
#include <enclos/io/svg.hpp>
#include <enclos/search/branch_and_prune.hpp>
#include <enclos/strategy/names/spec.hpp>

namespace output_locale_test {

using namespace enclos;

/// Groups of one digit, so that every number from 10 on shows it.
struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\1"; }
};

std::locale with_comma() { return {std::locale::classic(), new Comma}; }

class GlobalLocale {
public:
    explicit GlobalLocale(const std::locale& locale) : old_(std::locale::global(locale)) {}
    GlobalLocale(const GlobalLocale&) = delete;
    GlobalLocale& operator=(const GlobalLocale&) = delete;
    ~GlobalLocale() { std::locale::global(old_); }

private:
    std::locale old_;
};

Problem twelve_variables() {
    Problem problem;
    for (int j = 0; j < 12; ++j) problem.variable("x" + std::to_string(j), {-5000, 5000});
    return problem;
}

/// With every number that an output can hold.
Result of_every_kind(const Problem& problem) {
    Result result;
    for (int k = 0; k < 6000; ++k) {
        Solution box{static_cast<BoxKind>(k < 120 ? k % 6 : 1), problem.box()};
        for (Interval& side : box.bounds) side = Interval(k - 1500.25, k - 1499.5);
        if (box.kind == BoxKind::manifold) box.free = {10, 11};
        result.boxes.push_back(box);
    }
    result.stats = {.nodes = 123456, .revisions = 7654321, .seconds = 1234.5, .gap_splits = 4321};
    result.inner_volume = 12345.5;
    result.undecided_volume = 1500.25;
    return result;
}

TEST_CASE("no output heeds the locale or the stream's flags", "[locale]") {
    using Writer = void (*)(std::ostream&, const Problem&, const Result&);
    const Writer write = GENERATE(
        as<Writer>(), write_report, write_json, write_csv,
        [](std::ostream& out, const Problem& p, const Result& r) { write_svg(out, p, r); });
    const Problem problem = twelve_variables();
    const Result result = of_every_kind(problem);
    std::ostringstream plain;
    plain.imbue(std::locale::classic());
    {
        const GlobalLocale classic(std::locale::classic());
        write(plain, problem, result);
    }
    const GlobalLocale global(with_comma());
    std::ostringstream odd;
    odd << 1234.5;
    REQUIRE(odd.str() == "1.2.3.4,5");
    odd.str("");
    odd << std::hex << std::showpos << std::scientific;
    odd.precision(2);
    odd.width(200);
    write(odd, problem, result);
    CHECK(plain.str().size() > 1000);
    CHECK(bool(odd.str() == plain.str()));
}

TEST_CASE("a checkpoint is read and written alike in another locale", "[locale]") {
    const auto model = [] {
        Problem problem;
        const auto x = problem.variable("x", {-1500.5, 1500.5});
        problem.add(pow(x, 12) * Expr(1234.5) == 123456);
        return problem;
    };
    std::string bytes;
    const auto keep = [&](const SearchState& state) {
        bytes = detail::encode_checkpoint(state, model());
    };
    BranchAndPrune<Hc4, RoundRobin>(model()).solve({.max_solutions = 1, .on_checkpoint = keep});
    const GlobalLocale global(with_comma());
    const Problem again = model();
    CHECK(detail::encode_checkpoint(detail::decode_checkpoint(bytes, again, "f"), again) == bytes);
}

TEST_CASE("a strategy's numbers have a point and no groups", "[locale]") {
    const GlobalLocale global(with_comma());
    const auto read = [](std::string_view text) {
        double number = 0;
        return detail::parse_number(text, number) ? std::optional(number) : std::nullopt;
    };
    CHECK(read("0.1") == 0.1);
    CHECK(read("1.500") == 1.5);
    CHECK(read("-.25e2") == -25);
    CHECK(read("0") == 0);
    CHECK(read("1e-11") == 1e-11);
    CHECK(read("Inf") == std::numeric_limits<double>::infinity());
    for (const char* bad : {"", "-", "0,1", "1.5.0", "1e999", "1e-999", "nan", "1x", "--1"}) {
        CAPTURE(bad);
        CHECK_FALSE(read(bad).has_value());
    }
}

}  // namespace output_locale_test
