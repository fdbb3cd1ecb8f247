// All functions of a problem as one list of floating-point steps, with the sparsity of each step's
// gradient.
//
// A kink that a minimum may sit on, such as an `abs` that the objective grows with, counts as a
// further variable t. Two further rows, t >= u and t >= -u, then show both slopes to a local
// solver.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include <enclos/eval/tape/adjoint.hpp>
#include <enclos/optimize/local/rows.hpp>

namespace enclos::detail {

/// Immutable, and shared. Build it under a guard.
template <OnDemand Demand = void>
class FloatTape {
public:
    using Index = std::uint32_t;

    enum class Code : std::uint8_t { variable, sum, multiply, divide, power, call, kink };

    struct Step {
        Code code = Code::variable;
        Index first = 0;  ///< Of its operands.
        Index last = 0;
        double constant = 0;  ///< A sum's offset, or an exponent.
        const Operator* op = nullptr;
    };

    struct Row {
        Index step;
        double lo;
        double hi;
    };

    struct Kink {
        Index step;
        Index row;  ///< The first of its two.
    };

    std::size_t variable_count;
    LeanVector<Step> steps;  ///< The variables come first, and the objective's steps next.
    LeanVector<Index> operands;
    LeanVector<double> factors;  ///< For each operand of a sum.
    Index objective = 0;
    Index objective_end = 0;
    LeanVector<Row> rows;
    LeanVector<Kink> kinks;  ///< Kink k is the variable `variable_count + k`.
    std::uint64_t objective_work = 0;
    std::uint64_t work = 0;

    /// The variables of step s are `pattern[starts[s]]` up to `pattern[starts[s + 1]]`. All three
    /// lists are empty if they would be too long.
    LeanVector<Index> starts;
    LeanVector<Index> pattern;
    /// For each step, operand and variable of that operand: its place in the step's pattern.
    LeanVector<Index> targets;

    explicit FloatTape(const ProblemRows<Demand>& problem)
        : variable_count(problem.bounds.size()),
          steps(variable_count),
          calls_(problem.tape.memo_count, 0) {
        objective = add(problem, problem.objective(), 1);
        objective_end = size_of(steps);
        objective_work = work;
        for (std::size_t i = 0; i < problem.rows.size(); ++i) {
            const double lo = problem.rows[i].limits.least();
            const double hi = problem.rows[i].limits.most();
            const int harm = lo == -endless ? 1 : hi == endless ? -1 : 0;
            const Index step = add(problem, problem.tape.programs[i], harm);
            rows.push_back({step, lo, hi});
        }
        find_patterns();
    }

private:
    static constexpr double endless = std::numeric_limits<double>::infinity();

    static Index size_of(const auto& list) { return static_cast<Index>(list.size()); }
    static double middle(const Unguarded<Interval>& x) {
        return x.is_empty() ? std::numeric_limits<double>::quiet_NaN() : mid(x);
    }
    static bool has_kink(const Operator* op) {
        return op == operator_of<Abs>() || op == operator_of<Max>() || op == operator_of<Min>();
    }

    void push(Index operand, double factor = 0) {
        operands.push_back(operand);
        factors.push_back(factor);
    }

    /// Over the operands that were pushed since the last step.
    Index emit(Code code, double constant = 0, const Operator* op = nullptr) {
        const Index first = steps.empty() ? 0 : steps.back().last;
        steps.push_back({code, first, size_of(operands), constant, op});
        work += 2 + operands.size() - first + (op != nullptr ? 25 : 0);
        return size_of(steps) - 1;
    }

    Index emit_pair(Code code, Index a, Index b) {
        push(a);
        push(b);
        return emit(code);
    }

    /// `harm` is 1 if high values of the function are bad, -1 if low ones are, and 0 if both are.
    Index add(const ProblemRows<Demand>& problem, const Program<Interval>& program, int harm) {
        count_work(program.work);
        const bool has_signs = harm != 0 && find_signs(problem, program);
        slots_.clear();
        for (const std::size_t j : program.variables) slots_.push_back(static_cast<Index>(j));
        for (const Instruction& step : program.instructions) {
            int sign = 0;
            if (has_signs) {
                const auto& weight = registers_->adjoints[step.result];
                sign = weight.lo() >= 0 ? harm : weight.hi() <= 0 ? -harm : 0;
            }
            slots_.push_back(add(program, step, sign));
        }
        return slots_[program.root];
    }

    /// If the program has kinks, leaves its adjoints over the whole domain in the registers.
    bool find_signs(const ProblemRows<Demand>& problem, const Program<Interval>& program) {
        bool is_smooth = true;
        for (const Call<Interval>& call : program.calls) is_smooth &= !has_kink(call.op);
        if (is_smooth) return false;
        if (!registers_) registers_.emplace(problem.tape);
        for (std::size_t k = 0; k < program.variables.size(); ++k) {
            const ExactLimits& bound = problem.bounds[program.variables[k]];
            registers_->values[k] = Unguarded<Interval>(bound.lo_range.lo(), bound.hi_range.hi());
        }
        forward(program, *registers_);
        adjoint(program, *registers_);
        return true;
    }

    Index add(const Program<Interval>& program, const Instruction& step, int harm) {
        const auto extra = static_cast<std::size_t>(step.extra);
        switch (step.code) {
            case Opcode::constant:
            case Opcode::sum:
                for (auto k = step.first; k < step.last; ++k) {
                    const double factor = middle(program.terms[k].factor);
                    push(slots_[program.terms[k].slot], k < step.middle ? factor : -factor);
                }
                return emit(Code::sum, middle(program.constants[extra]));
            case Opcode::multiply:
                return emit_pair(Code::multiply, slots_[step.first], slots_[step.last]);
            case Opcode::divide:
                return emit_pair(Code::divide, slots_[step.first], slots_[step.last]);
            case Opcode::product: {
                Index total = slots_[program.operands[step.first]];
                for (auto k = step.first + 1; k < step.last; ++k)
                    total = emit_pair(Code::multiply, total, slots_[program.operands[k]]);
                return total;
            }
            case Opcode::square:
            case Opcode::power:
                push(slots_[step.first]);
                return emit(Code::power, step.extra);
            case Opcode::call:
                break;
        }
        const Call<Interval>& call = program.calls[extra];
        // A kink serves one function only, and so does all that is built on it.
        if (calls_[call.memo] != 0 && !registers_) return calls_[call.memo];
        for (auto k = step.first; k < step.last; ++k) push(slots_[program.operands[k]]);
        const int outward = call.op == operator_of<Min>() ? -1 : 1;
        if (harm != outward || !has_kink(call.op))
            return calls_[call.memo] = emit(Code::call, 0, call.op);
        const Index kink = emit(Code::kink, 0, call.op);
        kinks.push_back({kink, size_of(rows)});
        const Index first = operands[steps[kink].first];
        const Index second = operands.back();
        for (const bool is_first : {true, false}) {
            push(kink, outward);
            push(is_first ? first : second, !is_first && call.op->arity == 1 ? 1 : -outward);
            rows.push_back({emit(Code::sum), 0, endless});
        }
        return kink;
    }

    void find_patterns() {
        constexpr std::size_t most_targets = 4'000'000;
        LeanVector<Index> places(variable_count + kinks.size(), 0);
        Index next_variable = 0;
        starts.reserve(steps.size() + 1);
        starts.push_back(0);
        for (const Step& step : steps) {
            const Index start = size_of(pattern);
            const bool is_leaf = step.code == Code::variable || step.code == Code::kink;
            if (is_leaf) pattern.push_back(next_variable++);
            for (Index k = step.first; k < step.last && !is_leaf; ++k) {
                const Index end = starts[operands[k] + 1];
                count_work(end - starts[operands[k]]);
                for (Index e = starts[operands[k]]; e < end; ++e) {
                    // A place counts from 1, and is stale if it lies in an earlier pattern.
                    Index& place = places[pattern[e]];
                    if (place <= start) {
                        pattern.push_back(pattern[e]);
                        place = size_of(pattern);
                    }
                    targets.push_back(place - 1);
                }
                if (targets.size() > most_targets) {
                    starts = pattern = targets = LeanVector<Index>();
                    return;
                }
            }
            starts.push_back(size_of(pattern));
        }
    }

    LeanVector<Index> slots_;  ///< The step of each slot of the program at hand.
    LeanVector<Index> calls_;  ///< The step of each call that was met; 0 for the others.
    std::optional<Registers<Interval>> registers_;
};

}  // namespace enclos::detail
