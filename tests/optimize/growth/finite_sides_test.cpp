// Finite sides for unbounded variables: that they are found, and that no point is lost.
#include <string>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/model/dag/node_map.hpp>
#include <enclos/optimize/growth/finite_sides.hpp>

#include "support/random.hpp"

namespace finite_sides_test {

using namespace enclos;
using test::inf;

/// Empty if it is refuted.
Box narrowed(const Problem& problem, double cutoff) {
    const RoundingGuard guard;
    const Box domain = problem.box();
    Box box(domain.size() + 1);
    for (std::size_t i = 0; i < domain.size(); ++i) box[i] = domain[i];
    box[domain.size()] = Interval(-inf, cutoff);
    if (!detail::FiniteSides<>(problem).contract(box)) box[0] = Interval::empty();
    return box;
}

bool is_finite(const Box& box) {
    return std::all_of(box.begin(), box.end() - 1,
                       [](const Interval& x) { return !x.is_empty() && is_bounded(x); });
}

Problem in_the_plane(const std::string& f, const std::string& constraints = "") {
    return read_minibex("Variables x; y; Minimize " + f + "; Constraints " + constraints + " end");
}

Interval value_at(const Expr& f, const std::vector<double>& point) {
    const RoundingGuard guard;
    detail::NodeMap<Interval> values;
    for (const detail::Node* node : postorder(*f.node(), [](const auto&) { return false; })) {
        detail::LeanVector<Interval> x;
        for (const detail::NodePtr& operand : node->operands) x.push_back(values[operand.get()]);
        values[node] = node->kind == detail::Kind::variable
                           ? Interval(point[node->variable])
                           : detail::Constants<Interval>::apply(*node, x).range;
    }
    return values[f.node().get()];
}

TEST_CASE("bounded level sets get finite sides", "[optimize]") {
    const std::vector<std::pair<std::string, std::string>> models{
        {"x^4 - 3*x*y + y^4 - x", ""},
        {"(4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (-4 + 4*y^2)*y^2", ""},
        {"1e8*x*x + 19999*x*y + y*y - 7*y + 3*sin(x)", ""},
        {"x^4 + 3*x^3*y + 3*x^2*y^2 + y^4 - x", ""},
        {"(x - y)^18 + (x + y)^4 + x^2 + x*y + y^2 - x", ""},
        {"(x - y)^4 + (x - 1.1*y)^6 - x*y", ""},
        {"x^4 + 1.9*x^2*y + y^2 + exp(x) - abs(y)", ""},
        {"x^2 + x*y + y^2 - ln(x) - sqrt(y)", ""},
        {"sqrt(x^2 + x*y + y^2 + 1)", ""},
        {"abs(x + y - 1) + abs(x - y) + x/2", ""},
        {"max(x + y, max(x - 2*y, y - 3*x))", ""},
        {"exp(x + y) + exp(x - y) - 3*x", ""},
        {"x*y", "x^2 + x*y + y^2 <= 3;"},
        {"x*y", "x + y <= 1; x - 2*y <= 1; y - 3*x <= 1;"},
        {"x*y", "abs(x - y - 1) <= 1e-8;"},
        {"x - y", "x^2 <= y; y <= x + 2;"},
        {"y", "y >= x^4 - 5*x^3;"}};
    for (const auto& [f, constraints] : models) {
        INFO(f << "; " << constraints);
        CHECK(is_finite(narrowed(in_the_plane(f, constraints), 10)));
    }
}

TEST_CASE("unbounded level sets keep their sides", "[optimize]") {
    for (const char* f : {"(x - y)^2", "x^2 - 2*x*y + y^2", "x^4 - 2*x^2*y + y^2", "x^3 + y^3",
                          "x^4 + y^4 - 2*x^2*y^2", "(x*y - 1)^2", "abs(x/3 - y/7) + x",
                          "x^2 + [1, 2]*x*y + y^2", "x^2 + y^2 - exp(x + y)"}) {
        INFO(f);
        const Box box = narrowed(in_the_plane(f), 1);
        CHECK((!box.is_empty() && !is_bounded(box[0]) && !is_bounded(box[1])));
    }
}

TEST_CASE("a ray beyond the level set is refuted", "[optimize]") {
    CHECK(narrowed(in_the_plane("x^4 - 3*x*y + y^4 - x", "x >= 1e3;"), 0).is_empty());
}

/// A point, often a very distant one, and functions that are small there.
class Planted {
public:
    explicit Planted(test::Random& random) : random_(random) {
        const double distance = std::ldexp(1.0, random.integer(-3, random.one_in(2) ? 4 : 40));
        for (int i = random.integer(2, 3); i > 0; --i) {
            const double at = std::round(random.uniform(-64, 64)) / 64 * distance;
            const double lo = random.one_in(4) ? std::min(at, random.integer(-3, 3) / 1.0) : -inf;
            double hi = inf;
            if (random.one_in(4)) hi = std::max(at, random.integer(-3, 3) / 1.0);
            x_.push_back(problem.variable("x" + std::to_string(i), {lo, hi}));
            point.push_back(at);
        }
    }

    /// Nearly zero along the line through the point, so that such forms are nearly dependent.
    Expr linear() {
        const std::size_t i = random_.index(x_.size());
        const std::size_t j = (i + 1) % x_.size();
        const double size = std::max({std::abs(point[i]), std::abs(point[j]), 1.0});
        const double tilt = std::ldexp(random_.uniform(-1, 1), -random_.integer(0, 45));
        return (point[j] / size + tilt) * x_[i] - point[i] / size * x_[j] + random_.integer(-1, 1);
    }

    Expr term() {
        const Expr x = x_[random_.index(x_.size())];
        const Expr y = x_[random_.index(x_.size())];
        const double small = std::ldexp(random_.uniform(-1, 1), -random_.integer(0, 40));
        switch (random_.integer(0, 13)) {
            case 0:
                return abs(linear());
            case 1:
                return sqr(sqr(linear()));
            case 2:
                return max(linear(), linear());
            case 3:
                return small * x * y * (random_.one_in(2) ? x : Expr(1));
            case 4:
                return sin(x) * y * small;
            case 5:
                return std::abs(small) * sqr(sqr(x));
            case 6:
                return small * 1024 * (random_.one_in(2) ? sqrt(abs(x)) : log(1 + sqr(linear())));
            case 7:
                return random_.one_in(2) ? exp(linear()) : cosh(linear());
            case 8:
                return linear() / (random_.one_in(2) ? 1 + sqr(y) : Expr(-3));
            case 9:
                return linear() * linear();
            default:
                return sqr(linear());
        }
    }

    Problem problem;
    std::vector<double> point;

private:
    test::Random& random_;
    std::vector<Variable> x_;
};

TEST_CASE("feasible points below the cutoff keep their place in finite sides", "[optimize]") {
    test::Random random(1806);
    const int trials = test::scaled(600);
    int closed = 0;
    for (int trial = 0; trial < trials; ++trial) {
        Planted planted(random);
        Expr f = planted.linear();
        for (int k = random.integer(0, 5); k > 0; --k) f = f + planted.term();
        planted.problem.minimize(f);
        for (int k = random.one_in(2) ? 0 : random.integer(1, 5); k > 0; --k) {
            const Expr g = random.one_in(4) ? planted.term() + planted.linear() : planted.linear();
            const Interval value = value_at(g, planted.point);
            if (!is_bounded(value)) continue;
            const int sides = random.integer(0, 2);
            if (sides != 0) planted.problem.add(g <= value.hi());
            if (sides != 1) planted.problem.add(g >= value.lo());
        }
        const Box box = narrowed(planted.problem, value_at(f, planted.point).hi());
        INFO("trial " << trial);
        for (std::size_t i = 0; i < planted.point.size(); ++i)
            REQUIRE(contains(box[i], planted.point[i]));
        closed += is_finite(box) ? 1 : 0;
    }
    CHECK(4 * closed > trials);
}

TEST_CASE("a search for finite sides that keeps failing stands aside", "[optimize]") {
    const RoundingGuard guard;
    detail::FiniteSides<> sides(in_the_plane("(x - y)^2 + x"));
    Box box(3);
    box[0] = box[1] = Interval::entire();
    box[2] = Interval(-inf, 1);
    const std::uint64_t start = detail::work_done;
    for (int call = 0; call < 10'000; ++call) sides.contract(box);
    CHECK(detail::work_done - start < 2'000'000);
}

}  // namespace finite_sides_test
