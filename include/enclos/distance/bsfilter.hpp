// BSFilter (Batnini, 2005): bounds the distance between every two points by triangle inequalities,
// and narrows the points by those distances. A round takes n^3 steps for n points.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include <enclos/contract/three_b.hpp>
#include <enclos/distance/geometry/closure.hpp>
#include <enclos/distance/structure/graph.hpp>
#include <enclos/distance/structure/system.hpp>

namespace enclos {

struct BsFilterOptions {
    /// Another round follows if some coordinate or distance lost more than this share.
    double ratio = 0.1;
    /// Whether each triangle is also made 3B consistent.
    bool shave_triangles = false;
};

/// It reads only the distance constraints.
class BsFilter {
public:
    explicit BsFilter(const Problem& problem, BsFilterOptions options = {})
        : system_(problem),
          triangle_(closure_of_triangle(detail::checked_ratio(options.ratio))),
          shave_triangles_(options.shave_triangles) {
        const detail::DistanceGraph graph(system_.distances(), problem.variable_count());
        edges_ = graph.edges();
        std::map<const detail::Node*, std::size_t> place_of;
        std::vector<detail::Closure::Places> points;
        for (const Point& point : graph.points()) {
            detail::Closure::Places& places = points.emplace_back();
            for (std::size_t k = 0; k < point.size(); ++k) {
                const auto [entry, fresh] =
                    place_of.try_emplace(point[k].node().get(), coordinates_.size());
                if (fresh) coordinates_.emplace_back(point[k]);
                places[k] = entry->second;
            }
        }
        closure_ = {std::move(points), graph.axes(), coordinates_.size(), options.ratio};
        closed_ = Box(closure_.box_size());
    }

    bool contract(Box& box) {
        const RoundingGuard guard;
        system_.require_size(box);
        if (box.is_empty()) return false;
        load(box);
        if (!closure_.contract(closed_)) return false;
        if (shave_triangles_ && !(shave_triangles() && closure_.contract(closed_))) return false;
        for (std::size_t k = 0; k < coordinates_.size(); ++k) {
            if (const auto variable = coordinates_[k].variable) box[*variable] = closed_[k];
        }
        return std::ranges::all_of(edges_, [&](const Edge& edge) {
            return system_.impose_length(edge.distance, U(length_of(edge)), box);
        });
    }

    [[nodiscard]] std::uint64_t revisions() const {
        return closure_.revisions() + triangle_.revisions();
    }

private:
    using U = detail::Shell::U;
    using Edge = detail::DistanceGraph::Edge;
    static constexpr std::size_t most_axes = detail::most_axes;

    /// On three points in space and their three lengths. In the plane, each z is zero.
    static detail::Closure closure_of_triangle(double ratio) {
        return {{{0, 1, 2}, {3, 4, 5}, {6, 7, 8}}, most_axes, 3 * most_axes, ratio};
    }

    Interval& length_of(const Edge& edge) {
        return closed_[closure_.length(edge.first, edge.second)];
    }

    void load(const Box& box) {
        std::ranges::fill(closed_, detail::nonnegative<Interval>());
        for (std::size_t k = 0; k < coordinates_.size(); ++k) closed_[k] = coordinates_[k].in(box);
        for (const Edge& edge : edges_) {
            const Interval allowed(sqrt(system_.squared(edge.distance, box)));
            length_of(edge) = intersect(length_of(edge), allowed);
        }
    }

    bool shave_triangles() {
        for (std::size_t k = 0; k < closure_.points().size(); ++k) {
            for (std::size_t j = 0; j < k; ++j) {
                for (std::size_t i = 0; i < j; ++i) {
                    if (should_stop()) return true;
                    if (!shave({i, j, k})) return false;
                }
            }
        }
        return true;
    }

    bool shave(const std::array<std::size_t, 3>& corners) {
        const auto for_each_side = [&](auto visit) {
            for (std::size_t c = 0; c < corners.size(); ++c) {
                const detail::Closure::Places& places = closure_.points()[corners[c]];
                for (std::size_t k = 0; k < closure_.axes(); ++k)
                    visit(corners_[c * most_axes + k], closed_[places[k]]);
                // Closure::length puts the pairs in the order (0, 1), (0, 2), (1, 2).
                visit(corners_[3 * most_axes + c],
                      closed_[closure_.length(corners[c / 2], corners[c == 0 ? 1 : 2])]);
            }
        };
        for_each_side([](Interval& local, const Interval& shared) { local = shared; });
        if (!triangle_.contract(corners_)) return false;
        for_each_side(
            [](const Interval& local, Interval& shared) { shared = intersect(shared, local); });
        return true;
    }

    detail::DistanceSystem system_;
    std::vector<Edge> edges_;
    std::vector<detail::Coordinate> coordinates_;
    detail::Closure closure_;
    Box closed_;  ///< The coordinates, then the lengths.
    ThreeB<detail::Closure> triangle_;
    Box corners_ = Box(3 * most_axes + 3, 0);
    bool shave_triangles_;
};

}  // namespace enclos
