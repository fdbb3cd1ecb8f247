// The strategy that `enclos::solve` and the name `auto` stand for.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>

#include <enclos/contract/affine_hull.hpp>
#include <enclos/contract/bandit.hpp>
#include <enclos/contract/bc3_revise.hpp>
#include <enclos/contract/lane_shaving.hpp>
#include <enclos/contract/lifted.hpp>
#include <enclos/contract/mohc.hpp>
#include <enclos/contract/newton.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/contract/rwa.hpp>
#include <enclos/contract/xtaylor.hpp>
#include <enclos/search/block_splitter.hpp>
#include <enclos/search/branch_and_prune.hpp>
#include <enclos/strategy/parts/default_rewrite.hpp>

namespace enclos {
namespace detail {

/// A contractor of the original problem, on the leading sides of a rewritten problem's box.
template <Contractor C>
class Restricted {
public:
    explicit Restricted(const Problem& original)
        : inner_(original), narrow_(original.variable_count()) {}

    bool contract(Box& box) {
        if (box.size() == narrow_.size()) return inner_.contract(box);
        std::copy_n(box.begin(), narrow_.size(), narrow_.begin());
        if (!inner_.contract(narrow_)) return false;
        std::ranges::copy(narrow_, box.begin());
        return true;
    }

    [[nodiscard]] std::uint64_t revisions() const { return revisions_of(inner_); }
    [[nodiscard]] double expected_work() const { return expected_work_of(inner_); }

private:
    C inner_;
    Box narrow_;
};

/// A contractor that seldom pays. It is priced so that a short search never tries it, and so never
/// builds it.
template <Contractor C>
class Deferred {
public:
    explicit Deferred(const Problem& problem)
        : problem_(std::make_shared<const Problem>(problem)),
          price_(passes * static_cast<double>(work_of_pass(problem))) {}

    bool contract(Box& box) {
        if (!inner_) unless_stopped([this] { inner_.emplace(*problem_); });
        return !inner_ || inner_->contract(box);
    }

    [[nodiscard]] std::uint64_t revisions() const { return inner_ ? revisions_of(*inner_) : 0; }
    [[nodiscard]] double expected_work() const { return price_; }

private:
    static constexpr double passes = 1e4;

    std::shared_ptr<const Problem> problem_;
    double price_;
    std::optional<C> inner_;
};

}  // namespace detail

/// Follows the best that the library has, and so may change from release to release. It is a
/// template so that a program which does not use it does not compile it.
template <std::same_as<Interval> I>
class BasicDefaultContractor {
public:
    explicit BasicDefaultContractor(const Problem& problem)
        : BasicDefaultContractor(problem, detail::default_rewrite(problem).problem) {}

    /// With a rewrite of the caller's choice. Propagation and shaving work on the result.
    BasicDefaultContractor(const Problem& problem, const Problem& rewritten)
        : lifted_(rewritten,
                  Choice(Hc4(rewritten), LaneShaving(rewritten), OnOriginal<Newton>(problem),
                         OnOriginal<AffineHull>(problem), OnOriginal<XTaylor>(problem),
                         OnceLong<MohcOg>(problem), OnceLong<Bc3Rwa>(problem))) {}

    bool contract(BasicBox<I>& box) { return lifted_.contract(box); }
    bool contract(BasicBox<I>& box, Gaps& gaps) { return lifted_.contract(box, gaps); }
    [[nodiscard]] std::uint64_t revisions() const { return lifted_.revisions(); }
    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { lifted_.note_inner_boxes(count); }

private:
    template <class C>
    using OnOriginal = detail::Restricted<C>;
    template <class C>
    using OnceLong = OnOriginal<detail::Deferred<C>>;
    using Bc3Rwa = Propagate<Bc3Revise<BasicNatural<I>>, Rwa>;
    using Choice = Bandit<Hc4, LaneShaving, OnOriginal<Newton>, OnOriginal<AffineHull>,
                          OnOriginal<XTaylor>, OnceLong<MohcOg>, OnceLong<Bc3Rwa>>;

    Lifted<Choice> lifted_;
};

using DefaultContractor = BasicDefaultContractor<Interval>;

/// May change likewise.
using DefaultSplitter = BlockByBlock;

/// Encloses every solution of the problem. The timeout and the interrupt cover building the
/// strategy too.
template <Contractor C = DefaultContractor>
Result solve(const Problem& problem, const SolveOptions& options = {}) {
    using Policies = detail::PolicyPair<C, DefaultSplitter>;
    return detail::build_and_solve(
        problem, options, [&] { return std::make_unique<Policies>(problem); },
        detail::OrderingBy<detail::IntervalOf<C>>());
}

}  // namespace enclos
