// A contractor of the original problem, on the leading sides of a rewritten problem's box.
#pragma once

#include <algorithm>
#include <cstdint>

#include <enclos/contract/bandit.hpp>

namespace enclos::detail {

template <Contractor C>
class Restricted {
public:
    explicit Restricted(const Problem& original)
        : inner_(original), narrow_(original.variable_count()) {}

    bool contract(Box& box) {
        if (box.size() == narrow_.size()) return inner_.contract(box);
        std::copy_n(box.begin(), narrow_.size(), narrow_.begin());
        if (!inner_.contract(narrow_)) return false;
        std::ranges::copy(narrow_, box.begin());
        return true;
    }

    [[nodiscard]] std::uint64_t revisions() const { return revisions_of(inner_); }
    [[nodiscard]] double expected_work() const { return expected_work_of(inner_); }

private:
    C inner_;
    Box narrow_;
};

}  // namespace enclos::detail
