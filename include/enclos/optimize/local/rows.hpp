// A problem as local solvers and proofs of feasibility read it: an objective, and functions and
// variables between limits.
#pragma once

#include <cmath>
#include <limits>
#include <utility>

#include <enclos/eval/tape/tape.hpp>
#include <enclos/model/dag/small_fraction.hpp>
#include <enclos/model/integrality.hpp>
#include <enclos/optimize/form/band.hpp>

namespace enclos::detail {

inline double nearest_whole(double x) { return std::abs(x) < 0x1p52 ? std::floor(x + 0.5) : x; }

/// Two exact constants, and what doubles can say about them.
struct ExactLimits {
    Expr lo;
    Expr hi;
    Interval lo_range;
    Interval hi_range;
    bool is_strict = false;

    /// Every double from `least` to `most` is within the limits, if they are not strict. The two
    /// are out of order if no double is.
    [[nodiscard]] double least() const {
        return lo.node()->infinite ? lo_range.lo() : lo_range.hi();
    }
    [[nodiscard]] double most() const {
        return hi.node()->infinite ? hi_range.hi() : hi_range.lo();
    }
    [[nodiscard]] bool hold(const Interval& x) const {
        return is_strict ? least() < x.lo() && x.hi() < most()
                         : least() <= x.lo() && x.hi() <= most();
    }
};

struct LimitedFunction {
    Expr function;
    ExactLimits limits;
};

/// Immutable, and shared. Build it under a guard.
template <OnDemand = void>
struct ProblemRows {
    LeanVector<ExactLimits> bounds;  ///< Of the variables.
    LeanVector<bool> is_integer;
    LeanVector<LimitedFunction> rows;
    /// A program for each row, and a last one for the objective, which is minimised.
    Tape<Interval> tape = Tape<Interval>(Problem());
    /// Whether the bounds of each variable are proved to be defined and in order.
    bool has_points = true;

    explicit ProblemRows(const Problem& problem) {
        SharedTables<Interval> shared;
        const auto limits = [&](const Expr& lo, const Expr& hi) {
            return ExactLimits{lo, hi, shared.constants(*lo.node()).range,
                               shared.constants(*hi.node()).range};
        };
        const auto is_sure = [&](const Expr& x) {
            return x.is_constant() && !x.node()->uncertain &&
                   shared.constants(*x.node()).continuous;
        };
        for (std::size_t j = 0; j < problem.variable_count(); ++j) {
            count_work(20);
            const auto& [lo, hi] = problem.domain(j);
            bounds.push_back(limits(lo, hi));
            is_integer.push_back(problem.is_integer(j));
            has_points = has_points && shared.constants(*lo.node()).continuous &&
                         shared.constants(*hi.node()).continuous;
        }
        const Expr zero = 0;
        const Expr endless = std::numeric_limits<double>::infinity();
        const ExactLimits at_zero = limits(zero, zero);
        const ExactLimits negative = limits(-endless, zero);
        const ExactLimits positive = limits(zero, endless);
        for (const Constraint& constraint : problem.constraints()) {
            const Node* whole = integer_operand(constraint);
            if (whole != nullptr && whole->kind == Kind::variable) continue;
            const Relation relation = constraint.relation;
            const Node& lhs = *constraint.lhs.node();
            if (lhs.kind == Kind::variable && !is_strict(relation) && is_sure(constraint.rhs) &&
                merge(bounds[lhs.variable], relation, limits(constraint.rhs, constraint.rhs)))
                continue;
            auto band = band_of(constraint);
            if (band && is_sure(band->radius) &&
                shared.constants(*band->radius.node()).range.lo() >= 0) {
                while (band->function.node()->op == operator_of<Abs>())
                    band->function = Expr(band->function.node()->operands[0]);
                rows.push_back({band->function, limits(-band->radius, band->radius)});
                continue;
            }
            const bool is_upper = relation == Relation::at_most || relation == Relation::below;
            const ExactLimits& side = is_upper ? negative : positive;
            rows.push_back({constraint.function(), relation == Relation::equal ? at_zero : side});
            rows.back().limits.is_strict = is_strict(relation);
        }
        for (std::size_t j = 0; j < bounds.size(); ++j) {
            if (is_integer[j]) {
                sharpen(bounds[j].lo, bounds[j].lo_range);
                sharpen(bounds[j].hi, bounds[j].hi_range);
            }
            has_points = has_points && are_in_order(bounds[j]);
        }

        const auto& goal = problem.objective();
        const Expr objective = !goal ? zero : goal->is_maximised ? -goal->function : goal->function;
        tape.programs.reserve(rows.size() + 1);
        for (const LimitedFunction& row : rows)
            tape.programs.push_back(Compiler<Interval>::compile(row.function, shared));
        tape.programs.push_back(Compiler<Interval>::compile(objective, shared));
        tape.memo_count = shared.memos.size();
    }

    [[nodiscard]] const Program<Interval>& objective() const { return tape.programs.back(); }

    [[nodiscard]] bool has_linear_rows() const {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const Program<Interval>& program = tape.programs[i];
            const auto is_number = [&](Slot slot) {
                const std::size_t count = program.variables.size();
                return slot >= count && program.instructions[slot - count].code == Opcode::constant;
            };
            for (const Instruction& step : program.instructions) {
                const bool is_scaling = step.code == Opcode::multiply
                                            ? is_number(step.first) || is_number(step.last)
                                            : step.code == Opcode::divide && is_number(step.last);
                if (step.code != Opcode::sum && step.code != Opcode::constant && !is_scaling)
                    return false;
            }
        }
        return true;
    }

private:
    /// Makes a constraint on one variable part of its bounds, unless they are too close to compare.
    static bool merge(ExactLimits& bound, Relation relation, const ExactLimits& value) {
        const Interval& x = value.lo_range;
        const bool sets_lo = relation != Relation::at_most;
        const bool sets_hi = relation != Relation::at_least;
        const bool raises = sets_lo && x.lo() >= bound.least();
        const bool lowers = sets_hi && x.hi() <= bound.most();
        if (sets_lo && !raises && x.hi() > bound.lo_range.lo()) return false;
        if (sets_hi && !lowers && x.lo() < bound.hi_range.hi()) return false;
        if (raises) bound.lo = value.lo, bound.lo_range = x;
        if (lowers) bound.hi = value.hi, bound.hi_range = x;
        return true;
    }

    /// So that a bound such as 0.1 * 30 admits the integer that it is.
    static void sharpen(const Expr& bound, Interval& range) {
        if (range.lo() == range.hi() || !is_bounded(range)) return;
        const SmallFraction value = small_fraction(*bound.node());
        if (value.bottom == 1) range = Interval(static_cast<double>(value.top));
    }

    static bool are_in_order(const ExactLimits& bound) {
        if (bound.least() <= bound.most() || bound.lo.same_as(bound.hi)) return true;
        const SmallFraction lo = small_fraction(*bound.lo.node());
        return lo.is_known() && lo == small_fraction(*bound.hi.node());
    }
};

}  // namespace enclos::detail
