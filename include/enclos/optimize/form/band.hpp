// A constraint as a function between two constants. An optimiser meets thick equations written as
// |f| <= h, and must see f in them.
#pragma once

#include <optional>

#include <enclos/model/problem.hpp>

namespace enclos::detail {

/// |function| <= radius, for a constant radius.
struct Band {
    Expr function;
    Expr radius;
};

template <OnDemand = void>
std::optional<Band> band_of(const Constraint& constraint) {
    const Node& lhs = *constraint.lhs.node();
    if (constraint.relation != Relation::at_most || lhs.op != operator_of<Abs>() ||
        !constraint.rhs.is_constant())
        return std::nullopt;
    return Band{Expr(lhs.operands[0]), constraint.rhs};
}

}  // namespace enclos::detail
