#include <memory>
#include <vector>

#include <catch2/catch.hpp>
#include <glpk.h>

#include <enclos/eval/forms/grouping.hpp>
#include <enclos/interval/packed.hpp>

#include "support/exact.hpp"
#include "support/random.hpp"

namespace grouping_test {

using namespace enclos;
using namespace enclos::test;
using U = detail::Unguarded<Interval>;

/// A blend [a, 1 - b] for each occurrence.
using Weights = std::vector<U>;

double a_of(const U& blend) { return blend.lo(); }
double b_of(const U& blend) { return 1 - blend.hi(); }

Weights group(const std::vector<U>& slopes) {
    const RoundingGuard guard;
    U total;
    for (const U& slope : slopes) total = total + slope;
    const detail::Trend trend = detail::trend_of(total);
    Weights weights(slopes.size(), U(trend == detail::Trend::increasing ? 1 : 0,
                                     trend == detail::Trend::decreasing ? 0 : 1));
    detail::Blends<U> blends;
    std::vector<detail::Choice> choices(slopes.size());
    if (trend != detail::Trend::none ||
        detail::Grouper<U>(slopes.size()).group(slopes, blends, choices) == detail::Trend::none)
        return weights;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        if (choices[i] != 0) weights[i] = blends.at(choices[i] - 1);
    }
    return weights;
}

double objective(const std::vector<U>& slopes, const Weights& weights) {
    double total = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        const double a = a_of(weights[i]);
        const double b = b_of(weights[i]);
        total += a * slopes[i].hi() - b * slopes[i].lo() + (1 - a - b) * mag(slopes[i]);
    }
    return total;
}

/// Rows 1 and 2 are the two groups' slopes, and row 3 + i sums the weights of occurrence i.
double optimum_by_glpk(const std::vector<U>& slopes) {
    const std::unique_ptr<glp_prob, void (*)(glp_prob*)> lp(glp_create_prob(), glp_delete_prob);
    glp_add_rows(lp.get(), 2);
    glp_set_row_bnds(lp.get(), 1, GLP_LO, 0, 0);
    glp_set_row_bnds(lp.get(), 2, GLP_UP, 0, 0);
    for (const U& slope : slopes) {
        const int row = glp_add_rows(lp.get(), 1);
        glp_set_row_bnds(lp.get(), row, GLP_FX, 1, 1);
        const auto add_weight = [&](double cost, int group_row, double entry) {
            const int column = glp_add_cols(lp.get(), 1);
            glp_set_col_bnds(lp.get(), column, GLP_LO, 0, 0);
            glp_set_obj_coef(lp.get(), column, cost);
            const std::array rows{0, row, group_row};
            const std::array entries{0.0, 1.0, entry};
            glp_set_mat_col(lp.get(), column, 2, rows.data(), entries.data());
        };
        add_weight(slope.hi(), 1, slope.lo());
        add_weight(-slope.lo(), 2, slope.hi());
        add_weight(mag(slope), 1, 0);
    }
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    glp_simplex(lp.get(), &options);
    REQUIRE(glp_get_status(lp.get()) == GLP_OPT);
    return glp_get_obj_val(lp.get());
}

/// The weights and products are exact in MPFR, and the sums round against the claim.
bool is_feasible(const std::vector<U>& slopes, const Weights& weights) {
    constexpr mpfr_prec_t bits = 1200;
    Exact least_of_a;
    Exact most_of_b;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        if (weights[i].is_empty() || !subset(weights[i], U(0, 1))) return false;
        const double a = a_of(weights[i]);
        const Exact b = Exact::of(mpfr_sub, 1, weights[i].hi(), MPFR_RNDN, bits);
        const Exact low = a == 0 ? Exact() : Exact::of(mpfr_mul, a, slopes[i].lo());
        const Exact high =
            b <= Exact() ? Exact() : Exact::of(mpfr_mul, b, slopes[i].hi(), MPFR_RNDN, bits);
        least_of_a = Exact::of(mpfr_add, least_of_a, low, MPFR_RNDD);
        most_of_b = Exact::of(mpfr_add, most_of_b, high, MPFR_RNDU);
    }
    return Exact() <= least_of_a && most_of_b <= Exact();
}

TEST_CASE("the weights of the worked examples", "[grouping]") {
    const Weights absorbed = group({U(-4.32, 0), U(-4.8, 4), U(6)});
    CHECK((a_of(absorbed[0]) == 1 && a_of(absorbed[2]) == 1 && b_of(absorbed[1]) == 0));
    CHECK(a_of(absorbed[1]) == Approx(0.35));

    const Weights balanced = group({U(0.75, 12), U(-1)});
    CHECK(a_of(balanced[0]) == Approx(44.0 / 45));
    CHECK(b_of(balanced[0]) == Approx(1.0 / 45));
    CHECK(a_of(balanced[1]) == Approx(11.0 / 15));
    CHECK(b_of(balanced[1]) == Approx(4.0 / 15));
}

TEST_CASE("grouping reaches the optimum of its linear program", "[grouping]") {
    Random random(5);
    int balanced = 0;
    int rising = 0;
    int falling = 0;
    for (int trial = 0; trial < 1500; ++trial) {
        std::vector<U> slopes(2 + random.index(10));
        const bool whole_numbers = random.one_in(3);
        for (U& slope : slopes) {
            const double lo = whole_numbers ? random.integer(-4, 3) : random.uniform(-6, 4);
            slope = U(lo, lo + (whole_numbers ? random.integer(0, 3) : random.uniform(0, 4)));
        }
        const Weights weights = group(slopes);
        CAPTURE(trial);
        REQUIRE(is_feasible(slopes, weights));
        REQUIRE(objective(slopes, weights) == Approx(optimum_by_glpk(slopes)).margin(1e-9));
        const auto has = [&](auto test) { return std::ranges::any_of(weights, test) ? 1 : 0; };
        balanced += has([](const auto& w) { return a_of(w) > 0 && b_of(w) > 0; });
        rising += has([](const auto& w) { return 0 < a_of(w) && a_of(w) < 1 && b_of(w) == 0; });
        falling += has([](const auto& w) { return 0 < b_of(w) && b_of(w) < 1 && a_of(w) == 0; });
    }
    CHECK(std::min({balanced, rising, falling}) > 30);
}

TEST_CASE("the groups are monotonic exactly, whatever the slopes", "[grouping]") {
    Random random(6);
    for (int trial = 0; trial < 20000; ++trial) {
        std::vector<U> slopes(2 + random.index(4));
        for (U& slope : slopes) {
            const auto [lo, hi] = random.around(random.number());
            slope = U(lo, hi);
        }
        if (random.one_in(3)) slopes[1] = -slopes[0];
        if (!is_feasible(slopes, group(slopes))) FAIL("trial " << trial);
    }
    SUCCEED();
}

}  // namespace grouping_test
