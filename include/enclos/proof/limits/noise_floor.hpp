// Recognises a box that is wider than eps, yet inside the uncertainty of an interval constant or of
// rounding errors. Its points are all undecidable, so cutting it down to eps would only flood the
// answer. A heuristic: such a box is reported as unknown. Call under a guard.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>

#include <enclos/eval/forms/mean_value.hpp>
#include <enclos/interval/cut.hpp>
#include <enclos/linear/square/linearisation.hpp>
#include <enclos/proof/criteria/range_test.hpp>
#include <enclos/proof/limits/sampler.hpp>

namespace enclos::detail {

template <IntervalType I>
class NoiseFloor {
public:
    explicit NoiseFloor(const Problem& problem)
        : tape_(Tape<I>::of(problem)),
          sample_(problem),
          mean_value_(problem),
          centre_(problem.variable_count()) {
        if (tape_->has_interval_constants && tape_->is_square()) system_.emplace(problem);
    }

    /// `ranges` are those of the constraints on the box.
    bool covers(const BasicBox<I>& box, std::span<const Enclosure<I>> ranges, double eps) {
        for (std::size_t c = 0; c < ranges.size(); ++c) {
            if (surely_holds(tape_->programs[c].relation, ranges[c])) continue;
            const auto is_wide = [&](std::size_t j) { return is_splittable(box[j], eps); };
            if (std::ranges::none_of(tape_->programs[c].variables, is_wide)) continue;
            if (!is_noise(c, box, ranges[c].range))
                return system_ && is_within_noise(*system_, box, eps);
        }
        return true;
    }

private:
    using T = Bound<I>;

    /// Single points give ranges nearly as wide as the whole box does; or no sample is decided, and
    /// the range is too small to hide a bump between them.
    bool is_noise(std::size_t constraint, const BasicBox<I>& box, const I& range) {
        bool undecided = true;
        T noise = infinity<I>();
        const auto is_saturated = [&] { return 2 * width(range) <= 3 * noise; };
        for (int k = 0; k < Sampler<I>::count; ++k) {
            const I value = sample_(constraint, box, k).range;
            if (!is_bounded(value)) return false;
            undecided = undecided && contains(value, 0);
            noise = std::min(noise, width(value));
            if (!undecided && !is_saturated()) return false;
        }
        return is_saturated() || width(mean_value_(constraint, box).range) / 0x1p40F <= noise;
    }

    /// Interval constants unsettle every variable of a square system, through exact equations too.
    /// The Newton step measures by how much, where the equations are nearly linear.
    bool is_within_noise(Linearisation<I>& system, const BasicBox<I>& box, double eps) {
        assign_centre(centre_, box);
        BasicJacobian<I>& jacobian = system.jacobian();
        if (!jacobian.evaluate(box) || !system.precondition() || !system.expand_at(centre_))
            return false;
        for (std::size_t j = 0; j < box.size(); ++j) {
            if (is_splittable(box[j], eps) && !(2 * width(box[j]) <= width(system.step()[j])))
                return false;
        }
        for (std::size_t row = 0; row < jacobian.rows(); ++row) {
            T linear = 0;
            T nonlinear = 0;
            for (std::size_t k = 0; k < jacobian.columns(row).size(); ++k) {
                const T side = width(box[jacobian.columns(row)[k]]);
                linear += mig(jacobian.entries(row)[k]) * side;
                nonlinear += width(jacobian.entries(row)[k]) * side;
            }
            if (!(2 * nonlinear <= linear + width(system.values()[row]))) return false;
        }
        return true;
    }

    std::shared_ptr<const Tape<I>> tape_;
    Sampler<I> sample_;
    MeanValue<I> mean_value_;
    BasicBox<I> centre_;
    std::optional<Linearisation<I>> system_;
};

}  // namespace enclos::detail
