// Each operation of a graph on a box, in two ways. By its operands, it is exactly a linear part
// plus a product of their distances from a centre. By the variables, scaled to [-1, 1], it is an
// affine form with an error. Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include <enclos/eval/tape/work.hpp>
#include <enclos/optimize/conditions/dense_rows.hpp>
#include <enclos/optimize/conditions/operation_graph.hpp>

namespace enclos::detail {

template <OnDemand = void>
class GraphExpansion {
public:
    using U = OperationGraph::U;
    using Index = OperationGraph::Index;
    using Code = OperationGraph::Code;

    /// All of it holds at the feasible points of the box.
    struct Value {
        U range;
        double centre = 0;
        /// The value lies in offset + the sum of slope * operand + bend * the product of
        /// (operand - its centre), in which a smooth function's operand counts twice.
        U offset;
        U bend;
        /// It also lies within `error` of constant + the sum of coefficient * scaled variable.
        double constant = 0;
        double spread = 0;  ///< At least the sum of the sizes of the coefficients.
        double error = 0;
        bool is_valid = false;  ///< Otherwise nothing holds.

        Index first = 0;  ///< It has coefficients for the variables [first, last).
        Index last = 0;
        std::size_t place = 0;
        Index equation = OperationGraph::none;  ///< A linear row that may narrow its range.
    };

    explicit GraphExpansion(std::shared_ptr<const OperationGraph> graph)
        : graph_(std::move(graph)), values_(graph_->operations.size()) {
        for (const OperationGraph::Operand& operand : graph_->operands)
            slopes_.push_back(operand.factor);
        for (Index k = 0; k < values_.size(); ++k) lay_out(k);
    }

    [[nodiscard]] const OperationGraph& graph() const { return *graph_; }
    [[nodiscard]] const Value& operator[](Index k) const { return values_[k]; }
    /// By the operand's place in the graph.
    [[nodiscard]] const U& slope(Index k) const { return slopes_[k]; }
    [[nodiscard]] const double* coefficients(const Value& x) const {
        return coefficients_.data() + x.place;
    }
    [[nodiscard]] std::size_t coefficient_count() const { return coefficient_count_; }

    void expand(const Box& box, std::span<const double> centre) {
        coefficients_.resize(coefficient_count_);
        work_done += work_;
        for (Index k = 0; k < values_.size(); ++k) {
            const Operation& operation = graph_->operations[k];
            Value& x = values_[k];
            if (operation.code == Code::variable) {
                expand_variable(x, U(box[k]), centre[k]);
                continue;
            }
            x.is_valid = operation.is_used;
            for (Index i = operation.first; i < operation.last && x.is_valid; ++i)
                x.is_valid = operand(i).is_valid;
            if (!x.is_valid) continue;
            if (operation.code == Code::sum) expand_sum(x, operation);
            if (operation.code == Code::product) expand_product(x, operation);
            if (operation.code == Code::smooth) expand_smooth(x, operation);
            if (operation.code == Code::call) expand_call(x, operation);
            finish(x);
        }
    }

private:
    using Operation = OperationGraph::Operation;

    /// Products of a few such numbers do not overflow.
    static constexpr double largest_size = 1e50;

    Value& operand(Index k) { return values_[graph_->operands[k].index]; }

    void lay_out(Index k) {
        const Operation& operation = graph_->operations[k];
        Value& x = values_[k];
        if (operation.code == Code::variable) {
            x.first = k;
            x.last = k + 1;
        } else if (!operation.is_used) {
            return;
        }
        for (Index i = operation.first; i < operation.last; ++i) {
            Value& y = operand(i);
            work_ += 12 + (y.last - y.first) / 2;
            if (y.first == y.last) continue;
            x.first = x.first == x.last ? y.first : std::min(x.first, y.first);
            x.last = std::max(x.last, y.last);
            if (operation.code != Code::sum && y.equation == OperationGraph::none)
                y.equation = equation_for(graph_->operands[i].index);
        }
        work_ += 25 + x.last - x.first;
        if (operation.code == Code::smooth) work_ += operation.function.work();
        if (operation.code == Code::call) work_ += 100;
        x.place = coefficient_count_;
        coefficient_count_ += x.last - x.first;
    }

    /// One with two bounds, most of whose terms are in the sum.
    Index equation_for(Index k) {
        constexpr Index longest = 24;
        constexpr std::size_t most_rows = 128;
        const Operation& sum = graph_->operations[k];
        if (sum.code != Code::sum || sum.last - sum.first > longest) return OperationGraph::none;
        for (Index r = 0; r < std::min(graph_->linear_rows, most_rows); ++r) {
            count_work(10);
            const OperationGraph::Row& row = graph_->rows[r];
            const Operation& equation = graph_->operations[row.root];
            const Index span = values_[row.root].last - values_[row.root].first;
            if (row.root >= k || !is_bounded(row.allowed) || span > longest) continue;
            Index shared = 0;
            for (Index i = equation.first; i < equation.last; ++i) {
                for (Index j = sum.first; j < sum.last; ++j)
                    shared += graph_->operands[i].index == graph_->operands[j].index ? 1U : 0U;
            }
            if (shared < 2 || 2 * shared <= equation.last - equation.first) continue;
            work_ += 40 + 2 * span * span;
            return r;
        }
        return OperationGraph::none;
    }

    void expand_variable(Value& x, const U& side, double centre) {
        x.is_valid = mag(side) < largest_size;
        if (!x.is_valid) return;
        x.range = side;
        x.centre = std::clamp(centre, side.lo(), side.hi());
        x.constant = mid(side);
        x.spread = coefficients_[x.place] = mag(side - U(x.constant));
    }

    void expand_sum(Value& x, const Operation& operation) {
        x.offset = x.range = operation.constant;
        x.centre = operation.constant.hi();
        for (Index k = operation.first; k < operation.last; ++k) {
            x.range = x.range + slopes_[k] * operand(k).range;
            x.centre += slopes_[k].hi() * operand(k).centre;
        }
        combine(x, operation, slopes_.data() + operation.first, x.offset);
    }

    void expand_product(Value& x, const Operation& operation) {
        const Value& u = operand(operation.first);
        const Value& v = operand(operation.first + 1);
        x.range = u.range * v.range;
        x.centre = u.centre * v.centre;
        x.offset = -(U(u.centre) * U(v.centre));
        x.bend = U(1);
        slopes_[operation.first] = U(v.centre);
        slopes_[operation.first + 1] = U(u.centre);
        const std::array middles{U(mid(v.range)), U(mid(u.range))};
        combine(x, operation, middles.data(),
                (u.range - middles[1]) * (v.range - middles[0]) - middles[0] * middles[1]);
    }

    void expand_smooth(Value& x, const Operation& operation) {
        const Value& u = operand(operation.first);
        const U argument = operation.function.restricted(u.range);
        x.is_valid = contains(argument, u.centre);
        if (!x.is_valid) return;
        const auto [range, value, slope, bend] = operation.function.expand(argument, u.centre);
        x.range = range;
        x.centre = value.hi();
        if (!is_bounded(slope) || !is_bounded(bend) || !is_bounded(value))
            return expand_as_level(x, operation);
        const U c(u.centre);
        x.offset = value - slope * c;
        x.bend = bend;
        slopes_[operation.first] = slope;
        // The affine form follows the chord of the mean parabola.
        const U mean(mid(bend));
        const U m(mid(argument));
        const U tilt = mean * (m - c);
        const U chord = slope + tilt + tilt;
        combine(x, operation, &chord,
                x.offset - tilt * (m + c) + mean * sqr(argument - m) +
                    (bend - mean) * sqr(argument - c));
    }

    /// To first order, which is exact beside a kink.
    void expand_call(Value& x, const Operation& operation) {
        const Operator& op = *operation.function.op();
        std::array<Interval, max_arity> ranges;
        std::array<Interval, max_arity> centres;
        std::array<Interval, max_arity> partials;
        for (Index k = 0; k < op.arity; ++k) {
            ranges[k] = Interval(operand(operation.first + k).range);
            centres[k] = Interval(operand(operation.first + k).centre);
        }
        x.range = U(op.rules.value(op, ranges.data()));
        x.centre = mid(x.range);
        if (!op.rules.continuous(op, ranges.data())) return expand_as_level(x, operation);
        op.rules.derivative(op, ranges.data(), partials.data());
        x.offset = U(op.rules.value(op, centres.data()));
        x.centre = x.offset.hi();
        x.bend = U(0);
        for (Index k = 0; k < op.arity; ++k) {
            const U slope(mid(partials[k]));
            slopes_[operation.first + k] = slope;
            x.offset = x.offset + (U(partials[k]) - slope) * (U(ranges[k]) - U(centres[k])) -
                       slope * U(centres[k]);
        }
        if (!(width(x.offset) < width(x.range))) return expand_as_level(x, operation);
        combine(x, operation, slopes_.data() + operation.first, x.offset);
    }

    void expand_as_level(Value& x, const Operation& operation) {
        x.offset = x.range;
        x.bend = U(0);
        for (Index k = operation.first; k < operation.last; ++k) slopes_[k] = U(0);
        make_level(x);
    }

    void make_level(Value& x) {
        std::fill_n(coefficients_.data() + x.place, x.last - x.first, 0.0);
        x.constant = mid(x.range);
        x.spread = 0;
        x.error = mag(x.range - U(x.constant));
    }

    /// The affine form of offset + the sum of factor * operand.
    void combine(Value& x, const Operation& operation, const U* factors, const U& offset) {
        double* const total = coefficients_.data() + x.place;
        std::fill_n(total, x.last - x.first, 0.0);
        x.constant = offset.lo() / 2 + offset.hi() / 2;
        x.error = std::max(offset.hi() - x.constant, x.constant - offset.lo());
        double size = std::abs(x.constant);
        for (Index k = operation.first; k < operation.last; ++k) {
            const Value& y = operand(k);
            const U& factor = factors[k - operation.first];
            const double middle = factor.lo() / 2 + factor.hi() / 2;
            const double reach = std::abs(y.constant) + y.spread + y.error;
            if (y.first != y.last)
                add_scaled_row(total + (y.first - x.first), middle, coefficients(y),
                               y.last - y.first);
            x.constant += middle * y.constant;
            x.error += std::abs(middle) * y.error + (factor.hi() - factor.lo()) / 2 * reach;
            size += std::abs(middle) * reach;
        }
        x.spread = sum_of_sizes(total, x.last - x.first);
        x.error += most_rounding(operation.last - operation.first, size + x.error);
    }

    void finish(Value& x) {
        x.is_valid = x.is_valid && mag(x.range) < largest_size;
        if (!x.is_valid) return;
        if (x.spread + x.error + std::abs(x.constant) < largest_size) {
            const double radius = x.spread + x.error;
            x.range = intersect(x.range, U(x.constant) + U(-radius, radius));
            if (x.equation != OperationGraph::none) narrow_by_equation(x);
            if (2 * x.error > width(x.range) + x.spread) make_level(x);
        } else {
            make_level(x);
        }
        x.is_valid = !x.range.is_empty() && mag(x.offset) < largest_size && !std::isnan(x.centre);
        if (x.is_valid) x.centre = std::clamp(x.centre, x.range.lo(), x.range.hi());
    }

    /// Each bound is sharpest less a multiple of the equation that cancels one of the terms.
    void narrow_by_equation(Value& x) {
        const OperationGraph::Row& row = graph_->rows[x.equation];
        const Value& g = values_[row.root];
        if (!g.is_valid) return;
        const double* const a = coefficients(x);
        const double* const b = coefficients(g);
        const U rest = row.allowed - U(g.constant) + U(-g.error, g.error);
        const Index first = std::max(x.first, g.first);
        const Index last = std::min(x.last, g.last);
        if (first >= last) return;
        const double a_outside = sum_of_sizes(a, first - x.first) +
                                 sum_of_sizes(a + (last - x.first), x.last - last) + x.error;
        const double b_outside =
            sum_of_sizes(b, first - g.first) + sum_of_sizes(b + (last - g.first), g.last - last);
        for (Index k = first; k < last; ++k) {
            const double ratio = a[k - x.first] / b[k - g.first];
            if (!(std::abs(ratio) < largest_size) || ratio == 0) continue;
            double radius = a_outside + std::abs(ratio) * b_outside;
            for (Index j = first; j < last; ++j)
                radius += std::abs(a[j - x.first] - ratio * b[j - g.first]);
            radius += most_rounding(last - first, radius + std::abs(ratio) * g.spread);
            x.range = intersect(x.range, U(x.constant) + U(ratio) * rest + U(-radius, radius));
        }
    }

    std::shared_ptr<const OperationGraph> graph_;
    LeanVector<Value> values_;
    LeanVector<U> slopes_;
    LeanVector<double> coefficients_;
    std::size_t coefficient_count_ = 0;
    std::uint64_t work_ = 0;
};

}  // namespace enclos::detail
