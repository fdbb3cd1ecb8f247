// The columns of a quadratic program that are free to move, and the inverse of its Hessian on them.
#pragma once

#include <algorithm>

#include <enclos/optimize/local/tableau.hpp>

namespace enclos::detail {

/// matrix += factor * a b', for a dense matrix with `size` columns.
template <OnDemand = void>
void add_product(double* matrix, std::size_t size, const LeanVector<ColumnEntry>& a,
                 const LeanVector<ColumnEntry>& b, double factor) {
    for (const auto& [i, x] : a) {
        double* const line = matrix + i * size;
        const double scaled = factor * x;
        for (const auto& [j, y] : b) line[j] += scaled * y;
    }
    work_done += a.size() * (2 + b.size());
}

template <OnDemand = void>
class FreeColumns {
public:
    /// A linear program never has any.
    void reset(std::size_t size, bool is_curved) {
        size_ = size;
        if (is_curved) inverse_.resize(std::max(inverse_.size(), size * size));
        is_free_.assign(size, false);
        columns_.clear();
    }

    [[nodiscard]] const LeanVector<std::size_t>& columns() const { return columns_; }
    [[nodiscard]] bool empty() const { return columns_.empty(); }
    [[nodiscard]] bool contains(std::size_t c) const { return is_free_[c]; }

    void clear() {
        for (const std::size_t c : columns_) is_free_[c] = false;
        columns_.clear();
    }

    /// direction = -(the inverse) * (entry(c) for the free columns c)
    void aim(auto entry, LeanVector<ColumnEntry>& direction) {
        entries_.clear();
        direction.clear();
        for (const std::size_t c : columns_) {
            if (const double x = entry(c); x != 0) entries_.push_back({c, x});
        }
        work_done += columns_.size() * (2 + entries_.size());
        if (entries_.empty()) return;
        for (const std::size_t c : columns_) {
            const double* const line = &inverse_[c * size_];
            double sum = 0;
            for (const auto& [k, x] : entries_) sum -= line[k] * x;
            if (sum != 0) direction.push_back({c, sum});
        }
    }

    /// The direction moves the new column by 1, is conjugate to the others, and has this curvature.
    void add(std::size_t column, const LeanVector<ColumnEntry>& direction, double curvature) {
        columns_.push_back(column);
        is_free_[column] = true;
        for (const std::size_t c : columns_)
            inverse_[c * size_ + column] = inverse_[column * size_ + c] = 0;
        add_product(inverse_.data(), size_, direction, direction, 1 / curvature);
    }

    /// From now on a linear function of the free columns stays constant, and so decides `column`.
    void remove(std::size_t column, auto function, LeanVector<ColumnEntry>& scratch) {
        aim(function, scratch);
        double size = 0;
        for (const auto& [c, p] : scratch) size -= function(c) * p;
        if (size > 0) add_product(inverse_.data(), size_, scratch, scratch, -1 / size);
        columns_.erase(std::find(columns_.begin(), columns_.end(), column));
        is_free_[column] = false;
    }

private:
    std::size_t size_ = 0;
    LeanVector<double> inverse_;  ///< Only its entries for two free columns have a meaning.
    LeanVector<std::size_t> columns_;
    LeanVector<bool> is_free_;
    LeanVector<ColumnEntry> entries_;
};

}  // namespace enclos::detail
