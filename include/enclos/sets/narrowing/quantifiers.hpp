// Narrows by a quantifier. Call under a guard.
//
// Two things can be done. A *cover* cuts the parameters' domain into cells, narrows by the body on
// each, and keeps the hull: that keeps the solutions of `exists`, and the others of `forall`. A
// *sample* narrows by the body at one value of the parameters, and serves the opposite goal. Cells
// that a cover leaves are where samples are worth taking, and where a smaller box starts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include <enclos/eval/stop.hpp>
#include <enclos/interval/cut.hpp>
#include <enclos/sets/narrowing/parametric_newton.hpp>

namespace enclos::detail::sets {

/// Copies of some slots, on a stack.
template <OnDemand = void>
class SavedSides {
public:
    explicit SavedSides(Sides& sides) : sides_(sides) {}

    /// Returns the place of the copy.
    std::size_t push(const LeanVector<Id>& slots) {
        const std::size_t place = size_;
        size_ += slots.size();
        if (size_ > stack_.size()) stack_.resize(size_);
        for (std::size_t k = 0; k < slots.size(); ++k) stack_[place + k] = sides_[slots[k]];
        return place;
    }
    void restore(const LeanVector<Id>& slots, std::size_t place) {
        for (std::size_t k = 0; k < slots.size(); ++k) sides_[slots[k]] = stack_[place + k];
    }
    /// The copy becomes its hull with the slots.
    void absorb(const LeanVector<Id>& slots, std::size_t place) {
        for (std::size_t k = 0; k < slots.size(); ++k)
            stack_[place + k] = hull(stack_[place + k], sides_[slots[k]]);
    }
    /// A copy of empty sides.
    std::size_t push_empty(const LeanVector<Id>& slots) {
        const std::size_t place = push(slots);
        std::fill_n(stack_.begin() + place, slots.size(), Side::empty());
        return place;
    }
    void pop_to(std::size_t place) { size_ = place; }
    Side& operator[](std::size_t place) { return stack_[place]; }
    [[nodiscard]] std::size_t size() const { return size_; }

private:
    Sides& sides_;
    Sides stack_;
    std::size_t size_ = 0;
};

/// `Tree` has `narrow(part, goal)`, for the bodies.
template <class Tree>
class Quantifiers {
public:
    Quantifiers(Plan& plan, Atoms<>& atoms, SavedSides<>& saved, Tree& tree)
        : plan_(plan),
          atoms_(atoms),
          sides_(atoms.sides),
          saved_(saved),
          tree_(tree),
          newton_(plan, atoms) {}

    /// Whether a body is being narrowed. What holds there holds for one cell alone.
    [[nodiscard]] bool is_inside() const { return depth_ > 0; }

    /// `state` says where its cells are, if it has any, and is brought up to date.
    bool narrow(const Part& part, Goal goal, Part::State& state) {
        // Copies of a quantifier share their slots, and one may lie within another.
        const std::size_t outer_values = saved_.size();
        for (const Parameter& p : part.parameters) {
            slot_[0] = p.slot;
            saved_.push(slot_);
        }
        if (depth_++ == 0) work_limit_ = work_done + most_work;
        const bool is_left = goal == goal_of_cover(part) ? cover(part, state) != Cover::empty
                                                         : narrow_by_samples(part, state);
        --depth_;
        for (std::size_t j = 0; j < part.parameters.size(); ++j)
            sides_[part.parameters[j].slot] = saved_[outer_values + j];
        saved_.pop_to(outer_values);
        return is_left;
    }

    /// After an exception from a user's code.
    void reset() {
        depth_ = 0;
        for (Part& part : plan_.parts) part.vanishes = false;
    }

    /// The cells of all quantifiers, side after side. It grows and shrinks as a stack.
    Sides cells;

private:
    /// Of an outermost quantifier on one box, after which no cell is cut. The cells of nested ones
    /// multiply.
    static constexpr std::uint64_t most_work = 20'000'000;

    enum class Cover { empty, partial, whole };
    enum class Witness { none, for_centre, for_box };

    static Goal goal_of_cover(const Part& part) {
        return part.kind == PartKind::exists ? Goal::solutions : Goal::others;
    }

    /// From 0 to 1: the width against that of the domain, or of the numbers if that is less.
    static double relative_width(const Side& side, const Side& domain) {
        const double length = width(side);
        if (!(length > 0)) return 0;
        return std::isfinite(length) ? length / std::min(width(domain), 4 + 4 * mag(side)) : 1;
    }

    [[nodiscard]] double resolution_of(const Part& part) const {
        double widest = 1e-14;
        for (const Id slot : part.slots)
            widest = std::max(widest, relative_width(sides_[slot], plan_.domains[slot]));
        return widest;
    }

    void load_cell(const Part& part, std::size_t place) {
        for (const Parameter& p : part.parameters) sides_[p.slot] = cells[place++];
    }
    void store_cell(const Part& part, std::size_t place) {
        for (const Parameter& p : part.parameters) cells[place++] = sides_[p.slot];
    }

    /// The cells to start from, on top of the stack.
    void push_cells(const Part& part, const Part::State& state) {
        const std::size_t size = part.parameters.size();
        const std::size_t top = cells.size();
        if (state.has_cells) {
            const std::size_t count = size * static_cast<std::size_t>(state.live);
            cells.resize(top + count);
            std::copy_n(cells.begin() + state.first_cell, count, cells.begin() + top);
            return;
        }
        for (const Parameter& p : part.parameters) {
            if (p.outer.is_empty()) return cells.resize(top);
            cells.push_back(p.outer);
        }
    }

    bool narrow_on_cell(const Part& part) {
        const Part& body = plan_.parts[part.operands[0]];
        const Goal goal = goal_of_cover(part);
        if (!(body.is_inequality() ? atoms_.narrow(body, goal, &part.parameters)
                                   : tree_.narrow(part.operands[0], goal)))
            return false;
        if (part.equations.size() > 1 && newton_.applies_to(part) && !newton_.narrow(part))
            return false;
        for (const Parameter& p : part.parameters) {
            if (p.is_integer &&
                (sides_[p.slot] = Side(integers_in(Interval(sides_[p.slot])))).is_empty())
                return false;
        }
        return true;
    }

    /// Whether the cell in the slots has a side that is a point, and lies in one of these cells.
    /// By monotonicity, most cells shrink to a face that they share with a neighbour.
    [[nodiscard]] bool is_face_of_any(const Part& part, std::size_t first, std::size_t last) const {
        const std::size_t size = part.parameters.size();
        bool is_flat = false;
        for (const Parameter& p : part.parameters)
            is_flat = is_flat || sides_[p.slot].lo() == sides_[p.slot].hi();
        for (; is_flat && first < last; first += size) {
            std::size_t j = 0;
            while (j < size && !sticks_out(sides_[part.parameters[j].slot], cells[first + j])) ++j;
            if (j == size) return true;
        }
        return false;
    }

    /// The parameter across which to cut the cell in the slots, if any. A mean-value form errs by
    /// the square of a cell's width, so the root of the box's width is always needed. While cells
    /// are few, they follow the box itself.
    [[nodiscard]] const Parameter* side_to_cut(const Part& part, double resolution,
                                               std::size_t count) const {
        const bool is_simple = plan_.parts[part.operands[0]].is_inequality();
        const std::size_t few = part.parameters.size() > 1 ? 12 : is_simple ? 2 : 4;
        double widest = count < few ? resolution / (is_simple ? 1 : 4) : std::sqrt(resolution) / 8;
        const Parameter* chosen = nullptr;
        for (const Parameter& p : part.parameters) {
            const Side& side = sides_[p.slot];
            // A ray is followed outward as the box shrinks.
            const bool is_remote =
                !is_bounded(p.outer) && mig(side) * resolution * resolution > 1e3;
            if (p.is_point || (is_remote && count >= few) || !is_splittable(side, 0)) continue;
            const double size =
                relative_width(side, p.outer) + (p.is_integer && count < few ? 1 : 0);
            if (size > widest) widest = size, chosen = &p;
        }
        return chosen;
    }

    /// Of the cell at this place.
    void push_halves(const Part& part, std::size_t place, const Parameter& cut) {
        const std::size_t size = part.parameters.size();
        const auto j = static_cast<std::size_t>(&cut - part.parameters.begin());
        const std::size_t top = cells.size();
        cells.resize(top + 2 * size);
        std::copy_n(cells.begin() + place, size, cells.begin() + top);
        std::copy_n(cells.begin() + place, size, cells.begin() + top + size);
        const Side side = cells[place + j];
        const double point = cut_point(side);
        // Beyond 2^53, the next integer is no double.
        const bool is_discrete = cut.is_integer && std::abs(point) < 1e15;
        cells[top + j] = Side(side.lo(), is_discrete ? std::floor(point) : point);
        cells[top + size + j] = Side(is_discrete ? std::floor(point) + 1 : point, side.hi());
    }

    /// Whether the sample of the cell at this place decides the saved box. If not, and if the body
    /// has equations, it tries the centre, whose zeros no cover could ever refute.
    Witness try_sample(const Part& part, std::size_t place, std::size_t box) {
        saved_.restore(part.slots, box);
        if (!narrow_by_sample(part, place)) return Witness::for_box;
        if (!newton_.applies_to(part) || !newton_.has_converged()) return Witness::none;
        saved_.restore(part.slots, box);
        for (const Id slot : part.slots) sides_[slot] = Side(centre(sides_[slot]));
        return narrow_by_sample(part, place) ? Witness::none : Witness::for_centre;
    }

    /// Breadth first, so that the cells stay of one size if their number runs out. It is `whole`
    /// if a sample has decided the quantifier on all of the box.
    Cover cover(const Part& part, Part::State& state) {
        constexpr std::size_t many_cells = 32;
        const std::size_t size = part.parameters.size();
        const std::size_t most_cells = size == 1 ? 256 : 1024;
        const double resolution = resolution_of(part);
        const std::size_t box = saved_.push(part.slots);
        const std::size_t result = saved_.push_empty(part.slots);
        const std::size_t first = cells.size();
        push_cells(part, state);
        std::size_t kept = first;
        std::size_t next = first;
        std::size_t cuts = 0;
        std::size_t survivors = 0;
        Witness witness = Witness::none;
        for (; next < cells.size() && witness == Witness::none && !poll_stop(16); next += size) {
            saved_.restore(part.slots, box);
            load_cell(part, next);
            if (!narrow_on_cell(part)) continue;
            const std::size_t count = (kept - first + cells.size() - next) / size;
            if (count <= 2 * many_cells && (is_face_of_any(part, first, kept) ||
                                            is_face_of_any(part, next + size, cells.size())))
                continue;
            const Parameter* const cut =
                count < most_cells && cuts < 4 * most_cells && work_done < work_limit_
                    ? side_to_cut(part, resolution, count)
                    : nullptr;
            store_cell(part, kept);
            if (cut == nullptr) saved_.absorb(part.slots, result);
            // Where a whole region of the parameters would do, going on is in vain.
            ++survivors;
            if ((survivors & (survivors - 1)) == 0 && (count >= many_cells || survivors >= 16))
                witness = try_sample(part, kept, box);
            if (witness == Witness::for_centre && count < many_cells) witness = Witness::none;
            if (witness != Witness::none) {
                std::swap_ranges(cells.begin() + kept, cells.begin() + kept + size,
                                 cells.begin() + first);
            } else if (cut != nullptr) {
                ++cuts;
                push_halves(part, kept, *cut);
                continue;
            }
            kept += size;
        }
        const bool is_unfinished = witness != Witness::none || next < cells.size();
        cells.erase(cells.begin() + kept, cells.begin() + next);
        state = {static_cast<std::int32_t>((cells.size() - first) / size), 0, first, true};
        saved_.restore(part.slots, is_unfinished ? box : result);
        saved_.pop_to(box);
        if (witness == Witness::for_box) return Cover::whole;
        return state.live == 0 ? Cover::empty : Cover::partial;
    }

    bool narrow_by_samples(const Part& part, Part::State& state) {
        if (!state.has_cells) {
            const std::size_t box = saved_.push(part.slots);
            if (cover(part, state) == Cover::whole) return false;
            saved_.restore(part.slots, box);
        }
        // Neighbours differ little, and Newton's method leads them to the same zero.
        const std::size_t most = part.equations.empty()                           ? 32
                                 : part.parameters.size() > part.equations.size() ? 12
                                                                                  : 3;
        const auto count = static_cast<std::size_t>(state.live);
        const std::size_t taken = std::min(count, most);
        for (std::size_t k = 0; k < taken && !poll_stop(16); ++k) {
            const std::size_t cell = k * count / taken;
            if (!narrow_by_sample(part, state.first_cell + cell * part.parameters.size()))
                return false;
        }
        return true;
    }

    bool narrow_by_sample(const Part& part, std::size_t place) {
        for (const Parameter& p : part.parameters) {
            if (!p.has_sample()) return true;
            const double middle = centre(cells[place++]);
            sides_[p.slot] = p.is_point
                                 ? p.outer
                                 : Side(std::clamp(p.is_integer ? std::floor(middle) : middle,
                                                   p.inner.lo(), p.inner.hi()));
        }
        const Goal goal = opposite(goal_of_cover(part));
        if (!newton_.applies_to(part)) return tree_.narrow(part.operands[0], goal);
        if (!newton_.prove(part)) return true;
        for (const Id equation : part.equations) plan_.parts[equation].vanishes = true;
        const bool is_left = tree_.narrow(part.operands[0], goal);
        for (const Id equation : part.equations) plan_.parts[equation].vanishes = false;
        return is_left;
    }

    Plan& plan_;
    Atoms<>& atoms_;
    Sides& sides_;
    SavedSides<>& saved_;
    Tree& tree_;
    ParametricNewton<> newton_;
    LeanVector<Id> slot_ = LeanVector<Id>(1);
    std::size_t depth_ = 0;
    std::uint64_t work_limit_ = 0;
};

}  // namespace enclos::detail::sets
