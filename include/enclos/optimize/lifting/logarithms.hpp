// What logarithms add to a lifted form. A product of powers of positive terms is linear in theirs,
// which makes a geometric program convex. The terms of a free energy, such as x ln(x / s), are
// convex too, and cancel against each other.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

/// Each pass looks at the terms that are in use when it starts.
template <OnDemand Demand = void>
class Logarithms {
public:
    explicit Logarithms(Draft<Demand>& draft) : draft_(draft) {}

    void tie_monomials() {
        const std::size_t count = draft_.terms.size();
        for (TermId term = 0; term < count; ++term) {
            if (!draft_.terms[term].is_used || !gains(draft_.terms[term].monomial)) continue;
            Affine sum = logarithm_of(draft_.monomial_of(term));
            if (draft_.terms[term].logarithm != no_term) {
                draft_.equate(draft_.terms[term].logarithm, std::move(sum));
            } else {
                draft_.link_curve(draft_.add_sum(std::move(sum)), term, draft_.add_logarithm(false),
                                  no_term);
            }
        }
    }

    /// x ln(u / v) is x ln u - x ln v. For x = u it is v g(u / v), where g(t) = t ln t.
    /// True if it has added anything.
    bool tie_ratios() {
        const std::size_t count = draft_.terms.size();
        for (TermId term = 0; term < count; ++term) {
            const Monomial product = draft_.terms[term].monomial;
            if (!draft_.terms[term].is_used || product.size() != 2 || product[0].exponent != 1 ||
                product[1].exponent != 1)
                continue;
            for (const std::size_t k : {0U, 1U}) {
                const TermId ratio = draft_.terms[product[k].term].antilogarithm;
                if (ratio != no_term) tie_ratio(term, product[1 - k].term, ratio);
            }
        }
        return draft_.terms.size() > count;
    }

    /// The sum of a_i x_i ln s is s ln s, where s is the sum of a_i x_i.
    void tie_sums() {
        const std::size_t count = draft_.terms.size();
        for (TermId sum = 0; sum < count; ++sum) {
            const TermId logarithm = draft_.terms[sum].logarithm;
            if (!draft_.terms[sum].is_sum || logarithm == no_term) continue;
            Affine total;
            const Affine own = draft_.opened(sum);
            for (const auto& [term, factor] : own.addends) {
                const TermId product =
                    draft_.find(D::times(draft_.monomial_of(term), {{logarithm, 1}}));
                if (product != no_term) total.addends.push_back({product, factor});
            }
            if (total.addends.size() < own.addends.size()) continue;
            total.addends.push_back({logarithm, own.offset});
            D::tidy(total);
            draft_.equate(draft_.entropy_of(sum), std::move(total));
        }
    }

private:
    using D = Draft<Demand>;

    /// Its base and its exponent.
    [[nodiscard]] Addend as_power(TermId term) const {
        const DraftTerm& own = draft_.terms[term];
        return own.base != no_term ? Addend{own.base, own.exponent} : Addend{term, Range(1)};
    }

    [[nodiscard]] bool is_positive(TermId term) const { return draft_.terms[term].bounds.lo() > 0; }

    /// McCormick's inequalities leave nothing to gain on a product or a quotient of two.
    [[nodiscard]] bool gains(const Monomial& monomial) const {
        std::size_t size = 0;
        for (const auto& [term, exponent] : monomial) {
            const Addend power = as_power(term);
            if (!is_positive(power.term)) return false;
            size += power.term != term || std::abs(exponent) > 1 ? 2U : 1U;
        }
        return monomial.size() >= 2 && size >= 3;
    }

    Affine logarithm_of(const Monomial& monomial) {
        Affine sum;
        for (const auto& [factor, exponent] : monomial) {
            const Addend power = as_power(factor);
            sum.addends.push_back(
                {draft_.logarithm_of(power.term), power.factor * Range(exponent)});
        }
        D::tidy(sum);
        return sum;
    }

    void tie_ratio(TermId result, TermId x, TermId ratio) {
        const Monomial parts = draft_.terms[ratio].monomial;
        if (parts.size() != 2 || std::abs(parts[0].exponent) != 1 ||
            parts[1].exponent != -parts[0].exponent)
            return;
        const TermId u = parts[parts[0].exponent > 0 ? 0 : 1].term;
        const TermId v = parts[parts[0].exponent > 0 ? 1 : 0].term;
        if (!is_positive(v)) return;
        if (x == u || x == v) {
            draft_.links.push_back({LinkKind::perspective,
                                    result,
                                    {ratio, u, v},
                                    3,
                                    no_term,
                                    draft_.add_logarithm(x == u)});
        }
        // Only then can anything cancel.
        if (draft_.terms[u].entropy == no_term && draft_.terms[v].logarithm == no_term) return;
        const auto times_logarithm = [&](TermId term) {
            if (term == x) return draft_.entropy_of(x);
            return draft_.term_of(D::times({{x, 1}}, {{draft_.logarithm_of(term), 1}}));
        };
        Affine apart = D::affine_of(times_logarithm(u));
        apart.addends.push_back({times_logarithm(v), Range(-1)});
        draft_.equate(result, std::move(apart));
    }

    D& draft_;
};

}  // namespace enclos::detail::lifting
