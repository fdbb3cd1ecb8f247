// Propagation through a formula: what a box's choices require narrows its variables, and what its
// variables refute narrows its choices. Call under a guard.
#pragma once

#include <algorithm>
#include <optional>

#include <enclos/contract/contractor.hpp>
#include <enclos/decide/tree/box_truth.hpp>

namespace enclos::detail::deciding {

class Choices {
public:
    /// A disjunction that is required, and of which several operands may hold.
    struct Open {
        std::size_t side;
        std::size_t count;
    };

    explicit Choices(const SearchSpace& space)
        : truth(space), space_(space), marks_(space.root + 1) {}

    /// False if no solution is left.
    bool propagate(Box& box, std::size_t effort) {
        if (space_.root == Logic::falsity) return false;
        for (bool has_chosen = true; has_chosen;) {
            collect(box);
            if (!narrow(box)) return false;
            open.reset();
            has_chosen = false;
            if (unchosen_.empty()) break;
            const LeanVector<Truth>& truths = truth.evaluate(box, effort);
            if (truths[space_.root] == Truth::no) return false;
            for (const Id id : unchosen_) {
                const std::size_t side = space_.places[id];
                const std::size_t count = filter(space_.logic[id].operands, truths, box[side]);
                if (count == 0) return false;
                has_chosen = has_chosen || count == 1;
                if (count > 1 && (!open || count < open->count)) open = {side, count};
            }
            if (has_chosen && poll_stop()) return is_cut_short = true;
        }
        is_cut_short = false;
        return std::ranges::none_of(required, [&](Id id) {
            return space_.logic[id].form != Form::atom &&
                   truth.of_quantifier(id, box, effort) == Truth::no;
        });
    }

    BoxTruth truth;
    Ids required;               ///< Atoms and quantifiers.
    std::optional<Open> open;   ///< That with the fewest operands left.
    bool is_cut_short = false;  ///< Then those two mean nothing.
    std::uint64_t revisions = 0;

private:
    void collect(const Box& box) {
        ++mark_;
        required.clear();
        unchosen_.clear();
        for (stack_.assign(1, space_.root); !stack_.empty();) {
            const Id id = stack_.back();
            stack_.pop_back();
            if (std::exchange(marks_[id], mark_) == mark_) continue;
            work_done += 10;
            const Part& part = space_.logic[id];
            if (part.form == Form::all) {
                stack_.append(part.operands.begin(), part.operands.end());
            } else if (part.form != Form::any) {
                required.push_back(id);
            } else if (const Interval& side = box[space_.places[id]]; side.lo() == side.hi()) {
                stack_.push_back(part.operands.at(static_cast<std::size_t>(side.lo())));
            } else {
                unchosen_.push_back(id);
            }
        }
        std::reverse(required.begin(), required.end());
    }

    bool narrow(Box& box) {
        constexpr int most_passes = 20;
        double gain = 1;
        const auto note = [&gain](const Interval& before, const Interval& after) {
            gain = std::max(gain, reduction(before, after));
        };
        for (int pass = 0; pass < most_passes && std::exchange(gain, 0) > 0.1; ++pass) {
            for (const Id id : required) {
                if (poll_stop()) return true;
                ++revisions;
                if (space_.logic[id].form == Form::atom && !truth.narrow(id, box, note))
                    return false;
            }
        }
        return true;
    }

    /// Returns how many operands are left. One that holds on the whole box is the only one needed.
    static std::size_t filter(const Ids& operands, const LeanVector<Truth>& truths,
                              Interval& side) {
        Interval left = Interval::empty();
        std::size_t count = 0;
        for (auto k = static_cast<std::size_t>(side.lo()); k <= static_cast<std::size_t>(side.hi());
             ++k) {
            const Truth operand = truths[operands.at(k)];
            if (operand == Truth::no) continue;
            const Interval here(static_cast<double>(k));
            left = operand == Truth::yes ? here : hull(left, here);
            count = operand == Truth::yes ? 1 : count + 1;
            if (operand == Truth::yes) break;
        }
        side = left;
        return count;
    }

    const SearchSpace& space_;
    LeanVector<std::uint64_t> marks_;
    std::uint64_t mark_ = 0;
    Ids stack_;
    Ids unchosen_;
};

}  // namespace enclos::detail::deciding
