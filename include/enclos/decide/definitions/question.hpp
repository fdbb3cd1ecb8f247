// Runs the search for one solution on the engine, and reads its end.
#pragma once

#include <optional>
#include <utility>

#include <enclos/decide/logic/import.hpp>
#include <enclos/decide/tree/decide_step.hpp>
#include <enclos/decide/tree/open_boxes.hpp>
#include <enclos/decide/tree/question.hpp>
#include <enclos/search/run/basic_engine.hpp>

namespace enclos::detail::deciding {

inline void explain(Outcome& outcome, Status status) {
    outcome.decision.status = status;
    outcome.decision.reason =
        status == Status::timeout       ? "the time limit was reached"
        : status == Status::interrupted ? "the search was interrupted"
        : status == Status::limit
            ? "the open boxes were about to fill the memory"
            : "a box that is too small or too far out to split is neither refuted nor "
              "proved to hold a solution; constraints may touch there";
}

ENCLOS_INLINE Outcome decide_formula(Logic& logic, Id root, SolveOptions options,
                                     const BeforeSearch& before) {
    check_options(options);
    const RoundingGuard guard;
    const StopScope stop(options.timeout, options.interrupt);
    Outcome outcome;
    Decision& decision = outcome.decision;
    SharedVerdict verdict;
    std::optional<SearchSpace> space;
    std::optional<DecideStep> step;
    bool is_ready = unless_stopped([&] { space.emplace(logic, root); });
    if (is_ready && before) before(space->problem, options);
    is_ready = is_ready && unless_stopped([&] { step.emplace(*space, options.eps, verdict); });
    if (!is_ready) {
        explain(outcome, status_of(stop));
        decision.stats.seconds = stop.elapsed();
        return outcome;
    }
    BasicEngine<Interval, OpenBoxes> engine(options, {}, verdict,
                                            first_state(space->problem, options));
    engine.run(*step, OrderingBy<Interval>(), true);
    engine.save();
    OpenBoxes& boxes = engine.collector();
    const bool is_done = boxes.finish();
    decision.stats = {boxes.queue.counts.nodes, boxes.queue.counts.revisions,
                      boxes.progress(stop.elapsed()).seconds};
    if (verdict.truth == Truth::yes) {
        decision.answer = Answer::sat;
        outcome.witness = std::move(verdict.witness);
    } else if (verdict.truth == Truth::no || (is_done && boxes.given_up.empty())) {
        decision.answer = Answer::unsat;
    } else {
        explain(outcome, is_done || boxes.has_lost_hope ? Status::complete : engine.why_stopped());
    }
    return outcome;
}

ENCLOS_INLINE Decision decide_problem(const Problem& problem, const SolveOptions& options,
                                      const BeforeSearch& before) {
    check_options(options);
    const StopScope stop(options.timeout, options.interrupt);
    Logic logic;
    Id root = 0;
    Outcome outcome;
    if (unless_stopped([&] { root = Import(logic)(problem); })) {
        outcome = decide_formula(logic, root, options, before);
    } else {
        explain(outcome, status_of(stop));
    }
    Decision& decision = outcome.decision;
    if (decision.answer == Answer::sat) decision.witness = Box(problem.variable_count());
    for (std::size_t j = 0; j < decision.witness.size(); ++j) {
        const Value& value = outcome.witness[j];
        decision.witness[j] = value.range;
        decision.exact.push_back(value.exact ? value.exact->str() : "");
    }
    return std::move(decision);
}

}  // namespace enclos::detail::deciding
