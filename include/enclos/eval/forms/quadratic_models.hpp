// Models of second order: on a box, a function is a constant, plus multiples of the columns of
// `QuadraticPlan`, plus an error. Coefficients are plain doubles, and the error bounds their
// rounding too. A model holds wherever its function is defined. Call under a guard.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include <enclos/eval/forms/curve.hpp>
#include <enclos/eval/forms/quadratic_plan.hpp>
#include <enclos/eval/tape/work.hpp>

namespace enclos::detail {

/// Bounds the error of up to this many roundings, in any mode, as a share of the sum of the sizes
/// of the terms.
inline double rounding_share(std::size_t roundings) {
    return 0x1p-51 * static_cast<double>(roundings + 8);
}
/// Covers all underflow, and its square is not subnormal, which would be slow.
inline constexpr double least_error = 0x1p-500;

template <OnDemand = void>
class QuadraticModels {
public:
    using Plan = QuadraticPlan<>;
    using U = Unguarded<Interval>;

    /// One whose error is not finite says nothing beyond its range.
    struct Model {
        U range;
        double centre = 0;
        double linear = 0;  ///< The sum of the sizes of the linear coefficients.
        double rest = 0;    ///< That of the others.
        double error = 0;

        [[nodiscard]] double radius() const { return linear + rest + error; }
    };

    explicit QuadraticModels(const Problem& problem)
        : plan_(std::make_shared<const Plan>(problem)),
          models_(plan_->steps.size()),
          coefficients_(plan_->column_of.size()) {
        const RoundingGuard guard;
        work_ = plan_->places.size() + 4 * plan_->operands.size();
        for (const Step& step : plan_->steps) {
            const bool is_curve =
                step.code == Code::call || (step.code == Code::power && step.exponent != 2);
            work_ += is_curve ? 120 : step.code == Code::bilinear ? 0 : 15;
        }
        for (const Plan::Operand& x : plan_->operands) weights_.push_back(ball_of(x.factor));
    }

    [[nodiscard]] const Plan& plan() const { return *plan_; }
    [[nodiscard]] const Model& model(std::size_t step) const { return models_[step]; }
    [[nodiscard]] double coefficient(std::size_t place) const { return coefficients_[place]; }

    /// For a box that is not empty. False if a function is defined nowhere in it.
    bool evaluate(const Box& box) {
        work_done += work_;
        std::fill(coefficients_.begin(), coefficients_.end(), 0.0);
        for (std::size_t j = 0; j < box.size(); ++j) {
            const U side(box[j]);
            const Ball ball = ball_of(side);
            const bool is_finite = ball.radius < largest;
            coefficients_[j] = is_finite ? ball.radius : 0;
            models_[j] = {side, ball.centre, coefficients_[j], 0, is_finite ? 0 : unbounded};
        }
        for (std::size_t k = box.size(); k < models_.size(); ++k) {
            const Step& step = plan_->steps[k];
            Model& model = models_[k];
            if (step.code == Code::bilinear && multiply_variables(step, model)) continue;
            if (step.code == Code::sum) {
                add_terms(step, model);
            } else if (step.code == Code::deviation) {
                model = {operand(step.first_operand).range - U(operand(step.first_operand).centre)};
                add_deviation(step.first_operand, 1, model);
            } else if (step.code == Code::product || step.code == Code::bilinear) {
                multiply(step, model);
            } else {
                apply(step, model);
            }
            if (model.range.is_empty() || !finish(step, model)) return false;
        }
        return true;
    }

private:
    using Step = Plan::Step;
    using Code = Plan::Code;
    using Index = Plan::Index;

    static constexpr double unbounded = std::numeric_limits<double>::infinity();
    /// No product of three such numbers overflows, which rounding upward could hide.
    static constexpr double largest = 0x1p300;

    struct Ball {
        double centre;
        double radius;
    };

    static Ball ball_of(const U& x) {
        const double centre = 0.5 * x.lo() + 0.5 * x.hi();
        if (!(std::abs(centre) < largest)) return {0, unbounded};
        return {centre, mag(x - U(centre))};
    }

    [[nodiscard]] const Model& operand(Index k) const { return models_[plan_->operands[k].step]; }

    /// Adds weight * (x - its centre), and returns the size of that.
    double add_deviation(Index k, double weight, Model& total) {
        const Plan::Operand& x = plan_->operands[k];
        const Step& from = plan_->steps[x.step];
        const Index* place = plan_->places.data() + x.places;
        double* const coefficients = coefficients_.data();
        for (Index i = from.start; i < from.end; ++i)
            coefficients[*place++] += weight * coefficients[i];
        total.error += std::abs(weight) * models_[x.step].error;
        return std::abs(weight) * models_[x.step].radius();
    }

    /// Adds weight * the product of the linear parts of the first and last operands.
    void add_pairs(const Step& step, double weight, Model& total) {
        const Step& x = plan_->steps[plan_->operands[step.first_operand].step];
        const Step& y = plan_->steps[plan_->operands[step.last_operand - 1].step];
        const Index* place = plan_->places.data() + step.pairs;
        const Index* const column = plan_->column_of.data();
        double* const coefficients = coefficients_.data();
        double squares = 0;
        for (Index i = x.start; i < x.linear_end; ++i) {
            const double factor = weight * coefficients[i];
            for (Index k = y.start; k < y.linear_end; ++k) {
                double term = factor * coefficients[k];
                if (column[i] == column[k]) squares += term *= 0.5;
                coefficients[*place++] += term;
            }
        }
        total.centre += squares;
    }

    void add_terms(const Step& step, Model& total) {
        const Ball constant = ball_of(step.constant);
        total = {step.constant, constant.centre, 0, 0, constant.radius};
        double size = std::abs(constant.centre);
        for (Index k = step.first_operand; k < step.last_operand; ++k) {
            const Model& x = operand(k);
            const U& factor = plan_->operands[k].factor;
            const Ball& weight = weights_[k];
            total.range = total.range + factor * x.range;
            total.centre += weight.centre * x.centre;
            size += add_deviation(k, weight.centre, total) + std::abs(weight.centre * x.centre);
            total.error += weight.radius * (std::abs(x.centre) + x.radius());
        }
        total.error += size * rounding_share(step.last_operand - step.first_operand);
    }

    /// The most by which a step's value differs from its centre.
    static double reach(const Model& x) { return mag(x.range - U(x.centre)); }

    /// The commonest product. False unless its numbers are of moderate size.
    bool multiply_variables(const Step& step, Model& total) {
        const Model& x = models_[plan_->column_of[step.start]];
        const Model& y = models_[plan_->column_of[step.start + 1]];
        const double size = (std::abs(x.centre) + x.linear) * (std::abs(y.centre) + y.linear);
        if (!(size + x.error + y.error < largest)) return false;
        double* const to = &coefficients_[step.start];
        to[0] = x.linear * y.centre;
        to[1] = y.linear * x.centre;
        to[2] = x.linear * y.linear;
        total = {x.range * y.range, x.centre * y.centre, std::abs(to[0]) + std::abs(to[1]), to[2],
                 size * 0x1p-51 + least_error};
        return true;
    }

    void multiply(const Step& step, Model& total) {
        const Model& x = operand(step.first_operand);
        const Model& y = operand(step.first_operand + 1);
        total = {x.range * y.range, x.centre * y.centre};
        double size = std::abs(total.centre) + x.linear * y.linear;
        size += add_deviation(step.first_operand, y.centre, total);
        size += add_deviation(step.first_operand + 1, x.centre, total);
        add_pairs(step, 1, total);
        const double x_rest = x.rest + x.error;
        const double y_rest = y.rest + y.error;
        total.error +=
            std::min(x.linear * y_rest + x_rest * reach(y), y.linear * x_rest + y_rest * reach(x));
        total.error += size * rounding_share(step.linear_end - step.start);
    }

    /// f(x) lies in value + slope d + bend d^2, where d is x less its centre.
    struct Parabola {
        U value;
        U slope{0};
        U bend{0};
    };

    void apply(const Step& step, Model& total) {
        const Model& x = operand(step.first_operand);
        if (step.exponent == 2) {
            const U c(x.centre);
            return compose(step, sqr(x.range), {sqr(c), c + c, U(1)}, total);
        }
        if (step.code == Code::call && step.op->arity > 1) {
            std::array<Interval, max_arity> arguments;
            for (Index k = step.first_operand; k < step.last_operand; ++k)
                arguments[k - step.first_operand] = Interval(operand(k).range);
            total = {U(step.op->rules.value(*step.op, arguments.data())), 0, 0, 0, unbounded};
            return;
        }
        const Curve<Interval> curve = step.code == Code::power
                                          ? Curve<Interval>(step.exponent)
                                          : Curve<Interval>(*step.op, step.op->rules);
        const U image = curve.value(x.range);
        total = {image, 0, 0, 0, unbounded};
        if (image.is_empty() || !is_bounded(image) || !(x.error < largest)) return;
        Parabola parabola = interpolate(curve, x);
        if (!is_close(parabola, x, image)) {
            const LinearBand<U> band = curve.band(x.range, image);
            const U line = band.offset + band.slope * U(x.centre);
            work_done += 100;
            if (!(error_of(parabola, x) < width(line) / 2)) parabola = {line, band.slope};
        }
        compose(step, image, parabola, total);
    }

    static double error_of(const Parabola& f, const Model& x) {
        return width(f.value) / 2 + mag(f.bend) * (x.rest + x.error) * (x.linear + reach(x));
    }
    /// Whether no straight line could do better.
    static bool is_close(const Parabola& f, const Model& x, const U& image) {
        const double error = error_of(f, x);
        return error < 0.25 * mag(f.bend) * reach(x) * reach(x) || error < 0.02 * width(image);
    }

    /// Through three points close to Chebyshev's, which leaves a quarter of Taylor's error.
    static Parabola interpolate(const Curve<Interval>& curve, const Model& x) {
        const Ball ball = ball_of(x.range);
        const U m(ball.centre);
        const U r(ball.radius);
        if (!(ball.radius < largest) || ball.radius < least_error) return {U::entire()};
        const double third = curve.third_derivative_bound(m + hull(-r, r));
        if (!(third < largest)) return {U::entire()};
        const U s = U(0.875) * r;
        const U left = curve.value(m - s);
        const U middle = curve.value(m);
        const U right = curve.value(m + s);
        // On [-1, 1], |t (t^2 - 0.875^2)| / 6 stays below this.
        const U error = U(0.0431) * U(third) * r * sqr(r);
        const U slope = (right - left) / (s + s);
        const U bend = ((right - middle) + (left - middle)) / (U(2) * sqr(s));
        const U shift = U(x.centre) - m;
        const U value = middle + shift * (slope + shift * bend) + hull(-error, error);
        if (value.is_empty()) return {U::entire()};
        return {value, slope + U(2) * shift * bend, bend};
    }

    void compose(const Step& step, const U& image, const Parabola& f, Model& total) {
        const Model& x = operand(step.first_operand);
        const Ball value = ball_of(f.value);
        const Ball slope = ball_of(f.slope);
        const Ball bend = ball_of(f.bend);
        const double d = reach(x);
        total = {image, value.centre, 0, 0, value.radius + d * (slope.radius + d * bend.radius)};
        double size = std::abs(value.centre) + std::abs(bend.centre) * x.linear * x.linear;
        size += add_deviation(step.first_operand, slope.centre, total);
        add_pairs(step, bend.centre, total);
        // With l the linear part of d, d^2 - l^2 = (d - l) (d + l).
        total.error += std::abs(bend.centre) * (x.rest + x.error) * (x.linear + d);
        total.error += size * rounding_share(std::size_t{2} * (step.linear_end - step.start));
    }

    /// Measures a model, or replaces it by its range where that says more. False if none is left.
    bool finish(const Step& step, Model& model) {
        double* const coefficients = coefficients_.data();
        double linear = 0;
        double rest = 0;
        for (Index i = step.start; i < step.linear_end; ++i) linear += std::abs(coefficients[i]);
        for (Index i = step.linear_end; i < step.end; ++i) rest += std::abs(coefficients[i]);
        // These are sums and products of positive numbers, which are rounded upward.
        model.linear = linear;
        model.rest = rest;
        model.error += least_error;
        const double radius = model.radius();
        const bool is_finite = radius + std::abs(model.centre) < largest;
        if (is_finite) model.range = intersect(model.range, U(model.centre) + U(-radius, radius));
        if (model.range.is_empty()) return false;
        if (!is_finite || 2 * model.error > width(model.range)) {
            std::fill(coefficients + step.start, coefficients + step.end, 0.0);
            const Ball ball = ball_of(model.range);
            model = {model.range, ball.centre, 0, 0,
                     ball.radius < largest ? ball.radius : unbounded};
        }
        if (step.has_error_column() && model.error < largest) {
            coefficients[step.end - 1] = model.error;
            model.rest += std::exchange(model.error, 0);
        }
        return true;
    }

    std::shared_ptr<const Plan> plan_;
    LeanVector<Model> models_;
    LeanVector<double> coefficients_;
    LeanVector<Ball> weights_;  ///< The operands' factors.
    std::uint64_t work_ = 0;
};

}  // namespace enclos::detail
