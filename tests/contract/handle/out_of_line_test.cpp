// A contractor whose working part is on the heap is still a value.
#include <memory>

#include <catch2/catch.hpp>

#include <enclos/contract/propagate.hpp>
#include <enclos/search/branch_and_prune.hpp>

using namespace enclos;

namespace out_of_line_test {

Problem square_is(int value) {
    Problem problem;
    problem.add(sqr(problem.variable("x", {0, 10})) == value);
    return problem;
}

Interval root_by(auto& contractor) {
    Box box{Interval(0, 10)};
    return contractor.contract(box) ? box[0] : Interval::empty();
}

TEST_CASE("copies of a contractor are independent, and can be assigned", "[contract]") {
    Hc4 first(square_is(4));
    Hc4 copy = first;
    CHECK(root_by(copy) == Interval(2));
    CHECK((copy.revisions() > 0 && first.revisions() == 0));

    copy = Hc4(square_is(9));
    CHECK(root_by(copy) == Interval(3));
    const Hc4 moved = std::move(first);
    first = moved;
    CHECK(root_by(first) == Interval(2));
    CHECK(moved.revisions() == 0);
}

struct Uncopyable : Hc4Revise {
    using Hc4Revise::Hc4Revise;
    std::unique_ptr<int> owned;
};

TEST_CASE("a revise procedure that cannot be copied still runs", "[contract]") {
    STATIC_REQUIRE_FALSE(std::copy_constructible<Propagate<Uncopyable>>);
    const Result result = BranchAndPrune<Propagate<Uncopyable>>(square_is(4)).solve({.threads = 2});
    CHECK(result.count(BoxKind::unique) == 1);
}

}  // namespace out_of_line_test
