// The states of optimisations as files. docs/checkpoints.md gives the format.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>

#include <enclos/io/checkpoint.hpp>
#include <enclos/optimize/result.hpp>

namespace enclos {
namespace detail {

inline constexpr std::uint64_t optimize_checkpoint_version = 1;

inline std::uint64_t objective_fingerprint(const Problem& problem) {
    if (!problem.objective()) throw std::invalid_argument("the problem has no objective");
    Problem bare = problem.without_constraints();
    add_function(bare, problem.objective()->function);
    return fingerprint(bare);
}

void transfer_optimisation(auto& wire, auto& state) {
    const auto box = [&wire](auto& bounds) { wire.box(bounds); };
    wire.flag(state.is_maximised);
    wire.size(state.rel_gap);
    wire.size(state.abs_gap);
    wire.size(state.relax);
    wire.flag(state.all);
    wire.size(state.eps);
    wire.size(state.seconds);
    wire.count(state.nodes);
    wire.count(state.revisions);
    wire.count(state.improvements);
    wire.optional(state.best, box);
    wire.real(state.hi);
    wire.real(state.cutoff);
    Decoder::require(state.best ? std::isfinite(state.hi) : state.cutoff > largest<Interval>(),
                     "its bounds lack their point");
    Decoder::require(state.cutoff <= state.hi, "its cutoff is above its best value");
    wire.variables = state.variable_count + 1;
    wire.list(state.open, box);
}

template <OnDemand = void>
std::string encode_optimize_checkpoint(const OptimizeState& state, const Problem& problem) {
    Encoder wire(problem.variable_count());
    wire.word(optimize_checkpoint_version);
    wire.word(objective_fingerprint(problem));
    if (state.variable_count != problem.variable_count() ||
        state.is_maximised != problem.objective()->is_maximised)
        throw std::invalid_argument("the state to save belongs to another problem");
    transfer_optimisation(wire, state);
    return seal_checkpoint(wire.bytes, problem, optimisation_mark);
}

template <OnDemand = void>
OptimizeState decode_optimize_checkpoint(std::string_view bytes, const Problem& problem,
                                         const std::string& name) {
    const std::uint64_t objective = objective_fingerprint(problem);
    OptimizeState state;
    state.variable_count = problem.variable_count();
    unseal_checkpoint(bytes, problem, name, [&](Decoder& wire) {
        if (wire.version != optimisation_mark)
            throw CheckpointError(name + " is the checkpoint of solve, not of optimize");
        const std::uint64_t model = wire.word();
        require_version(name, wire.word(), optimize_checkpoint_version);
        require_model(name, model, problem);
        if (wire.word() != objective)
            throw CheckpointError(name + " is the checkpoint of another objective");
        transfer_optimisation(wire, state);
    });
    if (state.is_maximised != problem.objective()->is_maximised) {
        throw CheckpointError(name + " is the checkpoint of a " +
                              (state.is_maximised ? "maximisation" : "minimisation"));
    }
    return state;
}

}  // namespace detail

/// As `save_checkpoint`.
template <detail::OnDemand = void>
void save_optimize_checkpoint(const std::string& path, const Problem& problem,
                              const OptimizeState& state) {
    detail::holds_checkpoint(path);
    detail::replace_file(path, detail::encode_optimize_checkpoint(state, problem));
}

/// Throws CheckpointError or std::system_error.
template <detail::OnDemand = void>
OptimizeState load_optimize_checkpoint(const std::string& path, const Problem& problem) {
    return detail::decode_optimize_checkpoint(detail::read_checkpoint_file(path), problem, path);
}

}  // namespace enclos
