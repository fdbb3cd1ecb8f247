#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/eval/tape/work.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/model/constants.hpp>
#include <enclos/optimize/curves/curve.hpp>

#include "support/random.hpp"

using namespace enclos;
using namespace enclos::test;

namespace curve_test {

using detail::ScalarFunction;
using detail::SupportLine;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// A user's operator with a kink, at which its derivative names one slope only.
struct Ramp {
    static constexpr std::string_view name = "ramp";
    static Interval value(const Interval& x) { return max(x, Interval(0)); }
    static bool continuous(const Interval& /*x*/) { return true; }
    static Interval derivative(const Interval& x) {
        return x.lo() >= 0 ? Interval(1) : x.hi() <= 0 ? Interval(0) : Interval(0, 1);
    }
};

/// A function of x, beside a plain evaluation of its expression.
class Subject {
public:
    explicit Subject(const std::string& text) {
        Problem problem;
        const Expr x = problem.variable("x");
        g_ = read_expression<Ramp>(text, problem);
        order_ = detail::postorder(*g_.node(), detail::is_constant);
        function_ = detail::make_scalar_function(g_, x, 1e-8);
    }

    ScalarFunction* operator->() { return function_.get(); }
    void replace(std::unique_ptr<ScalarFunction> function) { function_ = std::move(function); }

    /// Empty unless it is certainly defined.
    Interval at(double t) {
        values_.clear();
        for (const detail::Node* node : order_) {
            Enclosure<Interval> result{Interval(t), true};
            if (node->constant) {
                result = constants_(*node);
            } else if (node->kind != detail::Kind::variable) {
                operands_.clear();
                for (const auto& operand : node->operands) {
                    const auto* place = std::find(order_.begin(), order_.end(), operand.get());
                    operands_.push_back(values_[static_cast<std::size_t>(place - order_.begin())]);
                }
                result = detail::Constants<Interval>::apply(*node, operands_);
            }
            if (!result.continuous || result.range.is_empty()) return Interval::empty();
            values_.push_back(result.range);
        }
        return values_.back();
    }

private:
    Expr g_;
    detail::LeanVector<const detail::Node*> order_;
    detail::LeanVector<Interval> values_;
    detail::LeanVector<Interval> operands_;
    detail::Constants<Interval> constants_;
    std::unique_ptr<ScalarFunction> function_;
};

template <std::size_t N>
std::string one_of(Random& random, const std::array<const char*, N>& texts) {
    return texts.at(random.index(N));
}

/// In a pattern, A and B stand for expressions, C for a constant and F for a function.
std::string random_text(Random& random, int depth) {
    constexpr std::array constants{"1",      "2",  "0.5", "(-1)", "0.1",  "3",
                                   "(-2.7)", "pi", "50",  "0",    "[1,2]"};
    constexpr std::array functions{"sqrt",  "exp",  "ln",   "sin",   "cos",  "tan",   "asin",
                                   "acos",  "atan", "sinh", "cosh",  "tanh", "asinh", "acosh",
                                   "atanh", "abs",  "sign", "floor", "ceil", "sinc",  "ramp"};
    constexpr std::array leaves{"x", "x", "x", "(x-C)", "(C*x)", "(C*x+C)", "(x^3-C*x^2+C*x+C)"};
    constexpr std::array patterns{"F(A)",
                                  "F(A)",
                                  "F(A)",
                                  "F(A)",
                                  "F(A)",
                                  "F(A)",
                                  "(A+B)",
                                  "(A-C*B)",
                                  "(A*B)",
                                  "(A/B)",
                                  "(C/A)",
                                  "(A+C)",
                                  "(A^2)",
                                  "(A^3)",
                                  "(A^(-1))",
                                  "(A^(-2))",
                                  "(A^6)",
                                  "(A^0.3)",
                                  "(A^1.5)",
                                  "(A^(-0.7))",
                                  "(A^B)",
                                  "(2^A)",
                                  "min(A,B)",
                                  "max(A,C)",
                                  "atan2(A,B)",
                                  "chi(A,B,C*x)",
                                  "(A*ln(C*A))",
                                  "(A*ln(A))",
                                  "exp(C*ln(A))",
                                  "(A/(C+A))",
                                  "(A*A*B)",
                                  "sqrt(abs(A))",
                                  "abs(A)",
                                  "(A*F(A))",
                                  "(sqrt(A)*sqrt(A))",
                                  "(sqrt(A)*sqrt(2*A))",
                                  "(A^C*A^0.3)",
                                  "(A^C/sqrt(A))",
                                  "((A^1.5)^C)",
                                  "sqrt(A^2)"};
    const std::string a = depth == 0 ? "" : random_text(random, depth - 1);
    std::string text;
    for (const char c : depth == 0 ? one_of(random, leaves) : one_of(random, patterns)) {
        text += c == 'A'   ? a
                : c == 'B' ? random_text(random, random.integer(0, depth - 1))
                : c == 'C' ? one_of(random, constants)
                : c == 'F' ? one_of(random, functions)
                           : std::string(1, c);
    }
    return text;
}

Interval random_range(Random& random) {
    const auto end = [&] {
        if (random.one_in(3)) return random.integer(-4, 4) / 2.0;
        return random.one_in(6) ? random.number() : random.uniform(-4, 4);
    };
    const double a = end();
    const double length = random.one_in(8) ? inf : std::ldexp(1, random.integer(-50, 30));
    if (random.one_in(12)) return random.one_in(2) ? Interval::entire() : Interval(-1e8, 1e8);
    if (random.one_in(2)) return hull(Interval(a), Interval(end()));
    return random.one_in(2) ? Interval(a, a + length) : Interval(a - length, a);
}

double random_point(Random& random, const Interval& t) {
    const double lo = std::max(t.lo(), std::min(-1e30, t.hi()));
    const double hi = std::min(t.hi(), std::max(1e30, lo));
    const double step = std::ldexp(hi - lo, -random.integer(1, 60));
    const std::array points{lo,
                            hi,
                            lo + step,
                            hi - step,
                            random.uniform(lo, hi),
                            random.uniform(lo, hi),
                            random.uniform(-5, 5),
                            random.integer(-6, 6) / 2.0};
    return std::clamp(points.at(random.index(points.size())), lo, hi);
}

/// Returns at how many points the function is defined.
int check_on(Subject& g, const Interval& t, Random& random) {
    const Interval range = g->range(t);
    const Interval level = g.at(random_point(random, t));
    const Interval w = random.one_in(2)
                           ? hull(level, g.at(random_point(random, t)))
                           : level + (random.one_in(2) ? Interval(0, inf) : Interval(-inf, 0));
    const Interval preimage = g->preimage(w, t);
    const double at = random_point(random, t);
    constexpr std::array tolerances{1e-7, 1e-7, 1e-7, 1e-2, 0.0, inf, not_a_number};
    const double tolerance = tolerances.at(random.index(tolerances.size()));
    const std::array lines{g->support(t, at, 1, tolerance),
                           g->support(t, random.one_in(16) ? not_a_number : at, -1, tolerance)};
    int defined = 0;
    for (int k = 0; k < 24; ++k) {
        const double beside = at + std::ldexp(random.uniform(-1, 1), -random.integer(0, 30));
        const double x = k % 3 == 0 ? std::clamp(beside, t.lo(), t.hi()) : random_point(random, t);
        const Interval y = g.at(x);
        if (y.is_empty()) continue;
        ++defined;
        const auto is_above = [&](const std::optional<SupportLine>& line, const Interval& z) {
            return !line || (z - Interval(line->slope) * Interval(x)).hi() >= line->offset;
        };
        const bool is_in_range = !disjoint(y, range);
        const bool is_kept = !subset(y, w) || contains(preimage, x);
        const bool is_between = is_above(lines[0], y) && is_above(lines[1], -y);
        if (is_in_range && is_kept && is_between && subset(preimage, t)) continue;
        FAIL_CHECK("on " << t << " at " << at << ", x = " << x << ", y = " << y << ", w = " << w
                         << ": " << is_in_range << is_kept << is_between);
        break;
    }
    return defined;
}

TEST_CASE("Ranges, preimages and lines hold at points of random functions") {
    Random random(18);
    const RoundingGuard guard;
    int defined = 0;
    for (int trial = 0; trial < scaled(800); ++trial) {
        const std::string text = random_text(random, random.integer(1, 3));
        INFO(text);
        Subject g(text);
        if (random.one_in(8)) g.replace(g->clone());
        Interval t = random_range(random);
        for (int k = 0; k < 6; ++k) {
            defined += check_on(g, t, random);
            // A search asks again on the same range, or on a part of it.
            if (random.one_in(2)) {
                t = random_range(random);
            } else if (random.one_in(2)) {
                t = hull(Interval(random_point(random, t)), Interval(random_point(random, t)));
            }
        }
    }
    CHECK(defined > scaled(10000));
}

TEST_CASE("Powers hold at their points") {
    Random random(19);
    const RoundingGuard guard;
    int defined = 0;
    for (const char* exponent : {"0", "1", "2", "3", "4", "7", "15", "-1", "-2", "-3", "41", "0.5",
                                 "0.1", "1.5", "2.3", "-0.5", "-1.7"}) {
        INFO(exponent);
        Subject g(std::string("x^(") + exponent + ")");
        g.replace(detail::make_power_function(
            detail::enclose_constant(read_expression(exponent, Problem()))));
        for (int k = 0; k < scaled(40); ++k) defined += check_on(g, random_range(random), random);
    }
    CHECK(defined > scaled(5000));
    const auto real = detail::make_power_function(Interval(0.3) + Interval(0.7));
    CHECK(real->range(Interval(-2, -1)).is_empty());
    CHECK(subset(Interval(0, 2), real->range(Interval(-2, 2))));
}

struct Known {
    const char* text;
    double lo;
    double hi;
};

constexpr std::array known{
    Known{"x^2", -3, 5},
    Known{"x^3", -2, 3},
    Known{"x^7", -2, 1},
    Known{"x^4", -2, 1},
    Known{"x^(-2)", 0.1, 4},
    Known{"x^0.6", 0, 9},
    Known{"exp(0.3*ln(x))", 0.01, 9},
    Known{"exp(x)", -5, 5},
    Known{"x*ln(x)", 1e-6, 2},
    Known{"cos(2*pi*x)", -1.3, 2.1},
    Known{"sin(x)", -1, 4},
    Known{"abs(x-0.3)", -1, 4},
    Known{"x/(1+x)", 0, 50},
    Known{"min(x,1)", -2, 3},
    Known{"tanh(x)", -3, 4},
    Known{"x^x", 0.01, 2},
    Known{"ramp(x)-x^2", -1, 1},
    Known{"x^4-16*x^2+5*x", -5, 5},
    Known{"x^2-10*cos(2*pi*x)", -10, 10},
    Known{"sin(x)*sin(10*x^2/pi)^20", 0, 3.14},
    Known{"x*sin(sqrt(abs(x)))", -500, 500},
    Known{"ln(x-2)^2+ln(10-x)^2", 2.01, 9.99},
    Known{"abs(x*sin(x)+0.1*x)", -10, 10},
    Known{"x^0.25*(sin(50*x^0.1)^2+1)", 0.5, 200},
};

TEST_CASE("Answers on known functions are as tight as a fine grid shows them to be") {
    const RoundingGuard guard;
    for (const Known& item : known) {
        INFO(item.text);
        Subject g(item.text);
        const Interval t(item.lo, item.hi);
        constexpr int size = 8000;
        std::vector<std::array<double, 2>> grid;
        Interval seen = Interval::empty();
        double rise = 0;  // Between neighbours: the grid misses no more than that.
        for (int k = 0; k <= size; ++k) {
            const double x = std::min(item.hi, item.lo + (item.hi - item.lo) * k / size);
            grid.push_back({x, g->value(x)});
            seen = hull(seen, Interval(grid.back()[1]));
            if (k > 0) rise = std::max(rise, std::abs(grid.back()[1] - grid.rbegin()[1][1]));
        }
        const double error = std::min(rise, 2e-3 * width(seen));
        CHECK(subset(g->range(t), seen + Interval(-error, error)));

        const Interval w(-inf, seen.lo() + width(seen) / 10);
        Interval reached = Interval::empty();
        for (const auto& [x, y] : grid) {
            if (y <= w.hi() + width(seen) / 100) reached = hull(reached, Interval(x));
        }
        CHECK(subset(g->preimage(w, t), reached + Interval(-1, 1) * Interval(width(t) / size)));

        for (const double sign : {1.0, -1.0}) {
            for (const double share : {0.03, 0.35, 0.5, 0.81}) {
                const double at = item.lo + share * width(t);
                const auto line = g->support(t, at, sign, 1e-7);
                REQUIRE(line);
                // A line is the highest at a point if it touches the function on both sides of it.
                std::array gaps{inf, inf};
                for (const auto& [x, y] : grid) {
                    double& gap = gaps.at(x < at ? 0 : 1);
                    gap = std::min(gap, sign * y - line->slope * x - line->offset);
                }
                INFO("sign " << sign << " at " << at);
                CHECK(std::max(gaps[0], gaps[1]) <= error);
            }
        }
    }
}

TEST_CASE("Extreme values among many local ones are exact to the accuracy") {
    const RoundingGuard guard;
    const auto least = [](const char* text, double lo, double hi) {
        return Subject(text)->range(Interval(lo, hi)).lo();
    };
    CHECK(least("-x*sin(sqrt(abs(x)))", -500, 500) ==
          Approx(-418.9828872724338).margin(2e-8).epsilon(0));
    CHECK(least("x^2-10*cos(2*pi*(x-0))", -1e8, 1e8) == Approx(-10).margin(2e-8).epsilon(0));
    CHECK(least("x^4-16*x^2+5*x", -inf, inf) == Approx(-78.33233140754283).margin(2e-8).epsilon(0));
    CHECK(least("1/x+x", 0, inf) == Approx(2).margin(2e-8).epsilon(0));
    CHECK(least("x*ln(3*x)", -1, 5) == Approx(-0.12262648039048077).margin(2e-8).epsilon(0));
    CHECK(Subject("ln(x)+sqrt(-x-1)")->range(Interval(-5, 5)).is_empty());
    CHECK(Subject("x*ln(x)")->range(Interval(-5, 0)).is_empty());
}

TEST_CASE("Patterns in which the argument occurs twice keep their domain and lose nothing") {
    const RoundingGuard guard;
    const auto range = [](const char* text, double lo, double hi) {
        return Subject(text)->range(Interval(lo, hi));
    };
    CHECK(subset(range("x^3/sqrt(x)", -1, 4), Interval(0, 32.000001)));
    CHECK(range("x^3/sqrt(x)", -1, 0).is_empty());
    CHECK(range("sqrt(x)^2", -2, -1).is_empty());
    CHECK(range("exp(2*ln(x))", -2, 0).is_empty());
    CHECK(range("x/(1+x)", 0, inf) == Interval(0, 1));
    CHECK(range("(x+1)/(x+1)", -1, -1).is_empty());
    CHECK(range("0*ln(x)+x", -2, -1).is_empty());
    // Two constants in one interval are two numbers.
    CHECK(subset(Interval(-1, 1), range("exp([0,1]*x)-exp([0,1]*x)", 1, 1)));
}

TEST_CASE("Rays, poles and infinite slopes get useful lines") {
    const RoundingGuard guard;
    const auto height = [](const char* text, Interval t, double at, double sign) {
        const auto line = Subject(text)->support(t, at, sign, 1e-7);
        if (!line) return -inf;
        CHECK(std::abs(line->slope) <= 1e10);
        return line->slope * at + line->offset;
    };
    const Interval all = Interval::entire();
    const Interval ray(0, inf);
    CHECK(height("exp(0.1*x)", all, 10, 1) > 2.71828);
    CHECK(height("abs(0.1*x-3)", all, 50, 1) > 1.99999);
    CHECK(height("x^4-16*x^2", all, 5, 1) > 224.9999);
    CHECK(height("x^3", Interval(-1, inf), 0, 1) > -0.25001);
    CHECK(height("x+sqrt(x)", ray, 4, 1) > 3.9999);
    CHECK(height("x/(1+x)", ray, 1, -1) > -0.50001);
    CHECK(height("sin(x)", all, 1, 1) >= -1);
    CHECK(height("sqrt(x)", Interval(0, 1), 0, -1) > -1e-4);
    CHECK(height("sqrt(x)", Interval(-3, 4), 1, 1) > 0.49999);
    CHECK(height("x*ln(x)", Interval(0, 1), 0, 1) > -1e-6);
    CHECK(height("ln(x)", ray, 0, -1) > 10);
    CHECK(height("1/x", ray, 0, 1) > 1000);
    CHECK(height("1/x", ray, 2, 1) > 0.49999);
    CHECK(height("exp(x)", Interval(0, 1e8), 1e8, 1) > 1e9);
    CHECK(height("floor(x)", Interval(0, 10), 5, 1) > 3.9999);
    CHECK(height("chi(x-1,x^2,3)", Interval(0, 2), 1, 1) > 0.9999);
    CHECK(height("ln(x)", Interval(0, 1), 0.5, 1) == -inf);
    CHECK(height("1/x", Interval(-1, 1), 0.5, 1) == -inf);
    CHECK(height("x^3", all, 0, 1) == -inf);
}

TEST_CASE("A function with endless turns costs bounded work, and is resolved on a small range") {
    const RoundingGuard guard;
    for (const char* text : {"sin(1/x)+x", "sin(x^2)+sin(x)", "exp(x)*sin(x)-exp(x)"}) {
        INFO(text);
        Subject g(text);
        for (double reach = 1e8; reach > 1e-3; reach /= 7) {
            const std::uint64_t before = detail::work_done;
            CHECK(!g->range(Interval(-reach, reach)).is_empty());
            g->support(Interval(-reach, reach), reach / 3, 1, 1e-9);
            CHECK(detail::work_done - before < 3'000'000);
        }
        CHECK(width(g->range(Interval(0.3, 0.3 + 1e-9))) < 1e-7);
    }
}

TEST_CASE("Equal functions of different arguments share their work") {
    const RoundingGuard guard;
    Problem problem;
    const Expr x = problem.variable("x");
    const Expr y = problem.variable("y");
    detail::ScalarFunctionCache cache;
    const auto make = [&](const Expr& t, int factor) {
        return detail::make_scalar_function(t * sin(factor * t), t, 1e-8, &cache);
    };
    const auto first = make(x, 3);
    const auto second = make(x + y, 3);
    const auto other = make(y, 4);
    const Interval t(0, 20);
    const Interval range = first->range(t);
    const std::uint64_t before = detail::work_done;
    CHECK(second->range(t) == range);
    CHECK(detail::work_done - before < 20);
    CHECK(other->range(t) != range);
}

}  // namespace curve_test
