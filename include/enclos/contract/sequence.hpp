// Contractors applied one after another.
#pragma once

#include <tuple>
#include <utility>

#include <enclos/contract/contractor.hpp>

namespace enclos {

template <Contractor First, Contractor... Rest>
requires(std::same_as<detail::IntervalOf<First>, detail::IntervalOf<Rest>>&&...) class Sequence {
public:
    using interval_type = detail::IntervalOf<First>;

    explicit Sequence(const Problem& problem) : first_(problem), rest_(Rest(problem)...) {}
    explicit Sequence(First first, Rest... rest)
        : first_(std::move(first)), rest_(std::move(rest)...) {}

    bool contract(BasicBox<interval_type>& box) {
        const RoundingGuard guard;
        return first_.contract(box) && contract_rest(box, detail::NoGaps());
    }
    bool contract(BasicBox<interval_type>& box, Gaps& gaps) {
        const RoundingGuard guard;
        return detail::contract_with(first_, box, gaps) && contract_rest(box, gaps);
    }

    /// Only the first can use the hint: the others see what it has changed.
    bool contract(BasicBox<interval_type>& box, std::size_t changed) {
        const RoundingGuard guard;
        return detail::contract_after_change(first_, box, changed) &&
               contract_rest(box, detail::NoGaps());
    }
    bool contract(BasicBox<interval_type>& box, std::size_t changed, Gaps& gaps) {
        const RoundingGuard guard;
        return detail::contract_after_change(first_, box, changed, gaps) &&
               contract_rest(box, gaps);
    }

    [[nodiscard]] std::uint64_t revisions() const {
        return std::apply(
            [this](const auto&... rest) {
                return (detail::revisions_of(first_) + ... + detail::revisions_of(rest));
            },
            rest_);
    }

    /// Not for users.
    void note_inner_boxes(std::uint64_t count) {
        detail::tell_inner_boxes(first_, count);
        std::apply([count](auto&... rest) { (detail::tell_inner_boxes(rest, count), ...); }, rest_);
    }

private:
    bool contract_rest(BasicBox<interval_type>& box, auto&& gaps) {
        return std::apply(
            [&](auto&... rest) { return (detail::contract_with(rest, box, gaps) && ...); }, rest_);
    }

    First first_;
    std::tuple<Rest...> rest_;
};

}  // namespace enclos
