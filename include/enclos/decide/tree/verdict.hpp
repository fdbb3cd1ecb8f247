// What the threads of a search for a witness share.
#pragma once

#include <atomic>
#include <mutex>
#include <utility>

#include <enclos/decide/cells/exact_attempts.hpp>

namespace enclos::detail::deciding {

struct SharedVerdict {
    /// Whether the formula has a solution, once one finding has settled that.
    std::atomic<Truth> truth = Truth::maybe;
    Values witness;

    /// On the whole formula. One thread at a time runs them.
    ExactAttempts exact;
    std::mutex exact_mutex;
    std::atomic<bool> is_exact_alive = true;

    [[nodiscard]] bool is_settled() const { return truth.load() != Truth::maybe; }

    /// The first call counts. Read the witness only once the threads have ended.
    void settle(Truth found, Values point = {}) {
        if (Truth open = Truth::maybe; truth.compare_exchange_strong(open, found))
            witness = std::move(point);
    }
};

}  // namespace enclos::detail::deciding
