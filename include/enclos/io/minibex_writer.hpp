// Writing a problem as Minibex that reads back as the same problem.
#pragma once

#include <string>

#include <enclos/io/source.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
/// Throws std::invalid_argument if a variable has a name that Minibex would read as something else.
ENCLOS_INLINE std::string to_minibex(const Problem& problem);

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/io/definitions/minibex_writer.hpp>
#endif
