// The syntax of strategies: `hc4,3bcid(hc4,slices=20),newton`.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdlib>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <enclos/interval/text.hpp>
#include <enclos/model/problem.hpp>

namespace enclos::detail {

struct SpecError : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

/// False unless all of the text is a number that fits.
template <std::integral Integer>
bool parse_number(std::string_view text, Integer& number) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
}

/// The nearest double. libc++ has no std::from_chars for it, and the locale has no say in how
/// std::strtod reads a number without a point.
inline bool parse_number(std::string_view text, double& number) {
    const RoundToNearest nearest;
    const bool negative = take_sign(text);
    double size = std::numeric_limits<double>::infinity();
    std::string word(text);
    for (char& c : word) c = 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (word != "inf" && word != "infinity") {
        const std::optional<Decimal> exact = Decimal::parse(text);
        if (!exact) return false;
        const std::string plain = '0' + exact->digits() + 'e' + std::to_string(exact->exponent());
        size = std::strtod(plain.c_str(), nullptr);
        if (std::isinf(size) || (size == 0 && !exact->is_zero())) return false;
    }
    number = negative ? -size : size;
    return true;
}

/// One name with its brackets. Its views point into the strategy's text.
struct Spec {
    struct Option {
        std::string_view key;
        std::string_view value;
    };

    std::string_view text;  ///< The whole strategy.
    std::string_view name;
    std::vector<Spec> inner = {};
    std::vector<Option> options = {};

    /// `place` is a part of `text`.
    [[noreturn]] void fail(std::string_view place, const std::string& cause) const {
        throw SpecError("in '" + std::string(text) + "' at column " +
                        std::to_string(place.data() - text.data() + 1) + ": " + cause);
    }

    /// Sets `number` if the option is given.
    template <class Number>
    void read(std::string_view key, Number& number) const {
        for (const auto& [name_given, value] : options) {
            if (name_given != key) continue;
            if (!parse_number(value, number)) {
                fail(value, std::string(key) + (std::is_integral_v<Number> ? " takes a whole number"
                                                                           : " takes a number"));
            }
        }
    }

    /// Sets `choice` if the option is given as one of the words.
    template <class Choice>
    void choose(std::string_view key, Choice& choice,
                std::initializer_list<std::pair<std::string_view, Choice>> words) const {
        for (const auto& [name_given, value] : options) {
            if (name_given != key) continue;
            std::string known;
            for (const auto& word : words)
                known += (known.empty() ? "" : " or ") + std::string(word.first);
            const auto found =
                std::ranges::find(words, value, [](const auto& word) { return word.first; });
            if (found == words.end()) fail(value, std::string(key) + " takes " + known);
            choice = found->second;
        }
    }
};

class SpecParser {
public:
    /// The sequence, as the inner strategies of a nameless Spec.
    static Spec parse(std::string_view text) {
        SpecParser parser(text);
        Spec root{text, text.substr(0, 0)};
        parser.read_list(root, 0);
        if (!parser.rest_.empty()) root.fail(parser.rest_, "expected ',' or the end");
        if (!root.options.empty())
            root.fail(root.options[0].key, "an option goes in the brackets of a name");
        return root;
    }

private:
    explicit SpecParser(std::string_view text) : rest_(text) {}

    void read_list(Spec& parent, int depth) {
        constexpr int deepest = 32;
        if (depth > deepest) parent.fail(rest_, "nested too deeply");
        do {
            const std::string_view name = word(parent, "a name");
            if (take('=')) {
                parent.options.push_back({name, word(parent, "a value")});
                continue;
            }
            Spec& child = parent.inner.emplace_back(Spec{parent.text, name});
            if (!take('(') || take(')')) continue;
            read_list(child, depth + 1);
            if (!take(')')) parent.fail(rest_, "expected ',' or ')'");
        } while (take(','));
    }

    std::string_view word(const Spec& parent, const std::string& what) {
        rest_ = trim(rest_);
        const auto is_part = [](char c) {
            return is_name_part(c) || c == '-' || c == '+' || c == '.';
        };
        const auto size =
            static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_part) - rest_.begin());
        if (size == 0) parent.fail(rest_, "expected " + what);
        const std::string_view found = rest_.substr(0, size);
        rest_.remove_prefix(size);
        return found;
    }

    bool take(char symbol) {
        rest_ = trim(rest_);
        if (!rest_.starts_with(symbol)) return false;
        rest_.remove_prefix(1);
        return true;
    }

    std::string_view rest_;
};

}  // namespace enclos::detail
