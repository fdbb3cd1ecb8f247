// The classic ways to choose the variable to bisect.
#pragma once

#include <optional>
#include <stdexcept>

#include <enclos/eval/forms/impacts.hpp>
#include <enclos/search/splitter.hpp>

namespace enclos {
namespace detail {

/// Bisects the splittable side of highest score. Ties go to the first after the previous split, so
/// that equal scores, such as infinite widths, take turns.
template <IntervalType I>
BasicSplit<I> bisect_best(const BasicBox<I>& box, const SplitContext& context, auto score) {
    const RoundingGuard guard;
    const std::size_t first = context.previous ? *context.previous + 1 : 0;
    std::optional<std::size_t> best;
    for (std::size_t k = 0; k < box.size(); ++k) {
        const std::size_t j = first + k < box.size() ? first + k : first + k - box.size();
        if ((!best || score(j) > score(*best)) && is_splittable(box[j], context.eps)) best = j;
    }
    if (!best) throw std::invalid_argument("no side of this box can be split");
    return bisect(box, *best);
}

template <IntervalType I, SmearKind Kind>
class SmearSplitter {
public:
    explicit SmearSplitter(const Problem& problem) : impacts_(problem) {}

    BasicSplit<I> split(const BasicBox<I>& box, const SplitContext& context) {
        const RoundingGuard guard;
        const std::span<const double> impact = impacts_(box, Kind);
        // Slopes say little until every side is bounded.
        return bisect_best(box, context, [&](std::size_t j) {
            return is_bounded(box[j]) ? impact[j] : std::numeric_limits<double>::infinity();
        });
    }

private:
    Impacts<I> impacts_;
};

}  // namespace detail

/// Each variable in turn.
class RoundRobin {
public:
    RoundRobin() = default;
    explicit RoundRobin(const Problem& /*problem*/) {}

    template <IntervalType I>
    static BasicSplit<I> split(const BasicBox<I>& box, const SplitContext& context) {
        return detail::bisect_best(box, context, [](std::size_t /*variable*/) { return 0; });
    }
};

/// The widest side.
class LargestFirst {
public:
    LargestFirst() = default;
    explicit LargestFirst(const Problem& /*problem*/) {}

    template <IntervalType I>
    static BasicSplit<I> split(const BasicBox<I>& box, const SplitContext& context) {
        return detail::bisect_best(box, context, [&box](std::size_t j) { return width(box[j]); });
    }
};

/// The variable that widens some constraint's range the most.
template <IntervalType I>
using BasicSmear = detail::SmearSplitter<I, detail::SmearKind::largest>;
using Smear = BasicSmear<Interval>;

/// The variable with the largest share in the constraints' ranges, each constraint counting
/// equally.
template <IntervalType I>
using BasicSmearRelative = detail::SmearSplitter<I, detail::SmearKind::relative>;
using SmearRelative = BasicSmearRelative<Interval>;

}  // namespace enclos
