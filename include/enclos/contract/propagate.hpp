// Constraint propagation: runs a revise procedure's tasks until none narrows a domain by enough.
#pragma once

#include <type_traits>
#include <utility>

#include <enclos/contract/handle/out_of_line.hpp>
#include <enclos/contract/hc4_revise.hpp>
#include <enclos/contract/propagation/loop.hpp>
#include <enclos/contract/scheduler.hpp>

namespace enclos {

struct PropagateOptions {
    /// A narrowing wakes the variable's constraints only if it removes more than this share.
    double ratio = 0.1;
};

template <Revise R, Scheduler S = Fifo>
class Propagate {
public:
    using interval_type = detail::IntervalOf<R>;
    using box_type = BasicBox<interval_type>;

    explicit Propagate(const Problem& problem, PropagateOptions options = {})
        : loop_(problem, options.ratio) {}

    /// `scheduler_options` follow the problem and the tasks in the scheduler's constructor.
    template <class... SchedulerOptions>
    Propagate(const Problem& problem, R procedure, PropagateOptions options = {},
              const SchedulerOptions&... scheduler_options)
        : loop_(std::in_place, problem, std::move(procedure), options.ratio, scheduler_options...) {
    }

    bool contract(box_type& box) { return loop_.contract(box); }
    bool contract(box_type& box, Gaps& gaps) { return loop_.contract(box, gaps); }

    /// Starts from the constraints of one variable alone.
    bool contract(box_type& box, std::size_t changed) { return loop_.contract(box, changed); }
    bool contract(box_type& box, std::size_t changed, Gaps& gaps) {
        return loop_.contract(box, changed, gaps);
    }

    [[nodiscard]] std::uint64_t revisions() const { return loop_.revisions(); }

private:
    detail::OutOfLine<detail::PropagationLoop<R, S>, double, interval_type,
                      std::is_copy_constructible_v<R> && std::is_copy_constructible_v<S>>
        loop_;
};

using Hc4 = Propagate<Hc4Revise>;

#ifdef ENCLOS_COMPILED
extern template class detail::OutOfLine<detail::PropagationLoop<Hc4Revise, Fifo>, double>;
#endif

}  // namespace enclos
