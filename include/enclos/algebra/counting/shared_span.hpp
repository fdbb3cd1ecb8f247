// A bound on the number of roots of equations that are linear in a few shared polynomials, such as
// minors or sums of squares. There the mixed volume is far too large.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/algebra/counting/graph_degree.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

struct SharedSpan {
    /// The constant 1, then the n variables, then polynomials with no term of degree below two, by
    /// increasing degree. No two have a monomial in common.
    std::vector<Polynomial> generators;
    /// Equation i is the sum of coefficients[i][k] * generators[k].
    std::vector<std::vector<Rational>> coefficients;
    /// The equations that the bound takes just as they are, with their constants. They are the
    /// sparse ones with short coefficients, such as x^2 + y^2 = r; often there are none.
    std::vector<bool> is_fixed;
    /// Of the irreducible components of the roots in C^n, whatever the coefficients of the other
    /// equations. So if that many isolated roots are known, there is no other root. With other
    /// constants in the fixed equations, there may be more.
    std::uint64_t bound = 0;
};

/// Monomials belong to one generator if their coefficients are proportional across the equations.
/// The constant never does: generators with a common zero would hide roots from the bound.
class SharedGenerators {
public:
    /// Without the bound. Nothing unless it is likely to beat the mixed volume: many monomials fall
    /// together, equations share such a sum, and some equation uses half of the generators.
    static std::optional<SharedSpan> of(const std::vector<Polynomial>& equations, Budget& budget) {
        const std::size_t n = equations.size();
        Columns columns;
        for (std::size_t i = 0; i < n; ++i) {
            budget.spend(100 * equations[i].size());
            for (const auto& [monomial, coefficient] : equations[i]) {
                if (!monomial.empty() && monomial.back().atom >= n) return std::nullopt;
                if (degree(monomial) < 2) continue;
                Column& column = columns[&monomial];
                column.rows.push_back(i);
                column.values.push_back(&coefficient);
            }
        }
        std::vector<Group> groups = groups_of(columns, budget);
        std::vector<std::size_t> used(n, 0);
        bool is_shared = false;
        for (const Group& group : groups) {
            for (const std::size_t i : group[0]->second.rows) ++used[i];
            is_shared |= group.size() > 1 && group[0]->second.rows.size() > 1;
        }
        const auto is_dense = [&](std::size_t count) { return 2 * count >= groups.size(); };
        if (!is_shared || 4 * groups.size() > 3 * columns.size() ||
            std::ranges::none_of(used, is_dense))
            return std::nullopt;

        sort_by_rising(groups, [](const Group& group) {
            std::int64_t highest = 0;
            for (const auto* entry : group) highest = std::max(highest, degree(*entry->first));
            return highest;
        });
        SharedSpan span = span_of(equations, groups, budget);
        for (std::size_t i = 0; i < n; ++i)
            span.is_fixed.push_back(!is_dense(used[i]) && is_short(span.coefficients[i]));
        return span;
    }

private:
    struct Column {
        std::vector<std::size_t> rows;
        std::vector<const Rational*> values;
    };
    struct ByMonomial {
        bool operator()(const Monomial* a, const Monomial* b) const { return Descending()(*a, *b); }
    };
    using Columns = std::map<const Monomial*, Column, ByMonomial>;
    using Group = std::vector<const Columns::value_type*>;

    /// To fix an equation can only lower the bound, but long numbers make an exact basis dear.
    static bool is_short(const std::vector<Rational>& row) {
        return std::all_of(row.begin() + 1, row.end(),
                           [](const Rational& x) { return bit_size(x) <= 8; });
    }

    static Rational ratio(const Rational& x, const Rational& y, Budget& budget) {
        budget.spend(100 + 4 * (bit_size(x) + bit_size(y)));
        return x / y;
    }

    /// Groups are split by one row at a time, so a monomial that is alone costs no more arithmetic.
    static std::vector<Group> groups_of(const Columns& columns, Budget& budget) {
        std::map<std::vector<std::size_t>, Group> by_rows;
        for (const auto& entry : columns) by_rows[entry.second.rows].push_back(&entry);
        std::vector<Group> groups;
        for (auto& [rows, group] : by_rows) {
            const std::size_t first = groups.size();
            groups.push_back(std::move(group));
            for (std::size_t row = 1; row < rows.size(); ++row) {
                for (std::size_t k = first, end = groups.size(); k < end; ++k)
                    if (groups[k].size() > 1) split(groups, k, row, budget);
            }
        }
        return groups;
    }

    static void split(std::vector<Group>& groups, std::size_t k, std::size_t row, Budget& budget) {
        std::map<std::pair<BigInteger, BigInteger>, std::size_t> places;
        for (const auto* entry : std::exchange(groups[k], {})) {
            const Rational x = ratio(*entry->second.values[row], *entry->second.values[0], budget);
            const std::size_t fresh = places.empty() ? k : groups.size();
            const std::size_t place =
                places.try_emplace({numerator(x), denominator(x)}, fresh).first->second;
            if (place == groups.size()) groups.emplace_back();
            groups[place].push_back(entry);
        }
    }

    static SharedSpan span_of(const std::vector<Polynomial>& equations,
                              const std::vector<Group>& groups, Budget& budget) {
        const std::size_t n = equations.size();
        const std::size_t count = 1 + n + groups.size();
        budget.require_scratch(8 * n * count);
        budget.spend(20 * n * count);
        SharedSpan span;
        span.generators.resize(count);
        span.coefficients.assign(n, std::vector<Rational>(count));
        span.generators[0][Monomial()] = 1;
        for (std::size_t i = 0; i < n; ++i) {
            span.generators[1 + i][Monomial{{i, 1}}] = 1;
            for (const auto& [monomial, coefficient] : equations[i]) {
                if (degree(monomial) < 2)
                    span.coefficients[i][monomial.empty() ? 0 : 1 + monomial[0].atom] = coefficient;
            }
        }
        for (std::size_t k = 0; k < groups.size(); ++k) {
            const Column& first = groups[k][0]->second;
            for (const auto* entry : groups[k]) {
                span.generators[1 + n + k][*entry->first] =
                    ratio(*entry->second.values[0], *first.values[0], budget);
            }
            for (std::size_t r = 0; r < first.rows.size(); ++r)
                span.coefficients[first.rows[r]][1 + n + k] = *first.values[r];
        }
        return span;
    }
};

/// For n equations in the atoms 0 to n - 1. Call it inside a `Budget::attempt`, with room for
/// some 100,000 words. The reasons for the bound are in docs/root-bounds.md.
inline std::optional<SharedSpan> shared_span(const std::vector<Polynomial>& equations,
                                             Budget& budget) {
    std::optional<SharedSpan> span = SharedGenerators::of(equations, budget);
    if (!span) return span;
    std::vector<std::vector<Rational>> sections;
    for (std::size_t i = 0; i < equations.size(); ++i)
        if (span->is_fixed[i]) sections.push_back(span->coefficients[i]);
    span->bound = GraphDegree::of(span->generators, equations.size(), sections, budget);
    return span;
}

}  // namespace enclos::detail
