// When each of the optimality conditions is built and run. A method gets a small share of the
// search's work, and beyond that the work that it spares.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include <enclos/contract/shaving/volume.hpp>
#include <enclos/eval/stop.hpp>
#include <enclos/optimize/conditions/conditions.hpp>
#include <enclos/optimize/conditions/monotonicity.hpp>
#include <enclos/optimize/conditions/second_order_bound.hpp>
#include <enclos/optimize/conditions/stationarity.hpp>
#include <enclos/optimize/conditions/subdivision.hpp>

namespace enclos::detail {

template <OnDemand = void>
class ScheduledConditions final : public OptimalityConditions {
public:
    ScheduledConditions(const Problem& problem, const BoundingOptions& options)
        : problem_(std::make_shared<const Problem>(problem)), options_(options) {}

    bool contract(Box& box, std::span<const double> multipliers, std::span<const double> guess,
                  std::span<const double> best_point) override {
        note_node();
        const bool is_left =
            !is_open_ ||
            (apply_first_order(box) && apply_second_order(box, {multipliers, guess, best_point}));
        seen_ = work_done;
        return is_left;
    }

    [[nodiscard]] std::unique_ptr<OptimalityConditions> clone() const override {
        auto copy = std::make_unique<ScheduledConditions>(*this);
        copy->seen_ = unknown;
        return copy;
    }

private:
    static constexpr std::uint64_t unknown = ~std::uint64_t{0};
    static constexpr double most_size = 100'000;  ///< Of the model's graph, in nodes.
    static constexpr double refutation_gain = 4;  ///< In nodes of the search.

    /// Of one method, in units of work.
    struct Account {
        double share;
        double cost_of_building;  ///< For each node of the model's graph.
        double balance = 0;
        bool is_closed = false;
    };

    std::array<Account*, 4> accounts() {
        return {&monotonicity_account_, &stationarity_account_, &second_order_account_,
                &subdivision_account_};
    }

    void note_node() {
        constexpr double overhead = 1000;
        constexpr double most_work = 2e7;
        constexpr double memory = 32;
        constexpr double work_per_variable_before_opening = 2e4;
        // The count is each thread's own, and may have been read on another.
        const double counted = work_done >= seen_ ? static_cast<double>(work_done - seen_) : 0;
        const double work = overhead + std::min(counted, most_work);
        ++calls_;
        per_node_ += (work - per_node_) / std::min(calls_, memory);
        const auto variables = static_cast<double>(problem_->variable_count());
        if (!is_open_ && calls_ * per_node_ > work_per_variable_before_opening * (variables + 4))
            open_accounts();
        for (Account* account : accounts()) {
            if (account->balance < 0 || !is_open_) account->balance += account->share * work;
        }
    }

    void open_accounts() {
        const auto size_of = [](const Expr& f) {
            double size = 0;
            for (const Node* node : postorder(*f.node(), is_constant)) {
                // The derivatives of a long product are long products.
                const auto operands = static_cast<double>(node->operands.size());
                size += node->kind == Kind::product ? 1 + operands * operands / 8 : 1;
            }
            return size;
        };
        double size = 20 + size_of(problem_->objective()->function);
        for (const Constraint& constraint : problem_->constraints()) {
            if (size <= most_size) size += size_of(constraint.lhs) + size_of(constraint.rhs);
        }
        for (Account* account : accounts()) {
            account->balance -= account->cost_of_building * size;
            account->is_closed = size > most_size || account->share == 0;
        }
        if (problem_->variable_count() > SecondOrderBound<>::most_variables)
            second_order_account_.is_closed = true;
        is_open_ = true;
    }

    static bool is_due(const Account& account) {
        return !account.is_closed && account.balance >= 0;
    }

    /// Builds the method when it is first due.
    template <class Method>
    bool is_due(Account& account, std::optional<Method>& method, const auto&... arguments) {
        if (is_due(account) && !method) {
            const std::uint64_t start = work_done;
            if (!unless_stopped([&] { method.emplace(*problem_, arguments...); })) return false;
            account.balance -= static_cast<double>(work_done - start);
            account.is_closed = !method->applies();
            return !account.is_closed;
        }
        return is_due(account);
    }

    [[nodiscard]] double bits_of(const Box& box) const {
        double bits = 0;
        for (std::size_t j = 0; j <= problem_->variable_count(); ++j) bits += width_bits(box[j]);
        return bits;
    }

    /// Savings last for a few calls that gain nothing.
    bool run(Account& account, Box& box, FunctionRef<bool()> method) {
        constexpr double most_saved_calls = 32;
        const std::uint64_t start = work_done;
        const double before = bits_of(box);
        const bool is_left = method();
        const double gain =
            is_left ? std::min((before - bits_of(box)) * 0.5, refutation_gain) : refutation_gain;
        const auto work = static_cast<double>(work_done - start);
        // The nodes below a refuted box would have had to refute its parts.
        const double spared = gain * per_node_ + (is_left ? 0 : 1 * work);
        account.balance = std::min(account.balance + spared - work, most_saved_calls * work);
        return is_left;
    }

    bool apply_first_order(Box& box) {
        const bool wants_both = monotonicity_ && !monotonicity_account_.is_closed &&
                                is_due(stationarity_account_, stationarity_, *monotonicity_);
        if (!wants_both && !is_due(monotonicity_account_, monotonicity_)) return true;
        if (!run(monotonicity_account_, box, [&] { return monotonicity_->contract(box); }))
            return false;
        return !wants_both || run(stationarity_account_, box,
                                  [&] { return stationarity_->contract(box, *monotonicity_); });
    }

    bool apply_second_order(Box& box, const Hints& hints) {
        const bool wants_both =
            second_order_ && !second_order_account_.is_closed && is_due(subdivision_account_);
        if (!wants_both && !is_due(second_order_account_, second_order_, options_)) return true;
        if (!run(second_order_account_, box, [&] { return second_order_->contract(box, hints); }))
            return false;
        if (!is_due(subdivision_account_) || !is_bounded(box[problem_->variable_count()]))
            return true;
        const auto first_order = [&](Box& part) {
            if (!monotonicity_ || monotonicity_account_.is_closed || 1 == 0) return true;
            return monotonicity_->contract(part) &&
                   (!stationarity_ || 1 == 2 || stationarity_->contract(part, *monotonicity_));
        };
        return run(subdivision_account_, box, [&] {
            return subdivision_.contract(box, *second_order_, hints, 4 * per_node_, first_order);
        });
    }

    std::shared_ptr<const Problem> problem_;
    BoundingOptions options_;
    std::optional<Monotonicity<>> monotonicity_;
    std::optional<Stationarity<>> stationarity_;
    std::optional<SecondOrderBound<>> second_order_;
    Subdivision<> subdivision_;
    Account monotonicity_account_ = {0.01, 100};
    Account stationarity_account_ = {0.01, 200};
    Account second_order_account_ = {0.03, 200};
    Account subdivision_account_ = {0.03, 200};
    std::uint64_t seen_ = work_done;
    double calls_ = 0;
    double per_node_ = 0;
    bool is_open_ = false;
};

template <OnDemand>
std::unique_ptr<OptimalityConditions> make_optimality_conditions(const Problem& problem,
                                                                 const BoundingOptions& options) {
    return std::make_unique<ScheduledConditions<>>(problem, options);
}

}  // namespace enclos::detail
