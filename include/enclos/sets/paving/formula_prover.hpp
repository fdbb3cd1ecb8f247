// Settles boxes by a formula: narrows them to its solutions, and cuts off the slabs that hold
// nothing else. Call under a guard.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include <enclos/proof/limits/far_out.hpp>
#include <enclos/sets/paving/cases.hpp>

namespace enclos::detail::sets {

template <OnDemand = void>
class FormulaProver final : public Prover<Interval> {
public:
    static std::unique_ptr<Prover<Interval>> make(const ProofSetting<Interval>& setting,
                                                  FormulaSearch::PlainFactory plain) {
        try {
            return std::make_unique<FormulaProver>(setting, plain, Planner<>::of(setting.problem));
        } catch (const TooLarge&) {
            // The arithmetic of a formula keeps its parts shared.
            if (!is_arithmetic(setting.problem)) throw;
            return plain(setting);
        }
    }

    /// The base looks at the domains alone.
    FormulaProver(const ProofSetting<Interval>& setting, FormulaSearch::PlainFactory plain,
                  Plan plan)
        : Prover<Interval>({setting.problem.without_constraints(), setting.granularity,
                            setting.regions, setting.sink, setting.eps, setting.manifold_width}),
          tree_(std::move(plan), true),
          problem_(setting.problem),
          setting_{problem_,     setting.granularity, setting.regions,
                   setting.sink, setting.eps,         setting.manifold_width},
          plain_(plain),
          far_out_(problem_) {
        for (const Part& part : tree_.plan().parts)
            has_equations_ = has_equations_ || part.is_equation();
        std::size_t equations = 0;
        for (const Constraint& constraint : problem_.constraints())
            equations += constraint.relation == Relation::equal ? 1 : 0;
        is_square_ = equations == problem_.variable_count();
        for (std::size_t j = 0; j < problem_.variable_count(); ++j) {
            if (problem_.is_integer(j)) integers_.push_back(j);
        }
    }

    Outcome settle(Box& box, NodeHistory& history) override {
        if (history.orders.pause != Pause::at_eps) tree_.approach(box);
        tree_.enter(box);
        before_ = box;
        if (!tree_.narrow(box, Goal::solutions) || !granularity_.round(box))
            return Outcome::settled;
        if (!tree_.narrow(doubtful_ = box, Goal::others)) {
            add_inner(box);
            return Outcome::settled;
        }
        const bool is_all = has_equations_ && tree_.list_equations(equations_);
        if (equations_.empty()) {
            if (!peel(box)) return Outcome::settled;
            if (is_undecidable(box, history)) return give_up(box, false, false);
        } else if (const std::optional<Outcome> outcome = settle_case(box, history, is_all)) {
            if (*outcome != Outcome::to_split) return *outcome;
        }
        if (is_small(box)) return give_up(box, false, false);
        if (is_lost_far_out(box, history)) return give_up(box, true, false);
        // With as many equations as sides, the splitter knows best.
        if (!history.forced_variable && !is_square_) history.forced_variable = side_to_cut(box);
        return Outcome::to_split;
    }

private:
    std::optional<Outcome> settle_case(Box& box, NodeHistory& history, bool is_all) {
        const bool is_last = is_small(box);
        if (equations_.size() > box.size() ||
            (equations_.size() < box.size() && !is_all && !is_last))
            return std::nullopt;
        if (!cases_) cases_ = std::make_unique<Cases<>>(setting_, plain_);
        return cases_->settle(equations_, box, history, eps_, is_last);
    }

    /// Whether nothing has come of several splits, and even single points are left undecided: by
    /// interval constants, by overflow, or by the limits of a quantifier.
    bool is_undecidable(const Box& box, NodeHistory& history) {
        constexpr int levels = 6;
        history.levels_stalled = box == before_ ? history.levels_stalled + 1 : 0;
        if (history.levels_stalled < levels) return false;
        history.levels_stalled = 0;
        for (std::size_t face = 0; face <= 2 * box.size(); ++face) {
            slab_ = box;
            assign_centre(slab_, box);
            if (const std::size_t j = face / 2; j < box.size()) {
                const double end = face % 2 == 0 ? box[j].lo() : box[j].hi();
                if (!std::isfinite(end)) return false;
                slab_[j] = Interval(end);
            }
            if (!granularity_.round(slab_)) return false;
            tree_.enter(slab_);
            if (!tree_.narrow(slab_, Goal::solutions) || !tree_.narrow(slab_, Goal::others))
                return false;
        }
        return true;
    }

    /// Overflow leaves ever more narrow pieces there. It counts them in `levels_at_pole`, since
    /// `is_undecidable` resets the other count.
    bool is_lost_far_out(const Box& box, NodeHistory& history) const {
        constexpr int patience = 8;
        if (history.split_variable && far_out_.is_narrow_piece(box, *history.split_variable))
            ++history.levels_at_pole;
        return history.levels_at_pole > patience;
    }

    /// An integer first, since it often decides among alternatives; and otherwise the widest.
    [[nodiscard]] std::optional<std::size_t> side_to_cut(const Box& box) const {
        for (const std::size_t j : integers_) {
            if (is_splittable(box[j], eps_) && width(box[j]) <= 16) return j;
        }
        std::optional<std::size_t> widest;
        for (std::size_t j = 0; j < box.size(); ++j) {
            const Side side(box[j]);
            const auto [relative, absolute] = problem_.tolerance(j);
            const double least =
                std::max({eps_, absolute, relative > 0 ? relative * mag(side) : 0});
            if (is_splittable(side, least) && (!widest || width(side) > width(Side(box[*widest]))))
                widest = j;
        }
        return widest;
    }

    /// Cuts off, as inner boxes, the slabs outside `doubtful_` that are worth a box. False if
    /// nothing is left.
    bool peel(Box& box) {
        constexpr double least = std::numeric_limits<double>::min();
        for (std::size_t j = 0; j < box.size(); ++j) {
            const Side side(box[j]);
            Side kept(doubtful_[j]);
            // A slab shares a face with what is left.
            if (tree_.has_open_faces()) kept = intersect(side, kept + Side(-least, least));
            for (const bool is_lower : {true, false}) {
                const double lo = is_lower ? side.lo() : kept.hi();
                const double hi = is_lower ? kept.lo() : side.hi();
                if (!(lo < hi) || 16 * width(Side(lo, hi)) < width(side)) continue;
                slab_ = box;
                slab_[j] = Interval(lo, hi);
                box[j] = is_lower ? Interval(hi, box[j].hi()) : Interval(box[j].lo(), lo);
                add_inner(slab_);
                if (box[j].lo() == box[j].hi()) return false;
            }
        }
        return true;
    }

    void add_inner(Box& box) {
        const Box& domain = range_test_.inner_domain();
        const auto add_unknown = [&] { sink_.add_unknown(box, false); };
        if (!subset(box, domain)) {
            if (disjoint(box, domain)) return add_unknown();
            cut_slivers(box, add_unknown);
        }
        sink_.add_inner(box);
    }

    Tree<> tree_;
    Problem problem_;
    ProofSetting<Interval> setting_;
    FormulaSearch::PlainFactory plain_;
    FarOut<Interval> far_out_;
    bool is_square_ = false;  ///< By its plain equations.
    bool has_equations_ = false;
    LeanVector<std::size_t> integers_;
    LeanVector<Id> equations_;
    std::unique_ptr<Cases<>> cases_;
    Box doubtful_;  ///< It holds every point of the box that is no solution.
    Box before_;
    Box slab_;
};

}  // namespace enclos::detail::sets
