// What lets the tape's passes run on several boxes at once. They compute with a value type V that
// holds one interval per lane, and reach single lanes only through this file.
#pragma once

#include <cstddef>

#include <enclos/interval/measures.hpp>
#include <enclos/support/compiler.hpp>

namespace enclos::detail {

/// Bit k stands for lane k.
using LaneMask = unsigned;

/// A plain interval is one lane. A wider V specialises this, is constructible from an interval, and
/// overloads + - * / sqr, intersect, mul_rev, times_positive and sticks_out (true for any lane).
/// It may also take powers and calls on all lanes at once: see wide_lanes.hpp.
template <class V>
struct Lanes {
    static constexpr std::size_t count = 1;
    static const V& get(const V& value, std::size_t /*lane*/) { return value; }
    static void set(V& value, std::size_t /*lane*/, const V& x) { value = x; }
};

template <class V>
concept HasFunctionsOnLanes = Lanes<V>::has_functions;

template <class V>
inline constexpr LaneMask all_lanes = (LaneMask{1} << Lanes<V>::count) - 1;

template <class V>
LaneMask lanes_where(const V& value, auto predicate) {
    LaneMask mask = 0;
    for (std::size_t lane = 0; lane < Lanes<V>::count; ++lane) {
        mask |= LaneMask{predicate(Lanes<V>::get(value, lane))} << lane;
    }
    return mask;
}

template <class V>
LaneMask empty_lanes(const V& value) {
    return lanes_where(value, [](const auto& x) { return x.is_empty(); });
}

template <class V>
LaneMask lanes_holding_zero(const V& value) {
    return lanes_where(value, [](const auto& x) { return contains(x, 0); });
}

ENCLOS_NOINLINE void out_of_line(auto work) { work(); }

/// Work on single intervals stays out of vector code: it is long, and of another instruction set.
template <class V>
ENCLOS_ALWAYS_INLINE inline void lane_by_lane(auto work) {
    if constexpr (Lanes<V>::count == 1) {
        work();
    } else {
        out_of_line(work);
    }
}

/// The value whose lane k is f(k).
template <class V>
V from_lanes(auto f) {
    V result;
    for (std::size_t lane = 0; lane < Lanes<V>::count; ++lane) Lanes<V>::set(result, lane, f(lane));
    return result;
}

}  // namespace enclos::detail
