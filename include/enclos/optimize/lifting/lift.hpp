// All the steps from a problem to its lifted form.
#pragma once

#include <enclos/optimize/lifting/lifted_form.hpp>
#include <enclos/optimize/lifting/lifter.hpp>
#include <enclos/optimize/lifting/logarithms.hpp>
#include <enclos/optimize/lifting/monomial_links.hpp>
#include <enclos/optimize/lifting/row_products.hpp>

namespace enclos::detail::lifting {

/// The problem's objective is minimised. Call under a guard.
template <OnDemand Demand = void>
Draft<Demand> lift(const Problem& problem, double accuracy) {
    Draft<Demand> draft(problem);
    const Lifter<Demand> lifter(problem, draft, accuracy);
    MonomialLinks<Demand> monomials(draft);
    monomials.define_used();
    if (tune("logs", 1)) Logarithms<Demand>(draft).add();
    if (tune("out", 1)) RowProducts<Demand>(draft).multiply_out();
    monomials.define_used();
    if (tune("rlt", 1)) RowProducts<Demand>(draft).add();
    monomials.define_used();
    if (tune("mono", 1)) monomials.add_redundant();
    return draft;
}

}  // namespace enclos::detail::lifting
