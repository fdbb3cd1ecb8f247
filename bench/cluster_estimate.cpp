// Estimates how enclos-mpi would scale. It records the subtree sizes of a real search, then replays
// them in simulated time through the solver's own queue and batch lengths.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <enclos/search/run/work_queue.hpp>

#include "../cli/machines.hpp"
#include "../cli/models.hpp"
#include "../cli/mpi/batch_length.hpp"

namespace {

using namespace enclos;
using Node = detail::SearchNode<Interval>;
using WorkQueue = detail::WorkQueue<Interval>;
using Batch = detail::Batch<Interval>;

// Assumed, in seconds: a message's way, with the sleeps of both ranks; and rank 0's work on a
// batch.
constexpr double latency = 500e-6;
constexpr double handling = 100e-6;

/// The size of each node's subtree, in depth-first order.
using Tree = std::vector<std::size_t>;

void record(Node node, detail::Worker<Interval>& worker, Tree& tree) {
    const std::size_t place = tree.size();
    tree.push_back(0);
    Batch one_node{.segment = {{}, {std::move(node)}}, .counts = {}, .seconds = 0};
    worker.work(one_node, std::atomic<bool>(false));
    std::ranges::reverse(one_node.segment.open);
    for (Node& child : one_node.segment.open) record(std::move(child), worker, tree);
    tree[place] = tree.size() - place;
}

Tree tree_of(const cli::Arguments& arguments) {
    const Problem problem = cli::read_model(arguments);
    const SolveOptions options;
    const auto worker = cli::make_worker(problem, arguments, options);
    const RoundingGuard guard;
    Tree tree;
    record({problem.box(), {}}, *worker, tree);
    return tree;
}

/// A replayed node has no box, and carries its place in the tree.
Node node_at(std::size_t place) {
    Node node;
    node.history.split_variable = place;
    return node;
}

/// Works off up to `budget` nodes from the top of the stack, and returns how many.
std::size_t advance(const Tree& tree, detail::LeanVector<Node>& stack, std::size_t budget) {
    std::size_t done = 0;
    while (done < budget && !stack.empty()) {
        const std::size_t place = stack.back().history.split_variable.value_or(0);
        stack.pop_back();
        if (tree[place] <= budget - done) {
            done += tree[place];
            continue;
        }
        ++done;
        const auto first = std::ssize(stack);
        for (std::size_t child = place + 1; child < place + tree[place]; child += tree[child])
            stack.push_back(node_at(child));
        std::reverse(stack.begin() + first, stack.end());
    }
    return done;
}

class Replay {
public:
    /// `seconds` is the whole search on one core.
    Replay(const Tree& tree, std::size_t workers, double seconds)
        : tree_(tree),
          node_seconds_(seconds / static_cast<double>(tree.size())),
          queue_({{{}, {node_at(0)}}}, {}, false),
          idle_(workers) {
        for (hand_out(); !replies_.empty(); hand_out()) {
            Reply reply = replies_.top();
            replies_.pop();
            now = std::max(now, reply.time) + handling;
            queue_.give_back(reply.ticket, reply.batch, idle_++);
        }
    }

    double now = 0;
    std::size_t messages = 0;

private:
    struct Reply {
        double time = 0;
        WorkQueue::Ticket ticket;
        Batch batch;

        bool operator<(const Reply& other) const { return time > other.time; }
    };

    void hand_out() {
        // Stolen boxes go to workers that were waiting when the batch ended.
        const bool someone_waits = idle_ > 1;
        for (Batch batch; idle_ > 0; --idle_, messages += 2) {
            const std::optional<WorkQueue::Ticket> ticket = queue_.take(batch);
            if (!ticket) return;
            const double length = cli::batch_length(replies_.size() + 1, someone_waits);
            const auto budget = static_cast<std::size_t>(std::ceil(length / node_seconds_));
            const auto nodes = static_cast<double>(advance(tree_, batch.segment.open, budget));
            replies_.push({now + 2 * latency + nodes * node_seconds_, *ticket, batch});
        }
    }

    const Tree& tree_;
    double node_seconds_;
    WorkQueue queue_;
    std::size_t idle_;
    std::priority_queue<Reply> replies_;
};

void print_table(const Tree& tree) {
    std::cout << "A tree of " << tree.size() << " nodes. Speed-up (messages a second):\n\n"
              << "| On one core | 10 workers | 100 | 1,000 |\n|---|--:|--:|--:|\n"
              << std::fixed;
    for (const auto& [name, seconds] :
         {std::pair("1 minute", 60.0), std::pair("1 hour", 3600.0), std::pair("1 day", 86400.0)}) {
        std::cout << "| " << name;
        for (const std::size_t workers : {10U, 100U, 1000U}) {
            const Replay replay(tree, workers, seconds);
            std::cout << " | " << std::setprecision(workers == 10 ? 1 : 0) << seconds / replay.now
                      << " (" << std::setprecision(0)
                      << static_cast<double>(replay.messages) / replay.now << ')';
        }
        std::cout << " |\n";
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::cerr << "usage: cluster_estimate MODEL CONTRACTOR\n";
        return cli::bad_input;
    }
    cli::Arguments arguments;
    arguments.model = argv[1];
    arguments.contractor = argv[2];
    print_table(tree_of(arguments));
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return cli::bad_input;
}
