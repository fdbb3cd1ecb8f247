// The linear relaxation of a lifted form, in floating point. Its rows are the terms, each between
// its bounds, and then the cuts. A cut has three terms at most, so a row costs little to evaluate.
#pragma once

#include <cmath>
#include <memory>

#include <enclos/optimize/lifting/lifted_form.hpp>
#include <enclos/optimize/relaxation/row_limits.hpp>

namespace enclos::detail::lifting {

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

template <OnDemand Demand = void>
class LinearProgram {
public:
    explicit LinearProgram(const LiftedForm<Demand>& form)
        : variables_(form.variable_count),
          columns_(form.column_count),
          terms_(form.term_count()),
          objective_(form.objective) {
        auto shared = std::make_shared<Sums>();
        LeanVector<double> dense(columns_, 0.0);
        LeanVector<TermId> touched;
        for (TermId term = 0; term < terms_; ++term) {
            if (term < columns_) shared->in_columns.add({term, 1});
            for (const auto& [below, range] : form.addends[term]) {
                if (is_noise(range)) continue;
                const double factor = mid(range);
                shared->in_terms.add({below, factor});
                for (const Coefficient& entry : shared->in_columns[below]) {
                    touched.push_back(entry.term);
                    dense[entry.term] += factor * entry.factor;
                }
            }
            count_work(touched.size());
            for (const TermId column : touched) {
                if (dense[column] != 0)
                    shared->in_columns.add({column, std::exchange(dense[column], 0)});
            }
            touched.clear();
            shared->in_terms.close();
            shared->in_columns.close();
            shared->offsets.push_back(centre(form.offsets[term]));
        }
        sums_ = std::move(shared);
        rows.resize(terms_);
        spans_.resize(terms_);
    }

    [[nodiscard]] std::size_t column_count() const { return columns_; }
    [[nodiscard]] std::size_t variable_count() const { return variables_; }
    [[nodiscard]] TermId objective() const { return objective_; }
    [[nodiscard]] bool is_cut(RowId row) const { return row >= terms_; }
    [[nodiscard]] const Cut& cut(RowId row) const { return cuts_[row - terms_]; }
    [[nodiscard]] std::span<const Coefficient> in_columns(TermId term) const {
        return sums_->in_columns[term];
    }

    void set_bounds(const LeanVector<Range>& bounds) {
        work_done += 6 * rows.size() + sums_->in_terms.total();
        for (TermId term = 0; term < terms_; ++term) {
            const Range& range = bounds[term];
            double span = term < columns_ ? std::min(width(range), widest) : 0;
            for (const auto& [below, factor] : sums_->in_terms[term])
                span += std::abs(factor) * spans_[below];
            spans_[term] = span;
            // The bound of an ancestor would only make every vertex as good as the next.
            rows.set(term,
                     Limits::of(term == objective_ ? -endless : range.lo(), range.hi(), span));
        }
        for (auto row = static_cast<RowId>(terms_); row < rows.size(); ++row)
            rows.set(row, limits_of(cut(row)));
    }

    void add(const Cut& cut) {
        cuts_.push_back(cut);
        rows.resize(rows.size() + 1);
        rows.set(static_cast<RowId>(rows.size() - 1), limits_of(cut));
    }

    /// Drops the cuts that are not among these rows, and renumbers the rest.
    void keep_cuts(std::span<RowId> tight) {
        spare_.clear();
        for (RowId& row : tight) {
            if (!is_cut(row)) continue;
            spare_.push_back(cut(row));
            row = static_cast<RowId>(terms_ + spare_.size() - 1);
        }
        cuts_.clear();
        rows.resize(terms_);
        for (const Cut& kept : spare_) add(kept);
    }

    /// Fills in all rows from the columns: their values at a point, or with a `shift` of 0 their
    /// rates along a direction.
    void evaluate(double* values, double shift = 1) const {
        work_done += sums_->in_terms.total() / 2 + rows.size();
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

    [[nodiscard]] Limits limits_of(const Cut& cut) const {
        double span = 0;
        for (std::size_t k = 0; k < 3; ++k) span += std::abs(cut.factors[k]) * spans_[cut.terms[k]];
        return Limits::of(cut.least, endless, span);
    }

    RowLimits<Demand> rows;

private:
    struct Sums {
        Lists<Coefficient> in_terms;
        Lists<Coefficient> in_columns;
        LeanVector<double> offsets;
    };

    std::size_t variables_;
    std::size_t columns_;
    std::size_t terms_;
    TermId objective_;
    std::shared_ptr<const Sums> sums_;
    LeanVector<double> spans_;  ///< Of each term.
    LeanVector<Cut> cuts_;
    LeanVector<Cut> spare_;
};

}  // namespace enclos::detail::lifting
