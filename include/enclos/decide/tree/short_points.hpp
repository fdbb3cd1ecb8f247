// Tries points with short decimal coordinates as witnesses. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <enclos/decide/logic/point_values.hpp>
#include <enclos/decide/tree/conjunction.hpp>

namespace enclos::detail::deciding {

/// It refers to its arguments.
class ShortPoints {
public:
    ShortPoints(const SearchSpace& space, BoxTruth& truth)
        : space_(space), truth_(truth), box_(space.side_count()) {}

    /// By turns the shortest point of the box, and a scattered one, at which values that must
    /// differ do. `within` may be null.
    std::optional<Values> find_in(const Box& box, const Conjunction* within, std::size_t effort) {
        const bool scatters = turns_++ % 2 == 1;
        return find(within, effort, [&](std::size_t j) {
            const Interval& x = box[j];
            if (x.lo() == x.hi()) return x;
            if (!scatters) return x + Interval(-1e-300, 1e-300);
            const double reach = std::min((1 + mig(x)) * (turns_ % 4 == 2 ? 1e4 : 2), 1e300);
            const Interval window = intersect(x, Interval(centre(x)) + Interval(-reach, reach));
            const Interval& range = is_bounded(x) && width(x) < 1e300 ? x : window;
            if (!is_bounded(range)) return x;
            random_ = random_ * 6364136223846793005U + 1442695040888963407U;
            const double share = static_cast<double>(random_ >> 11U) * 0x1p-53;
            return Interval(range.lo()) +
                   Interval(width(range)) * Interval(share * 0.9999, share * 0.9999 + 1e-4);
        });
    }

    /// Whether both kinds of point have been tried.
    [[nodiscard]] bool has_begun() const { return turns_ >= 2; }

    /// A witness that is exact and short, if there is one near this point; otherwise that point.
    Values shortened(Values point, const Conjunction& within, std::size_t effort) {
        for (const double share : {1e-1, 1e-3, 1e-6, 1e-10, 0.0}) {
            auto other = find(&within, effort, [&](std::size_t j) {
                const Interval& x = point[j].range;
                return x + Interval(-share, share) * Interval(std::clamp(mag(x), 1.0, 1e300));
            });
            if (other) return std::move(*other);
        }
        return point;
    }

    Truth of_quantifier(Id id, const Values& point, std::size_t effort) {
        for (std::size_t j = 0; j < point.size(); ++j) box_[j] = point[j].range;
        for (const Id part : space_.logic.below(id)) {
            for (const std::size_t j : space_.logic[part].variables) box_[j] = Interval::entire();
        }
        return truth_.of_quantifier(id, box_, effort);
    }

private:
    static Rational short_inside(const Interval& x, bool is_integer) {
        std::optional<Rational> lo = exact_value(x.lo());
        const std::optional<Rational> hi = exact_value(x.hi());
        if (lo && lo == hi) return is_integer ? floor(*lo) : *lo;
        const Rational value = simplest_between(lo, hi, 10);
        return is_integer ? floor(value + Rational(1, 2)) : value;
    }

    std::optional<Values> find(const Conjunction* within, std::size_t effort,
                               FunctionRef<Interval(std::size_t)> range_of) {
        Values point = within != nullptr ? within->some_point() : Values(space_.variable_count);
        const std::size_t count = within != nullptr ? within->variables.size() : point.size();
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t j = within != nullptr ? within->variables[k] : k;
            const Rational x = short_inside(range_of(j), space_.logic.is_integer(j));
            point[j] = Value(within != nullptr ? within->clamp(j, x) : x);
        }
        work_done += 3000 * point.size();
        const auto quantified = [&](Id id) { return of_quantifier(id, point, effort); };
        if (PointValues(point).truth(space_.logic, space_.root, quantified) != Truth::yes)
            return std::nullopt;
        return point;
    }

    const SearchSpace& space_;
    BoxTruth& truth_;
    Box box_;
    std::uint64_t turns_ = 0;
    std::uint64_t random_ = 1;
};

}  // namespace enclos::detail::deciding
