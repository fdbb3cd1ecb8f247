// enclos decide.
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include <enclos/decide/tree/question.hpp>
#include <enclos/io/smtlib/host.hpp>

#include "arguments.hpp"
#include "host.hpp"
#include "models.hpp"
#include "monitor.hpp"

namespace enclos::cli {
namespace {

/// Stops at a bracket, since a client may wait for the reply without ending its line.
bool read_more_script(std::string& text) {
    constexpr std::size_t longest_piece = 1 << 16;
    const std::size_t start = text.size();
    for (char c = 0;
         c != ')' && c != '\n' && text.size() < start + longest_piece && std::cin.get(c);)
        text += c;
    return text.size() > start;
}

/// What `check-sat` shares with the options of `solve`.
class ScriptRun {
public:
    explicit ScriptRun(const Arguments& arguments) : arguments_(arguments) {}

    void prepare(const Problem& problem, SolveOptions& options) {
        if (std::exchange(has_searched_, true) &&
            !(arguments_.checkpoint + arguments_.resume).empty())
            throw std::invalid_argument(
                "a checkpoint holds one search, and this script needs several");
        const double timeout = options.timeout;
        monitor_.reset();
        options = monitor_.emplace(problem, arguments_).options();
        options.timeout = timeout;
        options.interrupt = &catch_signals();
    }

    void note(const Decision& decision) {
        monitor_.reset();
        if (decision.answer != Answer::unknown) return;
        std::cerr << "note: unknown, since " << decision.reason << '\n';
        status = stopped_early;
    }

    ExitStatus status = complete;

private:
    const Arguments& arguments_;
    std::optional<Monitor> monitor_;
    bool has_searched_ = false;
};

/// A model in another language is one question.
ExitStatus decide_model(const Arguments& arguments, ScriptRun& run, const SolveOptions& limits,
                        const detail::deciding::BeforeSearch& prepare) {
    const Problem problem = read_model(arguments);
    const Decision decision = detail::deciding::decide_problem(problem, limits, prepare);
    run.note(decision);
    std::cout << to_string(decision.answer) << '\n';
    for (std::size_t j = 0; j < decision.witness.size(); ++j) {
        std::cout << "  " << problem.name(j);
        if (decision.exact[j].empty()) {
            std::cout << " in " << decision.witness[j] << '\n';
        } else {
            std::cout << " = " << decision.exact[j] << '\n';
        }
    }
    return run.status;
}

}  // namespace

ExitStatus decide(const Arguments& arguments) {
    ScriptRun run(arguments);
    const SolveOptions limits{.timeout = arguments.timeout};
    const auto prepare = [&run](const Problem& space, SolveOptions& options) {
        run.prepare(space, options);
    };
    const bool is_piped = arguments.model == "-";
    const bool is_interactive =
        is_piped && (arguments.language.empty() || arguments.language == "smtlib");
    if (!is_interactive && !model_text(arguments).is_smtlib)
        return decide_model(arguments, run, limits, prepare);
    const auto decide_formula = [&](detail::deciding::Logic& logic, detail::deciding::Id root) {
        return detail::deciding::decide_formula(logic, root, limits, prepare);
    };
    detail::smtlib::Host host{
        .reply = [](const std::string& reply) { std::cout << reply << std::endl; },
        .decide = decide_formula,
        .timeout = arguments.timeout};
    host.on_decision = [&run](const Decision& decision) { run.note(decision); };
    if (is_interactive) host.more = read_more_script;
    const std::string_view text = is_interactive ? std::string_view() : model_text(arguments).bytes;
    return detail::smtlib::run_script(text, {is_piped ? "<stdin>" : arguments.model}, host)
               ? run.status
               : bad_input;
}

}  // namespace enclos::cli
