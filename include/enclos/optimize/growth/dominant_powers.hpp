// Bounds on the unknowns of a polynomial that is at most a constant. Let u^d be the highest power
// of each unknown that is a positive term alone, scaled to about 1, and t the largest of these.
// With u = t^(1/d) y, the largest |y| is 1, and each term is a power of t times a term in y. If
// those in t^1 are positive together, they outweigh the lower ones for large t. Call under a guard.
#pragma once

#include <cmath>
#include <cstdint>

#include <enclos/optimize/growth/expansion.hpp>
#include <enclos/optimize/growth/least_eigenvalue.hpp>

namespace enclos::detail::growth {

template <OnDemand Demand = void>
class DominantPowers {
public:
    /// Narrows the unknowns to where sign * p <= limit may hold. False if it finds no bound.
    bool narrow(std::span<const Term> p, double sign, double limit, LeanVector<Unknown>& unknowns,
                const Allowance& allowance) {
        if (!std::isfinite(limit) || !allowance.spend(40 * p.size())) return false;
        find_axes(p, sign, unknowns);
        if (axes_.empty() || !sort_terms(p, sign, unknowns)) return false;
        if (limit > 0) lower_.push_back({whole, limit});
        const double least = least_on_faces(allowance);
        if (!(least > 0)) return false;
        for (int bits = 0; bits < 1000; bits += 1 + bits / 8) {
            if (!allowance.spend(10 * lower_.size())) return false;
            if (!(lower_share(bits) < least)) continue;
            for (const Axis& axis : axes_) {
                const double size = std::ldexp(1.0, (bits + axis.degree - 1) / axis.degree);
                Interval& range = unknowns[axis.unknown].range;
                range = intersect(range, Interval(-size, size) * axis.scale);
            }
            return true;
        }
        return false;
    }

private:
    /// The exponent of t is counted in parts of this, which every degree divides.
    static constexpr std::int64_t whole = 720'720;
    static_assert(highest_degree <= 16);
    static constexpr std::size_t no_axis = ~std::size_t{0};
    static constexpr std::size_t most_searched_axes = 6;

    struct Axis {
        std::size_t unknown;
        int degree;
        double scale;
        bool is_ray;
    };

    /// In y; its factors are axes.
    struct Leading {
        Term term;
        bool is_nonnegative;
    };

    /// At least -size * t^(1 - lag / whole).
    struct Lower {
        std::int64_t lag;
        double size;
    };

    static bool is_pure(const Term& term) {
        return term.degree > 0 && term.factors[0] == term.factors[term.degree - 1];
    }

    static bool is_monomial_nonnegative(const Term& term, const LeanVector<Unknown>& unknowns) {
        bool result = true;
        term.for_each_power([&](std::size_t unknown, int exponent) {
            result = result && (exponent % 2 == 0 || unknowns[unknown].range.lo() >= 0);
        });
        return result;
    }

    void find_axes(std::span<const Term> p, double sign, const LeanVector<Unknown>& unknowns) {
        for (const Axis& axis : axes_) axis_of_[axis.unknown] = no_axis;
        axes_.clear();
        axis_of_.resize(unknowns.size(), no_axis);
        for (const Term& term : p) {
            const double least = (sign * term.coefficient).lo();
            if (!is_pure(term) || !(least > 0) || !is_monomial_nonnegative(term, unknowns))
                continue;
            const std::size_t unknown = term.factors[0];
            if (axis_of_[unknown] == no_axis) {
                axis_of_[unknown] = axes_.size();
                axes_.emplace_back();
            }
            const int degree = static_cast<int>(term.degree);
            const double scale =
                std::ldexp(1.0, std::clamp(-std::ilogb(least) / degree, -500, 500));
            axes_[axis_of_[unknown]] = {unknown, degree, scale, unknowns[unknown].range.lo() >= 0};
        }
    }

    /// False if a term that may be negative outgrows the powers.
    bool sort_terms(std::span<const Term> p, double sign, const LeanVector<Unknown>& unknowns) {
        leading_.clear();
        lower_.clear();
        for (Term term : p) {
            Interval& c = term.coefficient;
            c = sign * c;
            const bool is_signed = is_monomial_nonnegative(term, unknowns);
            if (is_signed && std::isfinite(c.lo())) c = Interval(c.lo());
            const bool is_nonnegative = is_signed && c.lo() >= 0;
            std::int64_t weight = 0;
            for (std::size_t k = 0; k < term.degree && weight <= whole; ++k) {
                const std::size_t axis = axis_of_[term.factors[k]];
                weight += axis == no_axis ? 2 * whole : whole / axes_[axis].degree;
                if (axis == no_axis) break;
                c = c * axes_[axis].scale;
                term.factors[k] = static_cast<std::uint16_t>(axis);
            }
            if (is_nonnegative && weight != whole) continue;
            if (weight > whole || !is_bounded(c)) return false;
            if (weight == whole) {
                leading_.push_back({term, is_nonnegative});
            } else {
                lower_.push_back({whole - weight, mag(c)});
            }
        }
        return true;
    }

    /// The most that the lower terms take away, as a share of t, for t >= 2^bits.
    [[nodiscard]] double lower_share(int bits) const {
        Interval total(0);
        for (const auto& [lag, size] : lower_)
            total = total + Interval(size) * std::ldexp(1.0, -static_cast<int>(bits * lag / whole));
        return total.hi();
    }

    /// A lower bound on the leading terms where the largest |y| is 1. Zero if none is positive.
    double least_on_faces(const Allowance& allowance) {
        double least = least_as_quadratic(true, allowance);
        const bool has_dropped = std::ranges::any_of(
            leading_, [&](const Leading& l) { return l.is_nonnegative && is_cross_term(l.term); });
        if (least == 0 && has_dropped) least = least_as_quadratic(false, allowance);
        const bool is_quadratic = std::ranges::all_of(
            axes_, [](const Axis& axis) { return axis.degree == 2 && !axis.is_ray; });
        if (least > 0 || is_quadratic || axes_.size() > most_searched_axes) return least;
        return least_by_search();
    }

    /// Whether it is z z', where z = y^(d/2).
    [[nodiscard]] bool is_cross_term(const Term& term) const {
        bool result = true;
        term.for_each_power([&](std::size_t axis, int exponent) {
            result = result && 2 * exponent == axes_[axis].degree;
        });
        return result;
    }

    /// As a quadratic form in z, whose length is at least 1. Any other term is at most a weighted
    /// mean of the squares.
    double least_as_quadratic(bool drops_nonnegative, const Allowance& allowance) {
        form_.reset(axes_.size());
        margins_.assign(axes_.size(), Interval(0));
        for (const Leading& leading : leading_) {
            const Term& term = leading.term;
            const Interval& c = term.coefficient;
            const bool is_cross = is_cross_term(term);
            if (is_pure(term)) {
                form_.add(term.factors[0], term.factors[0], c);
                margins_[term.factors[0]] = margins_[term.factors[0]] + c;
            } else if (!leading.is_nonnegative || (is_cross && !drops_nonnegative)) {
                if (is_cross) form_.add(term.factors[0], term.factors[term.degree - 1], c / 2);
                term.for_each_power([&](std::size_t axis, int exponent) {
                    const Interval share = Interval(exponent) / axes_[axis].degree * mag(c);
                    if (!is_cross) form_.add(axis, axis, -share);
                    margins_[axis] = margins_[axis] - share;
                });
            }
        }
        double least = 1;
        for (const Interval& margin : margins_) least = std::min(least, margin.lo());
        return least > 0x1p-10 ? least : std::max(least, form_.lower_bound(allowance));
    }

    [[nodiscard]] double least_on(const Interval* y) const {
        Interval total(0);
        for (const Leading& leading : leading_) {
            Interval product = leading.term.coefficient;
            leading.term.for_each_power([&](std::size_t axis, int exponent) {
                product = product * pown(y[axis], exponent);
            });
            total = total + product;
        }
        return total.lo();
    }

    double least_by_search() {
        using Face = std::array<Interval, most_searched_axes>;
        const Allowance allowance(1'000'000);
        faces_.clear();
        Face cube;
        cube.fill(Interval(0));
        for (std::size_t k = 0; k < axes_.size(); ++k)
            cube[k] = Interval(axes_[k].is_ray ? 0 : -1, 1);
        for (std::size_t k = 0; k < axes_.size(); ++k) {
            faces_.emplace_back(cube)[k] = Interval(1);
            if (!axes_[k].is_ray) faces_.emplace_back(cube)[k] = Interval(-1);
        }
        double least = 1;
        while (!faces_.empty()) {
            if (!allowance.spend(50 + 60 * leading_.size())) return 0;
            Face face = faces_.back();
            faces_.pop_back();
            Face centre = face;
            std::size_t widest = 0;
            for (std::size_t k = 0; k < axes_.size(); ++k) {
                centre[k] = Interval(mid(face[k]));
                if (width(face[k]) > width(face[widest])) widest = k;
            }
            const double sample = least_on(centre.data());
            const double bound = least_on(face.data());
            // A bound that is only just positive would give a needlessly large radius.
            if (bound > 0 && 16 * bound >= sample) {
                least = std::min(least, bound);
                continue;
            }
            if (!(sample > 0) || width(face[widest]) < 0x1p-10) return 0;
            const double cut = centre[widest].lo();
            faces_.emplace_back(face)[widest] = Interval(face[widest].lo(), cut);
            faces_.emplace_back(face)[widest] = Interval(cut, face[widest].hi());
        }
        return least;
    }

    LeanVector<Axis> axes_;
    LeanVector<std::size_t> axis_of_;
    LeanVector<Leading> leading_;
    LeanVector<Lower> lower_;
    LeanVector<Interval> margins_;  ///< By which the diagonal dominates.
    LeastEigenvalue<Demand> form_;
    LeanVector<std::array<Interval, most_searched_axes>> faces_;
};

}  // namespace enclos::detail::growth
