#include "remedies.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <enclos/model/dag/stand_in.hpp>
#include <enclos/strategy/default.hpp>

#include "precision.hpp"

namespace enclos::cli {
namespace {

/// Advice must not hold up the answer.
constexpr double seconds_of_trial = 0.1;

bool is_worth_a_trial(const Problem& problem, const Result& undecided) {
    constexpr std::size_t most_sides = 32;
    return undecided.boxes.size() * problem.variable_count() <= most_sides;
}

bool leaves_fewer(const Result& trial, const Result& undecided) {
    return trial.status == Status::complete &&
           trial.count(BoxKind::unknown) + trial.count(BoxKind::boundary) < undecided.boxes.size();
}

/// Whether propagation bounds every variable once these are bounded. Narrow bounds may leave no
/// solution, which shows nothing, and wide ones may overflow.
bool bound_the_rest(const std::vector<std::size_t>& variables, const Box& domain, Hc4& hull) {
    return std::ranges::any_of(std::array{1e1, 1e3, 1e6, 1e12}, [&](double size) {
        Box box = domain;
        for (const std::size_t j : variables) box[j] = intersect(box[j], Interval(-size, size));
        return !box.is_empty() && hull.contract(box) &&
               std::ranges::all_of(box, is_bounded<Interval>);
    });
}

}  // namespace

std::vector<std::size_t> variables_to_bound(const Problem& problem) {
    const Box domain = problem.box();
    std::vector<std::size_t> needed;
    for (std::size_t j = 0; j < domain.size(); ++j) {
        if (!is_bounded(domain[j])) needed.push_back(j);
    }
    constexpr std::size_t most_tried = 32;
    if (needed.size() > most_tried) return needed;
    Hc4 hull(problem);
    // A model mostly defines its later variables by the earlier ones.
    for (std::size_t k = needed.size(); k-- > 0 && needed.size() > 1;) {
        std::vector<std::size_t> fewer = needed;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
        if (bound_the_rest(fewer, domain, hull)) needed = std::move(fewer);
    }
    return needed;
}

bool is_helped_by_no_eps(const Problem& problem, const Result& undecided) {
    if (!is_worth_a_trial(problem, undecided)) return false;
    SearchState state;
    state.variable_count = problem.variable_count();
    auto& open = state.segments.emplace_back().open;
    for (const Solution& box : undecided.boxes) open.push_back({box.bounds, {}});
    return leaves_fewer(enclos::solve(problem, {.timeout = seconds_of_trial, .resume = &state}),
                        undecided);
}

std::optional<int> bits_that_help(const Problem& problem, const Result& undecided, int given) {
    constexpr int most_tried = 1024;
    const int bits = std::max(256, 4 * given);
    if (bits > most_tried || !detail::is_arithmetic(problem) ||
        !is_worth_a_trial(problem, undecided))
        return std::nullopt;
    const Result trial = refine_briefly(problem, undecided, bits, seconds_of_trial);
    return leaves_fewer(trial, undecided) ? std::optional(bits) : std::nullopt;
}

}  // namespace enclos::cli
