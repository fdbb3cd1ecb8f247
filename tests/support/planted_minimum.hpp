// Random problems whose global minimum and minimisers are known by construction: the objective is a
// constant plus terms that are never negative at a feasible point, and all vanish only there.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include <enclos/eval/evaluator.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/optimize/optimize.hpp>

#include "support/random.hpp"

namespace enclos::test {

struct PlantedMinimum {
    Problem problem;
    Interval optimum;             ///< As the next, rounded outward.
    std::vector<Box> optimisers;  ///< All of them.
};

class MinimumPlanter {
public:
    explicit MinimumPlanter(std::uint64_t seed) : random_(seed) {}

    PlantedMinimum plant() && {
        const int n = random_.integer(1, 4);
        for (int j = 0; j < n; ++j) add_variable("x" + std::to_string(j));
        if (reals_.size() >= 2 && random_.one_in(2)) add_coupling(true);
        if (!reals_.empty() && random_.one_in(2)) add_coupling(false);
        const Expr least = tenths(-50, 50);
        const bool is_maximised = random_.one_in(3);
        const Expr value = is_maximised ? -least : least;
        Expr f = is_maximised ? value - sum(terms_) : value + sum(terms_);
        if (random_.one_in(4)) {
            const Variable t = problem_.variable("t", random_.one_in(2) ? Domain() : Domain(-9, 9));
            problem_.add(3 * t - 3 * f == 0);
            extend({value});
            f = t;
        }
        is_maximised ? problem_.maximize(f) : problem_.minimize(f);
        PlantedMinimum result{problem_, detail::enclose_constant(value), {}};
        for (const std::vector<Interval>& point : points_) {
            Box& box = result.optimisers.emplace_back(point.size());
            std::ranges::copy(point, box.begin());
        }
        return result;
    }

private:
    Expr tenths(int lo, int hi) { return decimal(std::to_string(random_.integer(lo, hi)) + "e-1"); }

    /// Each optimiser so far goes on with each of these values.
    void extend(const std::vector<Expr>& values) {
        std::vector<std::vector<Interval>> longer;
        for (const std::vector<Interval>& point : points_) {
            for (const Expr& value : values)
                longer.emplace_back(point).push_back(detail::enclose_constant(value));
        }
        points_ = longer;
    }

    /// Positive, with waves that make local minima.
    Expr weight(const Expr& x) {
        const Expr other = problem_.variable_at(random_.index(problem_.variable_count()));
        const Expr phase = random_.integer(1, 4) * x + other;
        return random_.one_in(3) ? tenths(1, 30) : decimal("1.25") + sin(phase);
    }

    void add_variable(const std::string& name) {
        enum { inside, on_bound, at_kink, beside_pole, between_poles, twice, whole };
        const int kind = random_.integer(inside, whole);
        // A domain that ends at a pole has a bound only if that end is a double.
        const bool is_whole = kind == whole || (kind == beside_pole && !random_.one_in(4));
        const Expr p = is_whole ? Expr(random_.integer(-3, 3)) : tenths(-30, 30);
        const Expr step = kind == twice ? tenths(5, 9) : 1.0 / (1 << random_.integer(1, 9));
        const Expr below = tenths(10, 40);
        const Domain domain(kind == on_bound      ? p
                            : kind == beside_pole ? p - step
                                                  : p - below,
                            p + tenths(10, 40));
        const Variable x = kind == whole ? problem_.integer_variable(name, domain)
                                         : problem_.variable(name, domain);
        const Expr d = x - p;
        const std::vector<Expr> by_kind{sqr(x) - 2 * p * x + sqr(p),
                                        d,
                                        max(d, -3 * d),
                                        step / (d + step) + d / step - 1,
                                        sqr(d) / abs(sqr(d) - sqr(step)),
                                        sqr(d * (d - step)),
                                        sqr(d - decimal("0.3")) - decimal("0.09")};
        terms_.push_back(weight(x) * by_kind[static_cast<std::size_t>(kind)]);
        extend(kind == twice ? std::vector<Expr>{p, p + step} : std::vector<Expr>{p});
        if (kind < twice) reals_.push_back(d);
    }

    /// A constraint that is active at the optimisers, and holds the objective up.
    void add_coupling(bool is_equation) {
        const Expr& a = reals_[random_.index(reals_.size())];
        const Expr& b = is_equation && a.same_as(reals_[0]) ? reals_[1] : reals_[0];
        const Expr curved = random_.one_in(2) ? sin(a * b) : sqr(b);
        const Expr g = is_equation ? a - tenths(5, 20) * b + curved : a + 2 * curved;
        problem_.add(is_equation ? g == 0 : g >= 0);
        terms_.push_back((is_equation ? tenths(-20, 20) : tenths(0, 20)) * g);
    }

    Random random_;
    Problem problem_;
    std::vector<Expr> terms_;
    std::vector<Expr> reals_;  ///< Each less its only optimal value.
    std::vector<std::vector<Interval>> points_ = {{}};
};

/// What is false in a result, whatever its status; empty if nothing is.
inline std::string fault_in(const OptimizeResult& result, const PlantedMinimum& planted, bool all) {
    const Problem& problem = planted.problem;
    if (disjoint(result.optimum, planted.optimum)) return "the optimum is lost";
    for (const Box& point : planted.optimisers) {
        const auto meets = [&point](const Solution& box) { return !disjoint(box.bounds, point); };
        if (all && std::ranges::none_of(result.boxes, meets)) return "an optimiser is lost";
    }
    if (!result.best) return is_bounded(result.optimum) ? "a bound has no point" : "";
    Problem tests = problem;
    const std::size_t objective = detail::add_function(tests, problem.objective()->function);
    Evaluator evaluator(tests);
    for (std::size_t c = 0; c < objective; ++c) {
        const Interval range = evaluator.evaluate(c, *result.best).range;
        if (detail::never_holds(problem.constraints()[c].relation, range))
            return "best is infeasible";
    }
    if (disjoint(*result.best, problem.box())) return "best is outside the domain";
    return disjoint(evaluator.evaluate(objective, *result.best).range, result.optimum)
               ? "best is worse than its bound"
               : "";
}

inline bool meets_gap(const OptimizeResult& result, double gap = 1e-6) {
    return result.status == Status::complete && result.outcome == OptimizeOutcome::optimal &&
           width(result.optimum) <= gap * std::max(1.0, mag(result.optimum));
}

/// Interrupts a search on one thread after so many nodes in all.
class NodeLimit {
public:
    OptimizeOptions on(OptimizeOptions options, std::uint64_t nodes) {
        is_reached_ = false;
        options.interrupt = &is_reached_;
        options.progress_interval = 0;
        options.on_progress = [this, nodes](const OptimizeProgress& now) {
            if (now.nodes >= nodes) is_reached_ = true;
        };
        return options;
    }

private:
    std::atomic<bool> is_reached_ = false;
};

}  // namespace enclos::test
