// The linear relaxation on the box in hand: rounds of cuts, a safe lower bound, and tightening.
#pragma once

#include <enclos/optimize/lifting/methods.hpp>
#include <enclos/optimize/relaxation/cuts.hpp>
#include <enclos/optimize/relaxation/dual_bound.hpp>

namespace enclos::detail::lifting {

/// Call under a guard.
template <OnDemand Demand = void>
class Relaxation {
public:
    using Form = LiftedForm<Demand>;

    Relaxation(std::shared_ptr<const Form> form, const Methods& methods)
        : form_(std::move(form)),
          methods_(methods),
          vertex_(*form_),
          point_(form_->term_count(), 0.0),
          link_duals_(form_->links.size(), 0.0),
          term_duals_(form_->term_count(), 0.0) {}

    /// The last optimum, with a value for each term.
    [[nodiscard]] const LeanVector<double>& point() const { return point_; }
    /// How fast the bound would rise if a link's column were moved towards its true value.
    [[nodiscard]] const LeanVector<double>& link_duals() const { return link_duals_; }
    /// Of the bounds of each term.
    [[nodiscard]] const LeanVector<double>& term_duals() const { return term_duals_; }

    /// Raises the objective's lower bound, and narrows other terms by their reduced costs. A bound
    /// need be no sharper than `accuracy`. Here `infeasible` is proved.
    LpStatus minimise(Propagation<Demand>& terms, double accuracy) {
        const bool is_warm = is_optimal_ && lies_within_last(terms) && methods_.starts_warm;
        LpStatus status = minimise_from(terms, accuracy, is_warm);
        if (status == LpStatus::failed && is_warm) status = minimise_from(terms, accuracy, false);
        return status;
    }

    /// After `minimise`: narrows these terms by minimising and maximising each. It stops when
    /// `goes_on`, which is told of each narrowing's share, says so. False if nothing is left.
    bool tighten(Propagation<Demand>& terms, std::span<const TermId> chosen,
                 FunctionRef<bool(TermId, double)> goes_on) {
        constexpr double least_share = 0.05;
        lowest_ = point_;
        highest_ = point_;
        for (const TermId term : chosen) {
            const Range before = terms[term];
            for (const double sign : {1.0, -1.0}) {
                const Range range = sign > 0 ? terms[term] : -terms[term];
                const double seen = sign > 0 ? lowest_[term] : -highest_[term];
                const double scale = std::min(width(range), 1 + std::abs(seen));
                const double enough = range.lo() + least_share * scale;
                if (!(seen > enough)) continue;
                const Goal goal{term, sign};
                const LpStatus status = pivoting_.descend(vertex_, goal, 1e-6 * scale, enough);
                for (const TermId other : chosen) {
                    lowest_[other] = std::min(lowest_[other], vertex_.values[other]);
                    highest_[other] = std::max(highest_[other], vertex_.values[other]);
                }
                if (status != LpStatus::solved || sign * vertex_.values[term] < enough) continue;
                const Range allowed(bound_.prove(*form_, vertex_, terms.bounds(), goal), endless);
                if (!use_reduced_costs(terms, range.hi()) ||
                    !terms.narrow(term, sign > 0 ? allowed : -allowed)) {
                    is_optimal_ = false;
                    return false;
                }
            }
            if (!goes_on(term, reduction(before, terms[term])) || poll_stop()) break;
        }
        is_optimal_ = pivoting_.descend(vertex_, objective(), least_gain_) == LpStatus::solved;
        return true;
    }

private:
    [[nodiscard]] Goal objective() const { return {form_->objective, 1}; }

    bool use_reduced_costs(Propagation<Demand>& terms, double most) const {
        return !methods_.uses_reduced_costs || bound_.tighten(terms, most);
    }

    /// Only then are the last cuts still valid.
    [[nodiscard]] bool lies_within_last(const Propagation<Demand>& terms) const {
        for (std::size_t k = 0; k < last_.size(); ++k) {
            if (sticks_out(terms[form_->arguments[k]], last_[k])) return false;
        }
        return true;
    }

    LpStatus minimise_from(Propagation<Demand>& terms, double accuracy, bool is_warm) {
        is_optimal_ = false;
        least_gain_ = accuracy / 64;
        last_.clear();
        for (const TermId term : form_->arguments) last_.push_back(terms[term]);
        if (is_warm) vertex_.program.keep_cuts(vertex_.tight);
        vertex_.program.set_bounds(terms.bounds());
        if (!is_warm) vertex_.reset(point_);
        Cuts<Demand>(*form_, terms, vertex_.program).add_first(point_);
        vertex_.refresh();
        const double cutoff = terms[form_->objective].hi();
        double first = -endless;
        double last = -endless;
        for (int round = 0, stalls = 0;; ++round) {
            const LpStatus status = solve();
            if (status == LpStatus::infeasible) return confirm_conflict(terms);
            const auto is_finite = [](double x) { return std::isfinite(x); };
            if (status == LpStatus::failed ||
                !std::all_of(vertex_.values.data(), vertex_.values.data() + point_.size(),
                             is_finite))
                return LpStatus::failed;
            note_optimum();
            const double value = point_[form_->objective];
            if (round == 0) first = value;
            const double missing =
                cutoff < endless ? cutoff - value : 1e-3 * (value - first) + 1e-3 * std::abs(value);
            // Rounds of cuts go on while they close a fair share of the gap.
            stalls = value - last > 0.05 * missing ? 0 : stalls + 1;
            last = value;
            if (stalls >= 2 || round == 100) break;
            if (add_cuts(terms, std::max(missing * 0.05, accuracy / 16)) == 0) break;
            vertex_.evaluate();
        }
        is_optimal_ = true;
        const Range allowed(bound_.prove(*form_, vertex_, terms.bounds(), objective()), endless);
        const bool is_left = !disjoint(allowed, terms[form_->objective]) &&
                             use_reduced_costs(terms, cutoff) &&
                             terms.narrow(form_->objective, allowed);
        return is_left ? LpStatus::solved : LpStatus::infeasible;
    }

    LpStatus solve() {
        for (int attempt = 0;; ++attempt) {
            LpStatus status = pivoting_.find_feasible(vertex_, least_gain_ * 0.01);
            if (status == LpStatus::solved)
                status = pivoting_.descend(vertex_, objective(), least_gain_);
            // A way through huge values leaves errors in the point.
            if (status == LpStatus::failed || attempt == 2 || vertex_.settle()) return status;
        }
    }

    LpStatus confirm_conflict(const Propagation<Demand>& terms) {
        const auto [row, sign] = pivoting_.conflict;
        const Limits limits = vertex_.program.rows[row];
        // The row's own side: a lower bound is out of reach if minus the row is above minus that.
        const double most = sign > 0 ? limits.upper : -limits.lower;
        const double least = bound_.prove(*form_, vertex_, terms.bounds(), {row, sign});
        return least > most ? LpStatus::infeasible : LpStatus::failed;
    }

    void note_optimum() {
        work_done += 2 * point_.size();
        std::copy_n(vertex_.values.begin(), point_.size(), point_.begin());
        link_duals_.assign(link_duals_.size(), 0);
        term_duals_.assign(term_duals_.size(), 0);
        for (std::size_t k = 0; k < vertex_.tight.size(); ++k) {
            const RowId row = vertex_.tight[k];
            if (!vertex_.program.is_cut(row)) {
                term_duals_[row] = vertex_.costs[k];
            } else {
                link_duals_[vertex_.program.cut(row).link] += std::abs(vertex_.costs[k]);
            }
        }
        for (std::size_t k = 0; k < link_duals_.size(); ++k) {
            const Link& link = form_->links[k];
            if (link.defined == link.result) link_duals_[k] += std::abs(term_duals_[link.result]);
        }
    }

    /// Errors that add up to less than `slack` in the objective are left.
    std::size_t add_cuts(Propagation<Demand>& terms, double slack) {
        const double share = slack / static_cast<double>(form_->links.size() + 1);
        return Cuts<Demand>(*form_, terms, vertex_.program)
            .add_violated(point_.data(), [&](std::size_t k) {
                const double span = 1 / vertex_.program.rows[form_->links[k].result].weight;
                const double size = 1 + std::abs(point_[form_->links[k].result]);
                return std::min(share / (link_duals_[k] + 1e-300), 0.01 * std::min(span, size));
            });
    }

    std::shared_ptr<const Form> form_;
    Methods methods_;
    Vertex<Demand> vertex_;
    Pivoting<Demand> pivoting_;
    DualBound<Demand> bound_;
    LeanVector<double> point_;
    LeanVector<double> link_duals_;
    LeanVector<double> term_duals_;
    LeanVector<double> lowest_;
    LeanVector<double> highest_;
    LeanVector<Range> last_;  ///< The arguments, when cuts were last made.
    double least_gain_ = 0;
    bool is_optimal_ = false;
};

}  // namespace enclos::detail::lifting
