// Constructive disjunction with the slices in vector lanes: a variable is cut in eight, HC4 runs on
// all eight parts at once, and the box becomes the hull of what is left. Variables take turns by
// relative smear for as long as the box shrinks.
#pragma once

#include <enclos/contract/handle/out_of_line.hpp>
#include <enclos/eval/jacobian.hpp>
#include <enclos/interval/lanes/processor_lanes.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos {

struct LaneShavingOptions {
    /// At most this many, and no more than the processor has: 1, 4 or 8.
    std::size_t lanes = detail::fastest_lanes();
    /// A narrowing wakes the variable's constraints only if it removes more than this share.
    double ratio = 0.1;
};

namespace detail {
template <OnDemand = void>
class LaneShaver;
}  // namespace detail

class LaneShaving {
public:
    template <detail::OnDemand = void>
    explicit LaneShaving(const Problem& problem, LaneShavingOptions options = {})
        : shaver_(problem, options) {}

    template <detail::OnDemand = void>
    bool contract(Box& box) {
        return shaver_.contract(box);
    }

    template <detail::OnDemand = void>
    [[nodiscard]] std::uint64_t revisions() const {
        return shaver_.revisions();
    }

private:
    detail::OutOfLine<detail::LaneShaver<>, LaneShavingOptions> shaver_;
};

#ifdef ENCLOS_COMPILED
extern template class detail::OutOfLine<detail::LaneShaver<>, LaneShavingOptions>;
#endif

}  // namespace enclos

#ifndef ENCLOS_COMPILED
#include <enclos/contract/shaving/lane_shaver.hpp>
#endif
