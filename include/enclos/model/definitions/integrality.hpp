// The constraint of integrality.
#pragma once

#include <enclos/model/integrality.hpp>

namespace enclos {
namespace detail {

ENCLOS_INLINE const Node* integer_operand(const Constraint& constraint) {
    const Node& lhs = *constraint.lhs.node();
    const bool matches = lhs.op == operator_of<IntegerOffset>() &&
                         constraint.relation == Relation::equal && constraint.rhs.same_as(0);
    return matches ? lhs.operands[0].get() : nullptr;
}

}  // namespace detail

ENCLOS_INLINE Constraint integer(const Expr& x) {
    return detail::call<detail::IntegerOffset>(x) == 0;
}

}  // namespace enclos
