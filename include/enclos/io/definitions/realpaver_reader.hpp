// The entry point of the RealPaver reader.
#pragma once

#include <enclos/io/realpaver/model_reader.hpp>
#include <enclos/io/realpaver_reader.hpp>

namespace enclos {

ENCLOS_INLINE Problem read_realpaver(std::string_view text, const ReadOptions& options) {
    const detail::Source source(text, options);
    return detail::realpaver::ModelReader(source).read();
}

}  // namespace enclos
