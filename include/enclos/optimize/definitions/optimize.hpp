// The entry points of the optimiser: its step and its collector on the engine.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include <enclos/model/dag/stand_in.hpp>
#include <enclos/optimize/best_first.hpp>
#include <enclos/optimize/bounding/policy_bounding.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>
#include <enclos/optimize/separable/separable_bounding.hpp>
#include <enclos/optimize/tree/bound.hpp>
#include <enclos/optimize/tree/bound_step.hpp>
#include <enclos/optimize/tree/optimum_collector.hpp>
#include <enclos/search/run/basic_engine.hpp>
#include <enclos/search/run/first_state.hpp>

namespace enclos {
namespace detail {

inline void check_optimisation(const Problem& problem, const OptimizeOptions& options) {
    require_arithmetic(problem, "the optimiser");
    if (!problem.objective())
        throw std::invalid_argument("the problem has no objective; call minimize or maximize");
    check_options(options);
    require_nonnegative(options.rel_gap, "rel_gap");
    require_nonnegative(options.abs_gap, "abs_gap");
    require_nonnegative(options.relax, "relax");
    if (std::isinf(options.relax)) throw std::invalid_argument("relax must be finite");
    const OptimizeState* const state = options.resume;
    if (state == nullptr) return;
    if (state->variable_count != problem.variable_count() ||
        state->is_maximised != problem.objective()->is_maximised)
        throw std::invalid_argument("the state to resume belongs to another problem");
    if (state->relax != options.relax)
        throw std::invalid_argument("the state to resume has another value of relax");
}

inline std::shared_ptr<const Ordering<Interval>> order_of(const BoundStrategy& strategy,
                                                          const Problem& problem) {
    if (strategy.order) return strategy.order;
    return make_as<Ordering<Interval>, OrderingBy<Interval, BestFirst>>(BestFirst(problem));
}

inline std::unique_ptr<Step<Interval>> make_bound_step(const StandardForm& form,
                                                       const OptimizeOptions& options,
                                                       const BoundStrategy& strategy,
                                                       BestPoint& best) {
    const Problem& problem = form.problem();
    std::unique_ptr<Bounding> bounding;
    if (!strategy.policies || strategy.only_splits) {
        const BoundingOptions wanted{options.all, options.abs_gap, options.rel_gap};
        bounding = make_default_bounding(problem, wanted, strategy.methods);
        // A bound for all boxes alike would not tell which of them hold a minimiser.
        if (strategy.methods.separates_parts && !options.all)
            bounding = make_as<Bounding, SeparableBounding>(problem, wanted, std::move(bounding));
    }
    bool is_copyable = true;
    if (strategy.policies) {
        auto policies = strategy.policies(with_objective_variable(problem));
        is_copyable = policies->can_be_cloned();
        bounding = make_as<Bounding, PolicyBounding>(problem.variable_count(), std::move(policies),
                                                     std::move(bounding));
    }
    UpperBounds upper(problem, strategy.local_solver ? strategy.local_solver(problem) : nullptr);
    // With `all`, eps is for refining the boxes that are within the gap.
    const double eps = options.all ? automatic_eps : options.eps;
    return make_as<Step<Interval>, BoundStep>(form, eps, best, std::move(bounding),
                                              std::move(upper), is_copyable);
}

ENCLOS_INLINE OptimizeResult branch_and_bound(const Problem& problem,
                                              const OptimizeOptions& options,
                                              const BoundStrategy& strategy,
                                              RemoteWorkers<Interval> remote) {
    check_optimisation(problem, options);
    const StopScope limit(options.timeout, options.interrupt);
    const RoundingGuard guard;
    std::shared_ptr<StandardForm> form;
    unless_stopped([&] { form = make_bulky(StandardForm(problem, options.relax)); });
    const auto order = order_of(strategy, problem);
    const double preparation = limit.elapsed();
    BasicEngine<Interval, OptimumCollector> engine(options, std::move(remote), problem, form.get(),
                                                   *order);
    OptimumCollector& collector = engine.collector();
    std::unique_ptr<Step<Interval>> step;
    if (form)
        unless_stopped([&] { step = make_bound_step(*form, options, strategy, collector.best()); });
    if (step) engine.run(*step, *order, true);
    engine.save();
    OptimizeResult result = collector.finish(engine.why_stopped());
    result.stats.seconds += preparation + engine.elapsed();
    return result;
}

/// It learns the best point from each batch, and returns its own with it.
class DistantBoundWorker final : public Worker<Interval> {
public:
    DistantBoundWorker(const Problem& problem, OptimizeOptions options,
                       const BoundStrategy& strategy)
        : options_(std::move(options)),
          form_(problem, options_.relax),
          best_(options_),
          worker_(make_bound_step(form_, options_, strategy, best_), *order_of(strategy, problem)) {
    }

    void work(Batch<Interval>& batch, const std::atomic<bool>& someone_waits) override {
        best_.receive(batch.segment.findings);
        worker_.work(batch, someone_waits);
        best_.send(batch.segment.findings);
    }

private:
    OptimizeOptions options_;
    StandardForm form_;
    BestPoint best_;
    LocalWorker<Interval> worker_;
};

ENCLOS_INLINE std::unique_ptr<Worker<Interval>> make_bound_worker(const Problem& problem,
                                                                  const OptimizeOptions& options,
                                                                  const BoundStrategy& strategy) {
    check_optimisation(problem, options);
    const RoundingGuard guard;
    return make_as<Worker<Interval>, DistantBoundWorker>(problem, options, strategy);
}

}  // namespace detail

ENCLOS_INLINE OptimizeResult optimize(const Problem& problem, const OptimizeOptions& options) {
    return detail::branch_and_bound(problem, options, {});
}

ENCLOS_INLINE OptimalRange optimal_range(const Problem& problem, const Expr& f,
                                         const OptimizeOptions& options) {
    const detail::StopScope limit(options.timeout, nullptr);
    // The first must leave time for the second.
    OptimizeOptions each{.rel_gap = options.rel_gap,
                         .abs_gap = options.abs_gap,
                         .relax = options.relax,
                         .eps = options.eps,
                         .timeout = options.timeout / 2,
                         .interrupt = options.interrupt,
                         .threads = options.threads};
    Problem copy = problem;
    copy.minimize(f);
    const OptimizeResult least = optimize(copy, each);
    if (least.optimum.is_empty()) return {Interval::empty()};
    copy.maximize(f);
    each.timeout = options.timeout;
    const OptimizeResult most = optimize(copy, each);
    if (most.optimum.is_empty() || least.optimum.lo() > most.optimum.hi())
        return {Interval::empty()};
    return {Interval(least.optimum.lo(), most.optimum.hi()),
            least.status != Status::complete ? least.status : most.status};
}

}  // namespace enclos
