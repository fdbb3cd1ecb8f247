// Narrows boxes by a plan. Call under a guard.
//
// The tree learns: an operand that is decided on a box is retired, and a quantifier keeps the cells
// that are left. Each such change leaves the set as it was within that box, since where an
// operand's neighbours have already narrowed a point away, its own value there does not matter. The
// changes are undone on leaving the box, so in a depth-first search a box inherits from its parent.
#pragma once

#include <algorithm>
#include <utility>

#include <enclos/sets/narrowing/covered_hull.hpp>
#include <enclos/sets/narrowing/quantifiers.hpp>

namespace enclos::detail::sets {

template <OnDemand = void>
class Tree {
public:
    /// If it `leaves_equations`, one that fixes a variable is taken as true only where it holds
    /// throughout a region, and so no prover of zeros could succeed.
    explicit Tree(Plan plan, bool leaves_equations = false)
        : plan_(std::move(plan)),
          leaves_equations_(leaves_equations),
          frames_(1),
          scratch_(plan_.dimension) {
        frames_[0].box.assign(plan_.domains.begin(), plan_.domains.begin() + plan_.dimension);
    }
    Tree(const Tree&) = delete;
    Tree& operator=(const Tree&) = delete;
    ~Tree() = default;

    [[nodiscard]] const Plan& plan() const { return plan_; }

    /// Before a box is narrowed: forgets what does not hold on all of it.
    void enter(const Box& box) {
        leave_for(box);
        if (depth_ + 1 == most_frames) return;
        if (++depth_ == frames_.size()) frames_.emplace_back();
        Frame& frame = frames_[depth_];
        frame.changes = changes_.size();
        frame.cells = quantifiers_.cells.size();
        frame.box.resize(box.size());
        for (std::size_t j = 0; j < box.size(); ++j) frame.box[j] = Side(box[j]);
    }

    /// Where small boxes come side by side, with no parents before them: first learns on a few
    /// boxes around this one, for its neighbours to inherit from.
    void approach(const Box& box) {
        leave_for(box);
        constexpr int most_steps = 8;
        for (int step = 0; step < most_steps && surround(box); ++step) {
            around_ = scratch_;
            enter(around_);
            if (narrow(scratch_, Goal::solutions)) narrow(around_, Goal::others);
        }
    }

    /// The box lies within the last that was entered or given here. False if nothing is left.
    bool narrow(Box& box, Goal goal) {
        Sides& sides = atoms_.sides;
        for (std::size_t j = 0; j < box.size(); ++j)
            frames_[depth_].box[j] = sides[j] = Side(box[j]);
        atoms_.has_open_faces = false;
        is_busy_ = true;
        const bool is_left = narrow(plan_.root, goal);
        is_busy_ = false;
        for (std::size_t j = 0; is_left && j < box.size(); ++j) box[j] = Interval(sides[j]);
        return is_left;
    }

    /// After a narrowing for `Goal::others`: see `Atoms`.
    [[nodiscard]] bool has_open_faces() const { return atoms_.has_open_faces; }

    /// Lists the functions that vanish at every solution in the last box, in increasing order.
    /// True if nothing else is undecided there.
    bool list_equations(LeanVector<Id>& functions) const {
        functions.clear();
        const bool is_all = add_equations(plan_.parts[plan_.root], functions);
        std::sort(functions.begin(), functions.end());
        functions.erase(std::unique(functions.begin(), functions.end()), functions.end());
        return is_all;
    }

    /// Narrows the slots by one part.
    bool narrow(Id id, Goal goal) {
        Part& part = plan_.parts[id];
        if (part.kind == PartKind::count) return narrow_by_count(id, goal);
        if (part.kind == PartKind::leaf) return atoms_.narrow_by_leaf(part, goal);
        if (part.is_quantifier()) return narrow_by_quantifier(id, goal);
        if (goal == Goal::others && leaves_equations_ && learns() && fixes_variable(part) &&
            has_flat_side(part))
            return true;
        return atoms_.narrow(part, goal);
    }

private:
    static constexpr std::size_t most_frames = 256;

    struct Frame {
        Sides box;  ///< Where the changes up to the next frame hold.
        std::size_t changes = 0;
        std::size_t cells = 0;
    };

    struct Change {
        Id part;
        Part::State before;
    };

    [[nodiscard]] bool learns() const { return !quantifiers_.is_inside(); }

    [[nodiscard]] bool fixes_variable(const Part& part) const {
        return part.is_equation() && plan_.functions[part.index].counts_as_equation;
    }

    [[nodiscard]] bool has_flat_side(const Part& part) const {
        return std::any_of(part.slots.begin(), part.slots.end(), [this](Id slot) {
            return atoms_.sides[slot].lo() == atoms_.sides[slot].hi();
        });
    }

    void leave_for(const Box& box) {
        const auto holds_box = [&box](const Frame& frame) {
            for (std::size_t j = 0; j < box.size(); ++j) {
                if (sticks_out(Side(box[j]), frame.box[j])) return false;
            }
            return true;
        };
        // An exception has cut the last narrowing short.
        const bool is_spoilt = std::exchange(is_busy_, false);
        if (is_spoilt) {
            quantifiers_.reset();
            saved_.pop_to(0);
        }
        for (; depth_ > 0 && (is_spoilt || !holds_box(frames_[depth_])); --depth_) {
            for (; changes_.size() > frames_[depth_].changes; changes_.pop_back())
                plan_.parts[changes_.back().part].state = changes_.back().before;
            quantifiers_.cells.resize(frames_[depth_].cells);
        }
        // At the last frame, changes would pile up for ever.
        if (depth_ + 1 == most_frames && changes_.size() > frames_[depth_].changes + 1024) {
            is_busy_ = true;
            leave_for(box);
        }
    }

    /// If the box is far smaller than the last frame, `scratch_` becomes one of a size in between.
    bool surround(const Box& box) {
        const Sides& frame = frames_[depth_].box;
        const auto extent = [&](std::size_t j) {
            return std::min(width(frame[j]), 64 + 64 * mag(Side(box[j])));
        };
        bool has_extent = false;
        for (std::size_t j = 0; j < box.size(); ++j) {
            const Side side(box[j]);
            if (32 * width(side) > width(frame[j]) || !is_bounded(side) ||
                32 * width(side) > extent(j))
                return false;
            has_extent = has_extent || width(side) > 0;
        }
        for (std::size_t j = 0; j < box.size(); ++j) {
            const double reach = extent(j) / 16;
            scratch_[j] = Interval(
                hull(intersect(Side(box[j]) + Side(-reach, reach), frame[j]), Side(box[j])));
        }
        return has_extent;
    }

    bool narrow_by_quantifier(Id id, Goal goal) {
        Part& part = plan_.parts[id];
        Part::State state = part.state;
        const std::size_t top = quantifiers_.cells.size();
        const bool is_left = quantifiers_.narrow(part, goal, state);
        if (!learns()) {
            quantifiers_.cells.resize(top);
        } else {
            changes_.push_back({id, std::exchange(part.state, state)});
        }
        return is_left;
    }

    /// Operand k has no point that serves the goal. The last live one takes its place.
    void retire(Id id, std::int32_t k, Goal goal) {
        Part& part = plan_.parts[id];
        changes_.push_back({id, part.state});
        std::swap(operand(part, k), operand(part, --part.state.live));
        if (goal == Goal::others) --part.state.needed;
    }

    static Id& operand(Part& part, std::int32_t k) {
        return part.operands[static_cast<std::size_t>(k)];
    }

    bool narrow_by_count(Id id, Goal goal) {
        Part& part = plan_.parts[id];
        const std::int32_t live = part.state.live;
        // How many operands a point must serve.
        const std::int32_t wanted =
            goal == Goal::solutions ? part.state.needed : live + 1 - part.state.needed;
        if (wanted <= 0 || wanted > live) return wanted <= 0;
        if (wanted < live) return narrow_by_some(id, goal, wanted);
        for (std::int32_t k = 0; k < live && !poll_stop(); ++k) {
            if (narrow(operand(part, k), goal)) continue;
            if (learns()) retire(id, k, goal);
            return false;
        }
        return true;
    }

    /// The hull of what each operand leaves, or their q-intersection.
    bool narrow_by_some(Id id, Goal goal, std::int32_t wanted) {
        Part& part = plan_.parts[id];
        const LeanVector<Id>& slots = part.slots;
        const std::size_t box = saved_.push(slots);
        const std::size_t result = saved_.push_empty(slots);
        std::int32_t left = part.state.live;
        bool is_stopped = false;
        for (std::int32_t k = left; k-- > 0 && left >= wanted && !is_stopped;) {
            if (!narrow(operand(part, k), goal)) {
                --left;
                if (learns()) retire(id, k, goal);
            } else if (wanted == 1) {
                saved_.absorb(slots, result);
            } else {
                saved_.push(slots);
            }
            saved_.restore(slots, box);
            work_done += 2 * slots.size();
            is_stopped = poll_stop();
        }
        bool is_left = left >= wanted;
        if (is_left && !is_stopped) {
            if (wanted > 1) is_left = intersect_some(slots.size(), result, wanted);
            saved_.restore(slots, result);
        }
        saved_.pop_to(box);
        return is_left;
    }

    /// Of the boxes that are saved after `result`, side by side.
    bool intersect_some(std::size_t size, std::size_t result, std::int32_t wanted) {
        for (std::size_t j = 0; j < size; ++j) {
            lows_.clear();
            highs_.clear();
            for (std::size_t place = result + size + j; place < saved_.size(); place += size) {
                lows_.push_back(saved_[place].lo());
                highs_.push_back(saved_[place].hi());
            }
            saved_[result + j] = covered_hull(lows_, highs_, static_cast<std::size_t>(wanted));
            if (saved_[result + j].is_empty()) return false;
        }
        return true;
    }

    bool add_equations(const Part& part, LeanVector<Id>& functions) const {
        if (fixes_variable(part)) {
            functions.push_back(part.index);
            return true;
        }
        if (part.kind != PartKind::count) return false;
        if (part.state.needed != part.state.live) return part.state.needed <= 0;
        bool is_all = true;
        for (std::size_t k = 0; k < static_cast<std::size_t>(part.state.live); ++k)
            is_all = add_equations(plan_.parts[part.operands[k]], functions) && is_all;
        return is_all;
    }

    Plan plan_;
    bool leaves_equations_;
    Atoms<> atoms_{plan_};
    SavedSides<> saved_{atoms_.sides};
    Quantifiers<Tree> quantifiers_{plan_, atoms_, saved_, *this};
    LeanVector<Frame> frames_;  ///< The first has the domain, and no changes.
    std::size_t depth_ = 0;
    LeanVector<Change> changes_;
    bool is_busy_ = false;
    LeanVector<double> lows_;
    LeanVector<double> highs_;
    Box scratch_;
    Box around_;
};

}  // namespace enclos::detail::sets
