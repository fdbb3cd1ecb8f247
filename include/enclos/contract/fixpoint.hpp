// A contractor repeated for as long as it pays.
#pragma once

#include <utility>

#include <enclos/contract/contractor.hpp>

namespace enclos {

struct FixpointOptions {
    /// Another round follows if some domain lost more than this share.
    double ratio = 0.1;
};

template <Contractor C>
class Fixpoint {
public:
    using interval_type = detail::IntervalOf<C>;

    explicit Fixpoint(const Problem& problem, FixpointOptions options = {})
        : Fixpoint(C(problem), options) {}
    explicit Fixpoint(C inner, FixpointOptions options = {})
        : inner_(std::move(inner)), ratio_(detail::checked_ratio(options.ratio)) {}

    bool contract(BasicBox<interval_type>& box) { return run(box, detail::NoGaps()); }
    bool contract(BasicBox<interval_type>& box, Gaps& gaps) { return run(box, gaps); }

    [[nodiscard]] std::uint64_t revisions() const { return detail::revisions_of(inner_); }

    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { detail::tell_inner_boxes(inner_, count); }

private:
    bool run(BasicBox<interval_type>& box, auto&& gaps) {
        const RoundingGuard guard;
        do {
            before_ = box;
            if (!detail::contract_with(inner_, box, gaps)) return false;
        } while (detail::largest_reduction(before_, box) > ratio_ && !should_stop());
        return true;
    }

    C inner_;
    double ratio_;
    BasicBox<interval_type> before_;
};

}  // namespace enclos
