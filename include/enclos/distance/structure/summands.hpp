// An expression as a short sum of weighted parts, with its signs and constant factors taken out.
#pragma once

#include <optional>
#include <vector>

#include <enclos/model/constants.hpp>
#include <enclos/model/dag/differentiation.hpp>
#include <enclos/model/transform.hpp>

namespace enclos::detail {

/// weight * body. The weight is constant, and the body of a constant is 1.
struct Summand {
    Expr weight;
    Expr body;
};

/// One node for each double, so that equal constants are the same however they are written.
inline Expr canonical(const Expr& constant) {
    const Interval value = enclose_constant(constant);
    return value.lo() == value.hi() ? Expr(value.lo()) : constant;
}

inline Expr opposite(const Expr& constant) {
    const Node& node = *constant.node();
    return node.kind == Kind::negation ? Expr(node.operands[0]) : canonical(-constant);
}

inline Expr scaled_by(const Expr& weight, const Expr& constant) {
    if (weight.same_as(-1)) return opposite(canonical(constant));
    return canonical(weight.same_as(1) ? constant : weight * constant);
}

/// Nothing if f is too long to be a distance.
inline std::optional<std::vector<Summand>> summands_of(const Expr& f) {
    constexpr std::size_t most_nodes = 100;
    std::vector<Summand> done;
    std::vector<Summand> open{{1, f}};
    for (std::size_t next = 0; next < open.size(); ++next) {
        auto [weight, body] = open[next];
        const Node& node = *body.node();
        if (open.size() + node.operands.size() > most_nodes) return std::nullopt;
        std::vector<Expr> x = operands_of(node);
        if (node.constant) {
            done.push_back({scaled_by(weight, body), 1});
        } else if (node.kind == Kind::sum) {
            for (const Expr& part : x) open.push_back({weight, part});
        } else if (node.kind == Kind::negation) {
            open.push_back({opposite(weight), x[0]});
        } else if (node.kind == Kind::quotient && x[1].is_constant()) {
            open.push_back({canonical(weight / x[1]), x[0]});
        } else if (node.kind == Kind::product && std::ranges::any_of(x, &Expr::is_constant)) {
            for (const Expr& factor : x) {
                if (factor.is_constant()) weight = scaled_by(weight, factor);
            }
            std::erase_if(x, [](const Expr& factor) { return factor.is_constant(); });
            open.push_back({weight, product(x)});
        } else {
            done.push_back({weight, body});
        }
    }
    return done;
}

}  // namespace enclos::detail
