// Strategies by name, as the command line gives them.
#pragma once

#include <string_view>

#include <enclos/enclos.hpp>
#include <enclos/rewrite/rewritten.hpp>
#include <enclos/strategy/any.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

/// From a strategy such as "hc4,acid(hc4,slices=20),newton". Throws std::invalid_argument.
ENCLOS_INLINE AnyContractor make_contractor(const Problem& problem, std::string_view strategy);

/// The same after a rewrite: it takes boxes of `problem`, and Newton works on that too.
ENCLOS_INLINE AnyContractor make_contractor(const Problem& problem, const Rewritten& rewritten,
                                            std::string_view strategy);

/// From a name such as "smear-rel". Throws std::invalid_argument.
ENCLOS_INLINE AnySplitter make_splitter(const Problem& problem, std::string_view strategy);

/// From a name such as "icse". Throws std::invalid_argument.
ENCLOS_INLINE Rewritten rewrite(const Problem& problem, std::string_view name);

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/strategy/definitions/by_name.hpp>
#include <enclos/strategy/names/defaults.hpp>
#include <enclos/strategy/names/distances.hpp>
#include <enclos/strategy/names/extensions.hpp>
#include <enclos/strategy/names/propagation.hpp>
#include <enclos/strategy/names/relaxations.hpp>
#include <enclos/strategy/names/rewrites.hpp>
#include <enclos/strategy/names/shaving.hpp>
#include <enclos/strategy/names/splitting.hpp>
#endif
