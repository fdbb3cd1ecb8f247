// From the DAG to a draft. It may cancel and multiply out freely: a lifted form need only hold
// where the whole problem is defined.
#pragma once

#include <cstdlib>
#include <optional>
#include <vector>

#include <enclos/model/integers.hpp>
#include <enclos/optimize/form/band.hpp>
#include <enclos/optimize/lifting/methods.hpp>
#include <enclos/optimize/lifting/quadratic_forms.hpp>
#include <enclos/optimize/lifting/sole_arguments.hpp>

namespace enclos::detail::lifting {

/// A sum in one argument, which has become one curve.
struct MergedSum {
    TermId term;
    std::vector<Expr> parts;
};

/// Call under a guard.
template <OnDemand Demand = void>
class Lifter {
public:
    Lifter(const Problem& problem, Draft<Demand>& draft, double accuracy, const Methods& methods)
        : draft_(draft), forms_(draft), accuracy_(accuracy), methods_(methods) {
        for (std::size_t i = 0; i < problem.variable_count(); ++i)
            draft_.terms[i].is_integer = problem.is_integer(i);
        for (const Constraint& constraint : problem.constraints()) add(constraint);
        Affine objective = lift_whole(problem.objective()->function);
        write_as_squares(objective, from_below);
        draft_.objective = draft_.add_sum(std::move(objective));
        draft_.terms[draft_.objective].bounded = from_below;
        tie_merged_sums();
        while (!put_off_.empty()) {
            const auto [node, column] = put_off_.back();
            put_off_.pop_back();
            draft_.equate(column, lift_anew(*node));
        }
    }

private:
    using D = Draft<Demand>;

    /// A node, to be raised to a power or multiplied by a constant.
    struct Part {
        const Node* node;
        int exponent;
        Range factor;
    };

    struct PutOff {
        const Node* node;
        TermId column;
    };

    struct Lifted {
        std::optional<Affine> affine;
        TermId term = no_term;
        std::size_t group = 0;  ///< While the parts of one sum or product are being grouped.
        int copies = 0;
    };

    // What lies deeper gets a column, and waits for the recursion to unwind.
    static constexpr int deepest = 100;
    // A longer sum with many users becomes a term, as the mean must in a variance.
    static constexpr std::size_t longest_copy = 256;
    static constexpr int most_copies = 8;

    void add(const Constraint& constraint) {
        Addend& row = draft_.constraints.emplace_back(Addend{no_term, Range(1)});
        if (const Node* whole = integer_operand(constraint)) {
            lift_whole(expr_of(*whole));
            const TermId term = term_of(*whole);
            draft_.terms[term].is_integer = true;
            draft_.integers.push_back(term);
            if (term >= draft_.variable_count) draft_.terms[term].bounded = both;
            return;
        }
        auto allowed = allowed_values<Range>(constraint.relation);
        Expr function = constraint.function();
        if (const std::optional<Band> band = band_of(constraint)) {
            const double radius = constant(*band->radius.node()).hi();
            allowed = Range(-radius, radius);
            function = band->function;
        }
        Affine affine = lift_whole(function);
        const Sides sides = allowed.lo() == -endless  ? from_below
                            : allowed.hi() == endless ? from_above
                                                      : both;
        write_as_squares(affine, sides);
        affine = draft_.condensed(std::move(affine));
        if (affine.addends.empty() || !is_point(affine.addends[0].factor))
            affine = D::affine_of(draft_.add_sum(std::move(affine)));
        row = affine.addends[0];
        draft_.require(row.term, (allowed - affine.offset) / row.factor);
        const Range limit = -affine.offset / row.factor;
        if (is_strict(constraint.relation) && is_point(limit))
            draft_.exclusions.push_back({row.term, limit.lo()});
    }

    void write_as_squares(Affine& affine, Sides sides) {
        if (methods_.finds_convex_forms) forms_.rewrite(affine, sides);
    }

    Affine lift_whole(const Expr& expr) {
        kept_.push_back(expr);
        arguments_.read(*expr.node());
        return lift(*expr.node());
    }

    Range constant(const Node& node) { return Range(constants_(node).range); }

    Affine lift(const Node& node) {
        if (node.constant) return {{}, constant(node)};
        if (node.kind == Kind::variable) return D::affine_of(static_cast<TermId>(node.variable));
        if (lifted_[&node].affine) return *lifted_[&node].affine;
        ++depth_;
        Affine result = depth_ > deepest ? put_off(node) : lift_anew(node);
        --depth_;
        D::tidy(result);
        lifted_[&node].affine = result;
        return result;
    }

    Affine put_off(const Node& node) {
        put_off_.push_back({&node, draft_.add_column()});
        return D::affine_of(put_off_.back().column);
    }

    Affine lift_anew(const Node& node) {
        if (node.kind == Kind::sum || node.kind == Kind::negation) return lift_sum(node);
        if (node.kind != Kind::call) return lift_product(node);
        return D::affine_of(&arguments_.argument(node) != &node ? add_curve(node) : add_call(node));
    }

    TermId term_of(const Node& node) {
        if (lifted_[&node].term != no_term) return lifted_[&node].term;
        Affine affine = lift(node);
        write_as_squares(affine, both);
        const TermId term = draft_.term_of(std::move(affine));
        return lifted_[&node].term = term;
    }

    /// Calls `visit` on each run of parts that have the same sole argument.
    void for_each_group(LeanVector<Part>& parts, FunctionRef<void(std::span<const Part>)> visit) {
        LeanVector<LeanVector<Part>> groups;
        for (Part& part : parts) {
            std::size_t& group = lifted_[&arguments_.argument(*part.node)].group;
            if (group == 0) {
                groups.emplace_back();
                group = groups.size();
            }
            groups[group - 1].push_back(part);
        }
        for (const Part& part : parts) lifted_[&arguments_.argument(*part.node)].group = 0;
        for (const LeanVector<Part>& group : groups) visit(group);
    }

    bool may_copy(const Node& node, std::size_t length) {
        return length <= longest_copy || ++lifted_[&node].copies <= most_copies;
    }

    void add_part(Affine& total, const Node& node, const Range& factor) {
        const std::optional<Affine>& known = lifted_[&node].affine;
        const bool is_copied = !known || may_copy(node, known->addends.size());
        D::add_to(total, is_copied ? lift(node) : D::affine_of(term_of(node)), factor);
    }

    Affine lift_sum(const Node& node) {
        Affine total;
        LeanVector<Part> parts;
        LeanVector<Part> waiting{{&node, 1, Range(1)}};
        // A shared sum could be opened exponentially often.
        for (std::size_t opened = 0; !waiting.empty();) {
            const Part part = waiting.back();
            waiting.pop_back();
            const Node& next = *part.node;
            if (next.constant) {
                total.offset = total.offset + part.factor * constant(next);
            } else if (next.kind == Kind::negation) {
                waiting.push_back({next.operands[0].get(), 1, -part.factor});
            } else if (next.kind == Kind::sum && ++opened < 100 &&
                       (&next == &node || may_copy(next, next.operands.size()))) {
                for (std::size_t k = next.operands.size(); k-- > 0;)
                    waiting.push_back({next.operands[k].get(), 1, part.factor});
            } else {
                parts.push_back(part);
            }
        }
        for_each_group(parts, [&](std::span<const Part> group) { add_group(total, group); });
        return total;
    }

    void add_group(Affine& total, std::span<const Part> group) {
        int curved = 0;
        int highest = 0;
        for (const Part& part : group) {
            curved += arguments_.degree(*part.node) > 1 ? 1 : 0;
            highest = std::max(highest, arguments_.degree(*part.node));
        }
        if (curved < 2 || highest <= 2 || !methods_.merges_curves) {
            for (const Part& part : group) add_part(total, *part.node, part.factor);
            return;
        }
        std::vector<Expr> parts;
        for (const Part& part : group)
            parts.push_back(part.factor.lo() > 0 ? expr_of(*part.node) : -expr_of(*part.node));
        const std::size_t known = draft_.terms.size();
        const TermId term = curve_of(sum(parts));
        total.addends.push_back({term, Range(1)});
        if (term >= known) merged_.push_back({term, std::move(parts)});
    }

    /// Where a part of a merged sum occurs elsewhere too, the relaxation must know.
    void tie_merged_sums() {
        const LeanVector<MergedSum> merged = std::move(merged_);
        const auto core_of = [](const Node* node) {
            while (node->kind == Kind::negation ||
                   (node->kind == Kind::product && node->operands.size() == 2 &&
                    node->operands[0]->constant))
                node = node->operands.back().get();
            return node;
        };
        NodeMap<int> uses;
        for (const MergedSum& sum : merged) {
            for (const Expr& part : sum.parts) ++uses[core_of(part.node().get())];
        }
        for (const MergedSum& sum : merged) {
            bool is_shared = false;
            for (const Expr& part : sum.parts) {
                const Node* core = core_of(part.node().get());
                is_shared = is_shared || (arguments_.degree(*core) > 1 &&
                                          (uses[core] > 1 || lifted_[core].affine.has_value()));
            }
            if (!is_shared) continue;
            Affine apart;
            for (const Expr& part : sum.parts) D::add_to(apart, lift_whole(part));
            draft_.equate(sum.term, std::move(apart));
        }
    }

    Affine lift_product(const Node& node) {
        Range factor(1);
        LeanVector<Part> parts;
        LeanVector<Part> waiting{{&node, 1, factor}};
        for (std::size_t opened = 0; !waiting.empty();) {
            const Part part = waiting.back();
            waiting.pop_back();
            const Node& next = *part.node;
            const auto open = [&](std::size_t k, int exponent) {
                waiting.push_back({next.operands[k].get(), exponent, factor});
            };
            const bool opens = !next.constant && ++opened < 200;
            if (next.constant) {
                factor = factor * pown(constant(next), part.exponent);
            } else if (opens && next.kind == Kind::negation) {
                factor = part.exponent % 2 == 0 ? factor : -factor;
                open(0, part.exponent);
            } else if (opens && next.kind == Kind::product) {
                for (std::size_t k = next.operands.size(); k-- > 0;) open(k, part.exponent);
            } else if (opens && next.kind == Kind::quotient) {
                open(1, -part.exponent);
                open(0, part.exponent);
            } else if (opens && next.kind == Kind::power && next.exponent != 0 &&
                       std::abs(next.exponent) <= highest_exponent / std::abs(part.exponent)) {
                open(0, next.exponent * part.exponent);
            } else if (&next == &node) {
                return D::affine_of(add_curve(node));
            } else {
                parts.push_back(part);
            }
        }
        // A lone linear factor stays a sum.
        Affine result;
        if (parts.size() == 1 && parts[0].exponent == 1) {
            add_part(result, *parts[0].node, factor);
            return result;
        }
        Monomial monomial;
        const auto multiply = [&](TermId term, int exponent) {
            draft_.multiply(factor, monomial, term, exponent);
        };
        for_each_group(parts, [&](std::span<const Part> group) {
            if (!methods_.merges_curves || !is_curve(group)) {
                for (const Part& part : group) multiply(term_of(*part.node), part.exponent);
                return;
            }
            multiply(curve_of(product_of(group)), 1);
        });
        if (monomial.empty()) return {{}, factor};
        return D::affine_of(draft_.term_of(monomial), factor);
    }

    /// Whether factors in one argument are better taken as one function than as a monomial.
    bool is_curve(std::span<const Part> group) {
        const bool is_one_node = std::ranges::all_of(
            group, [&](const Part& part) { return part.node == group[0].node; });
        if (!is_one_node) return true;
        const bool is_power = group.size() > 1 || std::abs(group[0].exponent) > 1;
        return is_power && arguments_.degree(*group[0].node) > 1;
    }

    static Expr product_of(std::span<const Part> group) {
        std::array<std::vector<Expr>, 2> sides;
        for (const Part& part : group) {
            const int size = std::abs(part.exponent);
            const Expr base = expr_of(*part.node);
            sides[part.exponent < 0 ? 1 : 0].push_back(size > 1 ? integer_power(base, size) : base);
        }
        return sides[1].empty() ? product(sides[0]) : product(sides[0]) / product(sides[1]);
    }

    TermId curve_of(const Expr& g) {
        kept_.push_back(g);
        arguments_.read(*g.node());
        return add_curve(*g.node());
    }

    TermId add_curve(const Node& g) {
        if (curves_[&g] != 0) return curves_[&g];
        const Node& argument = arguments_.argument(g);
        const TermId u = term_of(argument);
        const auto is_logarithm = [&argument](const Node& node) {
            return node.op == operator_of<Log>() && node.operands[0].get() == &argument;
        };
        if (is_logarithm(g)) return draft_.logarithm_of(u);
        for (std::size_t k = 0; k < 2 && g.kind == Kind::product && g.operands.size() == 2; ++k) {
            if (g.operands[k].get() == &argument && is_logarithm(*g.operands[1 - k]))
                return draft_.entropy_of(u);
        }
        const TermId result =
            draft_.add_curve(u, draft_.add_function(make_scalar_function(
                                    expr_of(g), expr_of(argument), accuracy_, &draft_.cache)));
        note_real_power(g, result);
        return curves_[&g] = result;
    }

    /// sqrt(u), u^c, or exp(c * ln(u)) as GAMS writes that.
    void note_real_power(const Node& g, TermId result) {
        const Node* base = nullptr;
        Range exponent(0.5);
        if (g.op == operator_of<Sqrt>()) base = g.operands[0].get();
        if (g.op == operator_of<Pow>() && g.operands[1]->constant) {
            base = g.operands[0].get();
            exponent = constant(*g.operands[1]);
        }
        if (g.op == operator_of<Exp>() && g.operands[0]->kind == Kind::product &&
            g.operands[0]->operands.size() == 2) {
            const std::vector<NodePtr>& factors = g.operands[0]->operands;
            const std::size_t first = factors[0]->constant ? 1 : 0;
            if (factors[1 - first]->constant && factors[first]->op == operator_of<Log>()) {
                base = factors[first]->operands[0].get();
                exponent = constant(*factors[1 - first]);
            }
        }
        if (base == nullptr || arguments_.degree(*base) != 1) return;
        const TermId term = term_of(*base);
        draft_.terms[result].base = term;
        draft_.terms[result].exponent = exponent;
    }

    TermId add_call(const Node& node) {
        Link link{LinkKind::call, no_term, {}, node.operands.size()};
        for (std::size_t k = 0; k < link.arity; ++k) link.operands[k] = term_of(*node.operands[k]);
        link.op = node.op;
        link.result = link.defined = draft_.add_column();
        draft_.links.push_back(link);
        const Expr x(node.operands[0]);
        const Expr y(node.operands[1]);
        if (node.op == operator_of<Max>())
            draft_.equate(link.result, lift_whole((x + y + abs(x - y)) / 2));
        if (node.op == operator_of<Min>())
            draft_.equate(link.result, lift_whole((x + y - abs(x - y)) / 2));
        if (node.op == operator_of<Pow>() && draft_.terms[link.operands[0]].bounds.lo() > 0)
            draft_.equate(link.result, lift_whole(exp(y * log(x))));
        return link.result;
    }

    D& draft_;
    QuadraticForms<Demand> forms_;
    double accuracy_;
    Methods methods_;
    SoleArguments<Demand> arguments_;
    Constants<Interval> constants_;
    NodeMap<Lifted> lifted_;
    NodeMap<TermId> curves_;  ///< No curve is term 0, which is a variable.
    LeanVector<MergedSum> merged_;
    LeanVector<PutOff> put_off_;
    std::vector<Expr> kept_;  ///< The maps know nodes by address.
    int depth_ = 0;
};

}  // namespace enclos::detail::lifting
