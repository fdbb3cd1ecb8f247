// Multiplies a square interval system by C, an approximate inverse of its midpoint. Any C keeps the
// solutions; a good one brings the matrix near the identity. Call everything under a guard.
#pragma once

#include <span>

#include <enclos/eval/jacobian.hpp>
#include <enclos/linear/square/matrix.hpp>

namespace enclos::detail {

template <IntervalType I>
class Preconditioner {
public:
    using T = Bound<I>;
    using U = Unguarded<I>;

    /// Chooses C. False if there is none, as when an entry is unbounded.
    bool prepare(const BasicJacobian<I>& jacobian) {
        midpoint_.assign(jacobian.rows(), T(0));
        for (std::size_t i = 0; i < jacobian.rows(); ++i) {
            const auto columns = jacobian.columns(i);
            const auto entries = jacobian.entries(i);
            for (std::size_t k = 0; k < columns.size(); ++k) {
                if (!is_bounded(U(entries[k]))) return false;
                midpoint_[i][columns[k]] = mid(U(entries[k]));
            }
        }
        work_done += jacobian.rows() * jacobian.rows() * (8 + jacobian.rows() / 3);
        return approximate_inverse(midpoint_, inverse_);
    }

    /// result = C vector
    void apply(std::span<const I> vector, std::span<I> result) const {
        for (std::size_t i = 0; i < inverse_.size(); ++i) {
            U total;
            for (std::size_t k = 0; k < inverse_.size(); ++k) {
                const T& c = inverse_[i][k];
                if (c > 0) total = total + times_positive(U(vector[k]), c);
                if (c < 0) total = total - times_positive(U(vector[k]), T(-c));
            }
            result[i] = I(total);
        }
    }

    /// result = C jacobian. False if the search must stop.
    bool apply(const BasicJacobian<I>& jacobian, SquareMatrix<U>& result) const {
        const std::size_t n = inverse_.size();
        result.assign(n, U());
        for (std::size_t i = 0; i < n; ++i) {
            if (poll_stop()) return false;
            U* const row = result[i].data();
            for (std::size_t r = 0; r < n; ++r) {
                const T c = inverse_[i][r];
                const auto columns = jacobian.columns(r);
                const auto entries = jacobian.entries(r);
                work_done += 3 + columns.size();
                for (std::size_t k = 0; c > 0 && k < columns.size(); ++k) {
                    row[columns[k]] = row[columns[k]] + times_positive(U(entries[k]), c);
                }
                for (std::size_t k = 0; c < 0 && k < columns.size(); ++k) {
                    row[columns[k]] = row[columns[k]] - times_positive(U(entries[k]), T(-c));
                }
            }
        }
        return true;
    }

private:
    SquareMatrix<T> midpoint_;
    SquareMatrix<T> inverse_;
};

}  // namespace enclos::detail
