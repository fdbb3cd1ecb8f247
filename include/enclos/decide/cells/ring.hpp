// Integer polynomials in up to 64 variables, each written in its highest variable.
// Whatever uses a `Ring` belongs inside a `Budget::attempt`.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include <enclos/algebra/univariate/univariate.hpp>

namespace enclos::detail::deciding {

/// Variables count from 1, and their number is their level. It bounds every recursion here.
inline constexpr std::size_t most_levels = 64;

inline std::uint64_t bit_of(std::size_t level) { return std::uint64_t{1} << (level - 1); }

struct Poly {
    std::uint64_t support = 0;  ///< A bit for each variable that occurs.
    BigInteger value;           ///< Of a constant.
    LeanVector<Poly> terms;     ///< Of any other: two or more coefficients, the last not zero.

    Poly() = default;
    explicit Poly(BigInteger constant) : value(std::move(constant)) {}
    /// From coefficients below that level, the constant one first.
    Poly(std::size_t level, LeanVector<Poly> coefficients) {
        while (!coefficients.empty() && coefficients.back().is_zero()) coefficients.pop_back();
        if (coefficients.size() == 1) *this = std::move(coefficients[0]);
        if (coefficients.size() <= 1) return;
        terms = std::move(coefficients);
        support = bit_of(level);
        for (const Poly& term : terms) support |= term.support;
    }

    static Poly variable(std::size_t level) { return {level, {Poly(), Poly(1)}}; }

    /// That of its highest variable, or zero.
    [[nodiscard]] std::size_t level() const {
        return most_levels - static_cast<std::size_t>(std::countl_zero(support));
    }
    [[nodiscard]] std::size_t degree() const { return support == 0 ? 0 : terms.size() - 1; }
    [[nodiscard]] bool is_zero() const { return support == 0 && value.is_zero(); }
    [[nodiscard]] bool is_one() const { return support == 0 && value == 1; }
    [[nodiscard]] bool is_univariate() const { return std::has_single_bit(support); }
    [[nodiscard]] bool has(std::size_t variable) const { return (support & bit_of(variable)) != 0; }
    [[nodiscard]] int leading_sign() const {
        return support == 0 ? value.sign() : terms.back().leading_sign();
    }

    [[nodiscard]] std::size_t degree_in(std::size_t variable) const {
        if (!has(variable)) return 0;
        if (variable == level()) return degree();
        std::size_t most = 0;
        for (const Poly& term : terms) most = std::max(most, term.degree_in(variable));
        return most;
    }

    [[nodiscard]] std::size_t words() const {
        std::size_t total = 8 + value.words();
        for (const Poly& term : terms) total += term.words();
        return total;
    }

    void negate() {
        value = -std::move(value);
        for (Poly& term : terms) term.negate();
    }

    bool operator==(const Poly& other) const {
        return support == other.support && value == other.value && terms == other.terms;
    }
};

inline Univariate univariate_of(const Poly& p) {
    Univariate result;
    for (const Poly& term : p.terms) result.push_back(term.value);
    return result;
}

inline Poly poly_of(const Univariate& p, std::size_t level) {
    LeanVector<Poly> terms;
    for (const BigInteger& c : p) terms.emplace_back(c);
    return {level, std::move(terms)};
}

class Ring {
public:
    explicit Ring(Budget& limit) : budget(limit) {}

    [[nodiscard]] Poly sum(Poly p, Poly q) const {
        if (p.level() < q.level()) std::swap(p, q);
        if (q.is_zero()) return p;
        budget.spend(40 + 2 * length(q.value) + 4 * p.terms.size());
        if (p.support == 0) return Poly(std::move(p.value) + q.value);
        if (p.level() > q.level()) {
            p.terms[0] = sum(std::move(p.terms[0]), std::move(q));
        } else {
            if (p.terms.size() < q.terms.size()) std::swap(p, q);
            for (std::size_t k = 0; k < q.terms.size(); ++k)
                p.terms[k] = sum(std::move(p.terms[k]), std::move(q.terms[k]));
        }
        const std::size_t level = p.level();
        return {level, std::move(p.terms)};
    }

    [[nodiscard]] Poly difference(Poly p, Poly q) const {
        q.negate();
        return sum(std::move(p), std::move(q));
    }

    [[nodiscard]] Poly product(const Poly& p, const Poly& q) const {
        if (p.level() < q.level()) return product(q, p);
        if (q.is_zero() || p.is_zero()) return {};
        budget.spend(60 + 10 * p.terms.size() +
                     steps_to_multiply(length(p.value), length(q.value)));
        if (p.support == 0) {
            require_short(p.value);
            return Poly(p.value * q.value);
        }
        const bool is_scaling = p.level() > q.level();
        LeanVector<Poly> terms(p.terms.size() + (is_scaling ? 0 : q.degree()));
        Budget::require(terms.size() <= highest_degree);
        for (std::size_t i = 0; i < p.terms.size(); ++i) {
            for (std::size_t j = 0; j < (is_scaling ? 1 : q.terms.size()); ++j)
                terms[i + j] =
                    sum(std::move(terms[i + j]), product(p.terms[i], is_scaling ? q : q.terms[j]));
        }
        Poly result(p.level(), std::move(terms));
        if (!is_scaling) budget.require_scratch(result.words());
        return result;
    }

    [[nodiscard]] Poly power(const Poly& p, std::size_t exponent) const {
        if (exponent <= 1) return exponent == 0 ? Poly(1) : p;
        const Poly half = power(p, exponent / 2);
        return exponent % 2 == 0 ? product(half, half) : product(product(half, half), p);
    }

    /// q divides p.
    [[nodiscard]] Poly quotient(Poly p, const Poly& q) const {
        if (p.is_zero() || q.is_one()) return p;
        const std::size_t level = p.level();
        if (level == 0) {
            budget.spend(60 + steps_to_divide(p.value, q.value));
            return Poly(p.value / q.value);
        }
        if (level > q.level()) {
            for (Poly& term : p.terms) term = quotient(std::move(term), q);
            return {level, std::move(p.terms)};
        }
        LeanVector<Poly> terms(p.degree() - q.degree() + 1);
        for (std::size_t k = terms.size(); k-- > 0;) {
            terms[k] = quotient(std::move(p.terms[k + q.degree()]), q.terms.back());
            for (std::size_t j = 0; j < q.degree(); ++j)
                p.terms[k + j] =
                    difference(std::move(p.terms[k + j]), product(terms[k], q.terms[j]));
        }
        return {level, std::move(terms)};
    }

    /// Of p times the leading coefficient of q to the power deg p - deg q + 1, which is at least
    /// one. Both have one level.
    Poly remainder(const Poly& p, const Poly& q, Poly* whole_part = nullptr) const {
        LeanVector<Poly> rest = p.terms;
        LeanVector<Poly> whole(whole_part != nullptr ? p.degree() - q.degree() + 1 : 0);
        while (rest.size() > q.degree()) {
            const Poly lead = std::move(rest.back());
            rest.pop_back();
            const std::size_t shift = rest.size() - q.degree();
            for (Poly& term : rest) term = product(term, q.terms.back());
            for (Poly& term : whole) term = product(term, q.terms.back());
            for (std::size_t j = 0; j < q.degree(); ++j)
                rest[shift + j] = difference(std::move(rest[shift + j]), product(lead, q.terms[j]));
            if (whole_part != nullptr) whole[shift] = lead;
        }
        if (whole_part != nullptr) *whole_part = Poly(p.level(), std::move(whole));
        return {p.level(), std::move(rest)};
    }

    /// In its highest variable.
    [[nodiscard]] Poly derivative(const Poly& p) const {
        LeanVector<Poly> terms;
        for (std::size_t k = 1; k < p.terms.size(); ++k)
            terms.push_back(product(p.terms[k], Poly(k)));
        return {p.level(), std::move(terms)};
    }

    /// The gcd of the coefficients of a p that is not constant.
    [[nodiscard]] Poly content(const Poly& p) const {
        const Poly* least = &p.terms.back();
        for (const Poly& term : p.terms) {
            if (!term.is_zero() && term.words() < least->words()) least = &term;
        }
        return common_divisor(*least, p.terms);
    }

    /// With a positive leading coefficient.
    [[nodiscard]] Poly gcd(Poly p, Poly q) const {
        if (p.level() < q.level()) std::swap(p, q);
        if (q.is_zero() || p == q) {
            if (p.leading_sign() < 0) p.negate();
            return p;
        }
        const std::size_t level = p.level();
        if (level == 0) {
            budget.spend(steps_of_euclid(length(p.value) < length(q.value) ? p.value : q.value) /
                         2);
            return Poly(detail::gcd(p.value, q.value));
        }
        if (level > q.level()) return common_divisor(std::move(q), p.terms);
        const Poly shared = common_divisor(content(p), q.terms);
        if (p.is_univariate() && q.is_univariate())
            return product(shared,
                           poly_of(detail::gcd(univariate_of(p), univariate_of(q), budget), level));
        if (p.degree() < q.degree()) std::swap(p, q);
        while (q.level() == level) {
            q = quotient(q, content(q));
            p = remainder(p, q);
            std::swap(p, q);
        }
        return q.is_zero() ? gcd(product(shared, p), {}) : shared;
    }

    /// A positive multiple of p with top / bottom for a variable. `bottom` is positive.
    [[nodiscard]] Poly substituted(const Poly& p, std::size_t variable, const Poly& top,
                                   const BigInteger& bottom) const {
        LeanVector<Poly> scales(p.degree_in(variable) + 1, Poly(1));
        for (std::size_t k = scales.size() - 1; k-- > 0;)
            scales[k] = product(scales[k + 1], Poly(bottom));
        return substituted(p, variable, top, scales);
    }

    /// With the variable of level k moved to `levels[k]`.
    [[nodiscard]] Poly reordered(const Poly& p, const LeanVector<std::size_t>& levels) const {
        if (p.support == 0) return p;
        LeanVector<Poly> terms;
        for (const Poly& term : p.terms) terms.push_back(reordered(term, levels));
        return in_powers_of(levels[p.level()], std::move(terms));
    }

    /// The principal subresultant coefficients that are not zero, up to sign, the resultant's end
    /// first. The first that does not vanish at a point gives the degree of the gcd there. Both
    /// have one level.
    [[nodiscard]] LeanVector<Poly> subresultants(Poly p, Poly q) const {
        if (p.degree() < q.degree()) std::swap(p, q);
        const std::size_t level = p.level();
        LeanVector<Poly> result;
        Poly scale = power(q.terms.back(), p.degree() - q.degree());
        for (Poly next = remainder(p, q); !next.is_zero();) {
            const bool is_last = next.level() < level;
            const std::size_t drop = q.degree() - (is_last ? 0 : next.degree());
            Poly regular =
                quotient(product(power(is_last ? next : next.terms.back(), drop - 1), next),
                         power(scale, drop - 1));
            result.push_back(is_last ? regular : regular.terms.back());
            if (is_last) break;
            next = quotient(remainder(q, next), product(power(scale, drop), q.terms.back()));
            q = std::move(regular);
            scale = result.back();
        }
        std::reverse(result.begin(), result.end());
        return result;
    }

    Budget& budget;

private:
    static constexpr std::size_t highest_degree = 5000;

    [[nodiscard]] Poly common_divisor(Poly start, const LeanVector<Poly>& others) const {
        for (std::size_t k = 0; k < others.size() && !start.is_one(); ++k)
            start = gcd(std::move(start), others[k]);
        return start;
    }

    /// The coefficients may be of any level.
    [[nodiscard]] Poly in_powers_of(std::size_t level, LeanVector<Poly> terms) const {
        budget.spend(30 * terms.size());
        if (std::ranges::all_of(terms, [level](const Poly& term) { return term.level() < level; }))
            return {level, std::move(terms)};
        Poly result;
        for (std::size_t k = terms.size(); k-- > 0;)
            result = sum(product(result, Poly::variable(level)), std::move(terms[k]));
        return result;
    }

    /// The k-th power of the variable is multiplied by `scales[k]`.
    [[nodiscard]] Poly substituted(const Poly& p, std::size_t variable, const Poly& top,
                                   const LeanVector<Poly>& scales) const {
        if (!p.has(variable)) return product(p, scales[0]);
        if (p.level() == variable) {
            Poly result;
            for (std::size_t k = p.terms.size(); k-- > 0;)
                result = sum(product(result, top), product(p.terms[k], scales[k]));
            return result;
        }
        LeanVector<Poly> terms;
        for (const Poly& term : p.terms) terms.push_back(substituted(term, variable, top, scales));
        return in_powers_of(p.level(), std::move(terms));
    }
};

}  // namespace enclos::detail::deciding
