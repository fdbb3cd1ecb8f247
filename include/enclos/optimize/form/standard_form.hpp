// The problem that the optimiser works on: its objective is minimised, relaxed equations are bands,
// and an objective variable is substituted. That variable keeps its place, fixed at zero and
// unused, so that all others keep their numbers. Call under a guard.
#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include <enclos/eval/evaluator.hpp>
#include <enclos/model/dag/substitution.hpp>
#include <enclos/optimize/form/band.hpp>
#include <enclos/optimize/form/objective_variable.hpp>

namespace enclos::detail {

inline Box leading_sides(const Box& box, std::size_t count) {
    Box result(count);
    std::copy_n(box.begin(), std::min(count, box.size()), result.begin());
    return result;
}

/// An equation as a band of this radius; any other constraint as it is.
inline Constraint relaxed(const Constraint& constraint, const Expr& radius) {
    if (constraint.relation == Relation::equal && integer_operand(constraint) == nullptr)
        return abs(constraint.function()) <= radius;
    // As a problem keeps an equation among integers.
    const std::optional<Band> band = band_of(constraint);
    return band && band->radius.same_as(0) ? constraint.lhs <= radius : constraint;
}

/// Whether f is a polynomial in integer variables with integer coefficients.
inline bool takes_whole_values(const Problem& problem, const Expr& f) {
    for (const Node* node : postorder(*f.node(), is_constant)) {
        if (node->kind == Kind::variable && !problem.is_integer(node->variable)) return false;
        if (node->constant
                ? !integer_value(expr_of(*node))
                : node->kind == Kind::quotient || node->kind == Kind::call || node->exponent < 0)
            return false;
    }
    return true;
}

class StandardForm {
public:
    /// Of a problem with an objective.
    StandardForm(const Problem& original, double relax) {
        const auto& [function, is_maximised] = *original.objective();
        const Expr objective = is_maximised ? -function : function;
        const auto found = find_objective_variable(original, objective);
        if (!found || !eliminate(original, *found, relax)) {
            problem_ = relax > 0 ? original.without_constraints() : original;
            if (relax > 0) {
                const Expr radius(relax);
                for (const Constraint& constraint : original.constraints())
                    problem_.add(relaxed(constraint, radius));
            }
            problem_.minimize(objective);
        }
        const Box domain = problem_.box();
        root_ = leading_sides(domain, domain.size() + 1);
        root_[domain.size()] =
            evaluator_of(problem_, problem_.objective()->function).evaluate(0, domain).range;
        is_whole_ = takes_whole_values(problem_, problem_.objective()->function);
    }

    [[nodiscard]] const Problem& problem() const { return problem_; }

    /// The domain, and then a range of the objective on it.
    [[nodiscard]] const Box& root() const { return root_; }

    /// Those that the objective can take at a feasible point.
    [[nodiscard]] Interval possible(const Interval& values) const {
        return is_whole_ ? integers_in(values) : values;
    }

    /// Turns a box of the original into one of this form.
    void enter(Box& box) const {
        if (eliminated_) box[eliminated_->variable] = Interval(0);
    }

    /// The reverse, for the points of the box whose objective lies in `values`.
    void leave(Box& box, const Interval& values) {
        if (!eliminated_) return;
        Eliminated& t = *eliminated_;
        const Interval side = intersect(intersect(t.value.evaluate(0, box).range, t.domain),
                                        (values - t.offset) / t.slope);
        box[t.variable] = side.is_empty() ? t.domain : side;
    }

    /// The same with no evaluation, and so coarser.
    void leave(Box& box) const {
        if (eliminated_) box[eliminated_->variable] = eliminated_->domain;
    }

private:
    /// The objective is slope * variable + offset.
    struct Eliminated {
        std::size_t variable;
        Evaluator value;
        Interval domain;
        Interval slope;
        Interval offset;
    };

    static Evaluator evaluator_of(const Problem& problem, const Expr& f) {
        Problem bare = problem.without_constraints();
        add_function(bare, f);
        return Evaluator(bare);
    }

    /// The value that the equation gives the variable; if it is relaxed, the best of them.
    static Expr best_value(const ObjectiveVariable& t, bool least_is_best, double relax) {
        const auto& [slope, rest] = t.in_equation;
        const Interval a = enclose_constant(slope);
        Expr sum = rest.value_or(Expr(0));
        if (relax > 0) sum = (a.lo() > 0) == least_is_best ? sum + relax : sum - relax;
        return a == Interval(-1) ? sum : a == Interval(1) ? -sum : -sum / slope;
    }

    bool eliminate(const Problem& original, const ObjectiveVariable& t, double relax) {
        const auto& [slope, offset] = t.in_objective;
        const Interval scale = enclose_constant(slope);
        const bool least_is_best = scale.lo() > 0;
        const Expr value = best_value(t, least_is_best, relax);
        Evaluator evaluator = evaluator_of(original, value);
        const Box domain = original.box();
        const Interval range = evaluator.evaluate(0, domain).range;
        const auto& [lo, hi] = original.domain(t.variable);
        const bool may_be_below =
            !lo.node()->infinite && !(range.lo() >= enclose_constant(lo).hi());
        const bool may_be_above =
            !hi.node()->infinite && !(range.hi() <= enclose_constant(hi).lo());
        // At that bound, the best value would be the bound itself and no longer the band's edge.
        if (relax > 0 && (least_is_best ? may_be_below : may_be_above)) return false;

        std::unordered_map<const Node*, Expr> images = declare_fixing(original, t.variable);
        const auto image = [&images](const Expr& f) { return substitute(f, images); };
        const Expr radius(relax);
        for (std::size_t c = 0; c < original.constraints().size(); ++c) {
            if (c == t.equation) continue;
            const Constraint& given = original.constraints()[c];
            const Constraint same{image(given.lhs), given.relation, image(given.rhs)};
            problem_.add(relax > 0 ? relaxed(same, radius) : same);
        }
        const Expr f = image(value);
        if (may_be_below) problem_.add(f >= lo);
        if (may_be_above) problem_.add(f <= hi);
        const Expr scaled = scale == Interval(1) ? f : scale == Interval(-1) ? -f : slope * f;
        problem_.minimize(offset ? scaled + *offset : scaled);
        eliminated_.emplace(Eliminated{t.variable, std::move(evaluator), domain[t.variable], scale,
                                       offset ? enclose_constant(*offset) : Interval(0)});
        return true;
    }

    /// Returns the new variable for each old one.
    std::unordered_map<const Node*, Expr> declare_fixing(const Problem& original,
                                                         std::size_t fixed) {
        std::unordered_map<const Node*, Expr> images;
        for (const Declaration& declaration : original.declarations()) {
            std::vector<Domain> domains;
            for (std::size_t k = 0; k < element_count(declaration.shape); ++k) {
                const std::size_t j = problem_.variable_count() + k;
                domains.push_back(j == fixed ? Domain(0, 0) : original.domain(j));
            }
            for (const Variable& x : problem_.declare(declaration, domains)) {
                images.emplace(original.variable_at(x.index()).node().get(), x);
                problem_.set_tolerance(x, original.tolerance(x.index()));
            }
        }
        return images;
    }

    Problem problem_;
    Box root_;
    bool is_whole_ = false;
    std::optional<Eliminated> eliminated_;
};

}  // namespace enclos::detail
