// Propagates the conditions of first and second order on each variable that can move alone: its
// partial derivative has no sign that invites a move, and the objective is not concave in it.
// monotonicity.hpp says why the infimum survives.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <stdexcept>

#include <enclos/eval/forms/symbolic_gradient.hpp>
#include <enclos/eval/stop.hpp>
#include <enclos/eval/tape/backward.hpp>
#include <enclos/optimize/conditions/monotonicity.hpp>

namespace enclos::detail {

/// Call under a guard.
template <OnDemand = void>
class Stationarity {
public:
    Stationarity(const Problem& problem, const Monotonicity<>& moves)
        : tape_(tape_of(problem, moves, variables_)),
          registers_(*tape_),
          widened_(problem.variable_count()) {}

    [[nodiscard]] bool applies() const { return !variables_.empty(); }

    /// `moves` has just contracted the box.
    bool contract(Box& box, const Monotonicity<>& moves) {
        for (std::size_t j = 0; j < widened_.size(); ++j) widened_[j] = moves.widened(j, box[j]);
        work_done += 20 + 4 * widened_.size();
        has_narrowed_ = true;
        for (int sweep = 0; sweep < most_sweeps && has_narrowed_; ++sweep) {
            has_narrowed_ = false;
            for (std::size_t k = 0; k < variables_.size() && !poll_stop(); ++k) {
                if (!revise(tape_->programs[k], variables_[k], box, moves)) return false;
            }
        }
        return true;
    }

private:
    using U = Unguarded<Interval>;

    static constexpr double infinite = std::numeric_limits<double>::infinity();
    static constexpr int most_sweeps = 8;
    /// Of the nodes in all derivatives. Each has its own copy of what they share.
    static constexpr std::size_t most_nodes = 200'000;

    static std::shared_ptr<const Tape<Interval>> tape_of(const Problem& problem,
                                                         const Monotonicity<>& moves,
                                                         LeanVector<std::size_t>& variables) {
        constexpr std::size_t work_per_node = 300;
        Problem derivatives = problem.without_constraints();
        std::size_t nodes = 0;
        try {
            for (const auto& [j, derivative] : symbolic_gradient(problem.objective()->function)) {
                const auto& x = moves.freedom(j);
                if (x.is_tied || x.is_integer || derivative.is_constant()) continue;
                nodes += postorder(*derivative.node(), is_constant).size();
                if (nodes > most_nodes) break;
                add_function(derivatives, derivative);
                variables.push_back(j);
            }
        } catch (const std::invalid_argument&) {  // A user's operator has no symbolic derivative.
        }
        work_done += work_per_node * nodes;
        return Tape<Interval>::of(derivatives);
    }

    bool revise(const Program<Interval>& derivative, std::size_t j, Box& box,
                const Monotonicity<>& moves) {
        const auto& x = moves.freedom(j);
        const U side(box[j]);
        const bool falls = x.may_fall && side.lo() > x.least;
        const bool rises = x.may_rise && side.hi() < x.greatest;
        if (!(falls || rises) || !is_bounded(side)) return true;
        registers_.load(derivative, widened_);
        // At a kink the derivative jumps, and its zeros are not all the minima.
        if (forward(derivative, registers_)) return true;
        if (x.may_fall && x.may_rise && width(side) > 0 && is_concave(derivative, j)) {
            const U ends = falls ? U(x.greatest, infinite) : U(-infinite, x.least);
            return narrow(box, j, ends, moves);
        }
        const U allowed(rises ? 0 : -infinite, falls ? 0 : infinite);
        if (subset(registers_.values[derivative.root], allowed)) return true;
        IgnoreGaps gaps;
        if (BackwardPass<Interval, IgnoreGaps>(derivative, registers_, gaps).run(allowed))
            return false;
        for (std::size_t k = 0; k < derivative.variables.size(); ++k) {
            if (!narrow(box, derivative.variables[k], registers_.values[k], moves)) return false;
        }
        return true;
    }

    bool is_concave(const Program<Interval>& derivative, std::size_t j) {
        for (std::size_t k = 0; k < derivative.variables.size(); ++k) {
            if (derivative.variables[k] != j) continue;
            adjoint(derivative, registers_);
            return registers_.adjoints[k].hi() < 0;
        }
        return false;
    }

    bool narrow(Box& box, std::size_t j, const U& wanted, const Monotonicity<>& moves) {
        const U side(box[j]);
        if (!sticks_out(side, wanted)) return true;
        const U narrowed = intersect(side, wanted);
        if (narrowed.is_empty()) return false;
        has_narrowed_ = has_narrowed_ || width(narrowed) < 0.8 * width(side);
        box[j] = Interval(narrowed);
        widened_[j] = moves.widened(j, box[j]);
        return true;
    }

    LeanVector<std::size_t> variables_;  ///< One for each program.
    std::shared_ptr<const Tape<Interval>> tape_;
    Registers<Interval> registers_;
    LeanVector<U> widened_;
    bool has_narrowed_ = false;
};

}  // namespace enclos::detail
