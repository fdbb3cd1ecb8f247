// The entry point of the Minibex writer.
#pragma once

#include <enclos/io/minibex/writer.hpp>
#include <enclos/io/minibex_writer.hpp>

namespace enclos {

ENCLOS_INLINE std::string to_minibex(const Problem& problem) {
    return detail::minibex::Writer(problem).write();
}

}  // namespace enclos
