// A set, compiled: a tree of parts with no negation, over numbered slots. The first slots are the
// sides of a box, and the others are bound variables.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include <enclos/eval/tape/tape.hpp>
#include <enclos/sets/plan/set_node.hpp>

namespace enclos::detail::sets {

using Id = std::uint32_t;
using Side = Unguarded<Interval>;
using Sides = LeanVector<Side>;

/// What a narrowing must keep: the points where a part is true, or all others, which include those
/// where it is undefined.
enum class Goal : std::uint8_t { solutions, others };

inline Goal opposite(Goal goal) { return goal == Goal::solutions ? Goal::others : Goal::solutions; }

struct Function {
    Expr expr;
    Program<Interval> program;
    /// As an equation, it fixes a variable. One among integers alone does not.
    bool counts_as_equation = false;
};

struct Parameter {
    Id slot = 0;
    Side outer;  ///< Its domain, rounded outward.
    Side inner;  ///< And inward.
    bool is_integer = false;
    bool is_point = false;  ///< The domain is one real number, which `outer` encloses.

    [[nodiscard]] bool has_sample() const { return is_point || !inner.is_empty(); }
    [[nodiscard]] bool is_continuous() const { return !is_integer && !is_point; }
};

enum class PartKind : std::uint8_t { constraint, unequal, leaf, count, exists, forall };

struct Part {
    PartKind kind = PartKind::count;
    Relation relation = Relation::equal;
    bool is_negated = false;  ///< Of a leaf.
    /// Of an equation or `unequal`: its function is known to vanish at the point in question.
    bool vanishes = false;
    Id index = 0;  ///< Of its function, or of its leaf.
    /// Parts; but functions for a leaf, to which they are the arguments.
    LeanVector<Id> operands = {};
    LeanVector<Id> slots = {};  ///< Those that are free in it, in increasing order.
    LeanVector<Parameter> parameters = {};
    /// Of a quantifier: the parts that must vanish at a witness, or at a counterexample.
    LeanVector<Id> equations = {};

    /// What is still undecided. It changes as the boxes shrink.
    struct State {
        /// Of a count, the first operands; of a quantifier, boxes of its parameters.
        std::int32_t live = 0;
        std::int32_t needed = 0;     ///< Among those operands. It may fall below zero.
        std::size_t first_cell = 0;  ///< Where those boxes are stored.
        bool has_cells = false;
    } state = {};

    [[nodiscard]] bool is_quantifier() const {
        return kind == PartKind::exists || kind == PartKind::forall;
    }
    [[nodiscard]] bool is_equation() const {
        return kind == PartKind::constraint && relation == Relation::equal;
    }
    [[nodiscard]] bool is_inequality() const {
        return kind == PartKind::constraint && relation != Relation::equal;
    }
    [[nodiscard]] bool uses(Id slot) const {
        return std::binary_search(slots.begin(), slots.end(), slot);
    }
};

struct Plan {
    LeanVector<Part> parts;
    LeanVector<Function> functions;
    LeanVector<std::unique_ptr<SetLeaf>> leaves;
    Sides domains;  ///< For each slot. The plan says nothing of points outside them.
    std::size_t dimension = 0;
    std::size_t memo_count = 0;
    Id root = 0;  ///< A count.
};

}  // namespace enclos::detail::sets
