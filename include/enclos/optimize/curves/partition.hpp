// A tree of pieces of a function's argument. It is refined where a question needs that, and kept.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <numbers>
#include <utility>

#include <enclos/optimize/curves/jets.hpp>
#include <enclos/optimize/curves/pieces.hpp>

namespace enclos::detail::curves {

template <OnDemand = void>
class Partition {
public:
    explicit Partition(Program program) : program_(std::move(program)) {
        for (const Step& step : program_.steps) {
            work_of_value_ += work_of_value(step);
            has_jumps_ = has_jumps_ || step.action == Action::stairs || step.action == Action::chi;
        }
        find_inflections();
    }

    [[nodiscard]] const Program& program() const { return program_; }
    Piece& piece_of(const Span& span) { return pieces_[span.piece]; }

    Range natural_range(Range t) { return natural_.range(program_, t); }
    [[nodiscard]] bool filled_no_gap() const { return natural_.filled_no_gap(); }
    Range natural_preimage(Range w, Range t) { return natural_.preimage(program_, w, t); }

    /// The value of `work_done` at which a call that starts now gives up, after about so many
    /// splits.
    [[nodiscard]] std::uint64_t work_limit(std::uint64_t splits) const {
        constexpr std::uint64_t most = 2'000'000;
        return work_done + std::min(most, splits * (9 * work_of_value_ + 250));
    }

    Sample sample(double t) {
        if (!std::isfinite(t)) return unsampled(t);
        if (samples_.empty()) samples_.resize(std::size_t{1} << sample_bits);
        const std::uint64_t hash = std::bit_cast<std::uint64_t>(t) * 0x9E3779B97F4A7C15U;
        Sample& known = samples_[static_cast<std::size_t>(hash >> (64 - sample_bits))];
        work_done += 5;
        if (known.t == t) return known;
        work_done += 2 * work_of_value_;
        const Jet* jet = at_point_(program_, Range(t));
        known = jet == nullptr ? unsampled(t) : Sample{t, jet->value, jet->slope};
        return known;
    }

    static Sample unsampled(double t) { return {t, Range::empty(), Range::entire()}; }

    /// All of t, which is no point, in one piece; its ends are not sampled. Earlier spans are void.
    Span whole_span(Range t) {
        if (pieces_.empty() || pieces_.size() > most_pieces) {
            start(t);
        } else if (t.lo() < pieces_[0].left.t || t.hi() > pieces_[0].right.t) {
            start(Range::entire());
        }
        std::uint32_t k = 0;
        while (pieces_[k].children != 0 && !has_one_curvature(pieces_[k])) {
            work_done += 3;
            const double middle = pieces_[pieces_[k].children].right.t;
            if (t.lo() < middle && middle < t.hi()) break;
            k = pieces_[k].children + (t.hi() <= middle ? 0 : 1);
        }
        return {unsampled(t.lo()), unsampled(t.hi()), k, -endless, endless};
    }

    void sample_ends(Span& span) {
        const Piece& piece = pieces_[span.piece];
        span.left = span.left.t == piece.left.t ? piece.left : sample(span.left.t);
        span.right = span.right.t == piece.right.t ? piece.right : sample(span.right.t);
    }

    /// Moves a span to the children of its piece. Returns into how many spans it turns: with 2,
    /// `rest` is the right one; with 0, the piece cannot be split.
    int descend(Span& span, Span& rest) {
        work_done += 20;
        if (pieces_[span.piece].children == 0 && !split(span.piece)) return 0;
        const std::uint32_t first = pieces_[span.piece].children;
        const Sample& middle = pieces_[first].right;
        span.piece = middle.t <= span.left.t ? first + 1 : first;
        if (middle.t <= span.left.t || middle.t >= span.right.t) return 1;
        cut(span, rest, middle);
        rest.piece = first + 1;
        return 2;
    }

    /// Cuts a span at a point inside it. The tree stays as it is.
    static void cut(Span& span, Span& rest, const Sample& middle) {
        rest = span;
        rest.left = span.right = middle;
    }

    /// Like `descend`, for a better lower bound. A convex span needs a sample, not a smaller piece.
    int refine(Span& span, Span& rest, const Tilt& tilt) {
        const Piece& piece = pieces_[span.piece];
        const double a = span.left.t;
        const double b = span.right.t;
        if (!is_about_convex(piece, span, tilt)) return descend(span, rest);
        const bool is_known = tilt.slope == 0 && a < piece.turn && piece.turn < b;
        const double t = is_known ? piece.turn : guess_of_minimiser(piece, span, tilt);
        work_done += 40;
        if (!(a < t && t < b)) return descend(span, rest);
        cut(span, rest, sample(t));
        return 2;
    }

    static bool has_one_curvature(const Piece& piece) {
        return piece.curvature.lo() >= 0 || piece.curvature.hi() <= 0;
    }

private:
    static constexpr int sample_bits = 5;
    /// About 700 kB. A tree that has outgrown it starts afresh.
    static constexpr std::size_t most_pieces = 4096;

    static bool is_about_convex(const Piece& piece, const Span& span, const Tilt& tilt) {
        if (!is_bounded(span.left.value) || !is_bounded(span.right.value)) return false;
        const Range curvature = tilt.signed_range(piece.curvature);
        if (curvature.lo() >= 0) return true;
        const double bend = tilt.signed_range(span.right.slope - span.left.slope).lo();
        return bend > -8 * curvature.lo() * (span.right.t - span.left.t);
    }

    /// Those of a sine of an affine function are evenly spaced.
    void find_inflections() {
        double scale = 1;
        double shift = 0;
        const LeanVector<Step>& steps = program_.steps;
        std::size_t k = 1;
        if (k < steps.size() && steps[k].action == Action::affine) {
            scale = mid(steps[k].a);
            shift = mid(steps[k++].b);
        }
        if (k == steps.size() || steps.size() > k + 2 || steps[k].operands[0] != k - 1) return;
        if (steps[k].action != Action::sin && steps[k].action != Action::cos) return;
        if (k + 1 < steps.size() && steps[k + 1].action != Action::affine) return;
        spacing_ = std::numbers::pi / scale;
        inflection_ = ((steps[k].action == Action::cos ? std::numbers::pi / 2 : 0) - shift) / scale;
    }

    void start(Range t) {
        pieces_.clear();
        add_piece(sample(t.lo()), sample(t.hi()), 0);
    }

    /// Beside an end, if all the rest of the piece is continuous; else NaN.
    double beside_jump(const Piece& piece) {
        const double a = piece.left.t;
        const double b = piece.right.t;
        const Range least_step(-1e-150, 1e-150);
        const double after = (Range(a) + least_step).hi();
        const double before = (Range(b) + least_step).lo();
        if (!(after < before)) return unknown;
        work_done += 3 * work_of_value_;
        if (on_piece_(program_, Range(after, before)) == nullptr) return unknown;
        return on_piece_(program_, Range(a, before)) == nullptr ? after : before;
    }

    double place_to_split(const Piece& piece) {
        const double a = piece.left.t;
        const double b = piece.right.t;
        for (const double edge : {piece.domain.lo(), piece.domain.hi()}) {
            // A domain that shrinks a little at each level is no reason to split there again.
            const bool is_new = pieces_[piece.parent].domain == piece.domain ||
                                width(piece.domain) < 0.75 * (b - a);
            if (a < edge && edge < b && is_new) return edge;
        }
        if (has_jumps_ && !piece.is_continuous) {
            if (const double t = beside_jump(piece); !std::isnan(t)) return t;
        }
        // Halving would take fifty levels to reach a pole at an end. At 0, magnitudes do better
        // still.
        if (!is_bounded(piece.range) &&
            piece.left.value.is_empty() != piece.right.value.is_empty()) {
            const double pole = piece.left.value.is_empty() ? a : b;
            const double t = pole == a ? a + (b - a) / 64 : b - (b - a) / 64;
            if (64 * (b - a) < std::abs(pole) && a < t && t < b) return t;
        }
        const double t = split_point(a, b);
        if (spacing_ == 0 || !(std::abs(t) < 1e9 * std::abs(spacing_))) return t;
        const double turns = std::floor((t - inflection_) / spacing_);
        const double margin = 1e-6 * std::abs(spacing_);
        for (const double k : {turns, turns + 1}) {
            const double inflection = inflection_ + k * spacing_;
            if (a + margin < inflection && inflection < b - margin) return inflection;
        }
        return t;
    }

    bool split(std::uint32_t k) {
        const double t = place_to_split(pieces_[k]);
        if (!(pieces_[k].left.t < t && t < pieces_[k].right.t)) return false;
        const Sample middle = sample(t);
        const auto first = static_cast<std::uint32_t>(pieces_.size());
        add_piece(pieces_[k].left, middle, k);
        add_piece(middle, pieces_[k].right, k);
        pieces_[k].children = first;
        for (;; k = pieces_[k].parent) {
            Piece& piece = pieces_[k];
            const Range both =
                hull(pieces_[piece.children].range, pieces_[piece.children + 1].range);
            if (subset(piece.range, both)) break;
            work_done += 5;
            piece.range = intersect(piece.range, both);
        }
        return true;
    }

    void add_piece(const Sample& left, const Sample& right, std::uint32_t parent) {
        Piece piece;
        piece.left = left;
        piece.right = right;
        piece.parent = parent;
        piece.domain = Range(left.t, right.t);
        work_done += 3 * work_of_value_ + 30;
        if (const Jet* jet = on_piece_(program_, piece.domain)) {
            piece.is_continuous = true;
            piece.range = jet->value;
            piece.slope = jet->slope;
            piece.curvature = jet->curvature;
            narrow_by_ends(piece);
        } else {
            piece.domain = natural_preimage(Range::entire(), piece.domain);
            piece.range = piece.domain.is_empty() ? Range::empty() : natural_range(piece.domain);
        }
        if (!pieces_.empty()) piece.range = intersect(piece.range, pieces_[parent].range);
        pieces_.push_back(piece);
    }

    static void narrow_by_ends(Piece& piece) {
        const Range change = piece.curvature * Range(0, width(piece.domain));
        piece.slope = intersect(intersect(piece.slope, piece.left.slope + change),
                                piece.right.slope - change);
        piece.range = Range(Tilt{1, 0}.lower_bound(piece, piece.left, piece.right),
                            -Tilt{-1, 0}.lower_bound(piece, piece.left, piece.right));
    }

    Program program_;
    std::uint64_t work_of_value_ = 0;
    bool has_jumps_ = false;
    double inflection_ = 0;
    double spacing_ = 0;
    NaturalForm<> natural_;
    JetPass<true> at_point_;
    JetPass<false> on_piece_;
    LeanVector<Sample> samples_;  ///< The latest, by a hash of t.
    LeanVector<Piece> pieces_;
};

}  // namespace enclos::detail::curves
