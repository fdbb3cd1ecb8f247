// The default lower bounds of branch-and-bound, with the splitting that they suggest.
#pragma once

#include <memory>

#include <enclos/model/problem.hpp>
#include <enclos/optimize/bounding/bounding.hpp>
#include <enclos/optimize/lifting/methods.hpp>

namespace enclos::detail {

/// The problem's objective is minimised.
template <OnDemand = void>
std::unique_ptr<Bounding> make_default_bounding(const Problem& problem,
                                                const BoundingOptions& options,
                                                const lifting::Methods& methods = {});

#ifdef ENCLOS_COMPILED
extern template std::unique_ptr<Bounding> make_default_bounding(const Problem&,
                                                                const BoundingOptions&,
                                                                const lifting::Methods&);
#endif

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/relaxation/relaxed_bounding.hpp>
#endif
