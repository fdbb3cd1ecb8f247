// Models, contractors and the search. Five parts are left out to keep compile times low:
// <enclos/io/...> for files and reports, <enclos/decide/decide.hpp>, <enclos/optimize/...>,
// <enclos/strategy/by_name.hpp> and <enclos/interval/boost.hpp>.
#pragma once

#include <enclos/contract/acid.hpp>
#include <enclos/contract/affine_hull.hpp>
#include <enclos/contract/bandit.hpp>
#include <enclos/contract/bc3_revise.hpp>
#include <enclos/contract/bc4_revise.hpp>
#include <enclos/contract/exist.hpp>
#include <enclos/contract/fixpoint.hpp>
#include <enclos/contract/lane_shaving.hpp>
#include <enclos/contract/lifted.hpp>
#include <enclos/contract/mohc.hpp>
#include <enclos/contract/newton.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/contract/quad.hpp>
#include <enclos/contract/rwa.hpp>
#include <enclos/contract/rwa_per_cost.hpp>
#include <enclos/contract/sequence.hpp>
#include <enclos/contract/three_b.hpp>
#include <enclos/contract/three_b_cid.hpp>
#include <enclos/contract/transversal.hpp>
#include <enclos/contract/xtaylor.hpp>
#include <enclos/eval/extension.hpp>
#include <enclos/eval/jacobian.hpp>
#include <enclos/eval/monotonic.hpp>
#include <enclos/eval/occurrence_grouping.hpp>
#include <enclos/eval/taylor.hpp>
#include <enclos/interval/interval.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/model/transform.hpp>
#include <enclos/rewrite/icse.hpp>
#include <enclos/search/block_splitter.hpp>
#include <enclos/search/branch_and_prune.hpp>
#include <enclos/search/mind_the_gaps.hpp>
#include <enclos/search/multisection.hpp>
#include <enclos/search/refine.hpp>
#include <enclos/sets/contractors.hpp>
#include <enclos/sets/pave.hpp>
#include <enclos/strategy/default.hpp>
#include <enclos/version.hpp>
