// What the default lower bounds do with one box, and in which order.
#pragma once

#include <optional>

#include <enclos/optimize/conditions/conditions.hpp>
#include <enclos/optimize/growth/finite_sides.hpp>
#include <enclos/optimize/lifting/lift.hpp>
#include <enclos/optimize/relaxation/branching.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>
#include <enclos/optimize/relaxation/tightening_budget.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {
namespace lifting {

template <OnDemand Demand = void>
class RelaxedBounding final : public Bounding {
public:
    RelaxedBounding(const Problem& problem, const BoundingOptions& options, const Methods& methods)
        : RelaxedBounding(problem, options, methods,
                          lift<Demand>(problem, options.absolute_gap / 256, methods)) {}

    bool contract(Box& box, Incumbent& incumbent) override {
        is_root_ = !std::exchange(has_begun_, true);
        if (!conditions_->recall(box)) return false;
        if (!terms_.restart() || !sides_.load(box, terms_) || !terms_.run()) return false;
        if (is_root_) {
            // A first feasible point lets propagation narrow a huge domain.
            blame_.set_scales(terms_);
            if (!offer(box, incumbent) || !terms_.run()) return false;
        }
        if (!find_finite_sides(box)) return false;
        const int most_rounds = is_root_ ? 30 : 10;
        for (int round = 0; round < most_rounds; ++round) {
            before_ = terms_.bounds();
            if (!minimise(incumbent)) return false;
            if ((round == 0 || is_root_) && !offer(box, incumbent)) return false;
            if (round == 0 && !apply_conditions(box, incumbent)) return false;
            blame_.assign(terms_, is_solved_ && methods_.splits_by_duals ? &*relaxation_ : nullptr,
                          missing(incumbent));
            if (is_solved_ && methods_.tightens &&
                !budget_.spend(*form_, *relaxation_, terms_, blame_, is_root_))
                return false;
            if (!terms_.run()) return false;
            if (!has_progressed() || poll_stop()) break;
        }
        if (is_root_) blame_.set_scales(terms_);
        missing_ = missing(incumbent);
        sides_.store(terms_, box);
        return true;
    }

    void split(const Box& box, const SplitContext& context, SubBoxes& parts) override {
        Branching<Demand>{*form_, sides_, blame_, box, optimum(), missing_, context.eps}.split(
            parts);
    }

    [[nodiscard]] std::uint64_t revisions() const override { return terms_.revisions(); }
    [[nodiscard]] std::unique_ptr<Bounding> clone() const override {
        return make_as<Bounding, RelaxedBounding>(*this);
    }

private:
    using Form = LiftedForm<Demand>;

    RelaxedBounding(const Problem& problem, const BoundingOptions& options, const Methods& methods,
                    Draft<Demand> draft)
        : options_(options),
          methods_(methods),
          form_(make_bulky(Form(draft))),
          sides_(*form_),
          terms_(form_, std::move(draft.functions)),
          blame_(form_),
          conditions_(make_optimality_conditions<Demand>(problem, options)),
          finite_sides_(problem) {
        if (methods.solves_relaxation && form_->column_count <= most_columns)
            relaxation_.emplace(form_, methods);
    }

    /// Of the relaxation on this box, if it was solved.
    [[nodiscard]] std::span<const double> optimum() const {
        return is_solved_ ? std::span<const double>(relaxation_->point())
                          : std::span<const double>();
    }

    /// No bound need be sharper.
    [[nodiscard]] double accuracy(const Incumbent& incumbent) const {
        const double size = std::isfinite(incumbent.cutoff()) ? std::abs(incumbent.cutoff()) : 0;
        return std::max({options_.absolute_gap, options_.relative_gap * size, 1e-14 * (1 + size)}) /
               16;
    }

    /// How far the bound is below the cutoff, or a stand-in on the scale of the objective.
    [[nodiscard]] double missing(const Incumbent& incumbent) const {
        const Range& objective = terms_[form_->objective];
        if (width(objective) < 1e100) return std::max(width(objective), accuracy(incumbent));
        return 1 + (is_solved_ ? std::abs(optimum()[form_->objective]) : 0);
    }

    bool minimise(const Incumbent& incumbent) {
        is_solved_ = false;
        if (!relaxation_) return true;
        const std::uint64_t start = work_done;
        const LpStatus status = relaxation_->minimise(terms_, accuracy(incumbent));
        if (status == LpStatus::infeasible) return false;
        budget_.note_solve(work_done - start);
        is_solved_ = status == LpStatus::solved;
        return true;
    }

    /// The relaxation's optimum, or else a middling point. False if the cutoff then leaves nothing.
    bool offer(Box& box, Incumbent& incumbent) {
        sides_.store(terms_, box);
        guess_.resize(form_->variable_count);
        for (TermId i = 0; i < guess_.size(); ++i) {
            const Range& range = terms_[i];
            const double wanted = is_solved_ ? optimum()[i] : mag(range) > 1e6 ? 0 : mid(range);
            guess_[i] = std::clamp(wanted, range.lo(), range.hi());
        }
        incumbent.offer(guess_, box);
        return terms_.narrow(form_->objective, Range(-endless, incumbent.cutoff()));
    }

    bool find_finite_sides(Box& box) {
        TermId i = 0;
        while (i < form_->variable_count && is_bounded(terms_[i])) ++i;
        if (i == form_->variable_count) return true;
        sides_.store(terms_, box);
        return finite_sides_.contract(box) && sides_.load(box, terms_) && terms_.run();
    }

    bool apply_conditions(Box& box, Incumbent& incumbent) {
        if (!methods_.uses_conditions) return true;
        multipliers_.clear();
        for (std::size_t k = 0; is_solved_ && k < form_->constraints.size(); ++k) {
            const auto& [term, factor] = form_->constraints[k];
            multipliers_.push_back(term == no_term ? 0
                                                   : relaxation_->term_duals()[term] / mid(factor));
        }
        sides_.store(terms_, box);
        return conditions_->contract(box, multipliers_, guess_, incumbent) &&
               sides_.load(box, terms_);
    }

    /// Whether another round promises more than a split: by any argument at the root, and else by
    /// the blamed ones together.
    [[nodiscard]] bool has_progressed() const {
        double blame = 0;
        double removed = 0;
        for (const TermId term : form_->arguments) {
            const double share = reduction(before_[term], terms_[term]);
            if (is_root_ && share >= 0.5) return true;
            blame += blame_[term];
            removed += blame_[term] * share;
        }
        return removed > 0.4 * blame;
    }

    BoundingOptions options_;
    Methods methods_;
    std::shared_ptr<const Form> form_;
    BoxSides<Demand> sides_;
    Propagation<Demand> terms_;
    std::optional<Relaxation<Demand>> relaxation_;
    Blame<Demand> blame_;
    TighteningBudget<Demand> budget_;
    Cloned<OptimalityConditions> conditions_;
    FiniteSides<Demand> finite_sides_;
    bool has_begun_ = false;

    // Of the box in hand.
    bool is_root_ = false;
    bool is_solved_ = false;
    double missing_ = 0;
    LeanVector<Range> before_;
    LeanVector<double> guess_;
    LeanVector<double> multipliers_;
};

}  // namespace lifting

template <OnDemand Demand>
std::unique_ptr<Bounding> make_default_bounding(const Problem& problem,
                                                const BoundingOptions& options,
                                                const lifting::Methods& methods) {
    const RoundingGuard guard;
    return make_as<Bounding, lifting::RelaxedBounding<Demand>>(problem, options, methods);
}

}  // namespace enclos::detail
