// Mohc (Araya, Trombettoni and Neveu, 2010): HC4Revise, then narrowing by monotonicity for the
// constraints in which a variable occurs more than once, for as long as that pays.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include <enclos/contract/hc4_revise.hpp>
#include <enclos/contract/narrowing/monotone_narrowing.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/eval/monotonic.hpp>
#include <enclos/eval/occurrence_grouping.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

struct MohcOptions {
    /// Monotonicity is used on a constraint while its range is at most this share of the natural
    /// range's width. With 1 it is always used.
    double tau = 0.9;
    /// A monotonic variable's bounds are found to this share of its width.
    double precision = 0.1;
};

/// E is Monotonic or OccurrenceGrouping.
template <Extension E = Monotonic>
requires requires { E::groups_occurrences; }
class MohcRevise {
    using I = detail::IntervalOf<E>;

public:
    using interval_type = I;

    explicit MohcRevise(const Problem& problem, MohcOptions options = {})
        : hull_(problem),
          monotone_(problem, E::groups_occurrences, options.precision),
          switches_(problem.constraints().size()),
          tau_(options.tau) {
        if (!(0 <= options.tau && options.tau <= 1))
            throw std::invalid_argument("tau must lie between 0 and 1");
        if (!(0 <= options.precision && options.precision < 1))
            throw std::invalid_argument("precision must be at least 0 and below 1");
    }

    [[nodiscard]] std::vector<Task> tasks() const { return hull_.tasks(); }

    bool revise(const Task& task, BasicDomains<I>& domains) {
        return hull_.revise(task, domains) && sharpen(task.constraint, domains);
    }
    bool revise(const Task& task, BasicDomains<I>& domains, Gaps& gaps) {
        return hull_.revise(task, domains, gaps) && sharpen(task.constraint, domains);
    }
    void find_gaps(const BasicBox<I>& box, Gaps& gaps) { hull_.find_gaps(box, gaps); }

private:
    bool sharpen(std::size_t constraint, BasicDomains<I>& domains) {
        Switch& state = switches_[constraint];
        if (!monotone_.applies_to(constraint) || !state.is_on()) return true;
        const RoundingGuard guard;
        const bool feasible = monotone_.revise(constraint, domains);
        state.record(!feasible || monotone_.sharpness() <= tau_);
        return feasible;
    }

    /// The paper measures a constraint after each bisection. Inside shaving a revise procedure sees
    /// none, so a constraint that did not pay rests for some revisions, twice as many each time.
    class Switch {
    public:
        bool is_on() { return resting_ == 0 || resting_-- == 0; }
        void record(bool paid) {
            rest_ = paid ? 0 : std::min(2 * rest_ + 1, longest_rest);
            resting_ = rest_;
        }

    private:
        static constexpr unsigned longest_rest = 63;
        unsigned rest_ = 0;
        unsigned resting_ = 0;
    };

    BasicHc4Revise<I> hull_;
    detail::MonotoneNarrowing<I> monotone_;
    detail::LeanVector<Switch> switches_;
    double tau_;
};

using Mohc = Propagate<MohcRevise<Monotonic>>;
using MohcOg = Propagate<MohcRevise<OccurrenceGrouping>>;

}  // namespace enclos
