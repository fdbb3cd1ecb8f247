// Collins' projection, guided by a sample: polynomials of lower levels, such that the roots of the
// given ones keep their number and order wherever those keep the signs that they have at the
// sample.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>

#include <enclos/decide/cells/sample.hpp>
#include <enclos/decide/logic/logic.hpp>

namespace enclos::detail::deciding {

/// Polynomials are numbered, so that their factors and subresultants are computed once.
class Projection {
public:
    Projection(Ring ring, Sample& sample) : ring_(ring), sample_(sample) {}

    const Poly& operator[](Id id) const { return entries_[id]->poly; }

    Id number_of(Poly p) {
        if (p.leading_sign() < 0) p.negate();
        ring_.budget.spend(200 + 4 * p.words());
        Ids& alike = by_hash_[hash_of(p)];
        for (const Id id : alike) {
            if ((*this)[id] == p) return id;
        }
        ring_.budget.require_scratch(words_ += 20 + p.words());
        alike.push_back(entries_.size());
        entries_.push_back(std::make_unique<Entry>(Entry{std::move(p)}));
        return alike.back();
    }

    /// Adds polynomials whose signs fix that of this one.
    void add_factors(Id id, Ids& out) {
        std::optional<Ids>& factors = entries_[id]->factors;
        if (!factors) factors = split((*this)[id]);
        out.append(factors->begin(), factors->end());
    }

    /// Adds what keeps the degree of a polynomial of the next level. Returns it without the terms
    /// that vanish, unless it is then constant in that variable.
    std::optional<Id> keep_degree(Id id, Ids& out) {
        const Poly& p = (*this)[id];
        for (std::size_t count = p.terms.size(); count > 0; --count) {
            if (!keep_sign(number_of(p.terms[count - 1]), out)) continue;
            if (count == 1) break;
            if (count == p.terms.size()) return id;
            return number_of({p.level(), {p.terms.begin(), p.terms.begin() + count}});
        }
        return std::nullopt;
    }

    /// Adds what keeps the number of common roots of two results of `keep_degree`; or of multiple
    /// roots, if they are the same.
    void keep_common_roots(Id a, Id b, Ids& out) {
        if (a == b && (*this)[a].degree() == 1) return;
        Ids& chain = chains_[std::uint64_t{std::min(a, b)} << 32U | std::max(a, b)];
        if (chain.empty()) {
            const Poly other = a == b ? ring_.derivative((*this)[a]) : (*this)[b];
            for (Poly& p : ring_.subresultants((*this)[a], other))
                chain.push_back(number_of(std::move(p)));
            chain.push_back(number_of(Poly(1)));
        }
        for (const Id id : chain) {
            if (keep_sign(id, out)) return;
        }
    }

private:
    struct Entry {
        Poly poly;
        std::optional<Ids> factors = std::nullopt;
    };

    static std::uint64_t hash_of(const Poly& p) {
        std::uint64_t hash = p.support + (p.value.is_zero() ? 0 : p.value.word(0));
        for (const Poly& term : p.terms) hash = hash * 0x9E3779B97F4A7C15U + hash_of(term);
        return hash ^ hash >> 29U;
    }

    /// Whether it is not zero at the sample.
    bool keep_sign(Id id, Ids& out) {
        const std::size_t first = out.size();
        add_factors(id, out);
        for (std::size_t k = first; k < out.size(); ++k) {
            if (sample_.sign((*this)[out[k]]) != 0) continue;
            // One factor that stays zero is enough.
            out[first] = out[k];
            out.resize(first + 1);
            return false;
        }
        return !(*this)[id].is_zero();
    }

    /// By contents and powers of a variable, and without repeated factors in one variable.
    Ids split(Poly p) {
        Ids factors;
        while (p.support != 0) {
            const std::size_t level = p.level();
            Poly content = ring_.content(p);
            p = ring_.quotient(std::move(p), content);
            if (p.terms[0].is_zero()) {
                factors.push_back(number_of(Poly::variable(level)));
                const Poly* first = p.terms.begin();
                while (first->is_zero()) ++first;
                p = Poly(level, {first, std::as_const(p.terms).end()});
            }
            if (p.is_univariate())
                p = poly_of(square_free_part(univariate_of(p), ring_.budget), level);
            if (p.support != 0) factors.push_back(number_of(std::move(p)));
            p = std::move(content);
        }
        return factors;
    }

    Ring ring_;
    Sample& sample_;
    LeanVector<std::unique_ptr<Entry>> entries_;
    std::unordered_map<std::uint64_t, Ids> by_hash_;
    std::unordered_map<std::uint64_t, Ids> chains_;
    std::size_t words_ = 0;
};

}  // namespace enclos::detail::deciding
