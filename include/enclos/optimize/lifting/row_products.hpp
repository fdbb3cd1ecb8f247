// Multiplies sums by columns, where the products that result are in use anyway. For a linear
// constraint this is Sherali and Adams's reformulation-linearisation; it turns the q-formulation of
// a pooling problem into the pq-formulation.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class RowProducts {
public:
    explicit RowProducts(Draft<Demand>& draft) : draft_(draft) {}

    /// Ties s * t and s^2, for a sum s, to the products of its addends, if others use most of them.
    void multiply_out() {
        struct Candidate {
            TermId term;
            Affine expanded;
        };
        LeanVector<Candidate> candidates;
        const std::size_t count = draft_.terms.size();
        for (TermId term = 0; term < count; ++term) {
            if (!draft_.terms[term].is_used || draft_.terms[term].is_sum) continue;
            // A square of a shifted column has the same cuts either way, and a better range as it
            // is.
            const Monomial& monomial = draft_.terms[term].monomial;
            if (monomial.size() == 1 && draft_.opened(monomial[0].term).addends.size() == 1 &&
                draft_.find({{draft_.opened(monomial[0].term).addends[0].term, 2}}) == no_term)
                continue;
            Affine expanded = expansion(monomial);
            if (!expanded.addends.empty()) candidates.push_back({term, std::move(expanded)});
        }
        LeanVector<int> demand(draft_.terms.size(), 0);
        for (const Candidate& candidate : candidates) {
            for (const Addend& addend : candidate.expanded.addends) ++demand[addend.term];
        }
        for (const Candidate& candidate : candidates) {
            std::size_t shared = 0;
            std::size_t missing = 0;
            for (const Addend& addend : candidate.expanded.addends) {
                const DraftTerm& piece = draft_.terms[addend.term];
                if (piece.monomial.empty()) continue;
                ++(piece.is_used || demand[addend.term] > 1 ? shared : missing);
            }
            // One new column in place of the old one costs nothing.
            if (2 * missing <= shared || missing + shared == 1)
                replace(candidate.term, candidate.expanded);
        }
    }

    /// An equation is worth some new products, and an inequality none.
    void multiply_rows() {
        const std::size_t count = draft_.terms.size();
        LeanVector<LeanVector<TermId>> partners(count);
        for (const DraftTerm& term : draft_.terms) {
            if (!term.is_used || term.monomial.empty()) continue;
            for (const Power& power : term.monomial) {
                if (power.exponent < 0) continue;
                const TermId rest = draft_.find(D::times(term.monomial, {{power.term, 1}}, -1));
                if (rest == no_term) continue;
                partners[rest].push_back(power.term);
                if (!draft_.terms[rest].monomial.empty()) partners[power.term].push_back(rest);
            }
        }
        LeanVector<std::size_t> hits(count, 0);
        LeanVector<TermId> multipliers;
        for (TermId row = 0; row < count && draft_.terms.size() < 4 * count + 100; ++row) {
            const DraftTerm& own = draft_.terms[row];
            if (own.bounded == neither || own.is_redundant || row == draft_.objective) continue;
            const std::size_t length = own.sum.addends.size();
            const bool is_equation = own.bounded == both;
            for (const Addend& addend : own.sum.addends) {
                count_work(partners[addend.term].size());
                for (const TermId partner : partners[addend.term]) {
                    if (hits[partner]++ == 0) multipliers.push_back(partner);
                }
            }
            for (const TermId multiplier : multipliers) {
                const std::size_t present = std::exchange(hits[multiplier], 0);
                if (length >= 2 && present + (is_equation ? present / 2 : 0) >= length)
                    multiply(row, multiplier);
            }
            multipliers.clear();
        }
    }

private:
    using D = Draft<Demand>;

    static constexpr std::size_t longest_expansion = 64;

    void add_product(Affine& total, TermId u, TermId v, const Range& factor) {
        const Monomial monomial = D::times(draft_.monomial_of(u), draft_.monomial_of(v));
        if (monomial.empty()) {
            total.offset = total.offset + factor;
        } else {
            total.addends.push_back({draft_.term_of(monomial), factor});
        }
    }

    Affine product_of(const Affine& x, const Affine& y) {
        Affine total{{}, x.offset * y.offset};
        for (const auto& [term, factor] : y.addends)
            total.addends.push_back({term, factor * x.offset});
        for (const auto& [term, factor] : x.addends) {
            total.addends.push_back({term, factor * y.offset});
            for (const Addend& other : y.addends)
                add_product(total, term, other.term, factor * other.factor);
        }
        D::tidy(total);
        return total;
    }

    /// No addends if there is nothing to multiply out, or too much.
    Affine expansion(Monomial monomial) {
        LeanVector<Affine> sums;
        std::size_t length = 1;
        for (Power& power : monomial) {
            if (!opens(power)) continue;
            for (; power.exponent > 0; --power.exponent) {
                sums.push_back(draft_.opened(power.term));
                length *= sums.back().addends.size() + 1;
                if (length > longest_expansion) return {};
            }
        }
        if (sums.empty()) return {};
        monomial.erase_if([](const Power& power) { return power.exponent == 0; });
        Affine result =
            monomial.empty() ? Affine{{}, Range(1)} : D::affine_of(draft_.term_of(monomial));
        for (const Affine& sum : sums) result = product_of(result, sum);
        return result;
    }

    /// The column becomes a sum, and its link redundant. A sum may refer only to earlier sums.
    void replace(TermId column, const Affine& sum) {
        for (const Addend& addend : sum.addends) {
            const Monomial piece = draft_.monomial_of(addend.term);
            if (std::ranges::any_of(piece, [this](const Power& power) { return opens(power); }))
                return;
            if (draft_.terms[addend.term].is_sum) return;
        }
        draft_.terms[column].is_sum = true;
        draft_.terms[column].sum = sum;
    }

    /// Not a column that was replaced: what `replace` has let a sum refer to must stay a column.
    [[nodiscard]] bool opens(const Power& power) const {
        const DraftTerm& base = draft_.terms[power.term];
        return base.is_sum && base.monomial.empty() && 0 < power.exponent && power.exponent <= 2;
    }

    void multiply(TermId row, TermId multiplier) {
        const Affine sum = draft_.terms[row].sum;
        const TermId result = draft_.add_sum(product_of(sum, D::affine_of(multiplier)));
        draft_.link_product(result, row, multiplier, no_term);
    }

    D& draft_;
};

}  // namespace enclos::detail::lifting
