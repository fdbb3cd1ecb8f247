// The open boxes of a search. Their storage is reused, so a node costs no allocation.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include <enclos/search/run/ordering.hpp>
#include <enclos/search/run/state.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class Frontier {
public:
    explicit Frontier(const Ordering<I>& order) : order_(order.clone()) {}
    Frontier(const Frontier& other)
        : order_(other.order_->clone()), nodes_(other.nodes_), free_(other.free_) {}
    Frontier& operator=(const Frontier&) = delete;
    ~Frontier() = default;

    /// Takes the box, and leaves spare storage in its place.
    void push(BasicBox<I>& box, const NodeHistory& history) {
        if (free_.empty()) {
            free_.push_back(nodes_.size());
            nodes_.emplace_back();
        }
        const std::size_t place = free_.back();
        free_.pop_back();
        std::swap(nodes_[place].box, box);
        nodes_[place].history = history;
        order_->push(place, nodes_[place].box);
    }

    /// False if there is none left.
    bool pop(SearchNode<I>& node) {
        const std::optional<std::size_t> place = order_->pop();
        if (!place) return false;
        std::swap(node.box, nodes_.at(*place).box);
        node.history = nodes_[*place].history;
        free_.push_back(*place);
        return true;
    }

    [[nodiscard]] std::size_t size() const { return nodes_.size() - free_.size(); }

    /// Visits the open boxes, in no order.
    void for_each_box(auto visit) const {
        LeanVector<bool> is_free(nodes_.size(), false);
        for (const std::size_t place : free_) is_free[place] = true;
        for (std::size_t place = 0; place < nodes_.size(); ++place) {
            if (!is_free[place]) visit(nodes_[place].box);
        }
    }

    // In a stack, the last box is the next.

    void load(LeanVector<SearchNode<I>>& stack) {
        for (SearchNode<I>& node : stack) push(node.box, node.history);
        stack.clear();
    }

    /// `stack` is empty.
    void unload(LeanVector<SearchNode<I>>& stack) {
        stack.reserve(size());
        for (SearchNode<I> node; pop(node);) stack.push_back(std::exchange(node, {}));
        std::ranges::reverse(stack);
    }

private:
    std::unique_ptr<Ordering<I>> order_;
    LeanVector<SearchNode<I>> nodes_;
    LeanVector<std::size_t> free_;
};

}  // namespace enclos::detail
