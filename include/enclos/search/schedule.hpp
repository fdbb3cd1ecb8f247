// The unfinished work of a search, cut into stretches that workers take in shifts. The stretches
// stay in depth-first order, so the ledger gets its findings in the order of a single thread.
// Not thread-safe.
#pragma once

#include <algorithm>
#include <atomic>
#include <iterator>
#include <list>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/search/state.hpp>

namespace enclos::detail {

/// A worker gets open boxes, and returns those still open, with its findings and its tally.
template <IntervalType I>
struct Shift {
    Stretch<I> stretch;
    Tally tally;
    /// Long enough for the lock to cost nothing. It ends sooner if someone waits for work.
    double seconds = 0.01;
};

/// On this machine or another. Called under a guard, and ends its shift early on `should_stop`.
template <IntervalType I>
class Worker {
public:
    Worker() = default;
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    virtual ~Worker() = default;

    virtual void work(Shift<I>& shift, const std::atomic<bool>& someone_waits) = 0;
};

template <IntervalType I>
class Schedule {
    struct Entry {
        Stretch<I> stretch;
        bool is_taken = false;
    };

public:
    using Ticket = typename std::list<Entry>::iterator;

    /// If it `keeps_copies` of the boxes that workers have, `stretches` is whole at any moment.
    Schedule(std::vector<Stretch<I>> stretches, Tally earlier, bool keeps_copies)
        : tally(earlier), keeps_copies_(keeps_copies) {
        for (Stretch<I>& stretch : stretches) {
            waiting_findings_ += stretch.findings.size();
            entries_.push_back({std::move(stretch)});
        }
    }

    [[nodiscard]] bool empty() const { return entries_.empty(); }

    /// For a search on one thread, which works on these alone.
    std::vector<SearchNode<I>>& first_boxes() { return entries_.front().stretch.open; }

    /// The earliest work there is.
    std::optional<Ticket> take(Shift<I>& shift) {
        const auto entry = std::ranges::find_if(entries_, is_ready);
        if (entry == entries_.end()) return std::nullopt;
        entry->is_taken = true;
        std::vector<SearchNode<I>>& open = entry->stretch.open;
        shift.stretch.open = keeps_copies_ ? open : std::exchange(open, {});
        return entry;
    }

    /// Idle workers steal from the bottom of the stack, where the largest subtrees are. Returns how
    /// many of them have got a box.
    std::size_t give_back(Ticket entry, Shift<I>& shift, std::size_t idle) {
        tally += shift.tally;
        waiting_findings_ += shift.stretch.findings.size();
        append(entry->stretch.findings, shift.stretch.findings);
        std::vector<SearchNode<I>>& open = entry->stretch.open;
        open = std::exchange(shift.stretch.open, {});

        std::size_t stolen = 0;
        if (idle > 0 && (entry == entries_.begin() || waiting_findings_ < most_waiting)) {
            const auto ready = static_cast<std::size_t>(std::ranges::count_if(entries_, is_ready));
            for (; ready + stolen < idle && stolen + 1 < open.size(); ++stolen)
                entries_.emplace(std::next(entry))->stretch.open.push_back(std::move(open[stolen]));
            open.erase(open.begin(), open.begin() + static_cast<std::ptrdiff_t>(stolen));
        }
        entry->is_taken = false;
        if (open.empty() && entry->stretch.findings.empty()) entries_.erase(entry);
        return stolen;
    }

    /// Whether the work is done, or the first stretch cannot go on until it is drained.
    [[nodiscard]] bool needs_draining() const {
        return empty() || !(entries_.front().is_taken || is_ready(entries_.front()));
    }

    /// Moves out the findings that no open box precedes.
    void drain(std::vector<Finding<I>>& findings) {
        for (; !empty(); entries_.pop_front()) {
            Entry& first = entries_.front();
            waiting_findings_ -= first.stretch.findings.size();
            append(findings, first.stretch.findings);
            if (first.is_taken || !first.stretch.open.empty()) break;
        }
    }

    /// Undoes a drain.
    void put_back(std::vector<Finding<I>>& findings) {
        if (findings.empty()) return;
        waiting_findings_ += findings.size();
        append(entries_.emplace_front().stretch.findings, findings);
    }

    [[nodiscard]] std::size_t count_proved() const {
        std::size_t count = 0;
        for (const Entry& entry : entries_) {
            for (const Finding<I>& finding : entry.stretch.findings)
                count += finding.is_solution && finding.solution.kind != BoxKind::unknown ? 1U : 0U;
        }
        return count;
    }

    [[nodiscard]] std::vector<Stretch<I>> stretches() const {
        std::vector<Stretch<I>> copies;
        for (const Entry& entry : entries_) copies.push_back(entry.stretch);
        return copies;
    }

    /// Leaves the schedule empty.
    std::vector<Stretch<I>> take_stretches() {
        std::vector<Stretch<I>> all;
        for (Entry& entry : std::exchange(entries_, {})) all.push_back(std::move(entry.stretch));
        waiting_findings_ = 0;
        return all;
    }

    Tally tally;

private:
    // These bound the memory of a paving. A stretch with that many findings rests until those
    // before it are done; with that many in all, only the first stretch is stolen from.
    static constexpr std::size_t most_in_a_stretch = std::size_t{1} << 14;
    static constexpr std::size_t most_waiting = std::size_t{1} << 17;

    static bool is_ready(const Entry& entry) {
        return !entry.is_taken && !entry.stretch.open.empty() &&
               entry.stretch.findings.size() < most_in_a_stretch;
    }

    static void append(std::vector<Finding<I>>& to, std::vector<Finding<I>>& from) {
        if (to.empty()) return to.swap(from);
        std::ranges::move(from, std::back_inserter(to));
        from.clear();
    }

    std::list<Entry> entries_;
    std::size_t waiting_findings_ = 0;
    bool keeps_copies_;
};

}  // namespace enclos::detail
