#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/support/stable_sort.hpp>

#include "support/random.hpp"

namespace stable_sort_test {

TEST_CASE("the stable sort orders as the standard one does", "[support]") {
    using Item = std::pair<int, std::size_t>;
    enclos::test::Random random(142);
    for (std::size_t size = 0; size < 200; ++size) {
        std::vector<Item> items;
        for (std::size_t k = 0; k < size; ++k) items.emplace_back(random.integer(0, 9), k);
        const int sign = random.one_in(2) ? 1 : -1;
        std::vector<Item> expected = items;
        std::ranges::stable_sort(expected, {}, [&](const Item& x) { return sign * x.first; });
        const auto key = [](const Item& x) { return x.first; };
        if (sign > 0) enclos::detail::sort_by_rising(items, key);
        if (sign < 0) enclos::detail::sort_by_falling(items, key);
        REQUIRE(items == expected);
    }
}

}  // namespace stable_sort_test
