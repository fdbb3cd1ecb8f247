// The half of `mixed` that does not know of enclos::compiled.
#include <enclos/contract/propagate.hpp>
#include <enclos/search/branch_and_prune.hpp>

enclos::Expr sine_from_headers(const enclos::Expr& x) { return sin(x); }

enclos::Result solved_by_headers(const enclos::Problem& problem) {
    return enclos::BranchAndPrune<enclos::Hc4>(problem).solve();
}
