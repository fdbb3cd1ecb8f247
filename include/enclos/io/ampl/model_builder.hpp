// Turns the segments of an .nl file into a problem.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <enclos/io/ampl/names.hpp>
#include <enclos/io/ampl/operations.hpp>
#include <enclos/io/ampl/segments.hpp>

namespace enclos::detail::ampl {

class ModelBuilder {
public:
    ModelBuilder(Scanner& in, const Header& header, const Segments& file)
        : in_(in), header_(header), file_(file), outer_meter_(std::exchange(work_meter, &meter_)) {}
    ~ModelBuilder() { work_meter = outer_meter_; }
    ModelBuilder(const ModelBuilder&) = delete;
    ModelBuilder& operator=(const ModelBuilder&) = delete;

    /// `names` are those of all the variables, or none. `objective` counts from 1.
    Model build(const std::vector<std::string>& names, std::size_t objective) && {
        try {
            add_variables(names);
            for (const std::size_t k : file_.order_of_definitions) {
                in_.enter(file_.describe_definition(k));
                variables_[header_.variables + k] = body(file_.definitions[k]);
            }
            for (std::size_t row = 0; row < file_.first_objective(); ++row) add_constraint(row);
            if (objective != 0) set_objective(file_.first_objective() + objective - 1);
        } catch (const std::invalid_argument& error) {
            in_.fail(place_, error.what());
        }
        model_.outline = static_cast<const Outline&>(header_);
        return std::move(model_);
    }

private:
    void add_variables(const std::vector<std::string>& names) {
        Problem& problem = model_.problem;
        Identifiers identifier;
        for (std::size_t j = 0; j < header_.variables; ++j) {
            const auto [lo, hi] = bounds_of(j);
            std::string name = names.empty() ? "v" + std::to_string(j) : identifier(names[j], j);
            // Crossed bounds make a model infeasible, but a domain cannot be empty.
            const Domain domain(number(std::min(lo, hi)), number(hi));
            variables_.push_back(header_.is_integer(j)
                                     ? problem.integer_variable(std::move(name), domain)
                                     : problem.variable(std::move(name), domain));
            if (lo > hi) problem.add(variables_.back() >= number(lo));
        }
        variables_.resize(header_.variables + header_.defined_variables, number(0));
    }

    [[nodiscard]] std::pair<double, double> bounds_of(std::size_t j) const {
        const Bounds& given = file_.domains[j];
        if (!header_.binaries.holds(j)) return {given.lo, given.hi};
        return {std::max(given.lo, 0.0), std::min(given.hi, 1.0)};
    }

    void add_constraint(std::size_t row) {
        Problem& problem = model_.problem;
        in_.enter(file_.describe(row));
        if (row >= header_.constraints)
            return problem.add(
                operations_.constraint(evaluate(file_.rows[row]), header_.has_integers()));
        const Bounds& range = file_.ranges[row];
        const Expr f = body(file_.rows[row]);
        if (range.partner != 0) return problem.add(complementary(f, range) == number(0));
        if (range.lo == range.hi) return problem.add(f == number(range.lo));
        if (std::isfinite(range.lo)) problem.add(f >= number(range.lo));
        if (std::isfinite(range.hi)) problem.add(f <= number(range.hi));
    }

    /// Zero where f = 0, or f >= 0 with the partner at its lower bound, or f <= 0 at its upper one.
    Expr complementary(Expr f, const Bounds& range) {
        const Expr& x = variables_[range.partner - 1];
        const auto [lo, hi] = bounds_of(range.partner - 1);
        if (range.at_lower && std::isfinite(lo)) f = min(lo == 0 ? x : x - number(lo), f);
        if (range.at_upper && std::isfinite(hi)) f = max(hi == 0 ? x : x - number(hi), f);
        return f;
    }

    void set_objective(std::size_t row) {
        in_.enter(file_.describe(row));
        const Expr f = body(file_.rows[row]);
        model_.objective = Objective{f, file_.rows[row].is_maximised};
        if (f.is_constant()) return;
        if (model_.objective->is_maximised) {
            model_.problem.maximize(f);
        } else {
            model_.problem.minimize(f);
        }
    }

    Expr body(const Function& function) {
        Value total = evaluate(function);
        for (std::size_t k = function.first_term; k < function.end_of_terms; ++k) {
            const double factor = file_.items[k].number;
            const Expr& x = variables_[file_.items[k].size];
            // A variable of the nonlinear part is listed with the factor 0.
            if (factor == 0) continue;
            operations_.add(total, factor == 1 ? x : factor == -1 ? -x : number(factor) * x);
        }
        return operations_.number(total);
    }

    /// From the last item to the first, each operator finds its operands on top of the stack.
    Value evaluate(const Function& function) {
        stack_.clear();
        for (std::size_t k = function.end; k-- > function.first;) {
            const Item& item = file_.items[k];
            place_ = item.place;
            spend(steps_to_hold_a_value);
            if (item.op == Op::number) {
                stack_.emplace_back(number(item.number));
            } else if (item.op == Op::variable) {
                stack_.emplace_back(variables_[item.size]);
            } else {
                Value* const operands = stack_.end() - item.size;
                std::reverse(operands, stack_.end());
                Value result = operations_.apply(item.op, {operands, item.size});
                stack_.erase(operands, stack_.end());
                stack_.push_back(std::move(result));
            }
        }
        return std::move(stack_.back());
    }

    /// Finding the digits of a double is slow, and a model repeats its numbers.
    Expr number(double value) {
        const std::uint64_t hash = std::bit_cast<std::uint64_t>(value) * 0x9E3779B97F4A7C15U;
        auto& [known, node] = recent_[static_cast<std::size_t>(hash >> 56U)];
        if (node == nullptr || known != value) {
            node = number_node(value);
            known = value;
        }
        return Expr(node);
    }

    void spend(std::size_t steps) {
        steps_ += std::min(steps, limits::steps + 1);
        if (steps_ > limits::steps) in_.fail_limit(place_, limits::steps, "steps to build it");
    }

    Scanner& in_;
    const Header& header_;
    const Segments& file_;
    Model model_;
    Operations operations_{model_.problem};
    LeanVector<Expr> variables_;  ///< Then the defined ones.
    LeanVector<Value> stack_;
    std::array<std::pair<double, NodePtr>, 256> recent_;
    std::size_t place_ = 0;
    std::size_t steps_ = 0;
    std::function<void(std::size_t)> meter_ = [this](std::size_t steps) { spend(steps); };
    const std::function<void(std::size_t)>* outer_meter_;
};

}  // namespace enclos::detail::ampl
