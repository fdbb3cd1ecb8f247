// The entry point of the SMT-LIB interpreter.
#pragma once

#include <enclos/io/smtlib/host.hpp>
#include <enclos/io/smtlib/script.hpp>

namespace enclos::detail::smtlib {

ENCLOS_INLINE bool run_script(std::string_view text, const ReadOptions& options, const Host& host) {
    return Script(text, options, host).run();
}

}  // namespace enclos::detail::smtlib
