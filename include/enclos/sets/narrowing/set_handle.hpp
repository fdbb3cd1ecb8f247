// What a separator or contractor of a set holds: the set, and the tree that narrows by it.
#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

#include <enclos/sets/plan/set_node.hpp>

namespace enclos::detail {

/// It narrows as a leaf does, and cannot be cloned.
template <OnDemand = void>
std::unique_ptr<SetLeaf> compile_set(const SetNode& set, std::size_t dimension);

template <OnDemand = void>
SetPtr polygon_set(const std::vector<std::array<double, 2>>& vertices);

/// The tree is built at the first call, when the number of sides is known. A copy builds its own.
class SetHandle {
public:
    explicit SetHandle(SetPtr set) : set_(std::move(set)) {}
    SetHandle(const SetHandle& other) : set_(other.set_) {}
    SetHandle(SetHandle&& other) noexcept = default;
    SetHandle& operator=(const SetHandle& other) { return *this = SetHandle(other); }
    SetHandle& operator=(SetHandle&& other) noexcept = default;
    ~SetHandle() = default;

    [[nodiscard]] const SetPtr& set() const { return set_; }

    template <OnDemand V = void>
    bool narrow(Box& box, bool keeps_inside) {
        const RoundingGuard guard;
        if (!tree_ || box.size() != dimension_) {
            tree_ = compile_set<V>(*set_, box.size());
            dimension_ = box.size();
        }
        return !box.is_empty() && tree_->narrow(box, keeps_inside);
    }

private:
    SetPtr set_;
    std::unique_ptr<SetLeaf> tree_;
    std::size_t dimension_ = 0;
};

/// The sets of a list of separators or contractors.
template <class Any>
LeanVector<SetPtr> sets_of(const std::vector<Any>& list) {
    LeanVector<SetPtr> sets;
    for (const Any& item : list) sets.push_back(item.set());
    return sets;
}

/// The points that lie in all of them but at most `outliers`.
template <class Any>
SetPtr all_sets_but(std::size_t outliers, const std::vector<Any>& list) {
    return count_sets(list.size() - std::min(outliers, list.size()), sets_of(list));
}

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/sets/definitions/set_handle.hpp>
#endif
