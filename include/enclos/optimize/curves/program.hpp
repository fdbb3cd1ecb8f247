// A function of one variable as a list of steps, with its natural range and its reverse.
#pragma once

#include <array>
#include <cstdint>
#include <limits>

#include <enclos/eval/tape/work.hpp>
#include <enclos/model/operator.hpp>
#include <enclos/optimize/curves/actions.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail::curves {

using Range = Unguarded<Interval>;

inline constexpr double endless = std::numeric_limits<double>::infinity();
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Relative to the function's least value, or to 1. A steeper line is of no use to a simplex.
inline constexpr double steepest_line = 1e10;

struct Step {
    Action action = Action::argument;
    std::uint32_t arity = 0;
    std::array<std::uint32_t, max_arity> operands{};
    int n = 0;
    /// Where a polynomial's coefficients start, highest first. Those of two derivatives follow.
    std::uint32_t first = 0;
    Range a;
    Range b;
    const Operator* op = nullptr;

    friend bool operator==(const Step&, const Step&) = default;
};

/// Step 0 is the argument, and the last is the result.
struct Program {
    LeanVector<Step> steps;
    LeanVector<Range> coefficients;

    friend bool operator==(const Program&, const Program&) = default;

    /// A polynomial step, or its derivative of order 1 or 2.
    [[nodiscard]] Range horner(const Step& step, int order, Range x) const {
        const Range* c = &coefficients[step.first];
        for (int k = 0; k < order; ++k) c += step.n + 1 - k;
        Range result = c[0];
        for (int k = 1; k <= step.n - order; ++k) result = result * x + c[k];
        return result;
    }
};

inline std::uint64_t work_of_value(const Step& step) {
    if (step.action == Action::polynomial) return 4 * static_cast<std::uint64_t>(step.n);
    if (step.action == Action::real_power || step.action == Action::pow) return 80;
    return step.action < Action::entropy || step.action == Action::abs ? 4 : 25;
}

/// x ln x, continued by 0 at 0.
inline Range entropy_of(Range x) {
    x = intersect(x, nonnegative<Range>());
    if (x.is_empty() || x.hi() == 0) return x;
    if (x.lo() >= 1 || width(x) < 1e-15 * x.lo()) return x * log(x);
    const auto at = [](double end) {
        if (end == endless) return nonnegative<Range>();
        return end == 0 ? Range(0) : Range(end) * log(Range(end));
    };
    // It is least at 1/e, where it is -1/e.
    const Range turn(0.3678794411714422, 0.3678794411714424);
    const Range ends = hull(at(x.lo()), at(x.hi()));
    if (!disjoint(x, turn)) return hull(ends, -turn);
    return ends;
}

using Operands = std::array<Interval, max_arity>;

/// Serves one program, and remembers its last argument.
template <OnDemand = void>
class NaturalForm {
public:
    Range range(const Program& program, Range t) {
        const std::size_t size = program.steps.size();
        if (values_.size() != size) values_.resize(size, Range::empty());
        if (values_[0] == t) return values_.back();
        values_[0] = t;
        filled_no_gap_ = true;
        has_gap_ = false;
        for (std::size_t k = 1; k < size; ++k) {
            const Step& step = program.steps[k];
            if (has_gap_ && step.action != Action::affine) filled_no_gap_ = false;
            work_done += work_of_value(step);
            values_[k] = value(program, step);
            if (values_[k].is_empty()) return values_.back() = Range::empty();
        }
        return values_.back();
    }

    /// Whether, in the last call, no step took an operand whose hull may span a pole or a jump.
    [[nodiscard]] bool filled_no_gap() const { return filled_no_gap_; }

    Range preimage(const Program& program, Range w, Range t) {
        const Range reached = intersect(w, range(program, t));
        if (reached.is_empty()) return reached;
        narrowed_ = values_;
        narrowed_.back() = reached;
        for (std::size_t k = values_.size() - 1; k > 0; --k) {
            if (narrowed_[k].is_empty()) return Range::empty();
            const Step& step = program.steps[k];
            if (narrowed_[k] == values_[k] && is_total(step)) continue;
            work_done += 2 * work_of_value(step);
            reverse(step, narrowed_[k]);
        }
        return narrowed_[0];
    }

private:
    /// Whether the step's domain cuts nothing off its operands.
    [[nodiscard]] bool is_total(const Step& step) const {
        switch (step.action) {
            case Action::real_power:
            case Action::entropy:
            case Action::log:
            case Action::sqrt:
                return values_[step.operands[0]].lo() >= 0;
            default:
                return step.op == nullptr;
        }
    }

    Range value(const Program& program, const Step& step) {
        const Range x = values_[step.operands[0]];
        const Range y = values_[step.operands[1]];
        switch (step.action) {
            case Action::constant:
                return step.a;
            case Action::affine:
                return step.a * x + step.b;
            case Action::sum:
                return x + step.a * y;
            case Action::product:
                return x * y;
            case Action::quotient:
                return x / y;
            case Action::power:
                if (step.n < 0 && step.n % 2 != 0 && x.lo() < 0 && 0 < x.hi()) has_gap_ = true;
                return power_by_products(x, step.n);
            case Action::real_power:
                return step.n == 1 && x.hi() <= 0 ? Range::empty() : pow(x, step.a);
            case Action::polynomial:
                return program.horner(step, 0, x);
            case Action::entropy:
                return x.hi() <= 0 ? Range::empty() : entropy_of(x);
            case Action::exp:
                return exp(x);
            case Action::log:
                return log(x);
            case Action::sqrt:
                return sqrt(x);
            case Action::sin:
                return sin(x);
            case Action::cos:
                return cos(x);
            case Action::abs:
                return abs(x);
            default: {
                const Operands in = operands_of(step, values_);
                if (!step.op->rules.continuous(*step.op, in.data())) has_gap_ = true;
                return Range(step.op->rules.value(*step.op, in.data()));
            }
        }
    }

    void reverse(const Step& step, Range z) {
        Range& x = narrowed_[step.operands[0]];
        Range& y = narrowed_[step.operands[1]];
        switch (step.action) {
            case Action::constant:
            case Action::polynomial:
                return;
            case Action::affine:
                x = mul_rev(step.a, z - step.b, x);
                return;
            case Action::sum:
                x = intersect(x, z - step.a * y);
                y = mul_rev(step.a, z - x, y);
                return;
            case Action::product:
                x = mul_rev(y, z, x);
                y = mul_rev(x, z, y);
                return;
            case Action::quotient:
                x = intersect(x, z * y);
                y = mul_rev(z, x, y);
                return;
            case Action::power:
                x = pown_rev(z, x, step.n);
                return;
            case Action::real_power:
                x = pow_rev1(step.a, z, x);
                return;
            case Action::entropy:
                x = intersect(x, nonnegative<Range>());
                return;
            case Action::exp:
                x = exp_rev(z, x);
                return;
            case Action::log:
                x = log_rev(z, x);
                return;
            case Action::sqrt:
                x = sqrt_rev(z, x);
                return;
            case Action::sin:
                x = sin_rev(z, x);
                return;
            case Action::cos:
                x = cos_rev(z, x);
                return;
            case Action::abs:
                x = abs_rev(z, x);
                return;
            default:
                reverse_call(step, z);
        }
    }

    void reverse_call(const Step& step, Range z) {
        Operands in = operands_of(step, narrowed_);
        for (const Interval& operand : in) {
            if (operand.is_empty()) return;
        }
        step.op->rules.reverse(*step.op, Interval(z), in.data());
        for (std::size_t k = 0; k < step.arity; ++k) {
            Range& operand = narrowed_[step.operands[k]];
            operand = intersect(operand, Range(in[k]));
        }
    }

    static Operands operands_of(const Step& step, const LeanVector<Range>& values) {
        Operands in;
        for (std::size_t k = 0; k < step.arity; ++k) in[k] = Interval(values[step.operands[k]]);
        return in;
    }

    LeanVector<Range> values_;
    LeanVector<Range> narrowed_;
    bool has_gap_ = false;
    bool filled_no_gap_ = true;
};

}  // namespace enclos::detail::curves
