// Reading the language of RealPaver 1.1. Each function throws ParseError on a bad text.
#pragma once

#include <string>
#include <string_view>

#include <enclos/io/source.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

ENCLOS_INLINE Problem read_realpaver(std::string_view text, const ReadOptions& options = {});

/// Throws std::system_error if the file cannot be read.
inline Problem read_realpaver_file(const std::string& path, ReadOptions options = {}) {
    options.name = path;
    return read_realpaver(detail::read_file(path), options);
}

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/io/definitions/realpaver_reader.hpp>
#endif
