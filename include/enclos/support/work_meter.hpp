// How work that can be thrown away is cut short: it reports its steps to a meter, which may throw.
#pragma once

#include <cstddef>
#include <functional>

namespace enclos::detail {

/// A reader sets it to limit the size of a model, and `unless_stopped` to keep a time limit. Steps
/// are weighted to take about equal time.
inline constinit thread_local const std::function<void(std::size_t steps)>* work_meter = nullptr;

inline void count_work(std::size_t steps) {
    if (work_meter != nullptr) (*work_meter)(steps);
}

}  // namespace enclos::detail
