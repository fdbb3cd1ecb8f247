// A problem's objective and constraints as one list of sums, products of two, and calls. Unlike the
// tape it merges like terms and takes out common factors, so that what cancels adds no error.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <unordered_map>
#include <utility>

#include <enclos/model/dag/node_map.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/optimize/conditions/smooth_function.hpp>
#include <enclos/optimize/form/band.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Operands come before their users, and the variables first of all. A function has its true value
/// at each feasible point round which its operations are bounded.
struct OperationGraph {
    using U = Unguarded<Interval>;
    using Index = std::uint32_t;

    static constexpr Index none = std::numeric_limits<Index>::max();

    enum class Code : std::uint8_t { variable, sum, product, smooth, call };

    struct Operand {
        Index index;
        U factor;  ///< In a sum.
    };

    struct Operation {
        Code code = Code::variable;
        Index first = 0;  ///< Its operands are [first, last).
        Index last = 0;
        U constant = U(0);             ///< In a sum.
        SmoothFunction function = {};  ///< A call has only its operator.
        bool is_used = false;
    };

    struct Row {
        Index root;
        U allowed;
        std::size_t constraint;
    };

    LeanVector<Operation> operations;
    LeanVector<Operand> operands;
    LeanVector<Row> rows;  ///< The linear ones first. Integrality is left out.
    std::size_t linear_rows = 0;
    Index objective = 0;
};

/// Call under a guard.
template <OnDemand = void>
class OperationGraphBuilder {
public:
    static OperationGraph build(const Problem& problem) {
        OperationGraphBuilder builder(problem);
        builder.add_functions(problem);
        builder.mark_used();
        return std::move(builder.graph_);
    }

private:
    using U = OperationGraph::U;
    using Index = OperationGraph::Index;
    using Code = OperationGraph::Code;

    static constexpr Index none = OperationGraph::none;

    /// factor * operation `index`, times operation `common` if there is one.
    struct Monomial {
        Index common;
        Index index;
        U factor;
    };

    /// A sum that no operation computes yet.
    struct Pending {
        U constant = U(0);
        LeanVector<Monomial> terms = {};
    };

    struct Entry {
        Pending value;
        std::size_t uses = 0;
        Index index = none;
        bool is_seen = false;
        bool is_linear = false;
        bool is_lowered = false;
    };

    explicit OperationGraphBuilder(const Problem& problem) : domain_(problem.box()) {
        graph_.operations.resize(problem.variable_count());
    }

    void add_functions(const Problem& problem) {
        LeanVector<Expr> functions;
        LeanVector<OperationGraph::Row> rows;
        for (std::size_t k = 0; k < problem.constraints().size(); ++k) {
            const Constraint& constraint = problem.constraints()[k];
            if (integer_operand(constraint) != nullptr) continue;
            const auto band = band_of(constraint);
            const double radius = band ? constants_(*band->radius.node()).range.hi() : 0;
            functions.push_back(band ? band->function : constraint.function());
            rows.push_back(
                {none, band ? U(-radius, radius) : allowed_values<U>(constraint.relation), k});
            count_uses(*functions.back().node());
        }
        const Node& objective = *problem.objective()->function.node();
        count_uses(objective);
        for (const bool is_linear : {true, false}) {
            graph_.linear_rows = graph_.rows.size();
            for (std::size_t k = 0; k < rows.size(); ++k) {
                if (entries_[functions[k].node().get()].is_linear != is_linear) continue;
                rows[k].root = lowered(*functions[k].node());
                graph_.rows.push_back(rows[k]);
            }
        }
        graph_.objective = lowered(objective);
    }

    void count_uses(const Node& root) {
        const auto is_leaf = [&](const Node& x) { return x.constant || entries_[&x].is_seen; };
        for (const Node* node : postorder(root, is_leaf)) {
            if (std::exchange(entries_[node].is_seen, true)) continue;
            std::size_t varying = 0;
            bool is_linear = true;
            for (std::size_t k = 0; k < node->operands.size() && !node->constant; ++k) {
                Entry& operand = entries_[node->operands[k].get()];
                ++operand.uses;
                is_linear = is_linear && operand.is_linear;
                if (!node->operands[k]->constant) ++varying;
            }
            if (node->kind == Kind::product) is_linear = is_linear && varying <= 1;
            if (node->kind == Kind::quotient) is_linear = is_linear && node->operands[1]->constant;
            if (node->kind == Kind::power || node->kind == Kind::call) is_linear = false;
            entries_[node].is_linear = is_linear || node->constant;
        }
        ++entries_[&root].uses;
    }

    Index lowered(const Node& root) {
        const auto is_leaf = [&](const Node& x) { return x.constant || entries_[&x].is_lowered; };
        for (const Node* node : postorder(root, is_leaf)) {
            if (std::exchange(entries_[node].is_lowered, true)) continue;
            count_work(30);
            entries_[node].value = lower(*node);
        }
        return index_of(root);
    }

    Pending lower(const Node& node) {
        if (node.constant) return {U(constants_(node).range)};
        switch (node.kind) {
            case Kind::variable:
                return single(static_cast<Index>(node.variable));
            case Kind::negation:
                return scaled(take(*node.operands[0]), U(-1));
            case Kind::sum: {
                Pending total;
                for (const NodePtr& operand : node.operands) add(total, take(*operand));
                return total;
            }
            case Kind::product:
                return lower_product(node);
            case Kind::quotient:
                return lower_quotient(*node.operands[0], *node.operands[1]);
            case Kind::power:
                if (node.exponent == 1) return take(*node.operands[0]);
                return single(smooth(SmoothFunction::power(node.exponent), *node.operands[0]));
            default:
                return lower_call(node);
        }
    }

    Pending lower_product(const Node& node) {
        U factor(1);
        LeanVector<const Node*> varying;
        for (const NodePtr& operand : node.operands) {
            if (operand->constant) {
                factor = factor * entries_[operand.get()].value.constant;
            } else {
                varying.push_back(operand.get());
            }
        }
        if (varying.size() == 1) return scaled(take(*varying[0]), factor);
        Monomial left = as_multiple(*varying[0]);
        for (std::size_t k = 1; k + 1 < varying.size(); ++k) {
            const Monomial right = as_multiple(*varying[k]);
            left = {none, multiplied(left.index, right.index), left.factor * right.factor};
        }
        return scaled(times(left.index, *varying.back()), factor * left.factor);
    }

    Pending lower_quotient(const Node& top, const Node& bottom) {
        if (bottom.constant) return scaled(take(top), U(1) / entries_[&bottom].value.constant);
        const Monomial divisor = as_multiple(bottom);
        const Index reciprocal = smooth(SmoothFunction::power(-1), divisor.index);
        return scaled(top.constant ? scaled(single(reciprocal), entries_[&top].value.constant)
                                   : times(reciprocal, top),
                      U(1) / divisor.factor);
    }

    /// x ln x is convex and bounded at 0, and its factors show neither.
    Pending times(Index x, const Node& node) {
        Pending rest = entries_[&node].value;
        count_work(rest.terms.size());
        Pending result;
        rest.terms.erase_if([&](const Monomial& term) {
            if (term.common != none || !is_logarithm(term.index, x)) return false;
            result.terms.push_back({none, smooth(SmoothFunction::x_log_x(), x), term.factor});
            return true;
        });
        if (!result.terms.empty() && rest.terms.empty()) {
            if (rest.constant != U(0)) result.terms.push_back({none, x, rest.constant});
            return result;
        }
        const Monomial y =
            result.terms.empty() ? as_multiple(node) : Monomial{none, emit_sum(rest), U(1)};
        if (y.index == x || is_logarithm(x, y.index)) {
            result.terms.push_back({none, multiplied(x, y.index), y.factor});
        } else {
            // The more curved factor is the one to have in common.
            const bool is_x_common = is_sum(x) == is_sum(y.index) ? x > y.index : is_sum(y.index);
            result.terms.push_back(
                {is_x_common ? x : y.index, is_x_common ? y.index : x, y.factor});
        }
        return result;
    }

    Pending lower_call(const Node& node) {
        const Node& x = *node.operands[0];
        if (node.op == operator_of<Pow>()) {
            const Node& y = *node.operands[1];
            if (y.constant)
                return single(smooth(SmoothFunction::real_power(entries_[&y].value.constant), x));
            const Index exponent = emit_sum(times(smooth(SmoothFunction::of<Log>(), x), y));
            return single(smooth(SmoothFunction::of<Exp>(), exponent));
        }
        if (node.op == operator_of<Log>() && x.kind == Kind::quotient &&
            x.operands[0]->kind == Kind::variable && domain_[x.operands[0]->variable].lo() >= 0) {
            Pending difference = single(smooth(SmoothFunction::of<Log>(), *x.operands[0]));
            add(difference,
                scaled(single(smooth(SmoothFunction::of<Log>(), *x.operands[1])), U(-1)));
            return difference;
        }
        const SmoothFunction function = SmoothFunction::of(*node.op);
        if (function.is_known()) return single(smooth(function, x));
        LeanVector<OperationGraph::Operand> operands;
        for (const NodePtr& operand : node.operands) operands.push_back({index_of(*operand), U(1)});
        return single(emit({.code = Code::call, .function = function}, operands));
    }

    /// A long sum is copied only into its one user.
    Pending take(const Node& node) {
        constexpr std::size_t most_copied = 8;
        Entry& entry = entries_[&node];
        if (entry.value.terms.size() <= most_copied) return entry.value;
        return entry.uses == 1 ? std::move(entry.value) : single(index_of(node));
    }

    Monomial as_multiple(const Node& node) {
        const Pending& value = entries_[&node].value;
        if (value.terms.size() != 1 || value.constant != U(0)) return {none, index_of(node), U(1)};
        const Monomial term = value.terms[0];
        return {none, term.common == none ? term.index : multiplied(term.index, term.common),
                term.factor};
    }

    Index index_of(const Node& node) {
        Entry& entry = entries_[&node];
        if (entry.index == none) entry.index = emit_sum(entry.value);
        return entry.index;
    }

    Index emit_sum(Pending value) {
        const auto key = [](const Monomial& x) { return pair_key(x.common, x.index); };
        std::sort(value.terms.begin(), value.terms.end(),
                  [&](const Monomial& x, const Monomial& y) { return key(x) < key(y); });
        LeanVector<OperationGraph::Operand> total;
        for (const Monomial* term = value.terms.begin(); term != value.terms.end();) {
            const Index common = term->common;
            LeanVector<OperationGraph::Operand> group;
            for (; term != value.terms.end() && term->common == common; ++term) {
                if (group.empty() || group.back().index != term->index)
                    group.push_back({term->index, U(0)});
                group.back().factor = group.back().factor + term->factor;
            }
            if (common == none) {
                total.append(group.begin(), group.end());
            } else if (group.size() == 1) {
                total.push_back({multiplied(group[0].index, common), group[0].factor});
            } else {
                total.push_back({multiplied(emit({.code = Code::sum}, group), common), U(1)});
            }
        }
        if (total.size() == 1 && total[0].factor == U(1) && value.constant == U(0))
            return total[0].index;
        return emit({.code = Code::sum, .constant = value.constant}, total);
    }

    Index multiplied(Index x, Index y) {
        if (x > y) std::swap(x, y);
        if (x == y) return smooth(SmoothFunction::power(2), x);
        if (is_logarithm(y, x)) return smooth(SmoothFunction::x_log_x(), x);
        Index& known = known_.try_emplace(pair_key(x, y), none).first->second;
        if (known == none) known = emit({.code = Code::product}, {{x, U(1)}, {y, U(1)}});
        return known;
    }

    Index smooth(const SmoothFunction& function, const Node& x) {
        return smooth(function, index_of(x));
    }

    Index smooth(const SmoothFunction& function, Index x) {
        LeanVector<Index>& users = smooth_users(x);
        for (const Index user : users) {
            if (graph_.operations[user].function.is_same(function)) return user;
        }
        const Index result = emit({.code = Code::smooth, .function = function}, {{x, U(1)}});
        constexpr std::size_t most_remembered = 16;
        if (users.size() < most_remembered) users.push_back(result);
        return result;
    }

    LeanVector<Index>& smooth_users(Index x) {
        smooth_users_.resize(graph_.operations.size());
        return smooth_users_[x];
    }

    Index emit(OperationGraph::Operation operation,
               const LeanVector<OperationGraph::Operand>& operands) {
        operation.first = static_cast<Index>(graph_.operands.size());
        graph_.operands.append(operands.begin(), operands.end());
        operation.last = static_cast<Index>(graph_.operands.size());
        graph_.operations.push_back(operation);
        return static_cast<Index>(graph_.operations.size() - 1);
    }

    void mark_used() {
        graph_.operations[graph_.objective].is_used = true;
        for (const OperationGraph::Row& row : graph_.rows)
            graph_.operations[row.root].is_used = true;
        for (auto x = graph_.operations.rbegin(); x != graph_.operations.rend(); ++x) {
            for (Index k = x->first; k < x->last && x->is_used; ++k)
                graph_.operations[graph_.operands[k].index].is_used = true;
        }
    }

    [[nodiscard]] bool is_logarithm(Index y, Index of) const {
        const OperationGraph::Operation& operation = graph_.operations[y];
        return operation.function.op() == operator_of<Log>() &&
               graph_.operands[operation.first].index == of;
    }
    [[nodiscard]] bool is_sum(Index x) const { return graph_.operations[x].code <= Code::sum; }

    static std::uint64_t pair_key(Index x, Index y) { return std::uint64_t{x} << 32U | y; }
    static Pending single(Index index) { return {U(0), {{none, index, U(1)}}}; }
    static Pending scaled(Pending value, const U& factor) {
        value.constant = value.constant * factor;
        for (Monomial& term : value.terms) term.factor = term.factor * factor;
        count_work(value.terms.size());
        return value;
    }
    static void add(Pending& total, Pending part) {
        total.constant = total.constant + part.constant;
        if (part.terms.size() > total.terms.size()) total.terms.swap(part.terms);
        total.terms.append(part.terms.begin(), part.terms.end());
    }

    Box domain_;
    OperationGraph graph_;
    Constants<Interval> constants_;
    NodeMap<Entry> entries_;  ///< All are made before any is lowered, so none moves then.
    std::unordered_map<std::uint64_t, Index> known_;
    LeanVector<LeanVector<Index>> smooth_users_;
};

}  // namespace enclos::detail
