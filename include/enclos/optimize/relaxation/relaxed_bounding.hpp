// What the default lower bounds do with one box, and in which order.
#pragma once

#include <cstdio>
#include <optional>

#include <enclos/optimize/conditions/conditions.hpp>
#include <enclos/optimize/lifting/lift.hpp>
#include <enclos/optimize/relaxation/blame.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {
namespace lifting {

template <OnDemand Demand = void>
class RelaxedBounding final : public Bounding {
public:
    RelaxedBounding(const Problem& problem, const BoundingOptions& options)
        : RelaxedBounding(problem, options, lift<Demand>(problem, options.absolute_gap / 256)) {}

    bool contract(Box& box, Incumbent& incumbent) override {
        const bool is_root = nodes_++ == 0;
        if (!load(box) || !terms_.run()) return false;
        if (is_root) {
            blame_.set_scales(terms_);
            offer(box, incumbent, false);
            if (!apply_cutoff(incumbent) || !terms_.run()) return false;
        }
        for (int round = 0;; ++round) {
            before_ = terms_.bounds();
            const Finding finding = relaxation_ ? relaxation_->minimise(terms_, accuracy(incumbent)) : Finding::failed;
            if (finding == Finding::refuted) return false;
            is_solved_ = finding == Finding::solved;
            failures_ += is_solved_ ? 0U : 1U;
            if (round == 0 || is_root) offer(box, incumbent, is_solved_);
            if (!apply_cutoff(incumbent)) return false;
            if (round == 0 && tune("cond", 1) && !apply_conditions(box, incumbent)) return false;
            blame_.assign(terms_, is_solved_ ? &*relaxation_ : nullptr, missing());
            if (is_solved_ && !tighten(is_root)) return false;
            if (!terms_.run()) return false;
            if (tune("trace", 0)) std::printf("node %d round %d solved %d obj [%.9g %.9g] lp %.9g progress %g pivots %d\n", int(nodes_), round, is_solved_, terms_[form_->objective].lo(), terms_[form_->objective].hi(), relaxation_->point()[form_->objective], progress(), int(relaxation_->exchanges()));
            if (round >= (is_root ? 30 : tune("rounds", 10)) || progress() < (is_root ? tune("rootprog", 0.1) : tune("prog", 0.3)) || poll_stop()) break;
        }
        if (is_root) blame_.set_scales(terms_);
        store(box);
        return true;
    }

    void split(const Box& box, const SplitContext& context, SubBoxes& parts) override {
        const TermId term = choose(box, context.eps);
        const std::size_t side = side_of_[term];
        const Interval& range = box[side];
        const double at = relaxation_ && is_solved_ ? relaxation_->point()[term] : centre(range);
        const double cut = cut_point_of(term, range, at);
        Interval lower(range.lo(), cut);
        Interval upper(cut, range.hi());
        if (form_->is_integer[term] && std::abs(cut) < 0x1p52 && range.lo() == std::floor(range.lo())) {
            const double below = std::clamp(std::floor(cut), range.lo(), std::max(range.lo(), range.hi() - 1));
            lower = Interval(range.lo(), below);
            upper = Interval(below + 1, range.hi());
        }
        if (tune("trace", 0)) std::printf("  split %d [%g %g] at %g lp %g score %g\n", int(term), range.lo(), range.hi(), cut, at, blame_[term]);
        if (at > (lower.hi() + upper.lo()) / 2) std::swap(lower, upper);
        const std::size_t variable = std::min(side, form_->variable_count);
        parts.add(box, variable)[side] = lower;
        if (!upper.is_empty()) parts.add(box, variable)[side] = upper;
    }

    [[nodiscard]] std::uint64_t revisions() const override { return terms_.revisions(); }
    [[nodiscard]] std::unique_ptr<Bounding> clone() const override {
        return make_as<Bounding, RelaxedBounding>(*this);
    }
    RelaxedBounding(const RelaxedBounding&) = default;
    ~RelaxedBounding() override {
        if (tune("stats", 0)) std::printf(" cols %d terms %d links %d fail %d pivots %d ", int(form_->column_count), int(form_->term_count()), int(form_->links.size()), int(failures_), relaxation_ ? int(relaxation_->exchanges()) : 0);
    }

private:
    using Form = LiftedForm<Demand>;

    static constexpr std::size_t most_columns = 2500;

    RelaxedBounding(const Problem& problem, const BoundingOptions& options, Draft<Demand> draft)
        : options_(options),
          form_(std::make_shared<const Form>(draft)),
          terms_(form_, std::move(draft.functions)),
          blame_(form_),
          conditions_(make_optimality_conditions<Demand>(problem, options)),
          side_of_(form_->term_count(), no_term) {
        if (form_->column_count <= most_columns) relaxation_.emplace(form_);
        for (TermId term = 0; term < form_->variable_count; ++term) kept_.push_back(term);
        kept_.push_back(form_->objective);
        for (const TermId term : form_->arguments) {
            if (term >= form_->variable_count) kept_.push_back(term);
        }
        for (TermId side = 0; side < kept_.size(); ++side) side_of_[kept_[side]] = side;
    }

    bool load(const Box& box) {
        terms_.start_from(form_->bounds);
        if (std::ranges::any_of(form_->bounds, &Range::is_empty)) return false;
        for (std::size_t side = 0; side < box.size(); ++side) {
            if (!terms_.narrow(kept_[side], Range(box[side]))) return false;
        }
        return true;
    }

    void store(Box& box) const {
        if (box.size() != kept_.size()) box = Box(kept_.size());
        for (std::size_t side = 0; side < box.size(); ++side) box[side] = Interval(terms_[kept_[side]]);
    }

    bool apply_cutoff(const Incumbent& incumbent) {
        return terms_.narrow(form_->objective, Range(-endless, incumbent.cutoff()));
    }

    [[nodiscard]] double accuracy(const Incumbent& incumbent) const {
        const double size = std::isfinite(incumbent.cutoff()) ? std::abs(incumbent.cutoff()) : 0;
        return std::max({options_.absolute_gap, options_.relative_gap * size, 1e-14 * (1 + size)}) / 16;
    }

    [[nodiscard]] double missing() const {
        const Range& objective = terms_[form_->objective];
        return is_bounded(objective) ? width(objective) : 1 + std::abs(relaxation_ ? relaxation_->point()[form_->objective] : 0);
    }

    void offer(Box& box, Incumbent& incumbent, bool has_point) {
        store(box);
        guess_.resize(form_->variable_count);
        for (TermId i = 0; i < guess_.size(); ++i) {
            const Range& range = terms_[i];
            const double start = mag(range) > 1e6 ? std::clamp(0.0, range.lo(), range.hi()) : mid(range);
            guess_[i] = has_point ? std::clamp(relaxation_->point()[i], range.lo(), range.hi()) : start;
        }
        incumbent.offer(guess_, box);
    }

    bool apply_conditions(Box& box, const Incumbent& incumbent) {
        multipliers_.clear();
        for (std::size_t k = 0; is_solved_ && k < form_->constraints.size(); ++k) {
            const auto& [term, factor] = form_->constraints[k];
            multipliers_.push_back(term == no_term ? 0 : relaxation_->term_duals()[term] / mid(factor));
        }
        store(box);
        if (!conditions_->contract(box, multipliers_, guess_, incumbent.point())) return false;
        for (std::size_t side = 0; side <= form_->variable_count; ++side) {
            if (!terms_.narrow(kept_[side], Range(box[side]))) return false;
        }
        return true;
    }

    /// The largest share that an argument has lost in this round.
    [[nodiscard]] double progress() const {
        double most = 0;
        double total = 1e-300;
        double mean = 0;
        for (const TermId term : form_->arguments) {
            const double share = reduction(before_[term], terms_[term]);
            most = std::max(most, share);
            total += blame_[term];
            mean += blame_[term] * share;
        }
        return nodes_ == 1 ? most : mean / total;
    }

    bool tighten(bool is_root) {
        chosen_.clear();
        for (const TermId term : form_->arguments) {
            if (!is_point(terms_[term]) && (is_root || blame_[term] > 0 || tune("oball", 0))) chosen_.push_back(term);
        }
        std::sort(chosen_.begin(), chosen_.end(), [this](TermId x, TermId y) { return blame_[x] != blame_[y] ? blame_[x] > blame_[y] : x < y; });
        if (!is_root && chosen_.size() > tune("obmax", 100)) chosen_.resize(std::size_t(tune("obmax", 100)));
        if (chosen_.empty()) return true;
        int idle = 0;
        return relaxation_->tighten(terms_, chosen_, [&](TermId, double share) {
            idle = share < tune("obidleshare", 0.1) ? idle + 1 : 0;
            return idle < (is_root ? tune("obrootidle", 20) : tune("obidle", 3));
        });
    }

    TermId choose(const Box& box, double eps) const {
        TermId best = no_term;
        double best_score = 0;
        const auto consider = [&](TermId term, double score) {
            if (!(score > best_score) || !is_splittable(box[side_of_[term]], term < form_->variable_count ? eps : 0)) return;
            best_score = score;
            best = term;
        };
        if (is_solved_) {
            for (const TermId term : form_->integers) {
                const double value = relaxation_->point()[term];
                const double off = std::abs(value - std::floor(value + 0.5));
                if (off > 1e-6 && contains(box[side_of_[term]], value)) consider(term, off * (missing() * tune("intw", 0.1) + blame_[term]));
            }
        }
        if (best != no_term) return best;
        for (const TermId term : kept_) {
            if (term != form_->objective) consider(term, blame_[term] * (term < form_->variable_count ? 1 : tune("auxw", 0.7)));
        }
        if (best != no_term && best_score > 1e-9 * missing()) return best;
        best_score = -1;
        for (TermId term = 0; term < form_->variable_count; ++term) consider(term, blame_.relative_width(terms_, term));
        return best;
    }

    /// Near the relaxation's optimum, which both parts then cut off, but never near an end.
    [[nodiscard]] double cut_point_of(TermId term, const Interval& range, double at) const {
        const bool is_inside = range.lo() < at && at < range.hi();
        if (form_->is_integer[term] && is_inside && std::abs(at - std::floor(at + 0.5)) > 1e-6) return at;
        if (!is_bounded(range)) return cut_point(range);
        const double least = std::max(mig(range), 1.0);
        if (mag(range) > tune("wide", 1e3) * least) {
            if (range.lo() < -least && range.hi() > least && std::min(-range.lo(), range.hi()) > std::sqrt(mag(range))) return 0;
            return std::copysign(std::sqrt(least) * std::sqrt(mag(range)), range.lo() + range.hi());
        }
        const double share = std::isfinite(at) ? std::clamp((at - range.lo()) / width(range), 0.0, 1.0) : 0.5;
        const double pull = tune("pull", 0.5);
        const double cut = range.lo() + width(range) * (0.5 + pull * (share - 0.5));
        return range.lo() < cut && cut < range.hi() ? cut : mid(range);
    }

    BoundingOptions options_;
    std::shared_ptr<const Form> form_;
    Propagation<Demand> terms_;
    std::optional<Relaxation<Demand>> relaxation_;
    Blame<Demand> blame_;
    Cloned<OptimalityConditions> conditions_;
    LeanVector<double> multipliers_;
    LeanVector<TermId> kept_;     ///< The term of each side of a box.
    LeanVector<TermId> side_of_;  ///< For each term.
    LeanVector<Range> before_;
    LeanVector<TermId> chosen_;
    LeanVector<double> guess_;
    std::uint64_t nodes_ = 0;
    std::uint64_t failures_ = 0;
    bool is_solved_ = false;
};

}  // namespace lifting

template <OnDemand Demand>
std::unique_ptr<Bounding> make_default_bounding(const Problem& problem, const BoundingOptions& options) {
    const RoundingGuard guard;
    return make_as<Bounding, lifting::RelaxedBounding<Demand>>(problem, options);
}

}  // namespace enclos::detail
