#include "ampl_options.hpp"

#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <enclos/io/source.hpp>
#include <enclos/strategy/names/spec.hpp>
#include <enclos/support/nearest_name.hpp>

namespace enclos::cli {
namespace {

struct AmplOption {
    std::string_view name;
    std::string_view alias;  ///< What other solvers call it.
    std::string_view summary;
    int most;  ///< For a whole number; zero for a real one.
    void (*set)(AmplCall&, double);
};

constexpr std::array ampl_options{
    AmplOption{"abs_gap", "mipgapabs", "Stop when the bounds are this close (1e-6)", 0,
               [](AmplCall& call, double x) { call.abs_gap = x; }},
    AmplOption{"objno", "", "Which objective to use, from 1; 0 for none (1)", 1 << 30,
               [](AmplCall& call, double x) { call.objective = static_cast<std::size_t>(x); }},
    AmplOption{"rel_gap", "mipgap", "Stop when the bounds are this close, relatively (1e-6)", 0,
               [](AmplCall& call, double x) { call.rel_gap = x; }},
    AmplOption{"relax", "", "Let each equation be off by this much (0)", 0,
               [](AmplCall& call, double x) { call.relax = x; }},
    AmplOption{"threads", "", "How many threads to use; 0 for one on each usable core (0)", 1024,
               [](AmplCall& call, double x) { call.threads = static_cast<std::size_t>(x); }},
    AmplOption{"timeout", "timelimit", "Stop after this many seconds", 0,
               [](AmplCall& call, double x) { call.timeout = x; }},
    AmplOption{"wantsol", "", "If odd, write the .sol file even without -AMPL or -s (0)", 15,
               [](AmplCall& call, double x) { call.writes_solution |= std::fmod(x, 2) == 1; }},
};

/// So that rel_gap, rel-gap and RelGap are one name.
std::string bare_name(std::string_view name) {
    std::string bare;
    for (const char c : name) {
        if (c != '_' && c != '-') bare += detail::to_lower(c);
    }
    return bare;
}

const AmplOption& find_ampl_option(std::string_view name) {
    const std::string bare = bare_name(name);
    detail::NearestName nearest(name);
    for (const AmplOption& option : ampl_options) {
        if (bare == bare_name(option.name) || (!bare.empty() && bare == option.alias))
            return option;
        nearest.offer(option.name);
        nearest.offer(option.alias);
    }
    const std::string suggestion = nearest.suggestion();
    throw std::invalid_argument("unknown option " + detail::in_quotes(name) +
                                (suggestion.empty() ? "; 'enclos -=' lists them" : suggestion));
}

/// Takes `key=value`, `key = value` and `key value`, with or without quotes.
void set_ampl_options(AmplCall& call, std::string_view text) {
    const auto take_word = [&text] {
        constexpr std::string_view between = " \t\r\n=\"'";
        text.remove_prefix(std::min(text.find_first_not_of(between), text.size()));
        const std::string_view word = text.substr(0, text.find_first_of(between));
        text.remove_prefix(word.size());
        return word;
    };
    for (std::string_view name = take_word(); !name.empty(); name = take_word()) {
        const AmplOption& option = find_ampl_option(name);
        const std::string_view word = take_word();
        double value = 0;
        if (detail::parse_number(word, value) && value >= 0 &&
            (option.most == 0 || (value <= option.most && value == std::floor(value)))) {
            option.set(call, value);
            continue;
        }
        throw std::invalid_argument(
            "the option " + detail::in_quotes(name) + " takes " +
            (option.most == 0 ? "a number that is 0 or more"
                              : "a whole number from 0 to " + std::to_string(option.most)) +
            (word.empty() ? "" : ", not " + detail::in_quotes(word)));
    }
}

}  // namespace

bool is_ampl_call(std::span<const char* const> words) {
    if (words.empty()) return false;
    const std::string first = words[0];
    const std::string_view second = words.size() > 1 ? words[1] : "";
    if (first == "-v" || first == "-=" || first == "-s" || first == "-AMPL") return true;
    if (first.ends_with(".nl") || first.ends_with(".NL")) return true;
    // An expression of eval may start with a minus sign.
    if (second == "-AMPL") return first != "eval";
    return second == "-s" && std::ifstream(first + ".nl").is_open();
}

AmplCall parse_ampl_call(std::span<const char* const> words) {
    AmplCall call;
    std::string settings;
    for (const std::string_view word : words) {
        if (word == "-AMPL" || word == "-s") {
            call.is_from_ampl = call.is_from_ampl || word == "-AMPL";
            call.writes_solution = true;
        } else if (word == "-v") {
            call.shows_version = true;
        } else if (word == "-=") {
            call.lists_options = true;
        } else if (call.stub.empty()) {
            call.stub = word;
        } else {
            settings += " " + std::string(word);
        }
    }
    if (call.stub.empty()) {
        if (call.shows_version || call.lists_options) return call;
        throw std::invalid_argument("no model is named; the call is 'enclos STUB -AMPL'");
    }
    try {
        if (const char* given = std::getenv("enclos_options")) set_ampl_options(call, given);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(std::string("in enclos_options: ") + error.what());
    }
    set_ampl_options(call, settings);
    if (std::isinf(call.relax)) throw std::invalid_argument("the option 'relax' must be finite");
    return call;
}

std::string describe_ampl_options() {
    std::string text;
    for (const AmplOption& option : ampl_options) {
        text += std::string(option.name) + std::string(10 - option.name.size(), ' ');
        text += option.summary;
        if (!option.alias.empty()) text += "; also " + std::string(option.alias);
        text += '\n';
    }
    return text;
}

}  // namespace enclos::cli
