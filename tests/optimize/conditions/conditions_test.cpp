#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/stop.hpp>
#include <enclos/eval/tape/work.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/model/builtins.hpp>
#include <enclos/model/integers.hpp>
#include <enclos/optimize/conditions/conditions.hpp>

#include "support/random.hpp"

using namespace enclos;
using namespace enclos::test;

namespace conditions_test {

using Point = std::vector<double>;

constexpr int trials = 400;

/// Takes no offer.
struct FixedIncumbent final : detail::Incumbent {
    double level = inf;
    Point best;
    Point offered;

    [[nodiscard]] double cutoff() const override { return level; }
    [[nodiscard]] std::span<const double> point() const override { return best; }
    void offer(std::span<const double> guess, const Box& /*box*/) override {
        offered.assign(guess.begin(), guess.end());
    }
};

/// The conditions, in a search whose nodes are so dear that every method runs.
class Conditions {
public:
    explicit Conditions(const Problem& problem, std::uint64_t work_per_node = 400'000)
        : conditions_(detail::make_optimality_conditions(problem, {})), work_(work_per_node) {
        const Box whole = with_objective(problem.box(), inf);
        for (int node = 0; node < 12; ++node) {
            Box box = whole;
            contract(box);
        }
    }

    static Box with_objective(const Box& variables, double cutoff) {
        Box box(variables.size() + 1, Interval(-inf, cutoff));
        std::copy(variables.begin(), variables.end(), box.begin());
        return box;
    }

    bool contract(Box& box, const Point& multipliers = {}, const Point& guess = {},
                  const Point& best = {}) {
        const RoundingGuard guard;
        detail::work_done += work_;
        incumbent_.level = std::min(incumbent_.level, box[box.size() - 1].hi());
        incumbent_.best = best;
        const std::atomic<bool> interrupt = work_to_stop >= 0;
        const detail::StopScope scope(inf, &interrupt);
        if (interrupt)
            detail::next_poll = static_cast<std::int64_t>(detail::work_done) + work_to_stop;
        return conditions_->contract(box, multipliers, guess, incumbent_);
    }

    int work_to_stop = -1;  ///< Unless negative, each call is interrupted after this much work.

    [[nodiscard]] const Point& offered() const { return incumbent_.offered; }

    void replace_by_clone() { conditions_ = conditions_->clone(); }

private:
    std::unique_ptr<detail::OptimalityConditions> conditions_;
    std::uint64_t work_;
    FixedIncumbent incumbent_;
};

/// The same function for the same seed, of variables or of constants.
Expr random_function(Random& random, const std::vector<Expr>& x, int depth) {
    const auto number = [&] { return Expr(random.integer(-20, 20)) / 7; };
    const Expr& variable = x[random.index(x.size())];
    if (depth == 0) return random.one_in(2) ? variable : variable + number();
    const Expr a = random_function(random, x, depth - 1);
    const Expr b = random_function(random, x, random.integer(0, depth - 1));
    const Expr c = number();
    const int n = random.integer(-3, 6);
    const std::vector<Expr> common{a + b, a - c * b, a * b,     c * a * b * variable + a * variable,
                                   a / b, sqr(a),    a * log(a)};
    if (!random.one_in(2)) return common[random.index(common.size())];
    const std::vector<Expr> rare{exp(a / 2),
                                 log(a),
                                 sqrt(a),
                                 sin(a),
                                 cos(a),
                                 tan(a),
                                 sinh(a / 2),
                                 cosh(a / 2),
                                 tanh(a),
                                 asin(a / 3),
                                 acos(a / 3),
                                 atan(a),
                                 asinh(a),
                                 acosh(a),
                                 atanh(a / 3),
                                 abs(a),
                                 floor(a),
                                 min(a, b),
                                 max(a, b),
                                 atan2(a, b),
                                 pow(a, n),
                                 pow(a, Expr(2 * n + 1) / 4),
                                 detail::call<detail::Pow>(a, b),
                                 variable * (c + log(variable / b)),
                                 (a + b) * log(b) - c * a * log(b)};
    return rare[random.index(rare.size())];
}

/// A problem that is built round a feasible point.
struct Planted {
    Problem problem;
    Point point;
    std::vector<Expr> variables;
    std::vector<Expr> constants;

    double unit = 1;  ///< Of the problem's own variables.

    Planted(Random& random, bool may_have_integers) {
        for (int j = random.integer(1, 4); j > 0; --j) {
            const bool is_integer = may_have_integers && random.one_in(6);
            const double p = is_integer ? random.integer(-1, 3) : random.integer(-16, 48) / 16.0;
            const auto reach = [&] { return random.one_in(4) ? 0 : random.integer(1, 40); };
            const Domain domain{Expr(p) - Expr(reach()) / 10, Expr(p) + Expr(reach()) / 10};
            const std::string name = "x" + std::to_string(j);
            variables.push_back(is_integer ? problem.integer_variable(name, domain)
                                           : problem.variable(name, domain));
            point.push_back(p);
            constants.emplace_back(p);
        }
    }

    /// Its functions see each variable less `shift` units, and in units. Both are powers of two.
    Planted(Random& random, double unit_of_variables, double shift) : unit(unit_of_variables) {
        for (int j = random.integer(1, 8); j > 0; --j) {
            const double p = random.integer(-16, 48) / 16.0;
            const Domain domain{Expr((shift - 2) * unit), Expr((shift + 4) * unit)};
            variables.push_back(problem.variable("x" + std::to_string(j), domain) / unit - shift);
            point.push_back((shift + p) * unit);
            constants.emplace_back(p);
        }
    }

    /// It is defined at the point, and zero there.
    Expr vanishing(Random& random, int depth) const {
        while (true) {
            const std::uint64_t seed = random.index(1U << 30U);
            Random first(seed);
            Random second(seed);
            const Expr value = random_function(first, constants, depth);
            const auto enclosure = detail::Constants<Interval>()(*value.node());
            if (enclosure.continuous && mag(enclosure.range) < 1e6)
                return random_function(second, variables, depth) - value;
        }
    }

    Expr linear(Random& random) const {
        Expr total = 0;
        for (std::size_t j = 0; j < point.size(); ++j)
            total += Expr(random.integer(-2, 5)) / 3 * (variables[j] - constants[j]);
        return total;
    }

    /// Returns a function that is zero at the point, and not negative where the constraint holds.
    Expr add_constraint(Random& random) {
        Expr g = random.one_in(3) ? linear(random) : vanishing(random, random.integer(1, 2));
        const Expr radius = random.one_in(2) ? Expr(1) / 8 : 1e-8_exact;
        switch (random.integer(0, 4)) {
            case 0:
                problem.add(g == 0);
                return g;
            case 1:
                problem.add(abs(g - radius) <= radius);
                return g;
            case 2:
                problem.add(g >= 0);
                return g;
            case 3:
                problem.add(g <= 0);
                return -g;
            default:
                problem.add(g < radius);
                return 0;
        }
    }

    /// Returns how many of the boxes were narrowed. The objective is zero at the point.
    int check_boxes(Random& random, bool is_interrupted = false) const {
        Conditions conditions(problem, 200'000);
        if (random.one_in(4)) conditions.replace_by_clone();
        int narrowed = 0;
        for (int trial = 0; trial < 8; ++trial) {
            Box box = Conditions::with_objective(problem.box(), trial < 2 ? 1e-3 : 0);
            const double scale = std::ldexp(unit, random.integer(-12, 2));
            Point guess;
            for (std::size_t j = 0; j < point.size(); ++j) {
                const auto reach = [&] { return random.one_in(3) ? 0 : random.uniform(0, scale); };
                const double lo = point[j] - reach();
                box[j] = intersect(box[j], Interval(lo, point[j] + reach()));
                guess.push_back(random.uniform(box[j].lo(), box[j].hi()));
            }
            Point multipliers(random.one_in(2) ? problem.constraints().size() : 0);
            for (double& m : multipliers) m = random.integer(-1, 1);
            if (is_interrupted) conditions.work_to_stop = random.integer(0, 1 << (8 + trial));
            const Box before = box;
            REQUIRE(
                conditions.contract(box, multipliers, guess, random.one_in(3) ? point : Point()));
            for (std::size_t j = 0; j < point.size(); ++j) REQUIRE(contains(box[j], point[j]));
            REQUIRE(contains(box[point.size()], 0));
            narrowed += box == before ? 0 : 1;
        }
        return narrowed;
    }
};

Problem model(const std::string& variables, const std::string& objective,
              const std::string& constraints = "") {
    return read_minibex("variables " + variables + "; minimize " + objective + ";" +
                        (constraints.empty() ? "" : "constraints " + constraints + "; end"));
}

/// The variables that are left of a box.
Box left_of(const Problem& problem, const Box& variables, double cutoff = inf) {
    Box box = Conditions::with_objective(variables, cutoff);
    const bool is_left = Conditions(problem, 4'000'000).contract(box);
    Box result(variables.size(), Interval::empty());
    if (is_left) std::copy_n(box.begin(), result.size(), result.begin());
    return result;
}

TEST_CASE("the bound of second order keeps each feasible point below the cutoff") {
    int narrowed = 0;
    for (int seed = 0; seed < scaled(trials); ++seed) {
        CAPTURE(seed);
        Random random(static_cast<std::uint64_t>(seed));
        Planted planted(random, true);
        for (int k = random.integer(0, 2); k > 0; --k) planted.add_constraint(random);
        // No variable in a band moves alone, so no condition of first order applies.
        planted.problem.add(abs(sum(planted.variables)) <= 1000);
        planted.problem.minimize(planted.vanishing(random, random.integer(1, 3)));
        narrowed += planted.check_boxes(random);
    }
    CHECK(narrowed > scaled(3 * trials));
}

TEST_CASE("the conditions keep a planted global minimiser") {
    int narrowed = 0;
    for (int seed = 0; seed < scaled(trials); ++seed) {
        CAPTURE(seed);
        Random random(static_cast<std::uint64_t>(seed) + 1'000'000);
        Planted planted(random, true);
        Expr objective = 0;
        for (int k = random.integer(-1, 2); k > 0; --k) objective += planted.add_constraint(random);
        for (std::size_t j = 0; j < planted.point.size(); ++j) {
            const Expr d = planted.variables[j] - planted.constants[j];
            const Interval domain = planted.problem.box()[j];
            const Expr pole = Expr(1) / 1024;
            const std::vector<Expr> terms{sqr(d),
                                          abs(d) + d / 2,
                                          max(d, -d / 3),
                                          sqrt(abs(d)),
                                          sqr(1 / (d + pole) - 1 / pole),
                                          1 - cos(5 * d),
                                          domain.lo() == planted.point[j] ? d * (5 - d) : 0 * d,
                                          domain.hi() == planted.point[j] ? -d : pow(d, 4)};
            objective += terms[random.index(terms.size())];
        }
        for (int k = random.integer(0, 2); k > 0; --k) {
            const Expr h = planted.vanishing(random, random.integer(1, 2));
            objective += random.one_in(4) ? abs(h) : sqr(h);
        }
        planted.problem.minimize(objective);
        narrowed += planted.check_boxes(random);
    }
    CHECK(narrowed > scaled(3 * trials));
}

TEST_CASE("the conditions keep a minimiser at any scale, and if they are interrupted") {
    int narrowed = 0;
    for (int seed = 0; seed < scaled(trials / 2); ++seed) {
        CAPTURE(seed);
        Random random(static_cast<std::uint64_t>(seed) + 2'000'000);
        const auto any_scale = [&] {
            const int most = random.one_in(3) ? 1000 : random.one_in(2) ? 170 : 30;
            return std::ldexp(1, random.integer(-most, most));
        };
        const double unit = std::clamp(any_scale(), 0x1p-900, 0x1p900);
        Planted planted(random, unit, std::ldexp(1, random.one_in(2) ? 0 : random.integer(1, 44)));
        Expr objective = 0;
        for (int k = random.integer(0, 4); k > 0; --k) objective += planted.add_constraint(random);
        for (int k = random.integer(1, 8); k > 0; --k) {
            const Expr h = random.one_in(3) ? planted.vanishing(random, 1) : planted.linear(random);
            objective += (random.one_in(4) ? any_scale() : 1) * sqr(h);
        }
        planted.problem.minimize(any_scale() * objective);
        narrowed += planted.check_boxes(random, random.one_in(3));
    }
    CHECK(narrowed > scaled(trials / 2));
}

TEST_CASE("a monotonic or concave variable goes to a bound of its domain") {
    const Problem rising = model("x in [0.1, 5]; y in [-1, 1]", "exp(x) + x * y^2");
    const Box face = left_of(rising, rising.box());
    CHECK(subset(detail::enclose_constant(0.1_exact), face[0]));
    CHECK(width(face[0]) < 1e-16);
    CHECK(left_of(rising, {Interval(1, 2), Interval(-1, 1)}).is_empty());

    const Problem concave = model("x in [0, 1]; y in [0, 1]", "x - x^2 + y - y^2 + x * y / 8");
    CHECK(left_of(concave, {Interval(0, 0.75), Interval(0.25, 1)}) ==
          Box{Interval(0), Interval(1)});

    Problem whole;
    whole.minimize(exp(whole.integer_variable("k", {0, 9})));
    CHECK(left_of(whole, {Interval(2.5, 7)})[0].hi() == 3);
}

TEST_CASE("a variable stays where a constraint, a kink or a domain may stop it") {
    for (const Problem& problem :
         {model("x in [-4, 4]", "x", "x^3 >= 1"), model("x in [-4, 4]", "x", "x^3 > 1"),
          model("x in [-4, 4]", "x", "sqrt(x - 1) <= 5"),
          model("x in [-4, 4]", "abs(x - 1) + x / 2"), model("x in [-4, 4]", "x + (x - 1)^1.5"),
          model("x in [-4, 4]", "x - 9 * floor(x)")}) {
        CHECK(contains(left_of(problem, {Interval(1, 1.5)})[0], 1));
        CHECK(contains(left_of(problem, {Interval(1)})[0], 1));
    }
}

TEST_CASE("an infimum that is not attained survives") {
    CHECK(left_of(model("x", "exp(x)"), {Interval(-inf, 0)})[0].lo() == -inf);
    CHECK(left_of(model("x", "x"), {Interval(-inf, 0)})[0].lo() == -inf);
    CHECK(left_of(model("x in [1, oo]", "1 / x"), {Interval(2, inf)})[0].hi() == inf);
    for (const char* objective : {"ln(x)", "-1 / x", "x + 0 * ln(x)"}) {
        const Interval left = left_of(model("x in [-1, 1]", objective), {Interval(0, 1)})[0];
        CHECK(left.lo() == 0);
        CHECK(left.hi() > 0);
    }
}

TEST_CASE("the gradient's zeros narrow a box without a cutoff") {
    const Problem problem = model("x in [-9, 9]; y in [-9, 9]", "exp(x) - 2*x + (y - x)^2 / 9");
    const Box left = left_of(problem, {Interval(-1, 2), Interval(-1, 2)});
    CHECK(contains(left[0], std::log(2)));
    CHECK(max_width(left) < 1e-3);
}

TEST_CASE("one call bounds a whole box round a minimum") {
    const auto is_settled = [](const Problem& problem, double minimum) {
        return left_of(problem, problem.box(), minimum - 1e-6).is_empty() &&
               !left_of(problem, problem.box(), minimum + 1e-9).is_empty();
    };
    const std::string cube = "x in [0, 1]; y in [0, 1]; z in [0, 1]";
    SECTION("convex, with terms that cancel") {
        CHECK(is_settled(model(cube, "9*x*ln(x) + y*ln(y) + z*ln(z) - 8*x*ln(x)", "x + y + z = 1"),
                         -std::log(3)));
    }
    SECTION("convex only along a thick equation") {
        CHECK(is_settled(model(cube, "-x*y - y*z - x*z", "abs(x + y + z - 1) <= 1e-8"),
                         -(1 + 2e-8) / 3));
    }
    SECTION("on a curved constraint") {
        CHECK(is_settled(model(cube, "-x*y*z", "x^2 + y^2 + z^2 = 0.75"), -0.125));
        CHECK(is_settled(model(cube, "-x*y*z", "x^2 + y^2 + z^2 <= 0.75"), -0.125));
    }
}

TEST_CASE("a search of the first box refutes later nodes, or offers a better point") {
    const Problem camel =
        model("x in [-3, 3]; y in [-2, 2]", "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4");
    CHECK(left_of(camel, camel.box(), -1.031629).is_empty());

    Conditions conditions(camel, 4'000'000);
    Box box = Conditions::with_objective(camel.box(), -1);
    REQUIRE(conditions.contract(box));
    REQUIRE(conditions.offered().size() == 2);
    CHECK(std::abs(conditions.offered()[1]) == Approx(0.7127).margin(0.1));
    CHECK(subset(Interval(-0.7127, 0.7127), box[1]));
}

TEST_CASE("what is refuted of the first box says nothing of a node outside it") {
    const Problem problem = model("x in [-3, 3]", "(x^2 - 1)^2 + x / 2");
    const auto conditions = detail::make_optimality_conditions(problem, {});
    FixedIncumbent incumbent;
    incumbent.level = 0;
    const RoundingGuard guard;
    for (int node = 0; node < 8; ++node) {
        Box box{node == 0 ? Interval(0, 3) : Interval(-3, 1), Interval(-inf, 0)};
        detail::work_done += 4'000'000;
        const bool is_left = conditions->contract(box, {}, {}, incumbent);
        if (node > 0) CHECK((is_left && !disjoint(box[0], Interval(-1.05746, -1.05745))));
    }
}

TEST_CASE("conditions that gain nothing take a small share of the work") {
    const Problem problem =
        model("x in [-9, 9]; y in [-9, 9]", "sin(1e15*x*y) * cos(1e15*(x - y^2))");
    const auto conditions = detail::make_optimality_conditions(problem, {});
    const RoundingGuard guard;
    constexpr std::uint64_t per_node = 10000;
    std::uint64_t spent = 0;
    FixedIncumbent incumbent;
    incumbent.level = 2;
    for (std::uint64_t node = 1; node <= 8000; ++node) {
        Box box = Conditions::with_objective(problem.box(), 2);
        box[2] = Interval(-1, 2);
        const std::uint64_t start = detail::work_done += per_node;
        REQUIRE(conditions->contract(box, {}, {}, incumbent));
        spent += detail::work_done - start;
        if (node <= 2) CHECK(spent == 0);
    }
    CHECK(spent > 0);
    CHECK(spent < 8000 * per_node / 12);
}

}  // namespace conditions_test
