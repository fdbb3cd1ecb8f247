// A set's tree behind an interface.
#pragma once

#include <enclos/sets/narrowing/polygon.hpp>
#include <enclos/sets/narrowing/set_handle.hpp>
#include <enclos/sets/narrowing/tree.hpp>
#include <enclos/sets/plan/planner.hpp>

namespace enclos::detail {

template <OnDemand V>
std::unique_ptr<SetLeaf> compile_set(const SetNode& set, std::size_t dimension) {
    class Compiled final : public SetLeaf {
    public:
        explicit Compiled(sets::Plan plan) : tree_(std::move(plan)) {}

        bool narrow(Box& box, bool keeps_inside) override {
            tree_.enter(box);
            return tree_.narrow(box, keeps_inside ? sets::Goal::solutions : sets::Goal::others);
        }
        [[nodiscard]] std::unique_ptr<SetLeaf> clone() const override { return nullptr; }

    private:
        sets::Tree<V> tree_;
    };
    return std::make_unique<Compiled>(sets::Planner<V>::of(set, dimension));
}

template <OnDemand V>
SetPtr polygon_set(const std::vector<std::array<double, 2>>& vertices) {
    return share<V>({.kind = SetKind::leaf, .leaf = std::make_shared<sets::Polygon<V>>(vertices)});
}

}  // namespace enclos::detail
