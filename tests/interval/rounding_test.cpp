// The library is right in whatever floating-point mode it is called, and leaves that mode as it
// was.
#include <cfenv>
#include <stdexcept>
#include <thread>

#include <catch2/catch.hpp>

#include <enclos/enclos.hpp>

#include "support/back_ends.hpp"

using namespace enclos;
using namespace enclos::test;

namespace rounding_test {

/// The mode as arithmetic shows it: fegetround reads another register on x86.
int observed_mode() {
    const volatile double tiny = 1e-20;
    const volatile double above = 1 + tiny;
    const volatile double below = -1 - tiny;
    const volatile double inside = 1 - tiny;
    if (above > 1) return FE_UPWARD;
    if (below < -1) return FE_DOWNWARD;
    return inside < 1 ? FE_TOWARDZERO : FE_TONEAREST;
}

struct ModeScope {
    explicit ModeScope(int mode) { std::fesetround(mode); }
    ModeScope(const ModeScope&) = delete;
    ModeScope& operator=(const ModeScope&) = delete;
    ~ModeScope() { std::fesetenv(FE_DFL_ENV); }
};

Problem two_roots() {
    Problem problem;
    problem.add(sqr(problem.variable("x", {-2, 2})) == 2);
    return problem;
}

TEMPLATE_LIST_TEST_CASE("operations on literals round outward in any mode", "[interval]",
                        DoubleBackEnds) {
    using I = TestType;
    const int mode = GENERATE(FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO);
    const ModeScope scope(mode);
    // Literals invite the compiler to fold, and the last product to fuse.
    CHECK(I(1) / I(3) == I(0x1.5555555555555p-2, 0x1.5555555555556p-2));
    CHECK(I(1) + I(0x1p-80) == I(1, 0x1.0000000000001p0));
    CHECK(sqrt(I(2)) == I(0x1.6a09e667f3bccp0, 0x1.6a09e667f3bcdp0));
    CHECK(I(-41) * I(0x1.999999999999ap-4) == I(-0x1.0666666666667p2, -0x1.0666666666666p2));
    CHECK(I(0x1.0000000000001p0) * I(0x1.0000000000001p0) - I(1) == I(0x1p-51, 0x1.8p-51));
    CHECK(subset(I(0x1.5bf0a8b145769p1, 0x1.5bf0a8b14576ap1), exp(I(1))));
    CHECK(parse_interval<I>("0.1") == I(0x1.9999999999999p-4, 0x1.999999999999ap-4));
    CHECK(observed_mode() == mode);
}

TEST_CASE("a search and its callback keep the caller's mode", "[interval]") {
    const int mode = GENERATE(FE_TONEAREST, FE_DOWNWARD, FE_TOWARDZERO);
    const ModeScope scope(mode);
    const Result result = solve(two_roots(), {.on_solution = [&](const Solution& /*solution*/) {
                                    CHECK(observed_mode() == mode);
                                    CHECK(width(Interval(1) / Interval(3)) > 0);
                                    CHECK(solve(two_roots()).count(BoxKind::unique) == 2);
                                    CHECK(observed_mode() == mode);
                                }});
    CHECK(result.count(BoxKind::unique) == 2);
    CHECK(observed_mode() == mode);

    const auto fail = [](const Solution& /*solution*/) {
        throw std::runtime_error("from the callback");
    };
    CHECK_THROWS_WITH(solve(two_roots(), {.on_solution = fail}), "from the callback");
    CHECK(observed_mode() == mode);
    CHECK(width(Interval(1) / Interval(3)) > 0);
}

TEST_CASE("guards nest, and belong to one thread", "[interval]") {
    const RoundingGuard outer;
    {
        const RoundToNearest nearest;
        CHECK(observed_mode() == FE_TONEAREST);
        CHECK(width(Interval(1) / Interval(3)) > 0);
        CHECK(observed_mode() == FE_TONEAREST);
    }
    CHECK(observed_mode() == FE_UPWARD);
    Interval third;
    std::thread([&third] {
        std::fesetround(FE_DOWNWARD);
        third = Interval(1) / Interval(3);
    }).join();
    CHECK(third == Interval(0x1.5555555555555p-2, 0x1.5555555555556p-2));
}

#if defined(ENCLOS_SSE2)
constexpr unsigned flush_bits = 0x8040;
unsigned modes() { return detail::read_control(); }
void set_modes(unsigned bits) { detail::write_control(bits); }
#elif defined(ENCLOS_NEON)
static_assert(std::is_same_v<detail::NativePair, detail::NeonPair>);
constexpr std::uint64_t flush_bits = 1U << 24;
std::uint64_t modes() { return detail::read_control().modes; }
void set_modes(std::uint64_t bits) { detail::write_modes(bits); }
#endif

#if defined(ENCLOS_SSE2) || defined(ENCLOS_NEON)
TEMPLATE_LIST_TEST_CASE("flush-to-zero loses no subnormal number", "[interval]", DoubleBackEnds) {
    using I = TestType;
    std::vector<I> results;
    {
        // Not a ModeScope: MinGW's default environment leaves these bits set.
        const auto before = modes();
        set_modes(before | flush_bits);
        const I tiny(0x1p-1060);
        results = {
            I(0x1p-530) * I(0x1p-530), intersect(I(0, 1), tiny), hull(tiny, tiny), abs(-tiny),
            sign(tiny) * tiny,         tiny / tiny * tiny,       max(tiny, I(0))};
        CHECK((modes() & flush_bits) == flush_bits);
        set_modes(before);
    }
    for (const I& result : results) CHECK(result == I(0x1p-1060));
}
#endif

}  // namespace rounding_test
