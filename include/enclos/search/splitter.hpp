// The splitter concept.
#pragma once

#include <concepts>
#include <optional>
#include <stdexcept>
#include <utility>

#include <enclos/contract/gaps.hpp>
#include <enclos/interval/cut.hpp>
#include <enclos/model/box.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

/// What the search knows about the box to split.
struct SplitContext {
    double eps = 0;
    /// The variable of the last split on the way to this box, splits at gaps aside.
    std::optional<std::size_t> previous = std::nullopt;
    /// What the contractor found in this box, if the splitter asks for it.
    const Gaps* gaps = nullptr;
};

/// Two proper parts of one side that together hold all of its solutions.
template <IntervalType I>
struct BasicSplit {
    std::size_t variable;
    I lower;
    I upper;
};

using Split = BasicSplit<Interval>;

/// The boxes that replace a split one, in the order in which depth-first search takes them up.
/// Their storage is reused, so adding one costs no allocation.
template <IntervalType I>
class BasicSubBoxes {
public:
    /// Appends a copy of `box` and returns it, to be narrowed in any sides before the next `add`.
    /// `variable` becomes its `SplitContext::previous`. `box` must not be one of these sub-boxes.
    BasicBox<I>& add(const BasicBox<I>& box, std::size_t variable) {
        if (size_ == entries_.size()) entries_.emplace_back();
        Entry& entry = entries_[size_++];
        entry.box = box;
        entry.variable = variable;
        return entry.box;
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    BasicBox<I>& operator[](std::size_t k) { return entries_[k].box; }
    const BasicBox<I>& operator[](std::size_t k) const { return entries_[k].box; }
    [[nodiscard]] std::size_t variable(std::size_t k) const { return entries_[k].variable; }

    /// Counts this split among `Stats::gap_splits`, and leaves `SplitContext::previous` as it was.
    void mark_at_gaps() { at_gaps_ = true; }
    [[nodiscard]] bool is_at_gaps() const { return at_gaps_; }

    void clear() {
        size_ = 0;
        at_gaps_ = false;
    }

private:
    struct Entry {
        BasicBox<I> box;
        std::size_t variable = 0;
    };

    detail::LeanVector<Entry> entries_;
    std::size_t size_ = 0;
    bool at_gaps_ = false;
};

using SubBoxes = BasicSubBoxes<Interval>;

namespace detail {

template <class S, class I>
concept SplitsInTwo = requires(S splitter, const BasicBox<I>& box, const SplitContext& context) {
    { splitter.split(box, context) } -> std::same_as<BasicSplit<I>>;
};

template <class S, class I>
concept SplitsInMany = requires(S splitter, const BasicBox<I>& box, const SplitContext& context,
                                BasicSubBoxes<I>& parts) {
    splitter.split(box, context, parts);
};

}  // namespace detail

/// Called under a RoundingGuard, on a box with at least one splittable side. It has one of
///   Split split(box, context)          cuts one side in two
///   void split(box, context, parts)    adds any number of sub-boxes to `parts`, which is empty.
///                                      Each is smaller than the box, and together they hold all
///                                      of its solutions; none at all says that there are none.
/// Optional member:
///   wants_gaps()                       if true, `context.gaps` is set
/// A splitter that falls back on another calls it through `split_into`, and passes on `wants_gaps`.
template <class S, class I = Interval>
concept Splitter = detail::SplitsInTwo<S, I> || detail::SplitsInMany<S, I>;

template <class S>
bool wants_gaps([[maybe_unused]] const S& splitter) {
    if constexpr (requires { splitter.wants_gaps(); }) {
        return splitter.wants_gaps();
    } else {
        return false;
    }
}

/// Cuts a splittable side in the middle, or by order of magnitude if it is unbounded or spans many.
template <IntervalType I>
BasicSplit<I> bisect(const BasicBox<I>& box, std::size_t variable) {
    const RoundingGuard guard;
    const I& x = box[variable];
    const detail::Bound<I> cut = detail::cut_point(x);
    return {variable, I(x.lo(), cut), I(cut, x.hi())};
}

namespace detail {

/// The part nearer zero goes first, or a time limit could be spent at the far end of a ray.
template <IntervalType I>
void add_both(const BasicBox<I>& box, BasicSplit<I> split, BasicSubBoxes<I>& parts) {
    if (split.variable >= box.size())
        throw std::logic_error("the splitter chose a variable that the box does not have");
    if (mig(split.upper) < mig(split.lower)) std::swap(split.lower, split.upper);
    parts.add(box, split.variable)[split.variable] = split.lower;
    parts.add(box, split.variable)[split.variable] = split.upper;
}

}  // namespace detail

/// Calls a splitter of either form. `parts` is cleared first.
template <IntervalType I, Splitter<I> S>
void split_into(S& splitter, const BasicBox<I>& box, const SplitContext& context,
                BasicSubBoxes<I>& parts) {
    const RoundingGuard guard;
    parts.clear();
    if constexpr (detail::SplitsInMany<S, I>) {
        splitter.split(box, context, parts);
    } else {
        detail::add_both(box, splitter.split(box, context), parts);
    }
}

}  // namespace enclos
