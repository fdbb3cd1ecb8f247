// The open boxes of branch-and-bound, in one order for all threads. A worker takes the first few,
// and gives back what is left of them. Not thread-safe.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include <enclos/optimize/form/standard_form.hpp>
#include <enclos/optimize/tree/best_point.hpp>
#include <enclos/optimize/tree/crowding.hpp>
#include <enclos/search/run/worker.hpp>

namespace enclos::detail {

class BoundQueue {
public:
    using Findings = LeanVector<Finding<Interval>>;

    /// Side n of a box is the objective. If it `keeps_copies` of the boxes that workers have,
    /// `for_each_box` sees them all at any moment.
    BoundQueue(std::size_t n, const Ordering<Interval>& order, BestPoint& best, bool keeps_copies)
        : n_(n), best_(best), keeps_copies_(keeps_copies), frontier_(order) {}

    [[nodiscard]] bool empty() const { return needs_draining() && findings_.empty(); }
    [[nodiscard]] bool needs_draining() const { return waiting() == 0 && loans_out_ == 0; }

    /// Not counting those that workers have.
    [[nodiscard]] std::size_t waiting() const { return frontier_.size() + latest_.size(); }

    void add(Box box) { frontier_.push(box, {}); }

    /// For a search on one thread.
    Frontier<Interval>& frontier() {
        frontier_.load(latest_);
        return frontier_;
    }

    /// The best point, and boxes for a whole batch: more if the last one has run dry.
    std::optional<std::size_t> take(Batch<Interval>& batch) {
        batch.saves_memory = waiting() > most_open_boxes(sides_, n_);
        const auto explored = static_cast<std::size_t>(batch.counts.nodes);
        const std::size_t enough = (latest_.empty() ? explored : explored / 8) + 4;
        const std::size_t wanted =
            std::min(batch.saves_memory ? most_latest : enough, waiting() / 4 + 1);
        LeanVector<SearchNode<Interval>>& open = batch.segment.open;
        for (SearchNode<Interval> node; open.size() < wanted && frontier_.pop(node);) {
            if (!best_.excludes(node.box[n_].lo())) open.push_back(std::exchange(node, {}));
        }
        std::ranges::reverse(open);
        for (SearchNode<Interval>& node : latest_) open.push_back(std::move(node));
        latest_.clear();
        if (open.empty()) return std::nullopt;
        batch.counts = {};
        best_.send(batch.segment.findings);
        return lend(open);
    }

    /// Returns how many of the `wanted` idle workers can now get a box.
    std::size_t give_back(std::size_t ticket, Batch<Interval>& batch, std::size_t wanted) {
        counts += batch.counts;
        best_.receive(batch.segment.findings);
        put_back(batch.segment.findings);
        frontier_.load(latest_);
        LeanVector<SearchNode<Interval>>& open = batch.segment.open;
        if (!open.empty()) sides_ = std::max(sides_, open.back().box.size());
        const std::size_t kept = std::min(open.size() / 4, most_latest);
        for (std::size_t k = 0; k < open.size(); ++k) {
            if (k + kept >= open.size()) {
                latest_.push_back(std::move(open[k]));
            } else if (!best_.excludes(open[k].box[n_].lo())) {
                frontier_.push(open[k].box, open[k].history);
            }
        }
        open.clear();
        loans_[ticket] = {};
        --loans_out_;
        return std::min(wanted, frontier_.size());
    }

    void drain(Findings& findings) { move_all(findings_, findings); }
    void put_back(Findings& findings) { move_all(findings, findings_); }

    /// They may have more than n + 1 sides.
    void for_each_box(auto visit) const {
        frontier_.for_each_box(visit);
        for (const SearchNode<Interval>& node : latest_) visit(node.box);
        for (const Finding<Interval>& finding : findings_) visit(finding.solution.bounds);
        for (const Loan& loan : loans_) {
            for (const Box& box : loan.copies) visit(box);
        }
    }

    [[nodiscard]] double least_bound() const {
        double least = std::numeric_limits<double>::infinity();
        for_each_box([&](const Box& box) { least = std::min(least, box[n_].lo()); });
        for (const Loan& loan : loans_) least = std::min(least, loan.least_bound);
        return least;
    }

    Counts counts;

private:
    static constexpr std::size_t most_latest = 32;

    /// The boxes that one worker has.
    struct Loan {
        bool is_out = false;
        double least_bound = std::numeric_limits<double>::infinity();
        LeanVector<Box> copies;
    };

    std::size_t lend(const LeanVector<SearchNode<Interval>>& nodes) {
        std::size_t ticket = 0;
        while (ticket < loans_.size() && loans_[ticket].is_out) ++ticket;
        Loan& loan = ticket < loans_.size() ? loans_[ticket] : loans_.emplace_back();
        loan.is_out = true;
        ++loans_out_;
        for (const SearchNode<Interval>& node : nodes) {
            loan.least_bound = std::min(loan.least_bound, node.box[n_].lo());
            if (keeps_copies_) loan.copies.push_back(leading_sides(node.box, n_ + 1));
        }
        return ticket;
    }

    static void move_all(Findings& from, Findings& to) {
        for (Finding<Interval>& finding : from) to.push_back(std::move(finding));
        from.clear();
    }

    std::size_t n_;
    BestPoint& best_;
    bool keeps_copies_;
    Frontier<Interval> frontier_;
    /// What the last worker would have explored next. It gets them again, so that a dive goes on.
    LeanVector<SearchNode<Interval>> latest_;
    Findings findings_;
    LeanVector<Loan> loans_;
    std::size_t loans_out_ = 0;
    std::size_t sides_ = 0;  ///< Of the longest box that a worker has given back.
};

}  // namespace enclos::detail
