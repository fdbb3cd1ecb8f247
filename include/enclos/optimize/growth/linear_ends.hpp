// Bounds on unknowns that only several linear conditions together give. A dual solution leaves
// small residuals on unbounded columns, so it shows only that an end is within M + rho T, where T
// is the farthest that a point goes towards any such end. Then T <= M / (1 - rho), after Domes and
// Neumaier. Call under a guard.
#pragma once

#include <cmath>

#include <enclos/linear/simplex.hpp>
#include <enclos/optimize/growth/expansion.hpp>

namespace enclos::detail::growth {

template <OnDemand Demand = void>
class LinearEnds {
public:
    /// The expansion is linear. It narrows the unknowns.
    void narrow(Expansion<Demand>& linear, const Allowance& allowance) {
        LeanVector<Unknown>& unknowns = linear.unknowns;
        if (unknowns.size() > most_columns || !load(linear)) return;
        ends_.assign(2 * unknowns.size(), End());
        needs_.clear();
        for (std::size_t end = 0; end < ends_.size(); ++end) {
            if (std::isfinite(reach(unknowns, end))) continue;
            if (!allowance.spend(100 + 10 * unknowns.size())) break;
            const LpSense sense = end % 2 == 0 ? LpSense::minimise : LpSense::maximise;
            if (simplex_.optimise(end / 2, sense) == LpStatus::solved) certify(linear, end);
        }
        for (bool has_changed = true; has_changed;) {
            if (poll_stop(needs_.size())) return;
            has_changed = false;
            for (const Need& need : needs_) {
                if (!ends_[need.end].is_closed || ends_[need.other].is_closed) continue;
                ends_[need.end].is_closed = false;
                has_changed = true;
            }
        }
        double farthest = 0;
        for (const End& end : ends_) {
            if (end.is_closed)
                farthest = std::max(farthest, (end.offset / (1 - Interval(end.slope))).hi());
        }
        for (std::size_t k = 0; k < ends_.size() && std::isfinite(farthest); ++k) {
            if (!ends_[k].is_closed) continue;
            const Interval within =
                ends_[k].offset + Interval(ends_[k].slope) * farthest - nonnegative<Interval>();
            Interval& range = unknowns[k / 2].range;
            range = intersect(range, k % 2 == 0 ? -within : within);
        }
    }

private:
    static constexpr std::size_t most_columns = 400;
    static constexpr std::size_t most_entries = 2'000'000;

    /// End 2 j is about -u_j, and end 2 j + 1 about u_j: that is at most offset + slope * T.
    struct End {
        double offset = 0;
        double slope = 0;
        bool is_closed = false;
    };

    /// An end's bound holds only if T covers the other.
    struct Need {
        std::size_t end;
        std::size_t other;
    };

    static double reach(const LeanVector<Unknown>& unknowns, std::size_t end) {
        return end % 2 == 0 ? -unknowns[end / 2].range.lo() : unknowns[end / 2].range.hi();
    }

    /// The program only gives hints, and is widened to hold the origin: a cutoff just below the
    /// minimum would leave it no vertex.
    bool load(const Expansion<Demand>& linear) {
        polytope_.reset(Box());
        for (const Unknown& unknown : linear.unknowns)
            polytope_.add_column(hull(unknown.range, Interval(-1, 1)));
        rows_.clear();
        for (const Condition& condition : linear.conditions) {
            const double size = linear.pool.largest_factor(condition.polynomial);
            const Interval allowed =
                condition.allowed - linear.pool.constant_of(condition.polynomial);
            if (!std::isfinite(size) || allowed == Interval::entire()) continue;
            row_.clear();
            for (const Term& term : linear.pool[condition.polynomial]) {
                if (term.degree == 1)
                    row_.push_back({term.factors[0], Interval(mid(term.coefficient))});
            }
            polytope_.add_row(row_, hull(allowed, Interval(-size, size)));
            if (polytope_.row_count() > rows_.size())
                rows_.push_back({condition.polynomial, allowed});
        }
        return !rows_.empty() && rows_.size() * linear.unknowns.size() <= most_entries &&
               simplex_.load(polytope_) == LpStatus::solved;
    }

    void certify(const Expansion<Demand>& linear, std::size_t end) {
        // The end's function is the residuals times the columns, less the weighted rows.
        residuals_.assign(linear.unknowns.size(), Interval(0));
        residuals_[end / 2] = Interval(end % 2 == 0 ? -1 : 1);
        Interval offset(0);
        for (const auto& [row, weight] : simplex_.multipliers()) {
            if (!std::isfinite(weight)) return;
            const Interval value = weight * rows_[row].allowed;
            if (!std::isfinite(value.lo())) continue;
            offset = offset - value.lo();
            work_done += 4 * rows_[row].polynomial.count;
            for (const Term& term : linear.pool[rows_[row].polynomial]) {
                if (term.degree == 0) continue;
                Interval& residual = residuals_[term.factors[0]];
                residual = residual + weight * term.coefficient;
            }
        }
        Interval slope(0);
        for (std::size_t other = 0; other < ends_.size(); ++other) {
            const Interval& residual = residuals_[other / 2];
            if (!is_bounded(residual)) return;
            const double share = other % 2 == 0 ? -residual.lo() : residual.hi();
            if (share <= 0) continue;
            if (const double most = reach(linear.unknowns, other); std::isfinite(most)) {
                offset = offset + Interval(share) * std::max(most, 0.0);
            } else {
                slope = slope + share;
                needs_.push_back({end, other});
            }
        }
        ends_[end] = {offset.hi(), slope.hi(), std::isfinite(offset.hi()) && slope.hi() < 1};
    }

    Polytope polytope_;
    Simplex simplex_;
    LeanVector<Condition> rows_;  ///< Each allows a range to its terms that are not constant.
    LeanVector<LinearTerm> row_;
    LeanVector<End> ends_;
    LeanVector<Need> needs_;
    LeanVector<Interval> residuals_;
};

}  // namespace enclos::detail::growth
