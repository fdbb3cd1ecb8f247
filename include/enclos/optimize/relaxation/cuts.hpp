// Linear inequalities that the links imply on a box: McCormick's for a product, lines that support
// a curve, and a mean-value form for any other function.
#pragma once

#include <enclos/linear/polytope.hpp>
#include <enclos/optimize/relaxation/linear_program.hpp>
#include <enclos/optimize/relaxation/propagation.hpp>

namespace enclos::detail::lifting {

struct ScaledArgument {
    double at;
    double scale;
};

/// A curve or a perspective makes its result scale * g(at), if the point is to satisfy it.
inline ScaledArgument argument_at(const Link& link, const double* point, const Range& range) {
    const bool is_curve = link.kind == LinkKind::curve;
    const double scale = is_curve ? 1 : std::max(point[link.operands[2]], 1e-300);
    return {std::clamp(point[link.operands[is_curve ? 0 : 1]] / scale, range.lo(), range.hi()),
            scale};
}

/// Call under a guard. It lives for one round of cuts.
template <OnDemand Demand = void>
class Cuts {
public:
    Cuts(const LiftedForm<Demand>& form, Propagation<Demand>& terms, LinearProgram<Demand>& program)
        : form_(form), terms_(terms), program_(program) {}

    /// Those that nearly every box needs. Curves are supported at their ends, and at `start`.
    void add_first(const LeanVector<double>& start) {
        for (link_ = 0; link_ < form_.links.size() && !poll_stop(); ++link_) {
            const Link& link = form_.links[link_];
            if (link.sides == neither || is_lazy(link)) continue;
            if (link.kind != LinkKind::curve) {
                add_planes(link);
                continue;
            }
            const Range& t = terms_[link.operands[0]];
            const double inside = std::clamp(start[link.operands[0]], t.lo(), t.hi());
            for (const double sign : {1.0, -1.0}) {
                if (!needs(link, sign)) continue;
                const std::size_t first = program_.rows.size();
                const bool is_end = inside == t.lo() || inside == t.hi();
                for (const double at : {is_end ? centre(t) : inside, t.lo(), t.hi()}) {
                    if (std::isfinite(at) &&
                        !add_line(link, sign, at, 1e-3 * width(terms_[link.result]), first))
                        break;
                }
            }
        }
    }

    /// Those that cut off a point, which has a value for each term. Returns how many. A curve's
    /// result may be off by its `allowance`.
    std::size_t add_violated(const double* point, FunctionRef<double(std::size_t link)> allowance) {
        point_ = point;
        const std::size_t before = program_.rows.size();
        for (link_ = 0; link_ < form_.links.size() && !poll_stop(); ++link_) {
            const Link& link = form_.links[link_];
            if (link.sides == neither) continue;
            if (link.kind == LinkKind::product || link.kind == LinkKind::call) {
                if (is_lazy(link)) add_planes(link);
                continue;
            }
            const auto [at, scale] = argument_at(link, point, terms_[link.operands[0]]);
            const double error = scale * terms_.function_of(link).value(at) - point[link.result];
            const double allowed = allowance(link_);
            for (const double sign : {1.0, -1.0}) {
                if (needs(link, sign) && !(sign * error <= allowed))
                    add_line(link, sign, at,
                             std::isfinite(error) ? std::abs(error / scale) / 64 : allowed,
                             program_.rows.size());
            }
        }
        return program_.rows.size() - before;
    }

private:
    static bool needs(const Link& link, double sign) {
        return (link.sides & (sign > 0 ? from_below : from_above)) != 0;
    }

    /// Redundant links are many, and few of their cuts are ever tight.
    [[nodiscard]] bool is_lazy(const Link& link) const { return link.defined == no_term; }

    void add(Cut cut) {
        work_done += 12;
        const double size =
            std::abs(cut.factors[1]) + std::abs(cut.factors[2]) + std::abs(cut.least);
        if (!(size < 1e30)) return;
        if (cut.factors[1] == 0) {
            std::swap(cut.terms[1], cut.terms[2]);
            std::swap(cut.factors[1], cut.factors[2]);
        }
        if (point_ != nullptr) {
            const Limits limits = program_.limits_of(cut);
            const double violation = cut.least - LinearProgram<Demand>::value_of(cut, point_);
            if (!(violation > 4 * limits.tolerance)) return;
        }
        program_.add(cut);
    }

    /// False if a cut from `first` on has its slope: the curve is concave there, or straight.
    bool add_line(const Link& link, double sign, double at, double tolerance, std::size_t first) {
        const TermId u = link.operands[0];
        const std::optional<SupportLine> line = terms_.function_of(link).support(
            Interval(terms_[u]), at, sign, std::min(tolerance, 1e3));
        if (!line) return true;
        for (auto row = static_cast<RowId>(first); row < program_.rows.size(); ++row) {
            if (program_.cut(row).factors[1] == -line->slope) return false;
        }
        if (link.kind == LinkKind::curve) {
            add({{link.result, u, u}, {sign, -line->slope, 0}, line->offset, link_});
        } else {
            add({{link.result, link.operands[1], link.operands[2]},
                 {sign, -line->slope, -line->offset},
                 0,
                 link_});
        }
        return true;
    }

    void add_planes(const Link& link) {
        if (link.kind == LinkKind::call) return add_mean_value(link);
        const TermId u = link.operands[0];
        const TermId v = link.operands[1];
        const Range& x = terms_[u];
        const Range& y = terms_[v];
        // sign * (u - a)(v - b) >= 0
        const auto add_corner = [&](double sign, double a, double b) {
            if (std::isinf(a) || std::isinf(b)) return;
            add({{link.result, u, v},
                 {sign, -sign * b, -sign * a},
                 product_of_points(-sign * a, b).lo(),
                 link_});
        };
        // An unbounded term times a constant is still linear.
        const auto add_fixed = [&](double sign, TermId fixed, TermId other) {
            add({{link.result, other, other}, {sign, -sign * terms_[fixed].lo(), 0}, 0, link_});
        };
        for (const double sign : {1.0, -1.0}) {
            if (!needs(link, sign)) continue;
            if (is_point(x) || is_point(y)) {
                add_fixed(sign, is_point(x) ? u : v, is_point(x) ? v : u);
                continue;
            }
            add_corner(sign, x.lo(), sign > 0 ? y.lo() : y.hi());
            add_corner(sign, x.hi(), sign > 0 ? y.hi() : y.lo());
        }
    }

    /// In at most two arguments that vary.
    void add_mean_value(const Link& link) {
        work_done += 200;
        const Operator& op = *link.op;
        std::array<Interval, max_arity> box;
        std::array<Interval, max_arity> middle;
        std::array<Interval, max_arity> partials;
        for (std::size_t k = 0; k < link.arity; ++k) {
            box[k] = Interval(terms_[link.operands[k]]);
            if (!is_bounded(box[k])) return;
            middle[k] = Interval(mid(box[k]));
        }
        if (!op.rules.continuous(op, box.data())) return;
        op.rules.derivative(op, box.data(), partials.data());
        Range rest(op.rules.value(op, middle.data()));
        Cut cut{{link.result, link.result, link.result}, {1, 0, 0}, 0, link_};
        for (std::size_t k = 0, used = 1; k < link.arity; ++k) {
            if (box[k].lo() == box[k].hi()) continue;
            const double slope = used < 3 && is_bounded(partials[k]) ? mid(partials[k]) : 0;
            rest = rest + (Range(partials[k]) - Range(slope)) * (Range(box[k]) - Range(middle[k])) -
                   Range(slope) * Range(middle[k]);
            if (slope == 0) continue;
            cut.terms[used] = link.operands[k];
            cut.factors[used++] = -slope;
        }
        cut.least = rest.lo();
        add(cut);
        for (double& factor : cut.factors) factor = -factor;
        cut.least = -rest.hi();
        add(cut);
    }

    const LiftedForm<Demand>& form_;
    Propagation<Demand>& terms_;
    LinearProgram<Demand>& program_;
    const double* point_ = nullptr;
    std::uint32_t link_ = 0;
};

}  // namespace enclos::detail::lifting
