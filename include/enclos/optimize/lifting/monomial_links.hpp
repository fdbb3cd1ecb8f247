// Ties each monomial in use to its factors, and to every other one that is a factor away.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class MonomialLinks {
public:
    explicit MonomialLinks(Draft<Demand>& draft) : draft_(draft) {}

    /// Marks the terms that the objective and the constraints depend on, and defines the monomials
    /// among them. It may be called again after more has been added.
    void define_used() {
        for (TermId term = 0; term < draft_.terms.size(); ++term) {
            if (term < draft_.variable_count || draft_.terms[term].bounded != neither) use(term);
            if (!draft_.terms[term].is_used) continue;
            for (const Addend& addend : draft_.terms[term].sum.addends) use(addend.term);
        }
        for (; links_seen_ < draft_.links.size(); ++links_seen_) {
            const Link& link = draft_.links[links_seen_];
            // A curve stays even if it has cancelled, since it may bound its argument.
            link.for_each_term([this](TermId term) { use(term); });
        }
        follow_waiting();
        // Those of low degree go first, so that the others can be built on them.
        while (!undefined_.empty()) {
            std::pop_heap(undefined_.begin(), undefined_.end());
            const auto term = static_cast<TermId>(~undefined_.back());
            undefined_.pop_back();
            define(term);
            follow_waiting();
        }
        links_seen_ = draft_.links.size();
    }

    /// m = (m / t) * t, and the like, wherever all three are in use.
    void add_redundant() {
        const std::size_t count = draft_.terms.size();
        for (TermId term = 0; term < count; ++term) {
            if (!draft_.terms[term].is_used) continue;
            const Monomial monomial = draft_.terms[term].monomial;
            for (const auto& [base, exponent] : monomial) {
                for (const int n : {exponent > 0 ? 1 : -1, exponent}) {
                    const Monomial part{{base, n}};
                    if (can_split(monomial, part)) split(term, part, no_term);
                }
            }
        }
    }

private:
    using D = Draft<Demand>;

    void use(TermId term) {
        if (!std::exchange(draft_.terms[term].is_used, true)) waiting_.push_back(term);
    }

    void follow_waiting() {
        while (!waiting_.empty()) {
            const TermId term = waiting_.back();
            waiting_.pop_back();
            for (const Addend& addend : draft_.terms[term].sum.addends) use(addend.term);
            std::uint64_t degree = 0;
            for (const Power& power : draft_.terms[term].monomial) {
                use(power.term);
                degree += static_cast<std::uint64_t>(std::abs(power.exponent));
            }
            if (degree == 0) continue;
            undefined_.push_back(~(std::min<std::uint64_t>(degree, no_term) << 32U | term));
            std::push_heap(undefined_.begin(), undefined_.end());
        }
    }

    TermId used_term(const Monomial& monomial) {
        const TermId term = draft_.term_of(monomial);
        use(term);
        return term;
    }

    static bool divides(const Monomial& part) { return part[0].exponent < 0; }
    static Monomial upright(const Monomial& part) {
        return divides(part) ? D::times({}, part, -1) : part;
    }

    [[nodiscard]] bool can_split(const Monomial& monomial, const Monomial& part) const {
        const Monomial rest = D::times(monomial, part, -1);
        if (rest.empty()) return false;
        const TermId other = draft_.find(rest);
        const TermId own = draft_.find(upright(part));
        return other != no_term && own != no_term && other != own;
    }

    /// The exponents of the part have one sign.
    void split(TermId term, const Monomial& part, TermId defined) {
        const TermId rest = used_term(D::times(draft_.terms[term].monomial, part, -1));
        const TermId own = used_term(upright(part));
        if (divides(part)) {
            draft_.link_product(rest, term, own, defined);
        } else {
            draft_.link_product(term, rest, own, defined);
        }
    }

    void define(TermId term) {
        const Monomial monomial = draft_.terms[term].monomial;
        if (monomial.size() == 1) return link_power(term, monomial[0].term, monomial[0].exponent);
        Monomial divisors;
        for (const Power& power : monomial) {
            if (power.exponent < 0) divisors.push_back(power);
        }
        if (divisors.size() == monomial.size())
            return link_power(term, used_term(upright(divisors)), -1);
        for (const auto& [base, exponent] : monomial) {
            for (const int n : {exponent, exponent > 0 ? 1 : -1}) {
                const Monomial part{{base, n}};
                if (can_split(monomial, part)) return split(term, part, term);
            }
        }
        split(term, divisors.empty() ? Monomial{monomial.back()} : divisors, term);
    }

    void link_power(TermId result, TermId base, int exponent) {
        const std::size_t function = draft_.add_function(make_power_function(Interval(exponent)));
        draft_.link_curve(result, base, function, result);
    }

    D& draft_;
    LeanVector<TermId> waiting_;
    LeanVector<std::uint64_t> undefined_;  ///< A heap of ~(degree, term).
    std::size_t links_seen_ = 0;
};

}  // namespace enclos::detail::lifting
