// What one choice for every disjunction requires, and the optimiser's methods set to work on it.
// Call under a guard.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <unordered_map>

#include <enclos/decide/cells/exact_attempts.hpp>
#include <enclos/decide/logic/limits.hpp>
#include <enclos/decide/tree/box_truth.hpp>
#include <enclos/optimize/feasibility/upper_bounds.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>

namespace enclos::detail::deciding {

class Conjunction final : private Incumbent {
public:
    Conjunction(const SearchSpace& space, const BoxTruth& truth, const Ids& required)
        : space_(space) {
        const Logic& logic = space.logic;
        const auto is_bound = [&](Id id) {
            return logic[id].form == Form::atom && logic.atom(id).bound;
        };
        for (const Id id : required) {
            count_work(100);
            if (!is_bound(id)) {
                add_variables(id, truth);
                continue;
            }
            const auto& [constraint, bound] = logic.atom(id);
            const std::size_t j = constraint.lhs.node()->variable;
            limits_[j].add(signs_of(constraint.relation), *bound, logic.is_integer(j));
            is_refuted = is_refuted || limits_[j].is_empty();
        }
        sort_and_merge(variables);
        for (const Id id : required) {
            if (!is_bound(id) || std::binary_search(variables.begin(), variables.end(),
                                                    logic.atom(id).constraint.lhs.node()->variable))
                parts.push_back(id);
        }
    }
    Conjunction(const Conjunction&) = delete;
    Conjunction& operator=(const Conjunction&) = delete;
    ~Conjunction() = default;

    /// A point within the limits of every variable.
    [[nodiscard]] Values some_point() const {
        Values values(space_.variable_count);
        for (const auto& [j, limits] : limits_) values[j] = Value(limits.some_value());
        return values;
    }

    [[nodiscard]] Rational clamp(std::size_t variable, const Rational& x) const {
        const auto found = limits_.find(variable);
        return found == limits_.end() ? x : found->second.clamp(x);
    }

    /// False if the box can be dropped. That may rest on another box of this conjunction holding a
    /// solution if this one does. The box may gain further sides.
    bool contract(Box& box) {
        if (!points_) build();
        const std::size_t n = variables.size();
        const std::size_t sides = space_.side_count();
        resize(local_, n + std::max<std::size_t>(box.size() - sides, 1));
        for (std::size_t k = 0; k < n; ++k) local_[k] = box[variables[k]];
        local_[n] = -nonnegative<Interval>();
        for (std::size_t k = sides; k < box.size(); ++k) local_[n + k - sides] = box[k];
        if (!bounding_) {
            guess_.clear();
            for (std::size_t k = 0; k < n; ++k) guess_.push_back(centre(local_[k]));
            offer({guess_.data(), n}, local_);
            return true;
        }
        if (!bounding_->contract(local_, *this) || (is_strict_ && local_[n].lo() >= 0))
            return false;
        store(local_, box);
        return true;
    }

    /// For a box that was just contracted, and is too small to split.
    void insist() {
        if (!proved_) proved_ = points_->insist(local_, std::numeric_limits<double>::infinity());
    }

    /// A point at which all atoms hold, if one has been found since the last call.
    std::optional<Values> take_point() {
        if (!proved_) return std::nullopt;
        Values values = some_point();
        for (std::size_t k = 0; k < variables.size(); ++k)
            values[variables[k]] = Value(proved_->box[k]);
        proved_.reset();
        return values;
    }

    /// Cuts the box that was just contracted, as the relaxation suggests; false if there is none.
    bool split(const Box& box, double eps, SubBoxes& halves) {
        if (!bounding_) return false;
        local_parts_.clear();
        bounding_->split(local_, {eps}, local_parts_);
        for (std::size_t k = 0; k < local_parts_.size(); ++k)
            store(local_parts_[k], halves.add(box, 0));
        return true;
    }

    Ids variables;  ///< The free ones that have more than limits to keep to.
    Ids parts;      ///< Those that are required of them.
    Ids quantifiers;
    ExactAttempts exact;
    bool is_refuted = false;

private:
    static void resize(Box& box, std::size_t size) {
        if (box.size() == size) return;
        Box other(size);
        std::copy_n(box.begin(), std::min(size, box.size()), other.begin());
        box = std::move(other);
    }

    void store(const Box& local, Box& box) const {
        const std::size_t n = variables.size();
        resize(box, space_.side_count() + local.size() - n);
        for (std::size_t k = 0; k < local.size(); ++k)
            box[k < n ? variables[k] : space_.side_count() + k - n] = local[k];
    }

    void add_variables(Id root, const BoxTruth& truth) {
        const Logic& logic = space_.logic;
        const bool is_atom = logic[root].form == Form::atom;
        if (!is_atom) quantifiers.push_back(root);
        Ids met;
        Ids bound;
        for (const Id id : is_atom ? Ids{root} : logic.below(root)) {
            bound.append(logic[id].variables.begin(), logic[id].variables.end());
            if (logic[id].form != Form::atom) continue;
            for (const std::size_t j : truth.program(id).variables) met.push_back(j);
        }
        sort_and_merge(bound);
        for (const std::size_t j : met) {
            if (!std::binary_search(bound.begin(), bound.end(), j)) variables.push_back(j);
        }
    }

    void build() {
        Problem bare;
        std::unordered_map<const Node*, Expr> images;
        bool is_compact = true;
        for (const std::size_t j : variables) {
            const Limits& limits = limits_[j];
            const Variable x = bare.variable(space_.problem.name(j), limits.domain());
            if (space_.logic.is_integer(j)) bare.add(integer(x));
            images.emplace(space_.problem.variable_at(j).node().get(), x);
            is_compact = is_compact && limits.lo && limits.hi;
        }
        LeanVector<Constraint> constraints;
        for (const Id id : parts) {
            if (space_.logic[id].form != Form::atom) continue;
            const auto& [written, bound] = space_.logic.atom(id);
            if (bound && (!is_strict(written.relation) ||
                          space_.logic.is_integer(written.lhs.node()->variable)))
                continue;
            constraints.push_back({substitute(written.lhs, images), written.relation,
                                   substitute(written.rhs, images)});
        }
        Problem whole = bare;
        for (const Constraint& constraint : constraints) whole.add(constraint);
        if (quantifiers.empty()) {
            // Only if the boxes of this conjunction cover all of it may one defer to another. They
            // do if no variable is split before the last choice: until then a box is narrowed only
            // by atoms that the conjunction requires. The bounds keep a best solution whichever
            // boxes they see, so each thread may build its own, and at any time.
            const bool may_defer = is_compact && !space_.mixes_splits;
            Problem relaxed = may_defer ? with_objective(std::move(bare), constraints) : whole;
            const bool keeps_all = !relaxed.objective();
            if (keeps_all) relaxed.minimize(0);
            bounding_ = make_default_bounding(relaxed, {keeps_all});
        }
        points_.emplace(whole);
    }

    /// The objective is the largest excess of a strict inequality, or else the excess of the
    /// longest inequality. So if there is a solution, each minimiser is one.
    Problem with_objective(Problem problem, const LeanVector<Constraint>& constraints) {
        const Constraint* longest = nullptr;
        std::size_t most = 0;
        for (const Constraint& constraint : constraints) {
            is_strict_ = is_strict_ || is_strict(constraint.relation);
            const std::size_t size = postorder(*constraint.function().node(), is_constant).size();
            if (constraint.relation == Relation::equal || size <= most) continue;
            most = size;
            longest = &constraint;
        }
        LeanVector<Expr> excesses;
        for (const Constraint& constraint : constraints) {
            if (is_strict_ ? is_strict(constraint.relation) : &constraint == longest) {
                const Expr f = constraint.function();
                excesses.push_back(admits(signs_of(constraint.relation), -1) ? f : -f);
            } else {
                problem.add(constraint);
            }
        }
        for (std::size_t k = 0; k + 1 < excesses.size(); k += 2)
            excesses.push_back(max(excesses[k], excesses[k + 1]));
        if (!excesses.empty()) problem.minimize(excesses.back());
        return problem;
    }

    [[nodiscard]] double cutoff() const override { return 0; }
    [[nodiscard]] std::span<const double> point() const override { return {}; }
    void offer(std::span<const double> guess, const Box& box) override {
        if (!proved_) proved_ = points_->offer(guess, box, std::numeric_limits<double>::infinity());
    }

    const SearchSpace& space_;
    std::unordered_map<std::size_t, Limits> limits_;
    std::optional<UpperBounds> points_;
    std::unique_ptr<Bounding> bounding_;
    std::optional<ProvedPoint> proved_;
    bool is_strict_ = false;  ///< Then the objective of a solution is below zero.
    Box local_;               ///< Its variables, its objective, and the sides of the relaxation.
    SubBoxes local_parts_;
    LeanVector<double> guess_;
};

}  // namespace enclos::detail::deciding
