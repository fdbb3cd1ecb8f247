// The algebra of contractors, each of which stands for the set of points that it never removes.
// `Sequence` is their intersection.
#pragma once

#include <concepts>
#include <memory>
#include <utility>
#include <vector>

#include <enclos/contract/contractor.hpp>
#include <enclos/sets/separators.hpp>

namespace enclos {
namespace detail {

template <class C>
class ContractorLeaf final : public SetLeaf {
public:
    explicit ContractorLeaf(C contractor) : contractor_(std::move(contractor)) {}

    bool narrow(Box& box, bool keeps_inside) override {
        return !keeps_inside || (contractor_.contract(box) && !box.is_empty());
    }
    [[nodiscard]] std::unique_ptr<SetLeaf> clone() const override {
        return std::make_unique<ContractorLeaf>(contractor_);
    }

private:
    C contractor_;
};

}  // namespace detail

/// Any contractor on doubles that can be copied, or the outer half of a separator. Each of those
/// below is one.
class SetContractor {
public:
    using interval_type = Interval;

    template <class C>
    requires(!std::derived_from<C, SetContractor> && Contractor<C> && std::copy_constructible<C>)
        SetContractor(C contractor)
        : handle_(detail::share(
              {.kind = detail::SetKind::leaf,
               .leaf = std::make_shared<detail::ContractorLeaf<C>>(std::move(contractor))})) {}
    SetContractor(const AnySeparator& separator) : handle_(separator.set()) {}
    /// Not for users.
    explicit SetContractor(detail::SetPtr set) : handle_(std::move(set)) {}

    template <detail::OnDemand V = void>
    bool contract(Box& box) {
        return handle_.narrow<V>(box, true);
    }

    /// Not for users.
    [[nodiscard]] const detail::SetPtr& set() const { return handle_.set(); }

private:
    detail::SetHandle handle_;
};

class CtcUnion : public SetContractor {
public:
    template <detail::OnDemand V = void>
    explicit CtcUnion(const std::vector<SetContractor>& contractors)
        : SetContractor(detail::count_sets<V>(1, detail::sets_of(contractors))) {}
};

/// Keeps the points that all the contractors keep but at most `outliers`.
class CtcQInter : public SetContractor {
public:
    template <detail::OnDemand = void>
    CtcQInter(std::size_t outliers, const std::vector<SetContractor>& contractors)
        : SetContractor(detail::all_sets_but(outliers, contractors)) {}
};

/// Keeps the x for which the contractor keeps (x, p), for some p in `parameters`.
class CtcProj : public SetContractor {
public:
    template <detail::OnDemand V = void>
    CtcProj(const SetContractor& contractor, Box parameters)
        : SetContractor(detail::project_set<V>(contractor.set(), std::move(parameters))) {}
};

/// Keeps the points whose images it keeps, under functions of the problem's variables.
class CtcInverse : public SetContractor {
public:
    template <detail::OnDemand V = void>
    CtcInverse(const Problem& problem, std::vector<Expr> functions, const SetContractor& contractor)
        : SetContractor(detail::invert_set<V>(problem, std::move(functions), contractor.set())) {}
};

}  // namespace enclos
