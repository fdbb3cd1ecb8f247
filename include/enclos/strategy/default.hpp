// The strategy that `enclos::solve` and the name `auto` stand for.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>

#include <enclos/contract/affine_hull.hpp>
#include <enclos/contract/bandit.hpp>
#include <enclos/contract/consequences/algebraic_narrowing.hpp>
#include <enclos/contract/counting/count_narrowing.hpp>
#include <enclos/contract/lane_shaving.hpp>
#include <enclos/contract/lifted.hpp>
#include <enclos/contract/newton.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/contract/propagation/compiled.hpp>
#include <enclos/contract/xtaylor.hpp>
#include <enclos/proof/exact/exact_proofs.hpp>
#include <enclos/rewrite/icse.hpp>
#include <enclos/search/block_splitter.hpp>
#include <enclos/search/branch_and_prune.hpp>

// Unused here, but programs written for release 0.1.0 may rely on this header for them.
#include <enclos/contract/bc3_revise.hpp>
#include <enclos/contract/mohc.hpp>
#include <enclos/contract/rwa.hpp>

namespace enclos {
namespace detail {
template <class I>
class DefaultParts;

/// What an ablation may leave out.
struct DefaultOptions {
    bool uses_algebra = true;
    bool counts = true;
};

template <OnDemand = void>
Rewritten default_rewrite(const Problem& problem);
}  // namespace detail

/// Follows the best that the library has, and so may change from release to release.
template <IntervalType I>
class BasicDefaultContractor {
public:
    using interval_type = I;

    explicit BasicDefaultContractor(const Problem& problem)
        : BasicDefaultContractor(problem, detail::default_rewrite(problem).problem) {}

    /// With a rewrite of the caller's choice. Propagation and shaving work on the result.
    BasicDefaultContractor(const Problem& problem, const Problem& rewritten)
        : BasicDefaultContractor(problem, rewritten, {}) {}

    /// Not for users.
    BasicDefaultContractor(const Problem& problem, const Problem& rewritten,
                           detail::DefaultOptions options)
        : count_(problem, {.is_on = options.counts}), parts_(problem, rewritten) {
        if (options.uses_algebra) algebra_.emplace(problem);
    }

    bool contract(BasicBox<I>& box) { return contract_by_stages(box); }
    bool contract(BasicBox<I>& box, Gaps& gaps) { return contract_by_stages(box, gaps); }
    [[nodiscard]] std::uint64_t revisions() const { return parts_.revisions(); }
    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { parts_.note_inner_boxes(count); }

private:
    /// The others can add nothing to a hull of roots. A box that comes back whole gets them too.
    bool contract_by_stages(BasicBox<I>& box, auto&... gaps) {
        const std::uint64_t narrowed = count_.revisions();
        if (!count_.contract(box)) return false;
        if (count_.revisions() != narrowed) return true;
        return (!algebra_ || algebra_->contract(box)) && parts_.contract(box, gaps...);
    }

    detail::CountNarrowing<I> count_;
    std::optional<detail::AlgebraicNarrowing<I>> algebra_;
    detail::OutOfLine<detail::DefaultParts<I>, Problem, I> parts_;
};

using DefaultContractor = BasicDefaultContractor<Interval>;

/// May change likewise.
using DefaultSplitter = BlockByBlock;

/// Encloses every solution of the problem. The timeout and the interrupt cover building the
/// strategy too.
template <Contractor C = DefaultContractor>
BasicResult<detail::IntervalOf<C>> solve(
    const Problem& problem, const BasicSolveOptions<detail::IntervalOf<C>>& options = {}) {
    using I = detail::IntervalOf<C>;
    using Pair = detail::PolicyPair<C, BasicBlockByBlock<I>>;
    const auto build = [&] {
        const auto plain = std::same_as<I, Interval> ? detail::for_policies(problem) : std::nullopt;
        if constexpr (std::same_as<C, DefaultContractor>) {
            if (plain && plain->constraints().empty())
                return detail::formula_search_of(problem)->make_idle_policies();
        }
        return detail::make_as<detail::Policies<I>, Pair>(plain ? *plain : problem);
    };
    return detail::build_and_solve(problem, options, build, detail::OrderingBy<I>(),
                                   {.last_proofs = detail::make_exact_proofs<I>});
}

/// The default strategy on another interval type: `solve<BigInterval>(problem)`.
template <IntervalType I>
BasicResult<I> solve(const Problem& problem,
                     const BasicSolveOptions<std::type_identity_t<I>>& options = {}) {
    return solve<BasicDefaultContractor<I>>(problem, options);
}

#ifdef ENCLOS_COMPILED
extern template class detail::OutOfLine<detail::DefaultParts<Interval>, Problem>;
extern template Result solve<DefaultContractor>(const Problem&, const SolveOptions&);
#endif

}  // namespace enclos

// Also with enclos::compiled, which holds the parts only for doubles.
#include <enclos/strategy/parts/default_parts.hpp>
#ifndef ENCLOS_COMPILED
#include <enclos/strategy/parts/default_rewrite.hpp>
#endif
