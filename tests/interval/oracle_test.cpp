// Seeded property tests of every function and its reverse against MPFR.
#include <catch2/catch.hpp>

#include "support/back_ends.hpp"
#include "support/functions.hpp"
#include "support/random.hpp"

using namespace enclos;
using namespace enclos::test;

namespace oracle_test {

template <class I>
I around(Random& random, double x) {
    const auto [lo, hi] = random.around(x);
    return interval_cast<I>(Interval(lo, hi));
}

/// Some interval that holds the value.
template <class I>
I around(Random& random, const Exact& value) {
    const Interval tight(value.down(), value.up());
    return interval_cast<I>(random.one_in(2) ? tight
                                             : hull(tight, around<Interval>(random, mid(tight))));
}

/// Without negative zero, which is no real number but selects a branch of atan2.
double real(Random& random) { return random.number() + 0.0; }

template <class I>
void check_unary(int trials, bool tight) {
    Random random(1);
    for (const auto& f : unary_functions<I>()) {
        for (int trial = 0; trial < scaled(trials); ++trial) {
            const double p = real(random);
            // Both directions, since 320 bits do not tell exp(1e-200) from 1.
            const Exact low = Exact::of(f.oracle, p, MPFR_RNDD);
            const Exact high = Exact::of(f.oracle, p, MPFR_RNDU);
            if (!low.is_real() || !high.is_real()) continue;
            const I x = around<I>(random, p);
            const I y = hull(around<I>(random, low), around<I>(random, high));
            const I at_point = f.forward(interval_cast<I>(Interval(p)));
            const I range = intersect(f.forward(x), at_point);
            const bool sound =
                low.lies_in(range) && high.lies_in(range) && Exact(p).lies_in(f.reverse(y, x));
            if (!sound || (tight && !within_steps(at_point, low.down(), high.up(), f.ulps))) {
                FAIL(f.name << (sound ? " is too wide at " : " is wrong at ")
                            << to_string(Interval(p)) << " in " << to_string(x) << " to "
                            << to_string(y));
            }
        }
        SUCCEED(f.name);
    }
}

template <class I>
void check_binary(int trials, bool tight) {
    Random random(2);
    for (const auto& f : binary_functions<I>()) {
        for (int trial = 0; trial < scaled(trials); ++trial) {
            const double p = real(random);
            const double q = real(random);
            const Exact low = Exact::of(f.oracle, p, q, MPFR_RNDD);
            const Exact high = Exact::of(f.oracle, p, q, MPFR_RNDU);
            if (!low.is_real() || !high.is_real() || outside_domain(f.name, p, q)) continue;
            const I x = around<I>(random, p);
            const I y = around<I>(random, q);
            const I z = hull(around<I>(random, low), around<I>(random, high));
            const I range = f.forward(x, y);
            const bool sound = low.lies_in(range) && high.lies_in(range) &&
                               Exact(p).lies_in(f.reverse_x(y, z, x)) &&
                               Exact(q).lies_in(f.reverse_y(x, z, y));
            const I at_point =
                f.forward(interval_cast<I>(Interval(p)), interval_cast<I>(Interval(q)));
            if (!sound || (tight && !within_steps(at_point, low.down(), high.up(), f.ulps))) {
                FAIL(f.name << (sound ? " is too wide at " : " is wrong at ")
                            << to_string(Interval(p)) << to_string(Interval(q)) << " in "
                            << to_string(x) << to_string(y) << " to " << to_string(z));
            }
        }
        SUCCEED(f.name);
    }
}

TEMPLATE_LIST_TEST_CASE("functions of doubles are sound, and tight at points", "[interval]",
                        DoubleBackEnds) {
    check_unary<TestType>(1500, true);
    check_binary<TestType>(3000, true);
}

TEMPLATE_TEST_CASE("functions of other base types are sound", "[interval]", float, long double) {
    check_unary<BoostInterval<TestType>>(100, false);
    check_binary<BoostInterval<TestType>>(200, false);
}

TEMPLATE_LIST_TEST_CASE("integer powers and roots are sound", "[interval]", DoubleBackEnds) {
    using I = TestType;
    Random random(3);
    for (int trial = 0; trial < scaled(5000); ++trial) {
        const double p = real(random);
        const int n = random.one_in(4) ? random.integer(-70, 70) : random.integer(-5, 9);
        const Exact value = Exact::of(mpfr_pow, p, n);
        if (!value.is_real()) continue;
        const I x = around<I>(random, p);
        const I y = around<I>(random, value);
        CAPTURE(p, n, x, y);
        REQUIRE(value.lies_in(pown(x, n)));
        REQUIRE(value.lies_in(detail::power_by_products(x, n)));
        REQUIRE(within_steps(pown(I(p), n), value.down(), value.up(), 4));
        REQUIRE(contains(pown_rev(y, x, n), p));
        if (n != 0) REQUIRE(contains(rootn(y, n), n % 2 == 0 ? std::abs(p) : p));
    }
}

}  // namespace oracle_test
