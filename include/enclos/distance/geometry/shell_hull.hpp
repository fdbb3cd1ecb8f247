// Slabs around the part of a box that lies in a spherical shell: tangents of the outer sphere in
// each orthant, and chords across the corners that the inner sphere cuts off. Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include <enclos/distance/geometry/shell.hpp>

namespace enclos::detail {

class ShellHull {
public:
    using U = Shell::U;
    using Vector = std::array<double, most_axes>;

    /// direction . x lies in `range`.
    struct Slab {
        Vector direction;
        U range;
    };

    /// False if no point of the box lies in the shell.
    bool enclose(const Shell& shell) {
        slabs_.clear();
        shell_ = shell;
        if (!shell_.project()) return false;
        add_sides(shell);
        if (!std::ranges::all_of(shell_.sides, is_bounded<U>)) return true;
        find_vertices();
        add_chords();
        if (shell.squared.hi() < infinity<U>()) add_tangents();
        return true;
    }

    [[nodiscard]] std::span<const Slab> slabs() const { return slabs_; }

private:
    static double dot(const Vector& a, const Vector& b) {
        return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }
    static Vector minus(const Vector& a, const Vector& b) {
        return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    }
    static U squared_norm(const Vector& x) { return sqr(U(x[0])) + sqr(U(x[1])) + sqr(U(x[2])); }

    /// The columns' bounds do not imply what the projection has cut off a difference.
    void add_sides(const Shell& before) {
        for (std::size_t k = 0; k < shell_.axes; ++k) {
            if (shell_.sides[k] == before.sides[k]) continue;
            Vector axis{};
            axis[k] = 1;
            slabs_.push_back({axis, shell_.sides[k]});
        }
    }

    /// `corner` has a bit for each axis, which is set at the upper bound.
    [[nodiscard]] Vector corner_at(std::size_t corner) const {
        Vector x{};
        for (std::size_t k = 0; k < shell_.axes; ++k)
            x[k] = (corner >> k) % 2 == 1 ? shell_.sides[k].hi() : shell_.sides[k].lo();
        return x;
    }

    /// A box less an open ball has the convex hull of its corners outside the ball and of the
    /// crossings, where its edges leave the ball. Each crossing is rounded into the ball.
    void find_vertices() {
        const std::size_t count = std::size_t{1} << shell_.axes;
        const double least = shell_.squared.lo();
        std::array<bool, std::size_t{1} << most_axes> inside{};
        outer_corners_.clear();
        crossings_.clear();
        for (std::size_t corner = 0; corner < count; ++corner) {
            const Vector x = corner_at(corner);
            inside[corner] = squared_norm(x).hi() < least;
            if (!inside[corner]) outer_corners_.push_back(x);
        }
        for (std::size_t corner = 0; corner < count; ++corner) {
            for (std::size_t k = 0; inside[corner] && k < shell_.axes; ++k) {
                if (inside[corner ^ (std::size_t{1} << k)]) continue;
                Vector x = inner_corner_ = corner_at(corner);
                x[k] = 0;
                const double reach = sqrt(U(least) - squared_norm(x)).lo();
                const U& side = shell_.sides[k];
                x[k] = std::clamp((corner >> k) % 2 == 1 ? -reach : reach, side.lo(), side.hi());
                crossings_.push_back(x);
            }
        }
    }

    /// One line through the two crossings, or in space the facets among three to six.
    void add_chords() {
        const std::size_t count = crossings_.size();
        if (shell_.axes == 2 && count >= 2) {
            const Vector along = minus(crossings_[1], crossings_[0]);
            add_chord({along[1], -along[0], 0}, crossings_[0]);
        }
        for (std::size_t k = 0; shell_.axes == 3 && k < count; ++k) {
            for (std::size_t j = 0; j < k; ++j) {
                for (std::size_t i = 0; i < j; ++i) {
                    const Vector u = minus(crossings_[i], crossings_[k]);
                    const Vector v = minus(crossings_[j], crossings_[k]);
                    add_chord({u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2],
                               u[0] * v[1] - u[1] * v[0]},
                              crossings_[k]);
                }
            }
        }
    }

    void add_chord(Vector normal, const Vector& through) {
        if (dot(normal, minus(through, inner_corner_)) < 0) normal = minus({}, normal);
        // A plane with a crossing behind it is no facet.
        const double noise = 1e-9 * dot(normal, minus(through, inner_corner_));
        const auto is_behind = [&](const Vector& x) {
            return dot(normal, minus(x, through)) < -noise;
        };
        if (shell_.axes == 2 || std::ranges::none_of(crossings_, is_behind)) add_slab(normal, true);
    }

    /// In each orthant: at the far end along each axis, and in the middle.
    void add_tangents() {
        std::size_t straddled = 0;
        for (std::size_t k = 0; k < shell_.axes; ++k)
            straddled |= std::size_t{shell_.straddles(k)} << k;
        // On a single arc, the chord's slab ends at the middle tangent.
        const bool has_middle = straddled == 0 && !slabs_.empty();
        for (std::size_t signs = 0; signs <= straddled; ++signs) {
            if ((signs & ~straddled) != 0) continue;
            Shell part = shell_;
            for (std::size_t k = 0; k < shell_.axes; ++k) {
                if (shell_.straddles(k)) part.keep_sign(k, (signs >> k) % 2 == 1);
            }
            if (straddled != 0 && !part.project()) continue;
            Vector close{};
            Vector distant{};
            for (std::size_t k = 0; k < shell_.axes; ++k) {
                close[k] = part.sides[k].lo();
                distant[k] = part.sides[k].hi();
                if (-close[k] > distant[k]) std::swap(close[k], distant[k]);
            }
            if (!has_middle) add_slab(minus(close, minus({}, distant)), false);
            for (std::size_t k = 0; k < shell_.axes; ++k) {
                Vector end = close;
                end[k] = distant[k];
                add_slab(end, false);
            }
        }
    }

    /// Any direction is sound. Only a chord has a lower bound worth the search.
    void add_slab(Vector direction, bool is_chord) {
        const double size =
            std::max({std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
        for (double& a : direction) a /= size;
        const auto is_same = [&](const Slab& slab) { return slab.direction == direction; };
        if (!std::isfinite(dot(direction, direction)) || std::ranges::any_of(slabs_, is_same))
            return;
        const double reach = sqrt(squared_norm(direction) * shell_.squared).hi();
        double lowest = -reach;
        if (is_chord) {
            U values = U::empty();
            for (const std::vector<Vector>* list : {&crossings_, &outer_corners_}) {
                for (const Vector& x : *list) {
                    values = hull(values, U(direction[0]) * U(x[0]) + U(direction[1]) * U(x[1]) +
                                              U(direction[2]) * U(x[2]));
                }
            }
            lowest = values.lo();
        }
        slabs_.push_back({direction, U(lowest, reach)});
    }

    Shell shell_;
    Vector inner_corner_{};
    std::vector<Vector> outer_corners_;
    std::vector<Vector> crossings_;
    std::vector<Slab> slabs_;
};

}  // namespace enclos::detail
