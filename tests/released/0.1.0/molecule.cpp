// The shapes of a ring of six atoms, from its bond lengths and angles. The numbers are typical of
// 1,3-oxathiane, in angstroms and degrees.
#include <array>
#include <iostream>
#include <vector>

#include <enclos/contract/propagate.hpp>
#include <enclos/contract/sequence.hpp>
#include <enclos/distance/points.hpp>
#include <enclos/distance/quaddist.hpp>
#include <enclos/distance/sdd.hpp>
#include <enclos/search/branch_and_prune.hpp>

using namespace enclos;

Result shapes(const Problem& problem) {
    return BranchAndPrune<Sequence<Hc4, QuadDist>, Sdd<RoundRobin>>(problem).solve();
}

int main() {
    // Bond k joins atoms k and k + 1, and angle k lies between bonds k and k + 1.
    const std::array bonds{1.42_exact, 1.81_exact, 1.82_exact, 1.53_exact, 1.52_exact, 1.43_exact};
    const std::array angles{113, 96, 110, 112, 112, 113};

    // The first three atoms fix the frame.
    Problem problem;
    const Domain anywhere{-5, 5};
    std::vector<Point> atoms{{0, 0, 0}, {bonds[0], 0, 0}};
    atoms.push_back({problem.variable("x", anywhere), problem.variable("y", {0, 5}), 0});
    for (const char* name : {"c4", "c5", "c6"})
        atoms.push_back(add_point(problem, name, {anywhere, anywhere, anywhere}));

    for (std::size_t k = 0; k < atoms.size(); ++k) {
        const Expr& a = bonds.at(k);
        const Expr& b = bonds.at((k + 1) % 6);
        const Expr across = sqrt(sqr(a) + sqr(b) - 2 * a * b * cos(angles.at(k) * pi / 180));
        if (k > 0) add_distance(problem, atoms[k], atoms[(k + 1) % 6], a);
        add_distance(problem, atoms[k], atoms[(k + 2) % 6], across);
    }
    const Variable span = problem.variable("span");
    add_distance(problem, atoms[0], atoms[3], span);

    const Result all = shapes(problem);
    std::cout << all.count(BoxKind::unique) << " shapes, in pairs of mirror images\n";
    for (const Solution& shape : all.boxes)
        std::cout << "  O1 to C4: " << certain_digits(shape.bounds[span]) << '\n';

    // A rough measurement across the ring rules most of them out.
    add_distance(problem, atoms[1], atoms[4], 2.9_exact, 3.1_exact);
    std::cout << shapes(problem).count(BoxKind::unique) << " of them fit the measurement\n";
}
