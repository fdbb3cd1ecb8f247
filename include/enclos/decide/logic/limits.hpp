// The exact bounds that a conjunction puts on one variable.
#pragma once

#include <optional>

#include <enclos/decide/logic/logic.hpp>

namespace enclos::detail::deciding {

struct Limits {
    std::optional<Rational> lo;
    std::optional<Rational> hi;
    bool excludes_lo = false;
    bool excludes_hi = false;

    /// The variable minus the bound has one of these signs.
    void add(Signs signs, const Rational& bound, bool is_integer) {
        const bool is_open = !admits(signs, 0) && !is_integer;
        const int step = admits(signs, 0) ? 0 : 1;
        if (!admits(signs, -1)) {
            const Rational end = !is_integer          ? bound
                                 : bound.is_integer() ? bound + step
                                                      : Rational(floor(bound) + 1);
            if (!lo || end >= *lo) excludes_lo = is_open || (excludes_lo && lo == end);
            if (!lo || end > *lo) lo = end;
        }
        if (!admits(signs, 1)) {
            const Rational end = !is_integer          ? bound
                                 : bound.is_integer() ? bound - step
                                                      : Rational(floor(bound));
            if (!hi || end <= *hi) excludes_hi = is_open || (excludes_hi && hi == end);
            if (!hi || end < *hi) hi = end;
        }
    }

    [[nodiscard]] bool is_empty() const {
        return lo && hi && (*lo > *hi || (*lo == *hi && (excludes_lo || excludes_hi)));
    }

    /// A short one. They are not empty.
    [[nodiscard]] Rational some_value() const {
        if (lo && !excludes_lo && (lo->sign() >= 0 || lo == hi)) return *lo;
        if (hi && !excludes_hi && hi->sign() <= 0) return *hi;
        return simplest_between(lo, hi, 10);
    }

    /// The nearest point of their closure.
    [[nodiscard]] Rational clamp(const Rational& x) const {
        return lo && x < *lo ? *lo : hi && x > *hi ? *hi : x;
    }

    /// Their closure.
    [[nodiscard]] Domain domain() const {
        Domain result;
        if (lo) result.lo = constant_of(*lo);
        if (hi) result.hi = constant_of(*hi);
        return result;
    }
};

}  // namespace enclos::detail::deciding
