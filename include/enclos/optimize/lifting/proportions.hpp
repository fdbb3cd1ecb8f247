// Where a flow is mixed and then divided, as in a pool, every part has the same composition. The
// relaxation learns that from a column for the share of each part.
//
// A mixture is an equation c p (y_1 + ... + y_k) + L(x) = 0 with a balance of the x against the y,
// and no y negative. With t_j = y_j / (y_1 + ... + y_k), or 1 / k if all are zero, it gives
// c p y_j + t_j L(x) = 0 for each j.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class Proportions {
public:
    explicit Proportions(Draft<Demand>& draft) : draft_(draft) {}

    void add() {
        LeanVector<Mixture> mixtures;
        for (TermId row = 0; row < draft_.terms.size(); ++row) {
            const DraftTerm& own = draft_.terms[row];
            if (own.bounded != both || own.is_redundant || own.sum.addends.size() > longest)
                continue;
            const Affine sum = in_columns(own.sum);
            const Range allowed = own.bounds - sum.offset;
            if (!(mag(allowed) < 1e-3)) continue;
            read_balance(sum, allowed);
            read_mixture(sum, allowed, mixtures);
        }
        for (Mixture& mixture : mixtures) {
            count_work(balances_.size());
            const auto has_parts = [&](const Balance& balance) {
                return balance.sides[0] == mixture.parts || balance.sides[1] == mixture.parts;
            };
            Balance* balance = std::ranges::find_if(balances_, has_parts);
            if (balance != balances_.end()) divide(mixture, *balance);
        }
    }

private:
    using D = Draft<Demand>;
    using Terms = LeanVector<TermId>;

    static constexpr std::size_t longest = 30;

    /// The sum of the first side minus that of the second lies in `allowed`.
    struct Balance {
        std::array<Terms, 2> sides;
        Range allowed;
        std::array<Terms, 2> shares = {};  ///< Of each side, once it is divided.
    };

    /// factor * quality * (the sum of the parts) + rest lies in `allowed`.
    struct Mixture {
        Range factor;
        TermId quality;
        Terms parts;
        Affine rest;
        Range allowed;
    };

    [[nodiscard]] Affine in_columns(const Affine& sum) const {
        Affine result{{}, sum.offset};
        for (const auto& [term, factor] : sum.addends)
            D::add_to(result, draft_.opened(term), factor);
        D::tidy(result);
        return result;
    }

    void read_balance(const Affine& sum, const Range& allowed) {
        Balance balance{{}, allowed};
        for (const auto& [term, factor] : sum.addends) {
            if (term >= draft_.variable_count || abs(factor) != Range(1) ||
                !(draft_.terms[term].bounds.lo() >= 0))
                return;
            balance.sides[factor.lo() > 0 ? 0 : 1].push_back(term);
        }
        if (balance.sides[0].size() >= 2 && balance.sides[1].size() >= 2)
            balances_.push_back(std::move(balance));
    }

    void read_mixture(const Affine& sum, const Range& allowed,
                      LeanVector<Mixture>& mixtures) const {
        Mixture mixture{Range(), no_term, {}, {}, allowed};
        LeanVector<std::array<TermId, 2>> products;
        for (const Addend& addend : sum.addends) {
            const Monomial& m = draft_.terms[addend.term].monomial;
            if (addend.term < draft_.variable_count) {
                mixture.rest.addends.push_back(addend);
                continue;
            }
            if (products.empty()) mixture.factor = addend.factor;
            if (m.size() != 2 || m[0].exponent != 1 || m[1].exponent != 1 ||
                !is_point(addend.factor) || addend.factor != mixture.factor)
                return;
            const std::size_t k = draft_.terms[m[0].term].is_sum ? 0 : 1;
            const Affine parts = draft_.opened(m[k].term);
            if (parts.offset != Range()) return;
            for (const auto& [part, factor] : parts.addends) {
                if (factor != Range(1)) return;
                products.push_back({m[1 - k].term, part});
            }
        }
        if (products.size() < 2) return;
        const TermId first = products[0][0];
        mixture.quality =
            first == products[1][0] || first == products[1][1] ? first : products[0][1];
        for (const auto& [u, v] : products) {
            if (u != mixture.quality && v != mixture.quality) return;
            Terms& parts = mixture.parts;
            parts.push_back(u == mixture.quality ? v : u);
            std::rotate(std::upper_bound(parts.begin(), parts.end() - 1, parts.back()),
                        parts.end() - 1, parts.end());
        }
        mixtures.push_back(std::move(mixture));
    }

    TermId product_of(TermId u, TermId v) { return draft_.term_of(D::times({{u, 1}}, {{v, 1}})); }

    void divide(Mixture& mixture, Balance& balance) {
        std::size_t side = balance.sides[0] == mixture.parts ? 0 : 1;
        const auto is_on = [&](std::size_t k) {
            return std::ranges::all_of(mixture.rest.addends, [&](const Addend& addend) {
                return std::binary_search(balance.sides[k].begin(), balance.sides[k].end(),
                                          addend.term);
            });
        };
        if (is_on(side)) {
            // It is written with the flows that enter, and the balance turns that into the others.
            const Range excess = side == 0 ? balance.allowed : -balance.allowed;
            mixture.allowed =
                mixture.allowed - mixture.factor * draft_.terms[mixture.quality].bounds * excess;
            side = 1 - side;
        }
        if (!is_on(1 - side)) return;
        if (balance.shares[side].empty()) add_shares(balance, side);
        for (std::size_t j = 0; j < balance.sides[side].size(); ++j) {
            const Addend own{product_of(mixture.quality, balance.sides[side][j]), mixture.factor};
            require_share(own, mixture.rest, balance.shares[side][j], mixture.allowed);
        }
    }

    void add_shares(Balance& balance, std::size_t side) {
        Affine whole;
        Affine entering;
        Affine shares;
        for (const TermId part : balance.sides[side]) whole.addends.push_back({part, Range(1)});
        for (const TermId term : balance.sides[1 - side])
            entering.addends.push_back({term, Range(-1)});
        const TermId total = draft_.term_of(std::move(whole));
        for (const TermId part : balance.sides[side]) {
            const TermId share = draft_.add_column(Range(0, 1));
            balance.shares[side].push_back(share);
            shares.addends.push_back({share, Range(1)});
            draft_.link_product(part, share, total, no_term);
            require_share({part, Range(1)}, entering, share,
                          side == 0 ? balance.allowed : -balance.allowed);
        }
        draft_.require(draft_.term_of(std::move(shares)), Range(1));
    }

    /// own + share * rest lies in share * allowed.
    void require_share(const Addend& own, const Affine& rest, TermId share, const Range& allowed) {
        Affine sum = D::affine_of(own.term, own.factor);
        for (const auto& [term, factor] : rest.addends)
            sum.addends.push_back({product_of(term, share), factor});
        D::tidy(sum);
        const TermId row = draft_.add_sum(std::move(sum));
        draft_.require(row, hull(allowed, Range()));
        draft_.terms[row].is_redundant = true;
    }

    D& draft_;
    LeanVector<Balance> balances_;
};

}  // namespace enclos::detail::lifting
