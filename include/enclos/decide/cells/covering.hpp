// Decides a formula on the signs of polynomials by a cylindrical algebraic covering. It extends a
// sample one variable at a time. A value that fails is widened to a cell that fails for the same
// reason, and a line that such cells cover gives the reason why the value before it fails.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include <enclos/decide/cells/line_cover.hpp>
#include <enclos/decide/cells/sign_formula.hpp>

namespace enclos::detail::deciding {

/// It refers to the formula. Use it inside a `Budget::attempt`.
class Covering {
public:
    Covering(Ring ring, const SignFormula& formula)
        : ring_(ring),
          formula_(formula),
          sample_(ring),
          projection_(ring, sample_),
          is_required_(formula.required()),
          truths_(formula.clauses.size()),
          costs_(truths_.size()),
          atoms_(formula.unknowns.size() + 1) {
        for (Id id = 0; id < truths_.size(); ++id) {
            const Poly& p = formula.clauses[id].poly;
            if (formula.clauses[id].form != Form::atom) continue;
            costs_[id] = p.words() * (1 + p.degree()) + (p.level() << 20U);
            atoms_[p.level()].push_back(costs_[id] * truths_.size() + id);
        }
        for (Ids& atoms : atoms_) {
            sort_and_merge(atoms);
            for (Id& id : atoms) id %= truths_.size();
        }
    }

    bool is_satisfiable() { return extend().holds; }

    /// Of a free variable, once the formula is satisfied.
    Value value_at(std::size_t level) {
        if (level > sample_.size()) return {};
        Real& x = sample_.at(level);
        sample_.recognise(x);
        while (ldexp(x.range.hi - x.range.lo, 60) > abs(x.range.lo)) sample_.narrow(x);
        if (x.is_exact()) return Value(x.range.lo);
        return Value(hull(enclose_in_doubles(x.range.lo), enclose_in_doubles(x.range.hi)));
    }

private:
    /// The truth of the formula at the sample, with its other variables quantified. It is the same
    /// on any connected set around the sample on which the `reasons` keep their signs.
    struct Outcome {
        bool holds;
        Ids reasons;
    };

    /// If free variables alone are chosen and the formula holds, they stay in the sample.
    Outcome extend() {
        if (const Truth truth = evaluate(); truth != Truth::maybe)
            return {truth == Truth::yes, reasons_for(truth)};
        const SignFormula::Unknown& unknown = formula_.unknowns[sample_.size()];
        LineCover line(ring_, sample_, projection_);
        while (std::optional<Real> x = line.free_point()) {
            if (unknown.is_integer) {
                if (const Ids neighbours = integers_around(*x); !neighbours.empty()) {
                    line.add_cell(std::move(*x), neighbours);
                    continue;
                }
            }
            sample_.push(std::move(*x));
            Outcome outcome = extend();
            if (outcome.holds && unknown.block == 0) return outcome;
            Real chosen = sample_.pop();
            const bool is_decisive = outcome.holds != unknown.is_universal;
            // Away from the sample the cell may hold no integer, so it shrinks to this one.
            if (is_decisive && unknown.is_integer)
                outcome.reasons.push_back(with_root(numerator(chosen.range.lo)));
            line.add_cell(std::move(chosen), outcome.reasons);
            if (is_decisive) return {outcome.holds, line.project_last()};
        }
        return {unknown.is_universal, line.project_all()};
    }

    /// Polynomials whose roots are the two integers around x; none if x is an integer.
    Ids integers_around(Real& x) {
        while (x.range.hi - x.range.lo >= 1) sample_.narrow(x);
        Real whole = Real::of(floor(x.range.hi));
        const int side = sample_.compare(x, whole);
        const BigInteger below = numerator(whole.range.lo) - (side < 0 ? 1 : 0);
        if (side != 0) return {with_root(below), with_root(below + 1)};
        x = std::move(whole);
        return {};
    }

    Id with_root(const BigInteger& root) {
        return projection_.number_of({sample_.size() + 1, {Poly(-root), Poly(1)}});
    }

    Truth evaluate() {
        bool is_refuted = false;
        for (const Id id : atoms_[sample_.size()]) {
            const SignFormula::Clause& atom = formula_.clauses[id];
            truths_[id] = Truth::maybe;
            if (is_refuted) continue;
            truths_[id] = admits(atom.signs, sample_.sign(atom.poly)) ? Truth::yes : Truth::no;
            is_refuted = is_required_[id] && truths_[id] == Truth::no;
        }
        ring_.budget.spend(20 * truths_.size());
        for (Id id = 0; id < truths_.size(); ++id) {
            const SignFormula::Clause& clause = formula_.clauses[id];
            if (clause.form == Form::atom) {
                if (clause.poly.level() > sample_.size()) truths_[id] = Truth::maybe;
                continue;
            }
            truths_[id] = Logic::combine(clause.form, clause.operands, truths_);
            costs_[id] = 0;
            if (truths_[id] == Truth::maybe) continue;
            for (const Id cause : causes(id)) costs_[id] = std::max(costs_[id], costs_[cause] + 1);
        }
        return truths_.back();
    }

    /// The operands that give a clause its truth: all, or the cheapest if one is enough.
    [[nodiscard]] std::span<const Id> causes(Id id) const {
        const SignFormula::Clause& clause = formula_.clauses[id];
        if ((clause.form == Form::all) == (truths_[id] == Truth::yes))
            return {clause.operands.data(), clause.operands.size()};
        const Id* best = nullptr;
        for (const Id& operand : clause.operands) {
            if (truths_[operand] == truths_[id] &&
                (best == nullptr || costs_[operand] < costs_[*best]))
                best = &operand;
        }
        return {best, 1};
    }

    Ids reasons_for(Truth truth) {
        Ids reasons;
        const std::size_t chosen = sample_.size();
        if (truth == Truth::yes && (chosen == 0 || formula_.unknowns[chosen - 1].block == 0))
            return reasons;
        LeanVector<bool> is_cause(truths_.size(), false);
        is_cause.back() = true;
        for (Id id = truths_.size(); id-- > 0;) {
            if (!is_cause[id]) continue;
            if (formula_.clauses[id].form == Form::atom) {
                projection_.add_factors(projection_.number_of(formula_.clauses[id].poly), reasons);
            } else {
                for (const Id cause : causes(id)) is_cause[cause] = true;
            }
        }
        sort_and_merge(reasons);
        return reasons;
    }

    Ring ring_;
    const SignFormula& formula_;
    Sample sample_;
    Projection projection_;
    LeanVector<bool> is_required_;
    LeanVector<Truth> truths_;
    Ids costs_;              ///< Of the reasons for the truth of each clause.
    LeanVector<Ids> atoms_;  ///< For each level, the cheapest first.
};

}  // namespace enclos::detail::deciding
