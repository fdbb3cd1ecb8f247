// The backward pass of HC4Revise: narrows every slot to what its parents allow.
// Call under a guard, right after the forward pass.
#pragma once

#include <array>
#include <type_traits>

#include <enclos/eval/tape/registers.hpp>

namespace enclos::detail {

/// The gap observer of a pass that wants none, and so computes none.
struct IgnoreGaps {};

/// Any other observer is called as `gaps(slot, lane, gap)`: the slot's value is not inside `gap`.
template <class I, class V, class Gaps>
class BackwardPass {
public:
    BackwardPass(const Program<I>& program, Registers<I, V>& registers, Gaps& gaps)
        : program_(program),
          registers_(registers),
          values_(registers.values.data()),
          dirty_(registers.dirty.data()),
          gaps_(gaps) {}

    /// Returns lanes that hold no solution. Others may still have come to an empty variable.
    LaneMask run() { return run(V(program_.allowed)); }

    /// The same for other values of the function than its relation allows.
    ENCLOS_ALWAYS_INLINE LaneMask run(const V& allowed) {
        work_done += program_.work * (Lanes<V>::count == 1 ? 2 : 3);
        narrow(program_.root, allowed);
        LaneMask refuted = empty_lanes(values_[program_.root]);
        const Instruction* const first = program_.instructions.data();
        for (const Instruction* step = first + program_.instructions.size(); step != first;) {
            --step;
            if (dirty_[step->result] == 0) continue;
            const V result = values_[step->result];
            refuted |= empty_lanes(result);
            if (refuted == all_lanes<V>) break;
            project(*step, result);
        }
        return refuted;
    }

    /// Narrows the operands of one instruction.
    ENCLOS_ALWAYS_INLINE void project(const Instruction& step, const V& result) {
        if constexpr (HasFunctionsOnLanes<V> && !wants_gaps) {
            if (step.code >= Opcode::square) return project_on_lanes(step, result);
        }
        switch (step.code) {
            case Opcode::constant:
                break;
            case Opcode::sum:
                project_sum(step, result);
                break;
            case Opcode::multiply:
                project_factor(step.first, values_[step.last], result);
                project_factor(step.last, values_[step.first], result);
                break;
            case Opcode::product:
                project_product(step, result);
                break;
            case Opcode::divide:
                narrow(step.first, result * values_[step.last]);
                project_factor(step.last, result, values_[step.first]);
                break;
            default:
                project_function(step, result);
        }
    }

private:
    using U = Unguarded<I>;
    static constexpr bool wants_gaps = !std::is_same_v<Gaps, IgnoreGaps>;

    ENCLOS_ALWAYS_INLINE void project_on_lanes(const Instruction& step, const V& result) {
        if (step.code == Opcode::call) {
            const Slot slot = program_.operands[step.first];
            V x = values_[slot];
            if (Lanes<V>::call_rev(*program_.calls[static_cast<std::size_t>(step.extra)].op, result,
                                   x))
                return replace(slot, x);
        } else if (Lanes<V>::has_power(step.extra)) {
            return replace(step.first,
                           Lanes<V>::power_rev(result, values_[step.first], step.extra));
        }
        // A copy, or the address of this pass would escape, and its members leave the registers.
        out_of_line([pass = *this, &step]() mutable {
            pass.project_function(step, V(pass.values_[step.result]));
        });
    }

    ENCLOS_ALWAYS_INLINE void project_function(const Instruction& step, const V& result) {
        switch (step.code) {
            case Opcode::square:
                project_pieces(step.first, [&](std::size_t lane, const U& x) {
                    return abs_rev_pieces(sqrt(Lanes<V>::get(result, lane)), x);
                });
                break;
            case Opcode::power:
                project_pieces(step.first, [&](std::size_t lane, const U& x) {
                    return pown_rev_pieces(Lanes<V>::get(result, lane), x, step.extra);
                });
                break;
            default:
                project_call(step, result);
        }
    }

    /// `rest` is what the terms up to the current one must add up to.
    ENCLOS_ALWAYS_INLINE void project_sum(const Instruction& step, V rest) {
        const Term<I>* terms = program_.terms.data();
        const auto* partial = registers_.partial_sums.data();
        const std::size_t first = step.first;
        const std::size_t middle = step.middle;
        for (std::size_t k = step.last; k-- > first;) {
            const V wanted = rest - partial[k].before;
            rest = rest - partial[k].term;
            if (!sticks_out(partial[k].term, wanted)) continue;
            const V operand = times_positive(wanted, V(terms[k].inverse));
            narrow(terms[k].slot, k < middle ? operand : -operand);
        }
    }

    ENCLOS_ALWAYS_INLINE void project_product(const Instruction& step, V rest) {
        for (auto k = step.last - 1; k > step.first; --k) {
            const Slot slot = program_.operands[k];
            const V& before = registers_.partial_products[k];
            project_factor(slot, before, rest);
            if (k == step.first + 1)
                return project_factor(program_.operands[step.first], values_[slot], rest);
            rest = mul_rev(values_[slot], rest, before);
            if (!sticks_out(before, rest)) return;
        }
    }

    /// slot * other = result
    ENCLOS_ALWAYS_INLINE void project_factor(Slot slot, const V& other, const V& result) {
        if constexpr (wants_gaps) {
            if ((lanes_holding_zero(other) & ~lanes_holding_zero(result)) != 0) {
                return project_pieces(slot, [&](std::size_t lane, const U& x) {
                    return mul_rev_pieces(Lanes<V>::get(other, lane), Lanes<V>::get(result, lane),
                                          x);
                });
            }
        }
        replace(slot, mul_rev(other, result, values_[slot]));
    }

    void project_pieces(Slot slot, auto pieces_of) {
        replace(slot, from_lanes<V>([&](std::size_t lane) {
                    const Pieces<U> pieces = pieces_of(lane, Lanes<V>::get(values_[slot], lane));
                    if constexpr (wants_gaps) {
                        if (pieces.lower.hi() < pieces.upper.lo())
                            gaps_(slot, lane, I(gap_between(pieces)));
                    }
                    return hull(pieces);
                }));
    }

    void project_call(const Instruction& step, const V& result) {
        const Call<I>& call = program_.calls[static_cast<std::size_t>(step.extra)];
        for (std::size_t lane = 0; lane < Lanes<V>::count; ++lane) {
            const I y(Lanes<V>::get(result, lane));
            std::array<I, max_arity> x;
            if (y.is_empty() || !gather_arguments(program_, step, lane, values_, x)) continue;
            [[maybe_unused]] const I gap = call.rules->reverse(*call.op, y, x.data());
            if constexpr (wants_gaps) {
                if (gap.lo() < gap.hi()) gaps_(program_.operands[step.first], lane, gap);
            }
            for (auto k = step.first; k < step.last; ++k) {
                V narrowed = values_[program_.operands[k]];
                Lanes<V>::set(narrowed, lane, U(x[k - step.first]));
                narrow(program_.operands[k], narrowed);
            }
        }
    }

    ENCLOS_ALWAYS_INLINE void narrow(Slot slot, const V& wanted) {
        replace(slot, intersect(values_[slot], wanted));
    }

    ENCLOS_ALWAYS_INLINE void replace(Slot slot, const V& subset) {
        dirty_[slot] |= std::uint32_t{sticks_out(values_[slot], subset)};
        values_[slot] = subset;
    }

    const Program<I>& program_;
    Registers<I, V>& registers_;
    V* values_;
    std::uint32_t* dirty_;
    Gaps& gaps_;
};

template <class I, class V, class Gaps = IgnoreGaps>
LaneMask backward(const Program<I>& program, Registers<I, V>& registers, Gaps gaps = {}) {
    return BackwardPass<I, V, Gaps>(program, registers, gaps).run();
}

}  // namespace enclos::detail
