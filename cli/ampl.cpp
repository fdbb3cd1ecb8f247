#include "ampl.hpp"

#include <iostream>
#include <new>
#include <stdexcept>

#include <enclos/eval/stop.hpp>
#include <enclos/io/ampl_reader.hpp>
#include <enclos/io/optimize_output.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/version.hpp>

#include "ampl_solution.hpp"
#include "host.hpp"

namespace enclos::cli {
namespace {

/// Intervals also fail on many a bounded objective, as on ln(x)/(x - 1) at 1, and callers drop the
/// point of an unbounded one. So a proved point must pass what solvers take for infinity.
bool seems_unbounded(const OptimizeResult& result) {
    constexpr double solvers_infinity = 1e20;
    return mig(result.optimum) > solvers_infinity;
}

AmplCode ampl_code(const OptimizeResult& result) {
    switch (result.outcome) {
        case OptimizeOutcome::optimal:
            return AmplCode::solved;
        case OptimizeOutcome::infeasible:
            return AmplCode::infeasible;
        case OptimizeOutcome::no_feasible_point:
            return AmplCode::undecided;
        case OptimizeOutcome::no_bound:
            return seems_unbounded(result) ? AmplCode::unbounded : AmplCode::no_bound;
        case OptimizeOutcome::gap_open:
            return AmplCode::gap_left;
        case OptimizeOutcome::stopped:
            break;
    }
    if (result.status == Status::interrupted)
        return result.best ? AmplCode::interrupted : AmplCode::interrupted_without_point;
    if (result.status == Status::timeout)
        return result.best ? AmplCode::out_of_time : AmplCode::out_of_time_without_point;
    return result.best ? AmplCode::out_of_memory : AmplCode::out_of_memory_without_point;
}

/// For a model with no objective.
std::string feasibility_text(const OptimizeResult& result) {
    if (result.best) return "Feasible: proved";
    if (result.outcome == OptimizeOutcome::infeasible) return "Infeasible: proved";
    if (result.outcome != OptimizeOutcome::stopped) return "No feasible point was proved";
    return std::string(result.status == Status::timeout       ? "Out of time"
                       : result.status == Status::interrupted ? "Interrupted"
                                                              : "Out of memory") +
           ", with no feasible point yet";
}

/// A problem without an objective gets a constant one, so any feasible point ends the search.
AmplAnswer solve_for_ampl(detail::ampl::Model& model, const AmplCall& call) {
    const bool has_objective = model.problem.objective().has_value();
    if (!has_objective) model.problem.minimize(model.objective ? model.objective->function : 0);
    const OptimizeResult result = enclos::optimize(model.problem, {.rel_gap = call.rel_gap,
                                                                   .abs_gap = call.abs_gap,
                                                                   .relax = call.relax,
                                                                   .interrupt = &catch_signals(),
                                                                   .threads = call.threads});
    AmplAnswer answer{.code = ampl_code(result), .best = result.best};
    if (!result.optimum.is_empty()) answer.optimum = result.optimum;
    answer.message = has_objective ? detail::outcome_text(result, model.objective->is_maximised)
                                   : feasibility_text(result);
    answer.message += " (" + detail::counted(result.stats.nodes, "node", "nodes") + ", " +
                      detail::fixed_point(result.stats.seconds, 3) + " s).\n";
    if (answer.code == AmplCode::no_bound)
        answer.message += "The point may yet be optimal. Try finite bounds that leave out poles.\n";
    if (call.relax > 0) {
        answer.message += "Each equation may be off by " + detail::to_json(call.relax) + ".\n";
    } else if (answer.code == AmplCode::undecided) {
        answer.message += "Try relax=1e-8, which lets each equation be off by that much.\n";
    }
    return answer;
}

}  // namespace

ExitStatus answer_ampl(const AmplCall& call) {
    const std::string program = "enclos " + std::string(version);
    if (call.shows_version) std::cout << program << '\n';
    if (call.lists_options) std::cout << describe_ampl_options();
    if (call.stub.empty()) return complete;

    // Every stage takes what is left of this limit.
    const detail::StopScope limit(call.timeout, nullptr);
    detail::kept_to_the_end =
        std::make_unique<std::vector<std::shared_ptr<const void>>>().release();
    const std::string stub = detail::ampl::stub_of(call.stub);
    const std::string path = stub == call.stub ? stub + ".nl" : call.stub;
    const std::string bytes = detail::read_file(path);
    detail::ampl::Request request = detail::ampl::names_beside(path);
    request.objective = call.objective;
    const auto warn = [](const std::string& warning) { std::cerr << warning << '\n'; };
    const auto model = detail::make_bulky(detail::ampl::read_model(bytes, {path, warn}, request));

    AmplAnswer answer;
    try {
        answer = solve_for_ampl(*model, call);
    } catch (const std::bad_alloc&) {
        answer.message = "Failed: out of memory.\n";
    } catch (const std::exception& error) {
        answer.message = "Failed: " + std::string(error.what()) + ".\n";
    }
    answer.message.insert(0, program + ": ");
    if (call.writes_solution) {
        survive_file_size_limit();
        const std::size_t objective = model->objective ? call.objective.value_or(1) : 0;
        write_ampl_solution(stub + ".sol", *model, objective, answer);
    }
    std::cout << answer.message;
    if (answer.best && !call.writes_solution)
        detail::write_box(std::cout, model->problem, {BoxKind::unique, *answer.best});
    const bool is_proved = answer.code == AmplCode::solved || answer.code == AmplCode::infeasible;
    return is_proved || call.is_from_ampl ? complete : stopped_early;
}

}  // namespace enclos::cli
