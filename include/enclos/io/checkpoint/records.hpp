// The records of a search state, for an Encoder or a Decoder. This is the layout that
// docs/checkpoints.md gives: a change needs a new version number.
#pragma once

#include <cstdint>
#include <vector>

#include <enclos/io/checkpoint/wire.hpp>
#include <enclos/search/run/state.hpp>

namespace enclos::detail {

void transfer_variable(auto& wire, auto& index) {
    wire.count(index, wire.variables);
    Decoder::require(index < wire.variables, "a variable does not exist");
}

template <class Wire>
void transfer_entailed(Wire& wire, auto& entailed) {
    std::vector<std::size_t> constraints;
    for (std::size_t c = 0; c < entailed.size(); ++c) {
        if (entailed[c]) constraints.push_back(c);
    }
    wire.list(constraints, [&](auto& c) { wire.count(c, entailed.size() - 1); });
    if constexpr (Wire::decodes) {
        for (const std::size_t c : constraints) entailed[c] = true;
    }
}

void transfer_node(auto& wire, auto& node) {
    constexpr std::uint64_t most_levels = 1 << 30;
    const auto variable = [&wire](auto& index) { transfer_variable(wire, index); };
    wire.box(node.box);
    wire.optional(node.history.split_variable, variable);
    wire.optional(node.history.forced_variable, variable);
    wire.size(node.history.proof_width);
    wire.size(node.history.share);
    wire.count(node.history.levels_stalled, most_levels);
    wire.count(node.history.levels_at_pole, most_levels);
    transfer_entailed(wire, node.history.entailed);
}

void transfer_solution(auto& wire, auto& solution) {
    wire.count(solution.kind, static_cast<std::uint64_t>(BoxKind::unknown));
    wire.box(solution.bounds);
    wire.list(solution.free, [&wire](auto& index) { transfer_variable(wire, index); });
}

void transfer_finding(auto& wire, auto& finding) {
    transfer_solution(wire, finding.solution);
    wire.flag(finding.is_solution);
    wire.flag(finding.stuck);
    bool has_region = finding.region.size() > 0;
    wire.flag(has_region);
    if (has_region) wire.box(finding.region);
}

void transfer_segment(auto& wire, auto& segment) {
    wire.list(segment.findings, [&wire](auto& finding) { transfer_finding(wire, finding); });
    wire.list(segment.open, [&wire](auto& node) { transfer_node(wire, node); });
}

void transfer_counts(auto& wire, auto& counts) {
    wire.count(counts.nodes);
    wire.count(counts.revisions);
    wire.count(counts.gap_splits);
    wire.size(counts.explored);
}

template <class Wire>
void transfer_regions(Wire& wire, auto& regions) {
    std::size_t length = regions.size();
    wire.count(length);
    for (std::size_t k = 0; k < length; ++k) {
        if constexpr (Wire::decodes) {
            Box zero;
            Box region;
            wire.box(zero);
            wire.box(region);
            regions.append(zero, region);
        } else {
            wire.box(regions.zero(k));
            wire.box(regions.region(k));
        }
    }
}

void transfer_answer(auto& wire, auto& answer) {
    const auto box = [&wire](auto& bounds) { wire.box(bounds); };
    wire.list(answer.reported, [&wire](auto& solution) { transfer_solution(wire, solution); });
    for (auto& count : answer.not_kept) wire.count(count);
    wire.count(answer.proved);
    wire.size(answer.inner_volume);
    wire.size(answer.undecided_volume);
    transfer_regions(wire, answer.regions);
    wire.list(answer.loose.parts, [&wire](auto& part) {
        wire.box(part.box);
        wire.flag(part.stuck);
    });
    wire.optional(answer.loose.inner_hull, box);
    wire.count(answer.loose.next_look);
    wire.flag(answer.is_paving);
    wire.list(answer.held_inner, box);
    wire.list(answer.held_unknown, box);
}

void transfer_state(auto& wire, auto& state) {
    wire.size(state.eps);
    wire.size(state.seconds);
    transfer_counts(wire, state.counts);
    transfer_answer(wire, state.answer);
    wire.list(state.segments, [&wire](auto& segment) { transfer_segment(wire, segment); });
}

}  // namespace enclos::detail
