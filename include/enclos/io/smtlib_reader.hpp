// Reading the assertions of an SMT-LIB script as a problem.
#pragma once

#include <string>
#include <string_view>

#include <enclos/io/source.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

/// The assertions in force at the first `check-sat`, or else at the end. As in any problem, a
/// division by zero is undefined. A Boolean is an integer variable in [0, 1]. Throws ParseError on
/// a bad or unsupported text.
ENCLOS_INLINE Problem read_smtlib(std::string_view text, const ReadOptions& options = {});

/// Throws std::system_error if the file cannot be read.
template <detail::OnDemand = void>
Problem read_smtlib_file(const std::string& path, ReadOptions options = {}) {
    options.name = path;
    return read_smtlib(detail::read_file(path), options);
}

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/io/definitions/smtlib_reader.hpp>
#endif
