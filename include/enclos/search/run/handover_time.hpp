// Handing over millions of boxes can take longer than finding them did, so a search with a time
// limit must stop early. This estimates by how much.
#pragma once

#include <algorithm>
#include <utility>

#include <enclos/search/answer/answer_builder.hpp>
#include <enclos/search/run/extras.hpp>

namespace enclos::detail {

template <IntervalType I>
class HandoverTime {
public:
    HandoverTime(std::size_t variable_count, bool saves, OutputCost<I> output_cost)
        : variable_count_(variable_count),
          own_cost_((5e-7 + 2e-8 * static_cast<double>(variable_count)) * (saves ? 4 : 1)),
          output_cost_(std::move(output_cost)) {}

    /// Sets it aside, for the answer so far and for `open` more boxes.
    void reserve(StopScope& stop, AnswerBuilder<I>& answer, std::size_t open) {
        const std::size_t boxes = answer.boxes_held() + open;
        const std::size_t sides = boxes * variable_count_;
        if (output_cost_ && sides >= next_sample_) {
            next_sample_ = sides + sides / 2;
            constexpr double slowest_side = 1e-3;
            if (slowest_side * static_cast<double>(sides) > stop.seconds_left()) {
                const BasicResult<I> few = sample(answer.partial(), boxes);
                const CallersRounding callers;
                output_of_a_box_ = output_cost_(few);
            }
        }
        const auto count = static_cast<double>(boxes);
        const double afterwards = count * (last_passes + output_of_a_box_);
        stop.leave_time(count * own_cost_ + afterwards);
        answer.grace().leave_time(afterwards);
    }

private:
    /// Evenly spread. A box with as many digits stands for those that are still open.
    [[nodiscard]] BasicResult<I> sample(const PartialAnswer<I>& answer, std::size_t boxes) const {
        constexpr std::size_t sides = 128;
        BasicResult<I> few;
        const std::size_t stride = std::min(boxes * variable_count_ / sides + 1, boxes);
        const BasicSolution<I> open{BoxKind::pending, BasicBox<I>(variable_count_, I(1) / I(7))};
        for (std::size_t k = stride / 2; k < boxes; k += stride)
            few.boxes.push_back(k < answer.reported.size() ? answer.reported[k] : open);
        return few;
    }

    // The constant costs are in seconds a box: cautious guesses from pavings of millions.

    static constexpr double last_passes = 2e-7;  ///< Those that follow in any case.

    std::size_t variable_count_;
    double own_cost_;  ///< Of sorting and saving.
    OutputCost<I> output_cost_;
    double output_of_a_box_ = 0;
    std::size_t next_sample_ = 1024;  ///< In sides of boxes.
};

}  // namespace enclos::detail
