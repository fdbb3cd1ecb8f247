// The preconditioner that keeps a system sparse: each row is divided by its largest entry, and
// moved so that this lies on the diagonal. It is enough where the Jacobian is diagonally dominant.
// Call everything under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <enclos/eval/jacobian.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class RowScaling {
public:
    using T = Bound<I>;
    using U = Unguarded<I>;

    struct Pivot {
        std::size_t row = 0;
        std::size_t position = 0;  ///< Among the row's entries.
        std::size_t offset = 0;    ///< Of the row, among all entries.
        T factor = 0;
    };

    /// False unless each row's midpoint is well dominated by one entry, each in a column of its
    /// own.
    bool prepare(const BasicJacobian<I>& jacobian) {
        using std::abs;
        pivots_.assign(jacobian.rows(), {});
        std::size_t offset = 0;
        for (std::size_t row = 0; row < jacobian.rows(); ++row) {
            const auto entries = jacobian.entries(row);
            const auto size = [](const I& entry) { return T(abs(mid(U(entry)))); };
            const auto largest = std::ranges::max_element(entries, {}, size);
            T total = 0;
            for (const I& entry : entries) total += is_bounded(entry) ? size(entry) : infinity<I>();
            if (entries.empty() || !(total < 1.8F * size(*largest)) ||
                !(1 / size(*largest) < infinity<I>()))
                return false;
            const auto position = static_cast<std::size_t>(largest - entries.begin());
            Pivot& pivot = pivots_[jacobian.columns(row)[position]];
            if (pivot.factor != 0) return false;
            pivot = {row, position, offset, 1 / mid(U(*largest))};
            offset += entries.size();
        }
        entries_.resize(offset);
        return true;
    }

    /// Which row of the Jacobian becomes row i.
    [[nodiscard]] const Pivot& pivot(std::size_t i) const { return pivots_[i]; }

    void apply(std::span<const I> vector, std::span<I> result) const {
        for (std::size_t i = 0; i < pivots_.size(); ++i)
            result[i] = vector[pivots_[i].row] * I(pivots_[i].factor);
    }

    /// The result is in `entries`, laid out like the Jacobian's.
    void apply(const BasicJacobian<I>& jacobian) {
        for (const Pivot& pivot : pivots_) {
            std::size_t k = pivot.offset;
            for (const I& entry : jacobian.entries(pivot.row))
                entries_[k++] = U(entry) * U(pivot.factor);
        }
    }
    [[nodiscard]] std::span<const U> entries() const { return entries_; }

private:
    LeanVector<Pivot> pivots_;
    LeanVector<U> entries_;
};

}  // namespace enclos::detail
