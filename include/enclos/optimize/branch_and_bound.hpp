// The optimiser, put together from a contractor, a splitter, an order and a local solver.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include <enclos/optimize/best_first.hpp>
#include <enclos/optimize/feasibility/upper_bounds.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/optimize/tree/bound.hpp>
#include <enclos/search/splitters.hpp>

namespace enclos {

/// As a policy of BranchAndBound, the one that `optimize` uses. That splitter needs that
/// contractor, so beside any other it stands for SmearRelative.
struct DefaultPolicy {};

namespace detail {

template <class P>
concept IsDefaultPolicy = std::same_as<P, DefaultPolicy>;

template <class C>
concept ContractsDoubles = Contractor<C> && std::same_as<IntervalOf<C>, Interval>;

template <class Policy>
Policy build_policy([[maybe_unused]] const Problem& problem) {
    if constexpr (std::constructible_from<Policy, const Problem&>) {
        return Policy(problem);
    } else {
        return Policy();
    }
}

}  // namespace detail

/// Policies are built for each search, on the problem as the optimiser sees it: its variables keep
/// their numbers, its objective is minimised, and relaxed equations are inequalities. For the
/// contractor and the splitter it has one more variable, which equals the objective.
template <class C = DefaultPolicy, class S = DefaultPolicy, NodeOrder Order = BestFirst,
          class Local = DefaultPolicy>
class BranchAndBound {
    static_assert(detail::IsDefaultPolicy<C> || detail::ContractsDoubles<C>,
                  "the first policy must be a Contractor on Interval");
    static_assert(detail::IsDefaultPolicy<S> || Splitter<S>,
                  "the second policy must be a Splitter");
    static_assert(detail::IsDefaultPolicy<Local> || LocalSolver<Local>,
                  "the fourth policy must be a LocalSolver");

public:
    template <class Policy>
    using Builder = std::function<Policy(const Problem&)>;

    /// It keeps a copy of the problem. By default a policy is constructed from the problem that it
    /// is to work on, or else from nothing.
    explicit BranchAndBound(Problem problem, Builder<C> contractor = detail::build_policy<C>,
                            Builder<S> splitter = detail::build_policy<S>,
                            Builder<Order> order = detail::build_policy<Order>,
                            Builder<Local> local_solver = detail::build_policy<Local>)
        : problem_(std::move(problem)) {
        using detail::IsDefaultPolicy;
        strategy_.order = std::make_shared<detail::OrderingBy<Interval, Order>>(order(problem_));
        if constexpr (!IsDefaultPolicy<C> && !IsDefaultPolicy<S>) {
            use<C, S>(std::move(contractor), std::move(splitter));
        } else if constexpr (!IsDefaultPolicy<C>) {
            use<C, SmearRelative>(std::move(contractor), detail::build_policy<SmearRelative>);
        } else if constexpr (!IsDefaultPolicy<S>) {
            use<detail::NoContraction, S>(detail::build_policy<detail::NoContraction>,
                                          std::move(splitter));
            strategy_.only_splits = true;
        }
        if constexpr (!IsDefaultPolicy<Local>) {
            strategy_.local_solver = [build = std::move(local_solver)](const Problem& form) {
                return detail::make_as<detail::ErasedLocalSolver, detail::HeldLocalSolver<Local>>(
                    build(form));
            };
        }
    }

    /// Each call searches the whole domain anew, unless it is given a state to resume.
    [[nodiscard]] OptimizeResult optimize(const OptimizeOptions& options = {}) const {
        return detail::branch_and_bound(problem_, options, strategy_);
    }

private:
    template <class A, class B>
    void use(Builder<A> contractor, Builder<B> splitter) {
        strategy_.policies = [contractor = std::move(contractor),
                              splitter = std::move(splitter)](const Problem& extended) {
            return detail::make_as<detail::Policies<Interval>, detail::PolicyPair<A, B>>(
                contractor(extended), splitter(extended));
        };
    }

    Problem problem_;
    detail::BoundStrategy strategy_;
};

}  // namespace enclos
