// Polynomials with interval coefficients, in one pool. One encloses a function if, at each point,
// some choice of the coefficients gives the function's value. Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include <enclos/interval/interval.hpp>
#include <enclos/optimize/growth/allowance.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail::growth {

inline constexpr std::size_t highest_degree = 16;
inline constexpr std::size_t most_unknowns = 65'535;

struct Term {
    /// Each unknown as often as its exponent, in falling order; then zeros.
    std::array<std::uint16_t, highest_degree> factors;
    std::size_t degree;
    Interval coefficient;

    /// Calls `visit(unknown, exponent)` for each unknown.
    void for_each_power(auto visit) const {
        for (std::size_t k = 0, end = 0; k < degree; k = end) {
            while (end < degree && factors[end] == factors[k]) ++end;
            visit(std::size_t{factors[k]}, static_cast<int>(end - k));
        }
    }
};

/// A run of terms in the pool, by rising degree.
struct Terms {
    std::size_t first = 0;
    std::size_t count = 0;
    std::size_t degree = 0;
};

/// The `add` functions build a sum, which `take` ends.
template <OnDemand = void>
class Polynomials {
public:
    void clear() {
        pool_.clear();
        sum_.clear();
    }

    std::span<const Term> operator[](const Terms& p) const {
        return {pool_.data() + p.first, p.count};
    }

    void add_constant(const Interval& value) { sum_.push_back({{}, 0, value}); }

    void add_unknown(std::size_t unknown, const Interval& factor) {
        sum_.push_back({{static_cast<std::uint16_t>(unknown)}, 1, factor});
    }

    void add_multiple(const Terms& p, const Interval& factor) {
        for (const Term& term : (*this)[p])
            sum_.push_back({term.factors, term.degree, term.coefficient * factor});
    }

    /// The degrees add up to at most the highest.
    void add_product(const Terms& p, const Terms& q) {
        for (const Term& a : (*this)[p]) {
            for (const Term& b : (*this)[q]) add_term(a, b, a.coefficient * b.coefficient);
        }
    }

    void add_square(const Terms& p, const Interval& factor) {
        const std::span<const Term> terms = (*this)[p];
        for (std::size_t i = 0; i < terms.size(); ++i) {
            const Term& a = terms[i];
            add_term(a, a, factor * sqr(a.coefficient));
            const Interval twice = 2 * factor * a.coefficient;
            for (const Term& b : terms.first(i)) add_term(a, b, twice * b.coefficient);
        }
    }

    /// How many terms wait for `take`.
    [[nodiscard]] std::size_t pending() const { return sum_.size(); }
    void discard() { sum_.clear(); }

    Terms take() {
        work_done += 20 + 100 * sum_.size();
        std::sort(sum_.begin(), sum_.end(), [](const Term& a, const Term& b) {
            return a.degree != b.degree ? a.degree < b.degree : a.factors < b.factors;
        });
        Terms result{pool_.size(), 0, 0};
        for (const Term* next = sum_.begin(); next != sum_.end();) {
            Term term = *next;
            while (++next != sum_.end() && next->degree == term.degree &&
                   next->factors == term.factors)
                term.coefficient = term.coefficient + next->coefficient;
            if (term.coefficient == Interval(0)) continue;
            pool_.push_back(term);
            ++result.count;
            result.degree = term.degree;
        }
        sum_.clear();
        return result;
    }

    [[nodiscard]] Interval constant_of(const Terms& p) const {
        return p.count > 0 && pool_[p.first].degree == 0 ? pool_[p.first].coefficient : Interval(0);
    }

    /// Of the coefficients of the terms that are not constant.
    [[nodiscard]] double largest_factor(const Terms& p) const {
        double most = 0;
        for (const Term& term : (*this)[p]) {
            if (term.degree > 0) most = std::max(most, mag(term.coefficient));
        }
        return most;
    }

private:
    void add_term(const Term& a, const Term& b, const Interval& coefficient) {
        Term term{{}, a.degree + b.degree, coefficient};
        for (std::size_t i = 0, j = 0; i + j < term.degree;) {
            const bool takes_a = j == b.degree || (i < a.degree && a.factors[i] >= b.factors[j]);
            term.factors[i + j] = takes_a ? a.factors[i] : b.factors[j];
            ++(takes_a ? i : j);
        }
        sum_.push_back(term);
    }

    LeanVector<Term> pool_;
    LeanVector<Term> sum_;
};

}  // namespace enclos::detail::growth
