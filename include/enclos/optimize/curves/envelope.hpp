// The least value of a function, and tangents of its convex envelope, by best-first search over
// spans.
#pragma once

#include <algorithm>
#include <optional>

#include <enclos/optimize/curves/partition.hpp>
#include <enclos/optimize/curves/support_line.hpp>

namespace enclos::detail::curves {

template <OnDemand = void>
class Envelope {
public:
    struct Minimum {
        double bound;  ///< Infinite if the function is nowhere defined.
        double point;  ///< Where the lowest value was seen, or NaN.
        bool is_close;
    };

    /// Of sign * g on t, which is no point.
    Minimum minimum(Partition<>& partition, Range t, double sign, double tolerance) {
        const std::uint64_t limit = partition.work_limit(600);
        const Tilt tilt{sign, 0};
        start(partition, t, tilt);
        double least = spans_[0].least;
        double point = tilt.height(spans_[0].left) == least ? t.lo()
                       : least < endless                    ? t.hi()
                                                            : unknown;
        double settled = endless;
        while (true) {
            const std::size_t k = lowest_span();
            const double bound = std::min(settled, spans_[k].bound);
            if (is_close(spans_[k].bound, least, tolerance)) return {bound, point, true};
            Span rest;
            const int count = work_done < limit ? partition.refine(spans_[k], rest, tilt) : 0;
            if (count == 0) return {bound, point, false};
            tilt.measure(partition.piece_of(spans_[k]), spans_[k]);
            if (count == 1) continue;
            tilt.measure(partition.piece_of(rest), rest);
            const double height = tilt.height(rest.left);
            if (rest.piece == spans_[k].piece && height <= std::min(rest.least, spans_[k].least))
                partition.piece_of(rest).turn = rest.left.t;
            if (height < least) point = rest.left.t;
            lower_to(least, height);
            if (is_close(rest.bound, least, tolerance)) {
                lower_to(settled, rest.bound);
            } else if (is_close(spans_[k].bound, least, tolerance)) {
                lower_to(settled, spans_[k].bound);
                spans_[k] = rest;
            } else {
                spans_.push_back(rest);
            }
        }
    }

    /// The secant or the tangent, if one piece holds t and shows that this is the answer.
    static std::optional<SupportLine> plain_line(Partition<>& partition, Range t, double at,
                                                 double sign, double tolerance) {
        Span span = partition.whole_span(t);
        const Piece& piece = partition.piece_of(span);
        Tilt tilt{sign, 0};
        const Range curvature = tilt.signed_range(piece.curvature);
        const double w = width(t);
        double bound = -endless;
        if (curvature.hi() <= 0 || curvature.hi() * w * w <= tolerance) {
            partition.sample_ends(span);
            tilt.slope = (tilt.height(span.right) - tilt.height(span.left)) / w;
            if (!(std::abs(tilt.slope) <= steepest_line)) return std::nullopt;
            bound = tilt.lower_bound(piece, span.left, span.right);
        } else if (curvature.lo() >= 0 || -curvature.lo() * w * w <= tolerance) {
            const Sample point = point_of_contact(partition, t, at, tolerance);
            tilt.slope = slope_at(point, t, tilt);
            if (!(std::abs(tilt.slope) <= steepest_line)) return std::nullopt;
            bound = std::min(tilt.lower_bound(piece, span.left, point),
                             tilt.lower_bound(piece, point, span.right));
            if (!is_close(bound, tilt.height(point), tolerance)) return std::nullopt;
        }
        if (!std::isfinite(bound)) return std::nullopt;
        return SupportLine{tilt.slope, bound};
    }

    /// The line follows the lower hull of the samples. The span that may reach furthest below it is
    /// refined, until none matters. Whatever the slope, the offset is a bound over all spans.
    std::optional<SupportLine> line(Partition<>& partition, Range t, double at, double sign,
                                    double tolerance, Range slopes) {
        const std::uint64_t limit = partition.work_limit(300);
        const Sample point = point_of_contact(partition, t, at, tolerance);
        at = point.t;
        least_slope_ = slopes.lo();
        most_slope_ = slopes.hi();
        Tilt tilt{sign, 0};
        const double tangent = slope_at(point, t, tilt);
        if (std::isfinite(tangent)) tilt.slope = std::clamp(tangent, least_slope_, most_slope_);
        start(partition, t, tilt);
        if (t.lo() < at && at < t.hi()) {
            spans_.emplace_back();
            Partition<>::cut(spans_[0], spans_[1], point);
        }
        double level = endless;
        lower_to(level, tilt.height(point));
        level = turn_to_hull(tilt, level, at, tolerance);
        for (Span& span : spans_) tilt.measure(partition.piece_of(span), span);
        while (work_done < limit) {
            const std::size_t k = lowest_span();
            if (is_close(spans_[k].bound, level, tolerance)) break;
            const double slope = tilt.slope;
            if (heeds_ray(partition.piece_of(spans_[k]), spans_[k], tilt)) {
                if (least_slope_ > most_slope_) return std::nullopt;
                tilt.slope = std::clamp(slope, least_slope_, most_slope_);
                level = turn_to_hull(tilt, endless, at, tolerance);
            } else {
                Span rest;
                const int count = partition.refine(spans_[k], rest, tilt);
                if (count == 0) break;
                if (count == 2) spans_.push_back(rest);
                if (count == 2 && tilt.height(rest.left) < level - tolerance / 2)
                    level = turn_to_hull(tilt, level, at, tolerance);
                if (tilt.slope == slope) {
                    tilt.measure(partition.piece_of(spans_[k]), spans_[k]);
                    if (count == 2) tilt.measure(partition.piece_of(rest), spans_.back());
                }
            }
            if (tilt.slope != slope) follow_slope(partition, tilt, slope, level);
        }
        const double offset = spans_[lowest_span()].bound;
        if (!std::isfinite(offset)) return std::nullopt;
        return SupportLine{tilt.slope, offset};
    }

    /// The hull of the samples that the last line touches.
    [[nodiscard]] Range contacts(const SupportLine& line, double sign, double tolerance) const {
        const Tilt tilt{sign, line.slope};
        Range result = Range::empty();
        each_sample([&](const Sample& x) {
            if (is_close(line.offset, tilt.height(x), tolerance)) result = hull(result, Range(x.t));
        });
        return result;
    }

private:
    static bool is_close(double bound, double value, double tolerance) {
        return bound >= value ||
               value - bound <= tolerance + 1e-14 * std::min(std::abs(value), 1e300);
    }

    /// At `at`; or, where the function is too steep there, as little inside as makes it moderate.
    static Sample point_of_contact(Partition<>& partition, Range t, double at, double tolerance) {
        const Sample point = partition.sample(at);
        if (mag(point.slope) <= 1e9) return point;
        double step = 1e-3 * std::min(width(t), std::max(1.0, std::abs(at)));
        if (t.hi() - at < at - t.lo()) step = -step;
        const auto inside = [&] { return partition.sample(std::clamp(at + step, t.lo(), t.hi())); };
        Sample moved = inside();
        if (!(4 * mag(moved.slope) < mag(point.slope))) return point;
        for (int k = 0; k < 3 && !(mag(moved.value - point.value) <= tolerance); ++k) {
            step *= 1e-3;
            const Sample closer = inside();
            if (!(mag(closer.slope) <= 1e6)) break;
            moved = closer;
        }
        return moved;
    }

    /// A tangent's slope is not exact. This end of its enclosure loses nothing on the longer side.
    static double slope_at(const Sample& point, Range t, const Tilt& tilt) {
        const Range slope = tilt.signed_range(point.slope);
        if (t.lo() < point.t && point.t < t.hi() && width(slope) > 1e-9 * mag(slope))
            return is_bounded(slope) ? mid(slope) : unknown;
        return t.hi() - point.t > point.t - t.lo() ? slope.lo() : slope.hi();
    }

    void start(Partition<>& partition, Range t, const Tilt& tilt) {
        spans_.clear();
        last_ = t.hi();
        Span& span = spans_.emplace_back(partition.whole_span(t));
        partition.sample_ends(span);
        tilt.measure(partition.piece_of(span), span);
    }

    /// Most spans lie so far above the line that their old bound, shifted, still shows it.
    void follow_slope(Partition<>& partition, const Tilt& tilt, double old_slope, double level) {
        const Range change = Range(tilt.slope) - Range(old_slope);
        work_done += 5 * spans_.size();
        for (Span& span : spans_) {
            if (span.bound == endless) continue;
            span.bound = (Range(span.bound) - change * Range(span.left.t, span.right.t)).lo();
            if (!(span.bound >= level)) tilt.measure(partition.piece_of(span), span);
        }
    }

    /// Among equal bounds, as those of a sine are, the lowest end leads to a good point soonest.
    [[nodiscard]] std::size_t lowest_span() const {
        work_done += spans_.size();
        std::size_t best = 0;
        for (std::size_t k = 1; k < spans_.size(); ++k) {
            const Span& span = spans_[k];
            if (span.bound < spans_[best].bound ||
                (span.bound == spans_[best].bound && span.least < spans_[best].least))
                best = k;
        }
        return best;
    }

    /// No sample shows how steep a line may be on a ray. If the ray is concave or far out, its
    /// slopes say so; returns whether that rules out the present slope.
    bool heeds_ray(const Piece& piece, const Span& span, const Tilt& tilt) {
        const bool is_right = span.right.t == endless;
        if (span.bound > -endless || is_right == (span.left.t == -endless)) return false;
        const double end = is_right ? span.left.t : span.right.t;
        if (tilt.signed_range(piece.curvature).hi() > 0 && std::abs(end) < 1e9) return false;
        const auto [p, q] = Tilt{tilt.sign, 0}.end_rates(piece, span.left, span.right);
        double limit = is_right ? p : q;
        if (tilt.signed_range(piece.range).lo() > -endless)
            limit = is_right ? std::max(limit, 0.0) : std::min(limit, 0.0);
        if (!std::isfinite(limit) || (is_right ? tilt.slope <= limit : tilt.slope >= limit))
            return false;
        (is_right ? most_slope_ : least_slope_) = limit;
        return true;
    }

    void each_sample(auto visit) const {
        work_done += 4 * spans_.size();
        for (const Span& span : spans_) {
            visit(span.left);
            if (span.right.t == last_) visit(span.right);
        }
    }

    /// Turns the line, at height `level` of the tilted function, into the edge of the samples'
    /// lower hull that lies over `at`. Returns its new level.
    double turn_to_hull(Tilt& tilt, double level, double at, double tolerance) {
        const auto value = [&](const Sample& x) { return tilt.signed_range(x.value).lo(); };
        for (int round = 0;; ++round) {
            const Sample* lowest = nullptr;
            double least = endless;
            each_sample([&](const Sample& x) {
                const double height = value(x) - tilt.slope * x.t;
                if (height < least) {
                    least = height;
                    lowest = &x;
                }
            });
            if (lowest == nullptr) return endless;
            const double height = tilt.height(*lowest);
            if (round == 12 || lowest->t == at || is_close(height, level, tolerance / 2))
                return height;
            // Its partner on the other side is the one that puts the line lowest at `at`.
            const double side = lowest->t > at ? 1 : -1;
            double steepest = -endless;
            each_sample([&](const Sample& x) {
                if (side * (x.t - at) <= 0)
                    raise_to(steepest, side * (value(*lowest) - value(x)) / (lowest->t - x.t));
            });
            const double slope =
                std::clamp(steepest > -endless ? side * steepest : 0, least_slope_, most_slope_);
            if (slope == tilt.slope) return height;
            tilt.slope = slope;
            // A line that its limit stops may still have samples below it.
            level = slope == side * steepest ? tilt.height(*lowest) : endless;
        }
    }

    LeanVector<Span> spans_;
    double last_ = 0;  ///< The right end of all spans.
    double least_slope_ = 0;
    double most_slope_ = 0;
};

}  // namespace enclos::detail::curves
