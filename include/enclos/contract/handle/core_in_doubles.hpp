// A contractor for boxes of any type, whose core works on doubles and is compiled apart.
#pragma once

#include <cstdint>

#include <enclos/contract/handle/in_doubles.hpp>
#include <enclos/contract/handle/out_of_line.hpp>

namespace enclos::detail {

/// Core may be incomplete.
template <class Core, class Options>
class CoreHandle {
public:
    using interval_type = Interval;

    explicit CoreHandle(const Problem& problem, Options options = {}) : core_(problem, options) {}

    bool contract(Box& box) { return core_.contract(box); }
    [[nodiscard]] std::uint64_t revisions() const { return core_.revisions(); }

private:
    OutOfLine<Core, Options> core_;
};

template <class Core, class Options, IntervalType I>
using CoreInDoubles = InDoubles<CoreHandle<Core, Options>, Options, I>;

}  // namespace enclos::detail
