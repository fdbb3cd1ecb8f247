// The entry to the interpreter of SMT-LIB scripts, for callers that do not compile it. Without
// enclos::compiled, include io/definitions/smtlib_script.hpp instead.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <string_view>

#include <enclos/decide/logic/outcome.hpp>
#include <enclos/io/source.hpp>

namespace enclos::detail::smtlib {

struct Host {
    /// Gets each reply, without its last line break.
    std::function<void(const std::string&)> reply;
    /// One `check-sat` may call it several times.
    std::function<deciding::Outcome(deciding::Logic&, deciding::Id)> decide;
    /// In seconds, for each `check-sat` with the reading of the assertions before it.
    double timeout = std::numeric_limits<double>::infinity();
    /// If set, it appends more of the script, and a bad command does not end that.
    std::function<bool(std::string&)> more = {};
    /// Called before the reply to each `check-sat`.
    std::function<void(const Decision&)> on_decision = {};
};

/// Throws ParseError at a mistake that ends the script, after its reply. Returns whether every
/// other command was valid.
ENCLOS_INLINE bool run_script(std::string_view text, const ReadOptions& options, const Host& host);

}  // namespace enclos::detail::smtlib
