// A prenex formula on the signs of polynomials, and its preparation for a covering.
#pragma once

#include <algorithm>
#include <tuple>
#include <utility>

#include <enclos/decide/cells/ring.hpp>
#include <enclos/decide/logic/logic.hpp>

namespace enclos::detail::deciding {

struct SignFormula {
    struct Clause {
        Form form = Form::all;
        Ids operands = {};
        Poly poly = {};
        Signs signs = 0;
    };

    struct Unknown {
        std::optional<std::size_t> variable;  ///< Of the logic; none if it stands for a term.
        bool is_integer = false;
        bool is_universal = false;
        /// Zero for a free one. Those of a lower block are chosen first.
        std::size_t block = 0;
    };

    LeanVector<Clause> clauses;    ///< Operands first, and the whole formula last.
    LeanVector<Unknown> unknowns;  ///< By level.

    /// For each clause, whether it holds wherever the formula does.
    [[nodiscard]] LeanVector<bool> required() const {
        LeanVector<bool> result(clauses.size(), false);
        result.back() = true;
        for (Id id = clauses.size(); id-- > 0;) {
            if (!result[id] || clauses[id].form != Form::all) continue;
            for (const Id operand : clauses[id].operands) result[operand] = true;
        }
        return result;
    }

    /// Each `variant` gives an equivalent formula. The cost of a covering varies widely with them.
    void prepare(const Ring& ring, std::uint64_t variant) {
        const std::uint64_t solved = substitute_equations(ring, variant % 4 != 3);
        for (Clause& clause : clauses) {
            if (clause.signs == zero && has_no_integer_root(ring, clause.poly))
                clause.poly = Poly(1);
        }
        reorder(ring, solved, variant);
    }

private:
    /// An equation that gives a free variable stays, and the variable leaves every other clause.
    /// Returns those variables.
    std::uint64_t substitute_equations(const Ring& ring, bool takes_curved) {
        const LeanVector<bool> is_required = required();
        std::uint64_t solved = 0;
        for (Id id = 0; id < clauses.size(); ++id) {
            const Poly& p = clauses[id].poly;
            if (!is_required[id] || clauses[id].signs != zero || !is_free(p)) continue;
            for (std::size_t level = p.level(); level > 0; --level) {
                if (p.degree_in(level) != 1) continue;
                Poly rest = ring.substituted(p, level, {}, 1);
                const Poly slope = ring.difference(ring.substituted(p, level, Poly(1), 1), rest);
                if (slope.support != 0 || (!takes_curved && !is_linear(rest)) ||
                    (unknowns[level - 1].is_integer && (abs(slope.value) != 1 || !is_whole(p))))
                    continue;
                if (slope.value.sign() > 0) rest.negate();
                for (Clause& other : clauses) {
                    if (&other != &clauses[id] && other.poly.has(level))
                        other.poly = ring.substituted(other.poly, level, rest, abs(slope.value));
                }
                solved |= bit_of(level);
                break;
            }
        }
        return solved;
    }

    static bool is_linear(const Poly& p) {
        return p.support == 0 ||
               (p.degree() == 1 && p.terms[1].support == 0 && is_linear(p.terms[0]));
    }

    [[nodiscard]] bool is_free(const Poly& p) const {
        for (std::size_t level = p.level(); level > 0; --level) {
            if (p.has(level) && unknowns[level - 1].block != 0) return false;
        }
        return true;
    }

    [[nodiscard]] bool is_whole(const Poly& p) const {
        for (std::size_t level = p.level(); level > 0; --level) {
            if (p.has(level) && !unknowns[level - 1].is_integer) return false;
        }
        return true;
    }

    /// Its variables are integers, and a divisor of the other coefficients misses the constant.
    [[nodiscard]] bool has_no_integer_root(const Ring& ring, const Poly& p) const {
        if (p.support == 0 || !is_whole(p)) return false;
        const Poly* constant = &p;
        while (constant->support != 0) constant = constant->terms.data();
        Poly divisor = ring.difference(p, *constant);
        while (divisor.support != 0) divisor = ring.content(divisor);
        return !(constant->value % divisor.value).is_zero();
    }

    /// After Brown: within a block, what has the lowest degree and occurs least is chosen last, and
    /// so is projected first. Odd variants are shuffled.
    void reorder(const Ring& ring, std::uint64_t solved, std::uint64_t variant) {
        LeanVector<std::tuple<std::size_t, bool, std::uint64_t, std::size_t>> ranks;
        std::uint64_t random = variant;
        for (std::size_t level = 1; level <= unknowns.size(); ++level) {
            std::uint64_t degree = 0;
            std::uint64_t uses = 0;
            for (const Clause& clause : clauses) {
                degree = std::max<std::uint64_t>(degree, clause.poly.degree_in(level));
                if (clause.poly.has(level)) uses += clause.poly.is_univariate() ? 1U : 4U;
            }
            ring.budget.spend(20 * clauses.size());
            random = random * 6364136223846793005U + 1442695040888963407U;
            const std::uint64_t weight = variant % 2 == 0 ? (degree << 32U) + uses : random;
            ranks.emplace_back(unknowns[level - 1].block, (solved & bit_of(level)) != 0, ~weight,
                               level);
        }
        Ids levels(unknowns.size() + 1);
        const LeanVector<Unknown> old = unknowns;
        for (std::size_t k = 0; k < old.size(); ++k) {
            std::size_t place = 0;
            for (const auto& other : ranks) place += other < ranks[k] ? 1U : 0U;
            levels[k + 1] = place + 1;
            unknowns[place] = old[k];
        }
        for (Clause& clause : clauses) clause.poly = ring.reordered(clause.poly, levels);
    }
};

}  // namespace enclos::detail::deciding
