// From a formula on expressions to one on the signs of polynomials. A root, a kink or a step
// becomes a new unknown with its exact definition. Any other function becomes one of which a few
// facts are known; the result is then weaker, and can only refute. Call under a guard.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>

#include <enclos/decide/cells/sign_formula.hpp>

namespace enclos::detail::deciding {

/// Use it inside a `Budget::attempt`.
class Translation {
public:
    /// The box holds every solution.
    Translation(Ring ring, const Logic& logic, const Box& box)
        : ring_(ring), logic_(logic), box_(box) {}

    /// Of the conjunction of `roots`.
    SignFormula operator()(const Ids& roots) {
        Ids ids;
        for (const Id root : roots) {
            const Ids parts = logic_[root].form == Form::atom ? Ids{root} : logic_.below(root);
            ids.append(parts.begin(), parts.end());
        }
        sort_and_merge(ids);
        for (std::size_t k = ids.size(); k-- > 0;) bind(logic_[ids[k]]);
        std::unordered_map<Id, Id> images;
        const auto images_of = [&images](Ids operands) {
            for (Id& operand : operands) operand = images.at(operand);
            return operands;
        };
        for (const Id id : ids) {
            const Part& part = logic_[id];
            const Id image = part.form == Form::atom
                                 ? translate(logic_.atom(id).constraint)
                                 : join(part.form == Form::any ? Form::any : Form::all,
                                        images_of(part.operands));
            images.emplace(id, image);
        }
        join(Form::all, images_of(roots));
        return std::move(formula_);
    }

    bool is_equivalent = true;
    /// No larger budget would help.
    bool is_impossible = false;

private:
    /// The denominator is not zero where the expression is defined.
    struct Fraction {
        Poly top = {};
        Poly bottom = Poly(1);
    };

    struct Term {
        Fraction value = {};
        Interval range = Interval::entire();
        /// Holds where it is defined, and ties the unknowns in its value to the variables.
        std::optional<Id> condition = std::nullopt;
    };

    void require(bool is_possible) {
        is_impossible = !is_possible;
        Budget::require(is_possible);
    }

    Poly new_unknown(const SignFormula::Unknown& unknown) {
        require(formula_.unknowns.size() < most_levels);
        formula_.unknowns.push_back(unknown);
        return Poly::variable(formula_.unknowns.size());
    }

    /// Outer quantifiers come first. A part stands in its formula with no negation, so its
    /// quantifier can move to the front however often it is used.
    void bind(const Part& part) {
        blocks_ += is_quantifier(part.form) ? 1U : 0U;
        for (const std::size_t j : part.variables) {
            const Poly x =
                new_unknown({j, logic_.is_integer(j), part.form == Form::forall, blocks_});
            require(terms_.emplace(logic_.space().variable_at(j).node().get(), Term{{x}}).second);
        }
    }

    Id add(SignFormula::Clause clause) {
        ring_.budget.spend(300);
        formula_.clauses.push_back(std::move(clause));
        return formula_.clauses.size() - 1;
    }
    Id join(Form form, Ids operands) { return add({form, std::move(operands)}); }
    Id all(Ids operands) { return join(Form::all, std::move(operands)); }
    Id any(Ids operands) { return join(Form::any, std::move(operands)); }
    Id has_sign(const Poly& p, Signs signs) { return add({Form::atom, {}, p, signs}); }

    /// Of a - b.
    Id compare(const Fraction& a, Signs signs, Fraction b = Fraction{{}, Poly(1)}) {
        b.top.negate();
        const auto [top, bottom] = sum(a, b);
        if (bottom.support == 0 || signs == mirrored(signs))
            return has_sign(top, bottom.leading_sign() < 0 ? mirrored(signs) : signs);
        return any({all({has_sign(bottom, positive), has_sign(top, signs)}),
                    all({has_sign(bottom, negative), has_sign(top, mirrored(signs))})});
    }

    static Fraction constant(const Rational& x) {
        return {Poly(numerator(x)), Poly(denominator(x))};
    }

    [[nodiscard]] Fraction sum(const Fraction& a, const Fraction& b) const {
        if (a.bottom == b.bottom) return {ring_.sum(a.top, b.top), a.bottom};
        const Poly shared = ring_.gcd(a.bottom, b.bottom);
        const Poly for_a = ring_.quotient(b.bottom, shared);
        return {ring_.sum(ring_.product(a.top, for_a),
                          ring_.product(b.top, ring_.quotient(a.bottom, shared))),
                ring_.product(a.bottom, for_a)};
    }
    [[nodiscard]] Fraction product(const Fraction& a, const Fraction& b) const {
        return {ring_.product(a.top, b.top), ring_.product(a.bottom, b.bottom)};
    }
    [[nodiscard]] Fraction power(const Fraction& a, std::size_t exponent) const {
        return {ring_.power(a.top, exponent), ring_.power(a.bottom, exponent)};
    }
    [[nodiscard]] Fraction plus(const Fraction& a, int b) const { return sum(a, constant(b)); }

    Fraction inverse(const Fraction& a, Ids& facts) {
        if (a.top.support != 0 || a.top.is_zero())
            facts.push_back(has_sign(a.top, negative | positive));
        return {a.bottom, a.top.is_zero() ? Poly(1) : a.top};
    }

    Id translate(const Constraint& constraint) {
        const Term& lhs = term_of(constraint.lhs);
        const Term& rhs = term_of(constraint.rhs);
        Ids parts{compare(lhs.value, signs_of(constraint.relation), rhs.value)};
        for (const Term* side : {&lhs, &rhs}) {
            if (side->condition) parts.push_back(*side->condition);
        }
        return parts.size() == 1 ? parts[0] : all(std::move(parts));
    }

    const Term& term_of(const Expr& f) {
        const auto is_known = [this](const Node& node) { return terms_.contains(&node); };
        for (const Node* node : postorder(*f.node(), is_known)) {
            if (!is_known(*node)) terms_.emplace(node, translate(*node));
        }
        return terms_.at(f.node().get());
    }

    Term translate(const Node& node) {
        ring_.budget.spend(800);
        if (node.kind == Kind::variable) {
            const std::size_t j = node.variable;
            return {{new_unknown({j, logic_.is_integer(j)})}, box_[j]};
        }
        LeanVector<Fraction> x;
        LeanVector<Interval> ranges;
        Ids facts;
        for (const NodePtr& operand : node.operands) {
            const Term& term = terms_.at(operand.get());
            x.push_back(term.value);
            ranges.push_back(term.range);
            if (term.condition) facts.push_back(*term.condition);
        }
        Term term{.range = Constants<Interval>::apply(node, ranges).range};
        std::optional<Fraction> value = arithmetic(node, x, facts);
        if (!value) {
            const bool is_integer = calls<Floor>(node) || calls<Ceil>(node);
            // It is a function of the variables, so it can be chosen after all of them.
            value = Fraction{
                new_unknown({std::nullopt, is_integer, false, blocks_ == 0 ? 0 : blocks_ + 1})};
            if (!define(node, *value, x, facts)) describe(node, *value, x, term.range, facts);
        }
        term.value = std::move(*value);
        words_ += term.value.top.words() + term.value.bottom.words();
        ring_.budget.require_scratch(words_);
        if (!facts.empty()) term.condition = facts.size() == 1 ? facts[0] : all(std::move(facts));
        return term;
    }

    std::optional<Fraction> arithmetic(const Node& node, LeanVector<Fraction>& x, Ids& facts) {
        switch (node.kind) {
            case Kind::number:
                if (const auto value = fraction_of(node.number)) return constant(*value);
                return std::nullopt;
            case Kind::negation:
                x[0].top.negate();
                return std::move(x[0]);
            case Kind::sum:
            case Kind::product:
                for (std::size_t k = 1; k < x.size(); ++k)
                    x[0] = node.kind == Kind::sum ? sum(x[0], x[k]) : product(x[0], x[k]);
                return std::move(x[0]);
            case Kind::quotient:
                return product(x[0], inverse(x[1], facts));
            case Kind::power:
                require(std::abs(node.exponent) <= 1000);
                return power(node.exponent < 0 ? inverse(x[0], facts) : x[0],
                             static_cast<std::size_t>(std::abs(node.exponent)));
            default:
                return std::nullopt;
        }
    }

    template <class Op>
    static bool calls(const Node& node) {
        return node.op == operator_of<Op>();
    }

    /// Adds facts that hold just if y is the value of the node; false if there are none such.
    bool define(const Node& node, const Fraction& y, const LeanVector<Fraction>& x, Ids& facts) {
        const auto is = [&](const Fraction& value) { return compare(y, zero, value); };
        const auto when = [&](Signs signs, const Fraction& value) {
            return all({compare(x[0], signs), is(value)});
        };
        const auto exponent = calls<Sqrt>(node)  ? Rational(1, 2)
                              : calls<Pow>(node) ? fraction_of(Expr(node.operands[1]))
                                                 : std::nullopt;
        if (exponent && bit_size(*exponent) <= 6) {
            const Fraction base = exponent->sign() < 0 ? inverse(x[0], facts) : x[0];
            facts.push_back(
                all({compare(y, zero | positive), compare(x[0], zero | positive),
                     compare(power(y, static_cast<std::size_t>(denominator(*exponent))), zero,
                             power(base, static_cast<std::size_t>(abs(numerator(*exponent)))))}));
        } else if (calls<Abs>(node)) {
            facts.push_back(
                any({when(zero | positive, x[0]), when(negative, product(x[0], constant(-1)))}));
        } else if (calls<Sign>(node)) {
            facts.push_back(
                any({when(negative, constant(-1)), when(zero, {}), when(positive, constant(1))}));
        } else if (calls<Chi>(node)) {
            facts.push_back(any({when(negative | zero, x[1]), when(positive, x[2])}));
        } else if (calls<Min>(node) || calls<Max>(node)) {
            const Signs side = zero | (calls<Min>(node) ? negative : positive);
            facts.push_back(any({all({compare(x[0], side, x[1]), is(x[0])}),
                                 all({compare(x[1], side, x[0]), is(x[1])})}));
        } else if (calls<Floor>(node)) {
            facts.push_back(
                all({compare(y, negative | zero, x[0]), compare(plus(y, 1), positive, x[0])}));
        } else if (calls<Ceil>(node)) {
            facts.push_back(
                all({compare(y, positive | zero, x[0]), compare(plus(y, -1), negative, x[0])}));
        } else {
            return false;
        }
        return true;
    }

    /// Adds facts that hold if y is the value of the node: its range, and the tangents and
    /// identities at which intervals fail.
    void describe(const Node& node, const Fraction& y, const LeanVector<Fraction>& x,
                  const Interval& range, Ids& facts) {
        is_equivalent = false;
        if (range.is_empty()) return facts.push_back(any({}));
        for (const auto& [end, side] :
             {std::pair(range.lo(), positive), std::pair(range.hi(), negative)}) {
            if (end == 0 || (std::abs(end) < 1e30 && std::abs(end) > 1e-30))
                facts.push_back(compare(y, zero | side, constant(rational_of(end))));
        }
        const auto touches = [&](const Fraction& at, const Fraction& f, Signs side,
                                 const Fraction& g) {
            facts.push_back(any({all({compare(at, zero), compare(f, zero, g)}),
                                 all({compare(at, negative | positive), compare(f, side, g)})}));
        };
        if (calls<Exp>(node)) {
            facts.push_back(compare(y, positive));
            touches(x[0], y, positive, plus(x[0], 1));
        } else if (calls<Log>(node)) {
            facts.push_back(compare(x[0], positive));
            touches(plus(x[0], -1), y, negative, plus(x[0], -1));
            touches(plus(x[0], -1), product(x[0], y), positive, plus(x[0], -1));
        } else if (calls<Cos>(node)) {
            touches(x[0], y, positive, plus(product(power(x[0], 2), constant(Rational(-1, 2))), 1));
        } else if (calls<Sin>(node) || calls<Atan>(node) || calls<Tanh>(node)) {
            touches(x[0], power(y, 2), negative, power(x[0], 2));
            if (!calls<Sin>(node)) touches(x[0], product(x[0], y), positive, {});
        }
        if (!calls<Sin>(node) && !calls<Cos>(node)) return;
        const auto [other, is_first] = waves_.try_emplace(node.operands[0].get(), Term{y});
        if (!is_first)
            facts.push_back(
                compare(sum(power(y, 2), power(other->second.value, 2)), zero, constant(1)));
    }

    Ring ring_;
    const Logic& logic_;
    const Box& box_;
    SignFormula formula_;
    std::unordered_map<const Node*, Term> terms_;
    std::unordered_map<const Node*, Term> waves_;  ///< The first sine or cosine of each angle.
    std::size_t blocks_ = 0;
    std::size_t words_ = 0;
};

}  // namespace enclos::detail::deciding
