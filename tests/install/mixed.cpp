// Succeeds if enclos::compiled and the headers alone share expressions, and agree on an answer.
#include <algorithm>

#include <enclos/enclos.hpp>
#include <enclos/io/minibex_reader.hpp>
#include <enclos/strategy/by_name.hpp>

enclos::Expr sine_from_headers(const enclos::Expr& x);
enclos::Result solved_by_headers(const enclos::Problem& problem);

int main() {
    using namespace enclos;
    const Problem problem = read_minibex(
        "Variables x in [-10, 10]; y in [-10, 10]; Constraints x^2 + y^2 = 1; y = sin(x); end");
    const Result ours =
        BranchAndPrune(problem, make_contractor(problem, "hc4"), SmearRelative(problem)).solve();
    const Result theirs = solved_by_headers(problem);
    const bool agree =
        problem.constraints()[1].rhs.same_as(sine_from_headers(problem.variable_at(0))) &&
        std::ranges::equal(ours.boxes, theirs.boxes, {}, &Solution::bounds, &Solution::bounds) &&
        ours.stats.nodes == theirs.stats.nodes;
    return agree && solve(problem).count(BoxKind::unique) == 2 ? 0 : 1;
}
