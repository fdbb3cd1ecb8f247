// The pairs whose S-polynomials remain to be reduced, pruned by Gebauer and Moeller's criteria.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <enclos/algebra/groebner/integer_polynomial.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

class CriticalPairs {
public:
    struct Member {
        const IntegerPolynomial* polynomial;
        std::int64_t excess;  ///< Of its degree over that of its lead.
    };

    struct Pair {
        const IntegerPolynomial* first;
        const IntegerPolynomial* second;  ///< Null for a generator that is not in the basis yet.
        MonomialId multiple;              ///< The least that both leads divide.
        std::int64_t degree;              ///< Of the S-polynomial, before its leads cancel.
    };

    explicit CriticalPairs(MonomialTable& table) : table_(&table), budget_(&table.budget()) {}

    /// No lead of one divides that of another.
    [[nodiscard]] const std::vector<Member>& members() const { return members_; }
    [[nodiscard]] bool empty() const { return pairs_.empty(); }

    void add_generator(const IntegerPolynomial& p) {
        pairs_.push_back({&p, nullptr, p.lead(), p.degree(*table_)});
    }

    /// No member's lead may divide that of `p`, which must outlive this.
    void add_member(const IntegerPolynomial& p) {
        budget_->spend(3 * (pairs_.size() + 2 * members_.size()));
        std::erase_if(pairs_, [&](const Pair& pair) { return is_chained(pair, p.lead()); });
        const Member added{&p, p.degree(*table_) - table_->degree(p.lead())};
        add_pairs_with(added);
        std::erase_if(members_, [&](const Member& member) {
            return table_->divides(p.lead(), member.polynomial->lead());
        });
        members_.push_back(added);
        budget_->require_scratch(4 * pairs_.size());
    }

    /// Removes and returns all those of the least degree: the normal strategy.
    std::vector<Pair> take_next() {
        budget_->spend(3 * pairs_.size());
        const std::int64_t least = std::ranges::min(pairs_, {}, &Pair::degree).degree;
        std::vector<Pair> taken;
        for (const Pair& pair : pairs_) {
            if (pair.degree == least) taken.push_back(pair);
        }
        std::erase_if(pairs_, [least](const Pair& pair) { return pair.degree == least; });
        return taken;
    }

private:
    /// Whether the pair follows from the two smaller ones that its members make with `lead`.
    bool is_chained(const Pair& pair, MonomialId lead) {
        if (lead == MonomialTable::one) return true;
        return pair.second != nullptr && table_->divides(lead, pair.multiple) &&
               table_->common_multiple(pair.first->lead(), lead) != pair.multiple &&
               table_->common_multiple(pair.second->lead(), lead) != pair.multiple;
    }

    /// Leads with no common unknown need no pair, and of the rest only the minimal multiples do.
    void add_pairs_with(const Member& added) {
        const MonomialId lead = added.polynomial->lead();
        std::vector<Pair> fresh;
        for (const Member& member : members_) {
            if (table_->are_coprime(member.polynomial->lead(), lead)) continue;
            const MonomialId multiple = table_->common_multiple(member.polynomial->lead(), lead);
            fresh.push_back({member.polynomial, added.polynomial, multiple,
                             table_->degree(multiple) + std::max(member.excess, added.excess)});
        }
        sort_by_rising(fresh, [this](const Pair& pair) { return table_->degree(pair.multiple); });
        const std::size_t first = pairs_.size();
        for (const Pair& pair : fresh) {
            budget_->spend(30 + 2 * (pairs_.size() - first));
            std::size_t k = first;
            while (k < pairs_.size() && !table_->divides(pairs_[k].multiple, pair.multiple)) ++k;
            if (k == pairs_.size()) pairs_.push_back(pair);
        }
    }

    MonomialTable* table_;
    Budget* budget_;
    std::vector<Member> members_;
    std::vector<Pair> pairs_;
};

}  // namespace enclos::detail
