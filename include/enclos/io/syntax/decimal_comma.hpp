// Whether a comma between digits was meant as a decimal point.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include <enclos/model/problem.hpp>

namespace enclos::detail {

/// The `1,5` around position k, if that is a comma between digits that could be one number.
inline std::string_view decimal_comma_at(std::string_view text, std::size_t k) {
    if (text[k] != ',') return {};
    std::size_t first = k;
    std::size_t last = k + 1;
    while (first > 0 && is_digit(text[first - 1])) --first;
    while (last < text.size() && is_digit(text[last])) ++last;
    const char before = first > 0 ? text[first - 1] : ' ';
    if (first == k || last == k + 1 || is_name_part(before) || before == '.' ||
        text.substr(last).starts_with('.'))
        return {};
    return text.substr(first, last - first);
}

/// The innermost brackets around a comma, within its statement. Either may be missing.
struct CommaList {
    std::size_t open = std::string_view::npos;
    std::size_t close = std::string_view::npos;
    std::size_t commas = 1;

    CommaList(std::string_view line, std::size_t comma) {
        const auto scan = [&](bool leftward, std::string_view ends, std::string_view starts) {
            std::size_t depth = 0;
            for (std::size_t k = comma; leftward ? k-- > 0 : ++k < line.size();) {
                if (depth == 0 && line[k] == ';') break;
                if (depth == 0 && line[k] == ',') ++commas;
                if (starts.find(line[k]) != std::string_view::npos) ++depth;
                if (ends.find(line[k]) != std::string_view::npos && depth-- == 0) return k;
            }
            return std::string_view::npos;
        };
        open = scan(true, "([{", ")]}");
        close = scan(false, ")]}", "([{");
    }
};

/// The number whose decimal comma could have caused an error at this position of a line.
inline std::string_view decimal_comma_behind(std::string_view line, std::size_t error,
                                             std::string_view cause) {
    constexpr std::size_t reach = 24;
    constexpr std::size_t none = std::string_view::npos;
    // A comma makes a list where a number should be, and does nothing else.
    const bool is_of_size = cause.find(" vector") != none;
    if (!is_of_size && !cause.starts_with("expected") && cause.find(" argument") == none) return {};
    for (std::size_t k = error - std::min(error, reach); k < std::min(line.size(), error + reach);
         ++k) {
        const std::string_view number = decimal_comma_at(line, k);
        if (number.empty()) continue;
        const CommaList list(line, k);
        if (list.open == none) {
            const bool is_ball = line.substr(0, k).find('<') != none && line.find('>', k) != none;
            if (!is_ball && k <= error && line.find(';', k) >= error) return number;
            continue;
        }
        std::size_t name = list.open;
        while (name > 0 && is_name_part(line[name - 1])) --name;
        const bool is_inside = name <= error && error <= list.close;
        const bool is_row = line[list.open] == '(' && name == list.open;
        const bool is_interval = line[list.open] == '[' && list.commas == 1;
        if (!is_interval && (is_inside || (is_row && is_of_size))) return number;
    }
    return {};
}

}  // namespace enclos::detail
