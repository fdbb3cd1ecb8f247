// Rows of doubles, for methods that compute in floating point and bound their rounding errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// At least the error of a sum of this many products of a few factors, in any rounding mode, if the
/// sizes of the products add up to `size`. The constant covers underflow.
inline double most_rounding(std::size_t terms, double size) {
    return 0x1p-51 * static_cast<double>(terms + 8) * size + 0x1p-200;
}

inline void add_scaled_row(double* total, double factor, const double* row, std::size_t count) {
    for (std::size_t j = 0; j < count; ++j) total[j] += factor * row[j];
}

/// Not below the true sum, in upward rounding.
inline double sum_of_sizes(const double* row, std::size_t count) {
    double total = 0;
    for (std::size_t j = 0; j < count; ++j) total += std::abs(row[j]);
    return total;
}

/// Allocates only when it grows.
class DenseRows {
public:
    void assign_zeros(std::size_t rows, std::size_t columns) {
        columns_ = columns;
        if (entries_.size() < rows * columns) entries_.resize(rows * columns);
        std::fill_n(entries_.data(), rows * columns, 0.0);
    }

    double* operator[](std::size_t row) { return entries_.data() + row * columns_; }
    const double* operator[](std::size_t row) const { return entries_.data() + row * columns_; }

private:
    std::size_t columns_ = 0;
    LeanVector<double> entries_;
};

}  // namespace enclos::detail
