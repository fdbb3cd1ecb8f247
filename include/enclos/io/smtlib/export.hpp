// From the assertions of a script to a problem. Plain bounds become domains.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include <enclos/decide/logic/limits.hpp>
#include <enclos/io/smtlib/model.hpp>
#include <enclos/io/smtlib/symbols.hpp>
#include <enclos/sets/paving/add_formula.hpp>

namespace enclos::detail::smtlib {

/// It refers to the logic.
class Export {
public:
    explicit Export(const Logic& logic) : logic_(logic) {}

    Problem operator()(const Symbols& symbols, const LeanVector<Hidden>& hidden, Id root) {
        Ids conjuncts = joined(root, Form::all);
        LimitsByVariable limits = limits_among(conjuncts, false);
        const auto declare = [&](std::size_t j, const std::string& name) {
            const Variable x = problem_.variable(new_name(name), domain_of(limits[j]));
            if (logic_.is_integer(j)) problem_.add(integer(x));
            images_.emplace(logic_.space().variable_at(j).node().get(), x);
        };
        for (const Symbol& symbol : symbols.all()) {
            if (!symbol.variable) continue;
            if (symbol.term.sort == Sort::boolean) {
                limits[*symbol.variable].add(deciding::zero | deciding::positive, 0, true);
                limits[*symbol.variable].add(deciding::zero | deciding::negative, 1, true);
            }
            declare(*symbol.variable, symbol.name);
        }
        const LeanVector<bool> occurs = Model::variables_in(logic_, root);
        for (const Hidden& each : hidden) {
            if (occurs[each.variable])
                declare(each.variable, "term" + std::to_string(each.variable));
        }
        conjuncts.erase_if([&](Id id) {
            if (logic_[id].form != Form::atom || !logic_.atom(id).bound) return false;
            const Constraint& bound = logic_.atom(id).constraint;
            return !is_strict(bound.relation) && !limits[bound.lhs.node()->variable].is_empty();
        });
        const Ids ids = logic_.below(root);
        for (const Id id : ids) add_bound_variables(logic_[id]);
        for (const Id id : ids) formulas_.emplace(id, formula_at(id));
        problem_.add(all_of(formulas_at(conjuncts)));
        return std::move(problem_);
    }

private:
    using Part = deciding::Part;
    using LimitsByVariable = std::unordered_map<std::size_t, deciding::Limits>;

    /// The operands of a nest of conjunctions, or of disjunctions.
    [[nodiscard]] Ids joined(Id root, Form form) const {
        Ids result;
        std::unordered_set<Id> met;
        for (Ids open{root}; !open.empty();) {
            const Id id = open.back();
            open.pop_back();
            count_work(20);
            if (!met.insert(id).second) continue;
            if (logic_[id].form != form)
                result.push_back(id);
            else
                open.append(logic_[id].operands.rbegin(), logic_[id].operands.rend());
        }
        return result;
    }

    /// Where all the plain bounds among these hold, or else where none does.
    [[nodiscard]] LimitsByVariable limits_among(const Ids& ids, bool is_negated) const {
        LimitsByVariable limits;
        for (const Id id : ids) {
            if (logic_[id].form != Form::atom || !logic_.atom(id).bound) continue;
            const auto& [constraint, bound] = logic_.atom(id);
            const Signs signs = deciding::signs_of(constraint.relation);
            const std::size_t j = constraint.lhs.node()->variable;
            limits[j].add(is_negated ? ~signs : signs, *bound, logic_.is_integer(j));
        }
        return limits;
    }

    /// No domain is empty, so the bounds must then stay in the formula.
    static Domain domain_of(const deciding::Limits& limits) {
        return limits.is_empty() ? Domain(0, 0) : limits.domain();
    }

    std::string new_name(std::string name) {
        std::ranges::replace_if(
            name, [](char c) { return !is_name_part(c); }, '_');
        if (!is_identifier(name)) name.insert(0, "_");
        if (names_.contains(name)) name += "_" + std::to_string(names_.size());
        while (!names_.insert(name).second) name += '_';
        return name;
    }

    void add_bound_variables(const Part& part) {
        if (!is_quantifier(part.form)) return;
        const bool is_universal = part.form == Form::forall;
        LimitsByVariable limits = limits_among(
            joined(part.operands[0], is_universal ? Form::any : Form::all), is_universal);
        for (const std::size_t j : part.variables) {
            const std::string name = new_name("bound" + std::to_string(j));
            const BoundVariable x = logic_.is_integer(j)
                                        ? BoundVariable::integer(name, domain_of(limits[j]))
                                        : BoundVariable(name, domain_of(limits[j]));
            // A variable that two quantifiers bind gets no domain from either.
            if (const auto [entry, is_new] = bound_.try_emplace(j, x); !is_new)
                entry->second = entry->second.within({});
            images_.emplace(logic_.space().variable_at(j).node().get(), x);
        }
    }

    std::vector<Formula> formulas_at(const Ids& ids) const {
        std::vector<Formula> result;
        for (const Id id : ids) result.push_back(formulas_.at(id));
        return result;
    }

    Formula formula_at(Id id) {
        const Part& part = logic_[id];
        if (part.form == Form::atom) {
            const auto& [lhs, relation, rhs] = logic_.atom(id).constraint;
            return Constraint{substitute(lhs, images_), relation, substitute(rhs, images_)};
        }
        const std::vector<Formula> operands = formulas_at(part.operands);
        if (!is_quantifier(part.form))
            return part.form == Form::all ? all_of(operands) : any_of(operands);
        std::vector<BoundVariable> variables;
        for (const std::size_t j : part.variables) variables.push_back(bound_.at(j));
        return part.form == Form::exists ? exists(variables, operands[0])
                                         : forall(variables, operands[0]);
    }

    const Logic& logic_;
    Problem problem_;
    std::unordered_set<std::string> names_;
    std::unordered_map<const Node*, Expr> images_;
    std::unordered_map<std::size_t, BoundVariable> bound_;
    std::unordered_map<Id, Formula> formulas_;
};

}  // namespace enclos::detail::smtlib
