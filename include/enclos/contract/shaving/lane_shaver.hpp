// The work of `LaneShaving`, on the widest lanes that it may use.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <variant>

#include <enclos/contract/lane_shaving.hpp>
#include <enclos/contract/shaving/slice_propagation.hpp>
#include <enclos/contract/shaving/volume.hpp>
#include <enclos/eval/forms/impacts.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

// The entry points, one for each instruction set.

template <std::same_as<SlicePropagation<Unguarded<Interval>>> Slices>
bool run_slices(Slices& slices, const Box& box, std::size_t variable, const SliceEdges& edges) {
    return slices.run(box, variable, edges);
}

#ifdef ENCLOS_HAS_SIMD
template <std::same_as<SlicePropagation<Wide<Pack4>>> Slices>
ENCLOS_AVX2 [[gnu::flatten, gnu::noinline]] bool run_slices(Slices& slices, const Box& box,
                                                            std::size_t variable,
                                                            const SliceEdges& edges) {
    return slices.run(box, variable, edges);
}

template <std::same_as<SlicePropagation<Wide<Pack8>>> Slices>
ENCLOS_AVX512 [[gnu::flatten, gnu::noinline]] bool run_slices(Slices& slices, const Box& box,
                                                              std::size_t variable,
                                                              const SliceEdges& edges) {
    return slices.run(box, variable, edges);
}

#endif

/// Equal slices; but on a domain that spans many orders of magnitude, equal in asinh x, since
/// solutions seldom lie far out. They cover the domain however they round.
inline SliceEdges slice_edges(const Interval& domain) {
    constexpr double vast_ratio = 1000;
    const double lo = domain.lo();
    const double hi = domain.hi();
    const bool vast = !(hi - lo < vast_ratio * (1 + mig(domain)));
    const auto scale = [vast](double x) {
        return vast ? std::asinh(std::clamp(x, -1e300, 1e300)) : x;
    };
    const double start = scale(lo);
    const double step = (scale(hi) - start) / slice_count;
    SliceEdges edges{lo};
    for (std::size_t k = 1; k < slice_count; ++k) {
        const double edge = start + static_cast<double>(k) * step;
        edges[k] = std::clamp(vast ? std::sinh(edge) : edge, edges[k - 1], hi);
    }
    edges.back() = hi;
    return edges;
}

template <OnDemand T>
class LaneShaver {
public:
    LaneShaver(const Problem& problem, const LaneShavingOptions& options)
        : slices_(make_slices(problem, options.lanes, checked_ratio(options.ratio))),
          impacts_(problem),
          order_(problem.variable_count()) {}

    bool contract(Box& box) {
        const RoundingGuard guard;
        sort_variables(box);
        return !box.is_empty() &&
               std::visit([&](auto& slices) { return shave(slices, box); }, slices_);
    }

    [[nodiscard]] std::uint64_t revisions() const {
        return std::visit([](const auto& slices) { return slices.revisions(); }, slices_);
    }

private:
    // Through T, so that naming these types compiles nothing.
    template <class V>
    using On = std::enable_if_t<OnDemand<T>, SlicePropagation<V>>;
#ifdef ENCLOS_HAS_SIMD
    using AnySlices = std::variant<On<Unguarded<Interval>>, On<Wide<Pack4>>, On<Wide<Pack8>>>;
#else
    using AnySlices = std::variant<On<Unguarded<Interval>>>;
#endif

    static AnySlices make_slices(const Problem& problem, std::size_t lanes, double ratio) {
        if (lanes != 1 && lanes != 4 && lanes != 8)
            throw std::invalid_argument("the number of lanes must be 1, 4 or 8");
#ifdef ENCLOS_HAS_SIMD
        lanes = std::min(lanes, processor_lanes());
        if (lanes == 8) return AnySlices(std::in_place_index<2>, problem, ratio);
        if (lanes == 4) return AnySlices(std::in_place_index<1>, problem, ratio);
#endif
        return AnySlices(std::in_place_index<0>, problem, ratio);
    }

    // Each variable that is shaved costs one credit, and what it removes earns some back.
    static constexpr double most_credit = 3;
    static constexpr double credit_per_bit = 2;
    static constexpr std::size_t most_rounds = 5;

    bool shave(auto& slices, Box& box) {
        const std::size_t n = order_.size();
        double credit = most_credit;
        slices.forget_box();
        for (std::size_t k = 0; credit > 0 && k < most_rounds * n; ++k) {
            if (poll_stop()) break;
            const std::size_t variable = order_[k % n];
            if (!is_worth_narrowing(box[variable])) continue;
            if (!run_slices(slices, box, variable, slice_edges(box[variable]))) return false;
            double bits = 0;
            for (const auto& [j, domain] : slices.hulls()) {
                bits += width_bits(box[j]) - width_bits(domain);
                box[j] = Interval(domain);
            }
            credit = std::min(most_credit, credit - 1 + bits * credit_per_bit);
        }
        return true;
    }

    void sort_variables(const Box& box) {
        const std::span<const double> impact = impacts_(box, SmearKind::relative);
        std::iota(order_.begin(), order_.end(), std::size_t{0});
        std::ranges::sort(order_, [&](std::size_t a, std::size_t b) {
            return impact[a] != impact[b] ? impact[a] > impact[b] : a < b;
        });
    }

    AnySlices slices_;
    Impacts<Interval> impacts_;
    LeanVector<std::size_t> order_;
};

}  // namespace enclos::detail
