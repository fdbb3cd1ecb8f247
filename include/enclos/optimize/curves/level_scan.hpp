// The first point from one end at which a function may lie in an interval.
#pragma once

#include <algorithm>

#include <enclos/optimize/curves/partition.hpp>

namespace enclos::detail::curves {

template <OnDemand = void>
class LevelScan {
public:
    /// No point of t before the result, from the left or from the right, has its value in w; NaN if
    /// none has at all. The scan may stop where the function misses w by `least_slack`, and by a
    /// small share of `scale` or of the bound that it misses.
    double first_point(Partition<>& partition, Range w, Range t, bool from_left, double scale,
                       double least_slack) {
        int guesses = 0;
        const std::uint64_t limit = partition.work_limit(150);
        from_left_ = from_left;
        spans_.clear();
        partition.sample_ends(spans_.emplace_back(partition.whole_span(t)));
        while (!spans_.empty()) {
            Span& span = spans_.back();
            const Piece& piece = partition.piece_of(span);
            const Sample& start = from_left ? span.left : span.right;
            if (!disjoint(start.value, w)) return start.t;
            // Turned so that the function starts above the level that it must reach.
            const Tilt tilt{start.value.hi() < w.lo() ? -1.0 : 1.0, 0};
            const double level = tilt.signed_range(w).hi();
            const Range extent = intersect(Range(span.left.t, span.right.t), piece.domain);
            if (extent.is_empty() || disjoint(piece.range, w) ||
                tilt.lower_bound(piece, span.left, span.right) > level) {
                spans_.pop_back();
                continue;
            }
            const double excess = tilt.height(start) - level;
            const double slack = least_slack + 1e-13 * std::abs(level) +
                                 std::min(scale, std::max(1.0, std::abs(level))) / 64;
            Span rest;
            int count = 0;
            if (work_done < limit && !(piece.is_continuous && excess <= slack)) {
                double guess = guess_of_crossing(piece, span, tilt, level + slack / 2);
                // Interpolation may creep towards the crossing of a steep function.
                if (!std::isnan(guess) && ++guesses % 3 == 0)
                    guess = split_point(span.left.t, span.right.t);
                if (span.left.t < guess && guess < span.right.t) {
                    Partition<>::cut(span, rest, partition.sample(guess));
                    count = 2;
                } else {
                    count = partition.refine(span, rest, tilt);
                }
            }
            if (count == 0) return safe_point(partition.piece_of(span), span, extent, tilt, level);
            if (count == 1) continue;
            if (from_left) std::swap(span, rest);
            spans_.push_back(rest);
        }
        return unknown;
    }

private:
    /// By the parabola with the values at both ends and the slope at one. NaN unless the span
    /// crosses the level just once.
    [[nodiscard]] double guess_of_crossing(const Piece& piece, const Span& span, const Tilt& tilt,
                                           double level) const {
        const Sample& start = from_left_ ? span.left : span.right;
        const Sample& end = from_left_ ? span.right : span.left;
        const double above = tilt.height(start) - level;
        const double below = level - tilt.height(end);
        if (!(above > 0 && below > 0)) return unknown;
        if (!Partition<>::has_one_curvature(piece) && contains(piece.slope, 0)) return unknown;
        if (spans_magnitudes(span.left.t, span.right.t))
            return split_point(span.left.t, span.right.t);
        work_done += 30;
        const Sample& from = above < below ? start : end;
        const double length = (above < below ? end.t : start.t) - from.t;
        // Scaled so that it rises from 0 to 1 as the share goes from 0 to 1.
        const double goal = std::min(above, below) / (above + below);
        const double rate = mid(tilt.signed_range(from.slope)) * length / (above + below) *
                            (above < below ? -1 : 1);
        const double square = rate * rate + 4 * (1 - rate) * goal;
        const double share = square > 0 ? 2 * goal / (rate + std::sqrt(square)) : 0.5;
        return from.t + length * (share > 0 && share < 1 ? std::max(share, 0x1p-10) : 0.5);
    }

    /// As far into the span as the function certainly stays above the level.
    [[nodiscard]] double safe_point(const Piece& piece, const Span& span, Range extent,
                                    const Tilt& tilt, double level) const {
        const Sample& start = from_left_ ? span.left : span.right;
        const Sample& end = from_left_ ? span.right : span.left;
        if (!piece.is_continuous) return from_left_ ? extent.lo() : extent.hi();
        const Range excess = Range(tilt.height(start)) - Range(level);
        const auto [p, q] = tilt.end_rates(piece, span.left, span.right);
        double distance = 0;
        raise_to(distance, (excess / Range(from_left_ ? -p : q)).lo());
        if (tilt.signed_range(piece.curvature).hi() <= 0) {
            const Range fall = Range(tilt.height(start)) - Range(tilt.height(end));
            raise_to(distance, (excess / fall * (Range(span.right.t) - Range(span.left.t))).lo());
        }
        if (distance == 0) return start.t;
        return from_left_ ? std::min(end.t, (Range(start.t) + Range(distance)).lo())
                          : std::max(end.t, (Range(start.t) - Range(distance)).hi());
    }

    LeanVector<Span> spans_;  ///< The last is the first to be met.
    bool from_left_ = true;
};

}  // namespace enclos::detail::curves
