// A point on its way to a proof of feasibility, and the rows evaluated there. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include <enclos/eval/stop.hpp>
#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/eval/tape/definedness.hpp>
#include <enclos/optimize/local/rows.hpp>

namespace enclos::detail {

/// A proof stands aside where its dense matrix would have more entries.
inline constexpr std::size_t most_proof_entries = 4'000'000;

template <OnDemand Demand = void>
struct Candidate {
    /// What a row is to be.
    enum class Aim : std::uint8_t { inside, at_lo, at_hi, at_zero };

    struct Row {
        Interval range;
        /// How far rounding blurs its value.
        double noise = 0;
        /// Its width on a box that a proof has tried.
        double spread = 0;
        std::size_t first_slope = 0;
        Aim aim = Aim::inside;
    };

    std::shared_ptr<const ProblemRows<Demand>> problem;
    LeanVector<double> x;
    /// Holds x, except that a variable on a bound stands for the exact bound.
    Box box;
    LeanVector<const Expr*> exact;  ///< That bound; null for any other variable.
    LeanVector<Row> rows;
    LeanVector<Interval> slopes;  ///< For each row, by its program's variables.

    /// Whether a variable that is zero or on a bound must stay there.
    bool holds_simple_values = false;

    explicit Candidate(std::shared_ptr<const ProblemRows<Demand>> rows_of_problem)
        : problem(std::move(rows_of_problem)),
          x(problem->bounds.size()),
          box(x.size()),
          exact(x.size()),
          rows(problem->rows.size()),
          registers_(problem->tape) {
        std::size_t count = 0;
        for (std::size_t i = 0; i < rows.size(); ++i)
            rows[i].first_slope = std::exchange(count, count + program(i).variables.size());
        slopes.resize(count);
    }

    [[nodiscard]] const Program<Interval>& program(std::size_t i) const {
        return problem->tape.programs[i];
    }
    [[nodiscard]] const ExactLimits& limits(std::size_t i) const { return problem->rows[i].limits; }

    [[nodiscard]] bool is_fixed(std::size_t j) const {
        return problem->is_integer[j] || !(problem->bounds[j].least() < problem->bounds[j].most());
    }
    [[nodiscard]] bool is_held(std::size_t j) const {
        return is_fixed(j) || (holds_simple_values && (x[j] == 0 || exact[j] != nullptr));
    }
    /// The distance to the nearer bound.
    [[nodiscard]] double room(std::size_t j) const {
        return std::min(x[j] - problem->bounds[j].least(), problem->bounds[j].most() - x[j]);
    }
    /// A size that the variable's changes are measured by.
    [[nodiscard]] double scale(std::size_t j) const {
        const ExactLimits& bound = problem->bounds[j];
        return std::max(std::abs(x[j]), std::min(bound.most() - bound.least(), 1.0));
    }

    /// The value that a row aims at, unless it is to be inside its limits.
    [[nodiscard]] Interval target(std::size_t i) const {
        if (rows[i].aim == Aim::at_zero) return Interval(0);
        return rows[i].aim == Aim::at_lo ? limits(i).lo_range : limits(i).hi_range;
    }

    /// Makes the box from x, which is within the bounds if any double is.
    void set_box() {
        for (std::size_t j = 0; j < x.size(); ++j) {
            const ExactLimits& bound = problem->bounds[j];
            const bool is_lo = x[j] <= bound.least();
            const Expr& end = is_lo ? bound.lo : bound.hi;
            const bool is_on_bound = !problem->is_integer[j] && (is_lo || x[j] >= bound.most()) &&
                                     (!end.node()->uncertain || bound.least() > bound.most());
            exact[j] = is_on_bound ? &end : nullptr;
            box[j] = !is_on_bound ? Interval(x[j]) : is_lo ? bound.lo_range : bound.hi_range;
        }
        work_done += 8 * x.size();
    }

    /// Over the box. Empty unless the function is defined on all of it.
    Interval range(const Program<Interval>& function) {
        registers_.load(function, box);
        if (forward(function, registers_) && !is_defined(function, registers_))
            return Interval::empty();
        return Interval(registers_.values[function.root]);
    }

    /// Encloses a row's slopes over the box, and returns whether it is continuous there.
    bool differentiate(std::size_t i) {
        const Program<Interval>& function = program(i);
        registers_.load(function, box);
        const bool is_continuous = !forward(function, registers_);
        adjoint(function, registers_);
        for (std::size_t k = 0; k < function.variables.size(); ++k)
            slopes[rows[i].first_slope + k] = Interval(registers_.adjoints[k]);
        return is_continuous;
    }

    /// Calls visit(variable, enclosure of the slope).
    void for_each_slope(std::size_t i, auto visit) const {
        const Interval* slope = slopes.data() + rows[i].first_slope;
        for (const std::size_t j : program(i).variables) visit(j, *slope++);
        work_done += 4 * program(i).variables.size();
    }

    /// Zero for a slope that is unbounded.
    static double middle(const Interval& slope) {
        const double sum = slope.lo() + slope.hi();
        return std::abs(sum) < 1e150 ? sum / 2 : 0;
    }

private:
    Registers<Interval> registers_;
};

}  // namespace enclos::detail
