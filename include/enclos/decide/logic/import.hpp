// From a problem, with its domains and formulas, to one part of a `Logic`.
#pragma once

#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/decide/logic/logic.hpp>
#include <enclos/model/dag/formula_parts.hpp>

namespace enclos::detail::deciding {

/// The logic is new, and its first variables become those of the problem.
class Import {
public:
    explicit Import(Logic& logic) : logic_(logic) {}

    Id operator()(const Problem& problem) {
        Ids parts;
        for (std::size_t j = 0; j < problem.variable_count(); ++j) {
            const Variable x = logic_.variable(problem.is_integer(j));
            images_.emplace(problem.variable_at(j).node().get(), x);
            add_domain(x, problem.domain(j), false, parts);
        }
        parts.push_back(part_of(formula_of(problem)));
        return logic_.join(Form::all, std::move(parts));
    }

private:
    void add_domain(const Expr& x, const Domain& domain, bool is_outside, Ids& parts) {
        if (!domain.lo.node()->infinite)
            parts.push_back(logic_.compare(x, is_outside ? negative : zero | positive, domain.lo));
        if (!domain.hi.node()->infinite)
            parts.push_back(logic_.compare(x, is_outside ? positive : zero | negative, domain.hi));
    }

    Id atom(const Constraint& constraint, bool is_unequal) {
        const Signs signs = is_unequal ? negative | positive : signs_of(constraint.relation);
        if (const Node* whole = integer_operand(constraint)) {
            const Expr x = substitute(expr_of(*whole), images_);
            if (x.node()->kind != Kind::variable || !logic_.is_integer(x.node()->variable))
                return logic_.compare(floor(x), signs, x);
            return is_unequal ? Logic::falsity : Logic::truth;
        }
        const Expr lhs = substitute(constraint.lhs, images_);
        const Expr rhs = substitute(constraint.rhs, images_);
        // That is how a problem keeps an equation among integers.
        if (lhs.node()->op == operator_of<Abs>() && signs == (negative | zero) && rhs.same_as(0))
            return logic_.compare(Expr(lhs.node()->operands[0]), zero, rhs);
        return logic_.compare(lhs, signs, rhs);
    }

    static std::string key_of(const Formula& formula) {
        std::string key(1, formula.is_negated() ? '-' : '+');
        add_to_key(key, formula.node().get());
        return key;
    }

    Id part_of(const Formula& root) {
        for (LeanVector<Formula> stack{root}; !stack.empty();) {
            const Formula formula = stack.back();
            const std::size_t size = stack.size();
            if (!parts_.contains(key_of(formula))) {
                for (const BoundVariable& x : formula.variables()) {
                    if (!images_.contains(x.node().get()))
                        images_.emplace(x.node().get(), logic_.variable(x.is_integer()));
                }
                Ids operands;
                for (std::size_t k = 0; k < formula.operand_count(); ++k) {
                    const auto known = parts_.find(key_of(formula.operand(k)));
                    known == parts_.end() ? stack.push_back(formula.operand(k))
                                          : operands.push_back(known->second);
                }
                if (stack.size() == size)
                    parts_.emplace(key_of(formula), combine(formula, std::move(operands)));
            }
            if (stack.size() == size) stack.pop_back();
        }
        return parts_.at(key_of(root));
    }

    Id combine(const Formula& formula, Ids operands) {
        const FormulaKind kind = formula.kind();
        if (kind == FormulaKind::at_least) return at_least(formula.needed(), operands);
        if (kind == FormulaKind::constraint || kind == FormulaKind::unequal)
            return atom(formula.constraint(), kind == FormulaKind::unequal);
        const bool is_universal = kind == FormulaKind::forall;
        Ids variables;
        for (const BoundVariable& x : formula.variables()) {
            const Expr& image = images_.at(x.node().get());
            variables.push_back(image.node()->variable);
            add_domain(image, x.domain(), is_universal, operands);
        }
        return logic_.quantify_anew(
            is_universal ? Form::forall : Form::exists, std::move(variables),
            logic_.join(is_universal ? Form::any : Form::all, std::move(operands)));
    }

    /// `counts[k]` says that at least k of the operands so far hold.
    Id at_least(std::size_t needed, const Ids& operands) {
        if (needed == 1 || needed == operands.size())
            return logic_.join(needed == 1 ? Form::any : Form::all, operands);
        Ids counts(needed + 1, Logic::falsity);
        counts[0] = Logic::truth;
        for (std::size_t seen = 1; seen <= operands.size(); ++seen) {
            const std::size_t rest = operands.size() - seen;
            for (std::size_t k = std::min(seen, needed); k > 0 && k + rest >= needed; --k)
                counts[k] =
                    logic_.either(logic_.both(operands[seen - 1], counts[k - 1]), counts[k]);
        }
        return counts[needed];
    }

    Logic& logic_;
    std::unordered_map<const Node*, Expr> images_;
    std::unordered_map<std::string, Id> parts_;
};

}  // namespace enclos::detail::deciding
