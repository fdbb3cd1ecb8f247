// Where a prover puts the boxes that it has finished, each with what is proved about it.
#pragma once

#include <cstddef>
#include <span>

#include <enclos/model/box.hpp>

namespace enclos::detail {

/// Whether a box meets the inequalities and lies in the domain: nowhere, perhaps, or everywhere.
enum class Verdict { refuted, undecided, satisfied };

template <IntervalType I>
class BoxSink {
public:
    /// The only zero of a square system in `region`.
    virtual void add_zero(const BasicBox<I>& zero, const BasicBox<I>& region, Verdict verdict) = 0;
    /// The equations have exactly one zero in the box for each value of the `free` variables.
    virtual void add_manifold(const BasicBox<I>& box, std::span<const std::size_t> free,
                              Verdict verdict) = 0;
    /// Every point is a solution.
    virtual void add_inner(const BasicBox<I>& box) = 0;
    /// A `stuck` box was given up at a stall, and may be far wider than eps.
    virtual void add_unknown(const BasicBox<I>& box, bool stuck) = 0;

protected:
    ~BoxSink() = default;
};

}  // namespace enclos::detail
