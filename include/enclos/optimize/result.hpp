// What an optimisation is asked, and what it answers.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include <enclos/search/result.hpp>

namespace enclos {

/// How an optimisation has ended. The enclosure of the optimum is true in each case.
enum class OptimizeOutcome {
    optimal,            ///< The enclosure is within the gap.
    infeasible,         ///< It is proved that no point is feasible.
    no_feasible_point,  ///< None was proved, but some boxes could be neither refuted nor split.
    no_bound,           ///< The bound falls without end, so the objective may be unbounded.
    gap_open,           ///< Splitting cannot close the gap.
    stopped,            ///< By a limit of the options, the interrupt, or lack of memory.
};

inline std::string_view to_string(OptimizeOutcome outcome) {
    constexpr std::array names{"optimal",  "infeasible", "no_feasible_point",
                               "no_bound", "gap_open",   "stopped"};
    return names.at(static_cast<std::size_t>(outcome));
}

struct OptimizeResult {
    /// Only an optimal or infeasible problem is `complete`. A search that gives up says `limit`.
    Status status = Status::complete;
    OptimizeOutcome outcome = OptimizeOutcome::stopped;
    /// Holds the infimum of a minimised objective, or the supremum of a maximised one, whatever the
    /// status. It is empty if the problem is proved infeasible.
    Interval optimum = Interval::entire();
    /// Proved to hold a feasible point whose objective lies in `optimum`.
    std::optional<Box> best = std::nullopt;
    /// With `all`: together they hold every global optimiser. They are unknown or pending.
    std::vector<Solution> boxes = {};
    /// If the search has given up: a box that keeps the gap open, and is not split any further.
    std::optional<Box> obstacle = std::nullopt;
    Stats stats = {};
    /// With the status `limit`: the search stopped since its boxes were about to fill the memory.
    bool out_of_memory = false;
};

struct OptimizeProgress {
    Interval optimum;      ///< As in the result.
    std::size_t open = 0;  ///< Boxes that wait to be explored.
    std::uint64_t nodes = 0;
    double seconds = 0;
};

namespace detail {

/// What users know as an OptimizeState. It is that of a minimisation: a maximised objective is
/// negated.
struct OptimumSnapshot {
    std::size_t variable_count = 0;
    bool is_maximised = false;

    // The options with which it ran.

    double rel_gap = 0;
    double abs_gap = 0;
    double relax = 0;
    bool all = false;
    double eps = 0;

    double seconds = 0;
    std::uint64_t nodes = 0;
    std::uint64_t revisions = 0;
    std::uint64_t improvements = 0;
    std::optional<Box> best;
    double hi = std::numeric_limits<double>::infinity();
    /// What lies above it may be missing from `open`.
    double cutoff = std::numeric_limits<double>::infinity();
    /// Each has a last side for the objective.
    std::vector<Box> open;
};

}  // namespace detail

/// An optimisation at one moment, from which it can be resumed with any policies and any number of
/// threads, on the same problem. It may be copied and stored; its members are not for users.
using OptimizeState = detail::OptimumSnapshot;

/// Every callback runs on the calling thread, in the caller's own rounding mode.
struct OptimizeOptions {
    /// The search ends once the enclosure is no wider than `abs_gap`, or than `rel_gap` times the
    /// size of the best value.
    double rel_gap = 1e-6;
    double abs_gap = 1e-6;
    /// Each equation may be off by this much.
    double relax = 0;
    /// Encloses every global optimiser in `boxes`.
    bool all = false;
    /// A side is not split once it is this narrow, even if the gap stays open. With `all` it is
    /// instead the width to which the boxes are refined: by default about 1e-8, or until there are
    /// some thousands.
    double eps = automatic_eps;
    /// In seconds of wall-clock time.
    double timeout = std::numeric_limits<double>::infinity();
    /// Counts the feasible points that were the best when they were proved.
    std::size_t max_solutions = std::numeric_limits<std::size_t>::max();
    /// Called with a new `best` and the bound that it proves. With threads it may skip some.
    std::function<void(const Box& best, double value)> on_solution = {};
    /// The search stops soon after this becomes true.
    const std::atomic<bool>* interrupt = nullptr;
    /// Zero for one on each usable core. Policies that cannot be copied get one thread.
    std::size_t threads = 1;
    std::function<void(const OptimizeProgress&)> on_progress = {};
    double progress_interval = 0.2;  ///< In seconds.
    /// Called at the start, at intervals, and at the end.
    std::function<void(const OptimizeState&)> on_checkpoint = {};
    double checkpoint_interval = 10;  ///< In seconds; longer if they take a tenth of the time.
    /// A state of the same problem and `relax` to go on from. If the gap is now smaller, or `all`
    /// is new, only its best point can be kept.
    const OptimizeState* resume = nullptr;
};

}  // namespace enclos
