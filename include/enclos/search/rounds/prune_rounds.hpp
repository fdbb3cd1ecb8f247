// The rounds of branch-and-prune. With an eps and a bounded domain there is only one.
//
// With no eps, a system whose solutions should be isolated is searched depth-first as usual, and
// puts off only the boxes that reach eps. If those are many, it has a continuum, and starts again
// as a paving. A paving puts off each box through which a continuum seems to pass, searches any
// other to its end, and splits the widest boxes in each round. Isolated zeros that those still hide
// are sought last. Call under a guard.
#pragma once

#include <algorithm>
#include <utility>

#include <enclos/eval/tape/tape.hpp>
#include <enclos/model/dag/stand_in.hpp>
#include <enclos/search/answer/answer_builder.hpp>
#include <enclos/search/rounds/even_refinement.hpp>
#include <enclos/search/rounds/hidden_zeros.hpp>
#include <enclos/search/rounds/outward_search.hpp>
#include <enclos/search/run/rounds.hpp>

namespace enclos::detail {

template <IntervalType I>
class PruneRounds final : public Rounds<I> {
public:
    using Nodes = LeanVector<SearchNode<I>>;

    /// It refers to the problem and the answer.
    PruneRounds(const Problem& problem, const BasicSolveOptions<I>& options,
                AnswerBuilder<I>& answer, bool is_depth_first)
        : problem_(problem),
          answer_(answer),
          state_(answer.partial().rounds),
          equations_(Tape<I>::of(problem)->equations.size()),
          expects_points_(equations_ >= problem.variable_count()),
          chooses_eps_(chooses_eps(problem, options)),
          is_depth_first_(is_depth_first),
          outward_(problem, answer.partial(), expects_points_),
          refinement_(problem, state_, equations_) {
        set_merging_eps();
    }

    void prepare(SearchNode<I>& node) override {
        // On a line, depth-first order lets neighbours be joined, and a region has only two ends.
        if (!expects_points_ && problem_.variable_count() > 1) state_.pause = Pause::on_continuum;
        // In another order, memory is full before enough boxes reach eps to show a continuum.
        if (chooses_eps_ && !is_depth_first_) state_.pause = Pause::on_continuum;
        // A box may cost a quantifier a search of its own.
        if (chooses_eps_ && !expects_points_ && formula_search_of(problem_) != nullptr)
            state_.work_limit = work_of_dear_paving;
        state_.round = Round::first;
        ++state_.started;
        give_first_orders(node);
    }

    bool is_overrun(const Counts& counts) override {
        if (!state_.is_cut_short)
            state_.is_cut_short =
                is_flooded() || (is_in_shell() && outward_.is_too_long(counts.work));
        return state_.is_cut_short;
    }

    Nodes next(const Counts& counts) override {
        if (state_.put_off.empty() && state_.waiting.empty() && !is_flooded()) return {};
        const auto started = static_cast<double>(std::max<std::size_t>(state_.started, 1));
        const double growth = std::max(static_cast<double>(boxes_made()) / started - 1, 1.0);
        const bool was_flooded = is_flooded();
        const bool was_cut_short = std::exchange(state_.is_cut_short, false);
        Nodes nodes = take_in_order();
        if (was_flooded && shows_continuum()) {
            start_again(nodes, counts);
        } else {
            if (is_in_shell() && (was_flooded ? expects_points_ : was_cut_short)) {
                outward_.give_up(nodes);
            } else if (was_flooded) {
                state_.pause = Pause::at_once;
            }
            if (!nodes.empty()) nodes = choose(std::move(nodes), growth, counts);
        }
        state_.started = nodes.size();
        state_.pieces_before = state_.pieces;
        set_merging_eps();
        return nodes;
    }

    /// Says what resolution a continuum has reached.
    void complete(BasicResult<I>& result) const {
        if (!chooses_eps_ || result.count(BoxKind::pending) > 0) return;
        if (state_.eps_reached > 0) {
            result.eps = state_.eps_reached;
        } else if (has_continuum(result)) {
            result.eps = refinement_.usual_eps();
        }
    }

private:
    /// About a second. Beside a continuum, a box that holds no solution can take thousands of
    /// nodes to refute, and the budget of boxes does not count those.
    static constexpr std::uint64_t work_of_dear_paving = 1'000'000'000;

    [[nodiscard]] bool is_square() const { return equations_ == problem_.variable_count(); }

    /// Once a shell has begun, the limit is that shell's.
    [[nodiscard]] bool is_overdue(const Counts& counts) const {
        return state_.outside.empty() && state_.work_limit > 0 && counts.work > state_.work_limit;
    }

    /// A paving with no eps needs no shells: its budget ends it.
    void give_first_orders(SearchNode<I>& node) const {
        RoundOrders& orders = node.history.orders;
        orders = {.eps = refinement_.usual_eps(), .pause = state_.pause};
        if (node.history.split_variable || !outward_.applies_to(node.box)) return;
        const bool paves = chooses_eps_ && (state_.pause != Pause::at_eps || !expects_points_);
        orders.reach = paves ? shell_sizes.back() : shell_sizes.front();
    }

    [[nodiscard]] bool is_in_shell() const { return state_.round == Round::shell; }

    /// Far out, rounding errors leave boxes undecided where there is no continuum.
    [[nodiscard]] bool is_in_far_shell() const {
        return expects_points_ && is_in_shell() && state_.reach > 1e4 && outward_.may_give_up();
    }

    [[nodiscard]] std::size_t boxes_made() const {
        return state_.pieces - state_.pieces_before + state_.put_off.size();
    }

    /// Whether this round has made far more boxes than its nodes should give. These counts only
    /// rise, so the threads decide when that is seen, but not whether.
    [[nodiscard]] bool is_flooded() const {
        if (state_.round == Round::concluding || !(chooses_eps_ || is_in_far_shell())) return false;
        const std::size_t expected = state_.started * 2 * (problem_.variable_count() + 1);
        if (state_.pause == Pause::at_eps)
            return boxes_made() > expected + (expects_points_ ? 4096 : box_budget);
        return boxes_made() > expected + box_budget / 8 ||
               state_.pieces + state_.put_off.size() + state_.waiting.size() > 3 * box_budget / 2;
    }

    /// Of a flood.
    [[nodiscard]] bool shows_continuum() const {
        return expects_points_ && state_.pause == Pause::at_eps && !is_in_far_shell() &&
               state_.round != Round::refining;
    }

    /// From the whole domain, since what is open by now depends on the threads. The zeros stay.
    void start_again(Nodes& nodes, const Counts& counts) {
        // A zero that could not be told from a known one is an unknown box, and a step that has
        // proved it will not look there again.
        PartialAnswer<I>& partial = answer_.partial();
        partial.loose.parts.erase_if(
            [&partial](const auto& part) { return !partial.regions.meets_a_zero(part.box); });
        state_ = {};
        state_.pause = Pause::on_continuum;
        state_.round = Round::refining;
        if (is_square()) state_.work_limit = counts.work + work_of_dear_paving;
        nodes.clear();
        nodes.push_back({problem_.box<I>(), {}});
        nodes[0].history.share = std::max(1 - counts.explored, 0.0);
        give_first_orders(nodes[0]);
    }

    /// All that is put off, with the parts of each node in its place. Merging needs neighbours to
    /// come one after another.
    Nodes take_in_order() {
        Nodes fresh = std::exchange(state_.put_off, {});
        Nodes older = std::exchange(state_.waiting, {});
        Nodes all;
        all.reserve(fresh.size() + older.size());
        for (SearchNode<I>*a = fresh.begin(), *b = older.begin();
             a != fresh.end() || b != older.end();) {
            const bool takes_older =
                a == fresh.end() ||
                (b != older.end() && b->history.orders.place < a->history.orders.place);
            all.push_back(std::move(takes_older ? *b++ : *a++));
            all.back().history.orders.place = all.size();
        }
        return all;
    }

    /// What is near is finished first.
    Nodes choose(Nodes nodes, double growth, const Counts& counts) {
        Nodes outside;
        nodes.erase_if([&](SearchNode<I>& node) {
            if (state_.has_given_up || !outward_.is_outside(node)) return false;
            outside.push_back(std::move(node));
            return true;
        });
        if (nodes.empty()) {
            outward_.begin_shell(outside, counts.work);
            return outside;
        }
        state_.waiting = std::move(outside);
        if (chooses_eps_) {
            nodes = refinement_.choose(std::move(nodes), growth, counts.nodes, is_overdue(counts));
            if (is_square() && state_.round == Round::concluding && state_.eps_reached > 0)
                prove_hidden_zeros(nodes, counts.work);
            return nodes;
        }
        // A search with no eps has left them, and is resumed with one.
        state_.round = Round::refining;
        for (SearchNode<I>& node : nodes) node.history.orders = {.eps = refinement_.usual_eps()};
        return nodes;
    }

    /// If the search stops meanwhile, the nodes wait, and one that is resumed begins here again.
    void prove_hidden_zeros(Nodes& nodes, std::uint64_t work) {
        HiddenZeros<I> hidden(problem_);
        LeanVector<Finding<I>>& findings = hidden.seek(nodes, work);
        answer_.record(findings);
        if (findings.empty() && !should_stop()) return hidden.cut_out_of(nodes);
        for (SearchNode<I>& node : std::exchange(nodes, {})) {
            node.history.orders.uptake = Uptake::split;
            state_.waiting.push_back(std::move(node));
        }
        state_.round = Round::refining;
    }

    void set_merging_eps() {
        const double typical = state_.merging_eps;
        if (chooses_eps_)
            answer_.clusters().set_eps(std::max(typical, refinement_.paving_eps()), typical);
    }

    const Problem& problem_;
    AnswerBuilder<I>& answer_;
    RoundState<I>& state_;
    std::size_t equations_;
    bool expects_points_;
    bool chooses_eps_;
    bool is_depth_first_;
    OutwardSearch<I> outward_;
    EvenRefinement<I> refinement_;
};

}  // namespace enclos::detail
