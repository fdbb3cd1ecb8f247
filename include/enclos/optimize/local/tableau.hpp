// Linear functions of some variables, and the exchange of a function with a variable.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include <enclos/eval/tape/work.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

/// Of a sparse vector.
struct ColumnEntry {
    std::size_t column;
    double value;
};

/// Each row gives a basic variable in terms of the columns' variables. At first the columns hold
/// the variables 0 to n - 1, and the rows those from n on. The storage is dense, but an exchange
/// skips zeros.
template <OnDemand = void>
class Tableau {
public:
    /// All entries become zero.
    void reset(std::size_t rows, std::size_t columns) {
        rows_ = rows;
        columns_ = columns;
        entries_.resize(rows * columns);
        std::fill(entries_.begin(), entries_.end(), 0.0);
        variables_.resize(rows + columns);
        places_.resize(rows + columns);
        for (std::size_t v = 0; v < rows + columns; ++v) variables_[v] = places_[v] = v;
        work_done += 20 + rows + columns + rows * columns / 4;
    }

    [[nodiscard]] std::size_t rows() const { return rows_; }

    double* operator[](std::size_t row) { return entries_.data() + row * columns_; }
    const double* operator[](std::size_t row) const { return entries_.data() + row * columns_; }

    [[nodiscard]] std::size_t in_column(std::size_t c) const { return variables_[c]; }
    [[nodiscard]] std::size_t in_row(std::size_t i) const { return variables_[columns_ + i]; }
    [[nodiscard]] bool is_basic(std::size_t v) const { return places_[v] >= columns_; }
    [[nodiscard]] std::size_t column_of(std::size_t v) const { return places_[v]; }
    [[nodiscard]] std::size_t row_of(std::size_t v) const { return places_[v] - columns_; }

    void exchange(std::size_t row, std::size_t column) {
        double* const pivot = (*this)[row];
        const double inverse = 1 / pivot[column];
        last_column_ = column;
        last_row_.clear();
        for (std::size_t c = 0; c < columns_; ++c) {
            if (pivot[c] == 0) continue;
            pivot[c] = c == column ? inverse : -pivot[c] * inverse;
            last_row_.push_back({c, pivot[c]});
        }
        for (std::size_t i = 0; i < rows_; ++i) {
            if (i != row) rewrite((*this)[i]);
        }
        std::swap(variables_[column], variables_[columns_ + row]);
        places_[variables_[column]] = column;
        places_[variables_[columns_ + row]] = columns_ + row;
        work_done += 20 + 2 * (rows_ + columns_);
    }

    /// The variable that the last exchange made basic, in terms of the new columns.
    [[nodiscard]] const LeanVector<ColumnEntry>& last_row() const { return last_row_; }

    /// Applies the last exchange to another linear function of the columns.
    void rewrite(double* function) const {
        const double factor = function[last_column_];
        if (factor == 0) return;
        function[last_column_] = 0;
        for (const auto& [c, value] : last_row_) {
            // What cancels becomes exactly zero, so that dependent rows show and zeros stay.
            const double sum = function[c] + factor * value;
            function[c] = std::abs(sum) > 1e-13 * std::abs(function[c]) ? sum : 0;
        }
        work_done += 4 + 2 * last_row_.size();
    }

private:
    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    LeanVector<double> entries_;
    LeanVector<std::size_t> variables_;  ///< Of the columns, and then of the rows.
    LeanVector<std::size_t> places_;     ///< The inverse of that.
    LeanVector<ColumnEntry> last_row_;
    std::size_t last_column_ = 0;
};

}  // namespace enclos::detail
