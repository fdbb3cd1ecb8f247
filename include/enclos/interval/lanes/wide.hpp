// One interval in each lane of a pack, as (-lo, hi). Call everything under a guard.
// It serves contraction alone, so it need be right only in lanes that hold a solution. There every
// interval holds a real value. Elsewhere the bounds may cross or be NaN, and nothing tests for it.
#pragma once

#include <limits>

#include <enclos/interval/lanes/simd.hpp>
#include <enclos/interval/packed.hpp>

namespace enclos::detail {

template <class P>
struct Wide {
    using W = const Wide&;
    using Mask = typename P::Mask;
    static constexpr double inf = std::numeric_limits<double>::infinity();

    P below;  ///< -lo
    P hi;

    Wide() = default;
    Wide(const P& minus_lo, const P& upper) : below(minus_lo), hi(upper) {}
    ENCLOS_ON_LANES explicit Wide(const Unguarded<Interval>& x) : below(-x.lo()), hi(x.hi()) {}
    ENCLOS_ON_LANES static Wide between(const P& lo, const P& upper) { return {-lo, upper}; }

    [[nodiscard]] ENCLOS_ON_LANES Mask is_empty() const { return hi < -below; }
    [[nodiscard]] ENCLOS_ON_LANES Mask lacks_zero() const { return min(below, hi) < 0.0; }

    ENCLOS_ON_LANES friend Wide select(const Mask& mask, W x, W y) {
        return {select(mask, x.below, y.below), select(mask, x.hi, y.hi)};
    }
    /// A NaN in y leaves x as it is.
    ENCLOS_ON_LANES friend Wide intersect(W x, W y) {
        return {min(y.below, x.below), min(y.hi, x.hi)};
    }
    ENCLOS_ON_LANES friend bool sticks_out(W x, W y) {
        return P::bits((y.below < x.below) | (y.hi < x.hi)) != 0;
    }

    ENCLOS_ON_LANES friend Wide operator-(W x) { return {x.hi, x.below}; }
    ENCLOS_ON_LANES friend Wide operator+(W x, W y) { return {x.below + y.below, x.hi + y.hi}; }
    ENCLOS_ON_LANES friend Wide operator-(W x, W y) { return x + -y; }

    // 0 * inf is NaN. As the first of four it counts as infinite; as a later one it is dropped,
    // since another is then zero or infinite.
    ENCLOS_ON_LANES friend Wide operator*(W x, W y) {
        const P a = -x.below;
        const P minus_b = -x.hi;
        return {most(x.below * y.hi, x.hi * y.below, a * y.below, minus_b * y.hi),
                most(x.hi * y.hi, x.below * y.below, a * y.hi, minus_b * y.below)};
    }
    ENCLOS_ON_LANES friend Wide times_positive(W x, W factor) {
        const P least = -factor.below;
        return {max(x.below * least, x.below * factor.hi), max(x.hi * least, x.hi * factor.hi)};
    }

    ENCLOS_ON_LANES friend Wide operator/(W x, W y) {
        const Mask negative = y.hi < y.below;
        const Wide top = select(negative, -x, x);
        const Wide bottom = select(negative, -y, y);
        return select(0.0 < bottom.below, Wide{inf, inf},
                      {bound_over(top.below, bottom), bound_over(top.hi, bottom)});
    }

    /// Where b has both signs and c is positive, x lies outside (c.lo / b.lo, c.lo / b.hi).
    ENCLOS_ON_LANES friend Wide mul_rev(W b, W c, W x) {
        const Mask both_signs = 0.0 < min(b.below, b.hi);
        const Mask flip = (both_signs & (c.hi < 0.0)) | without(b.hi < b.below, both_signs);
        const Wide top = select(flip, -c, c);
        const Wide bottom = select(flip, -b, b);
        const P minus_lower = bound_over(top.below, bottom);
        const P upper = select(both_signs, top.below, top.hi) /
                        select(0.0 < top.hi, abs(bottom.below), bottom.hi);
        const Mask cuts = b.lacks_zero() | c.lacks_zero();
        const Mask one_piece = without(cuts, both_signs);
        return {select(one_piece | (cuts & (upper < -x.below)), min(minus_lower, x.below), x.below),
                select(one_piece | (cuts & (x.hi < -minus_lower)), min(upper, x.hi), x.hi)};
    }

    ENCLOS_ON_LANES friend Wide abs(W x) {
        return {min(min(x.below, x.hi), 0.0), max(x.below, x.hi)};
    }
    /// For y >= 0.
    ENCLOS_ON_LANES friend Wide abs_rev(W y, W x) {
        const P least = -y.below;
        return intersect(
            x, {select(x.below < least, y.below, y.hi), select(x.hi < least, y.below, y.hi)});
    }

    /// sign(x) |x|^n
    ENCLOS_ON_LANES friend Wide signed_power(W x, int n) {
        const Wide size{abs(x.below), abs(x.hi)};
        Wide power = x;
        for (int k = 1; k < n; ++k) power = {power.below * size.below, power.hi * size.hi};
        return power;
    }
    ENCLOS_ON_LANES friend Wide sqr(W x) { return signed_power(abs(x), 2); }
    ENCLOS_ON_LANES friend Wide sqrt(W x) {
        return {sqrt(max(-x.below, 0.0)) * (0x1p-51 - 1), select(x.hi < 0.0, -1.0, sqrt(x.hi))};
    }

private:
    ENCLOS_ON_LANES static P most(const P& p, const P& q, const P& r, const P& s) {
        return max(s, max(r, max(q, min(p, inf))));
    }

    /// For y >= 0: a bound that points away from zero is divided by y.lo, any other by y.hi.
    ENCLOS_ON_LANES static P bound_over(const P& bound, W y) {
        return bound / select(0.0 < bound, abs(y.below), y.hi);
    }
};

}  // namespace enclos::detail
