// Which terms a node's box carries: the variables, the objective, and the other arguments of links.
#pragma once

#include <enclos/optimize/relaxation/propagation.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class BoxSides {
public:
    explicit BoxSides(const LiftedForm<Demand>& form) : sides_(form.term_count(), no_term) {
        for (TermId term = 0; term < form.variable_count; ++term) terms_.push_back(term);
        terms_.push_back(form.objective);
        for (const TermId term : form.arguments) {
            if (term >= form.variable_count) terms_.push_back(term);
        }
        for (TermId side = 0; side < terms_.size(); ++side) sides_[terms_[side]] = side;
    }

    [[nodiscard]] std::span<const TermId> terms() const { return terms_; }
    [[nodiscard]] std::size_t side_of(TermId term) const { return sides_[term]; }

    /// The box may lack its last sides. False if nothing is left.
    bool load(const Box& box, Propagation<Demand>& ranges) const {
        for (std::size_t side = 0; side < std::min(box.size(), terms_.size()); ++side) {
            if (!ranges.narrow(terms_[side], Range(box[side]))) return false;
        }
        return true;
    }

    void store(const Propagation<Demand>& ranges, Box& box) const {
        if (box.size() != terms_.size()) box = Box(terms_.size());
        for (std::size_t side = 0; side < box.size(); ++side)
            box[side] = Interval(ranges[terms_[side]]);
    }

private:
    LeanVector<TermId> terms_;
    LeanVector<TermId> sides_;
};

}  // namespace enclos::detail::lifting
