// The exact methods of `decide`, each on planted answers.
#include <cstdint>
#include <random>

#include <catch2/catch.hpp>

#include <enclos/decide/cells/exact_attempts.hpp>

namespace covering_test {

using namespace enclos;
using namespace enclos::detail::deciding;
using detail::Budget;

struct Exact {
    Budget budget{detail::Allowance{}};
    Ring ring{budget};
    std::mt19937 random{7};

    int small(int most) {
        return static_cast<int>(random() % static_cast<unsigned>(2 * most + 1)) - most;
    }

    /// Of this degree in the variable of that level, and linear in each lower one.
    Poly any(std::size_t level, std::size_t degree) {
        if (level == 0) return Poly(small(4));
        detail::LeanVector<Poly> terms;
        for (std::size_t k = 0; k < degree; ++k) terms.push_back(any(level - 1, 1));
        terms.emplace_back(2 + small(1));
        return {level, std::move(terms)};
    }
};

TEST_CASE("subresultants and gcds find a planted common factor") {
    Exact exact;
    const Ring& ring = exact.ring;
    for (std::size_t round = 0; round < 30; ++round) {
        const std::size_t level = 1 + round % 2;
        const Poly common = exact.any(level, 1 + round % 3);
        const Poly a = exact.any(level, 3);
        const Poly b = ring.sum(ring.product(a, exact.any(level, 1)), Poly(1));
        const Poly p = ring.product(common, a);
        const Poly q = ring.product(common, b);
        CHECK(ring.quotient(p, a) == common);
        CHECK(ring.gcd(p, q) == common);
        // The resultant of a and a k + 1 is a power of the leading coefficient of a.
        CHECK(abs(ring.subresultants(a, b)[0].value) == pow(a.terms.back().value, 4));
        CHECK(ring.subresultants(p, q).size() == ring.subresultants(a, b).size());
    }
}

TEST_CASE("signs and roots above a tower of square roots are exact") {
    Exact exact;
    const Ring& ring = exact.ring;
    const Poly x = Poly::variable(1);
    const Poly y = Poly::variable(2);
    const Poly z = Poly::variable(3);
    Sample sample(ring);
    sample.push(sample.roots(ring.difference(ring.power(x, 2), Poly(2))).at(1));
    // The square of y^2 - 3 - 2 x, whose roots are 1 + x and its negative.
    const Poly square =
        ring.difference(ring.power(y, 2), ring.sum(Poly(3), ring.product(x, Poly(2))));
    auto roots = sample.roots(ring.power(square, 2));
    REQUIRE(roots.size() == 2);
    const Poly line = ring.difference(y, ring.sum(x, Poly(1)));
    auto same = sample.roots(line);
    CHECK(sample.compare(roots[1], same.at(0)) == 0);
    CHECK(sample.compare(roots[0], roots[1]) == -1);
    sample.push(roots[1]);
    CHECK(sample.sign(line) == 0);
    const Poly huge(pow(detail::BigInteger(10), 40));
    CHECK(sample.sign(ring.sum(
              ring.product(
                  ring.difference(ring.power(y, 2), ring.sum(ring.product(y, Poly(2)), Poly(1))),
                  huge),
              Poly(-1))) == -1);
    CHECK(sample.roots(ring.product(line, z)).empty());
    CHECK(sample.roots(ring.sum(ring.power(z, 2), line)).size() == 1);
}

/// With no search, until an attempt gives an answer.
Truth exactly(Logic& logic, Id root) {
    const RoundingGuard guard;
    Values witness(logic.variable_count());
    ExactAttempts attempts;
    Truth truth = Truth::maybe;
    while (truth == Truth::maybe && attempts.is_alive())
        truth = attempts.attempt(logic, {root}, Box(witness.size()), witness);
    return truth;
}

TEST_CASE("a covering finds the one point where a line touches a disc, and none beyond it") {
    Exact exact;
    for (int round = 0; round < 10; ++round) {
        Logic logic;
        const Expr x = logic.variable(false);
        const Expr y = logic.variable(false);
        const int a = exact.small(5);
        const int b = 6 + exact.small(3);
        const Expr norm = a * a + b * b;
        // They meet at (a, b) / sqrt(2).
        const Id first = logic.compare(2 * (sqr(x) + sqr(y)), negative | zero, norm);
        const Expr reach = 2 * sqr(a * x + b * y);
        const Id side = logic.compare(a * x + b * y, positive, 0);
        const auto with = [&](Signs signs) {
            return logic.join(Form::all, {first, side, logic.compare(reach, signs, sqr(norm))});
        };
        CHECK(exactly(logic, with(positive | zero)) == Truth::yes);
        CHECK(exactly(logic, with(positive)) == Truth::no);
    }
}

TEST_CASE("a covering handles quantifiers, integers, equations and functions with a definition") {
    Logic logic;
    const Variable b = logic.variable(false);
    const Variable x = logic.variable(false);
    const Variable n = logic.variable(true);
    const Variable m = logic.variable(true);
    const Id no_root = logic.quantify_anew(Form::forall, {x.index()},
                                           logic.compare(sqr(x) + b * x + 1, positive, 0));
    CHECK(exactly(logic, logic.both(no_root, logic.compare(b, positive, 1.999_exact))) ==
          Truth::yes);
    CHECK(exactly(logic, logic.both(no_root, logic.compare(b, positive | zero, 2))) == Truth::no);
    const Id has_integer =
        logic.quantify_anew(Form::exists, {n.index()}, logic.compare(abs(n - x), negative, 0.25));
    const Id outside = logic.either(logic.compare(x, negative, 0), logic.compare(x, positive, 0.5));
    CHECK(exactly(logic, logic.quantify_anew(Form::forall, {x.index()},
                                             logic.either(outside, has_integer))) == Truth::no);
    CHECK(exactly(logic, logic.compare(4 * n, zero, 6 * m + 1)) == Truth::no);
    CHECK(exactly(logic, logic.both(logic.compare(n * m, zero, 35),
                                    logic.compare(n - m, zero, 2))) == Truth::yes);
    CHECK(exactly(logic, logic.both(logic.compare(b, zero, 2 * x + 1),
                                    logic.compare(sqr(b), negative, 8 * x))) == Truth::no);
    CHECK(exactly(logic, logic.compare(sqrt(sqr(x)), positive, max(x, -x))) == Truth::no);
    CHECK(exactly(logic, logic.compare(x / x, negative | positive, 1)) == Truth::no);
    CHECK(exactly(logic, logic.compare(ceil(x) - floor(x), zero, 0)) == Truth::yes);
    // What is only described can be refuted, but never satisfied.
    CHECK(exactly(logic, logic.compare(exp(x), negative, 1 + x)) == Truth::no);
    CHECK(exactly(logic, logic.compare(sqr(sin(x)) + sqr(cos(x)), positive, 1)) == Truth::no);
    CHECK(exactly(logic, logic.compare(exp(x), negative, x * x / 4 - 1)) == Truth::maybe);
}

}  // namespace covering_test
