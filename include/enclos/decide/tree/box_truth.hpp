// The truth of formulas on a box, by interval arithmetic. Call under a guard.
//
// Quantifiers are bisected here, and not by sets::Tree. That narrows by one whole plan, at a fixed
// effort, and learns along a depth-first path. This search asks for the truth of single shared
// parts, at scattered points too, and with an effort that must start tiny and grow.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <unordered_map>

#include <enclos/decide/tree/search_space.hpp>
#include <enclos/eval/stop.hpp>
#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/eval/tape/backward.hpp>
#include <enclos/eval/tape/definedness.hpp>
#include <enclos/eval/tape/forward.hpp>
#include <enclos/interval/cut.hpp>

namespace enclos::detail::deciding {

/// Two parts of a splittable side. Those of an integer's side share no integer, if doubles allow.
inline std::pair<Interval, Interval> halves(const Interval& x, bool is_integer) {
    const double cut = cut_point(x);
    if (!is_integer || std::abs(cut) > 0x1p52) return {{x.lo(), cut}, {cut, x.hi()}};
    return {{x.lo(), std::floor(cut)}, {std::floor(cut) + 1, x.hi()}};
}

/// A measure of width in which a ray counts for less the farther out it starts.
inline double spread(const Interval& x) {
    return is_bounded(x) ? std::min(width(x) / (1 + mig(x)), 1e3) : 1e3 / (1 + mig(x));
}

class BoxTruth {
public:
    explicit BoxTruth(const SearchSpace& space)
        : space_(space),
          tape_(Tape<Interval>::of(space.problem)),
          registers_(*tape_),
          truths_(space.root + 1) {}

    [[nodiscard]] const Program<Interval>& program(Id atom) const {
        return tape_->programs[space_.places[atom]];
    }

    /// Of every part outside the quantifiers. Each of those may look at `effort` boxes.
    const LeanVector<Truth>& evaluate(Box& box, std::size_t effort) {
        sweep(space_.parts, box, effort, 0);
        return truths_;
    }

    Truth of_quantifier(Id id, Box& box, std::size_t effort) {
        return quantified(id, box, effort, 1);
    }

    /// By HC4Revise; false if the atom holds nowhere. It reports each side before and after.
    bool narrow(Id atom, Box& box, FunctionRef<void(const Interval&, const Interval&)> on_change) {
        const Program<Interval>& f = program(atom);
        registers_.load(f, box);
        forward(f, registers_);
        if (never_holds(relation(atom), Interval(registers_.values[f.root])) ||
            backward(f, registers_, IgnoreGaps()))
            return false;
        for (std::size_t k = 0; k < f.variables.size(); ++k) {
            Interval& side = box[f.variables[k]];
            Interval rest = intersect(side, Interval(registers_.values[k]));
            if (space_.logic.is_integer(f.variables[k])) rest = integers_in(rest);
            if (rest.is_empty()) return false;
            on_change(side, rest);
            side = rest;
        }
        return true;
    }

private:
    static constexpr int deepest = 12;

    [[nodiscard]] Relation relation(Id atom) const {
        return space_.logic.atom(atom).constraint.relation;
    }

    void sweep(const Ids& ids, Box& box, std::size_t effort, int depth) {
        work_done += 10 * ids.size();
        for (const Id id : ids) {
            const Part& part = space_.logic[id];
            truths_[id] = part.form == Form::atom ? of_atom(id, box, depth > 0)
                          : is_quantifier(part.form)
                              ? quantified(id, box, effort, depth + 1)
                              : Logic::combine(part.form, part.operands, truths_);
        }
    }

    Truth of_atom(Id id, const Box& box, bool tries_mean_value) {
        const Program<Interval>& f = program(id);
        registers_.load(f, box);
        const bool is_continuous = !forward(f, registers_);
        const bool is_total = is_continuous || is_defined(f, registers_);
        Interval range(registers_.values[f.root]);
        const auto truth = [&] {
            if (never_holds(relation(id), range)) return Truth::no;
            return is_total && always_holds(relation(id), range) ? Truth::yes : Truth::maybe;
        };
        if (truth() != Truth::maybe || !tries_mean_value || !is_continuous) return truth();
        adjoint(f, registers_);
        Interval change(0);
        for (std::size_t k = 0; k < f.variables.size(); ++k) {
            const Interval& side = box[f.variables[k]];
            const Interval middle(centre(side));
            if (side != middle)
                change = change + Interval(registers_.adjoints[k]) * (side - middle);
            registers_.values[k] = Unguarded<Interval>(middle);
        }
        forward(f, registers_);
        if (!change.is_empty())
            range = intersect(range, Interval(registers_.values[f.root]) + change);
        return truth();
    }

    /// Leaves out values of the bound variables at which a plain bound settles the body.
    void restrict_to_bounds(const Part& part, Box& box) const {
        const bool is_universal = part.form == Form::forall;
        Ids open = part.operands;
        for (std::size_t k = 0; k < open.size() && k < 1000; ++k) {
            const Part& inner = space_.logic[open[k]];
            if (inner.form == (is_universal ? Form::any : Form::all))
                open.append(inner.operands.begin(), inner.operands.end());
            if (inner.form != Form::atom) continue;
            const auto& [lhs, written, rhs] = space_.logic.atom(open[k]).constraint;
            if (lhs.node()->kind != Kind::variable || !rhs.is_constant() ||
                std::ranges::count(part.variables, lhs.node()->variable) == 0)
                continue;
            const auto [bound, is_sure] = Constants<Interval>()(*rhs.node());
            const Signs signs = is_universal ? ~signs_of(written) : signs_of(written);
            Interval& side = box[lhs.node()->variable];
            if (is_sure && !admits(signs, -1))
                side = intersect(side, bound + nonnegative<Interval>());
            if (is_sure && !admits(signs, 1))
                side = intersect(side, bound - nonnegative<Interval>());
        }
        for (const std::size_t j : part.variables) {
            if (space_.logic.is_integer(j)) box[j] = integers_in(box[j]);
        }
    }

    /// The sides of its variables are the whole line, before and after.
    Truth quantified(Id id, Box& box, std::size_t effort, int depth) {
        if (depth > deepest) return Truth::maybe;
        const Part& part = space_.logic[id];
        auto [entry, is_new] = bodies_.try_emplace(id);
        Body& body = entry->second;
        if (is_new) {
            body.parts = space_.logic.below(part.operands[0], false);
            restrict_to_bounds(part, box);
            for (const std::size_t j : part.variables) body.domain.push_back(box[j]);
        }
        const Truth truth = by_pieces(part, body, box, effort, depth);
        for (const std::size_t j : part.variables) box[j] = Interval::entire();
        return truth;
    }

    struct Body {
        Ids parts;
        LeanVector<Interval> domain;
        LeanVector<Interval> pieces;  ///< One after another.
    };

    /// Whether an equation changes sign along a bound variable, and the body needs nothing else but
    /// what was just found to hold on the whole box.
    bool holds_at_a_root(const Part& part, const Ids& body, Box& box) {
        for (const Id equation : body) {
            if (space_.logic[equation].form != Form::atom ||
                relation(equation) != Relation::equal || truths_[equation] != Truth::maybe)
                continue;
            const auto is_enough = [&](Truth assumed) {
                work_done += 5 * body.size();
                truths_[equation] = assumed;
                for (const Id id : body) {
                    const Part& inner = space_.logic[id];
                    if (inner.form == Form::all || inner.form == Form::any)
                        truths_[id] = Logic::combine(inner.form, inner.operands, truths_);
                }
                return truths_[part.operands[0]] == Truth::yes;
            };
            const auto crosses = [&](std::size_t j) {
                return changes_sign(program(equation), j, box);
            };
            if (is_enough(Truth::yes) && std::ranges::any_of(part.variables, crosses)) return true;
            is_enough(Truth::maybe);
        }
        return false;
    }

    /// Between the ends of one side, for all values of the others.
    bool changes_sign(const Program<Interval>& f, std::size_t j, Box& box) {
        const Interval side = box[j];
        registers_.load(f, box);
        if (space_.logic.is_integer(j) || !is_bounded(side) || forward(f, registers_)) return false;
        const auto range_at = [&](double end) {
            box[j] = Interval(end);
            registers_.load(f, box);
            forward(f, registers_);
            box[j] = side;
            return Interval(registers_.values[f.root]);
        };
        const Interval first = range_at(side.lo());
        const Interval last = range_at(side.hi());
        return !first.is_empty() && !last.is_empty() &&
               ((first.hi() <= 0 && last.lo() >= 0) || (first.lo() >= 0 && last.hi() <= 0));
    }

    /// Bisects the domain, breadth first. One point can be decisive; otherwise all pieces must
    /// agree.
    Truth by_pieces(const Part& part, Body& body, Box& box, std::size_t effort, int depth) {
        const Truth decisive = part.form == Form::forall ? Truth::no : Truth::yes;
        const Truth otherwise = part.form == Form::forall ? Truth::yes : Truth::no;
        if (std::ranges::any_of(body.domain, &Interval::is_empty)) return otherwise;
        const std::size_t n = part.variables.size();
        const auto inner_effort =
            static_cast<std::size_t>(4 * std::sqrt(static_cast<double>(effort)));
        LeanVector<Interval>& pieces = body.pieces = body.domain;
        const auto truth_on = [&](std::size_t first,
                                  FunctionRef<Interval(const Interval&)> part_of) {
            for (std::size_t k = 0; k < n; ++k) {
                Interval& side = box[part.variables[k]] = part_of(pieces[first + k]);
                if (space_.logic.is_integer(part.variables[k])) side = floor(side);
            }
            sweep(body.parts, box, inner_effort, depth);
            return truths_[part.operands[0]];
        };
        const auto lowest = [](const Interval& x) {
            return Interval(is_bounded(x) ? x.lo() : centre(x));
        };
        const auto highest = [](const Interval& x) {
            return Interval(is_bounded(x) ? x.hi() : centre(x));
        };
        if (truth_on(0, lowest) == decisive || truth_on(0, highest) == decisive) return decisive;
        bool can_agree = true;
        for (std::size_t first = 0; first < pieces.size(); first += n) {
            if (first / n > (can_agree ? effort : effort / 8) || poll_stop()) return Truth::maybe;
            const Truth whole = truth_on(first, [](const Interval& x) { return x; });
            if (whole == otherwise) continue;
            if (part.form == Form::exists && holds_at_a_root(part, body.parts, box))
                return decisive;
            const Truth middle =
                truth_on(first, [](const Interval& x) { return Interval(centre(x)); });
            if (whole == decisive || middle == decisive) return decisive;
            std::size_t widest = 0;
            for (std::size_t k = 1; k < n; ++k) {
                if (spread(pieces[first + k]) > spread(pieces[first + widest])) widest = k;
            }
            const bool can_split = is_splittable(pieces[first + widest], 0);
            can_agree = can_agree && middle == otherwise && can_split;
            if (!can_split) continue;
            const auto [lower, upper] =
                halves(pieces[first + widest], space_.logic.is_integer(part.variables[widest]));
            for (const Interval& half : {lower, upper}) {
                for (std::size_t k = 0; k < n; ++k)
                    pieces.push_back(k == widest ? half : Interval(pieces[first + k]));
            }
        }
        return can_agree ? otherwise : Truth::maybe;
    }

    const SearchSpace& space_;
    std::shared_ptr<const Tape<Interval>> tape_;
    Registers<Interval> registers_;
    LeanVector<Truth> truths_;
    std::unordered_map<Id, Body> bodies_;
};

}  // namespace enclos::detail::deciding
