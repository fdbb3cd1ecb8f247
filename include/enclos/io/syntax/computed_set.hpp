// The bounds of a set that is computed from intervals, such as [0, 1]/10. Its enclosure will not
// do: that holds points which the set does not, and they would be proved to be solutions.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include <enclos/model/dag/differentiation.hpp>
#include <enclos/model/problem.hpp>

namespace enclos::detail {

/// The values of a constant as its interval constants range over their intervals. A bound is exact
/// where the constant is monotonic in each of them, and otherwise is itself an interval constant.
class ComputedSet {
public:
    explicit ComputedSet(Expr set) : set_(std::move(set)) {}

    Domain bounds() && {
        const RoundingGuard guard;
        const auto [range, continuous] = constants_(*set_.node());
        if (range.is_empty()) throw std::invalid_argument("this interval is undefined");
        if (continuous && width(range) == 0) return {range.lo(), range.lo()};
        if (continuous && find_leaves()) return {bound(-1, range), bound(1, range)};
        // It need not even be an interval, so no point is known to be in it.
        if (width(range) == 0) return {set_, set_};
        return {within(range), within(range)};
    }

private:
    struct Leaf {
        const Node* node;
        Interval slope;  ///< Of the set's value in this interval constant.
    };

    static bool is_certain(const Node& node) { return !node.uncertain; }
    static Expr within(const Interval& x) { return interval_constant(x.lo(), x.hi()); }

    Interval enclose(const Expr& constant) {
        return constants_(*kept_.emplace_back(constant).node()).range;
    }

    /// The derivative of a node in its k-th operand.
    Interval partial(const Node& node, std::size_t k) {
        if (node.kind != Kind::call) return enclose(chain_rule(node, k, 1));
        std::array<Interval, max_arity> x;
        std::array<Interval, max_arity> partials;
        for (std::size_t j = 0; j < node.operands.size(); ++j)
            x[j] = constants_(*node.operands[j]).range;
        node.op->rules.derivative(*node.op, x.data(), partials.data());
        return partials[k].is_empty() ? Interval::entire() : partials[k];
    }

    /// False if an interval has uncertain bounds, or may be empty.
    bool find_leaves() {
        const LeanVector<const Node*> order = postorder(*set_.node(), [](const Node& node) {
            return is_certain(node) || node.kind == Kind::interval;
        });
        std::unordered_map<const Node*, Interval> slopes{{set_.node().get(), Interval(1)}};
        for (auto entry = order.rbegin(); entry != order.rend(); ++entry) {
            const Node& node = **entry;
            if (is_certain(node)) continue;
            const Interval slope = slopes.at(&node);
            const std::vector<NodePtr>& x = node.operands;
            if (node.kind == Kind::interval) {
                if (x[0]->uncertain || x[1]->uncertain || !surely_ordered(*x[0], *x[1]))
                    return false;
                leaves_.push_back({&node, slope});
                continue;
            }
            for (std::size_t k = 0; k < x.size(); ++k) {
                if (!x[k]->uncertain) continue;
                Interval& total = slopes.try_emplace(x[k].get(), 0).first->second;
                total = total + slope * partial(node, k);
            }
        }
        return true;
    }

    bool surely_ordered(const Node& lo, const Node& hi) {
        return constants_(lo).range.hi() <= constants_(hi).range.lo();
    }

    /// The lower bound for a direction of -1, and the upper one for 1.
    Expr bound(int direction, const Interval& range) {
        const double outer = direction > 0 ? range.hi() : range.lo();
        std::vector<std::vector<Expr>> choices;
        bool is_exact = true;
        for (const auto& [node, slope] : leaves_) {
            const bool is_monotonic = slope.lo() >= 0 || slope.hi() <= 0;
            const Expr end(node->operands[(slope.lo() >= 0) == (direction > 0) ? 1 : 0]);
            if (mig(slope) > 0 && end.node()->infinite) return outer;
            const bool is_reached = is_monotonic && !end.node()->infinite;
            choices.push_back(is_reached ? std::vector{end} : samples(*node));
            is_exact = is_exact && is_reached;
        }
        if (is_exact) {
            Expr exact = value_at(choices, 0);
            const Interval value = enclose(exact);
            return width(value) == 0 ? Expr(value.lo()) : exact;
        }
        // The bound lies between the enclosure's and any value that is taken.
        constexpr std::size_t most_trials = 64;
        std::size_t trials = 1;
        for (const std::vector<Expr>& points : choices)
            trials = std::min(most_trials, trials * points.size());
        Interval possible = range;
        for (std::size_t trial = 0; trial < trials; ++trial) {
            const Interval beyond =
                enclose(value_at(choices, trial)) + direction * nonnegative<Interval>();
            possible = intersect(possible, beyond);
        }
        return within(possible);
    }

    /// Points of an interval constant at which an extremum is likely.
    std::vector<Expr> samples(const Node& leaf) {
        std::vector<Expr> points;
        for (const NodePtr& end : leaf.operands) {
            if (!end->infinite) points.emplace_back(end);
        }
        const Interval inner(constants_(*leaf.operands[0]).range.hi(),
                             constants_(*leaf.operands[1]).range.lo());
        points.emplace_back(mid(inner));
        if (contains(inner, 0)) points.emplace_back(0);
        return points;
    }

    /// The digits of `trial` pick one of the choices for each leaf.
    [[nodiscard]] Expr value_at(const std::vector<std::vector<Expr>>& choices,
                                std::size_t trial) const {
        std::unordered_map<const Node*, Expr> images;
        for (std::size_t k = 0; k < leaves_.size(); trial /= choices[k++].size())
            images.emplace(leaves_[k].node, choices[k][trial % choices[k].size()]);
        return substitute(set_, images, is_certain);
    }

    Expr set_;
    std::vector<Expr> kept_;  ///< The table of constants refers to their nodes.
    Constants<Interval> constants_;
    std::vector<Leaf> leaves_;
};

}  // namespace enclos::detail
