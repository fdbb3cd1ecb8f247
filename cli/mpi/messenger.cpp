#include "messenger.hpp"

#include <algorithm>
#include <limits>
#include <list>
#include <stdexcept>
#include <utility>

#include <mpi.h>

namespace enclos::cli {

Messenger::Messenger() : thread_([this] { poll(); }) {}

Messenger::~Messenger() {
    {
        const std::lock_guard lock(mutex_);
        is_closing_ = true;
    }
    wanted_.notify_one();
    thread_.join();
}

void Messenger::send(Address to, std::string message) {
    if (message.size() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
        throw std::length_error("a message between ranks is past the limit of 2 GB");
    const std::lock_guard lock(mutex_);
    outbox_.push_back({to, std::move(message)});
    wanted_.notify_one();
}

std::optional<std::string> Messenger::receive(Address from,
                                              std::chrono::duration<double> patience) {
    std::unique_lock lock(mutex_);
    Inbox& inbox = inboxes_[from];
    if (!inbox.arrival.wait_for(lock, patience, [&inbox] { return !inbox.messages.empty(); }))
        return std::nullopt;
    std::string message = std::move(inbox.messages.front());
    inbox.messages.pop_front();
    return message;
}

void Messenger::poll() {
    using std::chrono::microseconds;
    constexpr microseconds shortest_pause(30);
    constexpr microseconds longest_pause(400);
    std::list<std::pair<Outgoing, MPI_Request>> under_way;
    microseconds pause = shortest_pause;
    for (bool is_closing = false; !is_closing || !under_way.empty();) {
        std::vector<Outgoing> outgoing_messages;
        {
            std::unique_lock lock(mutex_);
            wanted_.wait_for(lock, pause, [this] { return !outbox_.empty(); });
            outgoing_messages.swap(outbox_);
            is_closing = is_closing_;
        }
        for (Outgoing& outgoing : outgoing_messages) {
            auto& [sent, request] = under_way.emplace_back(std::move(outgoing), MPI_REQUEST_NULL);
            MPI_Isend(sent.message.data(), static_cast<int>(sent.message.size()), MPI_BYTE,
                      sent.address.rank, sent.address.channel, MPI_COMM_WORLD, &request);
        }
        under_way.remove_if([](auto& sending) {
            int done = 0;
            MPI_Test(&sending.second, &done, MPI_STATUS_IGNORE);
            return done != 0;
        });
        bool is_busy = !outgoing_messages.empty() || !under_way.empty();
        while (deliver_one()) is_busy = true;
        pause = is_busy ? shortest_pause : std::min(2 * pause, longest_pause);
    }
}

bool Messenger::deliver_one() {
    int found = 0;
    MPI_Status status;
    // A probe that fails has still fetched what the next will find.
    for (int probe = 0; probe < 2 && found == 0; ++probe)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return false;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    std::string message(static_cast<std::size_t>(size), '\0');
    MPI_Recv(message.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    const std::lock_guard lock(mutex_);
    Inbox& inbox = inboxes_[{status.MPI_SOURCE, status.MPI_TAG}];
    inbox.messages.push_back(std::move(message));
    inbox.arrival.notify_one();
    return true;
}

}  // namespace enclos::cli
