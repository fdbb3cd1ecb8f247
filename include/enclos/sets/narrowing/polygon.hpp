// The inside of a polygon, as a leaf. Call under a guard.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include <enclos/eval/tape/work.hpp>
#include <enclos/sets/plan/plan.hpp>

namespace enclos::detail::sets {

/// By the even-odd rule, with its edges.
template <OnDemand = void>
class Polygon final : public SetLeaf {
public:
    using Point = std::array<double, 2>;

    explicit Polygon(const std::vector<Point>& vertices)
        : vertices_(vertices.begin(), vertices.end()) {
        if (vertices.size() < 3) throw std::invalid_argument("a polygon needs three vertices");
        for (const auto& [x, y] : vertices) {
            if (!std::isfinite(x) || !std::isfinite(y))
                throw std::invalid_argument("the vertices of a polygon must be finite");
        }
    }

    /// Each slab around the hull of the edges in the box lies on one side of them, so one of its
    /// points tells which.
    bool narrow(Box& box, bool keeps_inside) override {
        if (box.size() != 2) throw std::invalid_argument("a polygon lies in a plane");
        const Plane whole{Side(box[0]), Side(box[1])};
        Plane rim{Side::empty(), Side::empty()};
        for (std::size_t k = 0; k < vertices_.size(); ++k) absorb_edge(k, whole, rim);
        work_done += 10 * vertices_.size();
        const auto keeps = [&](double x, double y) {
            return contains_point(x, y).value_or(keeps_inside) == keeps_inside;
        };
        if (rim[0].is_empty()) return keeps(whole[0].lo(), whole[1].lo());
        Plane kept = rim;
        for (std::size_t j = 0; j < 2; ++j) {
            for (const double end : {whole[j].lo(), whole[j].hi()}) {
                const bool is_slab = end < rim[j].lo() || end > rim[j].hi();
                if (!is_slab || !(j == 0 ? keeps(end, whole[1].lo()) : keeps(rim[0].lo(), end)))
                    continue;
                kept[j] = Side(std::min(end, kept[j].lo()), std::max(end, kept[j].hi()));
                if (j == 0) kept[1] = whole[1];
            }
        }
        box[0] = Interval(kept[0]);
        box[1] = Interval(kept[1]);
        return true;
    }

    [[nodiscard]] std::unique_ptr<SetLeaf> clone() const override {
        return std::make_unique<Polygon>(*this);
    }

private:
    using Plane = std::array<Side, 2>;

    [[nodiscard]] const Point& after(std::size_t k) const {
        return vertices_[(k + 1) % vertices_.size()];
    }

    /// The edge is a + t (b - a), for t in [0, 1].
    void absorb_edge(std::size_t k, const Plane& box, Plane& rim) const {
        const Point& a = vertices_[k];
        const Point& b = after(k);
        Plane part;
        for (std::size_t j = 0; j < 2; ++j) {
            part[j] = intersect(box[j], hull(Side(a[j]), Side(b[j])));
            if (part[j].is_empty()) return;
        }
        Side t(0, 1);
        for (std::size_t j = 0; j < 2; ++j)
            t = mul_rev(Side(b[j]) - Side(a[j]), part[j] - Side(a[j]), t);
        for (std::size_t j = 0; j < 2; ++j) {
            part[j] = intersect(part[j], Side(a[j]) + t * (Side(b[j]) - Side(a[j])));
            if (part[j].is_empty()) return;
        }
        for (std::size_t j = 0; j < 2; ++j) rim[j] = hull(rim[j], part[j]);
    }

    /// Counts the edges to the right of the point. Nothing if rounding hides the side of one.
    [[nodiscard]] std::optional<bool> contains_point(double x, double y) const {
        if (!std::isfinite(x) || !std::isfinite(y)) return false;
        bool is_inside = false;
        for (std::size_t k = 0; k < vertices_.size(); ++k) {
            const Point& a = vertices_[k];
            const Point& b = after(k);
            if ((a[1] > y) == (b[1] > y)) continue;
            const Side turn = (Side(b[0]) - Side(a[0])) * (Side(y) - Side(a[1])) -
                              (Side(b[1]) - Side(a[1])) * (Side(x) - Side(a[0]));
            if (contains(turn, 0)) return std::nullopt;
            if ((turn.lo() > 0) == (b[1] > a[1])) is_inside = !is_inside;
        }
        return is_inside;
    }

    LeanVector<Point> vertices_;
};

}  // namespace enclos::detail::sets
