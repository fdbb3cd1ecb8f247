// Which terms the relaxation minimises and maximises on a box, and for how long.
//
// A split halves the most blamed term and doubles the cost. So each box earns a share of the cost
// of one linear program, and each halving earns more, by the blame of its term.
#pragma once

#include <algorithm>
#include <bit>

#include <enclos/optimize/relaxation/blame.hpp>

namespace enclos::detail::lifting {

/// Call under a guard.
template <OnDemand Demand = void>
class TighteningBudget {
public:
    /// The work of one `Relaxation::minimise`.
    void note_solve(std::uint64_t work) {
        solves_ = std::min(solves_ + 1, 16.0);
        solve_cost_ += (static_cast<double>(work) - solve_cost_) / solves_;
    }

    /// What the root gains serves every box, so it takes up terms that are not blamed yet. False if
    /// nothing is left.
    bool spend(const LiftedForm<Demand>& form, Relaxation<Demand>& relaxation,
               Propagation<Demand>& terms, const Blame<Demand>& blame, bool is_root) {
        // A gain compounds from level to level, so it is worth more in a deep tree.
        const auto depth = static_cast<double>(std::bit_width(++calls_ / 32));
        const double worth = solve_cost_ * (1 + 0.4 * depth);
        credit_ = std::min(credit_, worth) + worth * (is_root ? 1 : 0.2);
        if (credit_ <= 0) return true;
        chosen_.clear();
        for (const TermId term : form.arguments) {
            if (!is_point(terms[term]) && (is_root || blame[term] > 0)) chosen_.push_back(term);
        }
        if (chosen_.empty()) return true;
        std::sort(chosen_.begin(), chosen_.end(), [&blame](TermId x, TermId y) {
            return blame[x] != blame[y] ? blame[x] > blame[y] : x < y;
        });
        const double most = blame[chosen_[0]] + 1e-300;
        std::uint64_t paid_until = work_done;
        const auto pay = [&] {
            credit_ -= static_cast<double>(work_done - paid_until);
            paid_until = work_done;
        };
        const bool is_left = relaxation.tighten(terms, chosen_, [&](TermId term, double share) {
            // Close to -log2(1 - share), and at most 3.
            const double halvings = 3 * share / (2.5 - 1.5 * share);
            const double importance = std::max(blame[term] / most, is_root ? 0.3 : 0.1);
            credit_ += 0.7 * worth * halvings * importance;
            pay();
            return credit_ > 0;
        });
        pay();
        return is_left;
    }

private:
    double solve_cost_ = 0;  ///< An average of the last few.
    double solves_ = 0;
    std::uint64_t calls_ = 0;
    double credit_ = 0;
    LeanVector<TermId> chosen_;
};

}  // namespace enclos::detail::lifting
