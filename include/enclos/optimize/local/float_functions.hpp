// Values, gradients and Hessians of a problem's functions at a point, in floating point. Elementary
// functions come from the operator table, so they are the same on every platform. Call under a
// guard.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>

#include <enclos/eval/stop.hpp>
#include <enclos/optimize/local/float_tape.hpp>

namespace enclos::detail {

/// A column for a variable that is fixed.
inline constexpr std::uint32_t no_column = ~std::uint32_t{0};

template <OnDemand Demand = void>
class FloatFunctions {
public:
    using Steps = FloatTape<Demand>;
    using Index = typename Steps::Index;

    explicit FloatFunctions(const ProblemRows<Demand>& problem)
        : tape_(std::make_shared<const Steps>(problem)),
          values_(tape_->steps.size()),
          adjoints_(values_.size()),
          curvatures_(values_.size()),
          partials_(tape_->factors),
          gradients_(tape_->pattern.size()) {}

    [[nodiscard]] const Steps& tape() const { return *tape_; }
    [[nodiscard]] double objective() const { return values_[tape_->objective]; }
    [[nodiscard]] double row(std::size_t i) const { return values_[tape_->rows[i].step]; }

    /// How far the row is outside its limits.
    [[nodiscard]] double violation(std::size_t i) const {
        return std::max(std::max(tape_->rows[i].lo - row(i), row(i) - tape_->rows[i].hi), 0.0);
    }

    /// These three return false where a function is undefined or overflows.
    bool evaluate(std::span<const double> x) { return evaluate_objective(x) && evaluate_rows(); }
    bool evaluate_objective(std::span<const double> x) {
        std::copy_n(x.begin(), tape_->variable_count, values_.begin());
        work_done += 5 + tape_->variable_count / 2 + tape_->objective_work;
        return run(tape_->variable_count, tape_->objective_end);
    }
    /// After `evaluate_objective`.
    bool evaluate_rows() {
        work_done += tape_->work - tape_->objective_work;
        return run(tape_->objective_end, values_.size());
    }

    /// The first and second derivatives of each step by its operands, at the point last evaluated.
    void differentiate() {
        work_done += tape_->work;
        for (std::size_t s = tape_->variable_count; s < values_.size(); ++s) {
            if (tape_->steps[s].code != Code::sum) differentiate(s);
        }
    }

    /// After `differentiate`, if the tape has patterns.
    void find_gradients() {
        const Steps& tape = *tape_;
        const Index* target = tape.targets.data();
        std::fill(gradients_.begin(), gradients_.end(), 0.0);
        work_done += 2 * (tape.targets.size() + tape.operands.size() + tape.steps.size());
        for (std::size_t s = 0; s < values_.size(); ++s) {
            const Step& step = tape.steps[s];
            if (step.code == Code::variable || step.code == Code::kink) {
                gradients_[tape.starts[s]] = 1;
                continue;
            }
            for (Index k = step.first; k < step.last; ++k) {
                const double partial = partials_[k];
                const Index end = tape.starts[tape.operands[k] + 1];
                for (Index e = tape.starts[tape.operands[k]]; e < end; ++e)
                    gradients_[*target++] += partial * gradients_[e];
            }
        }
    }

    /// Calls visit(variable, partial derivative), after `find_gradients`.
    void for_each_partial(Index step, auto visit) const {
        for (Index e = tape_->starts[step]; e < tape_->starts[step + 1]; ++e)
            visit(std::size_t{tape_->pattern[e]}, gradients_[e]);
    }

    /// The gradient of the objective + the sum of multipliers * rows, after `differentiate`.
    /// It passes through kinks only if they are not variables.
    std::span<const double> lagrangian_gradient(const double* multipliers,
                                                bool kinks_are_variables) {
        const Steps& tape = *tape_;
        std::fill(adjoints_.begin(), adjoints_.end(), 0.0);
        adjoints_[tape.objective] = 1;
        for (const auto& row : tape.rows) adjoints_[row.step] += *multipliers++;
        work_done += 2 * (tape.operands.size() + tape.steps.size());
        for (std::size_t s = values_.size(); s-- > tape.variable_count;) {
            const Step& step = tape.steps[s];
            const double adjoint = adjoints_[s];
            if (adjoint == 0 || (kinks_are_variables && step.code == Code::kink)) continue;
            for (Index k = step.first; k < step.last; ++k)
                adjoints_[tape.operands[k]] += adjoint * partials_[k];
        }
        return {adjoints_.data(), tape.variable_count};
    }

    /// Adds the Lagrangian's Hessian to a matrix of `size` columns, after `find_gradients`.
    /// Variable j is scales[j] times that of columns[j].
    void add_hessian(const double* multipliers, const Index* columns, const double* scales,
                     double* matrix, std::size_t size) {
        const Steps& tape = *tape_;
        lagrangian_gradient(multipliers, true);
        const auto add = [&](Index a, Index b, double factor) {
            if (factor == 0) return;
            for_each_partial(a, [&](std::size_t i, double x) {
                if (columns[i] == no_column || x == 0) return;
                double* const line = matrix + columns[i] * size;
                const double scaled = factor * x * scales[i];
                for_each_partial(b, [&](std::size_t j, double y) {
                    if (columns[j] != no_column) line[columns[j]] += scaled * y * scales[j];
                });
                work_done += 4 + 2 * std::size_t{tape.starts[b + 1] - tape.starts[b]};
            });
        };
        for (std::size_t s = tape.variable_count; s < values_.size() && !poll_stop(); ++s) {
            const Step& step = tape.steps[s];
            if (step.code == Code::sum || adjoints_[s] == 0) continue;
            const Index a = tape.operands[step.first];
            const Index b = tape.operands[step.last - 1];
            add(a, a, adjoints_[s] * curvatures_[s][0]);
            add(a, b, adjoints_[s] * curvatures_[s][1]);
            add(b, a, adjoints_[s] * curvatures_[s][1]);
            add(b, b, adjoints_[s] * curvatures_[s][2]);
        }
    }

private:
    using Step = typename Steps::Step;
    using Code = typename Steps::Code;
    using Arguments = std::array<Interval, max_arity>;

    static constexpr double largest = 1e150;
    /// Stands for an infinite slope, such as that of a square root at zero.
    static constexpr double steep = 1e6;

    static double power(double x, std::int64_t exponent) {
        double result = 1;
        for (std::int64_t n = std::abs(exponent); n > 0; n /= 2, x *= x) {
            if (n % 2 == 1) result *= x;
        }
        return exponent < 0 ? 1 / result : result;
    }

    [[nodiscard]] Arguments arguments(const Step& step) const {
        Arguments x;
        for (Index k = step.first; k < step.last; ++k)
            x[k - step.first] = Interval(values_[tape_->operands[k]]);
        return x;
    }

    bool run(std::size_t from, std::size_t to) {
        const Index* const operands = tape_->operands.data();
        double* const values = values_.data();
        for (std::size_t s = from; s < to; ++s) {
            const Step& step = tape_->steps[s];
            double value = step.constant;
            if (step.code == Code::sum) {
                for (Index k = step.first; k < step.last; ++k)
                    value += partials_[k] * values[operands[k]];
            } else if (step.code == Code::multiply) {
                value = values[operands[step.first]] * values[operands[step.first + 1]];
            } else if (step.code == Code::power) {
                const double x = values[operands[step.first]];
                value = step.constant == 2 ? x * x : power(x, static_cast<int>(step.constant));
            } else if (step.code == Code::divide) {
                value = values[operands[step.first]] / values[operands[step.first + 1]];
            } else {
                const Interval range = step.op->rules.value(*step.op, arguments(step).data());
                value = (range.lo() + range.hi()) / 2;
            }
            if (!(std::abs(value) < largest)) return false;
            values[s] = value;
        }
        return true;
    }

    void differentiate(std::size_t s) {
        const Step& step = tape_->steps[s];
        const double a = values_[tape_->operands[step.first]];
        const double b = values_[tape_->operands[step.last - 1]];
        double* const first = &partials_[step.first];
        std::array<double, 3>& second = curvatures_[s];
        if (step.code == Code::multiply) {
            first[0] = b, first[1] = a, second[1] = 1;
        } else if (step.code == Code::divide) {
            first[0] = 1 / b, first[1] = -values_[s] / b;
            second[1] = -first[0] / b, second[2] = -2 * first[1] / b;
        } else if (step.code == Code::power) {
            const double n = step.constant;
            const double lower = n == 0 || n == 1 ? 0 : power(a, static_cast<std::int64_t>(n) - 2);
            first[0] = n == 1 ? 1 : n * lower * a;
            second[0] = n * (n - 1) * lower;
        } else {
            differentiate_call(step, a, b, values_[s], first, second);
        }
        for (Index k = 0; k < step.last - step.first; ++k) {
            if (!(std::abs(first[k]) < largest)) first[k] = first[k] < 0 ? -steep : steep;
        }
        for (double& x : second) x = std::abs(x) < largest ? x : 0;
    }

    void differentiate_call(const Step& step, double a, double b, double value, double* first,
                            std::array<double, 3>& second) const {
        const Operator* const op = step.op;
        if (op == operator_of<Exp>()) {
            first[0] = second[0] = value;
        } else if (op == operator_of<Log>()) {
            first[0] = 1 / a, second[0] = -first[0] / a;
        } else if (op == operator_of<Sqrt>()) {
            first[0] = 0.5 / std::abs(value), second[0] = -0.5 * first[0] / a;
        } else if (op == operator_of<Abs>()) {
            first[0] = a < 0 ? -1 : 1;
        } else if (op == operator_of<Pow>() && is_constant(tape_->operands[step.first + 1])) {
            first[0] = a > 0 ? b * value / a : b > 1 ? 0 : steep;
            second[0] = (b - 1) * first[0] / a;
        } else {
            Arguments x = arguments(step);
            find_partials(*op, x, first);
            if (op == operator_of<Sin>() || op == operator_of<Cos>()) {
                second[0] = -value;
            } else if (op->arity <= 2 && op != operator_of<Min>() && op != operator_of<Max>()) {
                find_curvature(*op, x, first, second);
            }
        }
    }

    [[nodiscard]] bool is_constant(Index s) const {
        const Step& step = tape_->steps[s];
        return step.code == Code::sum && step.first == step.last;
    }

    static void find_partials(const Operator& op, const Arguments& x, double* partials) {
        Arguments ranges;
        op.rules.derivative(op, x.data(), ranges.data());
        for (std::size_t k = 0; k < op.arity; ++k)
            partials[k] = (ranges[k].lo() + ranges[k].hi()) / 2;
    }

    /// By differences, since an operator need not have a second derivative.
    static void find_curvature(const Operator& op, const Arguments& x, const double* first,
                               std::array<double, 3>& second) {
        for (std::size_t k = 0; k < op.arity; ++k) {
            const double step = 1e-8 * std::max(mag(x[k]), 1e-2);
            Arguments moved = x;
            moved[k] = Interval(x[k].hi() + step);
            std::array<double, max_arity> there{};
            find_partials(op, moved, there.data());
            for (std::size_t j = 0; j <= k; ++j) second[j + k] = (there[j] - first[j]) / step;
            work_done += 30;
        }
    }

    std::shared_ptr<const Steps> tape_;
    LeanVector<double> values_;
    LeanVector<double> adjoints_;
    LeanVector<std::array<double, 3>> curvatures_;  ///< By the operands a a, a b and b b.
    LeanVector<double> partials_;                   ///< For each operand.
    LeanVector<double> gradients_;                  ///< For each entry of the patterns.
};

}  // namespace enclos::detail
