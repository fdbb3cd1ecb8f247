// When each of the optimality conditions is built and run. A method gets a small share of the
// search's work, and beyond that the work that it spares.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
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
        : problem_(std::make_shared<const Problem>(problem)),
          options_(options),
          variables_(problem.variable_count()) {}

    bool contract(Box& box, std::span<const double> multipliers, std::span<const double> guess,
                  Incumbent& incumbent) override {
        if (calls_ == 0) remember_first_box(box);
        note_node();
        const Hints hints{multipliers, guess, incumbent.point()};
        const bool is_left =
            !is_open_ || (apply_first_order(box) && apply_second_order(box, hints) &&
                          subdivide_first_box(box, multipliers, incumbent) &&
                          subdivide_node(box, hints, incumbent));
        seen_ = work_done;
        return is_left;
    }

    bool recall(Box& box) override {
        if (!(box[variables_].hi() <= refuted_up_to_)) return true;
        for (std::size_t j = 0; j < variables_; ++j) {
            if (sticks_out(box[j], first_box_[j])) return true;
        }
        return in_first_box_.narrow(box);
    }

    [[nodiscard]] std::unique_ptr<OptimalityConditions> clone() const override {
        auto copy = std::make_unique<ScheduledConditions>(*this);
        copy->seen_ = ~std::uint64_t{0};
        return copy;
    }

private:
    static constexpr double infinite = std::numeric_limits<double>::infinity();
    static constexpr double refutation_gain = 4;  ///< In nodes of the search.
    static constexpr double gain_per_bit = 0.25;  ///< Of volume. Tightening would find many too.

    /// Of one method, in units of work.
    struct Account {
        double share;
        double early_share;       ///< While the search is short, since one call may end it.
        double cost_of_building;  ///< For each node of the model's graph.
        double balance = 0;
        bool is_closed = false;
    };

    std::array<Account*, 5> accounts() {
        return {&monotonicity_account_, &stationarity_account_, &second_order_account_,
                &node_account_, &first_box_account_};
    }

    void note_node() {
        constexpr double overhead = 1000;
        constexpr double most_work = 5e7;
        constexpr double memory = 32;
        constexpr double early_work = 3e6;
        constexpr double work_per_variable = 5000;  // Until then, even measuring the model is dear.
        // The count is each thread's own, and may have been read on another.
        const double counted = work_done >= seen_ ? static_cast<double>(work_done - seen_) : 0;
        const double work = overhead + std::min(counted, most_work);
        const double early = std::clamp(early_work - total_, 0.0, work);
        ++calls_;
        total_ += work;
        per_node_ += (work - per_node_) / std::min(calls_, memory);
        for (Account* account : accounts()) {
            if (account->balance < 0 || !is_open_)
                account->balance += account->share * work + account->early_share * early;
        }
        if (!is_open_ && total_ > work_per_variable * static_cast<double>(variables_ + 4))
            unless_stopped([&] { open_accounts(); });
    }

    /// Each starts in debt by what its first call may cost.
    void open_accounts() {
        constexpr double most_size = 100'000;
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
            account->is_closed = size > most_size;
        }
        const auto n = static_cast<double>(variables_);
        second_order_account_.balance -= 5 * n * n * n;
        if (variables_ > SecondOrderBound<>::most_variables) second_order_account_.is_closed = true;
        is_open_ = true;
    }

    static bool is_due(const Account& account) {
        return !account.is_closed && account.balance >= 0;
    }

    /// Builds the method when it is first due.
    template <class Method>
    bool is_due(Account& account, std::optional<Method>& method, const auto&... arguments) {
        if (method || !is_due(account)) return is_due(account);
        const std::uint64_t start = work_done;
        if (!unless_stopped([&] { method.emplace(*problem_, arguments...); })) return false;
        account.balance -= static_cast<double>(work_done - start);
        account.is_closed = !method->applies();
        if (account.is_closed) method.reset();
        return !account.is_closed;
    }

    [[nodiscard]] double bits_of(const Box& box) const {
        double bits = 0;
        for (std::size_t j = 0; j <= variables_; ++j) bits += width_bits(box[j]);
        return bits;
    }

    /// Savings last for a few calls that gain nothing.
    bool run(Account& account, Box& box, FunctionRef<bool()> method) {
        constexpr double most_saved_calls = 32;
        const std::uint64_t start = work_done;
        const double before = bits_of(box);
        const bool is_left = method();
        const double gain = is_left
                                ? std::min((before - bits_of(box)) * gain_per_bit, refutation_gain)
                                : refutation_gain;
        const auto work = static_cast<double>(work_done - start);
        // The nodes below a refuted box would have had to refute its parts.
        const double spared = gain * per_node_ + (is_left ? 0 : work);
        account.balance = std::min(account.balance + spared - work, most_saved_calls * work);
        return is_left;
    }

    bool apply_first_order(Box& box) {
        const bool wants_both =
            monotonicity_ && is_due(stationarity_account_, stationarity_, *monotonicity_);
        const bool wants_first = is_due(monotonicity_account_, monotonicity_);
        if (!wants_first && !wants_both) return true;
        if (!run(wants_first ? monotonicity_account_ : stationarity_account_, box,
                 [&] { return monotonicity_->contract(box); }))
            return false;
        return !wants_both || run(stationarity_account_, box,
                                  [&] { return stationarity_->contract(box, *monotonicity_); });
    }

    bool apply_second_order(Box& box, const Hints& hints) {
        return !is_due(second_order_account_, second_order_, options_) ||
               run(second_order_account_, box, [&] { return second_order_->contract(box, hints); });
    }

    double resume(Subdivision<>& search, const Subdivision<>::Allowance& allowance,
                  const Hints& hints, Incumbent& incumbent) {
        return search.resume(allowance, *second_order_, hints, incumbent, [&](Box& part) {
            return !monotonicity_ ||
                   (monotonicity_->contract(part) &&
                    (!stationarity_ || stationarity_->contract(part, *monotonicity_)));
        });
    }

    [[nodiscard]] bool may_subdivide(const Account& account, const Incumbent& incumbent) const {
        return second_order_ && is_due(account) && std::isfinite(incumbent.cutoff());
    }

    bool subdivide_node(Box& box, const Hints& hints, Incumbent& incumbent) {
        if (!may_subdivide(node_account_, incumbent)) return true;
        return run(node_account_, box, [&] {
            // A cut and the two nodes that follow are the other way to go on.
            constexpr double least_work = 1e5;
            const double fixed = std::max(2 * per_node_, least_work);
            in_node_.start(box, variables_ + 1);
            resume(in_node_, {fixed, 6 * fixed}, hints, incumbent);
            return in_node_.narrow(box);
        });
    }

    /// Its objective is left free, since a node's may rest on more than its variables.
    void remember_first_box(const Box& box) {
        first_box_ = Box(variables_ + 1);
        std::copy_n(box.begin(), variables_, first_box_.begin());
        in_first_box_.start(first_box_, variables_ + 1);
    }

    /// The first box is mostly the root, so refuting it spares the rest of the search. That is
    /// likely to be a few times what the search has cost so far.
    bool subdivide_first_box(Box& box, std::span<const double> multipliers, Incumbent& incumbent) {
        Account& account = first_box_account_;
        if (!may_subdivide(account, incumbent) || !in_first_box_.can_go_on(incumbent.cutoff()))
            return true;
        const std::uint64_t start = work_done;
        const double worth = 5 * total_;
        const double refuted =
            resume(in_first_box_, {account.balance, worth}, {multipliers}, incumbent);
        account.balance += worth * refuted - static_cast<double>(work_done - start);
        if (refuted > 0 || refuted_up_to_ > -infinite) refuted_up_to_ = incumbent.cutoff();
        box[variables_] = intersect(box[variables_], Interval(-infinite, incumbent.cutoff()));
        return !box[variables_].is_empty() && recall(box);
    }

    std::shared_ptr<const Problem> problem_;
    BoundingOptions options_;
    std::size_t variables_;

    std::optional<Monotonicity<>> monotonicity_;
    std::optional<Stationarity<>> stationarity_;
    std::optional<SecondOrderBound<>> second_order_;
    Subdivision<> in_node_;
    Subdivision<> in_first_box_;
    Box first_box_;
    double refuted_up_to_ = -infinite;  ///< The cutoff at which parts of the first box are gone.

    Account monotonicity_account_ = {0.003, 0.05, 100};
    Account stationarity_account_ = {0.003, 0.05, 200};
    Account second_order_account_ = {0.015, 0.15, 200};
    Account node_account_ = {0.01, 0, 300};
    Account first_box_account_ = {0.02, 0.2, 0};
    bool is_open_ = false;

    std::uint64_t seen_ = work_done;
    double calls_ = 0;
    double total_ = 0;  ///< The work of the rest of the search.
    double per_node_ = 0;
};

template <OnDemand>
std::unique_ptr<OptimalityConditions> make_optimality_conditions(const Problem& problem,
                                                                 const BoundingOptions& options) {
    return std::make_unique<ScheduledConditions<>>(problem, options);
}

}  // namespace enclos::detail
