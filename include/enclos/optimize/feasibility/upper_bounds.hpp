// Upper bounds on a minimum, from boxes that are proved to hold a feasible point.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>

#include <enclos/optimize/local_solver.hpp>

namespace enclos::detail {

struct ProvedPoint {
    Box box;    ///< In n variables. It holds a feasible point,
    double hi;  ///< whose objective is at most this.
};

/// A user's local solver behind pointers.
class ErasedLocalSolver {
public:
    virtual ~ErasedLocalSolver() = default;
    virtual bool improve(std::span<double> point, const Box& within) = 0;
    [[nodiscard]] virtual std::unique_ptr<ErasedLocalSolver> clone() const = 0;
};

template <LocalSolver S>
class HeldLocalSolver final : public ErasedLocalSolver {
public:
    explicit HeldLocalSolver(S solver) : solver_(std::move(solver)) {}

    bool improve(std::span<double> point, const Box& within) override {
        const CallersRounding rounding;
        return solver_.improve(point, within);
    }
    [[nodiscard]] std::unique_ptr<ErasedLocalSolver> clone() const override {
        return std::make_unique<HeldLocalSolver>(solver_);
    }

private:
    S solver_;
};

/// The working part of `UpperBounds`.
class PointFinder {
public:
    virtual ~PointFinder() = default;
    virtual std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& node,
                                             double best) = 0;
    [[nodiscard]] virtual std::unique_ptr<PointFinder> clone() const = 0;
};

/// With the default local solver if `solver` is null.
template <OnDemand = void>
std::unique_ptr<PointFinder> make_point_finder(const Problem& problem,
                                               std::unique_ptr<ErasedLocalSolver> solver);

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

    BasicUpperBounds(const BasicUpperBounds& other) : finder_(other.finder_->clone()) {}
    BasicUpperBounds(BasicUpperBounds&&) noexcept = default;
    BasicUpperBounds& operator=(BasicUpperBounds other) noexcept {
        finder_.swap(other.finder_);
        return *this;
    }
    ~BasicUpperBounds() = default;

    /// Looks for a point whose objective is below `best`, which is infinite while there is none.
    /// The point may lie outside the node. Only the first n entries of the guess and of the node
    /// are read. Most calls decline at once: the effort is a share of the thread's `work_done`.
    std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& node, double best) {
        return finder_->offer(guess, node, best);
    }

private:
    std::unique_ptr<PointFinder> finder_;
};

using UpperBounds = BasicUpperBounds<>;

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/optimize/feasibility/point_search.hpp>
#endif
