// The contractor concept, and how the library calls its optional members.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <stdexcept>
#include <string>

#include <enclos/contract/gaps.hpp>
#include <enclos/eval/extension.hpp>
#include <enclos/eval/stop.hpp>

namespace enclos {

/// `contract(box)` removes only points that are not solutions. It returns false if none is left;
/// the box is then unspecified. Optional members:
///   contract(box, variable)         the same, where only this variable has changed since the box
///                                   was last contracted
///   contract(box, gaps)             the same, and adds to `gaps` those that it finds
///   contract(box, variable, gaps)   both
///   revisions()                     how many times it has called a revise procedure
template <class C>
concept Contractor = requires(C contractor, detail::BoxOf<C>& box) {
    { contractor.contract(box) } -> std::same_as<bool>;
};

namespace detail {

template <Contractor C>
bool contract_with(C& contractor, BoxOf<C>& box, NoGaps /*gaps*/) {
    return contractor.contract(box);
}

template <Contractor C>
bool contract_with(C& contractor, BoxOf<C>& box, [[maybe_unused]] Gaps& gaps) {
    if constexpr (requires { contractor.contract(box, gaps); }) {
        return contractor.contract(box, gaps);
    } else {
        return contractor.contract(box);
    }
}

template <Contractor C>
bool contract_after_change(C& contractor, BoxOf<C>& box, [[maybe_unused]] std::size_t variable,
                           NoGaps /*gaps*/ = {}) {
    if constexpr (requires { contractor.contract(box, variable); }) {
        return contractor.contract(box, variable);
    } else {
        return contractor.contract(box);
    }
}

template <Contractor C>
bool contract_after_change(C& contractor, BoxOf<C>& box, [[maybe_unused]] std::size_t variable,
                           [[maybe_unused]] Gaps& gaps) {
    if constexpr (requires { contractor.contract(box, variable, gaps); }) {
        return contractor.contract(box, variable, gaps);
    } else if constexpr (requires { contractor.contract(box, gaps); }) {
        return contractor.contract(box, gaps);
    } else {
        return contract_after_change(contractor, box, variable);
    }
}

template <class C>
std::uint64_t revisions_of([[maybe_unused]] const C& contractor) {
    if constexpr (requires { contractor.revisions(); }) {
        return contractor.revisions();
    } else {
        return 0;
    }
}

/// The search says how many inner boxes the last box gave. A combinator passes that on.
template <class C>
void tell_inner_boxes([[maybe_unused]] C& contractor, [[maybe_unused]] std::uint64_t count) {
    if constexpr (requires { contractor.note_inner_boxes(count); })
        contractor.note_inner_boxes(count);
}

/// The share of `before` that is gone from its subset `after`, from 0 to 1. Losing an infinite
/// bound counts as all. Where one stays, the finite bound's move is measured against its own size.
template <IntervalType I>
double reduction(const I& before, const I& after) {
    const auto old_width = static_cast<double>(width(before));
    const auto new_width = static_cast<double>(width(after));
    if (std::isfinite(old_width)) [[likely]]
        return old_width > new_width ? 1 - new_width / old_width : 0;
    const auto moved = [](const Bound<I>& from, const Bound<I>& to) {
        const auto a = static_cast<double>(from);
        const auto b = static_cast<double>(to);
        if (a == b) return 0.0;
        return std::isfinite(a)
                   ? std::min(1.0, std::abs(a - b) / std::max({1.0, std::abs(a), std::abs(b)}))
                   : 1.0;
    };
    return std::max(moved(before.lo(), after.lo()), moved(before.hi(), after.hi()));
}

template <IntervalType I>
double largest_reduction(const BasicBox<I>& before, const BasicBox<I>& after) {
    double most = 0;
    for (std::size_t i = 0; i < before.size(); ++i)
        most = std::max(most, reduction(before[i], after[i]));
    return most;
}

inline double checked_ratio(double ratio) {
    if (0 <= ratio && ratio <= 1) return ratio;
    throw std::invalid_argument("a ratio must lie between 0 and 1");
}

}  // namespace detail
}  // namespace enclos
