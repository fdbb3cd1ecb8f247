// Bounds the objective on a box by a quadratic model of the Lagrangian along the active
// constraints, and narrows the box to where that model is below the cutoff. The error is of third
// order, so round a strict local minimum a few rounds settle the box. It removes only points that
// are infeasible or above the cutoff. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include <enclos/contract/shaving/volume.hpp>
#include <enclos/optimize/bounding/bounding.hpp>
#include <enclos/optimize/conditions/lagrangian_model.hpp>
#include <enclos/optimize/conditions/reduced_space.hpp>
#include <enclos/optimize/conditions/slab_quadratic.hpp>
#include <enclos/optimize/conditions/split_choice.hpp>

namespace enclos::detail {

/// As `OptimalityConditions::contract` gets them. Each may be empty.
struct Hints {
    std::span<const double> multipliers = {};
    std::span<const double> guess = {};
    std::span<const double> best_point = {};
};

template <OnDemand = void>
class SecondOrderBound {
public:
    /// Its matrices are dense.
    static constexpr std::size_t most_variables = 128;

    SecondOrderBound(const Problem& problem, const BoundingOptions& options)
        : expansion_(
              std::make_shared<const OperationGraph>(OperationGraphBuilder<>::build(problem))),
          options_(options),
          centre_(problem.variable_count()),
          guess_(problem.variable_count()) {
        for (std::size_t j = 0; j < centre_.size(); ++j)
            is_integer_.push_back(problem.is_integer(j));
    }

    /// A linear problem leaves nothing to gain.
    [[nodiscard]] bool applies() const {
        constexpr std::size_t most_coefficients = 1'000'000;
        const auto& operations = expansion_.graph().operations;
        return expansion_.coefficient_count() <= most_coefficients &&
               std::any_of(operations.begin(), operations.end(), [](const auto& x) {
                   return x.code == Code::product || x.code == Code::smooth;
               });
    }

    [[nodiscard]] std::size_t variable_count() const { return centre_.size(); }

    bool contract(Box& box, const Hints& hints) {
        has_model_ = is_promising_ = false;  // A stop may come before the first round.
        choose_centre(box, hints.guess, hints.best_point);
        for (int round = 0; round < most_rounds && !poll_stop(); ++round) {
            progress_ = 0;
            if (!narrow(box, hints.multipliers)) return false;
            if (progress_ < least_progress) break;
        }
        return true;
    }

    /// The model's minimiser, if `cut_of` has found it accurate and below the cutoff.
    [[nodiscard]] std::span<const double> promising_point() const {
        return {minimiser_.data(), is_promising_ ? minimiser_.size() : 0};
    }

    struct Cut {
        std::size_t variable;
        Interval harder;  ///< The half in which the model is least.
        Interval easier;
    };

    /// For the box that was just contracted. None if it had no model, or if no cut can refute it.
    std::optional<Cut> cut_of(const Box& box) {
        if (!has_model_) return std::nullopt;
        const double gap = box[centre_.size()].hi() - least_;
        blame_slabs_and_rows(gap);
        const Index j = choice_.choose(expansion_, model_, box);
        is_promising_ = choice_.total() < gap / 5;
        if (j == OperationGraph::none || is_promising_ || gap < tolerance_) return std::nullopt;
        const double middle = is_integer_[j] ? std::floor(mid(box[j])) : mid(box[j]);
        const Interval lower(box[j].lo(), middle);
        const Interval upper(is_integer_[j] ? (U(middle) + U(1)).lo() : middle, box[j].hi());
        if (lower.is_empty() || upper.is_empty() || lower == box[j] || upper == box[j])
            return std::nullopt;
        return minimiser_[j] <= middle ? Cut{j, lower, upper} : Cut{j, upper, lower};
    }

private:
    using U = Unguarded<Interval>;
    using Index = OperationGraph::Index;
    using Code = OperationGraph::Code;
    using Space = ReducedSpace<>;

    static constexpr int most_rounds = 8;
    static constexpr double least_progress = 2.5;  ///< In bits, for another round.
    /// How far the centre moves from the middle toward a relaxation's optimum, or the model's.
    static constexpr double trust_in_guess = 0.15;
    static constexpr double trust_in_model = 0.4;

    /// How a variable, scaled to [-1, 1], is read off a slab.
    struct Reading {
        Index variable;
        std::size_t slab;
        double radius;
        double error;
    };

    void blame_slabs_and_rows(double gap) {
        choice_.reset(expansion_);
        for (const Reading& reading : readings_) {
            const double u = quadratic_.minimiser(reading.slab);
            choice_.blame_width(reading.variable, 2 * quadratic_.weight(reading.slab) *
                                                      std::min(std::abs(1 - u * u), 1.0));
        }
        for (std::size_t r = 0; r < space_.rows().size(); ++r) {
            const Space::Row& row = space_.rows()[r];
            const auto& g = expansion_[row.root];
            const double loss = row.pivot == Space::none
                                    ? gap / 2 / (g.spread + g.error)
                                    : pivot_losses_[row.pivot] / space_.error(space_.columns() + r);
            choice_.blame_error(row.root, loss);
        }
    }

    /// The model is exact at its centre, and best on the whole if that is the middle.
    void choose_centre(const Box& box, std::span<const double> guess,
                       std::span<const double> best_point) {
        bool holds_best = !best_point.empty();
        for (std::size_t j = 0; j < centre_.size() && holds_best; ++j) {
            // The cutoff lies below the incumbent, so narrowing may just have left it out.
            const double margin = width(U(box[j])) / 100 + 1e-7;
            holds_best =
                box[j].lo() - margin <= best_point[j] && best_point[j] <= box[j].hi() + margin;
        }
        for (std::size_t j = 0; j < centre_.size(); ++j) {
            const double middle = centre(U(box[j]));
            guess_[j] = holds_best ? best_point[j] : guess.empty() ? middle : guess[j];
            if (!std::isfinite(guess_[j])) guess_[j] = middle;
            guess_[j] = std::clamp(guess_[j], box[j].lo(), box[j].hi());
            centre_[j] = holds_best ? guess_[j] : middle + trust_in_guess * (guess_[j] - middle);
        }
        is_centre_best_ = holds_best;
        work_done += 20 + 10 * centre_.size();
    }

    bool narrow(Box& box, std::span<const double> multipliers) {
        has_model_ = is_promising_ = false;
        expansion_.expand(box, {centre_.data(), centre_.size()});
        const Index objective = expansion_.graph().objective;
        if (!expansion_[objective].is_valid) return true;
        if (expansion_[objective].range.lo() > box[centre_.size()].hi()) return false;
        if (!space_.reduce(expansion_, multipliers, {guess_.data(), guess_.size()})) return false;
        if (!build_model() || !project_model() || !add_slabs()) return true;

        Interval& value = box[centre_.size()];
        const double cutoff = value.hi();
        const double room = std::isfinite(cutoff) ? (U(cutoff) - constant_).hi() : cutoff;
        const double size = std::isfinite(cutoff) ? std::abs(cutoff) : 0;
        tolerance_ = std::max(options_.absolute_gap, options_.relative_gap * size) / 100;
        const double least = quadratic_.bound(weighed_, room, tolerance_);
        if (least > room) return false;
        if (!std::isfinite(least)) return true;
        has_model_ = true;
        least_ = least + constant_.lo();
        const double before = width_bits(value);
        value = Interval(intersect(U(value), U(least) + constant_ + nonnegative<U>()));
        progress_ += before - width_bits(value);
        return !value.is_empty() && narrow_variables(box, room);
    }

    /// f = (f - sum m g) + sum m g, in which each g is a slack's column or nearly constant.
    bool build_model() {
        model_.reset(expansion_, space_.columns() + 1);
        model_.add_function(expansion_.graph().objective, 1);
        for (const Space::Row& row : space_.rows()) {
            const double m = row.multiplier;
            if (m == 0 || !std::isfinite(m)) continue;
            model_.add_function(row.root, -m);
            if (row.slack == Space::none) {
                model_.add_constant(U(m) * row.values);
            } else {
                model_.add_constant(U(m) * U(Space::middle_of(row)));
                model_.add_column(row.slack, U(m) * U(Space::radius_of(row)));
            }
        }
        return model_.finish(expansion_);
    }

    /// Writes the model in the free columns.
    bool project_model() {
        const std::size_t one = space_.columns();
        constant_ = U(model_.constant());
        const DenseRows& full = space_.pivots().empty() ? model_.matrix() : substituted_model();
        kept_ = space_.free_columns();
        kept_.push_back(one);
        const std::size_t count = kept_.size();
        quadratic_.reset(count - 1, one + space_.rows().size());
        DenseRows& matrix = quadratic_.matrix();
        double size = 0;
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t j = i; j < count; ++j) matrix[i][j] = full[kept_[i]][kept_[j]];
            size += 2 * sum_of_sizes(matrix[i] + i, count - i);
        }
        // A pivot's column r adds 2 r c(y), which is at least -(c^2 / t + t) for any t > 0.
        row_.resize(count);
        pivot_losses_.resize(one);
        double loss = 0;
        for (const std::size_t pivot : space_.pivots()) {
            for (const std::size_t j : space_.pivots())
                loss += j == pivot ? std::max(-full[j][j], 0.0) : std::abs(full[pivot][j]);
            for (std::size_t i = 0; i < count; ++i) row_[i] = full[pivot][kept_[i]];
            const double reach = sum_of_sizes(row_.data(), count);
            const double t = 0.4 * reach + 0x1p-200;
            for (std::size_t i = 0; i < count; ++i)
                add_scaled_row(matrix[i] + i, -row_[i] / t, row_.data() + i, count - i);
            loss += t;
            pivot_losses_[pivot] = 2 * t + std::abs(full[pivot][pivot]);
            size += reach * (reach / t);
        }
        work_done += 50 + (space_.pivots().size() + 1) * count * (5 + count / 3);
        constant_ = constant_ - U(loss + most_rounding(space_.pivots().size(), size));
        return is_bounded(constant_);
    }

    /// T' Q T, where T holds the forms of the old columns. Only one triangle is taken, so that the
    /// rounded result is symmetric.
    const DenseRows& substituted_model() {
        const std::size_t one = space_.columns();
        const DenseRows& q = model_.matrix();
        sizes_.assign(one + 1, 1);
        for (const std::size_t p : space_.pivots())
            sizes_[p] = std::max(1.0, sum_of_sizes(space_.form(p), one + 1));
        half_.assign_zeros(one + 1, one + 1);
        full_.assign_zeros(one + 1, one + 1);
        double size = 0;
        double loss = 0;
        for (std::size_t i = 0; i <= one; ++i) {
            double reach = 0;
            for (std::size_t j = 0; j <= one; ++j) reach += std::abs(q[i][j]) * sizes_[j];
            size += sizes_[i] * reach;
            loss += i < one ? 2 * space_.error(i) * reach : 0;
            std::copy_n(q[i], one + 1, half_[i]);
            for (const std::size_t p : space_.pivots()) half_[i][p] = 0;
            for (const std::size_t p : space_.pivots()) {
                if (q[i][p] == 0) continue;
                add_scaled_row(half_[i], q[i][p], space_.form(p), one + 1);
                work_done += 3 + one / 3;
            }
            std::copy_n(half_[i], one + 1, full_[i]);
        }
        for (const std::size_t p : space_.pivots()) std::fill_n(full_[p], one + 1, 0.0);
        for (const std::size_t p : space_.pivots()) {
            for (std::size_t i = 0; i <= one; ++i) {
                if (space_.form(p)[i] == 0) continue;
                add_scaled_row(full_[i] + i, space_.form(p)[i], half_[p] + i, one + 1 - i);
                work_done += 3 + one / 6;
            }
        }
        for (std::size_t i = 0; i <= one; ++i) {
            for (std::size_t j = 0; j < i; ++j) full_[i][j] = full_[j][i];
        }
        work_done += 50 + 3 * one * (one + space_.pivots().size());
        constant_ = constant_ - U(loss + most_rounding(2 * space_.pivots().size(), size));
        return full_;
    }

    /// The bounds of the pivots, and the other rows. Those that cut nothing off get no weight.
    bool add_slabs() {
        readings_.clear();
        for (std::size_t k = 0; k + 1 < kept_.size() && kept_[k] < centre_.size(); ++k)
            readings_.push_back({static_cast<Index>(kept_[k]), k, 1, 0});
        for (std::size_t r = 0; r < space_.rows().size(); ++r) {
            if (space_.rows()[r].pivot != Space::none) continue;
            const Reading reading = reading_of(space_.columns() + r, 0);
            if (cuts(reading) && !add_slab(reading)) return false;
        }
        for (const bool is_weighed : {true, false}) {
            weighed_ = quadratic_.slab_count();
            for (const std::size_t pivot : space_.pivots()) {
                const Reading reading = reading_of(pivot, 1);
                if (cuts(reading) != is_weighed) continue;
                if (!add_slab(reading)) return false;
                readings_.push_back(reading);
            }
        }
        return true;
    }

    /// For a form whose true value is at most `bound` in size. Leaves its free part in `row_`.
    Reading reading_of(std::size_t k, double bound) {
        const double* const form = space_.form(k);
        double error = space_.error(k);
        for (const std::size_t pivot : space_.pivots()) error += std::abs(form[pivot]);
        for (std::size_t i = 0; i < kept_.size(); ++i) row_[i] = form[kept_[i]];
        error += most_rounding(0, sum_of_sizes(row_.data(), row_.size()));
        work_done += 20 + 3 * space_.columns();
        return {static_cast<Index>(k), quadratic_.slab_count(), bound + error, error};
    }

    [[nodiscard]] bool cuts(const Reading& reading) const {
        return sum_of_sizes(row_.data(), row_.size()) > 1.01 * reading.radius;
    }

    bool add_slab(const Reading& reading) {
        double* const slab = quadratic_.add_slab();
        for (std::size_t i = 0; i < row_.size(); ++i) slab[i] = row_[i] / reading.radius;
        return sum_of_sizes(slab, row_.size()) < 1e50;
    }

    bool narrow_variables(Box& box, double room) {
        minimiser_ = guess_;
        for (const Reading& reading : readings_) {
            const Index j = reading.variable;
            const auto& x = expansion_[j];
            if (std::isfinite(room)) {
                const U scaled = U(reading.radius) * quadratic_.values_below(reading.slab, room) +
                                 U(-reading.error, reading.error);
                Interval side(intersect(U(box[j]), U(x.constant) + U(x.spread) * scaled));
                if (is_integer_[j]) side = integers_in(side);
                if (side.is_empty()) return false;
                progress_ += width_bits(box[j]) - width_bits(side);
                box[j] = side;
            }
            const double least =
                x.constant + x.spread * reading.radius * quadratic_.minimiser(reading.slab);
            if (!std::isfinite(least)) continue;
            minimiser_[j] = std::clamp(least, box[j].lo(), box[j].hi());
            if (is_centre_best_) continue;
            const double middle = mid(U(box[j]));
            guess_[j] = least;
            centre_[j] = middle + trust_in_model * (least - middle);
        }
        return true;
    }

    GraphExpansion<> expansion_;
    Space space_;
    LagrangianModel<> model_;
    SlabQuadratic<> quadratic_;
    SplitChoice<> choice_;
    BoundingOptions options_;
    LeanVector<bool> is_integer_;

    LeanVector<double> centre_;
    LeanVector<double> guess_;
    bool is_centre_best_ = false;
    bool has_model_ = false;
    bool is_promising_ = false;
    LeanVector<double> minimiser_;  ///< Of the model.
    double least_ = 0;
    double tolerance_ = 0;
    double progress_ = 0;  ///< Of a round, in bits.

    U constant_;                    ///< The objective is at least this plus the quadratic.
    LeanVector<std::size_t> kept_;  ///< The free columns, and then the constant's.
    LeanVector<Reading> readings_;
    std::size_t weighed_ = 0;
    DenseRows half_;
    DenseRows full_;
    LeanVector<double> pivot_losses_;
    LeanVector<double> row_;
    LeanVector<double> sizes_;
};

}  // namespace enclos::detail
