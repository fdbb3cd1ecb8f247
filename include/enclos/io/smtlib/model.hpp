// A witness as an SMT-LIB model: the values of terms, and those of divisions by zero. Call under
// a guard.
#pragma once

#include <optional>
#include <string>
#include <unordered_set>
#include <utility>

#include <enclos/decide/logic/point_values.hpp>
#include <enclos/io/smtlib/terms.hpp>

namespace enclos::detail::smtlib {

using deciding::Truth;
using deciding::Value;

inline std::string number_text(const Rational& x, Sort sort) {
    if (x.sign() < 0) return "(- " + number_text(-x, sort) + ")";
    if (x.is_integer()) return x.str() + (sort == Sort::integer ? "" : ".0");
    const auto decimals = static_cast<unsigned>(bit_length(denominator(x)));
    const Rational scaled = x * pow(BigInteger(10), decimals);
    if (!scaled.is_integer())
        return "(/ " + numerator(x).str() + ".0 " + denominator(x).str() + ".0)";
    std::string digits = scaled.str();
    if (digits.size() <= decimals) digits.insert(0, decimals + 1 - digits.size(), '0');
    digits.insert(digits.size() - decimals, ".");
    return digits.substr(0, digits.find_last_not_of('0') + 1);
}

/// `(interval lo hi)` if it is not exact. Nothing if it is unbounded.
inline std::optional<std::string> value_text(const Value& value, Sort sort) {
    if (value.exact) return number_text(*value.exact, sort);
    if (value.range.is_empty() || !is_bounded(value.range)) return std::nullopt;
    const auto end = [](double x, bool is_upper) {
        const Decimal size =
            Decimal::of(x).rounded(17, (x > 0) == is_upper ? Toward::infinity : Toward::zero);
        return number_text(deciding::fraction_of(size).value() * (x < 0 ? -1 : 1), Sort::real);
    };
    return "(interval " + end(value.range.lo(), false) + " " + end(value.range.hi(), true) + ")";
}

/// It refers to the terms.
class Model {
public:
    /// The hidden values in use are those of the variables that occur in `root`, or in the dividend
    /// of one that does.
    Model(const Terms& terms, Id root, deciding::Values witness)
        : terms_(terms), point_(std::move(witness)) {
        if (!terms.may_divide_by_zero) return;
        LeanVector<bool> occurs = variables_in(terms.logic, root);
        for (std::size_t k = terms.hidden.size(); k-- > 0;) {
            if (occurs[terms.hidden[k].variable]) mark_variables(terms.hidden[k].dividend, occurs);
        }
        deciding::PointValues values(point_);
        for (const Hidden& hidden : terms.hidden) {
            if (!hidden.division || !occurs[hidden.variable]) continue;
            const auto may_hold = [&](Id use) { return truth(values, use) != Truth::no; };
            if (std::ranges::any_of(hidden.uses, may_hold))
                in_use_.push_back({*hidden.division, hidden.dividend, values(hidden.dividend).value,
                                   hidden.variable});
        }
    }

    struct ByZero {
        Division division;
        Expr dividend;
        Value at;
        std::size_t variable;
    };

    [[nodiscard]] const LeanVector<ByZero>& divisions_by_zero() const { return in_use_; }

    /// Whether the two may give one dividend different values.
    [[nodiscard]] bool may_clash(const ByZero& a, const ByZero& b) const {
        const Value& x = point_[a.variable];
        return a.division == b.division && may_be_equal(a.at, b.at) &&
               !(x.exact && x.exact == point_[b.variable].exact);
    }

    /// Of a declared variable.
    [[nodiscard]] std::optional<std::string> text_of(std::size_t variable, Sort sort) const {
        if (sort == Sort::boolean) return point_[variable].range.lo() >= 1 ? "true" : "false";
        return value_text(point_[variable], sort);
    }

    /// Nothing where it is undefined, or cannot be told.
    std::optional<std::string> text_of(const Term& term) {
        complete();
        deciding::PointValues values(point_);
        if (term.sort != Sort::boolean) return value_text(value_of(values, term.cases), term.sort);
        if (truth(values, term.holds) == Truth::yes) return "true";
        return truth(values, term.fails) == Truth::yes ? std::optional<std::string>("false")
                                                       : std::nullopt;
    }

    /// Lines that define the divisions by zero that matter, under the names that Z3 gives them.
    [[nodiscard]] std::string division_definitions() const {
        std::string text;
        for (const Division division : {Division::real, Division::whole, Division::remainder}) {
            const Sort sort = division == Division::real ? Sort::real : Sort::integer;
            const char* const type = sort == Sort::real ? "Real" : "Int";
            std::string cases;
            std::string brackets;
            std::unordered_set<std::string> lines;
            for (const ByZero& entry : in_use_) {
                if (entry.division != division) continue;
                const std::string line =
                    "(ite (= x " + value_text(entry.at, sort).value_or("x") + ") " +
                    value_text(point_[entry.variable], sort).value_or("0") + " ";
                if (!lines.insert(line).second) continue;
                cases += line;
                brackets += ')';
            }
            if (cases.empty() && !terms_.has_loose_case.at(static_cast<std::size_t>(division)))
                continue;
            text += division == Division::real    ? "  (define-fun /0"
                    : division == Division::whole ? "  (define-fun div0"
                                                  : "  (define-fun mod0";
            text.append(" ((x ")
                .append(type)
                .append(") (y ")
                .append(type)
                .append(")) ")
                .append(type)
                .append(" ");
            text.append(cases).append(number_text(0, sort)).append(brackets).append(")\n");
        }
        return text;
    }

    /// For each variable, whether it occurs in the formula.
    static LeanVector<bool> variables_in(const Logic& logic, Id root) {
        LeanVector<bool> occurs(logic.variable_count(), false);
        Shape sides{.kind = Kind::sum};
        for (const Id id : logic.below(root)) {
            if (logic[id].form != Form::atom) continue;
            sides.operands.push_back(logic.atom(id).constraint.lhs.node());
            sides.operands.push_back(logic.atom(id).constraint.rhs.node());
        }
        if (!sides.operands.empty()) mark_variables(compose(std::move(sides)), occurs);
        return occurs;
    }

private:
    static void mark_variables(const Expr& f, LeanVector<bool>& occurs) {
        for (const Node* node : postorder(*f.node(), is_constant)) {
            if (node->kind == Kind::variable) occurs[node->variable] = true;
        }
    }

    static bool may_be_equal(const Value& a, const Value& b) {
        return a.exact && b.exact ? a.exact == b.exact : !disjoint(a.range, b.range);
    }

    Truth truth(deciding::PointValues& values, Id id) const {
        return values.truth(terms_.logic, id, [](Id /*quantifier*/) { return Truth::maybe; });
    }

    /// Its range is empty if it may be undefined.
    Value value_of(deciding::PointValues& values, const LeanVector<Case>& cases) const {
        std::optional<Value> result;
        for (const Case& x : cases) {
            const Truth applies = truth(values, x.guard);
            const auto& [value, is_defined] = values(x.value);
            if (applies == Truth::no || is_defined == Truth::no) continue;
            if (is_defined == Truth::maybe) return Value(Interval::empty());
            if (applies == Truth::yes) return value;
            result = result ? Value(hull(result->range, value.range)) : value;
        }
        return result.value_or(Value(Interval::empty()));
    }

    /// Gives the hidden variables that the witness did not need their true values.
    void complete() {
        point_.resize(terms_.logic.variable_count());
        deciding::PointValues values(point_);
        for (; completed_ < terms_.hidden.size(); ++completed_) {
            const Hidden& hidden = terms_.hidden[completed_];
            if (!hidden.division) {
                point_[hidden.variable] = value_of(values, hidden.cases);
                continue;
            }
            if (std::ranges::count(in_use_, hidden.variable, &ByZero::variable) != 0) continue;
            const Value at = values(hidden.dividend).value;
            Value value;
            for (const ByZero& entry : in_use_) {
                if (entry.division != hidden.division || !may_be_equal(entry.at, at)) continue;
                const Value& known = point_[entry.variable];
                value = at.exact && entry.at.exact ? known : Value(hull(value.range, known.range));
            }
            point_[hidden.variable] = std::move(value);
        }
    }

    const Terms& terms_;
    deciding::Values point_;
    LeanVector<ByZero> in_use_;
    std::size_t completed_ = 0;
};

}  // namespace enclos::detail::smtlib
