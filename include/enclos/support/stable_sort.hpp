// A stable sort that is compiled once. Each use of std::stable_sort compiles a dozen functions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <enclos/support/compiler.hpp>
#include <enclos/support/function_ref.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// The elements are known by their places, and stay there until `swap` is first called.
ENCLOS_NOINLINE inline void stable_sort_places(std::size_t count,
                                               FunctionRef<bool(std::size_t, std::size_t)> precedes,
                                               FunctionRef<void(std::size_t, std::size_t)> swap) {
    if (count < 2) return;
    LeanVector<std::size_t> room(2 * count);
    std::size_t* order = room.data();
    std::size_t* merged = order + count;
    for (std::size_t k = 0; k < count; ++k) order[k] = k;
    for (std::size_t run = 1; run < count; run *= 2) {
        for (std::size_t k = 0; k < count;) {
            const std::size_t middle = std::min(k + run, count);
            const std::size_t end = std::min(middle + run, count);
            for (std::size_t left = k, right = middle; k < end; ++k) {
                const bool takes_right =
                    left == middle || (right < end && precedes(order[right], order[left]));
                merged[k] = order[takes_right ? right++ : left++];
            }
        }
        std::swap(order, merged);
    }
    // Place k wants the element from order[k]. Each cycle is followed once.
    for (std::size_t first = 0; first < count; ++first) {
        std::size_t k = first;
        for (; order[k] != first; k = std::exchange(order[k], k)) swap(k, order[k]);
        order[k] = k;
    }
}

/// Not for inner loops: each comparison is an indirect call.
template <class Items, class Precedes>
void stable_sort_with(Items& items, Precedes precedes) {
    auto* const all = items.data();
    stable_sort_places(
        items.size(), [&](std::size_t a, std::size_t b) { return precedes(all[a], all[b]); },
        [all](std::size_t a, std::size_t b) { std::swap(all[a], all[b]); });
}

template <class Items, class Key>
void sort_by_rising(Items& items, Key key) {
    stable_sort_with(items, [&](const auto& a, const auto& b) { return key(a) < key(b); });
}

template <class Items, class Key>
void sort_by_falling(Items& items, Key key) {
    stable_sort_with(items, [&](const auto& a, const auto& b) { return key(b) < key(a); });
}

}  // namespace enclos::detail
