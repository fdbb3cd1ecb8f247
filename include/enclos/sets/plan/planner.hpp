// From formulas and sets to a plan. Negations move down to the atoms, and inverse images become
// substitutions.
#pragma once

#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include <enclos/eval/tape/forward.hpp>
#include <enclos/model/dag/substitution.hpp>
#include <enclos/sets/plan/assembler.hpp>

namespace enclos::detail::sets {

/// Call under a guard.
template <OnDemand = void>
class Planner {
public:
    /// For the solutions of a problem, within its domains.
    static Plan of(const Problem& problem) {
        Planner planner;
        const Box domain = problem.box();
        Arguments sides;
        for (std::size_t j = 0; j < domain.size(); ++j) {
            sides.push_back(problem.variable_at(j));
            planner.add_slot(Side(domain[j]), problem.is_integer(j));
        }
        LeanVector<Id> all;
        for (const Constraint& constraint : problem.constraints()) {
            const StandIn* const carrier = stand_in_of(constraint);
            all.push_back(carrier != nullptr && carrier->set
                              ? planner.add(*carrier->set, false, sides)
                              : planner.add(formula_of(constraint), sides, 0));
        }
        return planner.finish(planner.parts_.count(all.size(), all), sides.size());
    }

    static Plan of(const SetNode& set, std::size_t dimension) {
        Planner planner;
        Arguments sides;
        while (sides.size() < dimension)
            sides.push_back(Variable(planner.add_slot(Side::entire(), false)));
        return planner.finish(planner.add(set, false, sides), dimension);
    }

private:
    /// What stands for each variable of a formula, or for each side of a set.
    using Arguments = std::vector<Expr>;

    struct Binding {
        const Node* variable;
        Expr slot;
    };

    Id add_slot(const Side& domain, bool is_integer) {
        plan_.domains.push_back(domain);
        is_integer_.push_back(is_integer);
        return static_cast<Id>(is_integer_.size() - 1);
    }

    Plan finish(Id root, std::size_t dimension) {
        plan_.dimension = dimension;
        plan_.memo_count = tables_.memos.size();
        plan_.root =
            plan_.parts[root].kind == PartKind::count ? root : parts_.plain_count(1, {root});
        parts_.use_intermediate_values(
            [this](Id function) { return range_on_domains(function).continuous; });
        return std::move(plan_);
    }

    static void require_dimension(std::size_t expected, std::size_t given) {
        if (expected == given) return;
        throw std::invalid_argument("a set in " + std::to_string(expected) +
                                    " variables is given " + std::to_string(given) + " sides");
    }

    Id add(const SetNode& set, bool is_negated, const Arguments& sides) {
        LeanVector<Id> operands;
        switch (set.kind) {
            case SetKind::formula:
                require_dimension(set.dimension, sides.size());
                // NOLINTNEXTLINE(bugprone-unchecked-optional-access): this kind has one.
                return add(is_negated ? !*set.formula : *set.formula, sides, 0);
            case SetKind::leaf:
                for (const Expr& side : sides) operands.push_back(function_of(side));
                return parts_.leaf(*set.leaf, is_negated, std::move(operands));
            case SetKind::complement:
                return add(*set.operands[0], !is_negated, sides);
            case SetKind::projection:
                return add_projection(set, is_negated, sides);
            case SetKind::inverse:
                return add_inverse(set, is_negated, sides);
            case SetKind::count:
                break;
        }
        for (const SetPtr& operand : set.operands)
            operands.push_back(add(*operand, is_negated, sides));
        return parts_.count(is_negated ? operands.size() + 1 - set.needed : set.needed, operands);
    }

    Id add_projection(const SetNode& set, bool is_negated, Arguments sides) {
        LeanVector<Parameter> parameters;
        for (const Interval& side : set.parameters) {
            const Side domain(side);
            parameters.push_back(
                {add_slot(domain, false), domain, domain, false, width(side) == 0});
            sides.push_back(Variable(parameters.back().slot));
        }
        const Id body = add(*set.operands[0], is_negated, sides);
        return parts_.quantify(is_negated ? PartKind::forall : PartKind::exists, parameters, body);
    }

    /// A point where a function is undefined is neither in the image nor in its complement, even
    /// if the set does not look at that side.
    Id add_inverse(const SetNode& set, bool is_negated, const Arguments& sides) {
        require_dimension(set.dimension, sides.size());
        Arguments images;
        LeanVector<Id> all;
        for (const Expr& function : set.functions) {
            images.push_back(bind(function, sides));
            all.push_back(parts_.atom(PartKind::constraint, Relation::at_most,
                                      function_of(0 * images.back() - 1)));
        }
        all.push_back(add(*set.operands[0], is_negated, images));
        return parts_.count(all.size(), all);
    }

    Id add(const Formula& formula, const Arguments& sides, std::size_t depth) {
        if (depth > most_formula_levels) throw TooLarge();
        const FormulaKind kind = formula.kind();
        if (kind == FormulaKind::at_least) {
            const FlatCount flat = flatten(formula);
            LeanVector<Id> operands;
            for (const Formula& operand : flat.operands)
                operands.push_back(add(operand, sides, depth + 1));
            return parts_.count(flat.needed, operands);
        }
        if (formula.operand_count() == 0) return add_atom(formula, sides);
        LeanVector<Parameter> parameters;
        for (const BoundVariable& variable : formula.variables()) {
            parameters.push_back(parameter_of(variable));
            bindings_.push_back({variable.node().get(), Variable(parameters.back().slot)});
        }
        const Id body = add(formula.operand(0), sides, depth + 1);
        bindings_.erase(bindings_.end() - parameters.size(), bindings_.end());
        return parts_.quantify(kind == FormulaKind::exists ? PartKind::exists : PartKind::forall,
                               parameters, body);
    }

    /// An inequality that the domains decide is left out, such as the guard that gave a bound
    /// variable its domain. A body of one atom narrows best.
    Id add_atom(const Formula& atom, const Arguments& sides) {
        const Constraint constraint = atom.constraint();
        const Id function = function_of(bind(constraint.function(), sides));
        if (constraint.relation != Relation::equal) {
            const auto [range, is_continuous] = range_on_domains(function);
            if (is_continuous && always_holds(constraint.relation, range))
                return parts_.count(0, {});
            if (never_holds(constraint.relation, range)) return parts_.count(1, {});
        }
        const bool is_unequal = atom.kind() == FormulaKind::unequal;
        return parts_.atom(is_unequal ? PartKind::unequal : PartKind::constraint,
                           constraint.relation, function);
    }

    Enclosure<Side> range_on_domains(Id function) {
        const Program<Interval>& program = plan_.functions[function].program;
        registers_.memos.resize(tables_.memos.size());
        registers_.make_room(program);
        registers_.load(program, plan_.domains);
        const bool is_continuous = !forward(program, registers_);
        return {registers_.values[program.root], is_continuous};
    }

    Parameter parameter_of(const BoundVariable& variable) {
        const Node& lo = *variable.domain().lo.node();
        const Node& hi = *variable.domain().hi.node();
        const Enclosure<Interval> lower = tables_.constants(lo);
        const Enclosure<Interval> upper = tables_.constants(hi);
        Interval outer(lower.range.lo(), upper.range.hi());
        Interval inner(lo.infinite ? outer.lo() : lower.range.hi(),
                       hi.infinite ? outer.hi() : upper.range.lo());
        // A bound that may be undefined vouches for no point.
        const bool is_defined = lower.continuous && upper.continuous;
        if (!is_defined) inner = Interval::empty();
        if (variable.is_integer()) {
            outer = integers_in(outer);
            inner = integers_in(inner);
        }
        return {add_slot(Side(outer), variable.is_integer()), Side(outer), Side(inner),
                variable.is_integer(), is_defined && &lo == &hi && !variable.is_integer()};
    }

    [[nodiscard]] const Expr& image_of(const Node& variable, const Arguments& sides) const {
        if (variable.variable < sides.size()) return sides[variable.variable];
        for (std::size_t k = bindings_.size(); k-- > 0;) {
            if (bindings_[k].variable == &variable) return bindings_[k].slot;
        }
        throw std::invalid_argument("a formula uses a variable of another problem");
    }

    /// The function in terms of slots.
    [[nodiscard]] Expr bind(const Expr& function, const Arguments& sides) const {
        std::unordered_map<const Node*, Expr> images;
        for (const Node* node : postorder(*function.node(), is_constant)) {
            if (node->kind != Kind::variable) continue;
            const Expr& image = image_of(*node, sides);
            if (image.node().get() != node) images.emplace(node, image);
        }
        return images.empty() ? function : substitute(function, images);
    }

    Id function_of(const Expr& expr) {
        Id& known = functions_[expr.node().get()];
        if (known != 0) return known - 1;
        Function function{expr, Compiler<Interval>::compile(expr, tables_)};
        analyse_occurrences(function.program);
        const bool is_integrality = integer_operand(expr == 0) != nullptr;
        for (const std::size_t slot : function.program.variables) {
            if (is_integrality || !is_integer_[slot]) function.counts_as_equation = true;
        }
        plan_.functions.push_back(std::move(function));
        known = static_cast<Id>(plan_.functions.size());
        return known - 1;
    }

    Plan plan_;
    Assembler<> parts_{plan_};
    SharedTables<Interval> tables_;
    Registers<Interval> registers_ = Registers<Interval>(Tape<Interval>(Problem()));
    NodeMap<Id> functions_;  ///< One more than the index.
    LeanVector<bool> is_integer_;
    LeanVector<Binding> bindings_;  ///< The innermost last.
};

}  // namespace enclos::detail::sets
