// What remembers the zeros that are proved.
#include <catch2/catch.hpp>

#include <enclos/proof/exclusion_regions.hpp>

#include "support/random.hpp"

using namespace enclos;

namespace regions_test {

TEST_CASE("regions of uniqueness are cut out, and tell zeros apart", "[proof]") {
    using detail::Novelty;
    detail::ExclusionRegions<Interval> regions;
    CHECK(regions.add({{1, 1.1}, 1}, {{0, 2}, {0, 2}}) == Novelty::fresh);
    CHECK(regions.add({{1.05, 1.2}, 1}, {{1, 1.5}, 1}) == Novelty::known);
    CHECK(regions.add({{1.08, 2.5}, 1}, {{1.08, 3}, 1}) == Novelty::undecided);
    CHECK(regions.add({5, 5}, {{4, 6}, {4, 6}}) == Novelty::fresh);
    Box box{{1, 3}, {0, 0.5}};
    CHECK(regions.exclude(box));
    CHECK(box == Box{{2, 3}, {0, 0.5}});
    box = {{4, 5}, {5, 6}};
    CHECK_FALSE(regions.exclude(box));
}

TEST_CASE("the index finds exactly the boxes that meet a query", "[proof]") {
    test::Random random(18);
    const auto some_box = [&] {
        Box box(2);
        for (Interval& side : box) side = random.uniform(0, 10) + Interval(0, 1);
        return box;
    };
    detail::BoxIndex<Interval> index;
    for (int added = 0; added < 300; ++added) {
        const Box query = some_box();
        std::vector<std::size_t> found;
        std::vector<std::size_t> expected;
        index.any_meeting(query,
                          [&](std::size_t k) { return found.emplace_back(k) == index.size(); });
        for (std::size_t k = index.size(); k-- > 0;) {
            if (!disjoint(index[k], query)) expected.push_back(k);
        }
        REQUIRE(found == expected);
        index.add(some_box());
    }
}

}  // namespace regions_test
