// Checks of a paving.
#pragma once

#include <optional>

#include <catch2/catch.hpp>

#include <enclos/search/result.hpp>

namespace enclos::test {

/// The paving is complete and brackets the area, which may be off by rounding errors.
inline void check_area(const Result& result, double area, double most_undecided) {
    CHECK(result.status == Status::complete);
    CHECK(result.inner_volume <= area + 1e-12);
    CHECK(result.inner_volume + result.undecided_volume >= area - 1e-12);
    CHECK(result.undecided_volume < most_undecided);
}

/// The first kind, and so the strongest, among the boxes that hold the point.
inline std::optional<BoxKind> kind_at(const Result& result, const Box& point) {
    for (const Solution& box : result.boxes) {
        if (subset(point, box.bounds)) return box.kind;
    }
    return std::nullopt;
}

}  // namespace enclos::test
