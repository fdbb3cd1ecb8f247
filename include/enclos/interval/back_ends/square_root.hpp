// Square roots that hold whatever std::sqrt gives. Some libraries compute it in another precision
// or rounding mode than the one that we set. Call under a guard.
#pragma once

#include <cmath>
#include <limits>

#include <enclos/interval/processor/float_control.hpp>

namespace enclos::detail {

/// Within a few ulps of the root of a positive, finite x, if std::sqrt has five right digits.
template <class T>
T polished_root(T x) {
    T root = std::sqrt(x);
    for (int k = 0; k < 2; ++k) root += (x / root - root) / 2;
    return root;
}

/// The least float or double whose square is at least x.
template <class T>
T square_root_up(T x) {
    constexpr T inf = std::numeric_limits<T>::infinity();
    x = opaque(x);
    if (!(0 < x && x < inf)) return x < 0 ? std::numeric_limits<T>::quiet_NaN() : x;
    // Rounded down, a square reaches x only if it truly does.
    const auto is_enough = [x](T root) { return -opaque(opaque(-root) * opaque(root)) >= x; };
    T root = polished_root(x);
    while (!is_enough(root)) root = std::nextafter(root, inf);
    while (is_enough(std::nextafter(root, T(0)))) root = std::nextafter(root, T(0));
    return opaque(root);
}

}  // namespace enclos::detail
