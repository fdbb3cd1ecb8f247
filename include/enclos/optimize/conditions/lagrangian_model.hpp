// A quadratic that lies below a combination of a graph's functions, with an error of third order.
//
// The combination equals its linear part plus, for each operation, that operation's part of second
// order times the combination's derivative by it at the centre. These weights are single numbers,
// so terms that cancel do so before any interval meets them. A term stays the square of a linear
// form, so a convex one stays convex, which the entries of an interval Hessian do not show.
// Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <enclos/eval/stop.hpp>
#include <enclos/optimize/conditions/graph_expansion.hpp>

namespace enclos::detail {

template <OnDemand = void>
class LagrangianModel {
public:
    using U = OperationGraph::U;
    using Index = OperationGraph::Index;

    /// Starts a combination. The columns are the scaled variables, any others, and the number 1.
    void reset(const GraphExpansion<>& expansion, std::size_t columns) {
        terms_.assign(expansion.graph().operations.size(), Weights());
        matrix_.assign_zeros(columns, columns);
        one_ = columns - 1;
        constant_ = U(0);
        size_ = 0;
        products_ = 0;
        work_done += 4 * terms_.size() + columns * columns;
    }

    /// The operation is valid.
    void add_function(Index root, double weight) {
        terms_[root].linear = terms_[root].linear + U(weight);
    }
    void add_constant(const U& value) { constant_ = constant_ + value; }
    void add_column(std::size_t column, const U& weight) {
        const double middle = mid(weight);
        matrix_[column][one_] += middle;
        constant_ = constant_ - abs(weight - U(middle));
        size_ += std::abs(middle);
    }

    /// Then the combination is at least `constant` + y' `matrix` y. False on overflow, or if
    /// the search must stop.
    bool finish(const GraphExpansion<>& expansion) {
        for (auto k = static_cast<Index>(terms_.size()); k-- > 0;) {
            if (poll_stop()) return false;
            if (!expansion[k].is_valid) continue;
            add_square(expansion, k);
            if (terms_[k].linear != U(0)) pass_down(expansion, k);
        }
        for (std::size_t i = 0; i <= one_; ++i) {
            for (std::size_t j = 0; j < i; ++j)
                matrix_[i][j] = matrix_[j][i] = (matrix_[i][j] + matrix_[j][i]) / 2;
        }
        constant_ = constant_ - U(most_rounding(products_, size_));
        return size_ < 1e100 && is_bounded(constant_);
    }

    [[nodiscard]] const DenseRows& matrix() const { return matrix_; }
    /// The derivative of the combination by an operation.
    [[nodiscard]] const U& weight(Index k) const { return terms_[k].linear; }
    [[nodiscard]] double constant() const { return constant_.lo(); }

private:
    using Code = OperationGraph::Code;
    using Value = GraphExpansion<>::Value;

    /// Of an operation, and of its distance d from its centre by its affine form.
    struct Weights {
        U linear;
        U square;         ///< Of d^2.
        double size = 0;  ///< Of -|d|.
    };

    /// The operation less its centre is within `error` of the form with this constant.
    struct Distance {
        const Value& of;
        const double* coefficients;
        double constant;
        double error;
        U range;  ///< Of the form.
    };

    static Distance distance(const GraphExpansion<>& expansion, Index k) {
        const Value& x = expansion[k];
        const double constant = x.constant - x.centre;
        const double error = x.error + most_rounding(0, std::abs(constant));
        return {x, expansion.coefficients(x), constant, error,
                x.range - U(x.centre) + U(-error, error)};
    }

    /// The size of a distance at which a bound by a square is sharp.
    static double typical(const Distance& d) { return mag(d.range) / 2; }

    void pass_down(const GraphExpansion<>& expansion, Index k) {
        const OperationGraph& graph = expansion.graph();
        const OperationGraph::Operation& operation = graph.operations[k];
        const Value& x = expansion[k];
        const U weight = terms_[k].linear;
        work_done += 10 + 4 * (operation.last - operation.first);
        if (operation.code == Code::variable) {
            add_constant(weight * U(x.constant));
            return add_column(k, weight * U(x.spread));
        }
        add_constant(weight * x.offset);
        for (Index i = operation.first; i < operation.last; ++i) {
            U& total = terms_[graph.operands[i].index].linear;
            total = total + weight * expansion.slope(i);
        }
        if (operation.code == Code::smooth)
            note_square(expansion, graph.operands[operation.first].index, (weight * x.bend).lo());
        if (operation.code == Code::product) {
            note_product(expansion, graph.operands[operation.first].index,
                         graph.operands[operation.first + 1].index, weight);
        }
    }

    /// For any t > 0, 2 |d| e is at most t d^2 + e^2 / t.
    void note_square(const GraphExpansion<>& expansion, Index k, double weight) {
        if (weight == 0) return;
        const Distance d = distance(expansion, k);
        const U error(d.error);
        U share(1);
        if (weight < 0) {
            terms_[k].size += 2 * std::abs(weight) * d.error;
            add_constant(U(weight) * sqr(error));
        } else {
            const U t(d.error / typical(d));
            if (!(t.hi() < 1)) return;
            share = share - t;
            add_constant(-U(weight) * share / t * sqr(error));
        }
        terms_[k].square = terms_[k].square + U(weight) * share;
    }

    void note_product(const GraphExpansion<>& expansion, Index first, Index second,
                      const U& weight) {
        const Distance u = distance(expansion, first);
        const Distance v = distance(expansion, second);
        const double size = mag(weight);
        terms_[first].size += size * v.error;
        terms_[second].size += size * u.error;
        add_constant(-U(size) * U(u.error) * U(v.error));
        add_product(weight, u, v);
    }

    /// -|d| is above its secant, which is best if d has mostly one sign, and above a parabola.
    void add_square(const GraphExpansion<>& expansion, Index k) {
        const Weights& weights = terms_[k];
        if (weights.size == 0 && weights.square == U(0)) return;
        const Distance d = distance(expansion, k);
        const U size(weights.size);
        U square = weights.square;
        const double below = -d.range.lo();
        const double above = d.range.hi();
        if (std::min(below, above) < std::max(below, above) / 6) {
            const U slope = size * (U(below) - U(above)) / (U(below) + U(above));
            add_constant(U(-2) * size * U(below) * U(above) / (U(below) + U(above)));
            const Value nothing;
            add_product(slope, d, {nothing, nullptr, 1, 0, U(1)});
        } else {
            const U sharp_at(typical(d));
            square = square - size / (sharp_at + sharp_at);
            add_constant(-size * sharp_at / U(2));
        }
        if (square != U(0)) add_product(square, d, d);
    }

    void add_product(const U& weight, const Distance& u, const Distance& v) {
        const double middle = mid(weight);
        add_constant((weight - U(middle)) * u.range * v.range);
        const std::size_t count = v.of.last - v.of.first;
        const auto add_row = [&](double* row, double factor) {
            if (factor == 0) return;
            add_scaled_row(row + v.of.first, factor, v.coefficients, count);
            row[one_] += factor * v.constant;
            work_done += 4 + count / 2;
        };
        for (Index i = u.of.first; i < u.of.last; ++i)
            add_row(matrix_[i], middle * u.coefficients[i - u.of.first]);
        add_row(matrix_[one_], middle * u.constant);
        size_ += std::abs(middle) * (std::abs(u.constant) + u.of.spread) *
                 (std::abs(v.constant) + v.of.spread);
        ++products_;
        work_done += 50;
    }

    LeanVector<Weights> terms_;
    DenseRows matrix_;
    std::size_t one_ = 0;
    U constant_;
    double size_ = 0;  ///< Of all that was added to the matrix.
    std::size_t products_ = 0;
};

}  // namespace enclos::detail
