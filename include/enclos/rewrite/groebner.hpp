// A Groebner basis of a problem's equations. Needs Boost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include <enclos/algebra/buchberger.hpp>
#include <enclos/algebra/form_search.hpp>
#include <enclos/rewrite/polynomial.hpp>
#include <enclos/rewrite/rewritten.hpp>

namespace enclos {

struct GroebnerOptions {
    MonomialOrder order = MonomialOrder::lex;
    bool keep_equations = false;  ///< Whether the basis joins them, or replaces them.
    double seconds = 2;
    /// The size of the basis at any time. A term counts once more for each 64 bits of its
    /// coefficient.
    std::size_t most_terms = 50'000;
};

/// Interval constants, pi and calls such as sin(x) are further unknowns to the algebra, so the
/// basis holds whatever their values. Inequalities, and equations that may be undefined somewhere,
/// stay as they are. Past its budget it gives the problem back unchanged, with a note.
inline Rewritten groebner(const Problem& problem, const GroebnerOptions& options = {}) {
    if (!(options.seconds >= 0)) throw std::invalid_argument("seconds must be zero or more");
    const detail::Descending order{.is_graded = options.order == MonomialOrder::grevlex};
    detail::Buchberger buchberger(order, options.seconds, options.most_terms);
    detail::Atoms atoms(problem);
    detail::Expansion expand(atoms, detail::Brackets::multiplied);
    Rewritten result{problem.without_constraints()};
    std::vector<detail::Polynomial> generators;
    for (const Constraint& constraint : problem.constraints()) {
        const bool takes_part =
            constraint.relation == Relation::equal && detail::is_total(constraint.function());
        if (takes_part && !buchberger.is_late())
            generators.push_back(expand(constraint.function()));
        if (!takes_part || options.keep_equations) result.problem.add(constraint);
    }
    const auto basis =
        buchberger.is_late() ? std::nullopt : std::move(buchberger).basis_of(generators);
    if (!basis)
        return {problem,
                {"the Groebner basis exceeds its budget of time or size, so the model stays as it "
                 "was"}};
    if (basis->empty())
        return {problem,
                {"no equation is polynomial and nontrivial, so the model stays as it was"}};
    std::set<detail::Polynomial, detail::KeyOrder> kept;
    for (const detail::Polynomial& p : generators) {
        if (options.keep_equations && !p.empty())
            kept.insert(detail::monic({p.begin(), p.end(), order}));
    }
    for (const detail::Polynomial& p : *basis) {
        if (!kept.contains(p)) result.problem.add(detail::expanded_form(p, atoms).expr == 0);
    }
    return result;
}

}  // namespace enclos
