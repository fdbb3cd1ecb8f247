// The hull of a linear relaxation: each variable is minimised and maximised over a polytope that
// holds the solutions. The LP solver only suggests dual vectors, and each is checked in interval
// arithmetic, so a solver that fails or lies can cost time and nothing else.
#pragma once

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include <enclos/contract/contractor.hpp>
#include <enclos/interval/cut.hpp>
#include <enclos/linear/lp/certificate.hpp>
#include <enclos/linear/simplex.hpp>

namespace enclos {

/// `relax(box, polytope)` is called under a RoundingGuard, with a polytope that equals the box. It
/// adds rows, and perhaps columns, that every solution in the box satisfies.
template <class R>
concept Relaxation = requires(R relaxation, const Box& box, Polytope& polytope) {
    relaxation.relax(box, polytope);
};

struct HullOptions {
    /// A bound is left alone once a point of the polytope is seen within this share of it.
    double ratio = 0.01;
    double min_width = 1e-11;  ///< Narrower domains are left alone.
};

template <Relaxation R, LpSolver L = Simplex>
class PolytopeHull {
public:
    explicit PolytopeHull(const Problem& problem, HullOptions options = {})
        : PolytopeHull(problem, R(problem), options) {}
    PolytopeHull(const Problem& problem, R relaxation, HullOptions options = {}, L solver = {})
        : tape_(detail::Tape<Interval>::of(problem)),
          relaxation_(std::move(relaxation)),
          solver_(std::move(solver)),
          options_(options) {
        detail::checked_ratio(options.ratio);
        if (!(options.min_width >= 0)) throw std::invalid_argument("a width cannot be negative");
        goals_.reserve(2 * problem.variable_count());
    }

    bool contract(Box& box) {
        const RoundingGuard guard;
        tape_->require_size(box);
        if (box.is_empty()) return false;
        list_goals(box);
        if (goals_.empty()) return true;
        polytope_.reset(box);
        relaxation_.relax(box, polytope_);
        if (polytope_.is_empty()) return false;
        if (polytope_.row_count() == 0) return true;
        drop_goals_outside_rows();

        ++programs_;
        LpStatus status = solver_.load(polytope_);
        if (status == LpStatus::failed) return true;
        while (status != LpStatus::infeasible) {
            if (status == LpStatus::solved) settle_goals();
            if (goals_.empty() || must_stop()) return true;
            const Goal goal = goals_.back();
            goals_.pop_back();
            ++programs_;
            status = solver_.optimise(goal.variable, goal.sense);
            if (status != LpStatus::solved || distance_to(goal) <= options_.ratio) continue;
            Interval& side = box[goal.variable];
            side = intersect(side,
                             certificate_.bound(polytope_, solver_.multipliers(), goal.variable));
            if (side.is_empty()) return false;
        }
        return !certificate_.refutes(polytope_, solver_.multipliers());
    }

    /// Each linear program counts as one.
    [[nodiscard]] std::uint64_t revisions() const { return programs_; }

    /// For `Bandit`: 2n programs, each of a few pivots on an n-by-n basis.
    [[nodiscard]] double expected_work() const {
        const auto n = static_cast<double>(tape_->variable_count());
        return 4 * n * n * n;
    }

private:
    /// A bound that might be improved.
    struct Goal {
        std::size_t variable;
        LpSense sense;
        double bound;
        double scale;  ///< From a step away from the bound to a share of the domain.
    };

    void list_goals(const Box& box) {
        goals_.clear();
        for (std::size_t j = 0; j < box.size(); ++j) {
            if (!is_splittable(box[j], options_.min_width)) continue;
            const double lo = box[j].lo();
            const double hi = box[j].hi();
            const double scale = is_bounded(box[j]) ? 0.5 / (hi / 2 - lo / 2) : 1;
            goals_.push_back({j, LpSense::minimise, lo, scale});
            goals_.push_back({j, LpSense::maximise, hi, -scale});
        }
    }

    void drop_goals_outside_rows() {
        in_rows_.assign(polytope_.column_count(), 0);
        for (std::size_t row = 0; row < polytope_.row_count(); ++row) {
            for (const Polytope::Entry& entry : polytope_.entries(row)) in_rows_[entry.column] = 1;
        }
        std::erase_if(goals_, [this](const Goal& goal) { return in_rows_[goal.variable] == 0; });
    }

    double distance_to(const Goal& goal) {
        return (solver_.value(goal.variable) - goal.bound) * goal.scale;
    }

    /// Drops the goals that the current point settles, and puts the nearest of the others last: it
    /// is the fewest pivots away.
    void settle_goals() {
        std::size_t kept = 0;
        std::size_t nearest = 0;
        double least = detail::infinity<Interval>();
        for (const Goal& goal : goals_) {
            const double distance = distance_to(goal);
            if (distance <= options_.ratio) continue;
            nearest = distance < least ? kept : nearest;
            least = std::min(least, distance);
            goals_[kept++] = goal;
        }
        goals_.resize(kept);
        if (kept > 0) std::swap(goals_[nearest], goals_.back());
    }

    /// A user's solver counts no work, so each program stands for some.
    static bool must_stop() { return detail::poll_stop(4096); }

    std::shared_ptr<const detail::Tape<Interval>> tape_;
    R relaxation_;
    L solver_;
    HullOptions options_;
    Polytope polytope_;
    detail::Certificate certificate_;
    std::vector<Goal> goals_;
    std::vector<char> in_rows_;
    std::uint64_t programs_ = 0;
};

}  // namespace enclos
