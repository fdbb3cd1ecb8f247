// A vertex of the linear program: as many tight rows as there are columns.
#pragma once

#include <enclos/optimize/relaxation/basis_inverse.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class Vertex {
public:
    explicit Vertex(const LiftedForm<Demand>& form) : program(form) {}

    /// A corner of the box where the objective is least. A column that costs nothing stays loose,
    /// at the point nearest to `start`.
    void reset(const LeanVector<double>& start) {
        const std::size_t n = program.column_count();
        program.keep_cuts({});
        inverse.reset(n);
        values.assign(program.row_count(), 0);
        costs.assign(n, 0);
        for (const auto& [column, factor] : program.in_columns(program.objective())) costs[column] = factor;
        tight.resize(n);
        sides.resize(n);
        for (RowId j = 0; j < n; ++j) {
            const RowLimits& limits = program.limits(j);
            constexpr double large = 1e9;
            const double wanted = costs[j] > 0 ? limits.lower : costs[j] < 0 ? limits.upper : start[j];
            values[j] = std::clamp(wanted, limits.lower, limits.upper);
            if (std::isinf(wanted))
                values[j] = std::copysign(large * (1 + std::abs(std::clamp(0.0, limits.lower, limits.upper))), wanted);
            tight[j] = j;
            sides[j] = costs[j] != 0 ? std::copysign(1.0, costs[j]) : values[j] == limits.lower ? 1 : values[j] == limits.upper ? -1 : 0;
        }
        mark_tight();
    }

    void drop_slack_cuts() {
        program.keep_cuts(tight);
        mark_tight();
    }

    /// After the rows have changed, and to shed rounding errors: moves to where the tight rows are
    /// on their bounds. Returns how far they were off, in tolerances.
    double settle() {
        evaluate();
        double worst = 0;
        for (std::size_t place = 0; place < tight.size(); ++place) {
            const RowLimits& limits = program.limits(tight[place]);
            const double target = sides[place] > 0 ? limits.lower : limits.upper;
            const double error = target - values[tight[place]];
            if (sides[place] == 0 || std::isinf(target) || std::abs(error) <= limits.tolerance / 16) continue;
            worst = std::max(worst, std::abs(error) / limits.tolerance);
            move(place, error);
        }
        if (worst > 0) evaluate();
        return worst;
    }

    void evaluate() {
        values.resize(program.row_count());
        is_tight.resize(program.row_count(), 0);
        program.evaluate(values.data());
    }

    /// Changes one tight row, and keeps the others. Only the columns' values follow.
    void move(std::size_t place, double change) {
        work_done += tight.size();
        for (std::size_t j = 0; j < tight.size(); ++j) values[j] += change * inverse.at(j, place);
    }

    /// How a row moves with each tight one. Valid until the next call.
    const double* slopes_of(RowId row) {
        if (!program.is_cut(row)) return inverse.measure(program.in_columns(row));
        const Cut& cut = program.cut(row);
        function_.clear();
        for (std::size_t k = 0; k < 3 && cut.factors[k] != 0; ++k) {
            for (const auto& [column, factor] : program.in_columns(cut.terms[k]))
                function_.emplace_back() = {column, cut.factors[k] * factor};
        }
        return inverse.measure(function_);
    }

    /// The row whose slopes were last taken becomes tight.
    void exchange(std::size_t place, RowId row, double side) {
        inverse.exchange(place);
        is_tight[tight[place]] = 0;
        is_tight[row] = 1;
        tight[place] = row;
        sides[place] = side;
        ++exchanges;
    }

    LinearProgram<Demand> program;
    BasisInverse<Demand> inverse;
    LeanVector<RowId> tight;
    /// For each tight row: 1 on its lower bound, -1 on its upper, and 0 if it is loose between.
    LeanVector<double> sides;
    /// How the function being minimised moves with each tight row.
    LeanVector<double> costs;
    LeanVector<double> values;          ///< Of every row.
    LeanVector<std::uint8_t> is_tight;  ///< Of every row.
    std::uint64_t exchanges = 0;

private:
    void mark_tight() {
        is_tight.assign(program.row_count(), 0);
        for (const RowId row : tight) is_tight[row] = 1;
    }

    LeanVector<Coefficient> function_;
};

}  // namespace enclos::detail::lifting
