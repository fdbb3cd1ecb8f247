// A program with a slot for each occurrence of a variable. The ordinary adjoint pass then yields
// derivatives by occurrence, and the forward pass takes a different interval at each.
//
// An occurrence is an edge from a variable to an instruction. Below a shared node, one edge stands
// for all the paths through that node, so the program keeps its size.
#pragma once

#include <algorithm>

#include <enclos/eval/tape/program.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Replaces each slot that an instruction reads by `rename(slot)`.
template <class I>
void rename_operands(Program<I>& program, auto rename) {
    for (Term<I>& term : program.terms) term.slot = rename(term.slot);
    for (Slot& operand : program.operands) operand = rename(operand);
    for (Instruction& step : program.instructions) {
        const bool binary = step.code == Opcode::multiply || step.code == Opcode::divide;
        if (binary || step.code == Opcode::square || step.code == Opcode::power)
            step.first = rename(step.first);
        if (binary) step.last = rename(step.last);
    }
}

template <class I>
struct Occurrences {
    /// A variable of the problem, and its slots [first, last).
    struct Run {
        std::size_t variable;
        Slot first;
        Slot last;
    };

    /// Its `variables` name each one once for every slot, and it allows any value.
    Program<I> program;
    LeanVector<Run> repeated;
    LeanVector<Run> single;

    /// Unless `apart`, all the occurrences of a variable keep one slot.
    Occurrences(const Program<I>& source, bool apart) : program(source) {
        const auto count = static_cast<Slot>(source.variables.size());
        LeanVector<Slot> edges(source.slot_count());
        for (const Instruction& step : source.instructions)
            source.for_each_operand(step, [&](Slot operand) { ++edges[operand]; });

        LeanVector<Slot> next(count);
        program.variables.clear();
        for (Slot k = 0; k < count; ++k) {
            const Slot slots = apart ? std::max<Slot>(edges[k], 1) : 1;
            next[k] = static_cast<Slot>(program.variables.size());
            program.variables.resize(program.variables.size() + slots, source.variables[k]);
            (source.repeated[k] ? repeated : single)
                .push_back({source.variables[k], next[k], next[k] + slots});
        }
        const Slot shift = static_cast<Slot>(program.variables.size()) - count;
        rename_operands(program, [&](Slot slot) {
            if (slot >= count) return slot + shift;
            return apart ? next[slot]++ : next[slot];
        });
        for (Instruction& step : program.instructions) step.result += shift;
        program.root += shift;
        program.allowed = Unguarded<I>::entire();
        program.repeated.clear();
        program.coupled.clear();
    }
};

}  // namespace enclos::detail
