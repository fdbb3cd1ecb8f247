// Messages between ranks, for any thread. One thread makes every MPI call, and sleeps between its
// rounds: Open MPI's own waiting spins, and would take a core from the search.
#pragma once

#include <chrono>
#include <compare>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace enclos::cli {

struct Address {
    int rank = 0;
    int channel = 0;

    friend auto operator<=>(const Address&, const Address&) = default;
};

/// Messages to one rank arrive in the order sent.
class Messenger {
public:
    Messenger();
    Messenger(const Messenger&) = delete;
    Messenger& operator=(const Messenger&) = delete;
    /// Waits until all that was sent has left.
    ~Messenger();

    void send(Address to, std::string message);

    /// Nothing if none has come in time.
    std::optional<std::string> receive(Address from, std::chrono::duration<double> patience);

private:
    struct Outgoing {
        Address address;
        std::string message;
    };

    struct Inbox {
        std::deque<std::string> messages;
        std::condition_variable arrival;
    };

    void poll();
    bool deliver_one();

    std::mutex mutex_;
    std::condition_variable wanted_;
    std::vector<Outgoing> outbox_;
    std::map<Address, Inbox> inboxes_;
    bool is_closing_ = false;
    std::thread thread_;
};

}  // namespace enclos::cli
