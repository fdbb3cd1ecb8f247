// The words of Minibex.
#pragma once

#include <array>
#include <string_view>

#include <enclos/io/syntax/cursor.hpp>

namespace enclos::detail::minibex {

/// In any case, these can name nothing else.
inline constexpr auto keywords = std::to_array<std::string_view>(
    {"constants", "variables", "function", "minimize", "constraints", "return", "end", "for"});

inline constexpr auto symbols =
    std::to_array<std::string_view>({"<=", ">=", "!=", "+", "-", "*", "/", "^", "(", ")", "[", "]",
                                     ",", ";", ":", "=", "<", ">", "'"});

inline constexpr Dialect dialect{keywords, symbols, false};

}  // namespace enclos::detail::minibex
