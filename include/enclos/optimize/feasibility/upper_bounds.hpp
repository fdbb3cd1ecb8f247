// Upper bounds on a minimum, from boxes that are proved to hold a feasible point.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>

#include <enclos/optimize/feasibility/point_finder.hpp>
#include <enclos/optimize/local_solver.hpp>
#include <enclos/support/cloned.hpp>

namespace enclos::detail {

/// Serves one thread; copies are independent. A problem with no objective has the objective 0.
template <OnDemand Demand = void>
class BasicUpperBounds {
public:
    explicit BasicUpperBounds(const Problem& problem,
                              std::unique_ptr<ErasedLocalSolver> solver = nullptr)
        : finder_(make_point_finder<Demand>(problem, std::move(solver))) {}
    template <LocalSolver S>
    BasicUpperBounds(const Problem& problem, S solver)
        : BasicUpperBounds(problem, std::make_unique<HeldLocalSolver<S>>(std::move(solver))) {}

    /// Looks for a point whose objective is below `best`, which is infinite while there is none.
    /// The point may lie outside the node. Only the first n entries of the guess and of the node
    /// are read. Most calls decline at once: the effort is a share of the thread's `work_done`.
    std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& node, double best) {
        return finder_->offer(guess, node, best);
    }

    /// The same at the middle of a node that is too small to split. It never declines.
    std::optional<ProvedPoint> insist(const Box& node, double best) {
        return finder_->insist(node, best);
    }

    /// One local solve from this point in n variables, within a hundred times its size, so that it
    /// ends even if the objective is unbounded. It never declines.
    std::optional<ProvedPoint> solve_from(std::span<const double> start, double best) {
        return finder_->solve_from(start, best);
    }

private:
    Cloned<PointFinder> finder_;
};

using UpperBounds = BasicUpperBounds<>;

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/feasibility/point_search.hpp>
#endif
