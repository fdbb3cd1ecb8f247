// What goes on beside a search: --checkpoint, --resume, notes, and the progress line on a terminal.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include <enclos/model/problem.hpp>
#include <enclos/search/run/state.hpp>

#include "arguments.hpp"

namespace enclos::cli {

/// For any kind of search.
class RunMonitor {
public:
    static constexpr double progress_interval = 0.5;

    explicit RunMonitor(const Arguments& arguments);
    RunMonitor(const RunMonitor&) = delete;
    RunMonitor& operator=(const RunMonitor&) = delete;
    ~RunMonitor();

    /// For a search that is resumed.
    void start_from(std::uint64_t nodes, double seconds);
    /// The line goes on with the nodes, their rate and the time.
    void show(const std::string& start, std::uint64_t nodes, double seconds);
    /// `write` saves the checkpoint, or throws.
    void save(detail::FunctionRef<void()> write);

private:
    void erase_line();

    const Arguments& arguments_;
    std::uint64_t shown_nodes_ = 0;
    double shown_seconds_ = 0;
    bool has_line_ = false;
    bool has_started_ = false;
    bool last_save_failed_ = false;
};

/// For enclos solve.
class Monitor {
public:
    /// Throws if the checkpoint to resume cannot be used.
    Monitor(const Problem& problem, const Arguments& arguments);

    /// As the arguments ask, but for the time limit. They refer to this object.
    SolveOptions options();

private:
    const Problem& problem_;
    const Arguments& arguments_;
    std::optional<SearchState> resumed_;
    RunMonitor run_;
};

}  // namespace enclos::cli
