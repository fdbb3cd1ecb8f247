// How much each variable's width matters to the constraints: |df_i/dx_j| width(x_j), the smear.
// A heuristic, so it is computed in plain doubles. Call under a guard.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>

#include <enclos/eval/jacobian.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

enum class SmearKind {
    largest,   ///< The maximum over the constraints.
    relative,  ///< The sum, with each constraint's smears scaled to add up to one.
};

template <IntervalType I>
class Impacts {
public:
    explicit Impacts(const Problem& problem)
        : tape_(Tape<I>::of(problem)),
          jacobian_(problem),
          at_centre_(jacobian_.rows()),
          impacts_(problem.variable_count()),
          widths_(impacts_),
          smears_(impacts_) {
        if (tape_->has_interval_constants) centre_.emplace(problem.variable_count());
        if (tape_->equations.size() < jacobian_.rows()) ranges_.resize(jacobian_.rows());
    }

    std::span<const double> operator()(const BasicBox<I>& box, SmearKind kind) {
        jacobian_.evaluate(box);
        if (centre_) {
            assign_centre(*centre_, box);
            jacobian_.values(*centre_, at_centre_);
        }
        if (!ranges_.empty()) jacobian_.values(box, ranges_);
        std::ranges::fill(impacts_, 0.0);
        for (std::size_t j = 0; j < widths_.size(); ++j) widths_[j] = capped(width(box[j]));
        for (std::size_t row = 0; row < jacobian_.rows(); ++row) {
            // An inequality that holds would keep its share, and its variables be cut for ever.
            if (!ranges_.empty() && always_holds(tape_->programs[row].relation, ranges_[row]))
                continue;
            const auto columns = jacobian_.columns(row);
            const auto entries = jacobian_.entries(row);
            // Interval constants take their share, or x = [1, 2] would have x cut for ever.
            double total = capped(width(at_centre_[row]));
            for (std::size_t k = 0; k < columns.size(); ++k) {
                smears_[k] = capped(mag(Unguarded<I>(entries[k]))) * widths_[columns[k]];
                total += smears_[k];
            }
            for (std::size_t k = 0; total > 0 && k < columns.size(); ++k) {
                double& impact = impacts_[columns[k]];
                impact = kind == SmearKind::largest ? std::max(impact, smears_[k])
                                                    : impact + smears_[k] / total;
            }
        }
        return impacts_;
    }

private:
    /// Keeps products and sums finite. NaN, from an empty derivative, counts as huge.
    static double capped(const Bound<I>& size) {
        constexpr double cap = 1e150;
        const auto value = static_cast<double>(size);
        return value < cap ? value : cap;
    }

    std::shared_ptr<const Tape<I>> tape_;
    BasicJacobian<I> jacobian_;
    LeanVector<I> ranges_;  ///< Of the constraints; none without inequalities.
    std::optional<BasicBox<I>> centre_;
    LeanVector<I> at_centre_;  ///< The constraints at the centre; zero without interval constants.
    LeanVector<double> impacts_;
    LeanVector<double> widths_;
    LeanVector<double> smears_;
};

}  // namespace enclos::detail
