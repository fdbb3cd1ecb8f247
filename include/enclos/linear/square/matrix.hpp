// A dense square matrix, and its approximate inverse.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include <enclos/eval/stop.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <class T>
class SquareMatrix {
public:
    /// Allocates only when the matrix grows.
    void assign(std::size_t size, const T& value) {
        size_ = size;
        entries_.assign(size * size, value);
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    std::span<T> operator[](std::size_t row) { return {entries_.data() + row * size_, size_}; }
    std::span<const T> operator[](std::size_t row) const {
        return {entries_.data() + row * size_, size_};
    }

private:
    std::size_t size_ = 0;
    LeanVector<T> entries_;
};

template <class T>
void subtract_multiple(std::span<T> row, const T& factor, std::span<T> other) {
    for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * other[j];
}

/// Gaussian elimination with partial pivoting, which destroys `a`. Zeros are skipped, so a band of
/// width b costs b n^2. The result is only a hint. False on overflow, or if the search must stop.
template <class T>
bool approximate_inverse(SquareMatrix<T>& a, SquareMatrix<T>& inverse) {
    using std::abs;
    const std::size_t n = a.size();
    const auto is_finite = [](const T& x) { return abs(x) <= std::numeric_limits<T>::max(); };
    inverse.assign(n, T(0));
    for (std::size_t i = 0; i < n; ++i) inverse[i][i] = 1;

    for (std::size_t k = 0; k < n; ++k) {
        std::size_t pivot = k;
        for (std::size_t i = k + 1; i < n; ++i) {
            if (abs(a[i][k]) > abs(a[pivot][k])) pivot = i;
        }
        if (poll_stop(n * (n - k))) return false;
        // The row that vanished is the one that shows x + y = 1, x + y = 2 to be inconsistent.
        if (a[pivot][k] == 0) a[pivot][k] = std::numeric_limits<T>::epsilon();
        if (pivot != k) {
            std::ranges::swap_ranges(a[k], a[pivot]);
            std::ranges::swap_ranges(inverse[k], inverse[pivot]);
        }
        for (std::size_t i = k + 1; i < n; ++i) {
            if (a[i][k] == 0) continue;
            const T factor = a[i][k] / a[k][k];
            subtract_multiple(a[i].subspan(k + 1), factor, a[k].subspan(k + 1));
            subtract_multiple(inverse[i], factor, inverse[k]);
        }
    }
    for (std::size_t i = n; i-- > 0;) {
        for (std::size_t k = i + 1; k < n; ++k) {
            if (a[i][k] != 0) subtract_multiple(inverse[i], T(a[i][k]), inverse[k]);
        }
        const T scale = 1 / a[i][i];
        for (T& entry : inverse[i]) entry *= scale;
        if (!std::ranges::all_of(inverse[i], is_finite) || poll_stop(n * (n - i))) return false;
    }
    return true;
}

}  // namespace enclos::detail
