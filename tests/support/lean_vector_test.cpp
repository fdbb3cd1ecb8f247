#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/support/lean_vector.hpp>

#include "support/random.hpp"

namespace lean_vector_test {

using enclos::detail::LeanVector;

TEST_CASE("a lean vector does what a standard one does", "[support]") {
    enclos::test::Random random(141);
    LeanVector<std::string> lean;
    std::vector<std::string> standard;
    for (int step = 0; step < 5000; ++step) {
        // Long enough to own memory.
        const std::string word = std::string(20, 'x') + std::to_string(step);
        const std::size_t size = random.index(40);
        const std::size_t k = random.index(standard.size() + 1);
        const auto change = [&, choice = random.index(8)](auto& list) {
            const auto place = list.begin() + static_cast<std::ptrdiff_t>(k);
            if (choice == 0) list.resize(size);
            if (choice == 1) list.resize(size, list.empty() ? word : list.back());
            if (choice == 2) list.erase(list.begin(), place);
            if (choice == 3) list.push_back(k < list.size() ? list[k] : word);
            if (choice == 4) list.emplace_back(word);
            if (choice == 5) list = std::remove_reference_t<decltype(list)>(place, list.end());
            if (choice == 6) list.assign(size, list.empty() ? word : list.front());
        };
        change(lean);
        change(standard);
        const auto is_odd = [](const std::string& item) { return item.ends_with('1'); };
        if (random.one_in(10)) REQUIRE(lean.erase_if(is_odd) == std::erase_if(standard, is_odd));
        LeanVector<std::string> copy(size, word);
        copy = lean;
        REQUIRE(std::ranges::equal(copy, standard));
    }
    CHECK_THROWS_AS(lean.at(lean.size()), std::out_of_range);
    CHECK_THROWS_AS(lean.reserve(SIZE_MAX / 8), std::length_error);
}

TEST_CASE("a lean vector aligns its elements, and destroys each once", "[support]") {
    struct alignas(64) Holder {
        std::shared_ptr<int> held;
    };
    const auto shared = std::make_shared<int>();
    LeanVector<Holder> list;
    for (int k = 0; k < 100; ++k) {
        list.push_back({shared});
        REQUIRE(reinterpret_cast<std::uintptr_t>(list.data()) % 64 == 0);
    }
    list.erase(list.begin() + 10, list.end() - 10);
    CHECK(shared.use_count() == 21);
    list = {};
    CHECK(shared.use_count() == 1);
}

}  // namespace lean_vector_test
