// What some equations imply for other rows, in exact arithmetic. This settles rows that depend on
// those equations, which no interval test can.
//
// Each function is a polynomial in the unknowns, and in atoms for whatever is not polynomial. The
// equations are brought to echelon form, and the linear ones among the results are substituted,
// until each row in question has become a number.
#pragma once

#include <cstdlib>
#include <optional>
#include <span>

#include <enclos/algebra/groebner/budget.hpp>
#include <enclos/algebra/numbers/conversion.hpp>
#include <enclos/algebra/polynomial.hpp>
#include <enclos/optimize/local/rows.hpp>

namespace enclos::detail {

/// All that it says holds at a point where the equations hold and every function is defined. Use it
/// under a guard, and inside an attempt of its budget.
template <OnDemand = void>
class ExactRows {
public:
    struct Equation {
        const Expr* function;
        const Expr* value;  ///< Null for zero.
    };

    /// A variable whose side is one number has that value. So has one with a constant in `exact`.
    ExactRows(const Box& box, std::span<const Expr* const> exact, Budget& budget)
        : box_(box), exact_(exact), budget_(budget) {}

    /// Whether the equations imply that each of the rows is within its limits.
    bool imply(LeanVector<Equation> equations, LeanVector<const LimitedFunction*> rows) {
        LeanVector<Polynomial> expansions;
        do {
            places_ = NodeMap<std::size_t>();
            parts_.clear();
            calls_.clear();
            divisors_.clear();
            echelon_.clear();
            expansions.clear();
            bool is_any_linear = false;
            equations.erase_if([&](const Equation& equation) {
                Polynomial p = expand(*equation.function);
                if (equation.value != nullptr) add(p, expand(*equation.value), -1);
                if (p.empty()) return true;
                is_any_linear |= is_linear(p);
                expansions.push_back(std::move(p));
                return false;
            });
            // To combine the others makes long polynomials, which may prove needless.
            for (Polynomial& p : expansions) {
                if ((!is_any_linear || is_linear(p)) && !add_equation(std::move(p))) return false;
            }
            rows.erase_if([this](const LimitedFunction* row) { return holds(*row); });
        } while (!rows.empty() && !is_refuted_ && substitute());
        return rows.empty();
    }

private:
    static Polynomial constant(const Rational& x) {
        Polynomial p(Descending{true});
        if (!x.is_zero()) p.emplace(Monomial(), x);
        return p;
    }

    static bool is_linear(const Polynomial& p) { return degree(p.begin()->first) <= 1; }

    static std::optional<Rational> number_in(const Polynomial& p) {
        if (p.empty()) return Rational();
        return p.begin()->first.empty() ? std::optional(p.begin()->second) : std::nullopt;
    }

    /// p += factor * m * q
    void add(Polynomial& p, const Polynomial& q, const Rational& factor, const Monomial& m = {}) {
        const std::size_t length = 1 + bit_size(factor) / 64;
        budget_.spend(words(q) * (150 + 20 * length * length));
        add_multiple(p, q, factor, m);
    }

    Polynomial product(const Polynomial& p, const Polynomial& q) {
        Polynomial result = constant(0);
        for (const auto& [monomial, coefficient] : q) add(result, p, coefficient, monomial);
        return result;
    }

    void reduce(Polynomial& p, bool by_linear_only = false) {
        budget_.spend(20 * echelon_.size());
        for (const Polynomial& pivot : echelon_) {
            if (by_linear_only && !is_linear(pivot)) continue;
            const auto& [lead, coefficient] = *pivot.begin();
            if (const auto term = p.find(lead); term != p.end())
                add(p, pivot, -term->second / coefficient);
        }
    }

    /// Without its factors that cannot be zero. False if it contradicts the others.
    bool add_equation(Polynomial p) {
        reduce(p);
        if (p.empty()) return true;
        Monomial common = p.begin()->first;
        for (const auto& term : p) common = common_divisor(common, term.first);
        std::erase_if(common, [this](const AtomPower& x) { return !is_nonzero_[x.atom - 1]; });
        if (!common.empty()) {
            p = multiple(p, 1, over({}, common));
            reduce(p);
            if (p.empty()) return true;
        }
        if (number_in(p)) return false;
        echelon_.push_back(std::move(p));
        return true;
    }

    /// False if no equation is linear.
    bool substitute() {
        bool is_any_linear = false;
        for (const Polynomial& p : echelon_) is_any_linear |= is_linear(p);
        if (!is_any_linear) return false;
        for (Polynomial& value : atoms_) reduce(value, true);
        return true;
    }

    bool holds(const LimitedFunction& row) {
        const Polynomial function = expand(row.function);
        for (const int side : {-1, 1}) {
            const Expr& limit = side < 0 ? row.limits.lo : row.limits.hi;
            if (limit.node()->infinite) continue;
            Polynomial excess = function;
            add(excess, expand(limit), -1);
            reduce(excess);
            const std::optional<Rational> number = number_in(excess);
            if (!number) return false;
            if (number->sign() == side || (number->is_zero() && row.limits.is_strict)) {
                is_refuted_ = true;
                return false;
            }
        }
        return true;
    }

    /// The present value of a node's atom, or of the atom for its inverse.
    Polynomial atom(NodeMap<std::size_t>& numbers, const Node& node) {
        std::size_t& number = numbers[&node];
        if (number == 0) {
            number = atoms_.size() + 1;
            is_nonzero_.push_back(
                &numbers == &inverse_numbers_ ||
                (node.kind == Kind::variable && !contains(box_[node.variable], 0)));
            atoms_.push_back(constant(0));
            atoms_.back().emplace(Monomial{{number, 1}}, 1);
        }
        return atoms_[number - 1];
    }

    const Polynomial& part(const Node& node) { return parts_[places_[&node] - 1]; }

    Polynomial expand(const Expr& f) {
        const auto is_known = [this](const Node& node) { return places_[&node] != 0; };
        for (const Node* node : postorder(*f.node(), is_known)) {
            if (is_known(*node)) continue;
            budget_.spend(200);
            Polynomial p = of_node(*node);
            parts_.push_back(std::move(p));
            places_[node] = parts_.size();
        }
        return part(*f.node());
    }

    Polynomial of_node(const Node& node) {
        Polynomial result = constant(node.kind == Kind::product ? 1 : 0);
        switch (node.kind) {
            case Kind::variable: {
                // A bound has no variables, so this recursion ends at once.
                if (const Expr* bound = exact_[node.variable]) return expand(*bound);
                const Interval& side = box_[node.variable];
                if (side.lo() == side.hi()) return constant(rational_of(side.lo()));
                return atom(atom_numbers_, node);
            }
            case Kind::number:
                return of_decimal(node.number);
            case Kind::negation:
            case Kind::sum:
                for (const NodePtr& operand : node.operands)
                    add(result, part(*operand), node.kind == Kind::sum ? 1 : -1);
                return result;
            case Kind::product:
                for (const NodePtr& operand : node.operands)
                    result = product(part(*operand), result);
                return result;
            case Kind::quotient:
                return product(part(*node.operands[0]), inverse(*node.operands[1]));
            case Kind::power:
                return of_power(node);
            case Kind::call:
                if (const std::optional<Rational> value = of_call(node)) return constant(*value);
                return atom(atom_numbers_, first_alike(calls_, node, [&](const Node& other) {
                                return has_same_call(node, other);
                            }));
            default:
                return atom(atom_numbers_, node);
        }
    }

    /// Nodes that have come to have the same value share an atom.
    const Node& first_alike(LeanVector<const Node*>& met, const Node& node, auto is_alike) {
        budget_.spend(20 * met.size());
        for (const Node* other : met) {
            if (is_alike(*other)) return *other;
        }
        return *met.emplace_back(&node);
    }

    bool has_same_call(const Node& a, const Node& b) {
        bool is_same = a.op == b.op;
        for (std::size_t k = 0; is_same && k < a.operands.size(); ++k)
            is_same = part(*a.operands[k]) == part(*b.operands[k]);
        return is_same;
    }

    Polynomial of_decimal(const Decimal& x) {
        if (x.is_zero()) return constant(0);
        const auto order = static_cast<std::size_t>(std::abs(x.exponent()));
        Budget::require(order + x.digits().size() < 4000);
        budget_.spend(300 + 20 * (order + x.digits().size()));
        const Rational digits(BigInteger(x.digits()));
        const Rational scale(pow(BigInteger(10), static_cast<unsigned>(order)));
        return constant(x.exponent() < 0 ? digits / scale : digits * scale);
    }

    Polynomial inverse(const Node& node) {
        const std::optional<Rational> number = number_in(part(node));
        Budget::require(!number || !number->is_zero());
        if (number) return constant(1 / *number);
        return atom(inverse_numbers_, first_alike(divisors_, node, [&](const Node& other) {
                        return part(other) == part(node);
                    }));
    }

    Polynomial of_power(const Node& node) {
        const Node& operand = *node.operands[0];
        if (std::abs(node.exponent) > 32) return atom(atom_numbers_, node);
        const Polynomial base = node.exponent < 0 ? inverse(operand) : part(operand);
        Polynomial result = constant(1);
        for (int k = 0; k < std::abs(node.exponent); ++k) result = product(base, result);
        return result;
    }

    /// Where the operands are numbers, and the value is plainly one.
    std::optional<Rational> of_call(const Node& node) {
        LeanVector<Rational> x;
        LeanVector<Interval> ranges;
        for (const NodePtr& operand : node.operands) {
            const std::optional<Rational> number = number_in(part(*operand));
            if (!number) return std::nullopt;
            x.push_back(*number);
            ranges.push_back(enclose_in_doubles(*number));
        }
        if (node.op == operator_of<Abs>()) return abs(x[0]);
        if (node.op == operator_of<Min>()) return std::min(x[0], x[1]);
        if (node.op == operator_of<Max>()) return std::max(x[0], x[1]);
        const Interval value = node.op->rules.value(*node.op, ranges.data());
        if (value.lo() == value.hi()) return rational_of(value.lo());
        return std::nullopt;
    }

    const Box& box_;
    std::span<const Expr* const> exact_;
    Budget& budget_;
    // The three maps count from 1.
    NodeMap<std::size_t> atom_numbers_;
    NodeMap<std::size_t> inverse_numbers_;
    NodeMap<std::size_t> places_;
    LeanVector<Polynomial> atoms_;   ///< The value of each, in those that are not yet eliminated.
    LeanVector<Polynomial> parts_;   ///< The nodes that this round has expanded.
    LeanVector<const Node*> calls_;  ///< Those of them that are calls,
    LeanVector<const Node*> divisors_;  ///< and divisors.
    LeanVector<Polynomial> echelon_;    ///< None holds the leading monomial of an earlier one.
    LeanVector<bool> is_nonzero_;       ///< For each atom.
    bool is_refuted_ = false;
};

}  // namespace enclos::detail
