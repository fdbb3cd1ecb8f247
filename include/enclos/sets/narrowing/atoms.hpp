// Narrows the slots of a plan by one constraint, or by one leaf. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>

#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/eval/tape/backward.hpp>
#include <enclos/eval/tape/definedness.hpp>
#include <enclos/sets/plan/plan.hpp>

namespace enclos::detail::sets {

/// Its narrowings return false if nothing is left, and the slots are then unspecified.
template <OnDemand = void>
class Atoms {
public:
    explicit Atoms(Plan& plan)
        : sides(plan.domains),
          registers(Tape<Interval>(Problem())),
          plan_(plan),
          centre_(sides.size()),
          terms_(sides.size()) {
        registers.memos.resize(plan.memo_count);
        for (const Function& function : plan.functions) registers.make_room(function.program);
    }

    /// If an inequality is all of a quantifier's body, `cell` gives the parameters, of which it
    /// need only keep the values that serve the goal best.
    bool narrow(const Part& atom, Goal goal, const LeanVector<Parameter>* cell = nullptr) {
        // Only a quantifier's samples are marked, for the goal that this rules out.
        if (atom.vanishes) return false;
        const Program<Interval>& program = plan_.functions[atom.index].program;
        const bool is_continuous = evaluate(program, sides);
        const Side range = registers.values[program.root];
        const bool is_unequal = atom.kind == PartKind::unequal;
        const bool never = is_unequal ? subset(range, Side(0)) : never_holds(atom.relation, range);
        if (never) return goal == Goal::others;
        const bool always = is_unequal ? !contains(range, 0) : always_holds(atom.relation, range);
        Side wanted = is_unequal ? Side::entire() : allowed_values<Side>(atom.relation);
        if (goal == Goal::solutions) {
            if (is_continuous && (always || is_unequal)) return true;
        } else {
            // A backward pass would remove the points where the function is undefined.
            if (!is_continuous && !is_defined(program, registers)) return true;
            if (always || atom.is_equation()) return !always;
            wanted = is_unequal ? Side(0) : -wanted;
        }
        const bool has_slopes = is_continuous && cell != nullptr;
        if (has_slopes) {
            adjoint(program, registers);
            if (move_to_best_ends(program, wanted.lo() < 0, *cell)) evaluate(program, sides);
        }
        if (!keep(program, wanted, is_continuous, has_slopes)) return false;
        if (goal == Goal::others && (is_unequal || !is_continuous || is_strict(atom.relation)))
            has_open_faces = true;
        return true;
    }

    bool narrow_by_leaf(const Part& leaf, Goal goal) {
        if (image_.size() != leaf.operands.size()) image_ = Box(leaf.operands.size());
        for (std::size_t k = 0; k < image_.size(); ++k) {
            const Program<Interval>& program = plan_.functions[leaf.operands[k]].program;
            if (!evaluate(program, sides) && goal == Goal::others &&
                !is_defined(program, registers))
                return true;
            image_[k] = Interval(registers.values[program.root]);
            if (image_[k].is_empty()) return false;
        }
        // Users' code counts no work.
        work_done += 100;
        if (!plan_.leaves[leaf.index]->narrow(image_, (goal == Goal::solutions) != leaf.is_negated))
            return false;
        if (goal == Goal::others) has_open_faces = true;
        for (std::size_t k = 0; k < image_.size(); ++k) {
            const Program<Interval>& program = plan_.functions[leaf.operands[k]].program;
            if (!keep(program, Side(image_[k]), evaluate(program, sides), false)) return false;
        }
        return true;
    }

    /// The forward pass. True if the function is defined and continuous on all of the box.
    bool evaluate(const Program<Interval>& program, const Sides& box) {
        registers.load(program, box);
        return !forward(program, registers);
    }

    /// Narrows to where `at_centre` plus the sum of slope times offset may lie in `wanted`.
    template <class Index>
    bool keep_linear(const LeanVector<Index>& slots, const Side* slopes, const Sides& centre,
                     const Side& at_centre, const Side& wanted) {
        work_done += 12 * slots.size();
        Side total = at_centre;
        for (std::size_t k = 0; k < slots.size(); ++k) {
            terms_[k] = total;
            total = total + slopes[k] * (sides[slots[k]] - centre[slots[k]]);
        }
        if (disjoint(total, wanted)) return false;
        Side rest = wanted;
        for (std::size_t k = slots.size(); k-- > 0;) {
            Side& side = sides[slots[k]];
            const Side offset = mul_rev(slopes[k], rest - terms_[k], side - centre[slots[k]]);
            side = intersect(side, centre[slots[k]] + offset);
            if (side.is_empty()) return false;
            rest = rest - slopes[k] * offset;
        }
        return true;
    }

    Sides sides;
    Registers<Interval> registers;
    /// Set by a narrowing for `Goal::others` if the faces between what it removes and what it
    /// keeps may hold points that are no solutions.
    bool has_open_faces = false;

private:
    /// Where a function is monotonic in a parameter, that side shrinks to the end at which it is
    /// least, or else greatest. True if one has.
    bool move_to_best_ends(const Program<Interval>& program, bool wants_least,
                           const LeanVector<Parameter>& parameters) {
        const LeanVector<std::size_t>& slots = program.variables;
        bool has_moved = false;
        for (const Parameter& parameter : parameters) {
            const std::size_t* const place = std::find(slots.begin(), slots.end(), parameter.slot);
            if (place == slots.end()) continue;
            const Side slope = registers.adjoints[static_cast<std::size_t>(place - slots.begin())];
            if (slope.is_empty() || (slope.lo() < 0 && slope.hi() > 0)) continue;
            Side& side = sides[parameter.slot];
            const double end = (slope.lo() >= 0) == wants_least ? side.lo() : side.hi();
            if (!std::isfinite(end) || side.lo() == side.hi()) continue;
            side = Side(end);
            has_moved = true;
        }
        return has_moved;
    }

    [[nodiscard]] bool repeats_a_wide_side(const Program<Interval>& program) const {
        for (std::size_t k = 0; k < program.variables.size(); ++k) {
            const Side& side = sides[program.variables[k]];
            if (program.repeated[k] && side.lo() < side.hi()) return true;
        }
        return false;
    }

    /// After the forward pass. The mean-value form loses almost nothing to repeated variables on a
    /// small box.
    bool keep(const Program<Interval>& program, const Side& wanted, bool is_continuous,
              bool has_slopes) {
        const bool is_linearised = is_continuous && repeats_a_wide_side(program);
        if (is_linearised && !has_slopes) adjoint(program, registers);
        IgnoreGaps no_gaps;
        if (BackwardPass(program, registers, no_gaps).run(wanted)) return false;
        const Side* narrowed = registers.values.data();
        for (const std::size_t slot : program.variables) {
            if (narrowed->is_empty()) return false;
            sides[slot] = *narrowed++;
        }
        if (!is_linearised) return true;
        for (const std::size_t slot : program.variables) centre_[slot] = Side(centre(sides[slot]));
        evaluate(program, centre_);
        const Side at_centre = registers.values[program.root];
        return at_centre.is_empty() || keep_linear(program.variables, registers.adjoints.data(),
                                                   centre_, at_centre, wanted);
    }

    Plan& plan_;
    Sides centre_;
    Sides terms_;  ///< For each variable, the linear form up to it.
    Box image_;
};

}  // namespace enclos::detail::sets
