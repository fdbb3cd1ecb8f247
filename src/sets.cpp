// Formulas, separators and their pavings.
#include <enclos/sets/definitions/add_formula.hpp>
#include <enclos/sets/definitions/pave.hpp>
#include <enclos/sets/definitions/set_handle.hpp>

namespace enclos::detail {

template void add_formula(Problem&, const Formula&, AddingFormula);
template Constraint stand_in(const Formula&, NodePtr, std::shared_ptr<const SetNode>);
template std::unique_ptr<SetLeaf> compile_set(const SetNode&, std::size_t);
template SetPtr polygon_set(const std::vector<std::array<double, 2>>&);
template Result pave_set(const SetPtr&, const Box&, const SolveOptions&);

}  // namespace enclos::detail
