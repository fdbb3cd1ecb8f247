// The line above a sample, and the cells of it that are settled so far.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <unordered_map>
#include <utility>

#include <enclos/decide/cells/projection.hpp>

namespace enclos::detail::deciding {

/// The ends of its cells cut the line into pieces. Piece 2k + 1 is the k-th end, and the others
/// are open intervals.
class LineCover {
public:
    LineCover(Ring ring, Sample& sample, Projection& projection)
        : ring_(ring), sample_(sample), projection_(projection) {}

    /// A point of no cell: a short fraction if there is one, and near zero.
    std::optional<Real> free_point() {
        ring_.budget.spend(500 + 20 * (ends_.size() + cells_.size()));
        Ids reach(2 * ends_.size() + 1, 0);
        for (const Cell& cell : cells_)
            reach[cell.first] = std::max(reach[cell.first], cell.last + 1);
        std::optional<Rational> best;
        Real* end = nullptr;
        for (std::size_t piece = 0, covered = 0; piece < reach.size(); ++piece) {
            covered = std::max(covered, reach[piece]);
            if (piece < covered) continue;
            Real* const here = piece % 2 == 1 ? &ends_[piece / 2] : nullptr;
            if (here != nullptr && !here->is_exact()) {
                if (end == nullptr || here->defining.degree() < end->defining.degree()) end = here;
                continue;
            }
            Rational x = here != nullptr ? here->range.lo : point_before(piece / 2);
            if (!best || cost_of(x) < cost_of(*best)) best = std::move(x);
        }
        if (best) return Real::of(*best);
        if (end == nullptr) return std::nullopt;
        sample_.recognise(*end);
        return *end;
    }

    /// Adds the largest cell around x on which these polynomials keep their signs.
    void add_cell(Real x, const Ids& polynomials) {
        Cell cell;
        Real* lower = nullptr;
        Real* upper = nullptr;
        for (const Id id : polynomials) {
            if (projection_[id].level() <= sample_.size()) {
                cell.lesser.push_back(id);
                continue;
            }
            Member& member = cell.members.emplace_back(Member{id});
            for (Real& root : roots_of(id)) {
                const int side = sample_.compare(root, x);
                if (side == 0 && (!cell.is_point || degree(id) < degree(cell.lower))) {
                    cell.is_point = true;
                    cell.lower = cell.upper = id;
                }
                member.has_root_below |= side <= 0;
                member.has_root_above |= side >= 0;
                Real*& nearest = side < 0 ? lower : upper;
                if (cell.is_point ||
                    (nearest != nullptr && sample_.compare(root, *nearest) != -side))
                    continue;
                nearest = &root;
                (side < 0 ? cell.lower : cell.upper) = id;
            }
        }
        if (cell.is_point) {
            cell.first = cell.last = piece_at(x);
        } else {
            // The upper end comes later on the line, so it does not move the lower one.
            cell.first = lower != nullptr ? piece_at(*lower) + 1 : 0;
            const std::size_t after = upper != nullptr ? piece_at(*upper) : 2 * ends_.size() + 1;
            cell.last = after - 1;
        }
        cells_.push_back(std::move(cell));
    }

    /// What keeps the last cell in being.
    Ids project_last() {
        Ids out;
        project(cells_.back(), out);
        sort_and_merge(out);
        return out;
    }

    /// What keeps the line covered, once it is.
    Ids project_all() {
        Ids out;
        const Cell* before = nullptr;
        for (std::size_t piece = 0; piece <= 2 * ends_.size(); piece = before->last + 1) {
            ring_.budget.spend(10 * cells_.size());
            const Cell* best = nullptr;
            for (const Cell& cell : cells_) {
                if (cell.first <= piece && (best == nullptr || cell.last > best->last))
                    best = &cell;
            }
            project(*best, out);
            if (before != nullptr) keep_order(before->upper, best->lower, out);
            before = best;
        }
        sort_and_merge(out);
        return out;
    }

private:
    static constexpr Id none = std::numeric_limits<Id>::max();

    struct Member {
        Id id;
        bool has_root_below = false;
        bool has_root_above = false;
    };

    struct Cell {
        std::size_t first = 0;  ///< As the next, a piece.
        std::size_t last = 0;
        Id lower = none;  ///< As the next, a polynomial with a root at that end.
        Id upper = none;
        bool is_point = false;
        LeanVector<Member> members;
        Ids lesser;  ///< Its polynomials of lower levels.
    };

    static std::size_t cost_of(const Rational& x) {
        return 4 * bit_length(denominator(x)) + bit_length(numerator(x));
    }

    [[nodiscard]] std::size_t degree(Id id) const { return projection_[id].degree(); }

    LeanVector<Real>& roots_of(Id id) {
        const auto [entry, is_new] = roots_.try_emplace(id);
        if (is_new) entry->second = sample_.roots(projection_[id]);
        return entry->second;
    }

    /// Between the k-th end and the one before it, either of which may be missing.
    Rational point_before(std::size_t k) {
        Real* const lo = k > 0 ? &ends_[k - 1] : nullptr;
        Real* const hi = k < ends_.size() ? &ends_[k] : nullptr;
        const auto is_blurred = [&](const Real& x) {
            const Rational gap = lo != nullptr && hi != nullptr ? hi->range.lo - lo->range.hi : 1;
            return !x.is_exact() && x.range.hi - x.range.lo > std::min(gap, Rational(1));
        };
        for (bool is_narrowed = true; std::exchange(is_narrowed, false);) {
            for (Real* x : {lo, hi}) {
                if (x == nullptr || !is_blurred(*x)) continue;
                sample_.narrow(*x);
                is_narrowed = true;
            }
        }
        Rational x = simplest_between(lo != nullptr ? std::optional(lo->range.hi) : std::nullopt,
                                      hi != nullptr ? std::optional(hi->range.lo) : std::nullopt);
        ring_.budget.spend(1000 + 400 * bit_length(denominator(x)));
        return x;
    }

    /// It becomes an end, if it is none yet.
    std::size_t piece_at(Real& x) {
        std::size_t place = 0;
        for (std::size_t after = ends_.size(); place < after;) {
            const std::size_t middle = (place + after) / 2;
            const int side = sample_.compare(x, ends_[middle]);
            if (side == 0) return 2 * middle + 1;
            (side < 0 ? after : place) = side < 0 ? middle : middle + 1;
        }
        ends_.push_back(x);
        std::rotate(ends_.begin() + place, ends_.end() - 1, ends_.end());
        for (Cell& cell : cells_) {
            cell.first += cell.first > 2 * place ? 2 : 0;
            cell.last += cell.last >= 2 * place ? 2 : 0;
        }
        return 2 * place + 1;
    }

    /// Both have a root above the sample.
    void keep_order(Id a, Id b, Ids& out) {
        if (a == b || a == none || b == none) return;
        const Id first = projection_.keep_degree(a, out).value();
        const Id second = projection_.keep_degree(b, out).value();
        if (first != second) projection_.keep_common_roots(first, second, out);
    }

    /// No root may appear in the cell, or cross one of its ends.
    void project(const Cell& cell, Ids& out) {
        out.append(cell.lesser.begin(), cell.lesser.end());
        for (const Member& member : cell.members) {
            const std::optional<Id> reduced = projection_.keep_degree(member.id, out);
            if (!reduced) continue;
            if (!cell.is_point || member.id == cell.lower)
                projection_.keep_common_roots(*reduced, *reduced, out);
            if (cell.is_point || member.has_root_below) keep_order(member.id, cell.lower, out);
            if (!cell.is_point && member.has_root_above) keep_order(member.id, cell.upper, out);
        }
        keep_order(cell.lower, cell.upper, out);
    }

    Ring ring_;
    Sample& sample_;
    Projection& projection_;
    LeanVector<Real> ends_;  ///< In increasing order.
    LeanVector<Cell> cells_;
    std::unordered_map<Id, LeanVector<Real>> roots_;
};

}  // namespace enclos::detail::deciding
