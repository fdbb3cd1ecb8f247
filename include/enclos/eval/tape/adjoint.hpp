// The gradient by reverse-mode differentiation. Call under a guard, right after the forward pass;
// the variables' adjoints then enclose the function's slopes, where that pass found it continuous.
#pragma once

#include <algorithm>
#include <array>

#include <enclos/eval/tape/registers.hpp>

namespace enclos::detail {

/// The partial derivatives of a call in one lane.
template <class I, class V>
std::array<I, max_arity> call_partials(const Program<I>& program, const Instruction& step,
                                       std::size_t lane, Registers<I, V>& registers) {
    const Call<I>& call = program.calls[static_cast<std::size_t>(step.extra)];
    Memo<I>& memo = registers.memo(call, lane);
    std::array<I, max_arity> x;
    std::array<I, max_arity> partials;
    if (!gather_arguments(program, step, lane, registers.values.data(), x)) return partials;
    const bool memoised = call.op->arity == 1;
    if (memoised && !memo.derivative.is_empty()) return {memo.derivative};
    call.rules->derivative(*call.op, x.data(), partials.data());
    // A formula can be undefined where the function is not: 1 / (2 sqrt x) on [0, 0].
    for (I& partial : partials) {
        if (partial.is_empty()) partial = I::entire();
    }
    if (memoised) memo.derivative = partials[0];
    return partials;
}

template <class I, class V>
void adjoint(const Program<I>& program, Registers<I, V>& registers) {
    using U = Unguarded<I>;
    const V* values = registers.values.data();
    V* adjoints = registers.adjoints.data();
    const auto add = [adjoints](Slot slot, const V& amount) {
        adjoints[slot] = adjoints[slot] + amount;
    };
    work_done += program.work;
    std::fill_n(adjoints, program.slot_count(), V(U()));
    adjoints[program.root] = V(U(1));

    for (auto step = program.instructions.rbegin(); step != program.instructions.rend(); ++step) {
        V weight = adjoints[step->result];
        switch (step->code) {
            case Opcode::constant:
                break;
            case Opcode::sum:
                for (auto k = step->first; k < step->last; ++k) {
                    if (k == step->middle) weight = -weight;
                    add(program.terms[k].slot, times_positive(weight, V(program.terms[k].factor)));
                }
                break;
            case Opcode::multiply:
                add(step->first, weight * values[step->last]);
                add(step->last, weight * values[step->first]);
                break;
            case Opcode::product:
                for (auto k = step->last - 1; k > step->first; --k) {
                    add(program.operands[k], weight * registers.partial_products[k]);
                    weight = weight * values[program.operands[k]];
                }
                add(program.operands[step->first], weight);
                break;
            case Opcode::divide:
                weight = weight / values[step->last];
                add(step->first, weight);
                add(step->last, -weight * values[step->result]);
                break;
            case Opcode::square:
                add(step->first, (weight + weight) * values[step->first]);
                break;
            case Opcode::power:
                if (step->extra == 0) break;
                add(step->first, weight * from_lanes<V>([&](std::size_t lane) {
                                     const U& x = Lanes<V>::get(values[step->first], lane);
                                     return interval_cast<U>(Unguarded<Interval>(step->extra)) *
                                            power_by_products(x, step->extra - 1);
                                 }));
                break;
            case Opcode::call:
                for (std::size_t lane = 0; lane < Lanes<V>::count; ++lane) {
                    const auto partials = call_partials(program, *step, lane, registers);
                    for (auto k = step->first; k < step->last; ++k) {
                        V& total = adjoints[program.operands[k]];
                        const U amount = Lanes<V>::get(weight, lane) * U(partials[k - step->first]);
                        Lanes<V>::set(total, lane, Lanes<V>::get(total, lane) + amount);
                    }
                }
                break;
        }
    }
}

}  // namespace enclos::detail
