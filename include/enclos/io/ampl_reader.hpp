// Reading AMPL's .nl files, text or binary. Each function throws ParseError on a bad one. For a
// place in binary data, its line is 0 and its column is the offset in bytes.
#pragma once

#include <string>
#include <string_view>

#include <enclos/io/ampl/model.hpp>
#include <enclos/io/source.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail::ampl {

ENCLOS_INLINE Model read_model(std::string_view bytes, const ReadOptions& options,
                               const Request& request);

/// The path without its extension .nl.
ENCLOS_INLINE std::string stub_of(const std::string& path);

/// With the .col and .row files beside an .nl file, where they can be read.
ENCLOS_INLINE Request names_beside(const std::string& path);

}  // namespace detail::ampl

/// The variables are named v0, v1 and so on. The objective is the file's first, unless that is
/// constant.
inline Problem read_ampl(std::string_view bytes, const ReadOptions& options = {}) {
    return detail::ampl::read_model(bytes, options, {}).problem;
}

/// Takes the names of the variables from a .col file beside it, if there is one. Throws
/// std::system_error if the file cannot be read.
inline Problem read_ampl_file(const std::string& path, ReadOptions options = {}) {
    options.name = path;
    const std::string bytes = detail::read_file(path);
    return detail::ampl::read_model(bytes, options, detail::ampl::names_beside(path)).problem;
}

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/io/definitions/ampl_reader.hpp>
#endif
