// The step of a search for one solution. It chooses an operand of each disjunction, and then
// splits variables. Its findings are boxes that are put off, or given up.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/decide/tree/choices.hpp>
#include <enclos/decide/tree/short_points.hpp>
#include <enclos/decide/tree/verdict.hpp>
#include <enclos/search/run/step.hpp>

namespace enclos::detail::deciding {

class DecideStep final : public Step<Interval> {
public:
    /// It refers to the space and the verdict.
    DecideStep(const SearchSpace& space, double eps, SharedVerdict& verdict)
        : space_(space),
          eps_(eps),
          verdict_(verdict),
          choices_(space),
          points_(space, choices_.truth),
          domain_(space.problem.box()) {
        is_refuted_ = !choices_.propagate(domain_, least_effort);
        // The one conjunction of a formula with no choice has attempts of its own.
        if (!is_refuted_ && !choices_.is_cut_short && !choices_.open)
            verdict.is_exact_alive = false;
    }

    void process(SearchNode<Interval>& node, Frontier<Interval>& frontier) override {
        constexpr std::uint64_t node_overhead = 500;
        const std::uint64_t start = work_done;
        work_done += node_overhead + 2 * node.box.size();
        ++counts_.nodes;
        Next next = Next::put_off;
        if (!verdict_.is_settled() && !unless_stopped([&] { next = examine(node); }))
            conjunctions_.clear();
        counts_.work += work_done - start;
        if (next == Next::put_off || verdict_.is_settled()) return put_off(node, findings);
        if (next == Next::give_up) findings.emplace_back().solution.bounds = node.box;
        if (next != Next::split) {
            counts_.explored += node.history.share;
            return;
        }
        node.history.share /= static_cast<double>(parts_.size());
        for (std::size_t k = parts_.size(); k-- > 0;) frontier.push(parts_[k], node.history);
    }

    Counts take_counts() override {
        counts_.revisions = std::exchange(choices_.revisions, 0);
        return std::exchange(counts_, {});
    }

    [[nodiscard]] bool can_be_cloned() const override { return true; }
    [[nodiscard]] std::unique_ptr<Step<Interval>> clone() const override {
        return make_as<Step<Interval>, DecideStep>(space_, eps_, verdict_);
    }

private:
    enum class Next : std::uint8_t { drop, split, put_off, give_up };

    /// How many boxes a quantifier may look at.
    static constexpr std::size_t least_effort = 32;
    static constexpr std::size_t most_effort = 1 << 18;

    Next examine(SearchNode<Interval>& node) {
        if (is_refuted_) return Next::drop;
        const std::uint64_t start = work_done;
        const auto depth =
            static_cast<std::size_t>(-std::ilogb(std::max(node.history.share, 1e-100)));
        side_work_ = 0;
        conjunction_ = nullptr;
        parts_.clear();
        const Next next = advance(node.box, depth);
        const auto work = static_cast<double>(work_done - start - side_work_);
        point_credit_ +=
            work / (conjunction_ != nullptr && !conjunction_->quantifiers.empty() ? 2 : 32);
        if (conjunction_ != nullptr) conjunction_->exact.earn(work);
        unshared_work_ += work + static_cast<double>(side_work_) / 2;
        return next;
    }

    Next advance(Box& box, std::size_t depth) {
        const std::size_t effort = least_effort + 2 * depth * depth;
        if (!choices_.propagate(box, effort)) return Next::drop;
        if (choices_.is_cut_short) return Next::put_off;
        if (!choices_.open) {
            conjunction_ = &conjunction_of(choices_.required);
            if (conjunction_->is_refuted) return Next::drop;
        }
        if (point_credit_ >= 0 || !points_.has_begun()) try_point(box, 8 * effort);
        if (!verdict_.is_settled()) try_whole_formula();
        if (verdict_.is_settled()) return Next::put_off;
        if (conjunction_ != nullptr) return advance_in(*conjunction_, box, effort);
        if (space_.mixes_splits && depth % 2 == 1 && bisect(box, nullptr)) return Next::split;
        const std::size_t side = choices_.open->side;
        parts_.add(box, side)[side] = Interval(box[side].lo());
        parts_.add(box, side)[side] = Interval(box[side].lo() + 1, box[side].hi());
        return Next::split;
    }

    Next advance_in(Conjunction& conjunction, Box& box, std::size_t effort) {
        if (conjunction.exact.is_due()) {
            Values point = conjunction.some_point();
            const std::uint64_t start = work_done;
            const Truth truth =
                conjunction.exact.attempt(space_.logic, conjunction.parts, domain_, point);
            side_work_ += work_done - start;
            if (truth == Truth::yes) verdict_.settle(truth, std::move(point));
            conjunction.is_refuted = truth == Truth::no;
            if (truth != Truth::maybe) return Next::drop;
        }
        const bool is_left = conjunction.contract(box);
        const bool is_small = is_left && !widest(box, &conjunction);
        if (is_small) conjunction.insist();
        if (auto point = conjunction.take_point())
            offer(std::move(*point), conjunction, 8 * effort);
        if (!is_left || verdict_.is_settled()) return Next::drop;
        if (!is_small) {
            if (!conjunction.split(box, eps_ == automatic_eps ? finest : eps_, parts_))
                bisect(box, &conjunction);
            return Next::split;
        }
        // A closed formula has just this box, so all the effort goes into its quantifiers.
        if (conjunction.variables.empty())
            effort = closed_effort_ = std::min(4 * closed_effort_, most_effort);
        if (!conjunction.quantifiers.empty() && !choices_.propagate(box, effort)) return Next::drop;
        try_point(box, effort);
        const bool has_hope = conjunction.exact.is_alive() || verdict_.is_exact_alive ||
                              (conjunction.variables.empty() && effort < most_effort);
        // Nothing else may be left to earn the exact methods their work.
        if (has_hope) conjunction.exact.earn(1e5), unshared_work_ += 1e5;
        return has_hope ? Next::put_off : Next::give_up;
    }

    Conjunction& conjunction_of(const Ids& required) {
        constexpr std::size_t most_kept = 256;
        key_.clear();
        for (const Id id : required) add_to_key(key_, id);
        if (conjunctions_.size() == most_kept && !conjunctions_.contains(key_))
            conjunctions_.clear();
        return conjunctions_.try_emplace(key_, space_, choices_.truth, required).first->second;
    }

    /// The conjunction's atoms hold at the point.
    void offer(Values point, const Conjunction& conjunction, std::size_t effort) {
        for (const Id id : conjunction.quantifiers) {
            if (points_.of_quantifier(id, point, effort) != Truth::yes) return;
        }
        // The witness must not be lost if time runs out while it is shortened.
        unless_stopped([&] { point = points_.shortened(point, conjunction, effort); });
        verdict_.settle(Truth::yes, std::move(point));
    }

    void try_point(const Box& box, std::size_t effort) {
        const std::uint64_t start = work_done;
        if (auto point = points_.find_in(box, conjunction_, effort))
            verdict_.settle(Truth::yes, std::move(*point));
        point_credit_ -= static_cast<double>(work_done - start);
        side_work_ += work_done - start;
    }

    void try_whole_formula() {
        if (!verdict_.is_exact_alive) return;
        const std::unique_lock lock(verdict_.exact_mutex, std::try_to_lock);
        if (!lock) return;
        verdict_.exact.earn(std::exchange(unshared_work_, 0) / 2);
        if (!verdict_.exact.is_due()) return;
        Values point(space_.variable_count);
        const std::uint64_t start = work_done;
        const Truth truth = verdict_.exact.attempt(space_.logic, {space_.root}, domain_, point);
        side_work_ += work_done - start;
        if (truth != Truth::maybe) verdict_.settle(truth, std::move(point));
        verdict_.is_exact_alive = verdict_.exact.is_alive();
    }

    /// Of the variables that are worth splitting: those of a conjunction, or else all bounded ones.
    [[nodiscard]] std::optional<std::size_t> widest(const Box& box,
                                                    const Conjunction* within) const {
        std::optional<std::size_t> best;
        const std::size_t count =
            within != nullptr ? within->variables.size() : space_.variable_count;
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t j = within != nullptr ? within->variables[k] : k;
            const Interval& x = box[j];
            const double eps = eps_ == automatic_eps ? std::max(finest, 1e-13 * mig(x)) : eps_;
            if (!is_splittable(x, eps) || (within == nullptr && !is_bounded(x))) continue;
            if (!best || spread(x) > spread(box[*best])) best = j;
        }
        return best;
    }

    /// The half nearer zero goes first. False if no side is worth it.
    bool bisect(const Box& box, const Conjunction* within) {
        const std::optional<std::size_t> j = widest(box, within);
        if (!j) return false;
        auto [first, second] = halves(box[*j], space_.logic.is_integer(*j));
        if (mig(second) < mig(first)) std::swap(first, second);
        for (const Interval& half : {first, second}) {
            if (!half.is_empty()) parts_.add(box, *j)[*j] = half;
        }
        return true;
    }

    /// With no eps given. A side that holds zero could be halved a thousand times.
    static constexpr double finest = 1e-30;

    const SearchSpace& space_;
    double eps_;
    SharedVerdict& verdict_;
    Choices choices_;
    ShortPoints points_;
    Box domain_;  ///< It holds every solution.
    bool is_refuted_ = false;
    std::unordered_map<std::string, Conjunction> conjunctions_;
    std::string key_;
    Conjunction* conjunction_ = nullptr;  ///< Of the box in hand, if all its choices are made.
    SubBoxes parts_;
    Counts counts_;
    std::uint64_t side_work_ = 0;  ///< On the box in hand, for exact methods and short points.
    double point_credit_ = 0;
    double unshared_work_ = 0;  ///< What the attempts on the whole formula have yet to be paid for.
    std::size_t closed_effort_ = least_effort;
};

}  // namespace enclos::detail::deciding
