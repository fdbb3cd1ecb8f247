#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include <catch2/catch.hpp>

#include <enclos/io/checkpoint.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/io/minibex_writer.hpp>
#include <enclos/io/realpaver_reader.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/sets/pave.hpp>
#include <enclos/strategy/by_name.hpp>
#include <enclos/strategy/default.hpp>

#include "support/pavings.hpp"
#include "support/random.hpp"

namespace formulas_test {

using namespace enclos;
using Catch::Contains;
using test::check_area;
using test::kind_at;

constexpr double half_turn = std::numbers::pi;

Problem in_plane(const std::string& constraints) {
    return read_minibex("Variables x in [-4, 4]; y in [-4, 4]; Constraints " + constraints +
                        "; end");
}

TEST_CASE("pavings of formulas bracket their areas", "[sets]") {
    const auto [text, area] = GENERATE(table<std::string, double>({
        {"(x + 0.5)^2 + y^2 <= 1 or (x - 0.5)^2 + y^2 <= 1", 4 * half_turn / 3 + std::sqrt(0.75)},
        {"exists z in [-2, 2]: (z + x/2)^2 + 0.75*x^2 + y^2 <= 1", half_turn / std::sqrt(0.75)},
        {"exists z: x^2 + y^2 + z^2 = 1", half_turn},
        {"forall t in [0, 2*pi]: (x - 0.5*cos(t))^2 + (y - 0.5*sin(t))^2 <= 2.25", half_turn},
        {"exists integer k in [-3, 3]: (x - k)^2 + y^2 < 0.25", 7 * half_turn / 4},
        {"forall s in [-1, 1]: exists t in [-2, 2]: x + s = t and abs(y) <= 1", 4},
        {"exists s in [0, 1]: forall t in [0, 1]: abs(x - s - t) <= 1 and abs(y*t) <= 1", 4},
        {"exists s in [0.1, 0.1]: x^2 + y^2 <= 10*s", half_turn},
        {"at_least(2, x in [0, 2], x in [1, 3], y in [0, 1])", 10},
        {"exists t in [0, 1]: y in [0, 1] and (x = t or x = 2 + t^3 + t) and t < 2", 3},
        {"not exists integer k in [0.25, 0.75]: x*k <= 1", 64},
    }));
    CAPTURE(text);
    const Problem problem = in_plane(text);
    check_area(solve(problem, {.eps = 0.01}), area, 0.3);
    check_area(solve(read_minibex(to_minibex(problem)), {.eps = 0.1}), area, 3);
}

TEST_CASE("the proved inside of an arm's workspace is reached, and so is no proved outside",
          "[sets]") {
    test::Random random(3);
    int proved = 0;
    for (int trial = 0; trial < 6; ++trial) {
        const double reach = random.uniform(0.5, 1.5);
        const Interval shoulder = random.uniform(0, 0.3) + Interval(0, 1);
        const Interval elbow(random.uniform(-0.5, 0.5), random.uniform(1.5, 2.5));
        const double highest = random.uniform(1.5, 2);  // Of the elbow.
        const auto is_reached = [&](double x, double y) {
            const double bend = std::acos((x * x + y * y - 4 - reach * reach) / (4 * reach));
            return std::ranges::any_of(std::array{bend, -bend}, [&](double b) {
                const double a =
                    std::atan2(y, x) - std::atan2(reach * std::sin(b), 2 + reach * std::cos(b));
                return contains(elbow, b) && contains(shoulder, a) && 2 * std::sin(a) <= highest;
            });
        };
        Problem problem;
        const Variable x = problem.variable("x", {0, 3});
        const Variable y = problem.variable("y", {1.5, 2.5});
        const BoundVariable a("a", {shoulder.lo(), shoulder.hi()});
        const BoundVariable b("b", {elbow.lo(), elbow.hi()});
        const Formula reached =
            exists(a, 2 * sin(a) <= highest && exists(b, x == 2 * cos(a) + reach * cos(a + b) &&
                                                             y == 2 * sin(a) + reach * sin(a + b)));
        const bool is_negated = trial % 3 == 0;
        problem.add(is_negated ? !reached : reached);
        const Result result = solve(problem, {.eps = 0.1});
        for (int k = 0; k < 300; ++k) {
            const Box point{random.uniform(0, 3), random.uniform(1.5, 2.5)};
            const std::optional<BoxKind> kind = kind_at(result, point);
            if (kind == BoxKind::unknown) continue;
            const bool is_in = is_reached(point[0].lo(), point[1].lo());
            if (kind.has_value() != (is_in != is_negated))
                FAIL("trial " << trial << " at " << point);
            proved += is_in ? 1 : 0;
        }
    }
    CHECK(proved > 200);
}

TEST_CASE("inner boxes come close to where an arm is stretched, and no further", "[sets]") {
    const Problem problem = read_minibex(
        "Variables x in [2.8, 3.1]; y in [0, 0.3]; Constraints exists a in [-4, 4], b in [-4, 4]:"
        "x = 2*cos(a) + cos(a + b) and y = 2*sin(a) + sin(a + b); end");
    const Result result = solve(problem, {.eps = 0.01});
    check_area(result, (0.3 * std::sqrt(8.91) + 9 * std::asin(0.1)) / 2 - 0.84, 0.005);
    for (const auto& [kind, box] : result.boxes) {
        if (kind == BoxKind::inner) REQUIRE(std::hypot(box[0].hi(), box[1].hi()) < 3);
    }
}

TEST_CASE("an arm with more joints than equations has a proved inside", "[sets]") {
    const Problem problem = read_minibex(
        "Variables x in [1, 2]; y in [0, 1]; Constraints exists a in [-4, 4], b in [-4, 4], c in "
        "[-4, 4]:"
        "x = cos(a) + cos(b) + cos(c) and y = sin(a) + sin(b) + sin(c); end");
    check_area(solve(problem, {.eps = 0.1}), 1, 0.01);
}

TEST_CASE("a point where a function is undefined satisfies neither a constraint nor its negation",
          "[sets]") {
    const auto [text, length] = GENERATE(table<std::string, double>({
        {"not sqrt(x) <= 1", 3},
        {"sqrt(x) <= 1 or not sqrt(x) <= 1", 4},
        {"x < 0 or sqrt(x) <= 1", 5},
        {"sqrt(x) != 1", 4},
        {"ln(x) > 0 implies false", 1},
        {"not (asin(x) > 0 and x < 2)", 3},
        {"forall t in [0, 1]: sqrt(x - t) >= 0", 3},
        {"not forall t in [0, 1]: sqrt(x - t) >= 1", 2},
        {"not exists t in [0, 1]: sqrt(x - t) >= 1", 0},
    }));
    CAPTURE(text);
    check_area(solve(in_plane(text), {.eps = 0.02}), 8 * length, 0.7);
}

TEST_CASE("the arithmetic that stands for a formula has its solutions", "[sets]") {
    using Truth = std::function<bool(double, double)>;
    const auto [text, truth] = GENERATE(table<std::string, Truth>({
        {"asin(x) > 0.1 or acos(y) < 1",
         [](double x, double y) { return std::asin(x) > 0.1 || std::acos(y) < 1; }},
        {"acosh(x) < 1 or atanh(y) < 0.1",
         [](double x, double y) { return std::acosh(x) < 1 || (y > -1 && y <= 0); }},
        {"atan2(y, x) < 0.1 or y > 1",
         [](double x, double y) { return y < 0 || (y == 0 && x > 0) || y > 1; }},
        {"at_least(2, x != y, x < 0, not 1/y <= 1)",
         [](double x, double y) {
             return std::ranges::count(std::array{x != y, x < 0, y == 0.5}, true) >= 2;
         }},
    }));
    Hc4 hc4(in_plane(text));
    for (int i = -4; i <= 4; ++i) {
        for (int j = -4; j <= 4; ++j) {
            Box point{i / 2.0, j / 2.0};
            CAPTURE(text, i, j);
            REQUIRE(hc4.contract(point) == truth(i / 2.0, j / 2.0));
        }
    }
}

TEST_CASE("an inner box stops short of a strict bound", "[sets]") {
    const Result result = solve(in_plane("x < 1 or y != y or (x > 2 and y != 1)"), {.eps = 0.1});
    CHECK(kind_at(result, {0.5, 0.3}) == BoxKind::inner);
    CHECK(kind_at(result, {1, 0.3}) != BoxKind::inner);
    CHECK(kind_at(result, {3, 1}) != BoxKind::inner);
}

/// A formula, and its value at a point by interval arithmetic, as far as that can tell.
class RandomFormulas {
public:
    enum Truth { no, maybe, yes };
    /// Whether it is true, and whether it is false.
    using Value = std::pair<Truth, Truth>;
    using Point = std::vector<double>;

    struct Sample {
        Formula formula;
        std::function<Value(Point&)> value;
    };

    RandomFormulas(test::Random& random, std::vector<Expr> variables)
        : random_(random), variables_(std::move(variables)) {}

    Sample make(int depth) {
        const int choice = depth == 0 ? 0 : random_.integer(0, 6);
        if (choice == 0) return atom();
        if (choice == 1) {
            const Sample inner = make(depth - 1);
            return {!inner.formula, [inner](Point& p) {
                        const Value value = inner.value(p);
                        return Value(value.second, value.first);
                    }};
        }
        return choice <= 3 && variables_.size() < 4 ? quantifier(depth) : count(depth);
    }

private:
    Sample atom() {
        const std::size_t i = random_.index(variables_.size());
        const std::size_t j = random_.index(variables_.size());
        const std::size_t last = variables_.size() - 1;
        const int shape = random_.integer(0, 4);
        const double c = random_.integer(-8, 8) / 4.0;
        const auto f = [=](const auto& a, const auto& b, const auto& z) {
            return shape == 0   ? a * b + z - c
                   : shape == 1 ? sqr(a - z) + sqr(b) - 1 - c
                   : shape == 2 ? sqrt(a + 1) - b * z - c
                   : shape == 3 ? sin(a + z) + b - c
                                : z / b + floor(a) - c;
        };
        const auto relation = static_cast<Relation>(random_.integer(0, 4));
        return {Constraint{f(variables_[i], variables_[j], variables_[last]), relation, 0},
                [=](Point& p) -> Value {
                    const Interval y = f(Interval(p[i]), Interval(p[j]), Interval(p[last]));
                    if (y.is_empty()) return {no, no};
                    if (contains(y, 0)) return {maybe, maybe};
                    return detail::always_holds(relation, y) ? Value(yes, no) : Value(no, yes);
                }};
    }

    static Truth at_least_of(std::size_t needed, const std::vector<Truth>& truths) {
        const auto number = [&](Truth t) {
            return static_cast<std::size_t>(std::ranges::count(truths, t));
        };
        return number(yes) >= needed ? yes : number(yes) + number(maybe) >= needed ? maybe : no;
    }

    static Value at_least_of(std::size_t needed, const std::vector<Value>& values) {
        std::vector<Truth> trues;
        std::vector<Truth> falses;
        for (const auto& [is_true, is_false] : values) {
            trues.push_back(is_true);
            falses.push_back(is_false);
        }
        return {at_least_of(needed, trues), at_least_of(values.size() + 1 - needed, falses)};
    }

    Sample count(int depth) {
        std::vector<Sample> parts;
        std::vector<Formula> formulas;
        for (int k = random_.integer(2, 3); k > 0; --k) {
            parts.push_back(make(depth - 1));
            formulas.push_back(parts.back().formula);
        }
        const std::size_t needed = 1 + random_.index(parts.size());
        return {at_least(needed, formulas), [=](Point& p) {
                    std::vector<Value> values;
                    values.reserve(parts.size());
                    for (const Sample& part : parts) values.push_back(part.value(p));
                    return at_least_of(needed, values);
                }};
    }

    /// Over integers its value is known. Over reals, a grid can only find a witness.
    Sample quantifier(int depth) {
        const bool is_integer = random_.one_in(2);
        const BoundVariable t =
            is_integer ? BoundVariable::integer("k", {-1, 1}) : BoundVariable("t", {-1, 1});
        variables_.push_back(t);
        const Sample body = make(depth - 1);
        variables_.pop_back();
        return {exists(t, body.formula), [=](Point& p) {
                    std::vector<Value> values;
                    for (int k = -4; k <= 4; k += is_integer ? 4 : 1) {
                        p.push_back(k / 4.0);
                        values.push_back(body.value(p));
                        p.pop_back();
                    }
                    if (!is_integer) values.emplace_back(maybe, maybe);
                    return at_least_of(1, values);
                }};
    }

    test::Random& random_;
    std::vector<Expr> variables_;
};

TEST_CASE("pavings of random formulas hold every sampled solution, and inner boxes no other point",
          "[sets]") {
    test::Random random(19);
    int inner_points = 0;
    int outer_points = 0;
    for (int trial = 0; trial < test::scaled(200); ++trial) {
        Problem problem;
        const Variable x = problem.variable("x", {-2, 2});
        const Variable y = problem.variable("y", {-2, 2});
        const RandomFormulas::Sample sample = RandomFormulas(random, {x, y}).make(3);
        problem.add(sample.formula);
        const Result result = trial % 2 == 0
                                  ? solve(problem, {.eps = 0.3})
                                  : pave(SepFormula(problem), problem.box(), {.eps = 0.3});
        for (int k = 0; k < 40; ++k) {
            // Also on a grid, and at corners, where cuts and strict bounds lie.
            RandomFormulas::Point p{random.uniform(-2, 2), random.uniform(-2, 2)};
            if (k % 4 == 0) p = {random.integer(-8, 8) / 4.0, random.integer(-8, 8) / 4.0};
            if (k % 4 == 1 && !result.boxes.empty()) {
                const Box& box = result.boxes[random.index(result.boxes.size())].bounds;
                for (std::size_t j = 0; j < 2; ++j)
                    p[j] = random.one_in(2) ? box[j].lo() : box[j].hi();
            }
            const RandomFormulas::Truth truth = sample.value(p).first;
            const std::optional<BoxKind> kind = kind_at(result, {p[0], p[1]});
            inner_points += kind == BoxKind::inner ? 1 : 0;
            outer_points += kind ? 0 : 1;
            if (kind ? kind == BoxKind::inner && truth == RandomFormulas::no
                     : truth == RandomFormulas::yes)
                FAIL(to_minibex(problem) << "trial " << trial << " at " << p[0] << ", " << p[1]);
        }
    }
    CHECK(inner_points > test::scaled(400));
    CHECK(outer_points > test::scaled(400));
}

TEST_CASE("the equations of each alternative have their zeros proved", "[sets]") {
    const auto [text, zeros] = GENERATE(table<std::string, std::size_t>({
        {"x = 1 or x^2 = 2; y = x or y = -3", 6},
        {"(x^2 + y^2 = 1 and y = x) or (x = 2 and y = exp(-x))", 3},
        {"x^2 = 2; x >= 0 implies y = sqrt(x); x < 0 implies y^2 = 3", 3},
        {"x^2 = 2; y^2 = 3; forall t in [0, 1]: x*t + y > 0.5", 1},
        {"x^2 = 2; y^2 = 3; x > 0 or y > 0", 3},
        {"integer(x); integer(y); abs(x) + abs(y) <= 1; x != 0 or y = 0", 3},
        {"integer(x); x = 1 or x = 2; y^2 = x", 4},
        // Some equations fix no variable.
        {"1 = 1; y = 0; x = 1 or x = 2; forall t in [0, 1]: x + t >= 0.5", 2},
        {"integer(y); y = 1; x^2 = 2 or x^2 = 2.1; forall t in [0, 1]: x + t >= 0.5", 2},
    }));
    CAPTURE(text);
    const Result result = solve(in_plane(text));
    CHECK(result.count(BoxKind::unique) == zeros);
    CHECK(result.boxes.size() == zeros);
}

TEST_CASE("curves among the alternatives are manifolds, but for where they cross", "[sets]") {
    const Result result = solve(in_plane("x^2 + y^2 = 1 or y = x/2"), {.eps = 1e-3});
    CHECK(kind_at(result, {0, 1}) == BoxKind::manifold);
    CHECK(kind_at(result, {2, 1}) == BoxKind::manifold);
    const Interval crossing = Interval(2) / sqrt(Interval(5));
    CHECK(kind_at(result, {mid(crossing), mid(crossing) / 2}) == BoxKind::unknown);
    CHECK(result.undecided_volume < 1e-3);
}

TEST_CASE("RealPaver's conditionals are formulas", "[sets]") {
    const std::string head = "Variables x in [-4, 4], y in [-4, 4]; Constraints ";
    CHECK(solve(read_realpaver(head + "x^2 == 2, x >= 0 -> y == 1, x <= 0 -> y^2 == 2;"))
              .count(BoxKind::unique) == 3);
    // An equation may hold throughout a region.
    check_area(solve(read_realpaver(head + "x >= 0 -> max(y, 0) == 0;"), {.eps = 0.02}), 48, 0.5);
    // Where its guard is undefined, a conditional holds.
    check_area(solve(read_realpaver(head + "sqrt(x) <= 1 -> y >= 0;"), {.eps = 0.02}), 60, 0.5);
}

TEST_CASE("a plain conjunction becomes plain constraints", "[sets]") {
    Problem problem = in_plane("x^2 + y^2 = 1 and not (x < y or x > 3) and true");
    CHECK(to_minibex(problem) == to_minibex(in_plane("x^2 + y^2 = 1; x >= y; x <= 3")));
    problem.add(Formula(false));
    CHECK(solve(problem).boxes.empty());
}

TEST_CASE("a chain of any length is one level, and levels are limited", "[sets]") {
    Problem problem;
    const Variable x = problem.variable("x", {0, 4});
    Formula chain(false);
    const Formula link = x < 1;
    for (int k = 0; k < 50'000; ++k) chain = chain || link;
    problem.add(chain || x > 3);
    check_area(solve(problem, {.eps = 0.01}), 2, 0.1);
    for (int k = 0; k < 300; ++k) chain = (chain && x > 0) || x > 4;
    CHECK_THROWS_WITH(problem.add(chain), Contains("levels"));
    CHECK(problem.constraints().size() == 1);
}

TEST_CASE("a formula with a stray variable is refused", "[sets]") {
    Problem problem;
    const Variable x = problem.variable("x");
    const BoundVariable t("t");
    CHECK_THROWS_WITH(problem.add(x > 0 && (exists(t, x < t) || t > 0)),
                      Contains("outside its quantifier"));
    CHECK_THROWS_WITH(problem.add(x < t), Contains("outside its quantifier"));
    CHECK_THROWS_WITH(problem.add(x > 0 && Problem().variable("x") != 1),
                      Contains("another problem"));
    CHECK_THROWS(BoundVariable("t", {1, 0}));
    CHECK(problem.constraints().empty());
}

TEST_CASE("the words of formulas stay free as names in Minibex", "[sets]") {
    const Problem problem = read_minibex(
        "Variables not in [0, 1]; or in [0, 1]; exists in [0, 1];"
        "Constraints not <= or or or <= exists; exists in [0, 0.5]; true = 1; (true) >= not; end");
    CHECK(problem.constraints().size() == 4);
    for (const char* text :
         {"x < 1 or", "exists t in [0, 1] x < t", "(forall t: x < t) and t < 1",
          "at_least(-1, x < 1)", "not", "exists t in [0, x]: t < 1", "x < oo or true"}) {
        CAPTURE(text);
        CHECK_THROWS_AS(in_plane(text), ParseError);
    }
}

TEST_CASE("nothing drops a formula", "[sets]") {
    Problem problem = in_plane("(x + y)^2 >= 1 or x + y > 3; forall t in [0, 1]: x + y <= 2 + t");
    for (const char* name : {"icse", "expand", "factor", "groebner"}) {
        CAPTURE(name);
        CHECK(to_minibex(rewrite(problem, name).problem).find("forall t") != std::string::npos);
    }
    CHECK(detail::fingerprint(in_plane("forall t in [0, 1]: x <= t")) !=
          detail::fingerprint(in_plane("forall t in [0, 2]: x <= t")));
    CHECK(detail::fingerprint(in_plane("x < 0 or y < 0")) !=
          detail::fingerprint(in_plane("x < 0 or y <= 0")));
    problem.minimize(problem.variable_at(0));
    CHECK_THROWS_WITH(optimize(problem), Contains("quantifier"));
    Problem plain = in_plane("x >= 2 or (x >= 1 and y >= 1)");
    plain.minimize(plain.variable_at(0) + sqr(plain.variable_at(1)) / 2);
    CHECK(contains(optimize(plain, {.rel_gap = 1e-3}).optimum, 1.5));
}

TEST_CASE("a paving of a formula runs on threads, and resumes", "[sets]") {
    const Problem problem =
        in_plane("x < -3 or forall t in [0, 7]: (x - cos(t))^2 + (y - sin(t))^2 <= 4");
    check_area(solve(problem, {.eps = 0.01, .threads = 3}), 8 + half_turn, 0.2);
    std::string saved;
    const auto save = [&](const SearchState& state) {
        saved = detail::encode_checkpoint(state, problem);
    };
    const Result first = solve(problem, {.eps = 0.02, .max_solutions = 50, .on_checkpoint = save});
    REQUIRE(first.status == Status::limit);
    const SearchState state = detail::decode_checkpoint(saved, problem, "saved");
    check_area(solve(problem, {.eps = 0.02, .resume = &state}), 8 + half_turn, 0.4);
}

TEST_CASE("pavings of formulas end on unbounded domains, and on interval constants", "[sets]") {
    const Result unbounded =
        solve(read_minibex("Variables x; y; Constraints exists z: x^2 + y^2 + z^2 <= 1; end"),
              {.eps = 0.05});
    check_area(unbounded, half_turn, 0.5);
    const Problem overflowing = read_minibex(
        "Variables x in [9, 10]; y in [1e300, +oo]; Constraints x^2 - 2*x*y + 2*y^2 <= 1 or x^2 + "
        "y^2 <= 1; end");
    CHECK(solve(overflowing, {.eps = 0.1}).stats.nodes < 5000);
    const Result line =
        solve(read_minibex("Variables x; Constraints forall t: t^2 + x*t + 1 > 0 or t^2 > 9; end"));
    check_area(line, 4, 1e-6);
    const Result vague = solve(
        read_minibex("Variables x in [0, 4]; Constraints x < [1, 2] or x > 3; end"), {.eps = 1e-9});
    CHECK(vague.stats.nodes < 5000);
    check_area(vague, 2.5, 1.1);
}

}  // namespace formulas_test
