// Turns a search's guesses into proved points.
#pragma once

#include <enclos/eval/tape/definedness.hpp>
#include <enclos/eval/tape/forward.hpp>
#include <enclos/optimize/feasibility/upper_bounds.hpp>
#include <enclos/optimize/local/rows.hpp>

namespace enclos::detail {

template <OnDemand = void>
class PointSearch final : public PointFinder {
public:
    explicit PointSearch(const Problem& problem)
        : rows_(std::make_shared<const ProblemRows<>>(problem)),
          registers_(rows_->tape),
          box_(problem.variable_count()) {}

    std::optional<ProvedPoint> offer(std::span<const double> guess, const Box& /*node*/,
                                     double best) override {
        const RoundingGuard guard;
        if (!rows_->has_points) return std::nullopt;
        for (std::size_t j = 0; j < box_.size(); ++j) {
            const ExactLimits& bound = rows_->bounds[j];
            const double x = std::min(std::max(guess[j], bound.least()), bound.most());
            box_[j] = Interval(rows_->is_integer[j] ? std::floor(x + 0.5) : x);
            if (!bound.hold(box_[j])) return std::nullopt;
        }
        const double hi = range(rows_->objective()).hi();
        if (!(hi < best)) return std::nullopt;
        for (std::size_t i = 0; i < rows_->rows.size(); ++i) {
            if (!rows_->rows[i].limits.hold(range(rows_->tape.programs[i]))) return std::nullopt;
        }
        return ProvedPoint{box_, hi};
    }
    [[nodiscard]] std::unique_ptr<PointFinder> clone() const override {
        return std::make_unique<PointSearch>(*this);
    }

private:
    Interval range(const Program<Interval>& program) {
        registers_.load(program, box_);
        if (forward(program, registers_) && !is_defined(program, registers_))
            return Interval::empty();
        return Interval(registers_.values[program.root]);
    }

    std::shared_ptr<const ProblemRows<>> rows_;
    Registers<Interval> registers_;
    Box box_;
};

template <OnDemand Demand>
std::unique_ptr<PointFinder> make_point_finder(const Problem& problem,
                                               std::unique_ptr<ErasedLocalSolver> /*solver*/) {
    const RoundingGuard guard;
    return std::make_unique<PointSearch<Demand>>(problem);
}

}  // namespace enclos::detail
