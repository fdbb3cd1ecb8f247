// A local solver behind pointers.
#pragma once

#include <memory>
#include <span>
#include <utility>

#include <enclos/model/problem.hpp>

namespace enclos::detail {

class ErasedLocalSolver {
public:
    virtual ~ErasedLocalSolver() = default;
    virtual bool improve(std::span<double> point, const Box& within) = 0;
    [[nodiscard]] virtual std::unique_ptr<ErasedLocalSolver> clone() const = 0;
};

template <class S>
class HeldLocalSolver final : public ErasedLocalSolver {
public:
    explicit HeldLocalSolver(S solver) : solver_(std::move(solver)) {}

    bool improve(std::span<double> point, const Box& within) override {
        const CallersRounding rounding;
        return solver_.improve(point, within);
    }
    [[nodiscard]] std::unique_ptr<ErasedLocalSolver> clone() const override {
        return std::make_unique<HeldLocalSolver>(solver_);
    }

private:
    S solver_;
};

template <OnDemand = void>
std::unique_ptr<ErasedLocalSolver> make_sqp(const Problem& problem);

}  // namespace enclos::detail
