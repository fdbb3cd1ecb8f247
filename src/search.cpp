// The search on doubles, and the contractors whose code its proofs share.
#include <enclos/contract/newton.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/search/mind_the_gaps.hpp>
#include <enclos/search/steps/prune.hpp>

namespace enclos::detail {

template Result prune(const Problem&, Policies<Interval>*, const Ordering<Interval>&,
                      const SolveOptions&, const Extras<Interval>&);
template std::unique_ptr<Worker<Interval>> make_prune_worker(const Problem&, const SolveOptions&,
                                                             std::unique_ptr<Policies<Interval>>);
template bool GapCutter<>::split(const Box&, const SplitContext&, SubBoxes&);

template class OutOfLine<PropagationLoop<Hc4Revise, Fifo>, double>;
template class OutOfLine<HansenSengupta<Interval>, double>;

}  // namespace enclos::detail
