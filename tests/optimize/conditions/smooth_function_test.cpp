#include <algorithm>
#include <cmath>
#include <vector>

#include <catch2/catch.hpp>

#include <enclos/optimize/conditions/smooth_function.hpp>

#include "support/random.hpp"

using namespace enclos;
using namespace enclos::test;

namespace smooth_function_test {

using detail::SmoothFunction;
using U = SmoothFunction::U;

TEST_CASE("a smooth function lies between its parabolas") {
    std::vector<SmoothFunction> functions{SmoothFunction::x_log_x()};
    for (const detail::Operator* op : detail::Builtins::all) {
        if (SmoothFunction::of(*op).is_known()) functions.push_back(SmoothFunction::of(*op));
    }
    for (int n = -4; n <= 6; ++n) {
        functions.push_back(SmoothFunction::power(n));
        functions.push_back(SmoothFunction::real_power(U(0.75 * n + 0.125)));
    }
    Random random(18);
    const RoundingGuard guard;
    for (std::size_t k = 0; k < functions.size(); ++k) {
        CAPTURE(k);
        const SmoothFunction& f = functions[k];
        int bounded = 0;
        for (int trial = 0; trial < 300; ++trial) {
            const double lo = random.one_in(8) ? 0 : random.uniform(-2, 2);
            const U x = f.restricted(U(lo, lo + std::ldexp(1, random.integer(-6, 2))));
            if (x.is_empty()) continue;
            const auto point = [&] {
                return std::clamp(random.uniform(x.lo() - width(x) / 4, x.hi() + width(x) / 4),
                                  x.lo(), x.hi());
            };
            const double c = point();
            const auto [range, value, slope, bend] = f.expand(x, c);
            if (!is_bounded(range) || !is_bounded(slope) || !is_bounded(bend)) continue;
            ++bounded;
            for (int sample = 0; sample < 4; ++sample) {
                const double t = point();
                const U exact = f.expand(U(t), t).value;
                const U run = U(t) - U(c);
                REQUIRE((!disjoint(exact, range) &&
                         !disjoint(exact, value + slope * run + bend * sqr(run))));
            }
        }
        CHECK(bounded > 40);
    }
}

}  // namespace smooth_function_test
