// libFuzzer's entry points. One program serves every target, which ENCLOS_FUZZ_TARGET names.
// An input is accepted or gets the documented exception; anything else is a fault.
#include <cstdint>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

#include <enclos/io/ampl_reader.hpp>
#include <enclos/io/checkpoint.hpp>
#include <enclos/io/definitions/smtlib_script.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/io/optimize_checkpoint.hpp>
#include <enclos/io/realpaver_reader.hpp>
#include <enclos/io/smtlib_reader.hpp>
#include <enclos/io/syntax/language.hpp>

namespace {

using namespace enclos;

/// What was read can be written, and then reads back with as many variables and constraints.
void check_model(auto read, std::string_view bytes) {
    Problem problem;
    try {
        problem = read(bytes, ReadOptions{.on_warning = [](const std::string& /*warning*/) {}});
    } catch (const ParseError&) {
        return;
    }
    // Larger ones only slow the search down.
    if (problem.variable_count() + problem.constraints().size() > 200) return;
    std::string text;
    try {
        text = to_minibex(problem);
    } catch (const std::invalid_argument&) {
        return;
    }
    const Problem copy = read_minibex(text);
    if (copy.variable_count() != problem.variable_count() ||
        copy.constraints().size() != problem.constraints().size() ||
        copy.objective().has_value() != problem.objective().has_value())
        std::abort();
}

void fuzz_minibex(std::string_view bytes) { check_model(read_minibex<>, bytes); }

void fuzz_realpaver(std::string_view bytes) {
    detail::is_realpaver("", bytes);
    check_model(read_realpaver, bytes);
}

/// What follows a form feed serves as the .col and .row files of a text.
void fuzz_ampl(std::string_view bytes) {
    detail::is_ampl("", bytes);
    const auto read = [](std::string_view all, const ReadOptions& options) {
        const std::size_t end = all.starts_with('g') ? all.find('\f') : all.npos;
        const std::string names(end == all.npos ? "" : all.substr(end + 1));
        return detail::ampl::read_model(all.substr(0, end), options, {names, names}).problem;
    };
    check_model(read, bytes);
}

void fuzz_smtlib(std::string_view bytes) {
    detail::is_smtlib("", bytes);
    try {
        read_smtlib(bytes, {.on_warning = [](const std::string& /*warning*/) {}});
    } catch (const ParseError&) {
    }
    try {
        // The search is left out, since it takes far longer to compile than the readers.
        const auto at_origin = [](detail::deciding::Logic& logic, detail::deciding::Id /*root*/) {
            return detail::deciding::Outcome{{Answer::sat},
                                             detail::deciding::Values(logic.variable_count())};
        };
        detail::smtlib::run_script(bytes, {}, {[](const std::string& /*reply*/) {}, at_origin});
    } catch (const ParseError&) {
    }
}

/// What was loaded can be saved, and then loads as the same state.
void check_state(auto decode, auto encode, std::string_view bytes, const Problem& problem) {
    std::string saved;
    try {
        saved = encode(decode(bytes, problem, "input"), problem);
    } catch (const CheckpointError&) {
        return;
    }
    if (encode(decode(saved, problem, "copy"), problem) != saved) std::abort();
}

void check_checkpoint(std::string_view bytes, const Problem& problem) {
    check_state(detail::decode_checkpoint, detail::encode_checkpoint, bytes, problem);
    check_state(detail::decode_optimize_checkpoint<>, detail::encode_optimize_checkpoint<>, bytes,
                problem);
}

/// Hardly any mutation passes the checksum, so each input is also tried with a new one.
void fuzz_checkpoint(std::string_view bytes) {
    static const Problem problem =
        read_minibex("Variables x; y; Minimize x*y; Constraints x = y; x <= 1; end");
    constexpr std::size_t head = detail::checkpoint_magic.size() + 16;
    constexpr std::size_t tail = 8;
    check_checkpoint(bytes, problem);
    if (bytes.size() < head + tail) return;
    const std::string_view body = bytes.substr(head, bytes.size() - head - tail);
    const std::uint64_t version = bytes[detail::checkpoint_magic.size()] == 1 ? 1 : 2;
    check_checkpoint(detail::seal_checkpoint(body, problem, version), problem);
    check_checkpoint(detail::seal_checkpoint(body, problem, detail::optimisation_mark), problem);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto target = [] {
        const std::map<std::string_view, void (*)(std::string_view)> targets{
            {"minibex", fuzz_minibex},
            {"realpaver", fuzz_realpaver},
            {"ampl", fuzz_ampl},
            {"smtlib", fuzz_smtlib},
            {"checkpoint", fuzz_checkpoint}};
        const char* name = std::getenv("ENCLOS_FUZZ_TARGET");
        return targets.at(name == nullptr ? "" : name);
    }();
    target({reinterpret_cast<const char*>(data), size});
    return 0;
}
