// Lines under a square or a higher whole power, in closed form.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <enclos/optimize/curves/program.hpp>
#include <enclos/optimize/curves/support_line.hpp>

namespace enclos::detail::curves {

inline std::optional<SupportLine> finite_line(double slope, double offset) {
    if (!std::isfinite(slope) || !std::isfinite(offset)) return std::nullopt;
    return SupportLine{slope, offset};
}

/// `at` lies in t.
inline std::optional<SupportLine> line_of_square(Range t, double at, double sign) {
    work_done += 10;
    if (sign > 0) return finite_line(2 * at, -sqr(Range(at)).hi());
    if (!is_bounded(t)) return std::nullopt;
    const double sum = t.lo() + t.hi();
    const auto height = [sum](Range end) { return end * (Range(sum) - end); };
    return finite_line(-sum, hull(height(Range(t.lo())), height(Range(t.hi()))).lo());
}

/// t^n, for n from 3 to `highest`.
class WholePower {
public:
    static constexpr int highest = 16;

    explicit WholePower(int n) : n_(n) {
        // Newton's method on (n - 1) r^n + n r^(n-1) = 1, from above.
        for (int k = 0; n % 2 != 0 && k < 10; ++k) {
            const double r = contact_;
            const double low = power(r, n - 2).hi();
            contact_ -= (low * r * ((n - 1) * r + n) - 1) / (n * (n - 1) * low * (r + 1));
        }
    }

    /// Nothing on a range so wide that rounding would cost more than the tolerance.
    [[nodiscard]] std::optional<SupportLine> line(Range t, double at, double sign,
                                                  double tolerance) const {
        work_done += 30;
        if (!(mag(t) < 1e9) || t.lo() == t.hi()) return std::nullopt;
        if (n_ % 2 == 0) return sign > 0 ? tangent(t, at, tolerance) : secant(t, -1);
        if (sign > 0) return odd_line(t, at, tolerance);
        std::optional<SupportLine> mirrored = odd_line(-t, -at, tolerance);
        if (mirrored) mirrored->slope = -mirrored->slope;
        return mirrored;
    }

private:
    static Range power(double t, int n) { return power_by_products(Range(t), n); }

    [[nodiscard]] double height(double t, double sign, double slope) const {
        return (Range(sign) * power(t, n_) - Range(slope) * Range(t)).lo();
    }

    /// For a t on which sign * t^n is concave.
    [[nodiscard]] std::optional<SupportLine> secant(Range t, double sign) const {
        const double slope = (height(t.hi(), sign, 0) - height(t.lo(), sign, 0)) / width(t);
        return finite_line(slope,
                           std::min(height(t.lo(), sign, slope), height(t.hi(), sign, slope)));
    }

    /// For a t on which the power is convex.
    [[nodiscard]] std::optional<SupportLine> tangent(Range t, double at, double tolerance) const {
        const Range exact = Range(n_) * power(at, n_ - 1);
        const double slope = exact.lo();
        const Range error = (exact - Range(slope)) * (t - Range(at));
        if (!(std::abs(slope) <= steepest_line) || mag(error) > tolerance) return std::nullopt;
        return finite_line(slope, (Range(height(at, 1, slope)) + error).lo());
    }

    [[nodiscard]] std::optional<SupportLine> odd_line(Range t, double at, double tolerance) const {
        if (t.lo() >= 0) return tangent(t, at, tolerance);
        if (t.hi() <= 0) return secant(t, 1);
        const double point = std::max(at, -t.lo() * contact_);
        const Range convex(0, t.hi());
        std::optional<SupportLine> line;
        if (point <= t.hi()) {
            line = tangent(convex, point, tolerance);
        } else if ((line = secant(t, 1))) {
            // The secant is under the convex part if it is at least as steep as its end.
            if (line->slope < (Range(n_) * power(t.hi(), n_ - 1)).hi()) return std::nullopt;
        }
        if (!line) return line;
        // The concave part is least at one of its ends, and the convex part holds the one at 0.
        return finite_line(line->slope, std::min(line->offset, height(t.lo(), 1, line->slope)));
    }

    int n_;
    /// For odd n, the line from the point at -a touches the power at this multiple of a.
    double contact_ = 1;
};

}  // namespace enclos::detail::curves
