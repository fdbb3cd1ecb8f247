// What finds upper bounds, as the code that does not compile it sees it.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include <enclos/optimize/local/erased_solver.hpp>

namespace enclos::detail {

struct ProvedPoint {
    Box box;    ///< In n variables. It holds a feasible point,
    double hi;  ///< whose objective is at most this.
};

/// The working part of `UpperBounds`.
class PointFinder {
public:
    virtual ~PointFinder() = default;
    virtual std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& node,
                                             double best) = 0;
    virtual std::optional<ProvedPoint> insist(const Box& node, double best) = 0;
    virtual std::optional<ProvedPoint> solve_from(std::span<const double> start, double best) = 0;
    [[nodiscard]] virtual std::unique_ptr<PointFinder> clone() const = 0;
};

/// With the default local solver if `solver` is null.
template <OnDemand = void>
std::unique_ptr<PointFinder> make_point_finder(const Problem& problem,
                                               std::unique_ptr<ErasedLocalSolver> solver);

}  // namespace enclos::detail
