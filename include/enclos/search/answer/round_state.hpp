// What a search knows between its rounds, as plain data.
#pragma once

#include <cstddef>
#include <cstdint>

#include <enclos/search/answer/findings.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

enum class Round : std::uint8_t {
    none,        ///< The search has not begun.
    first,       ///< Depth-first to the end, but for what is far out.
    shell,       ///< The same for the next sizes of coordinates.
    refining,    ///< Splits boxes that were put off at their resolution.
    concluding,  ///< Reports them.
};

template <IntervalType I>
struct RoundState {
    // What the answer builder keeps up to date.

    LeanVector<SearchNode<I>> put_off;  ///< By this round.
    std::size_t pieces = 0;             ///< Finished boxes, but for zeros and stuck ones.
    double widest_proved = 0;           ///< Of the sides of inner and manifold boxes.

    // This round.

    Round round = Round::none;
    bool is_cut_short = false;
    LeanVector<SearchNode<I>> waiting;  ///< Put off earlier, and not part of it.
    std::size_t started = 0;            ///< The nodes with which it began.
    std::size_t pieces_before = 0;
    std::size_t proved_before = 0;

    // The outward search.

    LeanVector<BasicBox<I>> outside;  ///< A few boxes that hold this shell and all beyond it.
    bool has_given_up = false;        ///< Then those are part of the answer.
    double reach = 0;
    std::uint64_t work_limit = 0;  ///< Before any shell, that of a paving whose boxes are dear.

    // With no eps given.

    Pause pause = Pause::at_eps;
    std::uint64_t node_limit = 0;  ///< For boxes below the usual eps; zero until there are some.
    double merging_eps = 0;        ///< The width of a typical concluded box.
    double eps_reached = 0;        ///< Zero unless the budget has ended a paving.
};

}  // namespace enclos::detail
