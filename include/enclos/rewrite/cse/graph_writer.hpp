// Step 4 of I-CSE: from the graph to a problem. A shared vertex becomes a variable only if
// evaluating it again could undo a narrowing, which a continuous monotonic function cannot.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include <enclos/algebra/writing.hpp>
#include <enclos/model/dag/stand_in.hpp>
#include <enclos/rewrite/cse/term_graph.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand = void>
class GraphWriter {
public:
    GraphWriter(const TermGraph& graph, const Problem& original)
        : graph_(graph),
          order_(graph.reachable()),
          ranges_(graph.size()),
          is_auxiliary_(graph.size()),
          images_(graph.size(), Expr(1)) {
        const RoundingGuard guard;
        const Box domain = original.box();
        for (const VertexId id : order_) ranges_[id] = range_of(graph_[id], domain);
        choose_auxiliaries();
    }

    [[nodiscard]] std::size_t auxiliary_count() const {
        return static_cast<std::size_t>(
            std::count(is_auxiliary_.begin(), is_auxiliary_.end(), true));
    }

    /// How often the most used auxiliary variable occurs; 0 if there is none.
    [[nodiscard]] std::size_t most_uses() const { return most_uses_; }

    /// Each auxiliary variable is defined before its first use.
    Problem write(const Problem& original) && {
        Problem problem = original.without_constraints();
        const std::vector<Variable> auxiliaries = add_auxiliaries(problem, "v", auxiliary_count());
        auto next = auxiliaries.begin();
        for (const VertexId id : order_) {
            const Vertex& vertex = graph_[id];
            if (!is_auxiliary_[id]) {
                images_[id] = vertex.forms.empty() ? expr_of(*vertex.source)
                                                   : compose(vertex, vertex.forms[0]);
                continue;
            }
            images_[id] = *next++;
            for (const Bag& form : vertex.forms) problem.add(images_[id] == compose(vertex, form));
        }
        for (std::size_t c = 0; c < graph_.roots().size(); ++c) {
            const Constraint& written = original.constraints()[c];
            const StandIn* const formula = stand_in_of(written);
            problem.add(formula != nullptr && !formula->violation
                            ? written
                            : Constraint{image(graph_.roots()[c]), written.relation, 0});
        }
        return problem;
    }

private:
    [[nodiscard]] Interval range_of(const Item& item) const {
        return ranges_[item.vertex] * static_cast<double>(item.weight.top) /
               static_cast<double>(item.weight.bottom);
    }

    Interval range_of(const Vertex& vertex, const Box& domain) {
        count_work(20);
        if (vertex.kind == Kind::number) return constants_(*vertex.source).range;
        if (vertex.kind == Kind::variable) return domain[vertex.source->variable];
        LeanVector<Interval> x;
        for (const Item& item : vertex.forms[0]) x.push_back(range_of(item));
        const Operator* op = vertex.kind == Kind::call ? vertex.source->op : nullptr;
        return Constants<Interval>::apply(
                   {.kind = vertex.kind, .exponent = vertex.exponent, .op = op}, x)
            .range;
    }

    [[nodiscard]] bool is_useful(const Vertex& vertex) const {
        if (vertex.constant || (vertex.kind != Kind::power && vertex.kind != Kind::call))
            return vertex.core;
        const Interval x = range_of(vertex.forms[0][0]);
        if (x.is_empty()) return false;
        const auto changes_sign = [](const Interval& y) { return y.lo() < 0 && 0 < y.hi(); };
        if (vertex.kind == Kind::power)
            return vertex.exponent != 0 && (vertex.exponent < 0 || vertex.exponent % 2 == 0) &&
                   changes_sign(x);
        const Operator& op = *vertex.source->op;
        if (op.arity > 1 || !op.rules.continuous(op, &x)) return true;
        Interval slope;
        op.rules.derivative(op, &x, &slope);
        return changes_sign(slope);
    }

    /// A vertex that stays an expression passes its uses on to its operands. The equal forms of one
    /// vertex count as one user: each says the same of an operand that they all hold, and a
    /// variable for it would only add a step to every propagation.
    void choose_auxiliaries() {
        LeanVector<std::size_t> uses(graph_.size());
        LeanVector<VertexId> last_user(graph_.size());
        for (const Item& root : graph_.roots()) ++uses[root.vertex];
        for (std::size_t k = order_.size(); k-- > 0;) {
            const VertexId id = order_[k];
            const Vertex& vertex = graph_[id];
            is_auxiliary_[id] = vertex.forms.size() > 1 || (uses[id] > 1 && is_useful(vertex));
            if (is_auxiliary_[id]) most_uses_ = std::max(most_uses_, uses[id]);
            for (const Bag& form : vertex.forms) {
                for (const Item& item : form) {
                    if (last_user[item.vertex] == id) continue;
                    uses[item.vertex] += is_auxiliary_[id] || uses[id] == 1 ? 1U : 2U;
                }
                for (const Item& item : form) last_user[item.vertex] = id;
            }
        }
    }

    [[nodiscard]] Expr image(const Item& item) const {
        constexpr int decimals_that_fit = 9;
        if (item.weight == unit_weight) return images_[item.vertex];
        return scaled(item.weight.top, item.weight.bottom, images_[item.vertex], decimals_that_fit);
    }

    [[nodiscard]] Expr compose(const Vertex& vertex, const Bag& form) const {
        if (vertex.kind == Kind::product) return compose_product(form);
        std::vector<Expr> x;
        for (const Item& item : form) x.push_back(image(item));
        if (vertex.kind == Kind::sum) return sum(x);
        if (vertex.kind == Kind::call) return call(*vertex.source->op, x);
        return vertex.exponent == -1 ? 1 / x[0] : integer_power(x[0], vertex.exponent);
    }

    /// Reciprocals become divisions again, which contract better around zero.
    [[nodiscard]] Expr compose_product(const Bag& form) const {
        std::vector<Expr> above;
        std::vector<Expr> below;
        for (const Item& item : form) {
            const Vertex& factor = graph_[item.vertex];
            if (factor.exponent == -1 && !is_auxiliary_[item.vertex]) {
                below.push_back(image(factor.forms[0][0]));
            } else {
                above.push_back(image(item));
            }
        }
        return below.empty() ? product(above) : product(above) / product(below);
    }

    const TermGraph& graph_;
    LeanVector<VertexId> order_;
    Constants<Interval> constants_;
    LeanVector<Interval> ranges_;
    LeanVector<bool> is_auxiliary_;
    std::vector<Expr> images_;
    std::size_t most_uses_ = 0;
};

}  // namespace enclos::detail
