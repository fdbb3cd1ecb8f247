// A second look at the result of a search, in a finer interval type.
#pragma once

#include <algorithm>
#include <atomic>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include <enclos/contract/newton.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/proof/exact/exact_proofs.hpp>
#include <enclos/search/branch_and_prune.hpp>

namespace enclos {

struct RefineOptions {
    /// In seconds. Boxes that are not finished stay as they are.
    double timeout = std::numeric_limits<double>::infinity();
    const std::atomic<bool>* interrupt = nullptr;
    /// The search of one undecided box ends after this many nodes.
    std::size_t nodes_per_cluster = 2000;
};

namespace detail {

template <IntervalType I>
class Refiner {
public:
    using Solutions = std::vector<BasicSolution<I>>;

    Refiner(const Problem& problem, std::size_t nodes_per_cluster)
        : problem_(problem), budget_(nodes_per_cluster) {}

    BasicResult<I> run(const Result& coarse) {
        result_.stats = coarse.stats;
        result_.not_kept = coarse.not_kept;
        result_.inner_volume = coarse.inner_volume;
        result_.undecided_volume = coarse.undecided_volume;
        result_.boxes.reserve(coarse.boxes.size());
        bool has_clusters = false;
        attempt([&] {
            tools_.emplace(problem_);
            // With fewer equations than variables, undecided boxes pave a set at any precision.
            has_clusters = Tape<I>::of(problem_)->equations.size() >= problem_.variable_count();
        });
        // Proved zeros come first, so a retry knows all that it could find again.
        for (const Solution& box : coarse.boxes) {
            if (box.kind != BoxKind::unique) continue;
            if (!attempt([&] { add_unique(box_cast<I>(box.bounds)); })) keep(box);
        }
        for (const Solution& box : coarse.boxes) {
            if (box.kind != BoxKind::boundary || !box.free.empty()) continue;
            if (!attempt([&] { retry_boundary(box_cast<I>(box.bounds)); })) keep(box);
        }
        for (const Solution& box : coarse.boxes) {
            if (box.kind == BoxKind::unknown && has_clusters && failures_ < most_failures) {
                if (!attempt([&] { retry_cluster(box_cast<I>(box.bounds), box.exists); }))
                    keep(box);
            } else if (!is_zero(box.kind) || !box.free.empty()) {
                keep(box);
            }
        }
        GracePeriod grace;
        sort_answer(result_.boxes, grace);
        return std::move(result_);
    }

private:
    /// That many searches out of nodes suggest a curve of solutions, with countless boxes.
    static constexpr int most_failures = 8;

    struct Tools {
        explicit Tools(const Problem& problem) : hull(problem), newton(problem) {}

        Propagate<BasicHc4Revise<I>> hull;
        BasicNewton<I> newton;
    };

    /// Confines a search to one box and to a number of nodes. The problem keeps its own domain,
    /// against which a zero is judged. It cannot be copied, so that the search itself abandons no
    /// step: the tools must outlast it.
    class Confined {
    public:
        using interval_type = I;

        Confined(Tools& tools, const BasicBox<I>& cluster, std::size_t budget,
                 std::atomic<bool>& exhausted)
            : tools_(tools), cluster_(cluster), budget_(budget), exhausted_(exhausted) {}
        Confined(Confined&&) noexcept = default;

        bool contract(BasicBox<I>& box) {
            if (++nodes_ >= budget_) exhausted_ = true;
            for (std::size_t j = 0; j < box.size(); ++j) box[j] = intersect(box[j], cluster_[j]);
            return !box.is_empty() && tools_.hull.contract(box) && tools_.newton.contract(box);
        }

    private:
        Tools& tools_;
        const BasicBox<I>& cluster_;
        std::size_t budget_;
        std::atomic<bool>& exhausted_;
        std::size_t nodes_ = 0;
    };

    /// One evaluation in long numbers can outlast any limit, so a task is abandoned midway. No
    /// other follows, since the tools may then be spoilt.
    bool attempt(auto task) { return !should_stop() && unless_stopped(task); }

    void keep(const Solution& box) {
        result_.boxes.push_back({box.kind, box_cast<I>(box.bounds), box.free, box.exists});
    }

    void tighten(BasicBox<I>& zero) { narrow_to_precision(zero, tools_->newton); }

    /// Newton's method cannot narrow a multiple root, or one of too many equations. The proof that
    /// made it unique can.
    void add_unique(BasicBox<I> zero) {
        const BasicBox<I> coarse = zero;
        tighten(zero);
        const auto has_gained = [](const I& before, const I& after) {
            return 1024 * width(after) <= width(before);
        };
        if (!std::ranges::equal(coarse, zero, has_gained)) {
            LeanVector<ClaimedBox<I>> boxes{{zero}};
            examine(boxes);
            if (boxes.size() == 1 && boxes[0].claim == Claim::exactly_one) {
                for (std::size_t j = 0; j < zero.size(); ++j)
                    zero[j] = intersect(zero[j], boxes[0].box[j]);
            }
        }
        zeros_.add(zero);
        result_.boxes.push_back({BoxKind::unique, std::move(zero)});
    }

    void examine(LeanVector<ClaimedBox<I>>& boxes) {
        const bool is_first = !exact_proofs_;
        if (is_first) exact_proofs_ = make_exact_proofs<I>(problem_);
        exact_proofs_->examine(boxes, {}, is_first ? result_.stats.nodes : 0);
    }

    void add_zero(BasicSolution<I> zero) {
        tighten(zero.bounds);
        zeros_.add(zero.bounds);
        result_.boxes.push_back(std::move(zero));
    }

    /// What a search finds that meets the box. Anything else belongs to another box.
    BasicResult<I> search(const BasicBox<I>& box) {
        const double eps = std::max(static_cast<double>(std::numeric_limits<Bound<I>>::epsilon()),
                                    std::numeric_limits<double>::min());
        std::atomic<bool> exhausted = false;
        const std::uint64_t revisions = tools_->hull.revisions();
        BasicResult<I> found = BranchAndPrune(problem_, Confined(*tools_, box, budget_, exhausted),
                                              BasicSmearRelative<I>(problem_), BreadthFirst())
                                   .solve({.eps = eps, .interrupt = &exhausted});
        result_.stats.nodes += found.stats.nodes;
        result_.stats.revisions += tools_->hull.revisions() - revisions;
        failures_ += exhausted ? 1 : 0;
        std::erase_if(found.boxes, [&](const auto& part) { return disjoint(part.bounds, box); });
        return found;
    }

    /// More bits may tell on which side of a bound or an inequality the zero lies.
    void retry_boundary(BasicBox<I> zero) {
        BoxKind kind = BoxKind::boundary;
        tighten(zero);
        if (!should_stop()) {
            const Solutions found = search(zero).boxes;
            if (found.empty()) return;
            if (found.size() == 1 && found[0].kind == BoxKind::unique &&
                are_one_zero(found[0].bounds, zero))
                kind = BoxKind::unique;
        }
        add_zero({kind, std::move(zero)});
    }

    void retry_cluster(const BasicBox<I>& cluster, bool exists) {
        BasicResult<I> found = search(cluster);
        if (exists && std::ranges::none_of(found.boxes, [&](const BasicSolution<I>& part) {
                return part.kind == BoxKind::unique && subset(part.bounds, cluster);
            }))
            return add_existing(cluster, found.boxes);
        Solutions open;
        for (BasicSolution<I>& part : found.boxes) {
            if (is_zero(part.kind) && account_for(part)) continue;
            for (std::size_t j = 0; j < cluster.size(); ++j)
                part.bounds[j] = intersect(part.bounds[j], cluster[j]);
            // An unfinished search leaves many fragments of what was one box.
            if (found.status != Status::complete && !open.empty()) {
                absorb(open[0].bounds, part.bounds);
            } else {
                open.push_back({BoxKind::unknown, std::move(part.bounds)});
            }
        }
        if (exists) mark_existing(open);
        std::ranges::move(open, std::back_inserter(result_.boxes));
    }

    /// The solution of the cluster may be in any of its parts, so only their hull surely holds it.
    void add_existing(BasicBox<I> cluster, const Solutions& parts) {
        BasicBox<I> all(cluster.size(), I::empty());
        for (const BasicSolution<I>& part : parts) absorb(all, part.bounds);
        for (std::size_t j = 0; j < cluster.size(); ++j) cluster[j] = intersect(cluster[j], all[j]);
        result_.boxes.push_back({BoxKind::unknown, std::move(cluster), {}, true});
    }

    /// A zero that was split off may be the solution that was known to exist, so what is left
    /// needs a new proof.
    void mark_existing(Solutions& open) {
        LeanVector<ClaimedBox<I>> boxes;
        for (BasicSolution<I>& part : open) boxes.push_back({std::move(part.bounds)});
        examine(boxes);
        open.clear();
        for (auto& [box, claim] : boxes)
            open.push_back({BoxKind::unknown, std::move(box), {}, claim != Claim::nothing});
    }

    /// Adds a zero unless it is known. False if that cannot be told.
    bool account_for(const BasicSolution<I>& zero) {
        bool overlaps = false;
        const bool known = zeros_.any_meeting(zero.bounds, [&](std::size_t k) {
            overlaps = true;
            return are_one_zero(zero.bounds, zeros_[k]);
        });
        if (!overlaps) add_zero(zero);
        return known || !overlaps;
    }

    /// Each box holds a zero. Where the Jacobian is regular, there is at most one.
    [[nodiscard]] bool are_one_zero(BasicBox<I> a, const BasicBox<I>& b) const {
        absorb(a, b);
        Linearisation<I> system(problem_);
        return system.jacobian().evaluate(a) && system.precondition() && system.multiply() &&
               system.contraction_rate() < 1;
    }

    const Problem& problem_;
    std::optional<Tools> tools_;
    std::unique_ptr<LastProofs<I>> exact_proofs_;
    std::size_t budget_;
    int failures_ = 0;
    BoxIndex<I> zeros_;
    BasicResult<I> result_;
};

}  // namespace detail

/// Narrows each proved zero of `coarse`, a result for this problem, to the precision of I, and
/// searches its undecided clusters again. The boxes still hold every solution.
template <IntervalType I>
BasicResult<I> refine(const Problem& problem, const Result& coarse,
                      const RefineOptions& options = {}) {
    if (!(options.timeout >= 0)) throw std::invalid_argument("the timeout must be zero or more");
    detail::require_arithmetic(problem, "refine");
    for (const Solution& box : coarse.boxes) {
        if (box.bounds.size() != problem.variable_count())
            detail::Tape<Interval>::of(problem)->require_size(box.bounds);
    }
    const RoundingGuard guard;
    const detail::StopScope stop(options.timeout, options.interrupt);
    BasicResult<I> result = detail::Refiner<I>(problem, options.nodes_per_cluster).run(coarse);
    result.status = coarse.status;
    result.eps = coarse.eps;
    result.out_of_memory = coarse.out_of_memory;
    if (coarse.status == Status::complete && stop.due()) result.status = detail::status_of(stop);
    result.stats.seconds += stop.elapsed();
    return result;
}

}  // namespace enclos
