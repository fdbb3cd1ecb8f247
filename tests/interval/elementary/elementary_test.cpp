// The elementary functions of doubles, where their methods change and their errors peak.
// ENCLOS_TRIALS sets the number of points for a longer run.
#include <array>
#include <cstdlib>
#include <numbers>
#include <string>

#include <catch2/catch.hpp>

#include "support/functions.hpp"
#include "support/random.hpp"

using namespace enclos;
using namespace enclos::test;

namespace elementary_test {

namespace kernel = detail::elementary;

int trials() {
    const char* text = std::getenv("ENCLOS_TRIALS");  // NOLINT(concurrency-mt-unsafe)
    return text == nullptr ? 2000 : std::stoi(text);
}

double nudged(Random& random, double x) {
    return x + std::ldexp(x * random.uniform(-1, 1), random.integer(-54, -8));
}

/// Next to the end of a table's row or of a method's range, or anywhere.
double awkward(Random& random) {
    constexpr std::array edges{0x1p-58, 0x1p-57, 0x1p-30, 0.125,   0.5,       1.0,
                               20.0,    40.0,    690.0,   709.78,  710.47,    745.13,
                               750.0,   0x1p15,  0x1p30,  0x1p100, 0x1p-1022, 0x1p-1072};
    constexpr std::array steps{std::numbers::ln2 / 256, std::numbers::pi / 128, 1.0 / 256};
    const double sign = random.one_in(2) ? 1 : -1;
    switch (random.integer(0, 4)) {
        case 0:
            return sign * nudged(random, edges.at(random.index(edges.size())));
        case 1:
            return sign * nudged(random, steps.at(random.index(3)) * random.integer(1, 512));
        case 2:
            return sign * std::numbers::pi / 2 * random.integer(1, 1 << random.integer(1, 30));
        default:
            return random.number() + 0.0;
    }
}

bool is_tight_around(const Interval& range, const Exact& low, const Exact& high) {
    return low.lies_in(range) && high.lies_in(range) &&
           within_steps(range, low.down(), high.up(), 4);
}

TEST_CASE("each bound is tight, whatever method the other bound takes", "[interval]") {
    Random random(5);
    for (const auto& f : unary_functions<Interval>()) {
        if (f.ulps == 0) continue;
        for (int trial = 0; trial < trials(); ++trial) {
            const double p = awkward(random);
            const double q = random.one_in(2) ? awkward(random) : p + random.uniform(-1, 1);
            const Exact low = Exact::of(f.oracle, p, MPFR_RNDD);
            const Exact high = Exact::of(f.oracle, p, MPFR_RNDU);
            if (!low.is_real() || !high.is_real()) continue;
            const Interval range = f.forward(hull(Interval(p), Interval(q)));
            if (!is_tight_around(f.forward(p), low, high) || !low.lies_in(range) ||
                !high.lies_in(range))
                FAIL(f.name << " at " << to_string(Interval(p)) << " beside " << q);
        }
        SUCCEED(f.name);
    }
}

TEST_CASE("pow is tight where its exponent magnifies the error of log", "[interval]") {
    Random random(6);
    for (int trial = 0; trial < trials(); ++trial) {
        const double x = std::abs(awkward(random));
        const double y = random.uniform(-760, 760) / mid(log(Interval(x)));
        if (!std::isfinite(y)) continue;
        CAPTURE(Interval(x), Interval(y));
        REQUIRE(is_tight_around(pow(Interval(x), Interval(y)), Exact::of(mpfr_pow, x, y, MPFR_RNDD),
                                Exact::of(mpfr_pow, x, y, MPFR_RNDU)));
    }
}

TEST_CASE("atan2 is tight at every slope and scale", "[interval]") {
    Random random(7);
    for (int trial = 0; trial < trials(); ++trial) {
        const double x = awkward(random);
        const double product = x * awkward(random);
        const double y = product == 0 ? 0 : product;  // MPFR gives -0 another angle.
        if (!std::isfinite(y) || x == 0) continue;
        CAPTURE(Interval(y), Interval(x));
        REQUIRE(is_tight_around(atan2(Interval(y), Interval(x)),
                                Exact::of(mpfr_atan2, y, x, MPFR_RNDD),
                                Exact::of(mpfr_atan2, y, x, MPFR_RNDU)));
    }
}

TEST_CASE("huge arguments are reduced exactly", "[interval]") {
    // The first is the double that comes nearest to a multiple of pi/2.
    for (const double x :
         {0x1.6ac5b262ca1ffp+849, 1e18, 1e22, 0x1.fffffffffffffp1023, 45.553093477052}) {
        CAPTURE(x);
        for (const double signed_x : {x, -x}) {
            const auto check = [signed_x](const Interval& range, Exact::Unary oracle) {
                const Exact value = Exact::of(oracle, signed_x);
                CHECK(is_tight_around(range, value, value));
            };
            check(sin(Interval(signed_x)), mpfr_sin);
            check(cos(Interval(signed_x)), mpfr_cos);
            check(tan(Interval(signed_x)), mpfr_tan);
        }
    }
}

TEST_CASE("rational values are exact", "[interval]") {
    const Interval zero = 0;
    const Interval one = 1;
    for (const Interval& value :
         {sin(zero), tan(zero), asin(zero), atan(zero), sinh(zero), tanh(zero), asinh(zero),
          atanh(zero), log(one), acos(one), acosh(one), atan2(zero, one)})
        CHECK(value == zero);
    for (const Interval& value : {exp(zero), cos(zero), cosh(zero), pow(one, Interval(0.3))})
        CHECK(value == one);
    CHECK(exp(Interval(0, 1)).lo() == 1);
    CHECK(sin(Interval(0, 1)).lo() == 0);
    CHECK(log(Interval(0.5, 1)).hi() == 0);
}

/// The last rounding to a double hides a small fault, so this looks at the sum before it.
void check_error(const char* name, Exact::Unary oracle, double share, auto argument, auto sum_at) {
    Random random(8);
    double worst = 0;
    for (int trial = 0; trial < trials(); ++trial) {
        const double x = argument(random);
        std::array<double, 2> sum{};
        {
            const RoundingGuard guard;
            const kernel::Sum both = sum_at(x);
            sum = {both.head.first(), both.tail.second()};
        }
        const Exact error =
            Exact::of(mpfr_sub, Exact::of(mpfr_sub, Exact::of(oracle, x), sum[0]), sum[1]);
        if (sum[0] != 0) worst = std::max(worst, std::abs(error.up() / sum[0]));
    }
    CAPTURE(name, std::log2(worst));
    CHECK(worst <= share);
    CHECK(worst > 0);
}

TEST_CASE("the kernels keep the error bounds derived for them", "[interval]") {
    using namespace kernel;
    const auto within = [](double least, double most) {
        return [=](Random& random) {
            for (;;) {
                if (const double x = awkward(random); least <= x && x <= most) return x;
            }
        };
    };
    const auto any_size = within(0x1p-30, inf);
    check_error("exp", mpfr_exp, 0x1.4p-59, within(-690, 690),
                [](Pair x) { return exp_of(reduced_exp(x, shift_by(0))); });
    check_error("log", mpfr_log, 0x1.4p-57, any_size,
                [](Pair x) { return log_of(reduced_log(x)); });
    check_error("fine log", mpfr_log, 0x1.6p-65, any_size,
                [](Pair x) { return fine_log_of(reduced_log(x)); });
    check_error("sin", mpfr_sin, 0x1p-58, any_size,
                [](Pair x) { return Rotation(reduced_angle(x)).sin(0); });
    check_error("cos", mpfr_cos, 0x1p-58, any_size,
                [](Pair x) { return Rotation(reduced_angle(x)).sin(quarter_turn); });
    check_error("asin", mpfr_asin, 0.46 * 0x1p-52, within(0x1p-30, 0.5), small_asin);
    check_error("atan", mpfr_atan, 0x1.6p-56, within(0x1p-30, 1),
                [](Pair x) { return small_atan(quotient({x}, {1.0})); });
    check_error("sqrt", mpfr_sqrt, 0x1p-72, within(0x1p-200, 0x1p200),
                [](Pair x) { return square_root(x); });
}

}  // namespace elementary_test
