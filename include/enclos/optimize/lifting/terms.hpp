// The parts of a lifted form. Each nonlinear operation of a problem gets a column of its own, tied
// to its arguments by a link. All else is linear: a constraint is a sum of columns with bounds.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>

#include <enclos/model/operator.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail::lifting {

using Range = Unguarded<Interval>;

/// A column, or a sum of earlier terms. The first are the problem's variables.
using TermId = std::uint32_t;

inline constexpr TermId no_term = std::numeric_limits<TermId>::max();
inline constexpr double endless = std::numeric_limits<double>::infinity();

/// The factor encloses one fixed real number.
struct Addend {
    TermId term;
    Range factor;
};

/// A value that a strict inequality denies a term.
struct Exclusion {
    TermId term;
    double value;
};

/// Which estimates of a term can matter: one that is only minimised needs none from above.
enum Sides : std::uint8_t { neither = 0, from_below = 1, from_above = 2, both = 3 };

inline Sides mirrored(Sides sides) {
    return sides == from_below ? from_above : sides == from_above ? from_below : sides;
}

enum class LinkKind : std::uint8_t {
    product,      ///< result = u * v
    curve,        ///< result = g(u)
    perspective,  ///< result = v * g(r), for u = r * v and v >= 0; its arguments are r, u and v
    call,         ///< result = op(arguments)
};

/// An identity that holds at every feasible point.
struct Link {
    LinkKind kind = LinkKind::product;
    TermId result = no_term;
    std::array<TermId, max_arity> operands = {};
    std::size_t arity = 0;
    /// The column that it determines: the result, or u in a quotient. A redundant link has none.
    TermId defined = no_term;
    std::size_t function = 0;  ///< The place of g in the form's list.
    const Operator* op = nullptr;
    Sides sides = both;  ///< Of the result.

    [[nodiscard]] std::span<const TermId> arguments() const { return {operands.data(), arity}; }

    void for_each_term(auto visit) const {
        visit(result);
        for (const TermId argument : arguments()) visit(argument);
    }
};

/// A factor that the linear program leaves to its safe bounds.
inline bool is_noise(const Range& x) { return !is_bounded(x) || contains(x, 0); }

inline bool is_point(const Range& x) { return x.lo() == x.hi(); }

}  // namespace enclos::detail::lifting
