// The values of SMT-LIB terms, and the operations on them. Bad operands throw
// std::invalid_argument.
//
// A Boolean term is a formula for its truth and one for its falsity; neither holds where a partial
// function leaves it undefined. A number is a list of cases, so `ite` needs no new variable.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/decide/logic/logic.hpp>
#include <enclos/io/smtlib/syntax.hpp>

namespace enclos::detail::smtlib {

using deciding::Form;
using deciding::Id;
using deciding::Ids;
using deciding::Logic;
using deciding::Signs;

enum class Sort : std::uint8_t { boolean, integer, real };

/// The guards of a term's cases exclude each other, wherever their values are defined.
struct Case {
    Expr value;
    Id guard = Logic::truth;
    /// It rests on a division by zero inside a quantifier, for which `value` takes zero.
    bool is_loose = false;
};

struct Term {
    Sort sort = Sort::boolean;
    Id holds = Logic::truth;
    Id fails = Logic::falsity;
    LeanVector<Case> cases = {};

    static Term number(Sort sort, const Expr& value) {
        return {.sort = sort, .cases = {Case{value}}};
    }
    [[nodiscard]] Term negated() const { return {Sort::boolean, fails, holds}; }
};

enum class Division : std::uint8_t { real, whole, remainder };

/// A variable that the script does not declare.
struct Hidden {
    std::size_t variable;
    /// If set, it is the value of this division of `dividend` by zero. Otherwise it is that of
    /// `cases`.
    std::optional<Division> division = std::nullopt;
    Expr dividend = {};
    Ids uses = {};  ///< Where a divisor is zero.
    LeanVector<Case> cases = {};
};

class Terms {
public:
    /// Unless division `is_total`, it is undefined at zero.
    explicit Terms(bool is_total) : is_total_(is_total) {}

    Logic logic;
    LeanVector<Hidden> hidden;  ///< Each depends only on those before it.
    /// Where it holds, so does every comparison of a loose case, and its negation.
    std::optional<Term> leeway;
    /// Inside a quantifier, no hidden variable can stand for a term.
    std::size_t quantifier_depth = 0;
    /// Then terms are read for their mistakes alone, and their values may be wrong.
    bool is_trial = false;
    bool may_divide_by_zero = false;
    /// For each kind of division, whether it has made a loose case.
    std::array<bool, 3> has_loose_case = {};

    /// A Boolean is an integer, which is true from one up.
    Term variable(Sort sort) {
        const Variable x = logic.variable(sort != Sort::real);
        if (sort != Sort::boolean) return Term::number(sort, x);
        return {sort, logic.compare(x, zero | positive, 1), logic.compare(x, zero | negative, 0)};
    }

    /// `form` is `all` or `any`.
    Term join(Form form, std::span<const Term> operands) {
        Ids holds;
        Ids fails;
        for (const Term& operand : operands) {
            holds.push_back(operand.holds);
            fails.push_back(operand.fails);
        }
        return {Sort::boolean, logic.join(form, std::move(holds)),
                logic.join(form == Form::all ? Form::any : Form::all, std::move(fails))};
    }

    Term choice(const Term& condition, const Term& first, const Term& second) {
        const auto chosen = [&](Id a, Id b) {
            return logic.either(logic.both(condition.holds, a), logic.both(condition.fails, b));
        };
        if (first.sort == Sort::boolean)
            return {Sort::boolean, chosen(first.holds, second.holds),
                    chosen(first.fails, second.fails)};
        Term result{std::max(first.sort, second.sort)};
        for (const Case& x : first.cases)
            add(result, {x.value, logic.both(condition.holds, x.guard), x.is_loose});
        for (const Case& x : second.cases)
            add(result, {x.value, logic.both(condition.fails, x.guard), x.is_loose});
        return limited(std::move(result));
    }

    /// The sign of a - b is one of `signs`. Booleans can only be equal.
    Term compare(const Term& a, Signs signs, const Term& b) {
        if (a.sort == Sort::boolean) return choice(a, b, b.negated());
        const bool is_whole = a.sort == Sort::integer && b.sort == Sort::integer;
        Ids holds;
        Ids fails;
        for (const Case& x : a.cases) {
            for (const Case& y : b.cases) {
                const Id guard = logic.both(x.guard, y.guard);
                holds.push_back(logic.both(guard, comparison(x, signs, y, is_whole)));
                fails.push_back(logic.both(guard, comparison(x, ~signs & 7U, y, is_whole)));
            }
        }
        return {Sort::boolean, logic.join(Form::any, std::move(holds)),
                logic.join(Form::any, std::move(fails))};
    }

    Term apply(Sort sort, const Term& a, FunctionRef<Expr(const Expr&)> f) {
        Term result{sort};
        for (const Case& x : a.cases) add(result, {f(x.value), x.guard, x.is_loose});
        return result;
    }

    Term apply(Sort sort, const Term& a, const Term& b,
               FunctionRef<Expr(const Expr&, const Expr&)> f) {
        return for_pairs(sort, a, b, [&](Term& result, const Case& x, const Case& y, Id guard) {
            add(result, {f(x.value, y.value), guard, x.is_loose || y.is_loose});
        });
    }

    /// A sum or a product.
    Term gather(Kind kind, std::span<const Term> operands) {
        LeanVector<Expr> plain;
        Term result{Sort::integer};
        Ids guards;
        bool is_loose = false;
        for (const Term& operand : operands) {
            result.sort = std::max(result.sort, operand.sort);
            if (operand.cases.size() != 1) continue;
            plain.push_back(operand.cases[0].value);
            guards.push_back(operand.cases[0].guard);
            is_loose = is_loose || operand.cases[0].is_loose;
        }
        add(result, {folded(kind, plain), logic.join(Form::all, std::move(guards)), is_loose});
        for (const Term& operand : operands) {
            if (operand.cases.size() == 1) continue;
            result = apply(result.sort, result, operand, [kind](const Expr& x, const Expr& y) {
                return folded(kind, {x, y});
            });
        }
        return result;
    }

    Term divide(Division division, const Term& a, const Term& b) {
        const Sort sort = division == Division::real ? Sort::real : Sort::integer;
        return for_pairs(sort, a, b, [&](Term& result, const Case& x, const Case& y, Id guard) {
            const Id by_zero = logic.both(guard, comparison(y, zero, Case{0}, false));
            const bool is_loose = x.is_loose || y.is_loose;
            if (!y.value.same_as(0))
                add(result, {quotient(division, x.value, y.value), guard, is_loose});
            if (by_zero == Logic::falsity || is_trial) return;
            may_divide_by_zero = true;
            if (!is_total_) return;
            const Id is_defined = is_everywhere_defined(x.value)
                                      ? Logic::truth
                                      : comparison({abs(x.value), guard, x.is_loose},
                                                   zero | positive, Case{0}, false);
            const Id use = logic.both(by_zero, is_defined);
            if (quantifier_depth > 0) has_loose_case.at(static_cast<std::size_t>(division)) = true;
            add(result, quantifier_depth > 0 ? Case{0, use, true}
                                             : Case{by_zero_value(division, x.value, use), use});
        });
    }

    Term power(const Term& a, const Term& b) {
        const auto whole = b.cases.size() == 1 ? integer_value(b.cases[0].value) : std::nullopt;
        const Sort sort = whole && *whole >= 0 && b.sort == Sort::integer ? a.sort : Sort::real;
        return for_pairs(sort, a, b, [&](Term& result, const Case& x, const Case& y, Id guard) {
            const Node& base = *x.value.node();
            const bool is_loose = x.is_loose || y.is_loose;
            if (!y.value.is_constant()) add_whole_powers(result, x, y, guard);
            if (base.op != operator_of<Sqrt>() || !y.value.same_as(2) || is_loose)
                return add(result, {raised(x.value, y.value), guard, is_loose});
            const Expr square(base.operands[0]);
            add(result, {square, logic.both(guard, logic.compare(square, zero | positive, 0))});
        });
    }

    static Expr negative_of(const Expr& x) {
        if (x.same_as(0)) return x;
        return x.node()->kind == Kind::negation ? Expr(x.node()->operands[0]) : -x;
    }

    static bool is_everywhere_defined(const Expr& f) {
        const auto is_leaf = [](const Node& /*node*/) { return false; };
        return std::ranges::none_of(postorder(*f.node(), is_leaf), [](const Node* node) {
            const Operator* op = node->op;
            if (node->kind == Kind::quotient)
                return !deciding::fraction_of(Expr(node->operands[1]));
            return node->exponent < 0 || op == operator_of<Sqrt>() || op == operator_of<Log>() ||
                   op == operator_of<Pow>() || op == operator_of<Tan>() ||
                   op == operator_of<Asin>() || op == operator_of<Acos>() ||
                   op == operator_of<Atan2>() || op == operator_of<Acosh>() ||
                   op == operator_of<Atanh>();
        });
    }

private:
    static constexpr Signs negative = deciding::negative;
    static constexpr Signs zero = deciding::zero;
    static constexpr Signs positive = deciding::positive;

    static void add(Term& term, Case x) {
        count_work(30);
        if (x.guard != Logic::falsity) term.cases.push_back(std::move(x));
    }

    Term for_pairs(Sort sort, const Term& a, const Term& b,
                   FunctionRef<void(Term&, const Case&, const Case&, Id)> visit) {
        Term result{sort};
        for (const Case& x : a.cases) {
            for (const Case& y : b.cases) visit(result, x, y, logic.both(x.guard, y.guard));
        }
        return limited(std::move(result));
    }

    /// Too many cases become one, whose guard ties a hidden variable to them.
    Term limited(Term term) {
        if (is_trial && term.cases.size() > 1) term.cases.resize(1);
        if (term.cases.size() <= (quantifier_depth > 0 ? 256U : 8U)) return term;
        if (quantifier_depth > 0) throw Unsupported();
        const Variable x = logic.variable(term.sort == Sort::integer);
        Ids ties;
        for (const Case& each : term.cases)
            ties.push_back(logic.both(each.guard, logic.compare(x, zero, each.value)));
        hidden.push_back({.variable = x.index(), .cases = std::move(term.cases)});
        return {.sort = term.sort, .cases = {Case{x, logic.join(Form::any, std::move(ties))}}};
    }

    /// Integers that differ do so by one, which intervals cannot know.
    Id comparison(const Case& x, Signs signs, const Case& y, bool is_whole) {
        if (is_whole && signs == (negative | positive))
            return logic.either(comparison(x, negative, y, true), comparison(x, positive, y, true));
        const int step = !is_whole ? 0 : signs == negative ? -1 : signs == positive ? 1 : 0;
        const Id plain =
            step == 0 ? logic.compare(x.value, signs, y.value)
            : x.value.is_constant()
                ? logic.compare(folded(Kind::sum, {x.value, -step}), signs | zero, y.value)
                : logic.compare(x.value, signs | zero, folded(Kind::sum, {y.value, step}));
        if (!x.is_loose && !y.is_loose) return plain;
        if (!leeway) leeway = variable(Sort::boolean);
        // The leeway must stay in the formula, to show that this rests on the value zero.
        return logic.either(plain == Logic::truth ? leeway->fails : plain, leeway->holds);
    }

    /// Where a variable exponent is an integer, and allows a base that `pow` does not.
    void add_whole_powers(Term& result, const Case& x, const Case& y, Id guard) {
        const bool is_loose = x.is_loose || y.is_loose;
        const auto has_sign = [&](const Case& z, Signs signs) {
            return logic.both(guard, comparison(z, signs, Case{0}, false));
        };
        add(result, {1, logic.both(has_sign(x, zero), has_sign(y, zero)), is_loose});
        const Id is_negative = has_sign(x, negative);
        if (is_negative == Logic::falsity) return;
        const Expr size = pow(negative_of(x.value), y.value);
        const Case rest{quotient(Division::remainder, y.value, 2), guard, y.is_loose};
        for (const int parity : {0, 1})
            add(result,
                {parity == 0 ? size : -size,
                 logic.both(is_negative, comparison(rest, zero, Case{parity}, false)), is_loose});
    }

    Expr by_zero_value(Division division, const Expr& dividend, Id use) {
        std::string key(1, static_cast<char>(division));
        deciding::add_to_key(key, dividend.node().get());
        if (!by_dividend_.contains(key)) {
            hidden.push_back(
                {logic.variable(division != Division::real).index(), division, dividend});
            by_dividend_.emplace(key, hidden.size() - 1);
        }
        Hidden& entry = hidden[by_dividend_.at(key)];
        entry.uses.push_back(use);
        return logic.space().variable_at(entry.variable);
    }

    /// Its fractions become one, and equal factors a power. No operand is dropped, since it may
    /// be undefined.
    static Expr folded(Kind kind, const LeanVector<Expr>& operands) {
        constexpr std::size_t most_merged = 16;
        const Rational neutral = kind == Kind::sum ? 0 : 1;
        Rational constant = neutral;
        LeanVector<std::pair<Expr, int>> others;
        const auto take = [&](const Expr& x) {
            if (const auto value = deciding::fraction_of(x);
                value && bit_size(constant) + bit_size(*value) < deciding::most_exact_bits) {
                count_work(bit_size(constant) * (1 + bit_size(*value) / 64) / 16);
                constant = kind == Kind::sum ? constant + *value : constant * *value;
                return;
            }
            const Node& node = *x.node();
            const bool is_power = kind == Kind::product && node.kind == Kind::power &&
                                  node.exponent > 0 && node.exponent < 1000;
            const std::pair<Expr, int> factor(is_power ? Expr(node.operands[0]) : x,
                                              is_power ? node.exponent : 1);
            for (std::size_t k = 0;
                 kind == Kind::product && k < std::min(others.size(), most_merged); ++k) {
                if (!others[k].first.same_as(factor.first) || others[k].second > 1000) continue;
                others[k].second += factor.second;
                return;
            }
            others.push_back(factor);
        };
        for (const Expr& operand : operands) {
            if (operand.node()->kind != kind || operand.node()->operands.size() > most_merged) {
                take(operand);
                continue;
            }
            for (const NodePtr& inner : operand.node()->operands) take(Expr(inner));
        }
        Shape shape{.kind = kind};
        if (constant != neutral || others.empty())
            shape.operands.push_back(deciding::constant_of(constant).node());
        for (const auto& [base, exponent] : others)
            shape.operands.push_back((exponent == 1 ? base : integer_power(base, exponent)).node());
        return shape.operands.size() == 1 ? Expr(shape.operands[0]) : compose(std::move(shape));
    }

    /// A remainder is never negative.
    static Expr quotient(Division division, const Expr& x, const Expr& y) {
        const auto divisor = deciding::fraction_of(y);
        const auto dividend = divisor ? deciding::fraction_of(x) : std::nullopt;
        if (division == Division::real)
            return dividend ? deciding::constant_of(*dividend / *divisor) : x / y;
        const Expr size = divisor ? deciding::constant_of(abs(*divisor)) : abs(y);
        const Expr times =
            dividend ? deciding::constant_of(floor(*dividend / abs(*divisor))) : floor(x / size);
        if (division == Division::whole)
            return folded(Kind::product, {divisor ? divisor->sign() : sign(y), times});
        return folded(Kind::sum, {x, negative_of(folded(Kind::product, {size, times}))});
    }

    static Expr raised(const Expr& x, const Expr& y) {
        const auto exponent = deciding::fraction_of(y);
        if (exponent == Rational(1, 2)) return sqrt(x);
        const auto base = exponent && exponent->is_integer() && exponent->sign() >= 0
                              ? deciding::fraction_of(x)
                              : std::nullopt;
        if (!base || *exponent * (bit_size(*base) + 2) > 1000) return pow(x, y);
        return deciding::constant_of(pow(*base, static_cast<unsigned>(numerator(*exponent))));
    }

    bool is_total_;
    std::unordered_map<std::string, std::size_t> by_dividend_;
};

}  // namespace enclos::detail::smtlib
