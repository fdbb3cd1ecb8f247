// The order of an answer's boxes: by kind, then by position.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <enclos/search/answer/grace_period.hpp>
#include <enclos/search/result.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// It sorts small keys, since a paving's boxes are many and scattered in memory. Until `apply` the
/// boxes are untouched, so a sort may be abandoned: it throws Stopped when the grace period is
/// over.
template <IntervalType I>
class AnswerOrder {
public:
    AnswerOrder(std::vector<BasicSolution<I>>& boxes, bool is_paving, GracePeriod& grace)
        : boxes_(boxes), grace_(grace) {
        keys_.reserve(boxes.size());
        for (BasicSolution<I>& box : boxes) {
            count_step();
            keys_.push_back(
                {box.kind, box.bounds.size() > 0 ? box.bounds[0].lo() : Bound<I>(0), &box});
        }
        sort_by_corner();
        for (const BoxKind kind : {BoxKind::unique, BoxKind::boundary, BoxKind::unknown}) {
            if (kind == BoxKind::unknown && is_paving) continue;
            // Clang 14 cannot compile the subrange that equal_range returns.
            sort_points({std::ranges::lower_bound(keys_, kind, {}, &Key::kind),
                         std::ranges::upper_bound(keys_, kind, {}, &Key::kind)});
        }
    }

    void apply() {
        std::vector<BasicSolution<I>> sorted;
        sorted.reserve(keys_.size());
        for (const Key& key : keys_) sorted.push_back(std::move(*key.box));
        boxes_ = std::move(sorted);
    }

private:
    struct Key {
        BoxKind kind;
        Bound<I> bound;  ///< The lower one of the side that is being compared.
        BasicSolution<I>* box;
    };

    void count_step() {
        if (grace_.is_over()) throw Stopped();
    }

    /// Stable.
    void sort_by_corner() {
        std::ranges::sort(keys_, [this](const Key& a, const Key& b) {
            count_step();
            if (a.kind != b.kind) return a.kind < b.kind;
            if (a.bound != b.bound) return a.bound < b.bound;
            const BasicBox<I>& x = a.box->bounds;
            const BasicBox<I>& y = b.box->bounds;
            for (std::size_t j = 1; j < x.size(); ++j) {
                if (x[j].lo() != y[j].lo()) return x[j].lo() < y[j].lo();
            }
            return a.box < b.box;
        });
    }

    /// Sides that overlap count as equal, and the next variable decides. Solutions often share a
    /// coordinate, and the last digits of its enclosures must not settle their order.
    void sort_points(std::span<Key> points) {
        LeanVector<std::pair<std::span<Key>, std::size_t>> ties{{points, 0}};
        while (!ties.empty()) {
            std::span<Key> rest = ties.back().first;
            const std::size_t j = ties.back().second;
            ties.pop_back();
            if (rest.size() < 2 || j == rest.front().box->bounds.size()) continue;
            for (Key& key : rest) key.bound = key.box->bounds[j].lo();
            std::ranges::stable_sort(rest, [this](const Key& a, const Key& b) {
                count_step();
                return a.bound < b.bound;
            });
            while (!rest.empty()) {
                std::size_t count = 1;
                for (Bound<I> reach = rest.front().box->bounds[j].hi();
                     count < rest.size() && rest[count].bound <= reach; ++count)
                    reach = std::max<Bound<I>>(reach, rest[count].box->bounds[j].hi());
                ties.emplace_back(rest.first(count), j + 1);
                rest = rest.subspan(count);
            }
        }
    }

    std::vector<BasicSolution<I>>& boxes_;
    GracePeriod& grace_;
    LeanVector<Key> keys_;
};

/// By kind alone, if the grace period runs out.
template <IntervalType I>
void sort_answer(std::vector<BasicSolution<I>>& boxes, GracePeriod& grace, bool is_paving = false) {
    try {
        AnswerOrder<I>(boxes, is_paving, grace).apply();
    } catch (const Stopped&) {
        auto rest = boxes.begin();
        for (const BoxKind kind : {BoxKind::unique, BoxKind::inner, BoxKind::manifold,
                                   BoxKind::boundary, BoxKind::unknown}) {
            rest = std::partition(rest, boxes.end(),
                                  [kind](const BasicSolution<I>& box) { return box.kind == kind; });
        }
    }
}

}  // namespace enclos::detail
