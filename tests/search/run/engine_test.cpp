// The engine under a step that is not branch-and-prune.
#include <catch2/catch.hpp>

#include <enclos/search/run/engine.hpp>

using namespace enclos;

namespace engine_test {

/// Cuts a line into pieces of width one. Each is a manifold box, which the answer does not join.
class Slicer final : public detail::Step<Interval> {
public:
    void process(detail::SearchNode<Interval>& node,
                 detail::Frontier<Interval>& frontier) override {
        ++counts_.nodes;
        const Interval side = node.box[0];
        if (width(side) <= 1) return findings.push_back({{BoxKind::manifold, node.box, {0}}});
        for (const Interval& half :
             {Interval(mid(side), side.hi()), Interval(side.lo(), mid(side))}) {
            Box part{half};
            frontier.push(part, node.history);
        }
    }

    detail::Counts take_counts() override { return std::exchange(counts_, {}); }
    [[nodiscard]] bool can_be_cloned() const override { return true; }
    [[nodiscard]] std::unique_ptr<Step> clone() const override {
        return std::make_unique<Slicer>();
    }

private:
    detail::Counts counts_;
};

constexpr std::size_t pieces = 1 << 16;

Result slice(const SolveOptions& options) {
    Problem line;
    line.variable("x", {0, pieces});
    const RoundingGuard guard;
    detail::Engine<Interval> engine(line, options);
    Slicer step;
    engine.run(step, detail::OrderingBy<Interval>());
    return engine.finish();
}

bool has_every_piece(const Result& result) {
    double next = 0;
    return result.boxes.size() == pieces &&
           std::ranges::all_of(result.boxes, [&next](const Solution& box) {
               next += 1;
               return box.bounds[0] == Interval(next - 1, next);
           });
}

TEST_CASE("any step gets threads, limits and checkpoints from the engine", "[threads]") {
    const std::size_t threads = GENERATE(1U, 3U);
    const Result whole = slice({.threads = threads});
    CHECK(whole.status == Status::complete);
    CHECK(whole.stats.nodes == 2 * pieces - 1);
    CHECK(has_every_piece(whole));

    SearchState saved;
    const Result part = slice({.max_solutions = 1000,
                               .threads = threads,
                               .on_checkpoint = [&saved](const SearchState& now) { saved = now; }});
    CHECK(part.status == Status::limit);
    CHECK(part.count(BoxKind::manifold) == 1000);
    CHECK(part.count(BoxKind::pending) > 0);
    CHECK(has_every_piece(slice({.threads = threads, .resume = &saved})));
}

}  // namespace engine_test
