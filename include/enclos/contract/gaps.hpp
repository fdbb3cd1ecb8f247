// Gaps: stretches inside a variable's domain that a contractor has found to hold no solution, and
// that a box cannot express.
#pragma once

#include <span>
#include <type_traits>

#include <enclos/interval/union.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

/// The gaps of one box. They are kept in doubles, rounded inward, whatever the interval type.
class Gaps {
public:
    /// Beyond this many for one variable, the narrowest are forgotten.
    static constexpr std::size_t most_gaps = 16;

    /// No solution has the variable strictly between the bounds of `gap`.
    template <IntervalType I>
    void add(std::size_t variable, const I& gap) {
        [[maybe_unused]] const detail::GuardOf<I> guard;
        const Interval inside(interval_cast<Interval>(I(gap.lo())).hi(),
                              interval_cast<Interval>(I(gap.hi())).lo());
        if (inside.lo() < inside.hi()) remove(variable, inside);
    }

    /// Every solution has the variable in `values`.
    template <IntervalType I>
    void add_between(std::size_t variable, const BasicIntervalUnion<I>& values) {
        for (std::size_t k = 0; k < values.gap_count(); ++k) add(variable, values.gap(k));
    }

    /// Those with a gap, in the order found.
    [[nodiscard]] std::span<const std::size_t> variables() const { return variables_; }

    [[nodiscard]] bool has(std::size_t variable) const {
        return variable < left_.size() && !left_[variable].is_empty();
    }

    /// Adds to `values` what the variable's gaps leave of `domain`.
    template <IntervalType I>
    void sift(std::size_t variable, const I& domain, BasicIntervalUnion<I>& values) const {
        if (!has(variable)) return values.add(domain);
        for (const Interval& piece : left_[variable].pieces())
            values.add(intersect(domain, interval_cast<I>(piece)));
    }

    /// Forgets the gaps of all variables but the first `count`.
    void keep_below(std::size_t count) {
        variables_.erase_if([&](std::size_t variable) {
            if (variable >= count) left_[variable].clear();
            return variable >= count;
        });
    }

    void clear() { keep_below(0); }

private:
    template <detail::OnDemand = void>
    void remove(std::size_t variable, const Interval& gap) {
        if (!has(variable)) {
            if (variable >= left_.size()) left_.resize(variable + 1);
            left_[variable].add(Interval::entire());
            variables_.push_back(variable);
        }
        left_[variable].remove(gap);
        left_[variable].limit(most_gaps + 1);
    }

    detail::LeanVector<IntervalUnion>
        left_;  ///< The line less the gaps; empty for a variable with none.
    detail::LeanVector<std::size_t> variables_;
};

namespace detail {

/// Stands in for Gaps where none are wanted, so that the code for them is not even compiled.
struct NoGaps {};

template <class G>
inline constexpr bool collects = std::is_same_v<std::remove_reference_t<G>, Gaps>;

}  // namespace detail
}  // namespace enclos
