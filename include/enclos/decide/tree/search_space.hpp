// A formula as the search sees it. A box has a side for each variable, and then one for each
// disjunction outside the quantifiers: the range of its operands among which one is to hold.
#pragma once

#include <memory>
#include <string>

#include <enclos/decide/logic/logic.hpp>
#include <enclos/eval/tape/tape.hpp>

namespace enclos::detail::deciding {

/// Immutable, and shared by the threads. It refers to the logic.
struct SearchSpace {
    const Logic& logic;
    Id root;
    Ids parts;   ///< Outside the quantifiers, in increasing order.
    Ids places;  ///< By part: the program of an atom, or the side of a disjunction.
    /// A variable for each side, and a constraint for each atom. It identifies a checkpoint.
    Problem problem;
    std::size_t variable_count;
    /// With many disjunctions, variables are split before all of those are chosen.
    bool mixes_splits = false;

    SearchSpace(Logic& formulas, Id whole)
        : logic(formulas),
          root(formulas.without_outer_exists(whole)),
          parts(logic.below(root, false)),
          places(root + 1),
          problem(logic.space()),
          variable_count(logic.variable_count()) {
        std::uint64_t structure = 0;
        const auto note = [&structure](std::size_t k) {
            structure = structure * 1'000'003 + k + 1;
        };
        for (const Id id : logic.below(root)) {
            note(8 * id + static_cast<std::size_t>(logic[id].form));
            for (const Id operand : logic[id].operands) note(operand);
            for (const std::size_t j : logic[id].variables) note(j);
            if (logic[id].form != Form::atom) continue;
            places[id] = problem.constraints().size();
            problem.add(logic.atom(id).constraint);
        }
        for (std::size_t j = 0; j < variable_count; ++j) note(logic.is_integer(j) ? 1 : 0);
        problem.add(Expr(structure) >= 0);
        for (const Id id : parts) {
            if (logic[id].form != Form::any || id == Logic::falsity) continue;
            places[id] = problem.variable_count();
            problem.variable("choice" + std::to_string(id), {0, logic[id].operands.size() - 1});
        }
        mixes_splits = problem.variable_count() - variable_count > 8 + 2 * variable_count;
    }

    [[nodiscard]] std::size_t side_count() const { return problem.variable_count(); }
};

}  // namespace enclos::detail::deciding
