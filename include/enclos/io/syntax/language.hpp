// Which language a model is in, when nobody says.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include <enclos/io/syntax/tokens.hpp>

namespace enclos::detail {

/// By the name's extension, or else by the start, such as "g3 ".
inline bool is_ampl(std::string_view name, std::string_view bytes) {
    if (lowercase(name).ends_with(".nl")) return true;
    const std::string start = decode(bytes.substr(0, 16));
    return start.size() > 2 && (start[0] == 'g' || start[0] == 'b') && is_digit(start[1]) &&
           (start[2] == ' ' || start[2] == '\t');
}

/// By the name's extension, or else by the first character: no other language starts with a bracket
/// or a semicolon.
inline bool is_smtlib(std::string_view name, std::string_view bytes) {
    const std::string lower = lowercase(name);
    if (lower.ends_with(".smt2") || lower.ends_with(".smt")) return true;
    if (lower.ends_with(".bch") || lower.ends_with(".mbx") || lower.ends_with(".rp")) return false;
    const std::size_t first = bytes.find_first_not_of(" \t\r\n");
    return first != bytes.npos && (bytes[first] == '(' || bytes[first] == ';');
}

/// By the name's extension, or else by the text. A Minibex model ends with `end`, but one that was
/// cut short must not pass for RealPaver, so that needs a sign of its own.
inline bool is_realpaver(std::string_view name, std::string_view bytes) {
    const std::string lower = lowercase(name);
    if (lower.ends_with(".rp")) return true;
    if (lower.ends_with(".bch") || lower.ends_with(".mbx") ||
        bytes.size() > limits::megabytes << 20)
        return false;
    const std::string text = lowercase(decode(bytes));
    bool has_sign = false;
    for (std::string_view rest = text; !rest.empty();) {
        const auto word = rest.substr(
            0,
            static_cast<std::size_t>(std::ranges::find_if_not(rest, is_name_part) - rest.begin()));
        if (word == "end" || rest.starts_with("//") || rest.starts_with("/*")) return false;
        const bool is_bits = rest.starts_with('#') && rest.size() > 16 &&
                             rest.substr(1, 16).find_first_not_of("0123456789abcdef") == rest.npos;
        const bool is_comment = rest.starts_with('#') && !is_bits;
        has_sign = has_sign || is_comment || rest.starts_with("==") || rest.starts_with("->") ||
                   rest.starts_with("],") || rest.starts_with('{') || word == "binary" ||
                   word == "aliases" || word == "functions";
        rest.remove_prefix(is_comment ? std::min(rest.find_first_of("\r\n"), rest.size())
                                      : std::max<std::size_t>(word.size(), 1));
    }
    return has_sign;
}

}  // namespace enclos::detail
