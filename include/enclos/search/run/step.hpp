// What the engine runs on each open box. A step knows what is being solved, and nothing of limits,
// threads or checkpoints. Each thread has a step of its own, and they share nothing.
#pragma once

#include <memory>

#include <enclos/search/run/frontier.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Called under a guard.
template <IntervalType I>
class Step {
public:
    Step() = default;
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    virtual ~Step() = default;

    /// Puts every solution of the node's box into `findings` or back on the frontier, and adds to
    /// `counts.explored` the node's share if nothing goes back. It may spoil the node.
    virtual void process(SearchNode<I>& node, Frontier<I>& frontier) = 0;

    /// Since the last call.
    virtual Counts take_counts() = 0;

    [[nodiscard]] virtual bool can_be_cloned() const = 0;
    /// For another thread. Several may call it at once.
    [[nodiscard]] virtual std::unique_ptr<Step> clone() const = 0;

    /// For the engine to take away.
    LeanVector<Finding<I>> findings;
};

}  // namespace enclos::detail
