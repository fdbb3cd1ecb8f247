// Pavings of sets. With this header, `Problem::add` takes formulas, and `solve` paves them.
#pragma once

#include <enclos/search/result.hpp>
#include <enclos/sets/paving/add_formula.hpp>
#include <enclos/sets/separators.hpp>

namespace enclos {
namespace detail {

template <OnDemand = void>
Result pave_set(const SetPtr& set, const Box& domain, const SolveOptions& options);

}  // namespace detail

/// Covers the part of the set that lies in the domain with inner and unknown boxes, as `solve`
/// does and with the same options. Where a `SepFormula` requires equations, it proves their zeros.
/// Each thread has its own copy of the separator.
template <detail::OnDemand V = void>
Result pave(const AnySeparator& separator, const Box& domain, const SolveOptions& options = {}) {
    return detail::pave_set<V>(separator.set(), domain, options);
}

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/sets/definitions/pave.hpp>
#endif
