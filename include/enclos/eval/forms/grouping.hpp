// Occurrence grouping (Araya, Neveu and Trombettoni, 2010). Occurrence i of x becomes
// a_i xa + b_i xb + c_i xc, so that f increases with xa and decreases with xb. Given the
// derivatives g_i by occurrence, the weights minimise a first-order bound on the width of the
// range:
//
//   sup (sum a_i g_i) - inf (sum b_i g_i) + sum c_i |g_i|
//   subject to sum a_i g_i >= 0, sum b_i g_i <= 0, a_i + b_i + c_i = 1.
//
// Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include <enclos/interval/back_ends/kernels.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// A blend is the weights of an occurrence, held as the interval [a, 1 - b]. Its width is c, so the
/// three sum to exactly one, and what outward rounding takes from a or b falls to xc, of which
/// nothing is assumed. At the optimum each occurrence of a variable is xc alone, or has one of two
/// blends.
template <class U>
using Blends = std::array<U, 2>;

/// 0 for xc alone, 1 or 2 for a blend.
using Choice = std::uint16_t;

enum class Trend : std::uint8_t {
    none,        ///< Every occurrence is xc.
    increasing,  ///< Every occurrence is xa.
    decreasing,  ///< Every occurrence is xb.
    grouped,     ///< The weights say.
};

template <IntervalType U>
Trend trend_of(const U& slope) {
    if (slope.lo() >= 0) return Trend::increasing;
    return slope.hi() <= 0 ? Trend::decreasing : Trend::none;
}

template <IntervalType U>
class Grouper {
public:
    using T = Bound<U>;

    explicit Grouper(std::size_t most_occurrences) : queue_(most_occurrences) {}

    /// For a variable that has no trend as a whole. The results mean nothing if it returns `none`.
    Trend group(std::span<const U> slopes, Blends<U>& blends, std::span<Choice> choices) {
        U up;
        U down;
        for (std::size_t i = 0; i < slopes.size(); ++i) {
            if (slopes[i].lo() >= 0) {
                choices[i] = rising;
                up = up + slopes[i];
            } else if (slopes[i].hi() <= 0) {
                choices[i] = falling;
                down = down - slopes[i];
            } else {
                choices[i] = ungrouped;
            }
        }
        if (up.hi() == 0 && down.hi() == 0) return Trend::none;
        if (up.lo() >= down.hi()) {
            blends = {U(1), U(absorb<false>(slopes, up - down, choices), 1)};
        } else if (down.lo() >= up.hi()) {
            blends = {U(0), U(1) - U(absorb<true>(slopes, down - up, choices), 1)};
        } else {
            blends = balance(up, down);
        }
        return Trend::grouped;
    }

private:
    // The blends go by sign after `balance`, and by membership of the one group after `absorb`.
    static constexpr Choice ungrouped = 0;
    static constexpr Choice rising = 1;
    static constexpr Choice falling = 2;
    static constexpr Choice joined = 1;
    static constexpr Choice partly_joined = 2;

    struct Candidate {
        T cost;
        std::size_t index;
    };

    /// The least of `part` over a `whole` that exceeds it, rounded down.
    static T share(const U& part, const T& whole) {
        if (part.lo() == 0 || whole == infinity<U>()) return 0;
        return (part / U(whole)).lo();
    }

    /// Neither direction outweighs the other. Each group takes as much of the opposite occurrences
    /// as its own can carry: `up_carries` of the falling weight for each unit of the rising.
    static Blends<U> balance(const U& up, const U& down) {
        const T up_carries = share(up, down.hi());
        const T down_carries = share(down, up.hi());
        // The rising occurrences' a. Any value from 0 to 1 is sound, since the rest follows from
        // it.
        const T spare = 1 - up_carries;
        const T kept =
            std::min<T>(1, (1 - down_carries) / (spare + up_carries * (1 - down_carries)));
        const U of_falling = times_positive(U(kept), up_carries);
        const U not_in_b = U(1) - times_positive(U(1) - of_falling, down_carries);
        return {U(kept, std::max(kept, not_in_b.hi())), of_falling};
    }

    /// The monotonic occurrences together have one direction, and all join its group. Their
    /// `surplus` of slope then pays for others, the cheapest first: a fractional knapsack.
    /// Returns the share of the occurrence that joins in part.
    template <bool Falling>
    T absorb(std::span<const U> slopes, U surplus, std::span<Choice> choices) {
        const auto oriented = [&](std::size_t i) { return Falling ? -slopes[i] : slopes[i]; };
        auto end = queue_.begin();
        for (std::size_t i = 0; i < slopes.size(); ++i) {
            if (choices[i] != ungrouped) {
                choices[i] = joined;
            } else if (const U slope = oriented(i); slope.lo() > -infinity<U>()) {
                *end++ = {slope.hi() / -slope.lo(), i};
            }
        }
        const auto is_cheaper = [](const Candidate& x, const Candidate& y) {
            return x.cost < y.cost;
        };
        if (end - queue_.begin() > 1) std::sort(queue_.begin(), end, is_cheaper);
        for (auto next = queue_.begin(); next != end; ++next) {
            const U slope = oriented(next->index);
            const U left = surplus + slope;
            if (left.lo() < 0) {
                choices[next->index] = partly_joined;
                return share(surplus, -slope.lo());
            }
            choices[next->index] = joined;
            surplus = left;
        }
        return 0;
    }

    LeanVector<Candidate> queue_;
};

}  // namespace enclos::detail
