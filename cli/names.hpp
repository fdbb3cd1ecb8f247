// Every name that a strategy may use.
#pragma once

#include <string>

#include <enclos/strategy/by_name.hpp>
#include <enclos/strategy/names/catalogue.hpp>

namespace enclos::cli {

inline const detail::Catalogue& catalogue() { return detail::every_name(); }

/// For --help.
std::string describe_names();

}  // namespace enclos::cli
