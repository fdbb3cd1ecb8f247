// From a polynomial back to an expression: expanded, nested, or with the fewest occurrences that a
// bounded search finds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/algebra/expansion.hpp>
#include <enclos/algebra/writing.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

/// An expression with its number of occurrences.
struct Form {
    Expr expr;
    double cost = 0;
};

inline Form scaled(const Rational& factor, const Form& form) {
    constexpr int most_decimals = 40;
    const bool negated = factor != 1 && form.expr.node()->kind == Kind::negation;
    const BigInteger top = negated ? -numerator(factor) : numerator(factor);
    const Expr size = negated ? Expr(form.expr.node()->operands[0]) : form.expr;
    return {scaled(top, denominator(factor), size, most_decimals), form.cost};
}

/// One flat sum or product.
inline Form joined(Kind kind, const std::vector<Form>& forms) {
    std::vector<Expr> operands;
    double cost = 0;
    for (const Form& form : forms) {
        const Node& node = *form.expr.node();
        cost += form.cost;
        if (node.kind == kind) {
            for (const NodePtr& operand : node.operands) operands.emplace_back(operand);
        } else if (!node.constant || !form.expr.same_as(kind == Kind::sum ? 0 : 1)) {
            operands.push_back(form.expr);
        }
    }
    return {kind == Kind::sum ? sum(operands) : product(operands), cost};
}

inline Form monomial_form(const Monomial& m, const Atoms& atoms) {
    std::vector<Form> factors;
    for (const auto& [atom, exponent] : m) {
        factors.push_back(
            {exponent == 1 ? atoms[atom] : integer_power(atoms[atom], static_cast<int>(exponent)),
             atoms.cost(atom)});
    }
    return joined(Kind::product, factors);
}

inline Form expanded_form(const Polynomial& p, const Atoms& atoms) {
    std::vector<Form> terms;
    for (const auto& [monomial, coefficient] : p)
        terms.push_back(scaled(coefficient, monomial_form(monomial, atoms)));
    return joined(Kind::sum, terms);
}

/// Horner's scheme takes out the atom that most terms hold, again and again. The search also tries
/// the other frequent atoms, collecting by powers, and completing a square.
class FormSearch {
public:
    static Form horner(const Polynomial& p, const Atoms& atoms) {
        return FormSearch(atoms, 0).best(p);
    }
    /// `effort` bounds the words that it looks at; past it, the rest is Horner's scheme.
    static Form fewest_occurrences(const Polynomial& p, const Atoms& atoms, std::size_t effort) {
        return FormSearch(atoms, effort).best(p);
    }

private:
    /// The coefficient of each power of one atom, by increasing exponent.
    using Collected = std::map<std::int64_t, Polynomial>;

    FormSearch(const Atoms& atoms, std::size_t effort) : atoms_(atoms), effort_(effort) {}

    Form best(const Polynomial& p) {
        count_work(64 * p.size());
        const std::vector<std::size_t> repeated = repeated_atoms(p);
        if (repeated.empty()) return expanded_form(p, atoms_);
        if (const auto known = known_.find(p); known != known_.end()) return known->second;
        effort_ -= std::min(effort_, words(p));
        std::vector<Form> parts;
        for (const Polynomial& part : independent_parts(p))
            parts.push_back(part.size() == p.size() ? best_connected(p, repeated) : best(part));
        return known_[p] = joined(Kind::sum, parts);
    }

    Form best_connected(const Polynomial& p, const std::vector<std::size_t>& repeated) {
        constexpr std::size_t most_atoms = 4;
        Form winner = nested(p, repeated[0]);
        const auto consider = [&winner](const std::optional<Form>& form) {
            if (form && form->cost < winner.cost) winner = *form;
        };
        for (std::size_t k = 0; k < std::min(repeated.size(), most_atoms) && effort_ > 0; ++k) {
            if (k > 0) consider(nested(p, repeated[k]));
            consider(by_powers(p, repeated[k]));
            consider(completed_power(p, repeated[k]));
        }
        return winner;
    }

    /// x^k q + r, with no x in r.
    Form nested(const Polynomial& p, std::size_t x) {
        Polynomial with;
        Polynomial without;
        std::int64_t lowest = INT64_MAX;
        for (const auto& term : p) {
            const std::int64_t exponent = exponent_in(term.first, x);
            (exponent > 0 ? with : without).insert(term);
            if (exponent > 0) lowest = std::min(lowest, exponent);
        }
        const Form head = joined(Kind::product, {monomial_form({{x, lowest}}, atoms_),
                                                 best(multiple(with, 1, {{x, -lowest}}))});
        return joined(Kind::sum, {head, best(without)});
    }

    /// The sum of x^k q_k. Powers whose q_k are proportional share it, which finds (x + 1)(y + 2).
    std::optional<Form> by_powers(const Polynomial& p, std::size_t x) {
        std::map<Polynomial, Polynomial, KeyOrder> powers_of;
        for (const auto& [exponent, q] : collect(p, x))
            add_term(powers_of[monic(q)], exponent == 0 ? Monomial() : Monomial{{x, exponent}},
                     q.begin()->second);
        std::vector<Form> terms;
        for (const auto& [q, powers] : powers_of) {
            if (powers.size() == p.size()) return expanded_form(p, atoms_);
            terms.push_back(joined(Kind::product, {best(powers), best(q)}));
        }
        return joined(Kind::sum, terms);
    }

    /// a (x^k + b)^n + r, for a constant a and no x in b or r. Every quadratic in x^k has one.
    std::optional<Form> completed_power(const Polynomial& p, std::size_t x) {
        constexpr std::size_t most_terms = 200;
        Collected q = collect(p, x);
        q.erase(0);
        const auto n = std::ssize(q);
        const auto& [top, lead] = *q.rbegin();
        if (n < 2 || top != n * q.begin()->first || lead.size() != 1 ||
            !lead.begin()->first.empty())
            return std::nullopt;
        const Rational a = lead.begin()->second;
        Polynomial base = multiple(std::next(q.rbegin())->second, 1 / (a * n));
        add_term(base, {{x, top / n}}, 1);
        Polynomial power = base;
        for (std::int64_t k = 1; k < n; ++k) {
            if (power.size() * base.size() > most_terms) return std::nullopt;
            power = multiply(power, base);
        }
        Polynomial rest = p;
        add_multiple(rest, power, -a);
        if (std::ranges::any_of(rest,
                                [x](const auto& term) { return exponent_in(term.first, x) > 0; }))
            return std::nullopt;
        const Form inner = best(base);
        return joined(
            Kind::sum,
            {scaled(a, {integer_power(inner.expr, static_cast<int>(n)), inner.cost}), best(rest)});
    }

    static Collected collect(const Polynomial& p, std::size_t x) {
        Collected q;
        for (const auto& [monomial, coefficient] : p) {
            const std::int64_t exponent = exponent_in(monomial, x);
            q[exponent].emplace(over(monomial, {{x, exponent}}), coefficient);
        }
        return q;
    }

    /// Those that cost the most come first.
    [[nodiscard]] std::vector<std::size_t> repeated_atoms(const Polynomial& p) const {
        std::map<std::size_t, double> excess;
        for (const auto& term : p) {
            for (const AtomPower& power : term.first) {
                const auto [entry, fresh] = excess.try_emplace(power.atom, 0);
                if (!fresh) entry->second += atoms_.cost(power.atom);
            }
        }
        std::vector<std::size_t> repeated;
        for (const auto& [atom, cost] : excess) {
            if (cost > 0) repeated.push_back(atom);
        }
        sort_by_falling(repeated, [&](std::size_t atom) { return excess[atom]; });
        return repeated;
    }

    /// Terms grouped so that no atom that costs is in two groups. A constant term stays with a
    /// sole group, where it may complete a product.
    [[nodiscard]] std::vector<Polynomial> independent_parts(const Polynomial& p) const {
        std::map<std::size_t, std::size_t> parent;
        const auto root = [&parent](std::size_t k) {
            while (parent.try_emplace(k, k).first->second != k) k = parent[k] = parent[parent[k]];
            return k;
        };
        const auto group_of = [&](const Monomial& m) {
            std::size_t group = SIZE_MAX;
            for (const AtomPower& power : m) {
                if (atoms_.cost(power.atom) == 0) continue;
                if (group == SIZE_MAX) group = root(power.atom);
                parent[root(power.atom)] = group;
            }
            return group;
        };
        for (const auto& term : p) group_of(term.first);
        std::map<std::size_t, Polynomial> groups;
        for (const auto& term : p) groups[group_of(term.first)].insert(term);
        if (groups.size() - groups.count(SIZE_MAX) == 1) return {p};
        std::vector<Polynomial> parts;
        parts.reserve(groups.size());
        for (auto& [group, part] : groups) parts.push_back(std::move(part));
        return parts;
    }

    const Atoms& atoms_;
    std::size_t effort_;
    std::map<Polynomial, Form, KeyOrder> known_;
};

}  // namespace enclos::detail
