// An extension other than the natural one, as a user would supply it.
#pragma once

#include <enclos/eval/forms/mean_value.hpp>

namespace enclos::test {

class MeanValueForm {
public:
    explicit MeanValueForm(const Problem& problem) : form_(problem) {}
    Interval range(std::size_t constraint, const Box& box) { return form_(constraint, box).range; }

private:
    detail::MeanValue<Interval> form_;
};

}  // namespace enclos::test
