// A contractor inside a search loop of one's own: an upper bound on the area of an annulus.
#include <iostream>
#include <vector>

#include <enclos/enclos.hpp>

using namespace enclos;

int main() {
    Problem problem;
    const auto x = problem.variable("x", {-5, 5});
    const auto y = problem.variable("y", {-5, 5});
    problem.add(sqr(x) + sqr(y) >= 1);
    problem.add(sqr(x) + sqr(y) <= 4);

    Hc4 contractor(problem);
    Interval area = 0;
    std::vector<Box> open{problem.box()};
    while (!open.empty()) {
        Box box = open.back();
        open.pop_back();
        if (!contractor.contract(box)) continue;
        if (max_width(box) < 0.02) {
            area = area +
                   (Interval(box[x].hi()) - box[x].lo()) * (Interval(box[y].hi()) - box[y].lo());
            continue;
        }
        const Split split = LargestFirst::split(box, {});
        for (const Interval& part : {split.lower, split.upper}) {
            box[split.variable] = part;
            open.push_back(box);
        }
    }
    std::cout << "3 pi = 9.42478 lies in " << hull(Interval(0), area) << '\n';
}
