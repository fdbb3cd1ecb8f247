#include "remote.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>

#include <enclos/io/checkpoint/records.hpp>

#include "../models.hpp"
#include "shift_length.hpp"

namespace enclos::cli {
namespace {

using Shift = detail::Shift<Interval>;
using Seconds = std::chrono::duration<double>;

constexpr int control = 0;

/// All that a worker needs, so that only rank 0 reads a file.
struct Job {
    ModelText model;
    Arguments arguments;
};

void transfer_job(auto& wire, auto& job) {
    wire.text(job.model.name);
    wire.text(job.model.bytes);
    wire.flag(job.model.is_realpaver);
    wire.text(job.arguments.rewrite);
    wire.text(job.arguments.contractor);
    wire.text(job.arguments.split);
    wire.size(job.arguments.eps);
}

/// A reply starts with the worker's error, which is empty if it has none.
void transfer_shift(auto& wire, auto& shift) {
    wire.size(shift.seconds);
    detail::transfer_stretch(wire, shift.stretch);
    detail::transfer_tally(wire, shift.tally);
}

class StandIn final : public detail::Worker<Interval> {
public:
    /// The stand-ins share `busy`, which counts their shifts under way.
    StandIn(Post& post, Address address, std::shared_ptr<std::atomic<std::size_t>> busy)
        : post_(post), address_(address), busy_(std::move(busy)) {}

    void work(Shift& shift, const std::atomic<bool>& someone_waits) override {
        shift.seconds = shift_length(++*busy_, someone_waits);
        shift.tally = {};
        detail::Encoder request(shift.stretch.open.front().box.size());
        transfer_shift(request, std::as_const(shift));
        post_.send(address_, std::move(request.bytes));
        const std::optional<std::string> reply = await_reply(shift.seconds, someone_waits);
        --*busy_;
        if (reply) read(*reply, shift);
    }

private:
    /// Nothing if the search stops. It then keeps the boxes as they were: the rank may be dead.
    std::optional<std::string> await_reply(double seconds, const std::atomic<bool>& someone_waits) {
        const double shortest = shift_length(*busy_, true);
        bool may_recall = seconds > 2 * shortest;
        while (!should_stop()) {
            const Seconds patience(may_recall ? shortest : std::clamp(seconds, 0.01, 0.1));
            if (auto reply = post_.receive(address_, patience)) return reply;
            if (!may_recall || !someone_waits) continue;
            detail::Encoder recall;
            recall.count(address_.channel);
            post_.send({address_.rank, control}, std::move(recall.bytes));
            may_recall = false;
        }
        return std::nullopt;
    }

    void read(const std::string& reply, Shift& shift) const {
        detail::Decoder wire(reply, shift.stretch.open.front().box.size());
        std::string error;
        wire.text(error);
        if (!error.empty())
            throw std::runtime_error("on rank " + std::to_string(address_.rank) + ", " + error);
        transfer_shift(wire, shift);
    }

    Post& post_;
    Address address_;
    std::shared_ptr<std::atomic<std::size_t>> busy_;
};

/// A worker's place on its rank.
struct Desk {
    Address rank_zero;
    std::atomic<bool> recalled = false;
    std::thread thread;
};

void take_shifts(Post& post, const Job& job, Desk& desk, const std::atomic<bool>& dismissed) {
    const Problem problem = parse_model(job.model);
    const SolveOptions options{.eps = job.arguments.eps};
    const detail::StopScope stop(std::numeric_limits<double>::infinity(), &dismissed);
    std::unique_ptr<detail::Worker<Interval>> worker;
    if (!detail::unless_stopped([&] { worker = make_worker(problem, job.arguments, options); }))
        return;
    const RoundingGuard guard;
    while (!dismissed) {
        const auto request = post.receive(desk.rank_zero, Seconds(0.01));
        if (!request) continue;
        Shift shift;
        detail::Decoder wire(*request, problem.variable_count());
        transfer_shift(wire, shift);
        worker->work(shift, desk.recalled);
        desk.recalled = false;
        detail::Encoder reply(problem.variable_count());
        reply.text("");
        transfer_shift(reply, std::as_const(shift));
        post.send(desk.rank_zero, std::move(reply.bytes));
    }
}

void do_job(Post& post, const Job& job, Desk& desk, const std::atomic<bool>& dismissed) {
    try {
        take_shifts(post, job, desk, dismissed);
    } catch (const std::exception& error) {
        detail::Encoder reply;
        reply.text(std::string("error: ") + error.what());
        post.send(desk.rank_zero, std::move(reply.bytes));
    }
}

std::string wait_for(Post& post, Address from) {
    while (true) {
        if (auto message = post.receive(from, Seconds(60))) return std::move(*message);
    }
}

}  // namespace

detail::Reinforcements<Interval> remote_workers(Post& post, int ranks, const Arguments& arguments,
                                                const SolveOptions& options) {
    const auto others = static_cast<std::size_t>(ranks - 1);
    const auto busy = std::make_shared<std::atomic<std::size_t>>(0);
    return {others * options.threads, [&, others, busy](std::size_t k) {
                const Address address{static_cast<int>(1 + k % others),
                                      static_cast<int>(1 + k / others)};
                Job job{model_text(arguments), arguments};
                job.arguments.eps = options.eps;
                detail::Encoder wire;
                wire.count(address.channel);
                transfer_job(wire, std::as_const(job));
                post.send({address.rank, control}, std::move(wire.bytes));
                return std::make_unique<StandIn>(post, address, busy);
            }};
}

void dismiss_ranks(Post& post, int ranks) {
    for (int rank = 1; rank < ranks; ++rank) post.send({rank, control}, "");
    for (int rank = 1; rank < ranks; ++rank) wait_for(post, {rank, control});
}

void serve_rank_zero(Post& post) {
    std::atomic<bool> dismissed = false;
    std::map<int, Desk> desks;
    for (std::string message; !(message = wait_for(post, {0, control})).empty();) {
        detail::Decoder wire(message);
        int channel = 0;
        wire.count(channel);
        Desk& desk = desks[channel];
        if (desk.thread.joinable()) {
            desk.recalled = true;
            continue;
        }
        Job job;
        transfer_job(wire, job);
        desk.rank_zero = {0, channel};
        desk.thread = std::thread(do_job, std::ref(post), std::move(job), std::ref(desk),
                                  std::cref(dismissed));
    }
    dismissed = true;
    for (auto& [channel, desk] : desks) desk.thread.join();
    post.send({0, control}, "");
}

}  // namespace enclos::cli
