// 3BCID (Trombettoni and Chabert, 2007): shaves each variable once, in order.
#pragma once

#include <utility>

#include <enclos/contract/shaver.hpp>

namespace enclos {

template <Contractor C>
class ThreeBCid {
public:
    using interval_type = detail::IntervalOf<C>;

    explicit ThreeBCid(const Problem& problem, ShavingOptions options = {})
        : ThreeBCid(C(problem), options) {}
    explicit ThreeBCid(C inner, ShavingOptions options = {}) : shaver_(std::move(inner), options) {}

    bool contract(BasicBox<interval_type>& box) { return run(box, detail::NoGaps()); }
    bool contract(BasicBox<interval_type>& box, Gaps& gaps) { return run(box, gaps); }

    [[nodiscard]] std::uint64_t revisions() const { return shaver_.revisions(); }
    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { shaver_.note_inner_boxes(count); }

private:
    bool run(BasicBox<interval_type>& box, auto&& gaps) {
        const RoundingGuard guard;
        for (std::size_t variable = 0; variable < box.size() && !should_stop(); ++variable) {
            if (!shaver_.shave(box, variable, gaps)) return false;
        }
        return true;
    }

    detail::Shaver<C> shaver_;
};

}  // namespace enclos
