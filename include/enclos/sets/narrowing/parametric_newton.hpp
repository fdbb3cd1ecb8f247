// The equations f(x, p) = 0 under a quantifier over p, taken together. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include <enclos/sets/narrowing/atoms.hpp>

namespace enclos::detail::sets {

template <OnDemand = void>
class ParametricNewton {
public:
    ParametricNewton(const Plan& plan, Atoms<>& atoms)
        : plan_(plan), atoms_(atoms), column_of_(atoms.sides.size()), centre_(atoms.sides.size()) {}

    /// Its matrices are dense.
    [[nodiscard]] bool applies_to(const Part& quantifier) const {
        return !quantifier.equations.empty() && quantifier.equations.size() <= 32 &&
               plan_.parts[quantifier.operands[0]].slots.size() <= 128;
    }

    /// Narrows x and p by combinations of the equations from which parameters are eliminated. At
    /// the rim of a projection one of them hardly depends on p at all. False if nothing is left.
    bool narrow(const Part& quantifier) {
        start(quantifier);
        if (!linearise(atoms_.sides) || !eliminate() || !evaluate_at_centre()) return true;
        atoms_.has_open_faces = atoms_.has_open_faces || quantifier.kind == PartKind::forall;
        for (std::size_t i = rows_; i-- > 0;) {
            combine(i);
            if (!atoms_.keep_linear(*slots_, row_.data(), centre_, residual(i), Side(0)))
                return false;
        }
        return true;
    }

    /// From the sample in the parameters' slots. If true, these have become a box within the
    /// domains in which the equations have a zero for every x. Parameters beyond the number of
    /// equations stay points.
    bool prove(const Part& quantifier) {
        start(quantifier);
        Sides& sides = atoms_.sides;
        double size = 0;
        for (const Id slot : *slots_) size = std::max(size, width(sides[slot]));
        has_converged_ = std::isfinite(size) && converge(size);
        if (!has_converged_) return false;

        // Krawczyk's operator: p - C f(X, p) + (1 - C J(X, P)) (P - p), about the point p.
        for (std::size_t i = 0; i < rows_; ++i) sides[basic_slot(i)] = centre_[basic_slot(i)];
        if (!linearise(sides)) return false;
        for (std::size_t i = 0; i < rows_; ++i) {
            combine(i);
            shifts_[i] = -residual(i);
            for (std::size_t k = 0; k < columns_; ++k)
                shifts_[i] = shifts_[i] - row_[k] * offset(k);
        }
        images_ = shifts_;
        constexpr int most_inflations = 5;
        for (int turn = 0; turn < most_inflations; ++turn) {
            // The excess is quadratic, so about twice the linear part has the best chance.
            for (std::size_t i = 0; turn == 1 && i < rows_; ++i)
                images_[i] = hull(images_[i], shifts_[i] * Side(1.75));
            if (!inflate(turn == 0 ? 1.0 / 8 : 1.0 / 32) ||
                !(turn == 0 ? linearise(sides) : find_slopes()))
                return false;
            if (maps_inward()) return accept_images();
        }
        return false;
    }

    /// Whether the last `prove` found a zero for the centre of x.
    [[nodiscard]] bool has_converged() const { return has_converged_; }

private:
    static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

    void start(const Part& quantifier) {
        quantifier_ = &quantifier;
        slots_ = &plan_.parts[quantifier.operands[0]].slots;
        rows_ = quantifier.equations.size();
        columns_ = slots_->size();
        for (std::size_t k = 0; k < columns_; ++k) {
            const Id slot = (*slots_)[k];
            column_of_[slot] = k;
            centre_[slot] = Side(centre(atoms_.sides[slot]));
        }
        for (Sides* list : {&values_, &shifts_}) list->resize(rows_);
        row_.resize(columns_);
    }

    [[nodiscard]] const Program<Interval>& program_of(std::size_t row) const {
        return plan_.functions[plan_.parts[quantifier_->equations[row]].index].program;
    }
    [[nodiscard]] const Parameter& basic(std::size_t row) const {
        return quantifier_->parameters[basic_[row]];
    }
    [[nodiscard]] Id basic_slot(std::size_t row) const { return basic(row).slot; }
    [[nodiscard]] Side offset(std::size_t column) const {
        return atoms_.sides[(*slots_)[column]] - centre_[(*slots_)[column]];
    }

    /// Fills in the Jacobian; and the values, if the box is the centre. False unless continuous.
    bool linearise(const Sides& box) {
        jacobian_.assign(rows_ * columns_, Side(0));
        for (std::size_t i = 0; i < rows_; ++i) {
            const Program<Interval>& program = program_of(i);
            if (!atoms_.evaluate(program, box)) return false;
            if (&box == &centre_) values_[i] = atoms_.registers.values[program.root];
            adjoint(program, atoms_.registers);
            for (std::size_t k = 0; k < program.variables.size(); ++k) {
                const Side& slope = atoms_.registers.adjoints[k];
                if (!is_bounded(slope) || slope.is_empty()) return false;
                jacobian_[i * columns_ + column_of_[program.variables[k]]] = slope;
            }
        }
        return true;
    }

    /// In place of the Jacobian, its mean along each segment from the centre of the basic
    /// parameters. That is enough for existence, and little more than half as wide.
    bool find_slopes() {
        constexpr int steps = 4;
        Sides& sides = atoms_.sides;
        whole_.resize(rows_);
        for (std::size_t i = 0; i < rows_; ++i) whole_[i] = sides[basic_slot(i)];
        slopes_.assign(rows_ * columns_, Side(0));
        for (int step = 1; step <= steps; ++step) {
            for (std::size_t i = 0; i < rows_; ++i) {
                const Side& point = centre_[basic_slot(i)];
                sides[basic_slot(i)] =
                    intersect(whole_[i], point + (whole_[i] - point) * Side(1.0 * step / steps));
            }
            if (!linearise(sides)) return false;
            for (std::size_t k = 0; k < slopes_.size(); ++k)
                slopes_[k] = slopes_[k] + jacobian_[k] * Side(1.0 / steps);
        }
        std::swap(jacobian_, slopes_);
        return true;
    }

    bool evaluate_at_centre() {
        for (std::size_t i = 0; i < rows_; ++i) {
            if (!atoms_.evaluate(program_of(i), centre_)) return false;
            values_[i] = atoms_.registers.values[program_of(i).root];
        }
        return true;
    }

    /// Gauss-Jordan on the middle of the Jacobian, for the matrix C of combinations, which is only
    /// a hint. Each row gets a basic parameter while there is one, and `rank_` counts those.
    bool eliminate() {
        const LeanVector<Parameter>& parameters = quantifier_->parameters;
        const Part& body = plan_.parts[quantifier_->operands[0]];
        const std::size_t count = parameters.size();
        stride_ = count + rows_;
        matrix_.assign(rows_ * stride_, 0);
        weights_.assign(count, 0);
        basic_.assign(rows_, none);
        work_done += 2 * rows_ * rows_ * stride_;
        for (std::size_t j = 0; j < count; ++j) {
            const Parameter& p = parameters[j];
            if (!p.is_continuous() || !body.uses(p.slot)) continue;
            // One that is about to leave its domain had better stay fixed.
            const double value = centre_[p.slot].lo();
            const double room =
                std::min({value - p.outer.lo(), p.outer.hi() - value, 1 + std::abs(value)});
            weights_[j] = std::max(room, 1e-30);
            for (std::size_t i = 0; i < rows_; ++i)
                matrix_[i * stride_ + j] = mid(jacobian_[i * columns_ + column_of_[p.slot]]);
        }
        for (std::size_t i = 0; i < rows_; ++i) matrix_[i * stride_ + count + i] = 1;
        for (rank_ = 0; rank_ < rows_ && pivot();) ++rank_;
        return std::all_of(matrix_.begin(), matrix_.end(),
                           [](double x) { return std::isfinite(x); });
    }

    bool pivot() {
        double best = 0;
        std::size_t row = none;
        std::size_t column = none;
        for (std::size_t i = 0; i < rows_; ++i) {
            for (std::size_t j = 0; basic_[i] == none && j < weights_.size(); ++j) {
                const double size = std::abs(matrix_[i * stride_ + j]) * weights_[j];
                if (size > best) best = size, row = i, column = j;
            }
        }
        if (row == none) return false;
        basic_[row] = column;
        weights_[column] = 0;
        double* const chosen = &matrix_[row * stride_];
        const double scale = 1 / chosen[column];
        for (std::size_t j = 0; j < stride_; ++j) chosen[j] *= scale;
        for (std::size_t i = 0; i < rows_; ++i) {
            double* const other = &matrix_[i * stride_];
            const double factor = other[column];
            for (std::size_t j = 0; i != row && j < stride_; ++j) other[j] -= factor * chosen[j];
        }
        return true;
    }

    [[nodiscard]] Side weight(std::size_t row, std::size_t equation) const {
        return Side(matrix_[(row + 1) * stride_ - rows_ + equation]);
    }

    /// That row of C J.
    void combine(std::size_t row) {
        work_done += 3 * rows_ * columns_;
        for (std::size_t k = 0; k < columns_; ++k) {
            Side total(0);
            for (std::size_t i = 0; i < rows_; ++i)
                total = total + weight(row, i) * jacobian_[i * columns_ + k];
            row_[k] = total;
        }
    }

    /// That entry of C f at the centre.
    [[nodiscard]] Side residual(std::size_t row) const {
        Side total(0);
        for (std::size_t i = 0; i < rows_; ++i) total = total + weight(row, i) * values_[i];
        return total;
    }

    /// Newton's method for the centre of x, until its steps are small beside a box of this size.
    bool converge(double size) {
        constexpr int most_steps = 8;
        double last = std::numeric_limits<double>::infinity();
        for (int turn = 0; turn < most_steps; ++turn) {
            if (!linearise(centre_) || !eliminate() || rank_ < rows_) return false;
            double longest = 0;
            bool is_close = true;
            for (std::size_t i = 0; i < rows_; ++i) {
                shifts_[i] = residual(i);
                const double step = mig(shifts_[i]);
                longest = std::max(longest, step);
                is_close = is_close && step <= size / 64 + 1e-14 * mag(centre_[basic_slot(i)]);
            }
            if (is_close) return true;
            if (!(longest < last)) return false;
            last = longest;
            for (std::size_t i = 0; i < rows_; ++i) {
                const double next = centre_[basic_slot(i)].lo() - mid(shifts_[i]);
                if (!std::isfinite(next) || !contains(basic(i).inner, next)) return false;
                // It may not stay basic.
                atoms_.sides[basic_slot(i)] = centre_[basic_slot(i)] = Side(next);
            }
        }
        return false;
    }

    bool inflate(double share) {
        for (std::size_t i = 0; i < rows_; ++i) {
            const Side& point = centre_[basic_slot(i)];
            if (images_[i].is_empty() || !is_bounded(images_[i])) return false;
            const double margin = width(images_[i]) * share + 1e-15 * mag(point) + 1e-300;
            atoms_.sides[basic_slot(i)] = point + hull(images_[i], Side(0)) + Side(-margin, margin);
        }
        return true;
    }

    /// The images are offsets from the centre.
    bool maps_inward() {
        bool is_inward = true;
        for (std::size_t i = 0; i < rows_; ++i) {
            combine(i);
            images_[i] = shifts_[i];
            for (std::size_t j = 0; j < rows_; ++j) {
                const std::size_t k = column_of_[basic_slot(j)];
                images_[i] = images_[i] + (Side(i == j ? 1 : 0) - row_[k]) * offset(k);
            }
            const Side& side = atoms_.sides[basic_slot(i)];
            is_inward = is_inward && is_bounded(side) && !images_[i].is_empty() &&
                        interior(centre_[basic_slot(i)] + images_[i], side);
        }
        return is_inward;
    }

    bool accept_images() {
        for (std::size_t i = 0; i < rows_; ++i) {
            Side& side = atoms_.sides[basic_slot(i)];
            side = centre_[basic_slot(i)] + images_[i];
            if (!subset(side, basic(i).inner)) return false;
        }
        return true;
    }

    const Plan& plan_;
    Atoms<>& atoms_;
    const Part* quantifier_ = nullptr;
    const LeanVector<Id>* slots_ = nullptr;  ///< Of the body, one for each column.
    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::size_t stride_ = 0;
    std::size_t rank_ = 0;
    bool has_converged_ = false;
    LeanVector<std::size_t> column_of_;
    LeanVector<std::size_t> basic_;  ///< For each row, a position among the parameters.
    LeanVector<double> matrix_;      ///< The parameters' columns, and then C.
    LeanVector<double> weights_;
    Sides centre_;
    Sides jacobian_;
    Sides slopes_;
    Sides whole_;  ///< The basic parameters' sides, while parts of them are in the slots.
    Sides values_;
    Sides row_;
    Sides shifts_;  ///< -C f(X, p)
    Sides images_;
};

}  // namespace enclos::detail::sets
