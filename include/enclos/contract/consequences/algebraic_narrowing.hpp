// The contractor that narrows by algebraic consequences of the equations. It is nearly idle unless
// the system is small or the search in trouble; docs/unbounded.md has the method.
#pragma once

#include <cstdint>

#include <enclos/contract/handle/core_in_doubles.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

class AlgebraicCore;

struct AlgebraOptions {
    /// Steps that it may take at once, before the search has earned any.
    std::uint64_t steps = 0;
};

/// Copies share what is found.
template <IntervalType I>
using AlgebraicNarrowing = CoreInDoubles<AlgebraicCore, AlgebraOptions, I>;

/// For each box that a search has left undecided, perhaps before the algebra had a result, smaller
/// ones that hold its solutions. It carries on the work of the problem's living AlgebraicNarrowing,
/// and gives nothing if there is none, or if that has found nothing.
ENCLOS_INLINE LeanVector<LeanVector<Box>> candidates_by_algebra(const Problem& problem,
                                                                const LeanVector<Box>& undecided,
                                                                std::uint64_t nodes);

#ifdef ENCLOS_COMPILED
extern template class OutOfLine<AlgebraicCore, AlgebraOptions>;
#endif

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/contract/consequences/algebraic_core.hpp>
#endif
