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
#include <enclos/search/run/worker.hpp>

#include "../models.hpp"
#include "batch_length.hpp"

namespace enclos::cli {
namespace {

using Batch = detail::Batch<Interval>;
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
    wire.flag(job.model.is_ampl);
    wire.flag(job.model.is_smtlib);
    wire.text(job.arguments.rewrite);
    wire.text(job.arguments.contractor);
    wire.text(job.arguments.split);
    wire.size(job.arguments.eps);
    wire.flag(job.arguments.optimizes);
    wire.text(job.arguments.order);
    wire.optional(job.arguments.rel_gap, [&wire](auto& gap) { wire.size(gap); });
    wire.optional(job.arguments.abs_gap, [&wire](auto& gap) { wire.size(gap); });
    wire.size(job.arguments.relax);
    wire.flag(job.arguments.all);
}

/// A reply starts with the worker's error, which is empty if it has none.
void transfer_batch(auto& wire, auto& batch) {
    wire.size(batch.seconds);
    wire.flag(batch.saves_memory);
    detail::transfer_segment(wire, batch.segment);
    detail::transfer_counts(wire, batch.counts);
}

class RemoteWorker final : public detail::Worker<Interval> {
public:
    /// All of them share `busy`, which counts their batches under way.
    RemoteWorker(Messenger& messenger, Address address,
                 std::shared_ptr<std::atomic<std::size_t>> busy)
        : messenger_(messenger), address_(address), busy_(std::move(busy)) {}

    void work(Batch& batch, const std::atomic<bool>& someone_waits) override {
        batch.seconds = batch_length(++*busy_, someone_waits);
        batch.counts = {};
        detail::Encoder request(detail::any_size);
        transfer_batch(request, std::as_const(batch));
        messenger_.send(address_, std::move(request.bytes));
        const std::optional<std::string> reply = await_reply(batch.seconds, someone_waits);
        --*busy_;
        if (reply) read(*reply, batch);
    }

private:
    /// Nothing if the search stops. It then keeps the boxes as they were: the rank may be dead.
    std::optional<std::string> await_reply(double seconds, const std::atomic<bool>& someone_waits) {
        const double shortest = batch_length(*busy_, true);
        bool may_recall = seconds > 2 * shortest;
        while (!should_stop()) {
            const Seconds patience(may_recall ? shortest : std::clamp(seconds, 0.01, 0.1));
            if (auto reply = messenger_.receive(address_, patience)) return reply;
            if (!may_recall || !someone_waits) continue;
            detail::Encoder recall;
            recall.count(address_.channel);
            messenger_.send({address_.rank, control}, std::move(recall.bytes));
            may_recall = false;
        }
        return std::nullopt;
    }

    void read(const std::string& reply, Batch& batch) const {
        detail::Decoder wire(reply, detail::any_size);
        std::string error;
        wire.text(error);
        if (!error.empty())
            throw std::runtime_error("on rank " + std::to_string(address_.rank) + ", " + error);
        transfer_batch(wire, batch);
    }

    Messenger& messenger_;
    Address address_;
    std::shared_ptr<std::atomic<std::size_t>> busy_;
};

/// A worker's place on its rank.
struct WorkerSlot {
    Address rank_zero;
    std::atomic<bool> recalled = false;
    std::thread thread;
};

void take_batches(Messenger& messenger, const Job& job, WorkerSlot& slot,
                  const std::atomic<bool>& dismissed) {
    const Problem problem = parse_model(job.model);
    const SolveOptions options{.eps = job.arguments.eps};
    const detail::StopScope stop(std::numeric_limits<double>::infinity(), &dismissed);
    std::unique_ptr<detail::Worker<Interval>> worker;
    const auto build = [&] {
        worker = job.arguments.optimizes ? make_optimize_worker(problem, job.arguments)
                                         : make_worker(problem, job.arguments, options);
    };
    if (!detail::unless_stopped(build)) return;
    const RoundingGuard guard;
    while (!dismissed) {
        const auto request = messenger.receive(slot.rank_zero, Seconds(0.01));
        if (!request) continue;
        Batch batch;
        detail::Decoder wire(*request, detail::any_size);
        transfer_batch(wire, batch);
        worker->work(batch, slot.recalled);
        slot.recalled = false;
        detail::Encoder reply(detail::any_size);
        reply.text("");
        transfer_batch(reply, std::as_const(batch));
        messenger.send(slot.rank_zero, std::move(reply.bytes));
    }
}

void do_job(Messenger& messenger, const Job& job, WorkerSlot& slot,
            const std::atomic<bool>& dismissed) {
    try {
        take_batches(messenger, job, slot, dismissed);
    } catch (const std::exception& error) {
        detail::Encoder reply;
        reply.text(std::string("error: ") + error.what());
        messenger.send(slot.rank_zero, std::move(reply.bytes));
    }
}

std::string wait_for(Messenger& messenger, Address from) {
    while (true) {
        if (auto message = messenger.receive(from, Seconds(60))) return std::move(*message);
    }
}

}  // namespace

detail::RemoteWorkers<Interval> remote_workers(Messenger& messenger, int ranks,
                                               const Arguments& arguments,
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
                messenger.send({address.rank, control}, std::move(wire.bytes));
                return std::make_unique<RemoteWorker>(messenger, address, busy);
            }};
}

void dismiss_ranks(Messenger& messenger, int ranks) {
    for (int rank = 1; rank < ranks; ++rank) messenger.send({rank, control}, "");
    for (int rank = 1; rank < ranks; ++rank) wait_for(messenger, {rank, control});
}

void serve_rank_zero(Messenger& messenger) {
    std::atomic<bool> dismissed = false;
    std::map<int, WorkerSlot> slots;
    for (std::string message; !(message = wait_for(messenger, {0, control})).empty();) {
        detail::Decoder wire(message);
        int channel = 0;
        wire.count(channel);
        WorkerSlot& slot = slots[channel];
        if (slot.thread.joinable()) {
            slot.recalled = true;
            continue;
        }
        Job job;
        transfer_job(wire, job);
        slot.rank_zero = {0, channel};
        slot.thread = std::thread(do_job, std::ref(messenger), std::move(job), std::ref(slot),
                                  std::cref(dismissed));
    }
    dismissed = true;
    for (auto& [channel, slot] : slots) slot.thread.join();
    messenger.send({0, control}, "");
}

}  // namespace enclos::cli
