// What each operator of an .nl file means: that of C, on real numbers. Where C gives NaN or an
// infinity, the expression is undefined.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <unordered_map>

#include <enclos/io/ampl/opcodes.hpp>
#include <enclos/model/dag/choice.hpp>
#include <enclos/model/integers.hpp>
#include <enclos/model/problem.hpp>

namespace enclos::detail::ampl {

/// A number or a condition. Either may stand for the other, as in C.
struct Value {
    enum class Sort : std::uint8_t { number, at_most_zero, zero };

    explicit Value(Expr function, Sort what = Sort::number, bool opposite = false)
        : f(std::move(function)), sort(what), is_negated(opposite) {}

    Expr f;
    Sort sort;
    bool is_negated;
    /// Added to a number f. A long chain of additions is made one node only at its end.
    LeanVector<Expr> terms;
};

/// Counted for each value, so that the limit on steps bounds the memory of those that make no node.
inline constexpr std::size_t steps_to_hold_a_value = 20;

/// Throws std::invalid_argument on operands that it cannot take.
class Operations {
public:
    /// Results are exact on the problem's domains, and may differ outside them.
    explicit Operations(const Problem& problem) : problem_(problem) {}

    Expr number(const Value& x) const {
        if (x.sort != Sort::number) return choose(x, one_, zero_);
        if (x.terms.empty()) return x.f;
        LeanVector<Expr> all{x.f};
        all.append(x.terms.begin(), x.terms.end());
        return sum(std::span<const Expr>(all.data(), all.size()));
    }

    void add(Value& total, Expr term) const {
        if (total.sort != Sort::number) total = Value(number(total));
        if (term.same_as(zero_)) return;
        if (total.f.same_as(zero_)) {
            total.f = std::move(term);
        } else {
            total.terms.push_back(std::move(term));
        }
    }

    /// A search contracts by f >= 0 for f > 0, and never ends at a tie such as x = y in x != y.
    /// Integers tie all the time, so with them a jump states it, whose closure is exact.
    Constraint constraint(const Value& x, bool has_integers) const {
        const Value c = condition(x);
        if (c.is_negated) return has_integers ? violation(c) <= zero_ : test(c) > zero_;
        return c.sort == Sort::zero ? c.f == zero_ : c.f <= zero_;
    }

    /// May move from the operands.
    Value apply(Op op, std::span<Value> x) {
        if (x.empty()) return of_empty_list(op);
        switch (op) {
            case Op::plus:
            case Op::minus:
            case Op::sum:
                for (const Value& term : x.subspan(1))
                    add(x[0], op == Op::minus ? -number(term) : number(term));
                return x[0].sort == Sort::number ? std::move(x[0]) : Value(number(x[0]));
            case Op::min:
            case Op::max:
            case Op::both:
            case Op::either:
            case Op::all:
            case Op::any:
                return fold(op, x);
            case Op::opposite:
                return negated(x[0]);
            case Op::choose:
                return Value(choose(x[0], number(x[1]), number(x[2])));
            case Op::implies:
                return holds(choose(x[0], violation(x[1]), violation(x[2])));
            case Op::equivalent:
                return holds(choose(x[0], violation(x[1]), violation(negated(x[1]))));
            case Op::count:
            case Op::number_of:
                return count(op, x);
            case Op::all_differ:
                return negated(some_equal(x));
            case Op::some_equal:
                return some_equal(x);
            case Op::piecewise:
                return piecewise(x);
            default:
                return x.size() == 1 ? Value(unary(op, number(x[0])))
                                     : binary(op, number(x[0]), number(x[1]));
        }
    }

private:
    using Sort = Value::Sort;

    static Value holds(Expr violation) { return Value(std::move(violation), Sort::at_most_zero); }

    Value condition(const Value& x) const {
        return x.sort == Sort::number ? Value(number(x), Sort::zero, true) : x;
    }

    Value negated(const Value& x) const {
        Value c = condition(x);
        c.is_negated = !c.is_negated;
        return c;
    }

    /// At most zero where a condition holds, or where it fails if it is negated.
    static Expr test(const Value& c) { return c.sort == Sort::zero ? abs(c.f) : c.f; }

    /// At most zero exactly where x holds.
    Expr violation(const Value& x) const {
        const Value c = condition(x);
        return c.is_negated ? chi(test(c), one_, -one_) : test(c);
    }

    Expr choose(const Value& x, const Expr& then, const Expr& otherwise) const {
        const Value c = condition(x);
        return c.is_negated ? chi(test(c), otherwise, then) : chi(test(c), then, otherwise);
    }

    Expr difference(const Expr& x, const Expr& y) const {
        return y.same_as(zero_) ? x : x.same_as(zero_) ? -y : x - y;
    }

    Value of_empty_list(Op op) const {
        if (op == Op::all || op == Op::all_differ) return Value(one_);
        if (op == Op::sum || op == Op::count || op == Op::any || op == Op::some_equal)
            return Value(zero_);
        throw std::invalid_argument("this operator needs at least one operand");
    }

    /// Joins neighbours in rounds, so that a long list stays shallow.
    Value fold(Op op, std::span<Value> x) {
        const bool is_numeric = op == Op::min || op == Op::max;
        for (Value& item : x) item = is_numeric ? Value(number(item)) : condition(item);
        for (std::size_t step = 1; step < x.size(); step *= 2) {
            for (std::size_t k = 0; k + step < x.size(); k += 2 * step) {
                const Value& next = x[k + step];
                if (is_numeric) {
                    x[k].f = op == Op::min ? min(x[k].f, next.f) : max(x[k].f, next.f);
                } else if (op == Op::both || op == Op::all) {
                    x[k] = both(x[k], next);
                } else {
                    x[k] = negated(both(negated(x[k]), negated(next)));
                }
            }
        }
        return x[0];
    }

    /// The second condition need only be defined where the first holds.
    Value both(const Value& a, const Value& b) {
        if (!enclose(b.f).continuous) return holds(choose(a, violation(b), one_));
        if (a.is_negated && b.is_negated) return negated(holds(min(test(a), test(b))));
        return holds(max(violation(a), violation(b)));
    }

    Value count(Op op, std::span<const Value> x) const {
        Value total(zero_);
        const Expr sought = op == Op::count ? zero_ : number(x[0]);
        for (const Value& item : x.subspan(op == Op::count ? 0 : 1)) {
            const Value counted =
                op == Op::count ? item : Value(difference(number(item), sought), Sort::zero);
            add(total, choose(counted, one_, zero_));
        }
        return total;
    }

    Value some_equal(std::span<Value> x) {
        LeanVector<Value> distances;
        for (std::size_t k = 0; k < x.size(); ++k) {
            x[k] = Value(number(x[k]));
            count_work(k * steps_to_hold_a_value);
            for (const Value& earlier : x.first(k))
                distances.emplace_back(abs(difference(earlier.f, x[k].f)));
        }
        if (distances.empty()) return Value(zero_);
        return holds(fold(Op::min, {distances.data(), distances.size()}).f);
    }

    /// Slopes and breakpoints in turn, then the argument t. The value is 0 at 0, so each breakpoint
    /// adds its change of slope on the side away from 0.
    Value piecewise(std::span<const Value> x) {
        const Expr t = number(x.back());
        for (const Value& item : x.first(x.size() - 1)) {
            if (item.sort != Sort::number || !item.terms.empty() || !item.f.is_constant() ||
                !(width(enclose(item.f).range) == 0))
                throw std::invalid_argument("slopes and breakpoints must be numbers");
        }
        Value total(zero_);
        Expr slope_at_zero = x[0].f;
        for (std::size_t k = 1; k + 1 < x.size(); k += 2) {
            const double place = enclose(x[k].f).range.lo();
            if (k > 1 && place < enclose(x[k - 2].f).range.lo())
                throw std::invalid_argument("the breakpoints are not in ascending order");
            if (place < 0) slope_at_zero = x[k + 1].f;
            const Expr beyond = place < 0 ? difference(x[k].f, t) : difference(t, x[k].f);
            add(total, difference(x[k + 1].f, x[k - 1].f) * max(beyond, zero_));
        }
        add(total, slope_at_zero * t);
        return total;
    }

    static Expr unary(Op op, const Expr& x) {
        switch (op) {
            case Op::floor:
                return floor(x);
            case Op::ceil:
                return ceil(x);
            case Op::abs:
                return abs(x);
            case Op::tanh:
                return tanh(x);
            case Op::tan:
                return tan(x);
            case Op::sqrt:
                return sqrt(x);
            case Op::sinh:
                return sinh(x);
            case Op::sin:
                return sin(x);
            case Op::log10:
                return log(x) / log(Expr(10));
            case Op::log:
                return log(x);
            case Op::exp:
                return exp(x);
            case Op::cosh:
                return cosh(x);
            case Op::cos:
                return cos(x);
            case Op::atanh:
                return atanh(x);
            case Op::atan:
                return atan(x);
            case Op::asinh:
                return asinh(x);
            case Op::asin:
                return asin(x);
            case Op::acosh:
                return acosh(x);
            case Op::acos:
                return acos(x);
            case Op::square:
                return sqr(x);
            default:
                return -x;
        }
    }

    Value binary(Op op, const Expr& x, const Expr& y) {
        switch (op) {
            case Op::times:
                return Value(x.same_as(y) ? sqr(x) : x * y);
            case Op::divide:
                return Value(x / y);
            case Op::remainder:
                return Value(x - y * toward_zero(x / y));
            case Op::quotient:
                return Value(toward_zero(x / y));
            case Op::trunc:
                if (y.same_as(zero_)) return Value(toward_zero(x));
                throw std::invalid_argument("trunc is supported only to zero decimal places");
            case Op::less:
                return Value(max(difference(x, y), zero_));
            case Op::atan2:
                return Value(may_both_vanish(x, y) ? chi(abs(x) + abs(y), zero_, atan2(x, y))
                                                   : atan2(x, y));
            case Op::at_most:
            case Op::count_at_least:
                return holds(difference(x, y));
            case Op::at_least:
            case Op::count_at_most:
                return holds(difference(y, x));
            case Op::above:
            case Op::count_below:
                return negated(holds(difference(x, y)));
            case Op::below:
            case Op::count_above:
                return negated(holds(difference(y, x)));
            case Op::equal:
            case Op::count_equal:
                return Value(difference(x, y), Sort::zero);
            case Op::unequal:
            case Op::count_unequal:
                return Value(difference(x, y), Sort::zero, true);
            default:
                return Value(power(x, y));
        }
    }

    Expr toward_zero(const Expr& x) {
        if (enclose(x).range.lo() >= 0) return floor(x);
        return max(floor(x), zero_) + min(ceil(x), zero_);
    }

    /// C allows 0^0, which is 1, and a negative base wherever the exponent happens to be an
    /// integer. `pow` allows them only if the exponent is constant.
    Expr power(const Expr& x, const Expr& y) {
        if (y.same_as(two_)) return sqr(x);
        if (y.same_as(one_)) return x;
        if (y.same_as(half_)) return sqrt(x);
        if (y.is_constant()) return pow(x, y);
        Expr result = pow(x, y);
        if (enclose(x).range.lo() < 0) {
            const Expr zero_at_integers = sqrt(floor(y) - y);
            const Expr parity = one_ - two_ * (y - two_ * floor(y / two_));
            result = chi(-x, result, (parity + zero_at_integers) * pow(-x, y));
        }
        return may_both_vanish(x, y) ? chi(abs(x) + abs(y), one_, result) : result;
    }

    bool may_both_vanish(const Expr& x, const Expr& y) {
        return contains(enclose(x).range, 0) && contains(enclose(y).range, 0);
    }

    /// Over the domains. It only decides whether a simpler form will do.
    const Enclosure<Interval>& enclose(const Expr& f) {
        const RoundingGuard guard;
        const auto is_known = [this](const Node& node) { return known_.contains(&node); };
        kept_.push_back(f);
        for (const Node* node : postorder(*f.node(), is_known)) {
            if (is_known(*node)) continue;
            count_work(steps_to_map_a_node);
            known_.emplace(node, enclose_node(*node));
        }
        return known_.at(f.node().get());
    }

    Enclosure<Interval> enclose_node(const Node& node) const {
        if (node.kind == Kind::variable) {
            const Domain& domain = problem_.domain(node.variable);
            return {Interval(enclose_constant(domain.lo).lo(), enclose_constant(domain.hi).hi()),
                    true};
        }
        LeanVector<Interval> x;
        bool continuous = true;
        for (const NodePtr& operand : node.operands) {
            x.push_back(known_.at(operand.get()).range);
            continuous = continuous && known_.at(operand.get()).continuous;
        }
        const Enclosure<Interval> result = Constants<Interval>::apply(node, x);
        return {result.range, continuous && result.continuous && !result.range.is_empty()};
    }

    const Problem& problem_;
    Expr zero_ = 0;
    Expr half_ = 0.5;
    Expr one_ = 1;
    Expr two_ = 2;
    std::unordered_map<const Node*, Enclosure<Interval>> known_;
    LeanVector<Expr> kept_;  ///< So that no address in `known_` is used again.
};

}  // namespace enclos::detail::ampl
