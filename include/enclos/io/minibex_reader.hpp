// Reading the Minibex language. Each function throws ParseError on a bad text, and takes as
// template arguments any operators of the user's own that the text may call.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <enclos/io/source.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE Problem read_minibex(std::string_view text, const ReadOptions& options,
                                   std::span<const Operator* const> own);
ENCLOS_INLINE Expr read_expression(std::string_view text, const Problem& problem,
                                   const ReadOptions& options,
                                   std::span<const Operator* const> own);

}  // namespace detail

template <OperatorDefinition... Ops>
Problem read_minibex(std::string_view text, const ReadOptions& options = {}) {
    return detail::read_minibex(text, options, detail::OperatorList<Ops...>::all);
}

/// Throws std::system_error if the file cannot be read.
template <OperatorDefinition... Ops>
Problem read_minibex_file(const std::string& path, ReadOptions options = {}) {
    options.name = path;
    return read_minibex<Ops...>(detail::read_file(path), options);
}

/// One scalar expression over the variables of a problem.
template <OperatorDefinition... Ops>
Expr read_expression(std::string_view text, const Problem& problem,
                     const ReadOptions& options = {}) {
    return detail::read_expression(text, problem, options, detail::OperatorList<Ops...>::all);
}

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/io/definitions/minibex_reader.hpp>
#endif
