// Expressions and formulas at one point: exactly while the values are fractions, and by intervals
// from there on. Call under a guard.
#pragma once

#include <optional>
#include <unordered_map>

#include <enclos/decide/logic/logic.hpp>
#include <enclos/eval/tape/work.hpp>

namespace enclos::detail::deciding {

class PointValues {
public:
    struct Result {
        Value value;
        Truth is_defined = Truth::yes;
    };

    /// It refers to the point.
    explicit PointValues(const Values& point) : point_(point) {}

    const Result& operator()(const Expr& f) {
        roots_.push_back(f);
        const auto is_known = [this](const Node& node) { return known_.contains(&node); };
        for (const Node* node : postorder(*f.node(), is_known)) {
            if (!is_known(*node)) known_.emplace(node, evaluate(*node));
        }
        return known_.at(f.node().get());
    }

    Truth truth(const Constraint& constraint) {
        const Result& lhs = (*this)(constraint.lhs);
        const Result& rhs = (*this)(constraint.rhs);
        const Truth is_defined = std::min(lhs.is_defined, rhs.is_defined);
        const Relation relation = constraint.relation;
        if (lhs.value.exact && rhs.value.exact) {
            const int sign = (*lhs.value.exact - *rhs.value.exact).sign();
            return admits(signs_of(relation), sign) ? is_defined : Truth::no;
        }
        const Interval range = lhs.value.range - rhs.value.range;
        if (never_holds(relation, range)) return Truth::no;
        return std::min(is_defined, always_holds(relation, range) ? Truth::yes : Truth::maybe);
    }

    Truth truth(const Logic& logic, Id root, FunctionRef<Truth(Id)> of_quantifier) {
        LeanVector<Truth> truths(root + 1);
        for (const Id id : logic.below(root, false)) {
            const Part& part = logic[id];
            truths[id] = part.form == Form::atom ? truth(logic.atom(id).constraint)
                         : is_quantifier(part.form)
                             ? of_quantifier(id)
                             : Logic::combine(part.form, part.operands, truths);
        }
        return truths[root];
    }

private:
    Result evaluate(const Node& node) {
        count_work(300);
        work_done += 1000;
        if (node.kind == Kind::variable) return {point_[node.variable]};
        Truth is_defined = Truth::yes;
        LeanVector<Rational> exact;
        LeanVector<Interval> ranges;
        for (const NodePtr& operand : node.operands) {
            const Result& x = known_.at(operand.get());
            is_defined = std::min(is_defined, x.is_defined);
            ranges.push_back(x.value.range);
            if (x.value.exact) exact.push_back(*x.value.exact);
        }
        if (is_defined == Truth::no) return {{}, Truth::no};
        if (exact.size() == ranges.size()) {
            if (auto value = exactly(node, exact)) return {Value(std::move(*value)), is_defined};
        }
        const auto [range, is_continuous] = Constants<Interval>::apply(node, ranges);
        if (range.is_empty()) return {{}, Truth::no};
        return {Value(range), is_continuous ? is_defined : Truth::maybe};
    }

    /// Nothing if the value is undefined, irrational or too long.
    static std::optional<Rational> exactly(const Node& node, const LeanVector<Rational>& x) {
        std::size_t bits = 0;
        for (const Rational& operand : x) bits += bit_size(operand);
        if (node.kind == Kind::power)
            bits = (bits + 1) * static_cast<unsigned>(std::abs(node.exponent));
        if (bits > most_exact_bits) return std::nullopt;
        count_work(bits * bits / 256);
        Rational total = node.kind == Kind::product ? 1 : 0;
        switch (node.kind) {
            case Kind::number:
                return fraction_of(node.number);
            case Kind::negation:
                return -x[0];
            case Kind::sum:
                for (const Rational& term : x) total += term;
                return total;
            case Kind::product:
                for (const Rational& factor : x) total *= factor;
                return total;
            case Kind::quotient:
                return x[1].is_zero() ? std::nullopt : std::optional(x[0] / x[1]);
            case Kind::power:
                if (node.exponent < 0 && x[0].is_zero()) return std::nullopt;
                total = pow(x[0], static_cast<unsigned>(std::abs(node.exponent)));
                return node.exponent < 0 ? 1 / total : total;
            case Kind::call:
                return exact_call(node.op, x);
            default:
                return std::nullopt;
        }
    }

    static std::optional<Rational> exact_call(const Operator* op, const LeanVector<Rational>& x) {
        if (op == operator_of<Abs>()) return abs(x[0]);
        if (op == operator_of<Sign>()) return x[0].sign();
        if (op == operator_of<Floor>()) return floor(x[0]);
        if (op == operator_of<Ceil>()) return -floor(-x[0]);
        if (op == operator_of<Min>()) return std::min(x[0], x[1]);
        if (op == operator_of<Max>()) return std::max(x[0], x[1]);
        if (op == operator_of<Pow>()) return whole_power(x[0], x[1]);
        if (op != operator_of<Sqrt>() || x[0].sign() < 0) return std::nullopt;
        const Rational root(whole_root(numerator(x[0])), whole_root(denominator(x[0])));
        return root * root == x[0] ? std::optional(root) : std::nullopt;
    }

    static std::optional<Rational> whole_power(const Rational& base, const Rational& exponent) {
        if (base.sign() <= 0 || !exponent.is_integer() ||
            abs(exponent) * (bit_size(base) + 1) > most_exact_bits)
            return std::nullopt;
        const Rational size = pow(base, static_cast<unsigned>(abs(numerator(exponent))));
        count_work(bit_size(size) * bit_size(size) / 256);
        return exponent.sign() < 0 ? 1 / size : size;
    }

    /// The square root, rounded down.
    static BigInteger whole_root(const BigInteger& n) {
        BigInteger root = BigInteger(1) << (bit_length(n) + 1) / 2;
        while (root * root > n) root = (root + n / root) >> 1;
        return root;
    }

    const Values& point_;
    std::unordered_map<const Node*, Result> known_;
    LeanVector<Expr> roots_;  ///< So that no address in `known_` is used again.
};

}  // namespace enclos::detail::deciding
