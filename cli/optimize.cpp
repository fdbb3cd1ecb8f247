// enclos optimize.
#include <iostream>
#include <optional>
#include <sstream>
#include <stdexcept>

#include <enclos/io/csv.hpp>
#include <enclos/io/optimize_checkpoint.hpp>
#include <enclos/io/optimize_output.hpp>
#include <enclos/optimize/tree/best_point.hpp>
#include <enclos/optimize/tree/bound.hpp>
#include <enclos/search/run/worker.hpp>

#include "commands.hpp"
#include "host.hpp"
#include "machines.hpp"
#include "models.hpp"
#include "monitor.hpp"
#include "output.hpp"

namespace enclos::cli {
namespace {

detail::BoundStrategy strategy_of(const Arguments& arguments) {
    detail::BoundStrategy strategy;
    if (arguments.order == "depth" || arguments.order == "breadth")
        strategy.order = order_of(arguments);
    if (arguments.contractor == "auto" && arguments.split == "auto") return strategy;
    strategy.only_splits = arguments.contractor == "auto";
    Arguments chosen = arguments;
    if (chosen.split == "auto") chosen.split = "smear-rel";
    // This one is never called, and costs little to build.
    if (strategy.only_splits) chosen.contractor = "hc4", chosen.rewrite = "none";
    strategy.policies = [chosen](const Problem& problem) { return policies_of(problem, chosen); };
    return strategy;
}

/// What is not given is as in the checkpoint.
Arguments continuing(const OptimizeState& state, Arguments arguments) {
    if (state.relax != arguments.relax) {
        throw CheckpointError(arguments.resume + " is the checkpoint of a search with " +
                              (state.relax > 0 ? "--relax " + detail::to_json(state.relax)
                                               : "exact equations, and no --relax"));
    }
    arguments.rel_gap = arguments.rel_gap.value_or(state.rel_gap);
    arguments.abs_gap = arguments.abs_gap.value_or(state.abs_gap);
    arguments.all = arguments.all || state.all;
    if (!arguments.has_eps) arguments.eps = state.eps;
    if (!detail::can_go_on_from(state, optimize_options(arguments)))
        std::cerr << "note: the checkpoint asked for less, so only its best point is kept\n";
    return arguments;
}

OptimizeResult find_optimum(const Problem& problem, const Arguments& arguments) {
    std::optional<OptimizeState> resumed;
    if (!arguments.resume.empty()) resumed = load_optimize_checkpoint(arguments.resume, problem);
    Arguments job = resumed ? continuing(*resumed, arguments) : arguments;
    job.optimizes = true;
    OptimizeOptions options = optimize_options(job);
    options.interrupt = &catch_signals();
    RunMonitor monitor(arguments);
    if (resumed) {
        options.resume = &*resumed;
        monitor.start_from(resumed->nodes, resumed->seconds);
    }
    options.progress_interval = RunMonitor::progress_interval;
    if (terminal_width() > 0) {
        options.on_progress = [&monitor](const OptimizeProgress& now) {
            monitor.show(detail::readable_interval(now.optimum, 10) + ", " +
                             std::to_string(now.open) + " open",
                         now.nodes, now.seconds);
        };
    }
    options.checkpoint_interval = arguments.checkpoint_interval;
    if (!arguments.checkpoint.empty()) {
        options.on_checkpoint = [&](const OptimizeState& state) {
            monitor.save([&] { save_optimize_checkpoint(arguments.checkpoint, problem, state); });
        };
    }
    const SolveOptions sharing{.eps = options.eps, .threads = options.threads};
    const detail::BoundStrategy strategy = strategy_of(job);
    OptimizeResult result =
        detail::branch_and_bound(problem, options, strategy, other_machines(job, sharing));
    if (strategy.policies && result.stats.nodes == 0) check_strategy(arguments);
    return result;
}

/// A row for the best box and for each of `--all`, with the optimum in the last two columns.
void write_table(std::ostream& out, const Problem& problem, const OptimizeResult& result) {
    std::ostringstream header;
    write_csv(header, problem, {});
    out << header.str().substr(0, header.str().size() - 1) << ",optimum_lo,optimum_hi\n";
    const auto write_bounds = [&out](const Interval& side) {
        for (const double x : {side.lo(), side.hi()})
            out << ',' << (!std::isinf(x) ? detail::to_json(x) : x < 0 ? "-inf" : "inf");
    };
    const auto write_row = [&](std::string_view kind, const Box& box) {
        out << kind;
        for (const Interval& side : box) write_bounds(side);
        write_bounds(result.optimum);
        out << '\n';
    };
    if (result.best) write_row("best", *result.best);
    for (const Solution& box : result.boxes) write_row(to_string(box.kind), box.bounds);
}

/// The best box comes first.
Result as_boxes(const OptimizeResult& optimum) {
    Result result{.status = optimum.status, .boxes = optimum.boxes, .stats = optimum.stats};
    if (optimum.best)
        result.boxes.insert(result.boxes.begin(), {BoxKind::unknown, *optimum.best, {}, true});
    return result;
}

std::string next_step(const Problem& problem, const OptimizeResult& result,
                      const Arguments& arguments) {
    const auto is_equation = [](const Constraint& constraint) {
        return constraint.relation == Relation::equal &&
               detail::integer_operand(constraint) == nullptr;
    };
    if (result.outcome == OptimizeOutcome::stopped) {
        return arguments.checkpoint.empty()
                   ? "With --checkpoint FILE, a later run could go on with --resume FILE.\n"
                   : "Go on with --resume " + arguments.checkpoint + ".\n";
    }
    if (result.outcome == OptimizeOutcome::no_bound)
        return "If the objective is bounded, try domains that are finite and leave out poles.\n";
    if (result.outcome == OptimizeOutcome::infeasible && problem.constraints().empty())
        return "The objective is not defined at any point of the domain.\n";
    if (!result.obstacle) return "";
    if (arguments.has_eps && !arguments.all) return "Try without --eps.\n";
    if (arguments.relax == 0 && std::ranges::any_of(problem.constraints(), is_equation))
        return "Try --relax 1e-8, which lets each equation be off by that much.\n";
    return result.best ? "A larger --abs-gap or --rel-gap would accept this enclosure.\n" : "";
}

}  // namespace

OptimizeOptions optimize_options(const Arguments& arguments) {
    OptimizeOptions options;
    options.rel_gap = arguments.rel_gap.value_or(options.rel_gap);
    options.abs_gap = arguments.abs_gap.value_or(options.abs_gap);
    options.relax = arguments.relax;
    options.all = arguments.all;
    options.eps = arguments.eps;
    options.timeout = arguments.timeout;
    options.max_solutions = arguments.max_solutions;
    options.threads = arguments.threads;
    return options;
}

std::unique_ptr<detail::Worker<Interval>> make_optimize_worker(const Problem& problem,
                                                               const Arguments& arguments) {
    return detail::make_bound_worker(problem, optimize_options(arguments), strategy_of(arguments));
}

ExitStatus optimize(const Arguments& arguments) {
    // Every stage takes what is left of this limit.
    const detail::StopScope limit(arguments.timeout, nullptr);
    detail::kept_to_the_end =
        std::make_unique<std::vector<std::shared_ptr<const void>>>().release();
    const auto kept = detail::make_bulky(read_model(arguments));
    const Problem& problem = *kept;
    if (!problem.objective()) {
        throw std::invalid_argument(model_text(arguments).name +
                                    " has no objective; enclos solve finds its solutions");
    }
    if (arguments.rewrite != "auto" && arguments.contractor == "auto")
        throw std::invalid_argument("for optimize, --rewrite needs a --contractor to work on it");
    check_output(problem, arguments);
    const OptimizeResult result = find_optimum(problem, arguments);
    (arguments.json  ? write_optimize_json
     : arguments.csv ? write_table
                     : write_optimize_report)(std::cout, problem, result);
    if (const std::string next = next_step(problem, result, arguments); !next.empty())
        (arguments.json || arguments.csv ? std::cerr : std::cout << '\n') << next;
    if (!arguments.plot.empty()) plot(problem, as_boxes(result), arguments);
    return result.status == Status::complete ? complete : stopped_early;
}

}  // namespace enclos::cli
