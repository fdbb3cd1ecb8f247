// How much counted work one attempt at finite sides may do.
#pragma once

#include <cstdint>

#include <enclos/eval/stop.hpp>

namespace enclos::detail::growth {

class Allowance {
public:
    explicit Allowance(std::uint64_t work) : end_(work_done + work) {}

    /// Counts the work. False if that was too much, or if the search must stop.
    [[nodiscard]] bool spend(std::size_t work) const {
        work_done += work;
        return work_done < end_ && !poll_stop();
    }

private:
    std::uint64_t end_;
};

}  // namespace enclos::detail::growth
