// From an expression to a polynomial. Whatever is not polynomial becomes an atom: a call, a
// division, pi, an interval constant, and any part whose expansion would be too large.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include <enclos/algebra/polynomial.hpp>
#include <enclos/model/dag/differentiation.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/model/transform.hpp>

namespace enclos::detail {

/// How many times variables occur in the written form of f. The first `counted` of them count.
inline double occurrences(const Expr& f, std::size_t counted) {
    std::unordered_map<const Node*, double> counts;
    for (const Node* node : postorder(*f.node(), is_constant)) {
        double count = node->kind == Kind::variable && node->variable < counted ? 1 : 0;
        for (const NodePtr& operand : node->operands) count += counts[operand.get()];
        counts[node] = count;
    }
    return counts[f.node().get()];
}

/// Whether f is certainly defined everywhere.
inline bool is_total(const Expr& f) {
    const RoundingGuard guard;
    Constants<Interval> constants;
    return std::ranges::all_of(postorder(*f.node(), is_constant), [&](const Node* node) {
        if (node->constant) return constants(*node).continuous;
        LeanVector<Interval> x;
        for (const NodePtr& operand : node->operands)
            x.push_back(operand->constant ? constants(*operand).range : Interval::entire());
        return x.empty() || Constants<Interval>::apply(*node, x).continuous;
    });
}

/// Atom j is variable j; others follow as they are met.
class Atoms {
public:
    /// Variables from `counted` on are parameters: a form may repeat them at no cost.
    Atoms(const Problem& problem, std::size_t counted) : counted_(counted) {
        for (std::size_t j = 0; j < problem.variable_count(); ++j)
            number_of(problem.variable_at(j));
    }
    explicit Atoms(const Problem& problem) : Atoms(problem, problem.variable_count()) {}

    std::size_t number_of(const Expr& atom) {
        const auto [entry, fresh] = numbers_.try_emplace(atom.node().get(), atoms_.size());
        if (fresh) {
            atoms_.push_back(atom);
            costs_.push_back(cost(atom));
        }
        return entry->second;
    }

    const Expr& operator[](std::size_t atom) const { return atoms_[atom]; }
    [[nodiscard]] double cost(std::size_t atom) const { return costs_[atom]; }
    [[nodiscard]] double cost(const Expr& f) const { return occurrences(f, counted_); }

private:
    std::size_t counted_;
    std::vector<Expr> atoms_;
    std::vector<double> costs_;
    std::unordered_map<const Node*, std::size_t> numbers_;
};

/// Whether a product or power of sums is multiplied out, or those sums are atoms.
enum class Brackets { multiplied, kept };

class Expansion {
public:
    /// `inside` gives the new form of an expression that stands inside an atom.
    using Inside = std::function<Expr(const Node&)>;

    Expansion(Atoms& atoms, Brackets brackets, Inside inside = expr_of)
        : atoms_(atoms), brackets_(brackets), inside_(std::move(inside)) {}

    /// Equal to f wherever f is defined.
    Polynomial operator()(const Expr& f) {
        parts_.clear();
        met_.clear();
        for (const Node* node : postorder(*f.node(), [](const Node& n) { return is_atom(n); })) {
            std::optional<Polynomial> part = is_atom(*node) ? std::nullopt : expand(*node);
            overflowed_ |= !part && !is_atom(*node);
            work_ += (parts_[node] = part ? std::move(*part) : atom(renewed(*node))).size() + 1;
        }
        return std::move(parts_[f.node().get()]);
    }

    /// The atoms of the last expression that may be undefined somewhere.
    [[nodiscard]] std::vector<std::size_t> partial_atoms() const {
        std::vector<std::size_t> partial(met_.begin(), met_.end());
        std::erase_if(partial, [this](std::size_t atom) { return is_total(atoms_[atom]); });
        return partial;
    }

    /// Whether any expression so far had a part too large to expand.
    [[nodiscard]] bool overflowed() const { return overflowed_; }

    /// How many terms it has computed.
    [[nodiscard]] std::size_t work() const { return work_; }

    /// Whether the node is no polynomial in its operands.
    static bool is_atom(const Node& node) {
        switch (node.kind) {
            case Kind::number:
                return std::abs(node.number.exponent()) > most_digits ||
                       std::ssize(node.number.digits()) > most_digits;
            case Kind::negation:
            case Kind::sum:
            case Kind::product:
                return false;
            case Kind::power:
                return node.exponent < 0;
            case Kind::quotient:
                return !is_rational(*node.operands[1]);
            default:
                return true;
        }
    }

private:
    static constexpr std::size_t most_terms = 2'000;
    static constexpr std::size_t most_bits = 20'000;
    static constexpr std::int64_t most_digits = 2'000;
    static constexpr std::int64_t highest_degree = 1'000'000;

    static bool is_rational(const Node& node) {
        return node.constant &&
               std::ranges::all_of(
                   postorder(node, [](const Node&) { return false; }), [](const Node* part) {
                       return part->kind != Kind::pi && part->kind != Kind::interval &&
                              part->kind != Kind::call;
                   });
    }

    static Polynomial constant(const Rational& value) {
        return value == 0 ? Polynomial() : Polynomial{{Monomial(), value}};
    }

    Polynomial atom(const Expr& f) {
        const std::size_t number = *met_.insert(atoms_.number_of(f)).first;
        return {{Monomial{{number, 1}}, 1}};
    }

    /// An operand does not become a constant: x^(y - y + 2) is not defined where x^2 is.
    Expr renewed(const Node& node) {
        if (node.constant || !is_atom(node)) return expr_of(node);
        std::vector<Expr> x = operands_of(node);
        for (Expr& operand : x) {
            if (operand.is_constant()) continue;
            if (const Expr other = inside_(*operand.node()); !other.is_constant()) operand = other;
        }
        return node.kind == Kind::call ? call(*node.op, x) : rebuild(node, x);
    }

    std::optional<Polynomial> expand(const Node& node) {
        const auto operand = [&](std::size_t k) -> const Polynomial& {
            return parts_[node.operands[k].get()];
        };
        switch (node.kind) {
            case Kind::number: {
                const Rational digits(
                    BigInteger(node.number.is_zero() ? "0" : node.number.digits()));
                const Rational scale(
                    pow(BigInteger(10), static_cast<unsigned>(std::abs(node.number.exponent()))));
                return constant(node.number.exponent() < 0 ? digits / scale : digits * scale);
            }
            case Kind::negation:
                return multiple(operand(0), -1);
            case Kind::sum: {
                Polynomial total;
                for (std::size_t k = 0; k < node.operands.size(); ++k)
                    add_multiple(total, operand(k), 1);
                return checked(std::move(total));
            }
            case Kind::quotient:
                if (operand(1).size() != 1 || !operand(1).begin()->first.empty())
                    return std::nullopt;
                return checked(multiple(operand(0), 1 / operand(1).begin()->second));
            case Kind::power:
                return raise(factor(*node.operands[0]), node.exponent);
            default:
                return expand_product(node);
        }
    }

    std::optional<Polynomial> expand_product(const Node& node) {
        const bool only_scales = std::ranges::count(node.operands, false, &Node::constant) <= 1;
        std::optional<Polynomial> total = constant(1);
        for (const NodePtr& operand : node.operands) {
            if (total)
                total = times_within_budget(*total,
                                            only_scales ? parts_[operand.get()] : factor(*operand));
        }
        return total;
    }

    Polynomial factor(const Node& node) {
        const Polynomial& part = parts_[&node];
        return brackets_ == Brackets::kept && part.size() > 1 ? atom(inside_(node)) : part;
    }

    static std::optional<Polynomial> raise(const Polynomial& base, int exponent) {
        if (exponent == 0) return constant(1);
        std::optional<Polynomial> result = raise(base, exponent / 2);
        if (result) result = times_within_budget(*result, *result);
        return result && exponent % 2 == 1 ? times_within_budget(*result, base) : result;
    }

    static std::optional<Polynomial> times_within_budget(const Polynomial& p, const Polynomial& q) {
        if (p.size() * q.size() > 10 * most_terms) return std::nullopt;
        return checked(multiply(p, q));
    }

    static std::optional<Polynomial> checked(Polynomial p) {
        const auto is_small = [](const auto& term) {
            return degree(term.first) <= highest_degree && bit_size(term.second) <= most_bits;
        };
        if (p.size() > most_terms || !std::ranges::all_of(p, is_small)) return std::nullopt;
        return p;
    }

    Atoms& atoms_;
    Brackets brackets_;
    Inside inside_;
    std::unordered_map<const Node*, Polynomial> parts_;
    std::set<std::size_t> met_;
    std::size_t work_ = 0;
    bool overflowed_ = false;
};

}  // namespace enclos::detail
