// A lifted form while it is being written: it makes each sum and each monomial once.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/curves/curve.hpp>
#include <enclos/optimize/lifting/terms.hpp>
#include <enclos/support/cloned.hpp>

namespace enclos::detail::lifting {

struct Affine {
    LeanVector<Addend> addends = {};
    Range offset = Range();

    [[nodiscard]] bool is_scaled_term() const { return addends.size() == 1 && offset == Range(); }
};

struct Power {
    TermId term;
    int exponent;
};

/// By increasing term. No exponent is zero, and no term is itself a monomial, unless a large one.
using Monomial = LeanVector<Power>;

inline constexpr int highest_exponent = 1000;

/// It becomes one factor of others, or exponents would overflow and links take cubic time.
inline bool is_large(const Monomial& monomial) {
    return monomial.size() >= 64 || std::ranges::any_of(monomial, [](const Power& power) {
               return std::abs(power.exponent) > highest_exponent;
           });
}

struct DraftTerm {
    Range bounds = Range::entire();
    bool is_sum = false;
    Affine sum = {};
    Monomial monomial = {};
    bool is_integer = false;
    Sides bounded = neither;  ///< The estimates that its own constraints need.
    bool is_used = false;
    bool is_redundant = false;  ///< A constraint that the links imply.
    /// If it is known to be a real power of another term.
    TermId base = no_term;
    Range exponent = Range();
    TermId logarithm = no_term;      ///< ln t, if that has a column.
    TermId antilogarithm = no_term;  ///< What it is the logarithm of.
    TermId entropy = no_term;        ///< t ln t
};

template <OnDemand = void>
class Draft {
public:
    explicit Draft(const Problem& problem) : variable_count(problem.variable_count()) {
        for (const Interval& side : problem.box()) add_column(Range(side));
    }

    TermId add_column(const Range& bounds = Range::entire()) {
        count_work(20);
        terms.emplace_back().bounds = bounds;
        return static_cast<TermId>(terms.size() - 1);
    }

    static Affine affine_of(TermId term, const Range& factor = Range(1)) {
        Affine result;
        result.addends.push_back({term, factor});
        return result;
    }

    /// Leaves like terms apart, until `tidy`.
    static void add_to(Affine& total, const Affine& part, const Range& factor = Range(1)) {
        count_work(1 + part.addends.size());
        total.offset = total.offset + factor * part.offset;
        for (const Addend& addend : part.addends)
            total.addends.push_back({addend.term, factor * addend.factor});
    }

    static void tidy(Affine& affine) {
        LeanVector<Addend>& addends = affine.addends;
        const auto is_before = [](const Addend& x, const Addend& y) { return x.term < y.term; };
        if (!std::is_sorted(addends.begin(), addends.end(), is_before))
            std::sort(addends.begin(), addends.end(), is_before);
        std::size_t kept = 0;
        for (const Addend& addend : addends) {
            if (kept > 0 && addends[kept - 1].term == addend.term) {
                addends[kept - 1].factor = addends[kept - 1].factor + addend.factor;
            } else {
                addends[kept++] = addend;
            }
        }
        addends.erase(addends.begin() + kept, addends.end());
        addends.erase_if([](const Addend& addend) { return addend.factor == Range(); });
    }

    /// A new term, which nothing else shares.
    TermId add_sum(Affine affine) {
        Range bounds = affine.offset;
        bool is_integer = is_whole(affine.offset);
        for (const auto& [term, factor] : affine.addends) {
            bounds = bounds + factor * terms[term].bounds;
            is_integer = is_integer && terms[term].is_integer && is_whole(factor);
        }
        DraftTerm& added = terms[add_column(bounds)];
        added.is_sum = true;
        added.is_integer = is_integer;
        added.sum = std::move(affine);
        return static_cast<TermId>(terms.size() - 1);
    }

    /// The same function, with one addend at most. It must be tidy. Sums are shared only if their
    /// factors are exact, since two numbers may have one enclosure.
    Affine condensed(Affine affine) {
        if (affine.addends.size() <= 1) return affine;
        Affine outer;
        std::swap(outer.offset, affine.offset);
        std::string key = "s";
        const Range first = affine.addends[0].factor;
        bool is_exact = true;
        bool is_multiple = is_point(first);
        for (const Addend& addend : affine.addends) {
            is_exact = is_exact && is_point(addend.factor);
            is_multiple = is_multiple && is_point(addend.factor / first);
        }
        for (Addend& addend : affine.addends) {
            if (is_multiple) addend.factor = addend.factor / first;
            append(key, addend.term);
            append(key, addend.factor.hi());
        }
        TermId unshared = no_term;
        TermId& inner = is_exact ? entry(key) : unshared;
        if (inner == no_term) inner = add_sum(std::move(affine));
        outer.addends.push_back({inner, is_multiple ? first : Range(1)});
        return outer;
    }

    /// It must be tidy.
    TermId term_of(Affine affine) {
        affine = condensed(std::move(affine));
        if (affine.addends.empty()) return add_sum(std::move(affine));
        const auto [term, factor] = affine.addends[0];
        if (affine.is_scaled_term() && factor == Range(1)) return term;
        if (!is_point(factor) || !is_point(affine.offset)) return add_sum(std::move(affine));
        std::string key = "a";
        append(key, term);
        append(key, factor.hi());
        append(key, affine.offset.hi());
        TermId& shared = entry(key);
        if (shared == no_term) shared = add_sum(std::move(affine));
        return shared;
    }

    /// States that a term lies in a range.
    void require(TermId term, const Range& allowed) {
        DraftTerm& bounded = terms[term];
        // An empty range bounds both sides.
        const int sides = (allowed.hi() == endless ? neither : from_below) |
                          (allowed.lo() == -endless ? neither : from_above);
        bounded.bounded = static_cast<Sides>(bounded.bounded | sides);
        bounded.bounds = intersect(bounded.bounds, allowed);
    }

    /// States that a term equals a sum.
    void equate(TermId term, Affine sum) {
        sum.addends.push_back({term, Range(-1)});
        tidy(sum);
        require(add_sum(std::move(sum)), Range());
        terms.back().is_redundant = true;
    }

    [[nodiscard]] Monomial monomial_of(TermId term) const {
        return terms[term].monomial.empty() ? Monomial{{term, 1}} : terms[term].monomial;
    }

    /// x * y^n
    static Monomial times(const Monomial& x, const Monomial& y, int n = 1) {
        Monomial result;
        const Power* next = x.begin();
        for (const auto& [term, exponent] : y) {
            for (; next != x.end() && next->term < term; ++next) result.push_back(*next);
            const int own = next != x.end() && next->term == term ? (next++)->exponent : 0;
            if (own + n * exponent != 0) result.push_back({term, own + n * exponent});
        }
        result.append(next, x.end());
        return result;
    }

    /// Multiplies factor * monomial by a power of a term.
    void multiply(Range& factor, Monomial& monomial, TermId term, int exponent) {
        const Affine& sum = terms[term].sum;
        if (sum.is_scaled_term() && !contains(sum.addends[0].factor, 0)) {
            factor = factor * pown(sum.addends[0].factor, exponent);
            term = sum.addends[0].term;
        }
        const Monomial inner = monomial_of(term);
        if (is_large(monomial)) monomial = {{term_of(monomial), 1}};
        monomial = times(monomial, is_large(inner) ? Monomial{{term, 1}} : inner, exponent);
    }

    /// Of a monomial that is not 1. Its link is written once it is known to be used.
    TermId term_of(const Monomial& monomial) {
        if (is_plain(monomial)) return monomial[0].term;
        TermId& shared = entry(key_of(monomial));
        if (shared != no_term) return shared;
        Range bounds(1);
        bool is_integer = true;
        for (const auto& [term, exponent] : monomial) {
            bounds = bounds * pown(terms[term].bounds, exponent);
            is_integer = is_integer && exponent > 0 && terms[term].is_integer;
        }
        shared = add_column(bounds);
        terms[shared].monomial = monomial;
        terms[shared].is_integer = is_integer;
        return shared;
    }

    /// The term of a monomial, if it is in use.
    [[nodiscard]] TermId find(const Monomial& monomial) const {
        count_work(10);
        if (is_plain(monomial)) return monomial[0].term;
        const auto found = known_.find(key_of(monomial));
        return found != known_.end() && terms[found->second].is_used ? found->second : no_term;
    }

    std::size_t add_function(std::unique_ptr<ScalarFunction> function) {
        functions.emplace_back(std::move(function));
        return functions.size() - 1;
    }

    void link_product(TermId result, TermId u, TermId v, TermId defined) {
        std::string key = "p";
        for (const TermId term : {result, std::min(u, v), std::max(u, v)}) append(key, term);
        if (std::exchange(entry(key), result) != no_term && defined == no_term) return;
        links.push_back({LinkKind::product, result, {u, v}, 2, defined});
    }

    void link_curve(TermId result, TermId u, std::size_t function, TermId defined) {
        links.push_back({LinkKind::curve, result, {u}, 1, defined, function});
    }

    TermId add_curve(TermId u, std::size_t function) {
        const TermId result =
            add_column(Range(functions[function]->range(Interval(terms[u].bounds))));
        link_curve(result, u, function, result);
        return result;
    }

    /// ln t, or t ln t.
    std::size_t add_logarithm(bool times_argument) {
        const Expr g = times_argument ? placeholder_ * log(placeholder_) : log(placeholder_);
        return add_function(make_scalar_function(g, placeholder_, 0, &cache));
    }

    /// The term must be positive at every feasible point, here and below.
    TermId logarithm_of(TermId term) {
        if (terms[term].logarithm != no_term) return terms[term].logarithm;
        const TermId result = add_curve(term, add_logarithm(false));
        terms[result].antilogarithm = term;
        return terms[term].logarithm = result;
    }

    TermId entropy_of(TermId term) {
        if (terms[term].entropy != no_term) return terms[term].entropy;
        const TermId result = add_curve(term, add_logarithm(true));
        return terms[term].entropy = result;
    }

    /// A term in columns, if it is a sum of them or a multiple of one such.
    [[nodiscard]] Affine opened(TermId term) const {
        const DraftTerm& own = terms[term];
        if (!own.is_sum) return affine_of(term);
        if (own.sum.addends.size() != 1 || !terms[own.sum.addends[0].term].is_sum) return own.sum;
        Affine result{{}, own.sum.offset};
        add_to(result, terms[own.sum.addends[0].term].sum, own.sum.addends[0].factor);
        return result;
    }

    ScalarFunctionCache cache;
    std::size_t variable_count;
    LeanVector<DraftTerm> terms;
    LeanVector<Link> links;
    LeanVector<Cloned<ScalarFunction>> functions;
    TermId objective = no_term;
    /// For each constraint, its function as one addend and a constant; or no term.
    LeanVector<Addend> constraints;
    /// The terms that a constraint requires to be integers. Others may follow from them.
    LeanVector<TermId> integers;
    LeanVector<Exclusion> exclusions;

private:
    static bool is_whole(const Range& x) { return is_point(x) && floor(x) == x; }
    static bool is_plain(const Monomial& m) { return m.size() == 1 && m[0].exponent == 1; }

    static void append(std::string& key, auto value) {
        key.append(reinterpret_cast<const char*>(&value), sizeof value);
    }

    static std::string key_of(const Monomial& monomial) {
        std::string key = "m";
        for (const Power& power : monomial) append(key, power);
        return key;
    }

    TermId& entry(const std::string& key) { return known_.try_emplace(key, no_term).first->second; }

    std::unordered_map<std::string, TermId> known_;
    Expr placeholder_ = Variable(0);
};

}  // namespace enclos::detail::lifting
