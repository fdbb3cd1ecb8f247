// A positive lower bound on the eigenvalues of a symmetric interval matrix whose diagonal is near
// 1. If A - shift * I is L L' + E, none is below shift - |E|. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>

#include <enclos/interval/interval.hpp>
#include <enclos/optimize/growth/allowance.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail::growth {

/// Each row is stored from its first entry to the diagonal, so a banded matrix is cheap.
template <OnDemand = void>
class LeastEigenvalue {
public:
    void reset(std::size_t size) {
        size_ = size;
        entries_.clear();
    }

    /// Adds to the entry and, off the diagonal, to its mirror image. The value is bounded.
    void add(std::size_t i, std::size_t j, const Interval& value) {
        entries_.push_back({std::max(i, j), std::min(i, j), value});
    }

    /// Zero if none is found.
    double lower_bound(const Allowance& allowance) {
        if (!lay_out() || !factorise(least_shift, allowance)) return 0;
        double shift = 0.25;
        while (!factorise(shift, allowance)) {
            if (shift <= least_shift) return 0;
            shift /= 16;
        }
        errors_.assign(size_, Interval(0));
        for (std::size_t i = 0; i < size_; ++i) {
            if (!allowance.spend(2 * cost_of_row(i))) return 0;
            for (std::size_t j = first_[i]; j <= i; ++j) {
                Interval rest = matrix_[at(i, j)] - (i == j ? shift : 0);
                for (std::size_t k = std::max(first_[i], first_[j]); k <= j; ++k)
                    rest = rest - Interval(factor_[at(i, k)]) * factor_[at(j, k)];
                if (!is_bounded(rest)) return 0;
                errors_[i] = errors_[i] + (i == j ? -rest.lo() : mag(rest));
                if (j < i) errors_[j] = errors_[j] + mag(rest);
            }
        }
        double least = shift;
        for (const Interval& error : errors_) least = std::min(least, (shift - error).lo());
        return std::max(least, 0.0);
    }

private:
    static constexpr double least_shift = 0x1p-46;
    static constexpr std::size_t most_entries = 500'000;

    struct Entry {
        std::size_t row;
        std::size_t column;
        Interval value;
    };

    [[nodiscard]] std::size_t at(std::size_t i, std::size_t j) const { return starts_[i] + j; }
    [[nodiscard]] std::size_t cost_of_row(std::size_t i) const {
        return 10 + (i - first_[i] + 4) * (i - first_[i]);
    }

    bool lay_out() {
        first_.clear();
        for (std::size_t i = 0; i < size_; ++i) first_.push_back(i);
        for (const Entry& e : entries_) first_[e.row] = std::min(first_[e.row], e.column);
        starts_.clear();
        std::size_t count = 0;
        for (std::size_t i = 0; i < size_; ++i) {
            starts_.push_back(count - first_[i]);
            count += i + 1 - first_[i];
        }
        if (count > most_entries) return false;
        matrix_.assign(count, Interval(0));
        factor_.resize(count);
        for (const Entry& e : entries_)
            matrix_[at(e.row, e.column)] = matrix_[at(e.row, e.column)] + e.value;
        return true;
    }

    /// Cholesky's method in floating point. The factor is finite if it succeeds.
    bool factorise(double shift, const Allowance& allowance) {
        for (std::size_t i = 0; i < size_; ++i) {
            if (!allowance.spend(cost_of_row(i) / 2)) return false;
            for (std::size_t j = first_[i]; j <= i; ++j) {
                double rest = j < i ? mid(matrix_[at(i, j)]) : matrix_[at(i, i)].lo() - shift;
                for (std::size_t k = std::max(first_[i], first_[j]); k < j; ++k)
                    rest -= factor_[at(i, k)] * factor_[at(j, k)];
                if (j == i && !(rest > 0)) return false;
                factor_[at(i, j)] = j < i ? rest / factor_[at(j, j)] : std::sqrt(rest);
                if (!std::isfinite(factor_[at(i, j)])) return false;
            }
        }
        return true;
    }

    std::size_t size_ = 0;
    LeanVector<Entry> entries_;
    LeanVector<std::size_t> first_;   ///< The first column of each row.
    LeanVector<std::size_t> starts_;  ///< Where its column 0 would be.
    LeanVector<Interval> matrix_;
    LeanVector<double> factor_;
    LeanVector<Interval> errors_;
};

}  // namespace enclos::detail::growth
