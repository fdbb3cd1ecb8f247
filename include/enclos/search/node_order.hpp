// The order in which a search takes up its open boxes.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <utility>

#include <enclos/model/box.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos {

/// The search owns the boxes and names each by a number. `push` may look at the box, but must not
/// keep the reference. `pop` gives back every number once, then nothing.
template <class O, class I = Interval>
concept NodeOrder = requires(O order, std::size_t node, const BasicBox<I>& box) {
    order.push(node, box);
    { order.pop() } -> std::same_as<std::optional<std::size_t>>;
};

/// Memory grows with the depth alone.
class DepthFirst {
public:
    void push(std::size_t node, const auto& /*box*/) { stack_.push_back(node); }

    std::optional<std::size_t> pop() {
        if (stack_.empty()) return std::nullopt;
        const std::size_t node = stack_.back();
        stack_.pop_back();
        return node;
    }

private:
    detail::LeanVector<std::size_t> stack_;
};

/// Stopped early, it leaves an even cover of the solutions. It holds a whole level in memory.
class BreadthFirst {
public:
    void push(std::size_t node, const auto& /*box*/) { next_level_.push_back(node); }

    std::optional<std::size_t> pop() {
        if (position_ == level_.size()) {
            std::swap(level_, next_level_);
            next_level_.clear();
            position_ = 0;
        }
        if (level_.empty()) return std::nullopt;
        return level_[position_++];
    }

private:
    detail::LeanVector<std::size_t> level_;
    detail::LeanVector<std::size_t> next_level_;
    std::size_t position_ = 0;
};

}  // namespace enclos
