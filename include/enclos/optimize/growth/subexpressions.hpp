// The range of every subexpression of a problem over the feasible points of a box, from one pass
// forward and one backward. Call under a guard.
#pragma once

#include <cstdint>
#include <span>

#include <enclos/model/dag/node_map.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/optimize/growth/allowance.hpp>

namespace enclos::detail::growth {

struct Subexpression {
    const Node* node;
    Kind kind;  ///< `number` for any constant, and `power` for u * u.
    int exponent;
    std::size_t first_operand;
    std::size_t operand_count;
    /// Whether its range may tell more than that of a sum or multiple that holds it.
    bool is_argument;
    Interval natural;  ///< Its range on the whole box.
    Interval range;
};

/// Operands come first. The expressions must outlive it.
template <OnDemand = void>
class Subexpressions {
public:
    /// It leaves constraints out once the search must stop.
    Subexpressions(const Expr& objective, std::span<const Constraint> constraints) {
        NodeMap<std::size_t> places;
        Constants<Interval> constants;
        objective_ = add(objective, places, constants);
        for (const Constraint& constraint : constraints) {
            if (poll_stop()) break;
            functions_.push_back(constraint.function());
            roots_.push_back({add(functions_.back(), places, constants),
                              allowed_values<Interval>(constraint.relation)});
        }
    }

    [[nodiscard]] std::size_t size() const { return all_.size(); }
    const Subexpression& operator[](std::size_t k) const { return all_[k]; }
    [[nodiscard]] std::span<const std::size_t> operands(const Subexpression& e) const {
        return {operands_.data() + e.first_operand, e.operand_count};
    }

    /// False if no point is feasible, with its objective in `values`. The ranges mean nothing once
    /// the search must stop.
    bool evaluate(const Box& box, const Interval& values) {
        for (Subexpression& e : all_) {
            if (must_stop(e)) return true;
            if (e.kind != Kind::number) e.natural = forward(e, box);
            e.range = e.natural;
            if (e.range.is_empty()) return false;
        }
        narrow(objective_, values);
        for (const Root& root : roots_) narrow(root.place, root.allowed);
        for (std::size_t k = all_.size(); k-- > 0 && !must_stop(all_[k]);) {
            if (all_[k].range.is_empty()) return false;
            if (all_[k].operand_count > 0) backward(all_[k]);
        }
        return true;
    }

private:
    struct Root {
        std::size_t place;
        Interval allowed;
    };

    static bool must_stop(const Subexpression& e) {
        work_done += (e.kind == Kind::call ? 60 : 10) + 8 * e.operand_count;
        return poll_stop();
    }

    /// `places` counts from 1.
    std::size_t add(const Expr& function, NodeMap<std::size_t>& places,
                    Constants<Interval>& constants) {
        const auto is_leaf = [&](const Node& node) { return node.constant || places[&node] != 0; };
        for (const Node* node : postorder(*function.node(), is_leaf)) {
            work_done += 2 * steps_to_map_a_node;
            if (places[node] != 0) continue;
            Subexpression e{node, node->kind, node->exponent, operands_.size(), 0, false, {}, {}};
            if (node->constant) {
                e.kind = Kind::number;
                e.natural = constants(*node).range;
            } else {
                link(e, places);
            }
            all_.push_back(e);
            places[node] = all_.size();
        }
        const std::size_t place = places[function.node().get()] - 1;
        all_[place].is_argument = true;
        return place;
    }

    void link(Subexpression& e, NodeMap<std::size_t>& places) {
        const std::vector<NodePtr>& operands = e.node->operands;
        std::size_t varying = 0;
        for (const NodePtr& operand : operands) {
            operands_.push_back(places[operand.get()] - 1);
            varying += operand->constant ? 0U : 1U;
        }
        e.operand_count = operands.size();
        if (e.kind == Kind::product && operands.size() == 2 && operands[0] == operands[1]) {
            e.kind = Kind::power;
            e.exponent = 2;
            e.operand_count = 1;
        }
        const bool is_linear = e.kind == Kind::sum || e.kind == Kind::negation ||
                               (e.kind == Kind::product && varying == 1) ||
                               (e.kind == Kind::quotient && operands[1]->constant);
        if (is_linear) return;
        for (const std::size_t operand : this->operands(e)) all_[operand].is_argument = true;
    }

    void narrow(std::size_t place, const Interval& range) {
        all_[place].range = intersect(all_[place].range, range);
    }

    void gather(const Subexpression& e) {
        x_.clear();
        for (const std::size_t operand : operands(e)) x_.push_back(all_[operand].range);
    }

    Interval forward(const Subexpression& e, const Box& box) {
        if (e.kind == Kind::variable) return box[e.node->variable];
        gather(e);
        if (e.kind == Kind::power) return pown(x_[0], e.exponent);
        return Constants<Interval>::apply(*e.node, x_).range;
    }

    static Interval other_factor(const Interval& product, const Interval& factor) {
        return contains(product, 0) && contains(factor, 0) ? Interval::entire() : product / factor;
    }

    void backward(const Subexpression& e) {
        gather(e);
        // The operand that is empty is met later.
        if (std::ranges::any_of(x_, &Interval::is_empty)) return;
        if (e.kind == Kind::negation) {
            x_[0] = -e.range;
        } else if (e.kind == Kind::power) {
            x_[0] = pown_rev(e.range, x_[0], e.exponent);
        } else if (e.kind == Kind::call) {
            e.node->op->rules.reverse(*e.node->op, e.range, x_.data());
        } else if (e.kind == Kind::quotient) {
            const Interval dividend = e.range * x_[1];
            x_[1] = other_factor(x_[0], e.range);
            x_[0] = dividend;
        } else {
            solve_for_each(e.range, e.kind == Kind::sum);
        }
        for (std::size_t k = 0; k < x_.size(); ++k) narrow(operands(e)[k], x_[k]);
    }

    void solve_for_each(const Interval& total, bool is_sum) {
        const auto join = [is_sum](const Interval& x, const Interval& y) {
            return is_sum ? x + y : x * y;
        };
        Interval before(is_sum ? 0 : 1);
        after_.assign(x_.size(), before);
        for (std::size_t k = x_.size() - 1; k-- > 0;) after_[k] = join(after_[k + 1], x_[k + 1]);
        for (std::size_t k = 0; k < x_.size(); ++k) {
            const Interval others = join(before, after_[k]);
            before = join(before, x_[k]);
            x_[k] = is_sum ? total - others : other_factor(total, others);
        }
    }

    LeanVector<Subexpression> all_;
    LeanVector<std::size_t> operands_;
    LeanVector<Root> roots_;
    LeanVector<Expr> functions_;  ///< They keep their nodes alive.
    std::size_t objective_ = 0;
    LeanVector<Interval> x_;
    LeanVector<Interval> after_;
};

}  // namespace enclos::detail::growth
