// enclos solve and enclos contract.
#include <iostream>
#include <stdexcept>

#include <enclos/io/report.hpp>
#include <enclos/proof/exact/exact_proofs.hpp>
#include <enclos/search/branch_and_prune.hpp>
#include <enclos/strategy/names/catalogue.hpp>

#include "commands.hpp"
#include "host.hpp"
#include "machines.hpp"
#include "models.hpp"
#include "monitor.hpp"
#include "names.hpp"
#include "output.hpp"
#include "precision.hpp"

namespace enclos::cli {

void check_strategy(const Arguments& arguments) {
    Problem trivial;
    trivial.add(trivial.variable("x", {0, 1}) == 0);
    const Problem other = catalogue().rewrite(trivial, arguments.rewrite).problem;
    static_cast<void>(catalogue().contractor(trivial, arguments.contractor, &other));
    static_cast<void>(catalogue().splitter(trivial, arguments.split));
}

std::unique_ptr<detail::Policies<Interval>> policies_of(const Problem& problem,
                                                        const Arguments& arguments) {
    const std::optional<Problem> plain = detail::for_policies(problem);
    if (plain && plain->constraints().empty()) {
        check_strategy(arguments);
        return detail::formula_search_of(problem)->make_idle_policies();
    }
    const Problem& narrowed = plain ? *plain : problem;
    return std::make_unique<detail::PolicyPair<AnyContractor, AnySplitter>>(
        contractor_of(narrowed, arguments), catalogue().splitter(narrowed, arguments.split));
}

std::unique_ptr<detail::Ordering<Interval>> order_of(const Arguments& arguments) {
    if (arguments.order == "breadth")
        return std::make_unique<detail::OrderingBy<Interval, BreadthFirst>>();
    return std::make_unique<detail::OrderingBy<Interval, DepthFirst>>();
}

namespace {

/// A Minibex file with an objective is meant for nothing else. Other languages may hold both.
void check_objective(const Problem& problem, const ModelText& text) {
    if (!problem.objective()) return;
    if (!text.is_realpaver && !text.is_ampl)
        throw std::invalid_argument(text.name + " has an objective; use enclos optimize");
    std::cerr << "note: the objective is ignored; enclos optimize heeds it\n";
}

Result search(const Problem& problem, const Arguments& arguments) {
    Monitor monitor(problem, arguments);
    SolveOptions options = monitor.options();
    options.interrupt = &catch_signals();
    bool is_built = false;
    const auto build = [&] {
        auto policies = policies_of(problem, arguments);
        is_built = true;
        return policies;
    };
    const auto output_cost = [&](const Result& sample) {
        return seconds_to_print_a_box(problem, sample, arguments);
    };
    Result result = detail::build_and_solve(
        problem, options, build, *order_of(arguments),
        {other_machines(arguments, options), output_cost, detail::make_exact_proofs<Interval>});
    if (!is_built) check_strategy(arguments);
    return result;
}

}  // namespace

std::unique_ptr<detail::Worker<Interval>> make_worker(const Problem& problem,
                                                      const Arguments& arguments,
                                                      const SolveOptions& options) {
    return detail::make_prune_worker(problem, options, policies_of(problem, arguments));
}

ExitStatus solve(const Arguments& arguments) {
    // Every stage takes what is left of this limit.
    const detail::StopScope limit(arguments.timeout, nullptr);
    detail::kept_to_the_end =
        std::make_unique<std::vector<std::shared_ptr<const void>>>().release();
    const auto kept = detail::make_bulky(read_model(arguments));
    const Problem& problem = *kept;
    check_objective(problem, model_text(arguments));
    if (arguments.bits != 0) detail::require_arithmetic(problem, "--bits");
    check_output(problem, arguments);
    auto result = detail::make_bulky(search(problem, arguments));
    if (arguments.bits != 0) {
        result = detail::make_bulky(print_refined(problem, *result, arguments, catch_signals()));
    } else {
        print_result(std::cout, problem, *result, arguments);
    }
    advise_and_plot(problem, *result, arguments);
    return result->status == Status::complete ? complete : stopped_early;
}

ExitStatus contract(const Arguments& arguments) {
    const Problem problem = read_model(arguments);
    AnyContractor contractor = contractor_of(problem, arguments);
    const detail::StopScope clock(arguments.timeout, nullptr);
    Result result;
    Box box = problem.box();
    if (contractor.contract(box)) result.boxes.push_back({BoxKind::unknown, box});
    result.stats = {.nodes = 1, .revisions = contractor.revisions(), .seconds = clock.elapsed()};
    if (arguments.json || arguments.csv) {
        print_result(std::cout, problem, result, arguments);
    } else if (result.boxes.empty()) {
        std::cout << "No solution: the box was contracted to nothing.\n";
    } else {
        std::cout << "Every solution lies in this box.\n";
        detail::write_box(std::cout, problem, result.boxes.front());
    }
    return complete;
}

}  // namespace enclos::cli
