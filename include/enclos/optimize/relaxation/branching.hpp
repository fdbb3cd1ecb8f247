// Where to split a box: at an integer that the relaxation's optimum leaves fractional, or else in
// the most blamed term.
#pragma once

#include <enclos/optimize/relaxation/blame.hpp>
#include <enclos/optimize/relaxation/sides.hpp>
#include <enclos/search/splitter.hpp>

namespace enclos::detail::lifting {

/// It lives for one split. Call under a guard.
template <OnDemand Demand = void>
struct Branching {
    const LiftedForm<Demand>& form;
    const BoxSides<Demand>& sides;
    const Blame<Demand>& blame;
    const Box& box;
    /// The relaxation's optimum, with a value for each term; or empty.
    std::span<const double> point;
    /// How far the bound is below the cutoff.
    double missing;
    double eps;

    /// The part that holds the optimum goes first.
    void split(SubBoxes& parts) const {
        const TermId term = choose();
        const std::size_t side = sides.side_of(term);
        const Interval& range = box[side];
        const double at = point.empty() ? std::clamp(0.0, range.lo(), range.hi()) : point[term];
        const double cut = is_fractional(term) ? at : cut_beside(range, at);
        Interval lower(range.lo(), cut);
        Interval upper(cut, range.hi());
        if (const double below = std::floor(cut); form.is_integer[term] && std::abs(cut) < 0x1p52) {
            lower = Interval(range.lo(), below);
            upper = Interval(below + 1, range.hi());
        }
        if (upper.lo() - at < at - lower.hi()) std::swap(lower, upper);
        for (const Interval& part : {lower, upper}) {
            if (!part.is_empty()) parts.add(box, std::min(side, form.variable_count))[side] = part;
        }
    }

private:
    [[nodiscard]] double fraction(TermId term) const {
        return std::abs(point[term] - std::floor(point[term] + 0.5));
    }

    [[nodiscard]] bool is_fractional(TermId term) const {
        if (point.empty() || !form.is_integer[term] || !(fraction(term) > 1e-6)) return false;
        const Interval& range = box[sides.side_of(term)];
        return range.lo() < point[term] && point[term] < range.hi();
    }

    [[nodiscard]] TermId choose() const {
        TermId best = no_term;
        double best_score = 0;
        const auto consider = [&](TermId term, double score) {
            const double finest = form.is_integer[term] ? 0 : eps;
            if (!(score > best_score) || !is_splittable(box[sides.side_of(term)], finest)) return;
            best_score = score;
            best = term;
        };
        for (const TermId term : form.integers) {
            if (is_fractional(term)) consider(term, fraction(term) * (missing / 10 + blame[term]));
        }
        if (best != no_term) return best;
        // Splitting a variable narrows more terms than its blame shows.
        for (const TermId term : sides.terms()) {
            if (term != form.objective)
                consider(term, blame[term] * (term < form.variable_count ? 1 : 0.4));
        }
        if (best_score > 1e-7 * missing) return best;
        // No link explains the gap: it comes from rounding errors, or no feasible point is proved.
        best = 0;
        best_score = -1;
        for (TermId term = 0; term < form.variable_count; ++term)
            consider(term, blame.relative_width(Range(box[term]), term));
        return best;
    }

    /// Half way from the middle to the optimum, which both parts then tend to cut off. A side that
    /// spans many orders of magnitude is cut in the middle of those.
    static double cut_beside(const Interval& range, double at) {
        if (!is_bounded(range)) return cut_point(range);
        const double least = std::max(mig(range), 1.0);
        if (mag(range) > 1e3 * least) {
            if (std::min(-range.lo(), range.hi()) > std::sqrt(mag(range))) return 0;
            return std::copysign(std::sqrt(least) * std::sqrt(mag(range)), range.lo() + range.hi());
        }
        const double cut = mid(range) / 2 + std::clamp(at, range.lo(), range.hi()) / 2;
        return range.lo() < cut && cut < range.hi() ? cut : mid(range);
    }
};

}  // namespace enclos::detail::lifting
