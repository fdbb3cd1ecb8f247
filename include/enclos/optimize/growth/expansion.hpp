// What a problem implies, as polynomials in its unbounded variables that must lie in ranges. All
// else goes into the coefficients: exp(x) may become the constant [0, inf]. Call under a guard.
#pragma once

#include <bit>
#include <cmath>
#include <optional>

#include <enclos/optimize/growth/polynomials.hpp>
#include <enclos/optimize/growth/subexpressions.hpp>

namespace enclos::detail::growth {

enum class Detail {
    full,
    /// Expands less, and so keeps signs: (x - y)^4 + x^2 + xy + y^2 grows by its last terms.
    coarse,
    /// A convex or concave function is an unknown of its own, bounded by tangents.
    linear,
};

/// A variable is origin + direction * unknown, so that a ray has no negative part.
struct Unknown {
    static constexpr std::size_t no_variable = ~std::size_t{0};

    std::size_t variable;
    double origin;
    double direction;
    Interval range;
};

struct Condition {
    Terms polynomial;
    Interval allowed;
};

template <OnDemand Demand = void>
class Expansion {
public:
    /// False if the allowance ran out.
    bool assign(const Subexpressions<Demand>& graph, Detail detail, const Allowance& allowance) {
        detail_ = detail;
        pool.clear();
        unknowns.clear();
        conditions.clear();
        forms_.clear();
        for (std::size_t k = 0; k < graph.size(); ++k) {
            if (!allowance.spend(10)) return false;
            const Subexpression& e = graph[k];
            std::optional<Terms> form = expand(graph, e, allowance);
            pool.discard();
            if (form && detail != Detail::full && !std::isfinite(pool.largest_factor(*form)))
                form.reset();
            if (!form) form = stand_in(graph, e);
            forms_.push_back(*form);
            if (e.is_argument && e.kind != Kind::variable && form->degree > 0 &&
                e.range != e.natural)
                conditions.push_back({*form, e.range});
        }
        return true;
    }

    /// The most terms that are sorted at once, which cannot be cut short.
    static constexpr std::size_t most_terms = 200'000;

    Polynomials<Demand> pool;
    LeanVector<Unknown> unknowns;
    LeanVector<Condition> conditions;

private:
    using Graph = Subexpressions<Demand>;

    std::optional<Terms> expand(const Graph& graph, const Subexpression& e,
                                const Allowance& allowance) {
        const std::span<const std::size_t> x = graph.operands(e);
        switch (e.kind) {
            case Kind::variable:
                if (is_bounded(e.range) || unknowns.size() == most_unknowns) return std::nullopt;
                return add_variable(e);
            case Kind::negation:
                pool.add_multiple(forms_[x[0]], Interval(-1));
                return pool.take();
            case Kind::sum:
                return sum_of(x, allowance);
            case Kind::product: {
                std::optional<Terms> total = forms_[x[0]];
                for (std::size_t k = 1; total && k < x.size(); ++k)
                    total = product_of(*total, forms_[x[k]], allowance);
                return total;
            }
            case Kind::quotient: {
                const Interval inverse = 1 / graph[x[1]].range;
                if (inverse.is_empty() || !is_bounded(inverse) ||
                    (is_bounded(e.range) && forms_[x[1]].degree > 0))
                    return std::nullopt;
                pool.add_multiple(forms_[x[0]], inverse);
                return pool.take();
            }
            case Kind::power:
                return power_of(forms_[x[0]], e, allowance);
            case Kind::call:
                if (detail_ != Detail::full || is_bounded(e.range)) return std::nullopt;
                return at_most_linear(e, x);
            default:
                return std::nullopt;
        }
    }

    Terms add_variable(const Subexpression& e) {
        const double direction = std::isfinite(e.range.hi()) ? -1 : 1;
        const double end = (direction * e.range).lo();
        const double origin = std::isfinite(end) && end < 0 ? direction * end : 0;
        pool.add_constant(Interval(origin));
        pool.add_unknown(unknowns.size(), Interval(direction));
        unknowns.push_back({e.node->variable, origin, direction, direction * (e.range - origin)});
        return pool.take();
    }

    std::optional<Terms> sum_of(std::span<const std::size_t> x, const Allowance& allowance) {
        for (const std::size_t operand : x) {
            if (pool.pending() + forms_[operand].count > most_terms) {
                const Terms part = pool.take();
                if (2 * part.count > most_terms || !allowance.spend(0)) return std::nullopt;
                pool.add_multiple(part, Interval(1));
            }
            pool.add_multiple(forms_[operand], Interval(1));
        }
        return pool.take();
    }

    std::optional<Terms> product_of(const Terms& p, const Terms& q, const Allowance& allowance) {
        const std::size_t degree = p.degree + q.degree;
        if (degree > (detail_ == Detail::linear ? 1 : highest_degree) ||
            std::uint64_t{p.count} * q.count > most_terms || !allowance.spend(0))
            return std::nullopt;
        if (p.first == q.first && p.count == q.count) {
            pool.add_square(p, Interval(1));
        } else {
            pool.add_product(p, q);
        }
        return pool.take();
    }

    [[nodiscard]] bool has_one_unknown(const Terms& p) const {
        const std::size_t unknown = pool[p].back().factors[0];
        return std::ranges::all_of(pool[p], [unknown](const Term& term) {
            return term.degree == 0 ||
                   (term.factors[0] == unknown && term.factors[term.degree - 1] == unknown);
        });
    }

    std::optional<Terms> power_of(const Terms& base, const Subexpression& e,
                                  const Allowance& allowance) {
        const int exponent = e.exponent;
        if (base.degree == 0 || exponent < 1) return std::nullopt;
        if (detail_ == Detail::coarse && exponent % 2 == 0 && !has_one_unknown(base)) {
            if (base.degree > 1) return std::nullopt;
            if (exponent > 2) return is_bounded(e.range) ? std::nullopt : at_least_square(base);
        }
        if (exponent > static_cast<int>(highest_degree)) return std::nullopt;
        // By squaring, which keeps the signs of squared coefficients.
        std::optional<Terms> total = base;
        const auto bits = static_cast<unsigned>(exponent);
        for (unsigned bit = std::bit_floor(bits) / 2; total && bit > 0; bit /= 2) {
            total = product_of(*total, *total, allowance);
            if (total && (bits & bit) != 0) total = product_of(*total, base, allowance);
        }
        return total;
    }

    /// A higher even power of u is at least k u^2 - k^2, for k >= 1.
    std::optional<Terms> at_least_square(const Terms& u) {
        constexpr double k = 0x1p10;
        if (std::uint64_t{u.count} * u.count > most_terms) return std::nullopt;
        pool.add_square(u, Interval(k));
        pool.add_constant(nonnegative<Interval>() - k * k);
        return pool.take();
    }

    std::optional<Terms> at_most_linear(const Subexpression& e, std::span<const std::size_t> x) {
        constexpr double slope = 0x1p-10;
        const Operator* const op = e.node->op;
        if (op == operator_of<Abs>() && forms_[x[0]].degree == 1) {
            pool.add_multiple(forms_[x[0]], Interval(-1, 1));
        } else if (op == operator_of<Min>() || op == operator_of<Max>()) {
            for (const std::size_t operand : x) pool.add_multiple(forms_[operand], Interval(0, 1));
        } else if (op == operator_of<Sqrt>() || op == operator_of<Log>()) {
            // ln u < sqrt u <= slope * u + 1 / (4 slope), and u >= 0.
            pool.add_multiple(forms_[x[0]], Interval(0, slope));
            pool.add_constant(Interval(std::min(e.range.lo(), 0.0), 1 / (4 * slope)));
        } else {
            return std::nullopt;
        }
        return pool.take();
    }

    /// For what is not expanded.
    Terms stand_in(const Graph& graph, const Subexpression& e) {
        if (detail_ == Detail::linear && !is_bounded(e.range) && unknowns.size() < most_unknowns &&
            add_tangents(e, graph.operands(e))) {
            pool.add_unknown(unknowns.size(), Interval(1));
            unknowns.push_back({Unknown::no_variable, 0, 1, e.range});
        } else {
            pool.add_constant(e.range);
        }
        return pool.take();
    }

    /// States that the next unknown, less slope * u, is allowed.
    void add_line(const Terms& u, const Interval& slope, const Interval& allowed) {
        pool.add_unknown(unknowns.size(), Interval(1));
        pool.add_multiple(u, -slope);
        conditions.push_back({pool.take(), allowed});
    }

    /// A gentle and a steep one on each side: the first gives better bounds, the second more.
    bool add_tangents(const Subexpression& e, std::span<const std::size_t> x) {
        const auto above = nonnegative<Interval>();
        const Operator* const op = e.kind == Kind::call ? e.node->op : nullptr;
        if (op == operator_of<Max>() || op == operator_of<Min>()) {
            for (const std::size_t operand : x)
                add_line(forms_[operand], Interval(1), op == operator_of<Max>() ? above : -above);
            return true;
        }
        if (x.size() != 1 || forms_[x[0]].degree == 0) return false;
        const auto touch = [&](double place, const Interval& side) {
            const Interval at(place);
            Interval slope = op != nullptr ? at : e.exponent * pown(at, e.exponent - 1);
            if (op != nullptr) op->rules.derivative(*op, &at, &slope);
            const Interval value = op != nullptr ? op->rules.value(*op, &at) : pown(at, e.exponent);
            add_line(forms_[x[0]], slope, value - slope * at + side);
        };
        if (e.kind == Kind::power && e.exponent > 0 && e.exponent % 2 == 0 &&
            e.exponent <= static_cast<int>(highest_degree)) {
            const double steep = std::ldexp(1.0, 16 / (e.exponent - 1));
            for (const double at : {-steep, -1.0, 1.0, steep}) touch(at, above);
        } else if (op == operator_of<Abs>()) {
            for (const double at : {-1.0, 1.0}) touch(at, above);
        } else if (op == operator_of<Exp>()) {
            for (const double at : {2.0, 12.0}) touch(at, above);
        } else if (op == operator_of<Cosh>()) {
            for (const double at : {-12.0, -2.0, 2.0, 12.0}) touch(at, above);
        } else if (op == operator_of<Sqrt>() || op == operator_of<Log>()) {
            for (const double at : {0x1p4, 0x1p18}) touch(at, -above);
        } else {
            return false;
        }
        return true;
    }

    Detail detail_ = Detail::full;
    LeanVector<Terms> forms_;  ///< Of each subexpression.
};

}  // namespace enclos::detail::growth
