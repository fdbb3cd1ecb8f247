// A vertex of the linear program: as many tight rows as there are columns, each in a place.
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
        values.assign(program.rows.padded_size(), 0);
        tight.resize(n);
        for (LeanVector<double>* array : {&costs, &sides, &rooms, &spans})
            array->assign(packs::padded(n, block), 0);
        for (const auto& [column, factor] : program.in_columns(program.objective()))
            costs[column] = factor;
        for (RowId j = 0; j < n; ++j) {
            const Limits limits = program.rows[j];
            const double wanted = costs[j] > 0   ? limits.lower
                                  : costs[j] < 0 ? limits.upper
                                                 : start[j];
            const double size = 1 + std::abs(std::clamp(0.0, limits.lower, limits.upper));
            values[j] = std::isinf(wanted) ? std::copysign(1e9 * size, wanted)
                                           : std::clamp(wanted, limits.lower, limits.upper);
            tight[j] = j;
            if (values[j] == limits.lower || values[j] == limits.upper)
                sides[j] = values[j] == limits.lower ? 1 : -1;
            if (costs[j] != 0) sides[j] = std::copysign(1.0, costs[j]);
        }
    }

    /// After the rows have changed.
    void refresh() {
        for (RowId row = 0; row < program.rows.size(); ++row) program.rows.watch(row, true);
        for (std::size_t place = 0; place < tight.size(); ++place)
            put(place, tight[place], sides[place]);
        settle();
    }

    /// Moves to where the tight rows are on their bounds, which also sheds rounding errors. True
    /// if they were there already.
    bool settle() {
        evaluate();
        bool was_there = true;
        for (std::size_t place = 0; place < tight.size(); ++place) {
            const Limits limits = program.rows[tight[place]];
            const double value = values[tight[place]];
            const double target = sides[place] == 0  ? std::clamp(value, limits.lower, limits.upper)
                                  : sides[place] > 0 ? limits.lower
                                                     : limits.upper;
            if (std::isinf(target) || std::abs(target - value) <= limits.tolerance) continue;
            was_there = false;
            changes_.push_back({static_cast<TermId>(place), target - value});
        }
        for (const auto& [place, change] : changes_) move(inverse.edge(place), change);
        changes_.clear();
        if (!was_there) evaluate();
        return was_there;
    }

    void evaluate() {
        values.resize(program.rows.padded_size());
        program.evaluate(values.data());
    }

    /// Only the columns' values follow.
    void move(std::span<const Coefficient> edge, double change) {
        for (const auto& [column, rate] : edge) values[column] += change * rate;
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
    void exchange(std::size_t place, std::span<const Coefficient> edge, RowId row, double side) {
        inverse.exchange(place, edge);
        program.rows.watch(tight[place], true);
        put(place, row, side);
    }

    LinearProgram<Demand> program;
    BasisInverse<Demand> inverse;
    LeanVector<double> values;  ///< Of every row.

    // For each place:
    LeanVector<RowId> tight;
    LeanVector<double> sides;  ///< 1 on the row's lower bound, -1 on its upper, 0 loose between.
    LeanVector<double> costs;  ///< How the function being minimised moves with the row.
    LeanVector<double> rooms;  ///< Between its bounds.
    LeanVector<double> spans;  ///< How far it can really move.

private:
    void put(std::size_t place, RowId row, double side) {
        const Limits limits = program.rows[row];
        program.rows.watch(row, side == 0);
        tight[place] = row;
        sides[place] = side;
        rooms[place] = limits.room();
        spans[place] = std::min(limits.room() + 1e-30, 1 / limits.weight);
    }

    LeanVector<Coefficient> function_;
    LeanVector<Coefficient> changes_;
};

}  // namespace enclos::detail::lifting
