// The points that a problem's distances join. A model does not say which variables make up a point,
// so that is guessed. A wrong guess only loses triangles: any tuples of coordinates obey the
// triangle inequality, and each edge is exactly the distance between its two tuples.
#pragma once

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include <enclos/distance/points.hpp>
#include <enclos/distance/structure/recognition.hpp>

namespace enclos::detail {

class DistanceGraph {
public:
    struct Edge {
        std::size_t first;  ///< Less than `second`.
        std::size_t second;
        std::size_t distance;
    };

    DistanceGraph(const std::vector<Distance>& distances, std::size_t variable_count)
        : uses_(variable_count), leaders_(variable_count) {
        std::iota(leaders_.begin(), leaders_.end(), std::size_t{0});
        for (std::size_t d = 0; d < distances.size(); ++d) {
            for (const auto& [from, to] : distances[d].legs) {
                uses_[from.node()->variable].insert(d);
                if (to.is_constant()) continue;
                uses_[to.node()->variable].insert(d);
                const std::size_t a = leader(from);
                const std::size_t b = leader(to);
                leaders_[std::max(a, b)] = std::min(a, b);
            }
        }
        assign_axes(distances);
        for (std::size_t d = 0; d < distances.size(); ++d) add_edge(d, distances[d].legs);
        for (Point& point : points_) point.resize(axes_);
    }

    [[nodiscard]] std::size_t axes() const { return axes_; }
    [[nodiscard]] const std::vector<Point>& points() const { return points_; }
    [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }

private:
    /// Variables that are subtracted from each other lie along one axis. The first leads them.
    std::size_t leader(const Expr& variable) {
        std::size_t j = variable.node()->variable;
        while (leaders_[j] != j) j = leaders_[j] = leaders_[leaders_[j]];
        return j;
    }

    /// In the order of declaration, each leader takes the first axis that its rivals leave.
    void assign_axes(const std::vector<Distance>& distances) {
        std::map<std::size_t, std::set<std::size_t>> rivals;
        for (const Distance& distance : distances) {
            for (const Leg& leg : distance.legs) {
                for (const Leg& other : distance.legs)
                    rivals[leader(leg.from)].insert(leader(other.from));
            }
        }
        for (const auto& [own, others] : rivals) {
            std::set<std::size_t> taken;
            for (const std::size_t other : others) {
                if (other < own) taken.insert(axis_of_[other]);
            }
            while (taken.contains(axis_of_[own])) ++axis_of_[own];
        }
    }

    void add_edge(std::size_t distance, const std::vector<Leg>& legs) {
        std::set<std::size_t> axes;
        for (const Leg& leg : legs) axes.insert(axis_of_[leader(leg.from)]);
        if (axes.size() < legs.size() || *axes.rbegin() >= most_axes) return;
        axes_ = std::max(axes_, *axes.rbegin() + 1);

        std::array<Point, 2> best = ends_of(legs, 0);
        for (std::size_t turned = 2; turned < std::size_t{1} << legs.size(); turned += 2) {
            const std::array<Point, 2> ends = ends_of(legs, turned);
            if (cohesion(ends[0]) + cohesion(ends[1]) > cohesion(best[0]) + cohesion(best[1]))
                best = ends;
        }
        const std::size_t a = number_of(best[0]);
        const std::size_t b = number_of(best[1]);
        edges_.push_back({std::min(a, b), std::max(a, b), distance});
    }

    /// A square hides the direction of its leg. `turned` has a bit for each.
    std::array<Point, 2> ends_of(const std::vector<Leg>& legs, std::size_t turned) {
        std::array<Point, 2> ends{Point(most_axes), Point(most_axes)};
        for (std::size_t k = 0; k < legs.size(); ++k) {
            const std::size_t axis = axis_of_[leader(legs[k].from)];
            const std::size_t side = (turned >> k) % 2;
            ends[side][axis] = legs[k].from;
            ends[1 - side][axis] = legs[k].to;
        }
        return ends;
    }

    /// How often its variables meet in other distances, as those of a true point do in all.
    [[nodiscard]] std::ptrdiff_t cohesion(const Point& point) const {
        std::ptrdiff_t meetings = 0;
        for (std::size_t k = 0; k < most_axes; ++k) {
            const Expr& x = point[k];
            const Expr& y = point[(k + 1) % most_axes];
            if (x.is_constant() || y.is_constant()) continue;
            const std::set<std::size_t>& of_y = uses_[y.node()->variable];
            count_work(4 * uses_[x.node()->variable].size());
            meetings += std::ranges::count_if(uses_[x.node()->variable],
                                              [&of_y](std::size_t d) { return of_y.contains(d); }) -
                        1;
        }
        return meetings;
    }

    std::size_t number_of(const Point& point) {
        const std::array key{point[0].node().get(), point[1].node().get(), point[2].node().get()};
        const auto [entry, fresh] = numbers_.try_emplace(key, points_.size());
        if (fresh) points_.push_back(point);
        return entry->second;
    }

    std::vector<std::set<std::size_t>> uses_;  ///< For each variable, its distances.
    std::vector<std::size_t> leaders_;
    std::map<std::size_t, std::size_t> axis_of_;  ///< For each leader.
    std::map<std::array<const Node*, most_axes>, std::size_t> numbers_;
    std::size_t axes_ = 0;
    std::vector<Point> points_;
    std::vector<Edge> edges_;
};

}  // namespace enclos::detail
