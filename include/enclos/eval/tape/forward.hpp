// The forward pass: the natural range of every slot. Call under a guard, with the variables loaded.
#pragma once

#include <array>

#include <enclos/eval/tape/registers.hpp>

namespace enclos::detail {

template <class I, class V>
ENCLOS_ALWAYS_INLINE inline V forward_sum(const Program<I>& program, const Instruction& step,
                                          V* values, Registers<I, V>& registers) {
    const Term<I>* terms = program.terms.data();
    auto* partial = registers.partial_sums.data();
    V total(program.constants[static_cast<std::size_t>(step.extra)]);
    const auto add = [&](std::size_t k, const V& operand) ENCLOS_INLINE_LAMBDA {
        const V term = times_positive(operand, V(terms[k].factor));
        partial[k].before = total;
        partial[k].term = term;
        total = total + term;
    };
    const std::size_t middle = step.middle;
    const std::size_t last = step.last;
    for (std::size_t k = step.first; k < middle; ++k) add(k, values[terms[k].slot]);
    for (std::size_t k = middle; k < last; ++k) add(k, -values[terms[k].slot]);
    return total;
}

template <class I, class V>
ENCLOS_ALWAYS_INLINE inline V forward_product(const Program<I>& program, const Instruction& step,
                                              V* values, Registers<I, V>& registers) {
    V total = values[program.operands[step.first]];
    for (auto k = step.first + 1; k < step.last; ++k) {
        registers.partial_products[k] = total;
        total = total * values[program.operands[k]];
    }
    return total;
}

template <class I, class V>
Enclosure<I> forward_call(const Program<I>& program, const Instruction& step, std::size_t lane,
                          const V* values, Registers<I, V>& registers) {
    const Call<I>& call = program.calls[static_cast<std::size_t>(step.extra)];
    const auto evaluate = [&call](const I* x) {
        return Enclosure<I>{call.rules->value(*call.op, x), call.rules->continuous(*call.op, x)};
    };
    if (step.last - step.first > 1) {
        std::array<I, max_arity> arguments;
        if (!gather_arguments(program, step, lane, values, arguments)) return {I::empty(), false};
        return evaluate(arguments.data());
    }
    const auto& x = Lanes<V>::get(values[program.operands[step.first]], lane);
    Memo<I>& memo = registers.memo(call, lane);
    if (sticks_out(x, Unguarded<I>(memo.argument)) || sticks_out(Unguarded<I>(memo.argument), x)) {
        const I argument(x);
        if (argument.is_empty()) return {argument, false};
        const auto [value, continuous] = evaluate(&argument);
        memo = {argument, value, I::empty(), continuous};
    }
    return {memo.value, memo.continuous};
}

template <class I, class V>
ENCLOS_ALWAYS_INLINE inline V forward_calls(const Program<I>& program, const Instruction& step,
                                            const V* values, Registers<I, V>& registers,
                                            LaneMask& partial) {
    if constexpr (HasFunctionsOnLanes<V>) {
        V x = values[program.operands[step.first]];
        if (Lanes<V>::call(*program.calls[static_cast<std::size_t>(step.extra)].op, x, partial))
            return x;
    }
    V result;
    LaneMask broken = 0;
    lane_by_lane<V>([&] {
        result = from_lanes<V>([&](std::size_t lane) {
            const Enclosure<I> call = forward_call(program, step, lane, values, registers);
            broken |= LaneMask{!call.continuous} << lane;
            return Unguarded<I>(call.range);
        });
    });
    partial = broken;
    return result;
}

template <class V>
ENCLOS_ALWAYS_INLINE inline V forward_power(const V& x, int n) {
    if constexpr (HasFunctionsOnLanes<V>) {
        if (Lanes<V>::has_power(n)) return Lanes<V>::power(x, n);
    }
    V result;
    lane_by_lane<V>([&] {
        result = from_lanes<V>(
            [&](std::size_t lane) { return power_by_products(Lanes<V>::get(x, lane), n); });
    });
    return result;
}

/// Returns the lanes where the operation may be undefined or discontinuous. The slots are in
/// `values`, which need not be those of the registers.
template <class I, class V>
ENCLOS_ALWAYS_INLINE inline LaneMask forward_step(const Program<I>& program,
                                                  const Instruction& step, V* values,
                                                  Registers<I, V>& registers) {
    V result;
    LaneMask partial = 0;
    switch (step.code) {
        case Opcode::constant:
            result = V(program.constants[static_cast<std::size_t>(step.extra)]);
            break;
        case Opcode::sum:
            result = forward_sum(program, step, values, registers);
            break;
        case Opcode::multiply:
            result = values[step.first] * values[step.last];
            break;
        case Opcode::product:
            result = forward_product(program, step, values, registers);
            break;
        case Opcode::square:
            result = sqr(values[step.first]);
            break;
        case Opcode::divide:
            result = values[step.first] / values[step.last];
            partial = lanes_holding_zero(values[step.last]);
            break;
        case Opcode::power:
            result = forward_power(values[step.first], step.extra);
            if (step.extra < 0) partial = lanes_holding_zero(values[step.first]);
            break;
        case Opcode::call:
            result = forward_calls(program, step, values, registers, partial);
            break;
    }
    values[step.result] = result;
    registers.dirty[step.result] = partial;
    return partial;
}

/// Returns the lanes where the function may be undefined or discontinuous somewhere on the box.
template <class I, class V>
ENCLOS_ALWAYS_INLINE inline LaneMask forward_steps(const Program<I>& program,
                                                   Registers<I, V>& registers) {
    LaneMask broken = program.constants_defined ? 0 : all_lanes<V>;
    V* const values = registers.values.data();
    work_done += program.work;
    for (const Instruction& step : program.instructions)
        broken |= forward_step(program, step, values, registers);
    return broken | empty_lanes(values[program.root]);
}

/// The same, as one function for all its callers.
template <class I, class V>
LaneMask forward(const Program<I>& program, Registers<I, V>& registers) {
    return forward_steps(program, registers);
}

}  // namespace enclos::detail
