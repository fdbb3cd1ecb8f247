// A point with real algebraic coordinates, each a root of a polynomial in the earlier ones: exact
// signs at the point, and the real roots of polynomials above it.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include <enclos/algebra/univariate/real_roots.hpp>
#include <enclos/decide/cells/ring.hpp>
#include <enclos/support/function_ref.hpp>

namespace enclos::detail::deciding {

/// A fraction, or the one root of `defining` in an open range. Above the sample, that polynomial
/// keeps its degree and is square-free.
struct Real {
    RealRoot range;
    Poly defining = {};
    std::size_t bits = 2;  ///< To which it was last narrowed.

    static Real of(const Rational& x) { return {{x, x}}; }
    [[nodiscard]] bool is_exact() const { return range.is_exact(); }
};

class Sample {
public:
    explicit Sample(Ring ring) : ring_(ring) { coordinates_.reserve(most_levels + 1); }

    [[nodiscard]] std::size_t size() const { return coordinates_.size(); }
    Real& at(std::size_t level) { return coordinates_[level - 1]; }
    void push(Real x) { coordinates_.push_back(std::move(x)); }
    Real pop() {
        Real last = std::move(coordinates_.back());
        coordinates_.pop_back();
        return last;
    }

    /// p has no variable beyond the sample.
    int sign(Poly p) {
        for (int round = 0;; ++round) {
            p = specialised(std::move(p));
            if (p.support == 0) return p.value.sign();
            if (Real& x = at(p.level()); p.is_univariate() && x.defining.is_univariate())
                return value_at_root(univariate_of(p), univariate_of(x.defining), x.range, 1,
                                     ring_.budget)
                    .sign();
            const RealRoot values = range_of(p);
            if (values.lo.sign() == values.hi.sign()) return values.lo.sign();
            if (round == 2 && vanishes(p)) return 0;
            for (std::size_t level = 1; level <= p.level(); ++level) {
                if (p.has(level)) narrow(at(level));
            }
        }
    }

    /// Of a polynomial of the next level; none if it vanishes for every value of that variable.
    LeanVector<Real> roots(const Poly& written) {
        const std::size_t level = size() + 1;
        const Poly p = trimmed(specialised(written), level);
        if (p.level() < level) return {};
        if (!p.is_univariate()) return roots_by_sturm(p);
        const Univariate simple = square_free_part(univariate_of(p), ring_.budget);
        if (simple.size() == 2) return {Real::of(Rational(-simple[0], simple[1]))};
        LeanVector<Real> result;
        for (RealRoot& root : real_roots(simple, ring_.budget))
            result.push_back({std::move(root), poly_of(simple, level)});
        return result;
    }

    /// The sign of a - b, for two numbers of the next level. It may narrow them.
    int compare(Real& a, Real& b) {
        for (int round = 0;; ++round) {
            ring_.budget.spend(300 + bit_size(a.range.lo) + bit_size(b.range.lo));
            if (a.is_exact() && b.is_exact()) return (a.range.lo - b.range.lo).sign();
            if (a.range.hi <= b.range.lo) return -1;
            if (b.range.hi <= a.range.lo) return 1;
            if (round == 1 && (b.is_exact() ? are_equal(b, a) : are_equal(a, b))) return 0;
            narrow(a);
            narrow(b);
        }
    }

    void narrow(Real& x) {
        if (x.is_exact()) return;
        if (x.defining.is_univariate()) {
            x.bits += std::max<std::size_t>(4, x.bits / 2);
            return refine_root(univariate_of(x.defining), x.range, x.bits, ring_.budget);
        }
        auto& [lo, hi] = x.range;
        const int first = sign_with(x.defining, lo);
        for (int halvings = 0; halvings < 4 && !x.is_exact(); ++halvings) {
            const Rational middle = ldexp(lo + hi, -1);
            const int there = sign_with(x.defining, middle);
            if (there != -first) lo = middle;
            if (there != first) hi = middle;
        }
    }

    /// Makes a root of an integer polynomial exact if it is a fraction, whose denominator then
    /// divides the leading coefficient.
    void recognise(Real& x) const {
        if (x.is_exact() || !x.defining.is_univariate()) return;
        const Univariate p = univariate_of(x.defining);
        const BigInteger lead = abs(p.back());
        const Rational size = std::max(abs(x.range.lo), abs(x.range.hi));
        refine_root(p, x.range, bit_length(lead) + bit_length(floor(size)) + 2, ring_.budget);
        const Rational guess(floor(x.range.lo * lead) + 1, lead);
        if (guess < x.range.hi && sign_at(p, guess, ring_.budget) == 0) x.range = {guess, guess};
    }

private:
    /// A positive multiple of p, with the coordinates that are fractions put in.
    Poly specialised(Poly p) {
        for (std::size_t level = 1; level <= std::min(size(), p.level()); ++level) {
            if (p.has(level) && at(level).is_exact()) p = with(p, level, at(level).range.lo);
        }
        return p;
    }

    [[nodiscard]] Poly with(const Poly& p, std::size_t level, const Rational& x) const {
        return ring_.substituted(p, level, Poly(numerator(x)), denominator(x));
    }

    /// With x for its highest variable.
    int sign_with(const Poly& p, const Rational& x) {
        return p.support == 0 ? p.value.sign() : sign(with(p, p.level(), x));
    }

    RealRoot range_of(const Poly& p) {
        if (p.support == 0) return {p.value, p.value};
        const RealRoot& x = at(p.level()).range;
        RealRoot total;
        for (std::size_t k = p.terms.size(); k-- > 0;) {
            ring_.budget.spend(2000 + 8 * steps_of_euclid(denominator(total.lo)) +
                               bit_size(total.lo));
            const std::array ends{total.lo * x.lo, total.lo * x.hi, total.hi * x.lo,
                                  total.hi * x.hi};
            const auto [least, most] = std::minmax_element(ends.begin(), ends.end());
            const RealRoot term = range_of(p.terms[k]);
            total = {*least + term.lo, *most + term.hi};
        }
        return total;
    }

    /// Without the leading terms that vanish at the sample. If the variable of that level is then
    /// gone, only the sign is left.
    Poly trimmed(Poly p, std::size_t level) {
        while (p.level() == level) {
            if (sign(p.terms.back()) != 0) return p;
            p.terms.pop_back();
            p = Poly(level, std::move(p.terms));
        }
        return Poly(sign(std::move(p)));
    }

    /// Sturm's sequence of two trimmed polynomials above the sample, up to positive factors. The
    /// last is their gcd.
    LeanVector<Poly> remainders(Poly p, Poly q) {
        const std::size_t level = p.level();
        LeanVector<Poly> chain;
        chain.push_back(std::move(p));
        while (!q.is_zero()) {
            chain.push_back(std::move(q));
            const Poly& last = chain.back();
            if (last.level() < level) break;
            const Poly& before = chain[chain.size() - 2];
            q = ring_.remainder(before, last);
            if ((before.degree() - last.degree()) % 2 == 1 || sign(last.terms.back()) > 0)
                q.negate();
            q = trimmed(std::move(q), level);
            if (q.level() < level) continue;
            const Poly content = ring_.content(q);
            q = ring_.quotient(std::move(q), content);
            if (sign(content) < 0) q.negate();
        }
        return chain;
    }

    /// Its highest coordinate is no fraction. That is a root of p if their gcd changes sign there.
    bool vanishes(const Poly& p) {
        const Real& x = at(p.level());
        Poly first = x.defining;
        Poly second = trimmed(p, p.level());
        if (second.support == 0) return second.is_zero();
        if (first.degree() < second.degree()) std::swap(first, second);
        const Poly common = remainders(std::move(first), std::move(second)).back();
        return sign_with(common, x.range.lo) != sign_with(common, x.range.hi);
    }

    /// b is no fraction.
    bool are_equal(Real& a, const Real& b) {
        push(a);
        const bool is_root = a.defining == b.defining || sign(b.defining) == 0;
        a = pop();
        Real lo = Real::of(b.range.lo);
        Real hi = Real::of(b.range.hi);
        return is_root && compare(a, lo) > 0 && compare(a, hi) < 0;
    }

    LeanVector<Real> roots_by_sturm(Poly p) {
        const auto chain_of = [this](const Poly& f) {
            return remainders(f, trimmed(ring_.derivative(f), f.level()));
        };
        LeanVector<Poly> chain = chain_of(p);
        if (chain.back().support != 0) {
            ring_.remainder(chain[0], chain.back(), &p);
            chain = chain_of(p);
        }
        const auto changes = [&](FunctionRef<int(const Poly&)> sign_of) {
            int count = 0;
            int last = 0;
            for (const Poly& link : chain) {
                const int next = sign_of(link);
                count += next * last < 0 ? 1 : 0;
                if (next != 0) last = next;
            }
            return count;
        };
        struct End {
            Rational x;
            int changes;
        };
        const auto end_at = [&](const Rational& x) {
            return End{x, changes([&](const Poly& link) { return sign_with(link, x); })};
        };
        const auto beyond_roots = [&](int side) {
            const int at_infinity = changes([&](const Poly& link) {
                return sign(link.support == 0 ? link : link.terms.back()) *
                       (link.degree() % 2 == 1 ? side : 1);
            });
            End end = end_at(2 * side);
            while (end.changes != at_infinity) end = end_at(end.x * end.x * side);
            return end;
        };
        // The roots from `lo`, which is left out, up to the last of `ends` come next.
        LeanVector<Real> result;
        End lo = beyond_roots(-1);
        LeanVector<End> ends{beyond_roots(1), end_at(0)};
        while (!ends.empty()) {
            const End hi = ends.back();
            const int count = lo.changes - hi.changes;
            if (count == 1 && sign_with(p, hi.x) == 0) {
                result.push_back(Real::of(hi.x));
            } else if (count == 1 && sign_with(p, lo.x) != 0) {
                result.push_back({{lo.x, hi.x}, p});
            } else if (count > 0) {
                ends.push_back(end_at(ldexp(lo.x + hi.x, -1)));
                continue;
            }
            lo = hi;
            ends.pop_back();
        }
        return result;
    }

    Ring ring_;
    LeanVector<Real> coordinates_;  ///< They never move.
};

}  // namespace enclos::detail::deciding
