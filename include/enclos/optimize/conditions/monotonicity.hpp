// Removes points from which a move of one variable keeps every constraint and lowers the objective.
//
// The infimum survives, even if it is not attained. Each move ends within a double of a finite
// face, and the functions that it changes are continuous on the way. So what moves can reach from
// a feasible point lies in a compact set, whose best point is not removed. That needs no word of
// other boxes, which is why a slope must be strict, and hold a little beyond the box.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>

#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/optimize/form/band.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Call under a guard.
template <OnDemand = void>
class Monotonicity {
public:
    using U = Unguarded<Interval>;

    /// What is known of a variable on the last box.
    struct Freedom {
        U domain;          ///< Rounded outward.
        double least = 0;  ///< The bounds, rounded inward.
        double greatest = 0;
        bool is_integer = false;
        bool is_tied = false;   ///< It occurs in an equation, or not in the objective.
        bool may_fall = false;  ///< That harms no constraint.
        bool may_rise = false;
    };

    explicit Monotonicity(const Problem& problem)
        : freedoms_(freedoms_of(problem)),
          tape_(tape_of(problem, freedoms_)),
          registers_(*tape_),
          widened_(problem.variable_count()) {}

    /// Whether any variable can ever move alone.
    [[nodiscard]] bool applies() const {
        return std::any_of(freedoms_.begin(), freedoms_.end(),
                           [](const Freedom& x) { return !x.is_tied; });
    }
    [[nodiscard]] const Freedom& freedom(std::size_t variable) const { return freedoms_[variable]; }

    /// The side and a little more, within the domain.
    [[nodiscard]] U widened(std::size_t variable, const Interval& side) const {
        constexpr double step = 0x1p-500;
        return intersect(U(side) + U(-step, step), freedoms_[variable].domain);
    }

    bool contract(Box& box) {
        for (std::size_t j = 0; j < freedoms_.size(); ++j) {
            widened_[j] = widened(j, box[j]);
            freedoms_[j].may_fall = freedoms_[j].may_rise = !freedoms_[j].is_tied;
        }
        work_done += 20 + 6 * freedoms_.size();
        for (std::size_t k = 1; k < tape_->programs.size(); ++k) restrict_moves(tape_->programs[k]);
        const Program<Interval>& objective = tape_->programs[0];
        registers_.load(objective, widened_);
        if (forward(objective, registers_)) {
            for (Freedom& x : freedoms_) x.may_fall = x.may_rise = false;
            return true;
        }
        adjoint(objective, registers_);
        for (std::size_t k = 0; k < objective.variables.size(); ++k) {
            const std::size_t j = objective.variables[k];
            box[j] = Interval(narrowed(U(box[j]), freedoms_[j], registers_.adjoints[k]));
            if (box[j].is_empty()) return false;
        }
        return true;
    }

private:
    static constexpr double infinite = std::numeric_limits<double>::infinity();

    static void for_each_variable(const Expr& f, auto visit) {
        for (const Node* node : postorder(*f.node(), is_constant)) {
            if (node->kind == Kind::variable) visit(node->variable);
        }
    }

    static bool is_integrality(const Constraint& constraint) {
        const Node* operand = integer_operand(constraint);
        return operand != nullptr && operand->kind == Kind::variable;
    }

    static LeanVector<Freedom> freedoms_of(const Problem& problem) {
        LeanVector<Freedom> freedoms(problem.variable_count());
        Constants<Interval> enclose;
        for (std::size_t j = 0; j < freedoms.size(); ++j) {
            const Interval lo = enclose(*problem.domain(j).lo.node()).range;
            const Interval hi = enclose(*problem.domain(j).hi.node()).range;
            freedoms[j].domain = U(lo.lo(), hi.hi());
            freedoms[j].least = lo.hi();
            freedoms[j].greatest = hi.lo();
            freedoms[j].is_integer = problem.is_integer(j);
            freedoms[j].is_tied = true;
        }
        for_each_variable(problem.objective()->function, [&](std::size_t j) {
            freedoms[j].is_tied = !(freedoms[j].least < freedoms[j].greatest);
        });
        for (const Constraint& constraint : problem.constraints()) {
            if (is_integrality(constraint)) {
                freedoms[integer_operand(constraint)->variable].is_integer = true;
            } else if (constraint.relation == Relation::equal || band_of(constraint)) {
                for_each_variable(constraint.function(),
                                  [&](std::size_t j) { freedoms[j].is_tied = true; });
            }
        }
        return freedoms;
    }

    /// The objective, and then the constraints that a move may harm.
    static std::shared_ptr<const Tape<Interval>> tape_of(const Problem& problem,
                                                         const LeanVector<Freedom>& freedoms) {
        Problem functions = problem.without_constraints();
        const bool is_any_free = std::any_of(freedoms.begin(), freedoms.end(),
                                             [](const Freedom& x) { return !x.is_tied; });
        add_function(functions, is_any_free ? problem.objective()->function : Expr(0));
        for (const Constraint& constraint : problem.constraints()) {
            if (!is_any_free || is_integrality(constraint)) continue;
            bool matters = false;
            for_each_variable(constraint.function(),
                              [&](std::size_t j) { matters = matters || !freedoms[j].is_tied; });
            if (matters) functions.add(constraint);
        }
        return Tape<Interval>::of(functions);
    }

    void restrict_moves(const Program<Interval>& constraint) {
        registers_.load(constraint, widened_);
        const bool is_continuous = !forward(constraint, registers_);
        if (is_continuous && always_holds(constraint.relation, registers_.values[constraint.root]))
            return;
        if (is_continuous) adjoint(constraint, registers_);
        const bool is_capped = constraint.allowed.hi() == 0;
        for (std::size_t k = 0; k < constraint.variables.size(); ++k) {
            const U harm = is_capped ? registers_.adjoints[k] : -registers_.adjoints[k];
            Freedom& x = freedoms_[constraint.variables[k]];
            x.may_fall = x.may_fall && is_continuous && harm.lo() >= 0;
            x.may_rise = x.may_rise && is_continuous && harm.hi() <= 0;
        }
    }

    static U narrowed(const U& side, const Freedom& x, const U& slope) {
        if (x.may_fall && slope.lo() > 0) return lowered(side, x.least, x.is_integer);
        if (x.may_rise && slope.hi() < 0) return -lowered(-side, -x.greatest, x.is_integer);
        return side;
    }

    /// An integer cannot move a little, so it stops at the face.
    static U lowered(const U& side, double least, bool is_integer) {
        if (!(side.lo() > -infinite)) return side;
        const double last = is_integer ? std::ceil(std::max(side.lo(), least)) : least;
        return intersect(side, U(-infinite, last));
    }

    LeanVector<Freedom> freedoms_;
    std::shared_ptr<const Tape<Interval>> tape_;
    Registers<Interval> registers_;
    LeanVector<U> widened_;
};

}  // namespace enclos::detail
