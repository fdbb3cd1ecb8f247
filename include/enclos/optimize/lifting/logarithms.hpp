// Ties a product of powers of positive terms to the logarithms of those, in which it is linear.
// That makes a geometric program convex, and relates all the monomials of a problem.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class Logarithms {
public:
    explicit Logarithms(Draft<Demand>& draft) : draft_(draft) {}

    /// For the monomials that are in use.
    void add() {
        const std::size_t count = draft_.terms.size();
        logarithms_.assign(count, no_term);
        for (TermId term = 0; term < count; ++term) {
            if (!draft_.terms[term].is_used || !gains(draft_.terms[term].monomial)) continue;
            Affine sum;
            for (const auto& [factor, exponent] : Monomial(draft_.terms[term].monomial)) {
                const Addend power = as_power(factor);
                sum.addends.push_back({logarithm_of(power.term), power.factor * Range(exponent)});
            }
            Draft<Demand>::tidy(sum);
            draft_.link_curve(draft_.add_sum(std::move(sum)), term, new_function(), no_term);
        }
    }

private:
    /// Its base and its exponent.
    [[nodiscard]] Addend as_power(TermId term) const {
        const DraftTerm& own = draft_.terms[term];
        return own.base != no_term ? Addend{own.base, own.exponent} : Addend{term, Range(1)};
    }

    /// McCormick's inequalities leave nothing to gain on a plain product of two.
    [[nodiscard]] bool gains(const Monomial& monomial) const {
        int curved = 0;
        for (const auto& [term, exponent] : monomial) {
            const Addend power = as_power(term);
            if (!(draft_.terms[power.term].bounds.lo() > 0)) return false;
            curved += exponent < 0 || power.term != term ? 1 : 0;
        }
        return monomial.size() >= 2 && (curved >= tune("logcurved", 1) || double(monomial.size()) >= tune("logsize", 3));
    }

    TermId logarithm_of(TermId term) {
        if (logarithms_[term] == no_term) logarithms_[term] = draft_.add_curve(term, new_function());
        return logarithms_[term];
    }

    std::size_t new_function() {
        const Variable t(0);
        return draft_.add_function(make_scalar_function(log(t), t, 0));
    }

    Draft<Demand>& draft_;
    LeanVector<TermId> logarithms_;
};

}  // namespace enclos::detail::lifting
