// A node order behind an interface, so that the engine is compiled once for all orders.
#pragma once

#include <concepts>
#include <memory>
#include <optional>
#include <utility>

#include <enclos/search/node_order.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

template <IntervalType I>
class Ordering {
public:
    virtual ~Ordering() = default;

    virtual void push(std::size_t node, const BasicBox<I>& box) = 0;
    virtual std::optional<std::size_t> pop() = 0;
    [[nodiscard]] virtual std::unique_ptr<Ordering> clone() const = 0;
    /// Only then can threads share a search whose findings must stay in order.
    [[nodiscard]] virtual bool is_depth_first() const = 0;
};

template <IntervalType I, NodeOrder<I> Order = DepthFirst>
class OrderingBy final : public Ordering<I> {
public:
    explicit OrderingBy(Order order = {}) : order_(std::move(order)) {}

    void push(std::size_t node, const BasicBox<I>& box) override { order_.push(node, box); }
    std::optional<std::size_t> pop() override { return order_.pop(); }
    [[nodiscard]] std::unique_ptr<Ordering<I>> clone() const override {
        return make_as<Ordering<I>, OrderingBy>(*this);
    }
    [[nodiscard]] bool is_depth_first() const override { return std::same_as<Order, DepthFirst>; }

private:
    Order order_;
};

}  // namespace enclos::detail
