// Divides many polynomials by a basis at once, as in Faugere's F4: they and the multiples of the
// basis that they need are the rows of one matrix, whose columns are monomials.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/algebra/groebner/echelon.hpp>
#include <enclos/algebra/groebner/elimination.hpp>
#include <enclos/algebra/groebner/integer_polynomial.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

/// A polynomial times the monomial that gives it this leading monomial.
struct Multiple {
    MonomialId lead;
    const IntegerPolynomial* of;
};

using Divisors = std::vector<const IntegerPolynomial*>;

inline Divisors divisors_of(const IntegerPolynomials& basis) {
    Divisors divisors;
    for (const IntegerPolynomial& p : basis) divisors.push_back(&p);
    return divisors;
}

/// Of those whose lead divides the monomial; null if there is none.
inline const IntegerPolynomial* shortest_divisor(const Divisors& divisors, MonomialId m,
                                                 const MonomialTable& table) {
    table.budget().spend(3 * divisors.size());
    const IntegerPolynomial* best = nullptr;
    for (const IntegerPolynomial* p : divisors) {
        if (table.divides(p->lead(), m) &&
            (best == nullptr || p->monomials.size() < best->monomials.size()))
            best = p;
    }
    return best;
}

class ReductionMatrix {
public:
    /// `pivots` have distinct leads, and go before multiples of `divisors`. Every polynomial must
    /// outlive this.
    ReductionMatrix(MonomialTable& table, Descending order, const Divisors& divisors,
                    const std::vector<Multiple>& pivots, const std::vector<Multiple>& rows)
        : table_(table), budget_(table.budget()) {
        for (const Multiple& pivot : pivots) column_for(pivot.lead);
        for (const Multiple& pivot : pivots) pivots_.push_back(row_of(pivot));
        for (const Multiple& row : rows) rows_.push_back(row_of(row));
        for (std::size_t k = pivots.size(); k < monomials_.size(); ++k) {
            if (const IntegerPolynomial* divisor = shortest_divisor(divisors, monomials_[k], table))
                pivots_.push_back(row_of({monomials_[k], divisor}));
        }
        sort_columns(order);
    }

    /// Drops the rows that, modulo a prime, add nothing to the pivots and the other rows. That is
    /// most of them, and nearly always they add nothing over the rationals either. True if any.
    bool drop_rows_that_seem_dependent() {
        if (rows_.empty()) return false;
        PrimeField field;
        std::map<const IntegerPolynomial*, std::vector<Residue>> images;
        while (!find_images(field, images)) field = field.next();
        ModularElimination elimination(field, monomials_.size(), budget_);
        for (const Row& pivot : pivots_) elimination.set_pivot({pivot.columns, images[pivot.of]});
        // Those with small leads first: they take the fewest steps.
        sort_by_falling(rows_, [](const Row& row) { return row.columns[0]; });
        std::vector<Row> kept;
        for (Row& row : rows_) {
            if (elimination.add({row.columns, images[row.of]})) kept.push_back(std::move(row));
        }
        const bool has_dropped = kept.size() < rows_.size();
        rows_ = std::move(kept);
        return has_dropped;
    }

    /// The reduced echelon form of what remains of the rows, the largest lead first. If the budget
    /// ends, the next call goes on from there.
    IntegerPolynomials remainders() {
        if (rows_.empty()) return {};
        if (!echelon_) {
            ExactElimination elimination = exact_elimination();
            for (; rows_done_ < rows_.size(); ++rows_done_) {
                IntegerRow rest = elimination.remainder(rows_[rows_done_].view());
                budget_.require_scratch(rest_words_ += total_length(rest.values));
                if (!rest.columns.empty()) rests_.push_back(std::move(rest));
            }
            echelon_.emplace(std::move(rests_), monomials_.size(), budget_);
        }
        IntegerPolynomials result;
        for (IntegerRow& row : echelon_->reduced_rows()) {
            make_primitive(row.values, budget_);
            result.push_back(polynomial_of(std::move(row)));
        }
        return result;
    }

    /// The rows with their leading terms kept, and all others reduced.
    IntegerPolynomials with_reduced_tails() {
        ExactElimination elimination = exact_elimination();
        IntegerPolynomials result;
        std::size_t words = 0;
        for (const Row& row : rows_) {
            result.push_back(polynomial_of(elimination.remainder(row.view(), row.columns[0] + 1)));
            budget_.require_scratch(words += result.back().words());
        }
        return result;
    }

private:
    struct Row {
        std::vector<std::uint32_t> columns;
        const IntegerPolynomial* of;

        [[nodiscard]] RowView<BigInteger> view() const { return {columns, of->coefficients}; }
    };

    static constexpr std::uint32_t no_column = UINT32_MAX;

    std::uint32_t column_for(MonomialId m) {
        if (m >= columns_.size()) {
            budget_.spend((table_.size() - columns_.size()) / 4);
            columns_.resize(table_.size(), no_column);
        }
        if (columns_[m] == no_column) {
            columns_[m] = static_cast<std::uint32_t>(monomials_.size());
            monomials_.push_back(m);
        }
        return columns_[m];
    }

    Row row_of(const Multiple& multiple) {
        const MonomialId factor = table_.over(multiple.lead, multiple.of->lead());
        Row row{{}, multiple.of};
        row.columns.reserve(multiple.of->monomials.size());
        for (const MonomialId m : multiple.of->monomials)
            row.columns.push_back(column_for(table_.times(factor, m)));
        // A column takes about 16 words in an elimination.
        budget_.require_scratch((entries_ += row.columns.size()) / 2 + 16 * monomials_.size());
        return row;
    }

    void sort_columns(Descending order) {
        std::vector<std::uint32_t> moved_to(monomials_.size());
        std::vector<MonomialId> sorted;
        for (const std::uint32_t column : table_.descending_positions(monomials_, order)) {
            moved_to[column] = static_cast<std::uint32_t>(sorted.size());
            sorted.push_back(monomials_[column]);
        }
        monomials_ = std::move(sorted);
        for (std::vector<Row>* rows : {&pivots_, &rows_}) {
            for (Row& row : *rows) {
                for (std::uint32_t& column : row.columns) column = moved_to[column];
            }
        }
    }

    /// Monic. False if the prime divides a leading coefficient.
    bool find_images(PrimeField& field,
                     std::map<const IntegerPolynomial*, std::vector<Residue>>& images) {
        images.clear();
        for (const std::vector<Row>* rows : {&pivots_, &rows_}) {
            for (const Row& row : *rows) {
                std::vector<Residue>& image = images[row.of];
                if (!image.empty()) continue;
                image = field.of(row.of->coefficients, budget_);
                if (image[0] == 0) return false;
                field.make_monic(image);
            }
        }
        return true;
    }

    ExactElimination exact_elimination() {
        budget_.spend(10 * monomials_.size() + entries_);
        ExactElimination elimination(monomials_.size(), budget_);
        for (const Row& pivot : pivots_) elimination.set_pivot(pivot.view());
        return elimination;
    }

    [[nodiscard]] IntegerPolynomial polynomial_of(IntegerRow row) const {
        for (std::uint32_t& column : row.columns) column = monomials_[column];
        return {std::move(row.columns), std::move(row.values)};
    }

    MonomialTable& table_;
    Budget& budget_;
    std::vector<MonomialId> monomials_;   ///< Of each column; in the end, the largest first.
    std::vector<std::uint32_t> columns_;  ///< Of each monomial, before they are sorted.
    std::vector<Row> pivots_;
    std::vector<Row> rows_;
    std::size_t entries_ = 0;
    // How far `remainders` has come.
    std::size_t rows_done_ = 0;
    std::vector<IntegerRow> rests_;
    std::size_t rest_words_ = 0;
    std::optional<EchelonSearch> echelon_;
};

/// Of a Groebner basis: without the members that are not needed, with every tail reduced, and the
/// smallest lead first.
inline IntegerPolynomials reduced_basis(MonomialTable& table, Descending order,
                                        const Divisors& basis) {
    std::vector<MonomialId> leads;
    for (const IntegerPolynomial* p : basis) leads.push_back(p->lead());
    const std::vector<std::uint32_t> positions = table.descending_positions(leads, order);
    // Only smaller leads divide a tail, and their own tails are best reduced first.
    IntegerPolynomials result;
    std::size_t words = 0;
    for (auto k = positions.rbegin(); k != positions.rend(); ++k) {
        const Divisors smaller = divisors_of(result);
        if (shortest_divisor(smaller, leads[*k], table) != nullptr) continue;
        ReductionMatrix matrix(table, order, smaller, {}, {{leads[*k], basis[*k]}});
        result.push_back(std::move(matrix.with_reduced_tails()[0]));
        table.budget().require_result(words += result.back().words());
    }
    return result;
}

}  // namespace enclos::detail
