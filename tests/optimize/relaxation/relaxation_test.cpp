// The default lower bounds: no feasible point below the cutoff is lost, and each method closes a
// gap that stays open without it.
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/evaluator.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/model/constants.hpp>
#include <enclos/model/integers.hpp>
#include <enclos/optimize/relaxation/default_bounding.hpp>

#include "support/random.hpp"

namespace enclos::test::relaxation {
namespace {

using detail::lifting::Methods;

class FixedCutoff final : public detail::Incumbent {
public:
    explicit FixedCutoff(double value) : value_(value) {}
    [[nodiscard]] double cutoff() const override { return value_; }
    [[nodiscard]] std::span<const double> point() const override { return {}; }
    void offer(std::span<const double> /*guess*/, const Box& /*box*/) override {}

private:
    double value_;
};

Box root_of(const Problem& problem, double cutoff) {
    Box box(problem.variable_count() + 1, Interval(-inf, cutoff));
    std::ranges::copy(problem.box(), box.begin());
    return box;
}

/// Random functions of every shape that the lifting treats in its own way.
class Shapes {
public:
    Shapes(Random& random, std::vector<Expr> variables)
        : random_(random), x_(std::move(variables)), is_awkward_(random.one_in(2)) {
        for (int k = 0; k < 2; ++k) sums_.push_back(linear());
    }

    Expr linear() {
        Expr total = random_.one_in(3) ? number() : Expr(0);
        const bool is_plain = random_.one_in(2);
        for (const Expr& x : x_) {
            if (!random_.one_in(4)) total += is_plain ? x : number() * x;
        }
        return total + variable();
    }

    Expr function() {
        Expr total = term(2);
        for (int k = random_.integer(0, 3); k > 0; --k) total += number() * term(2);
        return total;
    }

    [[nodiscard]] const Expr& shared_sum() const { return sums_[random_.index(sums_.size())]; }

private:
    static Expr real_power(const Expr& x, const Expr& y) { return detail::call<detail::Pow>(x, y); }
    Expr variable() { return x_[random_.index(x_.size())]; }
    Expr number() {
        const int digits = random_.integer(-30, 50);
        if (is_awkward_ && random_.one_in(4)) {
            if (random_.one_in(3)) return interval_constant(digits / 8.0, digits / 8.0 + 0.25);
            const int exponent = random_.integer(-20, 10) * (random_.one_in(2) ? 1 : 15);
            return decimal(std::to_string(digits / 8) + "e" + std::to_string(exponent));
        }
        return random_.one_in(2) ? Expr(digits / 8.0) : decimal(std::to_string(digits) + "e-1");
    }
    Expr operand(int depth) {
        if (depth > 0 && random_.one_in(4)) return term(depth - 1);
        return random_.one_in(3)   ? shared_sum()
               : random_.one_in(5) ? variable() + number()
                                   : variable();
    }

    Expr term(int depth) {
        const Expr u = operand(depth);
        const Expr v = operand(depth);
        if (is_awkward_ && random_.one_in(2)) return awkward(u, v);
        switch (random_.integer(0, 17)) {
            case 0:
                return u / v;
            case 1:
                return u * v * operand(depth);
            case 2:
                return pow(u, random_.integer(-3, 5)) * pow(v, random_.integer(-2, 3));
            case 3:
                return u * log(u / v);
            case 4:
                return v * log(u / v) + u * log(u);
            case 5:
                return u * (log(u) - log(v)) + log(v) * v;
            case 6:
                return real_power(u, number() / 4) * sqrt(v) * exp(log(variable()) * number());
            case 7:
                return sqr(u) + sqr(v) + number() / 2 * u * v;
            case 8:
                return sqr(u - v) + 3 * sqr(variable());
            case 9:
                return sin(u) * u + cos(number() * u) - pow(u, 3);
            case 10:
                return random_.one_in(2) ? min(u, v) : max(u, v);
            case 11:
                return abs(u) * v;
            case 12:
                return random_.one_in(2) ? atan2(u, v) : pow(u, v / 4);
            case 13:
                return random_.one_in(2) ? floor(u) * v
                                         : detail::call<detail::Chi>(u, v, variable());
            case 14:
                return exp(u / 4) / (1 + sqr(v));
            case 15:
                return +u;
            default:
                return u * v;
        }
    }

    /// Cancellation, poles, jumps, and extreme exponents.
    Expr awkward(const Expr& u, const Expr& v) {
        switch (random_.integer(0, 11)) {
            case 0:
                return u * v / u + (v - v) * u;
            case 1:
                return u / (v / u) * pow(v, 0) / (number() * u);
            case 2:
                return pow(pow(u / 4, 900) * v, 2) * pow(pow(v / 4, 40) * variable(), -40) * u;
            case 3:
                return sin(u) - sin(u) + sqr(sqrt(u)) / u + log(number() * u) * u;
            case 4:
                return atan(1 / u) * u + tan(u) + sign(u) * exp(-1 / sqr(u));
            case 5:
                return (number() * u + number()) / (number() * u + number()) * v;
            case 6:
                return number() * sqr(u) + number() * u * v + number() * sqr(v);
            case 7:
                return sqrt(abs(u)) * ceil(u) + max(u, sqr(u)) + acos(cos(u));
            case 8:
                return detail::call<detail::Chi>(u, log(v), number()) + atan2(u, u - 1);
            case 9:
                return u * v * log(u * v) + variable() * log(u / sqr(v));
            case 10:
                return real_power(abs(u), number()) * pow(sqrt(u), random_.integer(-3, 3)) * v;
            default:
                return sqr(u * v + number()) * (u + v) - exp(exp(u)) / cosh(v);
        }
    }

    Random& random_;
    std::vector<Expr> x_;
    bool is_awkward_;
    std::vector<Expr> sums_;
};

/// A problem with a feasible point, at which most constraints are active.
struct Planted {
    Problem problem;
    Box point;
    Interval value;
};

Interval value_at(const Planted& planted, const Expr& f) {
    Problem scratch = planted.problem.without_constraints();
    const std::size_t index = detail::add_function(scratch, f);
    const auto [range, is_defined] = Evaluator(scratch).evaluate(index, planted.point);
    return is_defined && mag(range) < 1e12 ? range : Interval::empty();
}

Planted plant(Random& random) {
    Planted planted;
    const auto n = static_cast<std::size_t>(random.integer(2, 5));
    const bool is_positive = random.one_in(2);
    planted.point = Box(n);
    std::vector<Expr> variables;
    for (std::size_t i = 0; i < n; ++i) {
        const bool is_integer = random.one_in(6);
        const double x = random.integer(is_positive ? 1 : -16, 16) / (is_integer ? 1.0 : 4.0);
        const auto reach = [&] {
            return random.one_in(5)    ? 0
                   : random.one_in(12) ? (random.one_in(2) ? inf : 1e8)
                                       : random.uniform(0, 4);
        };
        const double lo = is_positive ? x / (1 + std::min(reach(), 1e8)) : x - reach();
        const Domain domain{std::min(lo, x), x + reach()};
        const std::string name = "x" + std::to_string(i);
        variables.push_back(is_integer ? planted.problem.integer_variable(name, domain)
                                       : planted.problem.variable(name, domain));
        planted.point[i] = Interval(x);
    }
    Shapes shapes(random, variables);
    for (int k = random.integer(0, 4); k > 0; --k) {
        const Expr f = random.one_in(3)   ? shapes.shared_sum()
                       : random.one_in(3) ? shapes.linear()
                                          : shapes.function();
        const Interval value = value_at(planted, f);
        if (value.is_empty()) continue;
        if (width(value) == 0 && value == floor(value) && random.one_in(3)) {
            planted.problem.add(integer(f));
        } else if (random.one_in(2)) {
            planted.problem.add(random.one_in(2) ? f <= value.hi() : f > Expr(value.lo()) - 1e-3);
        } else if (value.lo() == value.hi()) {
            planted.problem.add(f == value.lo());
        } else {
            planted.problem.add(abs(f - value.lo()) <= width(value));
        }
    }
    do {
        const Expr objective = shapes.function();
        planted.problem.minimize(objective);
        planted.value = value_at(planted, objective);
    } while (planted.value.is_empty());
    return planted;
}

bool holds(const Box& box, const Planted& planted) {
    const std::size_t n = planted.point.size();
    for (std::size_t i = 0; i < n; ++i) {
        if (!subset(planted.point[i], box[i])) return false;
    }
    return !disjoint(box[n], planted.value);
}

/// Whether the root is refuted just below the minimum.
bool closes(const std::string& model, double minimum, Methods methods) {
    methods.uses_conditions = false;
    const Problem problem = read_minibex(model);
    const RoundingGuard guard;
    FixedCutoff cutoff(minimum - 1e-6);
    Box box = root_of(problem, cutoff.cutoff());
    return !detail::make_default_bounding(problem, {}, methods)->contract(box, cutoff);
}

void check_gain(bool Methods::*method, const std::string& model, double minimum) {
    INFO(model);
    Methods methods{.uses_reduced_costs = false, .tightens = false};
    methods.*method = true;
    CHECK(closes(model, minimum, methods));
    CHECK_FALSE(closes(model, minimum + 2e-6, methods));
    methods.*method = false;
    CHECK_FALSE(closes(model, minimum, methods));
}

TEST_CASE("the default lower bounds keep a feasible point below the cutoff") {
    Random random(18);
    int narrowed = 0;
    for (int trial = 0; trial < scaled(300); ++trial) {
        const Planted planted = plant(random);
        INFO("trial " << trial << ": " << planted.point << "\n" << to_minibex(planted.problem));
        const RoundingGuard guard;
        FixedCutoff cutoff(random.one_in(5) ? inf : planted.value.hi());
        const auto bounding =
            detail::make_default_bounding(planted.problem, {}, {.uses_conditions = false});
        // A split of an added side leaves the point's variables in both parts.
        std::vector<Box> holders{root_of(planted.problem, cutoff.cutoff())};
        SubBoxes parts;
        for (int nodes = 0; nodes < 12; ++nodes) {
            REQUIRE_FALSE(holders.empty());
            Box box = holders.back();
            holders.pop_back();
            const Box before = box;
            if (!bounding->contract(box, cutoff) || !holds(box, planted)) continue;
            narrowed += subset(before, box) ? 0 : 1;
            const auto can_split = [](const Interval& side) { return is_splittable(side, 0); };
            if (std::none_of(box.begin(), box.begin() + std::ptrdiff_t(planted.point.size()),
                             can_split))
                break;
            parts.clear();
            bounding->split(box, {}, parts);
            for (std::size_t k = 0; k < parts.size(); ++k) {
                REQUIRE_FALSE(subset(box, parts[k]));
                if (holds(parts[k], planted)) {
                    holders.push_back(parts[k]);
                } else if (random.one_in(2)) {
                    // Its cuts must not outlive it.
                    bounding->contract(parts[k], cutoff);
                }
            }
        }
    }
    CHECK(narrowed > scaled(700));
}

TEST_CASE("each method of the lifting closes a gap at the root") {
    check_gain(&Methods::merges_curves,
               "Variables x in [-3,3]; y in [-3,3]; Minimize x^4 - 2*x^2 + y^4 - 8*y^2;", -17);
    check_gain(&Methods::finds_convex_forms,
               "Variables x in [-9,9]; y in [-9,9]; Minimize x^2 + x*y + y^2 - 3*x - 3*y;", -3);
    check_gain(&Methods::multiplies_rows,
               "Variables p in [0,1]; q in [0,1]; y in [-1,2]; Minimize p*y + q*y - y; Constraints "
               "p + q = 1; end",
               0);
    check_gain(&Methods::adds_proportions,
               "Variables x[2] in [0,9]; y[2] in [0,9]; p in [1,3]; q in [1,3]; "
               "Minimize p*y(1) + q*y(1) - 4*y(1); Constraints x(1) + x(2) = y(1) + y(2); "
               "x(1) + 3*x(2) = p*(y(1) + y(2)); 3*x(1) + x(2) = q*(y(1) + y(2)); end",
               0);
    check_gain(&Methods::multiplies_out,
               "Variables x in [-1,1]; y in [-1,1]; z in [-1,1]; Minimize x*(y + z) - x*y - x*z;",
               0);
    check_gain(&Methods::links_monomials,
               "Variables x in [1,3]; y in [1,3]; z in [1,3]; Minimize x*y*z - 2*z; "
               "Constraints x*y >= 2; y*z >= 1; end",
               0);
    check_gain(&Methods::uses_logarithms,
               "Variables x in [0.1,9]; y in [0.1,9]; z in [0.1,9]; Minimize x + y + z; "
               "Constraints x*y*z >= 8; end",
               6);
    check_gain(&Methods::uses_logarithms,
               "Variables x in [0.1,9]; s in [0.1,9]; Minimize x*ln(x/s) - x + s;", 0);
    check_gain(&Methods::solves_relaxation,
               "Variables x in [-9,9]; y in [-9,9]; z in [-9,9]; Minimize x + y + z; "
               "Constraints x + y >= 2; y + z >= 2; x + z >= 2; end",
               3);
}

TEST_CASE("the proportions of a mixture keep its flows, also where they are all zero") {
    Random random(19);
    for (int trial = 0; trial < scaled(80); ++trial) {
        // Two flows enter and two leave, in eighths of a total that divides exactly.
        const double total = random.one_in(4) ? 0 : 8;
        const double in = total * random.integer(0, 8) / 8;
        const double out = total * random.integer(0, 8) / 8;
        const double quality = total == 0 ? random.integer(1, 3) : (in + 3 * (total - in)) / total;
        Planted planted{{}, {in, total - in, out, total - out, quality}, {}};
        Problem& problem = planted.problem;
        const std::vector<Variable> x = problem.variables("x", 4, {0, 9});
        const Variable p = problem.variable("p", {1, 3});
        const Expr mixed = random.one_in(2) ? p * (x[0] + x[1]) : p * x[2] + p * x[3];
        const Expr sign = random.one_in(2) ? 1 : -1;
        const double slack = random.one_in(2) ? 0 : 0x1p-12;
        const double lost = random.integer(-1, 1) * slack;
        planted.point[2] = Interval(std::max(out + lost, 0.0));
        problem.add(abs(sign * (x[0] + x[1] - x[2] - x[3])) <= slack);
        const Expr excess = sign * (x[0] + 3 * x[1] - mixed);
        problem.add(abs(excess) <= mag(value_at(planted, excess)));
        Expr objective = 0;
        for (const Expr& term : {p * x[2], p * x[3], Expr(x[0]), Expr(x[2]), Expr(p)})
            objective += random.integer(-5, 5) * term;
        problem.minimize(objective);
        planted.value = value_at(planted, objective);
        INFO(planted.point << "\n" << to_minibex(problem));
        const RoundingGuard guard;
        FixedCutoff cutoff(planted.value.hi());
        Box box = root_of(problem, cutoff.cutoff());
        for (std::size_t i = 0; i < planted.point.size(); ++i) {
            if (random.one_in(2))
                box[i] = intersect(box[i], planted.point[i] + Interval(-1e-6, 1e-6));
        }
        REQUIRE(detail::make_default_bounding(problem, {}, {.uses_conditions = false})
                    ->contract(box, cutoff));
        REQUIRE(holds(box, planted));
    }
}

TEST_CASE("a mixture keeps a product whose other factor has cancelled to a constant") {
    Planted planted{{}, {4, 4, 4, 4, 1, 4}, {}};
    Problem& problem = planted.problem;
    const std::vector<Variable> x = problem.variables("x", 4, {3, 5});
    const Variable p = problem.variable("p", {1, 1.25});
    const Variable w = problem.variable("w", {3, 5});
    problem.add(x[0] + x[1] == x[2] + x[3]);
    problem.add(p * x[2] + p * x[3] + w * (0 * p + 2) == x[0] + 3 * x[1]);
    problem.minimize(p);
    planted.value = Interval(1);
    const RoundingGuard guard;
    FixedCutoff cutoff(2);
    Box box = root_of(problem, cutoff.cutoff());
    REQUIRE(detail::make_default_bounding(problem, {},
                                          {.multiplies_out = false, .uses_conditions = false})
                ->contract(box, cutoff));
    CHECK(holds(box, planted));
}

TEST_CASE("an expression of any depth is lifted whole") {
    Problem problem;
    const Variable x = problem.variable("x", {0, 1});
    const Variable y = problem.variable("y", {1, 2});
    Expr f = x;
    for (int k = 0; k < 3000; ++k) f = sqrt(f + y);
    problem.minimize(f);
    const RoundingGuard guard;
    FixedCutoff cutoff(inf);
    Box box = root_of(problem, inf);
    REQUIRE(detail::make_default_bounding(problem, {})->contract(box, cutoff));
    // The golden ratio.
    CHECK(box[2].lo() > 1.618);
    CHECK(box[2].lo() < 1.6180339888);
}

/// The objective's range after the root; empty if that is refuted.
Interval root_bound(const Problem& problem) {
    const RoundingGuard guard;
    FixedCutoff cutoff(inf);
    Box box = root_of(problem, inf);
    const auto bounding = detail::make_default_bounding(problem, {}, {.uses_conditions = false});
    return bounding->contract(box, cutoff) ? box[problem.variable_count()] : Interval::empty();
}

Interval root_bound(const std::string& rest) {
    return root_bound(read_minibex("Variables x in [-1,1]; y in [-1,1]; Minimize " + rest));
}

TEST_CASE("the lifting is right at the limits of its numbers") {
    CHECK(contains(root_bound("1e-300*x^2 + 1e300*x*y - 1e300*y^2;"), 0));
    CHECK(root_bound("x; Constraints abs(x*y) <= -1; end").is_empty());
    CHECK(root_bound("x; Constraints x*y + sqrt(-1) <= 0; end").is_empty());
    CHECK(root_bound("x; Constraints 1 <= 0; end").is_empty());
    CHECK(root_bound("x*y + ln(0);").is_empty());
    CHECK(root_bound("3;") == Interval(3));

    Problem problem;
    problem.minimize(Expr(3));
    CHECK(root_bound(problem) == Interval(3));
    const Variable x = problem.variable("x", {1, 2});
    const Variable y = problem.variable("y", {1, 2});
    problem.minimize(y * log(pow(pow(x, 900) * pow(y, 900), 900)));
    CHECK(contains(root_bound(problem), 0));
}

TEST_CASE("the work of lifting grows in proportion to the model") {
    const auto work_for = [](int size, int shape) {
        Problem problem;
        std::vector<Expr> x;
        x.reserve(static_cast<std::size_t>(size));
        for (int k = 0; k < size; ++k)
            x.push_back(problem.variable("x" + std::to_string(k), {1, 2}));
        const Expr total = sum(x);
        std::vector<Expr> parts;
        for (std::size_t k = 1; k < x.size(); ++k) {
            if (shape == 1) parts.push_back(sqr(x[k] - (k % 2 == 0 ? total : total / size)));
            if (shape == 2) parts.push_back(exp(x[k] * x[k - 1] + sqr(x[k])));
        }
        problem.minimize(shape == 0 ? product(x) : sum(parts));
        double work = 0;
        const std::function<void(std::size_t)> meter = [&](std::size_t steps) {
            work += static_cast<double>(steps);
        };
        const auto* outer = std::exchange(detail::work_meter, &meter);
        detail::make_default_bounding(problem, {},
                                      {.solves_relaxation = false, .uses_conditions = false});
        detail::work_meter = outer;
        if (shape == 0) CHECK(root_bound(problem).lo() == 1);
        return work;
    };
    for (const int shape : {0, 1, 2}) {
        INFO("shape " << shape);
        const int size = shape == 0 ? 130 : shape == 1 ? 300 : 1000;
        CHECK(work_for(2 * size, shape) < 2.3 * work_for(size, shape));
    }
}

TEST_CASE("a strict inequality is refuted where it only touches") {
    CHECK(closes("Variables x in [0,1]; y in [1,2]; Minimize x; Constraints x > y; end", 9, {}));
    CHECK_FALSE(
        closes("Variables x in [0,1]; y in [1,2]; Minimize x; Constraints x >= y; end", 9, {}));
    const std::string integers =
        "Variables i in [0,9]; j in [2,9]; Minimize i; Constraints integer(i); integer(j); i > j; "
        "end";
    CHECK(closes(integers, 3, {}));
    CHECK_FALSE(closes(integers, 3.5, {}));
}

}  // namespace
}  // namespace enclos::test::relaxation
