#include <catch2/catch.hpp>

#include <enclos/eval/tape/wide_lanes.hpp>

#include "support/exact.hpp"
#include "support/random.hpp"

#ifdef ENCLOS_HAS_SIMD
using namespace enclos;
using namespace enclos::test;

namespace wide_test {

using detail::Pack4;
using detail::Pack8;
using U = detail::Unguarded<Interval>;

/// Runs `operation` with the operands in one lane and others beside them, as in a search.
template <class P>
Interval on_lane(Random& random, auto operation, std::same_as<Interval> auto... operands) {
    using V = detail::Wide<P>;
    const std::size_t lane = random.index(P::size);
    const auto spread = [&](const Interval& x) {
        V all(U(Interval(random.number())));
        detail::Lanes<V>::set(all, lane, U(x));
        return all;
    };
    const RoundingGuard guard;
    return Interval(detail::Lanes<V>::get(operation(spread(operands)...), lane));
}

Interval around(Random& random, double lo, double hi) {
    return {random.around(lo).first, random.around(hi).second};
}
Interval around(Random& random, const Exact& x) { return around(random, x.down(), x.up()); }

TEMPLATE_TEST_CASE("arithmetic on lanes encloses the exact result", "[lanes]", Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    Random random(81);
    const auto run = [&](auto... all) { return on_lane<TestType>(random, all...); };
    for (int trial = 0; trial < scaled(20'000); ++trial) {
        const double p = random.number();
        const double q = random.number();
        const Interval x = around(random, p, p);
        const Interval y = around(random, q, q);
        const Exact product = Exact::of(mpfr_mul, p, q);
        CAPTURE(p, q, x, y);
        REQUIRE(run(std::plus(), x, y) == x + y);
        REQUIRE(run(std::minus(), x, y) == x - y);
        REQUIRE(product.lies_in(run(std::multiplies(), x, y)));
        if (q != 0) REQUIRE(Exact::of(mpfr_div, p, q).lies_in(run(std::divides(), x, y)));
        const Interval c = around(random, product);
        const Interval factor = run([](const auto&... all) { return mul_rev(all...); }, y, c, x);
        REQUIRE((contains(factor, p) && subset(factor, x)));
        if (is_bounded(x) && is_bounded(y)) REQUIRE(run(std::multiplies(), x, y) == x * y);
    }
}

TEMPLATE_TEST_CASE("powers on lanes and their reverses lose no point", "[lanes]", Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    using Lanes = detail::Lanes<detail::Wide<TestType>>;
    Random random(82);
    for (int trial = 0; trial < scaled(10'000); ++trial) {
        const int n = random.integer(2, random.one_in(4) ? 64 : 7);
        const double p = random.number();
        const Interval x = around(random, p, p);
        const Exact value = Exact::of(mpfr_pow, p, n);
        const Interval y = on_lane<TestType>(
            random, [n](const auto& v) { return Lanes::power(v, n); }, x);
        const Interval wanted = intersect(y, around(random, value));
        const Interval back = on_lane<TestType>(
            random, [n](const auto& u, const auto& v) { return Lanes::power_rev(u, v, n); }, wanted,
            x);
        CAPTURE(n, p, x, y, wanted, back);
        REQUIRE(value.lies_in(y));
        REQUIRE((contains(back, p) && subset(back, x)));
    }
}

TEMPLATE_TEST_CASE("functions on lanes agree with MPFR, both ways", "[lanes]", Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    using namespace detail;
    using V = Wide<TestType>;
    const std::array<std::pair<const Operator*, Exact::Unary>, 6> functions{
        {{operator_of<Sin>(), mpfr_sin},
         {operator_of<Cos>(), mpfr_cos},
         {operator_of<Exp>(), mpfr_exp},
         {operator_of<Log>(), mpfr_log},
         {operator_of<Sqrt>(), mpfr_sqrt},
         {operator_of<Abs>(), mpfr_abs}}};
    Random random(83);
    int narrowed = 0;
    for (int trial = 0; trial < scaled(15'000); ++trial) {
        const auto& function = functions.at(random.index(functions.size()));
        const Operator& op = *function.first;
        const double p = random.number();
        // Enough bits to tell exp(p) from 1 for the least p.
        const Exact value = Exact::of(function.second, p, MPFR_RNDN, 1100);
        const bool oracle_underflows = &op == operator_of<Exp>() && value.up() == 0;
        if (!value.is_real() || oracle_underflows) continue;
        const Interval x = around(random, p, p);
        const auto forward = [&op](V v) {
            LaneMask partial = 0;
            Lanes<V>::call(op, v, partial);
            return v;
        };
        const auto backward = [&op](const V& u, V v) {
            Lanes<V>::call_rev(op, u, v);
            return v;
        };
        const Interval y = on_lane<TestType>(random, forward, x);
        const Interval wanted = intersect(y, around(random, value));
        const Interval back = on_lane<TestType>(random, backward, wanted, x);
        CAPTURE(op.name, p, x, y, wanted, back);
        REQUIRE(value.lies_in(y));
        REQUIRE((contains(back, p) && subset(back, x)));
        if (width(x) == 0 && std::abs(p) < 10 && std::abs(p) > 1e-9)
            REQUIRE(width(y) < 1e-12 * (1 + mag(y)));
        narrowed += back == x ? 0 : 1;
    }
    CHECK(narrowed > scaled(1500));
}

}  // namespace wide_test
#endif
