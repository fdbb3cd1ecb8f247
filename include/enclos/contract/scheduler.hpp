// The scheduler concept: which task propagation runs next. And the plainest one.
#pragma once

#include <bit>
#include <concepts>
#include <optional>
#include <span>

#include <enclos/contract/revise.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

/// Tasks are known by their position in the revise procedure's list. `push` says that one is due;
/// it is not pushed again until it has been popped. `pop` gives the next to run, or nothing to end
/// the propagation. A scheduler may drop tasks. `clear` forgets all that are due. Optional members:
///   start(trial)          a propagation begins; trial(task) gives the reward that the task would
///                         earn now
///   forget_trials()       those just made were cut short, and their rewards mean nothing
///   reward(task, share)   the task just run removed this share of a domain, from 0 to 1
/// The share is 1 for emptying a domain or taking an infinite bound from it, and 0 for a point that
/// stays. If an infinite bound stays, it is the finite bound's move over that bound's size, or
/// over 1.
template <class S>
concept Scheduler = requires(S scheduler, std::size_t task) {
    scheduler.push(task);
    { scheduler.pop() } -> std::same_as<std::optional<std::size_t>>;
    scheduler.clear();
};

namespace detail {

/// A queue of at most `capacity` numbers that never allocates.
class Ring {
public:
    explicit Ring(std::size_t capacity)
        : items_(std::bit_ceil(capacity)), mask_(items_.size() - 1) {}

    void push(std::size_t item) { items_[tail_++ & mask_] = item; }
    std::optional<std::size_t> pop() {
        if (head_ == tail_) return std::nullopt;
        return items_[head_++ & mask_];
    }
    void clear() { head_ = tail_; }

private:
    LeanVector<std::size_t> items_;
    std::size_t mask_;
    std::size_t head_ = 0;
    std::size_t tail_ = 0;
};

}  // namespace detail

/// First in, first out.
class Fifo : public detail::Ring {
public:
    Fifo(const Problem& /*problem*/, std::span<const Task> tasks) : Ring(tasks.size()) {}
};

}  // namespace enclos
