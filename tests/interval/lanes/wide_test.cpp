#include <catch2/catch.hpp>

#include <enclos/interval/lanes/twin.hpp>
#include <enclos/interval/lanes/wide_elementary.hpp>
#include <enclos/interval/reverse_algebraic.hpp>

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
template <class Register>
Interval on_lane(Random& random, auto operation, std::same_as<Interval> auto... operands) {
    using P = detail::Twin<Register>;
    using V = detail::Wide<P>;
    const auto lane = static_cast<unsigned>(random.index(P::size));
    std::array<P, 2> packs;
    const auto spread = [&](const Interval& x) {
        V(U(Interval(random.number()))).store(packs.data());
        V::set(packs.data(), lane, U(x));
        return V::load(packs.data());
    };
    const RoundingGuard guard;
    operation(spread(operands)...).store(packs.data());
    return Interval(V::get(packs.data(), lane));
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
    Random random(82);
    for (int trial = 0; trial < scaled(10'000); ++trial) {
        const int n = random.integer(2, random.one_in(4) ? 64 : 7);
        const double p = random.number();
        const Interval x = around(random, p, p);
        const Exact value = Exact::of(mpfr_pow, p, n);
        const Interval y = on_lane<TestType>(
            random, [n](const auto& v) { return detail::wide::power(v, n); }, x);
        const Interval wanted = intersect(y, around(random, value));
        const Interval back = on_lane<TestType>(
            random, [n](const auto& u, const auto& v) { return detail::wide::power_rev(u, v, n); },
            wanted, x);
        CAPTURE(n, p, x, y, wanted, back);
        REQUIRE(value.lies_in(y));
        REQUIRE((contains(back, p) && subset(back, x)));
    }
}

TEMPLATE_TEST_CASE("odd roots on lanes are close to the exact ones", "[lanes]", Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    Random random(86);
    for (int trial = 0; trial < scaled(10'000); ++trial) {
        const int n = 2 * random.integer(1, random.one_in(2) ? 31 : 3) + 1;
        const double p = std::ldexp(random.uniform(-2, 2), random.integer(-900, 900) / n);
        const Exact value = Exact::of(mpfr_pow, p, n);
        const Interval root = on_lane<TestType>(
            random, [n](const auto& v) { return detail::wide::signed_root(v, n); },
            Interval(value.down(), value.up()));
        CAPTURE(n, p, root);
        REQUIRE(contains(root, p));
        if (std::abs(value.up()) > 1e-290) REQUIRE(width(root) < 1e-9 * n * n * n * std::abs(p));
    }
}

TEMPLATE_TEST_CASE("the reverse product on lanes is right at zeros and infinities", "[lanes]",
                   Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    std::vector<Interval> all;
    const std::array ends{-inf, -2.0, -0.0, 0.0, 0.5, 4.0, inf};
    for (const double lo : ends) {
        for (const double hi : ends) {
            if (!Interval(lo, hi).is_empty()) all.emplace_back(lo, hi);
        }
    }
    Random random(87);
    int wrong = 0;
    int different = 0;
    for (const Interval& b : all) {
        for (const Interval& c : all) {
            for (const Interval& x : all) {
                const Interval left = on_lane<TestType>(
                    random, [](const auto&... v) { return mul_rev(v...); }, b, c, x);
                const Interval plain = mul_rev(b, c, x);
                // With an unbounded factor, the plain one may keep a zero that is only a limit.
                for (const double p : {-8.0, -2.0, -0.5, -0x1p-30, 0.0, 0x1p-30, 0.5, 4.0, 8.0})
                    wrong += contains(x, p) && !disjoint(p * b, c) && !contains(left, p) ? 1 : 0;
                different += is_bounded(b) && !plain.is_empty() && left != plain ? 1 : 0;
            }
        }
    }
    CHECK(wrong == 0);
    CHECK(different == 0);
}

TEMPLATE_TEST_CASE("functions on lanes agree with MPFR, both ways", "[lanes]", Pack4, Pack8) {
    if (detail::processor_lanes() < TestType::size) return;
    using namespace detail;
    using V = Wide<Twin<TestType>>;
    struct Function {
        Exact::Unary exact;
        V (*forward)(const V& x);
        V (*backward)(const V& y, const V& x);
    };
    const std::array<Function, 6> functions{
        {{mpfr_sin, [](const V& x) { return wide::wave(x, 0.5); },
          [](const V& y, const V& x) { return wide::wave_rev(y, x, 0.5); }},
         {mpfr_cos, [](const V& x) { return wide::wave(x, 0); },
          [](const V& y, const V& x) { return wide::wave_rev(y, x, 0); }},
         {mpfr_exp, [](const V& x) { return wide::exp(x); },
          [](const V& y, const V& x) { return intersect(x, wide::log(y)); }},
         {mpfr_log, [](const V& x) { return wide::log(x); },
          [](const V& y, const V& x) { return intersect(x, wide::exp(y)); }},
         {mpfr_sqrt, [](const V& x) { return sqrt(x); },
          [](const V& y, const V& x) { return intersect(x, sqr(y)); }},
         {mpfr_abs, [](const V& x) { return abs(x); },
          [](const V& y, const V& x) { return abs_rev(y, x); }}}};
    Random random(83);
    int narrowed = 0;
    for (int trial = 0; trial < scaled(15'000); ++trial) {
        const std::size_t which = random.index(functions.size());
        const auto [exact, forward, backward] = functions.at(which);
        const double p = random.number();
        // Enough bits to tell exp(p) from 1 for the least p.
        const Exact value = Exact::of(exact, p, MPFR_RNDN, 1100);
        const bool oracle_underflows = exact == mpfr_exp && value.up() == 0;
        if (!value.is_real() || oracle_underflows) continue;
        const Interval x = around(random, p, p);
        const Interval y = on_lane<TestType>(random, forward, x);
        const Interval wanted = intersect(y, around(random, value));
        const Interval back = on_lane<TestType>(random, backward, wanted, x);
        CAPTURE(which, p, x, y, wanted, back);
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
