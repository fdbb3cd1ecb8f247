// The linear relaxation of a lifted form, in floating point. Its rows are the terms, each between
// its bounds, and then the cuts. A cut has three terms at most, so a row costs little to evaluate.
#pragma once

#include <cmath>
#include <memory>

#include <enclos/eval/tape/work.hpp>
#include <enclos/optimize/lifting/lifted_form.hpp>

namespace enclos::detail::lifting {

using RowId = std::uint32_t;

/// factors . terms >= least, exactly, wherever its link holds on the box for which it was made.
struct Cut {
    std::array<TermId, 3> terms;
    std::array<double, 3> factors;
    double least;
    std::uint32_t link;
};

struct Coefficient {
    TermId term;
    double factor;
};

/// What the simplex knows of a row.
struct RowLimits {
    double lower;
    double upper;
    double tolerance;
    double weight;  ///< One over how much the row can vary on the box.
};

template <OnDemand Demand = void>
class LinearProgram {
public:
    explicit LinearProgram(const LiftedForm<Demand>& form)
        : columns_(form.column_count), terms_(form.term_count()), objective_(form.objective) {
        auto shared = std::make_shared<Sums>();
        LeanVector<double> dense(columns_, 0.0);
        LeanVector<TermId> touched;
        for (TermId term = 0; term < terms_; ++term) {
            if (term < columns_) shared->in_columns.add({term, 1});
            for (const auto& [below, range] : form.addends[term]) {
                const double factor = is_bounded(range) ? mid(range) : 0;
                if (factor == 0) continue;
                shared->in_terms.add({below, factor});
                for (const Coefficient& entry : shared->in_columns[below]) {
                    touched.push_back(entry.term);
                    dense[entry.term] += factor * entry.factor;
                }
            }
            count_work(touched.size());
            for (const TermId column : touched) {
                if (dense[column] != 0) shared->in_columns.add({column, std::exchange(dense[column], 0)});
            }
            touched.clear();
            shared->in_terms.close();
            shared->in_columns.close();
            shared->offsets.push_back(centre(form.offsets[term]));
        }
        sums_ = std::move(shared);
        limits_.resize(terms_);
        spans_.resize(terms_);
    }

    [[nodiscard]] std::size_t column_count() const { return columns_; }
    [[nodiscard]] std::size_t term_count() const { return terms_; }
    [[nodiscard]] std::size_t row_count() const { return limits_.size(); }
    [[nodiscard]] TermId objective() const { return objective_; }
    [[nodiscard]] const RowLimits& limits(RowId row) const { return limits_[row]; }
    [[nodiscard]] bool is_cut(RowId row) const { return row >= terms_; }
    [[nodiscard]] const Cut& cut(RowId row) const { return cuts_[row - terms_]; }
    [[nodiscard]] std::span<const Coefficient> in_columns(TermId term) const {
        return sums_->in_columns[term];
    }

    void set_bounds(const LeanVector<Range>& bounds) {
        work_done += 6 * row_count() + sums_->in_terms.total();
        for (TermId term = 0; term < terms_; ++term) {
            const Range& range = bounds[term];
            double span = term < columns_ ? std::min(width(range), widest) : 0;
            for (const auto& [below, factor] : sums_->in_terms[term]) span += std::abs(factor) * spans_[below];
            spans_[term] = span;
            limits_[term] = limits_of(range.lo(), range.hi(), span);
        }
        // The bound of an ancestor would only make every vertex as good as the next.
        limits_[objective_].lower = -endless;
        for (std::size_t k = 0; k < cuts_.size(); ++k) limits_[terms_ + k] = limits_of(cuts_[k]);
    }

    void add(const Cut& cut) {
        cuts_.push_back(cut);
        limits_.push_back(limits_of(cut));
    }

    /// Drops the cuts that are not among these rows, and renumbers the rest.
    void keep_cuts(std::span<RowId> rows) {
        spare_.clear();
        for (RowId& row : rows) {
            if (!is_cut(row)) continue;
            spare_.push_back(cut(row));
            row = static_cast<RowId>(terms_ + spare_.size() - 1);
        }
        cuts_.clear();
        limits_.resize(terms_);
        for (const Cut& kept : spare_) add(kept);
    }

    /// Fills in all rows from the columns: their values at a point, or with a `shift` of 0 their
    /// rates along a direction.
    void evaluate(double* values, double shift = 1) const {
        work_done += sums_->in_terms.total() / 2 + row_count();
        const Sums& sums = *sums_;
        for (std::size_t term = columns_; term < terms_; ++term) {
            double total = shift * sums.offsets[term];
            for (const auto& [below, factor] : sums.in_terms[term]) total += factor * values[below];
            values[term] = total;
        }
        double* out = values + terms_;
        for (const Cut& cut : cuts_) *out++ = value_of(cut, values);
    }

    static double value_of(const Cut& cut, const double* values) {
        return cut.factors[0] * values[cut.terms[0]] + cut.factors[1] * values[cut.terms[1]] +
               cut.factors[2] * values[cut.terms[2]];
    }

    [[nodiscard]] RowLimits limits_of(const Cut& cut) const {
        double span = 0;
        for (std::size_t k = 0; k < 3; ++k) span += std::abs(cut.factors[k]) * spans_[cut.terms[k]];
        return limits_of(cut.least, endless, span);
    }

    /// Stands in for the width of an unbounded column.
    static constexpr double widest = 1e18;

private:
    struct Sums {
        Lists<Coefficient> in_terms;
        Lists<Coefficient> in_columns;
        LeanVector<double> offsets;
    };

    static RowLimits limits_of(double lower, double upper, double span) {
        const double size = std::min({std::abs(lower), std::abs(upper), widest});
        const double tolerance = tune("tol", 1e-10) * std::min(span, 1 + size) + 1e-14 * size + 1e-30;
        return {lower, upper, tolerance, 1 / (span + tolerance)};
    }

    std::size_t columns_;
    std::size_t terms_;
    TermId objective_;
    std::shared_ptr<const Sums> sums_;
    LeanVector<RowLimits> limits_;
    LeanVector<double> spans_;  ///< Of each term.
    LeanVector<Cut> cuts_;
    LeanVector<Cut> spare_;
};

}  // namespace enclos::detail::lifting
