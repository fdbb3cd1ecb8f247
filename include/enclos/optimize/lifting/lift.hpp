// All the steps from a problem to its lifted form.
#pragma once

#include <enclos/optimize/lifting/lifted_form.hpp>
#include <enclos/optimize/lifting/lifter.hpp>
#include <enclos/optimize/lifting/logarithms.hpp>
#include <enclos/optimize/lifting/monomial_links.hpp>
#include <enclos/optimize/lifting/proportions.hpp>
#include <enclos/optimize/lifting/row_products.hpp>

namespace enclos::detail::lifting {

/// The inverse of a basis takes 8 n^2 bytes. A larger form is only propagated.
inline constexpr std::size_t most_columns = 2500;

/// The problem's objective is minimised. `accuracy` is that of the range of a curve. Call under a
/// guard.
template <OnDemand Demand = void>
Draft<Demand> lift(const Problem& problem, double accuracy, const Methods& methods = {}) {
    Draft<Demand> draft(problem);
    const Lifter<Demand> lifter(problem, draft, accuracy, methods);
    MonomialLinks<Demand> monomials(draft);
    Logarithms<Demand> logarithms(draft);
    RowProducts<Demand> products(draft);
    // Each pass adds what is redundant, and looks at the terms that are in use before it.
    const auto run = [&](bool is_wanted, FunctionRef<void()> pass) {
        if (!is_wanted || draft.terms.size() > 4 * most_columns) return;
        pass();
        monomials.define_used();
    };
    monomials.define_used();
    run(methods.uses_logarithms, [&] { logarithms.tie_monomials(); });
    run(methods.multiplies_out, [&] { products.multiply_out(); });
    bool has_ratios = false;
    run(methods.uses_logarithms, [&] { has_ratios = logarithms.tie_ratios(); });
    run(methods.multiplies_out && has_ratios, [&] { products.multiply_out(); });
    run(methods.uses_logarithms, [&] { logarithms.tie_sums(); });
    run(methods.adds_proportions, [&] { Proportions<Demand>(draft).add(); });
    run(methods.multiplies_rows, [&] { products.multiply_rows(); });
    run(methods.links_monomials, [&] { monomials.add_redundant(); });
    return draft;
}

}  // namespace enclos::detail::lifting
