// The exponents that occur in an equation, and those of them that its Newton polytope needs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

/// For each term, the exponent of each variable. None is negative.
using Support = std::vector<std::vector<int>>;

inline std::int64_t total_degree(const std::vector<int>& exponents) {
    return std::accumulate(exponents.begin(), exponents.end(), std::int64_t{0});
}

inline std::int64_t total_degree(const Support& support) {
    std::int64_t highest = 0;
    for (const std::vector<int>& point : support) highest = std::max(highest, total_degree(point));
    return highest;
}

/// The support and the origin, in descending order, without the points that lie in the simplex
/// of the pure powers. The convex hull is the same.
inline Support outer_points(Support support, std::size_t n) {
    support.emplace_back(n, 0);
    stable_sort_with(support, std::greater());
    support.erase(std::unique(support.begin(), support.end()), support.end());

    std::vector<int> powers(n, 0);
    for (const std::vector<int>& point : support) {
        const std::int64_t degree = total_degree(point);
        for (std::size_t l = 0; l < n; ++l)
            if (point[l] == degree) powers[l] = std::max(powers[l], point[l]);
    }
    std::erase_if(support, [&](const std::vector<int>& point) {
        // The sum of point[l] / powers[l] is top / bottom.
        std::int64_t top = 0;
        std::int64_t bottom = 1;
        int variables = 0;
        for (std::size_t l = 0; l < n; ++l) {
            if (point[l] == 0) continue;
            if (point[l] >= powers[l] || bottom >> 30 != 0) return false;
            const std::int64_t common = std::lcm<std::int64_t>(bottom, powers[l]);
            top = top * (common / bottom) + point[l] * (common / powers[l]);
            bottom = common;
            if (top > bottom) return false;
            ++variables;
        }
        return variables > 0;
    });
    return support;
}

}  // namespace enclos::detail
