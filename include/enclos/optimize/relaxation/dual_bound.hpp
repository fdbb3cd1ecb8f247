// A safe bound from the duals of a vertex (Neumaier and Shcherbina, 2004). Whatever the duals,
// the row is their combination of the tight rows plus a rest in the columns, which intervals bound.
#pragma once

#include <enclos/optimize/relaxation/pivoting.hpp>
#include <enclos/optimize/relaxation/propagation.hpp>

namespace enclos::detail::lifting {

/// Call under a guard.
template <OnDemand Demand = void>
class DualBound {
public:
    /// A lower bound of sign * row at every feasible point within the bounds.
    double prove(const LiftedForm<Demand>& form, Vertex<Demand>& vertex,
                 const LeanVector<Range>& bounds, Goal goal) {
        const std::size_t n = vertex.tight.size();
        const double* slopes = vertex.slopes_of(goal.row);
        duals_.resize(n);
        for (std::size_t k = 0; k < n; ++k) duals_[k] = goal.sign * slopes[k];
        combine(form, vertex, bounds, goal);
        const double first = least_;
        const double hoped = goal.sign * vertex.values[goal.row];
        if (hoped - first <= 1e-10 * (1 + std::abs(hoped))) return first;
        // The inverse has gathered errors, which a wide column magnifies: one step of refinement.
        // A column on a ray is left a small weight of the sign that leans on its bound.
        double margin = 0;
        for (const double dual : duals_) margin = std::max(margin, 1e-13 * std::abs(dual));
        errors_.clear();
        for (TermId j = 0; j < n; ++j) {
            if (!vertex.program.rows.is_watched(j) || !is_bounded(weights_[j])) continue;
            const int lean =
                (bounds[j].hi() == endless ? 1 : 0) - (bounds[j].lo() == -endless ? 1 : 0);
            const double error = mid(weights_[j]) - lean * (margin + 4 * width(weights_[j]));
            if (error != 0) errors_.push_back({j, error});
        }
        slopes = vertex.inverse.measure(errors_);
        for (std::size_t k = 0; k < n; ++k) duals_[k] += slopes[k];
        combine(form, vertex, bounds, goal);
        return std::max(first, least_);
    }

    /// Given that the function last bounded is at most `most`, each term with a weight cannot be
    /// far from the bound that it leans on. False if nothing is left.
    bool tighten(Propagation<Demand>& terms, double most) const {
        if (!(least_ > -endless && most < endless)) return true;
        const Range slack(0, (Range(most) - Range(least_)).hi());
        work_done += 2 * weights_.size();
        for (TermId term = 0; term < weights_.size(); ++term) {
            const Range& weight = weights_[term];
            if (contains(weight, 0)) continue;
            // `least_` counts the term at this bound, or lower.
            const Range& range = terms[term];
            const Range bound(weight.lo() > 0 ? range.lo() : range.hi());
            if (!bound.is_empty() && !terms.narrow(term, bound + slack / weight)) return false;
        }
        return true;
    }

private:
    void combine(const LiftedForm<Demand>& form, const Vertex<Demand>& vertex,
                 const LeanVector<Range>& bounds, Goal goal) {
        const LinearProgram<Demand>& program = vertex.program;
        const std::size_t n = program.column_count();
        work_done += 8 * form.term_count() + 3 * form.addends.total();
        weights_.assign(form.term_count(), Range());
        leanings_.assign(form.term_count(), 0);
        const auto add_cut = [&](const Cut& cut, double factor) {
            for (std::size_t i = 0; i < 3; ++i)
                weights_[cut.terms[i]] =
                    weights_[cut.terms[i]] + product_of_points(factor, cut.factors[i]);
        };
        if (program.is_cut(goal.row)) {
            add_cut(program.cut(goal.row), goal.sign);
        } else {
            weights_[goal.row] = Range(goal.sign);
        }
        Range total;
        for (std::size_t k = 0; k < n; ++k) {
            const RowId row = vertex.tight[k];
            double& dual = duals_[k];
            if (row < n || dual == 0) continue;
            const Limits limits = program.rows[row];
            if (!std::isfinite(dual) || std::isinf(dual > 0 ? limits.lower : limits.upper)) {
                dual = 0;
            } else if (program.is_cut(row)) {
                add_cut(program.cut(row), -dual);
                total = total + product_of_points(dual, program.cut(row).least);
            } else {
                leanings_[row] = dual;
            }
        }
        for (std::size_t sum = form.term_count(); sum-- > n;) {
            const Range own(leanings_[sum]);
            const Range rest = std::exchange(weights_[sum], own) - own;
            if (leanings_[sum] != 0) total = total + own * bounds[sum];
            if (rest == Range()) continue;
            total = total + rest * form.offsets[sum];
            for (const auto& [term, factor] : form.addends[sum])
                weights_[term] = weights_[term] + rest * factor;
        }
        for (std::size_t j = 0; j < n; ++j) total = total + weights_[j] * bounds[j];
        least_ = total.is_empty() ? -endless : total.lo();
    }

    LeanVector<double> duals_;
    LeanVector<double> leanings_;
    LeanVector<Range> weights_;
    LeanVector<Coefficient> errors_;
    double least_ = -endless;
};

}  // namespace enclos::detail::lifting
