// The methods of the default lower bounds, for an ablation to switch off.
#pragma once

namespace enclos::detail::lifting {

struct Methods {
    bool merges_curves = true;
    bool finds_convex_forms = true;
    bool multiplies_out = true;
    bool multiplies_rows = true;
    bool adds_proportions = true;
    bool links_monomials = true;
    bool uses_logarithms = true;
    bool solves_relaxation = true;
    bool starts_warm = true;
    bool uses_reduced_costs = true;
    bool tightens = true;
    bool splits_by_duals = true;
    bool uses_conditions = true;
    bool separates_parts = true;
};

}  // namespace enclos::detail::lifting
