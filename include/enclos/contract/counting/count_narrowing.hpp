// The contractor that proves as many complex roots as a polynomial system can have, and from then
// on keeps only the real ones. docs/counting.md has the method.
#pragma once

#include <cstddef>
#include <cstdint>

#include <enclos/contract/handle/core_in_doubles.hpp>

namespace enclos::detail {

class CountingCore;

struct CountOptions {
    bool is_on = true;
    /// Work that the search is taken to have done before the first box.
    std::uint64_t head_start = 0;
    /// The most lanes of a register that it uses.
    std::size_t lanes = 8;
};

/// Copies share what is found. Its revisions are the boxes that it has narrowed.
template <IntervalType I>
using CountNarrowing = CoreInDoubles<CountingCore, CountOptions, I>;

#ifdef ENCLOS_COMPILED
extern template class OutOfLine<CountingCore, CountOptions>;
#endif

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/contract/counting/counting_core.hpp>
#endif
