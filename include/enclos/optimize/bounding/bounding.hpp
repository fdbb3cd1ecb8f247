// What branch-and-bound asks of its lower bounds, and what it offers them.
//
// They are built from a problem in n variables whose objective is minimised. A node's box has a
// side for each variable, then one for the objective, and then any that the bounds have added for
// themselves. Those may be cut off at any time, as a checkpoint does.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include <enclos/search/splitter.hpp>

namespace enclos::detail {

/// The upper bounds of a search, as its lower bounds see them.
class Incumbent {
public:
    /// Only objective values up to this one still matter. It never rises.
    [[nodiscard]] virtual double cutoff() const = 0;
    /// The middle of the best proved box; empty if there is none.
    [[nodiscard]] virtual std::span<const double> point() const = 0;
    /// Offers a guess in n variables at the best point of a node's box. It may lower the cutoff.
    virtual void offer(std::span<const double> guess, const Box& box) = 0;

protected:
    ~Incumbent() = default;
};

struct BoundingOptions {
    /// Otherwise one global minimiser is enough, and a box may lose the others.
    bool keeps_all_minimisers = false;
    /// The gaps of the search. No bound need be much sharper.
    double absolute_gap = 1e-6;
    double relative_gap = 1e-6;
};

/// Called under a guard. Each thread has its own. The first box that it or its original gets is the
/// root, and if it refutes that there is no other.
class Bounding {
public:
    virtual ~Bounding() = default;

    /// Narrows the box, whose objective is already cut at the cutoff, and offers at least one guess
    /// unless it refutes the box. It may remove only points that are infeasible, above the cutoff,
    /// or no better than a feasible point that stays in the search. False if none is left.
    virtual bool contract(Box& box, Incumbent& incumbent) = 0;

    /// Cuts the box that was just contracted, the most promising part first. One of its first n
    /// sides is splittable. `parts` is empty.
    virtual void split(const Box& box, const SplitContext& context, SubBoxes& parts) = 0;

    [[nodiscard]] virtual std::uint64_t revisions() const = 0;
    /// Null if the policies cannot be copied.
    [[nodiscard]] virtual std::unique_ptr<Bounding> clone() const = 0;
};

}  // namespace enclos::detail
