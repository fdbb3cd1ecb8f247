// The search, put together from a contractor, a splitter and an order.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include <enclos/search/cores.hpp>
#include <enclos/search/explorer.hpp>
#include <enclos/search/splitters.hpp>
#include <enclos/search/supervisor.hpp>

namespace enclos {

template <Contractor C,
          Splitter<detail::IntervalOf<C>> S = BasicSmearRelative<detail::IntervalOf<C>>,
          NodeOrder<detail::IntervalOf<C>> Order = DepthFirst>
class BranchAndPrune {
public:
    using interval_type = detail::IntervalOf<C>;

    /// Builds the contractor and the splitter from the problem, of which it keeps a copy.
    explicit BranchAndPrune(const Problem& problem)
        : BranchAndPrune(problem, C(problem), S(problem)) {}

    BranchAndPrune(Problem problem, C contractor, S splitter, Order order = {})
        : problem_(std::move(problem)),
          contractor_(std::move(contractor)),
          splitter_(std::move(splitter)),
          order_(std::move(order)) {}

    /// Each call searches the whole domain anew, unless it is given a state to resume.
    BasicResult<interval_type> solve(const BasicSolveOptions<interval_type>& options = {}) {
        return solve(options, {});
    }

    /// Not for users: with what the command line adds.
    BasicResult<interval_type> solve(const BasicSolveOptions<interval_type>& options,
                                     const detail::Extras<interval_type>& extras) {
        const RoundingGuard guard;
        detail::Supervisor<interval_type> supervisor(problem_, options, extras.aftermath);
        constexpr bool copies = detail::abandons_steps<C, S>;
        std::conditional_t<copies, C, C&> contractor = contractor_;
        std::conditional_t<copies, S, S&> splitter = splitter_;
        std::optional<detail::Explorer<C, S>> explorer;
        detail::unless_stopped([&] {
            explorer.emplace(problem_, contractor, splitter, options, supervisor.regions());
        });
        if (explorer) run(supervisor, *explorer, options, extras.others);
        return supervisor.finish(wants_gaps(splitter_));
    }

private:
    static constexpr bool can_share_work =
        std::same_as<Order, DepthFirst> && std::copy_constructible<C> && std::copy_constructible<S>;

    void run(detail::Supervisor<interval_type>& supervisor, detail::Explorer<C, S>& explorer,
             [[maybe_unused]] const BasicSolveOptions<interval_type>& options,
             [[maybe_unused]] const detail::Reinforcements<interval_type>& others) {
        if constexpr (can_share_work) {
            std::size_t threads = options.threads;
            // Counting the cores reads files, which a short search is spared.
            const auto crew_size = [&] {
                if (threads == 0) threads = std::min(detail::usable_cores(), detail::most_threads);
                return threads + others.count;
            };
            const auto hire = [&](std::size_t k) -> std::unique_ptr<detail::Worker<interval_type>> {
                if (k >= threads) return others.hire(k - threads);
                return std::make_unique<detail::LocalWorker<C, S>>(problem_, contractor_, splitter_,
                                                                   options, explorer.regions());
            };
            if (threads != 1 || others.count > 0)
                return supervisor.run(explorer, order_, crew_size, hire);
        }
        supervisor.run(explorer, order_);
    }

    Problem problem_;
    C contractor_;
    S splitter_;
    Order order_;
};

namespace detail {

/// Solves with the search that `build()` returns, and counts building it against the limits. If
/// they stop that, nothing is explored.
Result build_and_solve(const Problem& problem, const SolveOptions& options, auto build,
                       const Extras<Interval>& extras = {}) {
    const StopScope stop(options.timeout, options.interrupt);
    std::optional<decltype(build())> solver;
    if (unless_stopped([&] { solver.emplace(build()); })) return solver->solve(options, extras);
    const RoundingGuard guard;
    return Supervisor<Interval>(problem, options).finish();
}

}  // namespace detail
}  // namespace enclos
