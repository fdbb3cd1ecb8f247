// The floating-point mode that a caller has set, and a check that a search keeps it.
#pragma once

#include <cfenv>
#include <stdexcept>

#include <catch2/catch.hpp>

#include <enclos/search/branch_and_prune.hpp>

namespace enclos::test {

/// The mode as arithmetic shows it: fegetround reads another register on x86.
inline int observed_mode() {
    const volatile double tiny = 1e-20;
    const volatile double above = 1 + tiny;
    const volatile double below = -1 - tiny;
    const volatile double inside = 1 - tiny;
    if (above > 1) return FE_UPWARD;
    if (below < -1) return FE_DOWNWARD;
    return inside < 1 ? FE_TOWARDZERO : FE_TONEAREST;
}

struct ModeScope {
    explicit ModeScope(int mode) { std::fesetround(mode); }
    ModeScope(const ModeScope&) = delete;
    ModeScope& operator=(const ModeScope&) = delete;
    ~ModeScope() { std::fesetenv(FE_DFL_ENV); }
};

/// `search` takes a problem and the options.
void check_keeps_mode(int mode, auto search) {
    const ModeScope scope(mode);
    const auto two_roots = [&](const SolveOptions& options) {
        Problem problem;
        problem.add(sqr(problem.variable("x", {-2, 2})) == 2);
        return search(problem, options);
    };
    const Result result = two_roots({.on_solution = [&](const Solution& /*solution*/) {
        CHECK(observed_mode() == mode);
        CHECK(width(Interval(1) / Interval(3)) > 0);
        CHECK(two_roots({}).count(BoxKind::unique) == 2);
        CHECK(observed_mode() == mode);
    }});
    CHECK(result.count(BoxKind::unique) == 2);
    CHECK(observed_mode() == mode);

    const auto fail = [](const Solution& /*solution*/) {
        throw std::runtime_error("from the callback");
    };
    CHECK_THROWS_WITH(two_roots({.on_solution = fail}), "from the callback");
    CHECK(observed_mode() == mode);
    CHECK(width(Interval(1) / Interval(3)) > 0);
}

}  // namespace enclos::test
