// Where all that is left of a formula's alternatives requires some equations, those are a case, and
// the prover of plain equations proves its zeros. Call under a guard.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include <enclos/proof/formula_search.hpp>
#include <enclos/sets/narrowing/tree.hpp>
#include <enclos/sets/plan/planner.hpp>

namespace enclos::detail::sets {

template <OnDemand = void>
class Cases final : BoxSink<Interval> {
public:
    /// It refers to the setting.
    Cases(const ProofSetting<Interval>& setting, FormulaSearch::PlainFactory make_prover)
        : problem_(setting.problem),
          setting_(setting),
          make_prover_(make_prover),
          probe_(Planner<>::of(problem_), true),
          inner_(problem_.variable_count()),
          outer_(inner_) {
        probe_.list_equations(common_equations_);
    }

    /// Every solution in the box is a zero of these functions, which are no more than its sides.
    /// Nothing if the proof that was found does not hold for the formula.
    std::optional<Outcome> settle(const LeanVector<Id>& equations, Box& box, NodeHistory& history,
                                  double eps, bool is_last) {
        equations_ = &equations;
        Case& current = find_case();
        Prover<Interval>& prover = *current.prover;
        prover.set_eps(eps);
        pieces_.clear();
        trial_ = box;
        const Outcome outcome = prover.settle(trial_, history);
        // The search may take an unknown box up again, and must then find its zero anew.
        if (std::exchange(has_left_zero_unknown_, false)) current.regions = {};
        for (Piece& piece : pieces_) {
            const Verdict verdict = examine(piece.box);
            if (verdict == Verdict::refuted) {
                piece.verdict = verdict;
                continue;
            }
            if (!is_required_ || (verdict == Verdict::undecided && !is_last)) return std::nullopt;
            if (verdict == Verdict::undecided) piece.verdict = verdict;
        }
        for (const Piece& piece : pieces_) {
            if (piece.verdict != Verdict::refuted)
                setting_.sink.add_manifold(piece.box, piece.free, piece.verdict);
        }
        box = trial_;
        return outcome;
    }

private:
    struct Case {
        LeanVector<Id> equations;
        ExclusionRegions<Interval> regions;
        std::unique_ptr<Prover<Interval>> prover;
    };

    struct Piece {
        Box box;
        LeanVector<std::size_t> free;
        Verdict verdict;
    };

    Case& find_case() {
        constexpr std::size_t most_cases = 256;
        for (const std::unique_ptr<Case>& known : cases_) {
            if (known->equations == *equations_) return *known;
        }
        // A zero that is proved again is still reported once.
        if (cases_.size() == most_cases) cases_.clear();
        auto added = std::make_unique<Case>();
        added->equations = *equations_;
        Problem plain = problem_.without_constraints();
        for (const Id function : *equations_)
            plain.add(probe_.plan().functions[function].expr == 0);
        added->prover = make_prover_({plain, setting_.granularity, added->regions, *this,
                                      setting_.eps, setting_.manifold_width});
        return *cases_.emplace_back(std::move(added));
    }

    /// What the formula is at the zeros of the case in this box. `is_required_` becomes whether
    /// each of its solutions there is such a zero.
    Verdict examine(const Box& box) {
        is_required_ = false;
        probe_.enter(box);
        if (!probe_.narrow(outer_ = box, Goal::solutions)) return Verdict::refuted;
        if (!probe_.narrow(inner_ = box, Goal::others)) return Verdict::undecided;
        const bool is_all = probe_.list_equations(required_);
        is_required_ = std::includes(required_.begin(), required_.end(), equations_->begin(),
                                     equations_->end());
        return is_all && required_ == *equations_ ? Verdict::satisfied : Verdict::undecided;
    }

    /// Shrinks it around the zero until the formula requires the case on all of it.
    bool fit_region(const Box& zero, Box& region) {
        constexpr int most_steps = 32;
        for (int step = 0; step < most_steps; ++step) {
            if (examine(region) != Verdict::refuted && is_required_) return true;
            for (std::size_t j = 0; j < region.size(); ++j) {
                const double reach = std::min(width(region[j]), 1 + mag(zero[j])) / 8;
                region[j] = intersect(region[j], zero[j] + Interval(-reach, reach));
            }
        }
        return false;
    }

    void add_zero(const Box& zero, const Box& region, Verdict verdict) override {
        if (verdict != Verdict::refuted) verdict = std::min(verdict, examine(zero));
        Box fitted = region;
        // A zero that is no solution may lie in the region of another case, and pass for its zero.
        if (*equations_ != common_equations_ &&
            !(verdict == Verdict::satisfied && fit_region(zero, fitted))) {
            if (verdict == Verdict::refuted) return;
            has_left_zero_unknown_ = true;
            return setting_.sink.add_unknown(zero, false);
        }
        setting_.regions.add(zero, fitted);
        setting_.sink.add_zero(zero, fitted, verdict);
    }

    void add_manifold(const Box& box, std::span<const std::size_t> free, Verdict verdict) override {
        pieces_.push_back({box, {free.begin(), free.end()}, verdict});
    }

    /// No prover of equations calls it.
    void add_inner(const Box& box) override { add_unknown(box, false); }
    void add_unknown(const Box& box, bool stuck) override { setting_.sink.add_unknown(box, stuck); }

    const Problem& problem_;
    const ProofSetting<Interval>& setting_;
    FormulaSearch::PlainFactory make_prover_;
    Tree<> probe_;  ///< Its functions have the numbers that those of the search's tree have.
    LeanVector<Id> common_equations_;  ///< Those that every solution in the domain satisfies.
    LeanVector<std::unique_ptr<Case>> cases_;
    const LeanVector<Id>* equations_ = nullptr;
    LeanVector<Id> required_;
    bool is_required_ = false;
    bool has_left_zero_unknown_ = false;
    LeanVector<Piece> pieces_;
    Box trial_;
    Box inner_;
    Box outer_;
};

}  // namespace enclos::detail::sets
