// The names in .col and .row files, one on each line.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include <enclos/io/minibex/dialect.hpp>
#include <enclos/io/syntax/calls.hpp>

namespace enclos::detail::ampl {

/// Those that are not blank, but no more than `most` + 1.
inline std::vector<std::string> lines_of(std::string_view bytes, std::size_t most) {
    const std::string text = decode(bytes);
    std::vector<std::string> lines;
    for (std::string_view rest = text; !rest.empty() && lines.size() <= most;) {
        const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
        if (!trim(line).empty()) lines.emplace_back(trim(line));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
    return lines;
}

/// Turns names such as flow['a',2] into identifiers such as flow_a_2. No two are the same, and
/// each can be written as Minibex.
class Identifiers {
public:
    std::string operator()(std::string_view name, std::size_t index) {
        std::string plain;
        bool is_apart = false;
        for (const char c : name) {
            if (is_name_part(c) && is_apart && !plain.empty()) plain += '_';
            if (is_name_part(c)) plain += c;
            is_apart = !is_name_part(c);
        }
        if (plain.empty()) plain = "v" + std::to_string(index);
        if (is_digit(plain[0])) plain.insert(0, "v");
        if (is_reserved(plain)) plain += '_';
        while (!taken_.insert(plain).second) plain += "_" + std::to_string(index);
        return plain;
    }

private:
    static bool is_reserved(const std::string& name) {
        return name == "in" || name == "oo" || name == "integer" || find_builtin(name) != nullptr ||
               std::ranges::count(minibex::keywords, lowercase(name)) != 0;
    }

    std::unordered_set<std::string> taken_;
};

}  // namespace enclos::detail::ampl
