#include "monitor.hpp"

#include <algorithm>
#include <iostream>
#include <utility>

#include <enclos/io/checkpoint.hpp>
#include <enclos/io/report.hpp>

#include "host.hpp"

namespace enclos::cli {

RunMonitor::RunMonitor(const Arguments& arguments) : arguments_(arguments) {
    if (!arguments.checkpoint.empty()) survive_file_size_limit();
}

RunMonitor::~RunMonitor() { erase_line(); }

void RunMonitor::start_from(std::uint64_t nodes, double seconds) {
    shown_nodes_ = nodes;
    shown_seconds_ = seconds;
}

void RunMonitor::show(const std::string& start, std::uint64_t nodes, double seconds) {
    const double rate = static_cast<double>(nodes - shown_nodes_) / (seconds - shown_seconds_);
    const std::string line = start + ", " + detail::counted(nodes, "node", "nodes") + ", " +
                             detail::fixed_point(rate, 0) + " a second, " +
                             detail::fixed_point(seconds, 0) + " s";
    std::cerr << '\r' + line.substr(0, terminal_width()) + "\x1b[K";
    start_from(nodes, seconds);
    has_line_ = true;
}

void RunMonitor::erase_line() {
    if (std::exchange(has_line_, false)) std::cerr << "\r\x1b[K";
}

/// A path that cannot be used ends the run at its start. Later, the search is worth more.
void RunMonitor::save(detail::FunctionRef<void()> write) {
    const std::string& path = arguments_.checkpoint;
    if (!std::exchange(has_started_, true)) {
        if (!detail::holds_checkpoint(path)) return write();
        if (!arguments_.resume.empty()) return;
        std::cerr << "note: " << path << " will be replaced; --resume would go on from it\n";
        return;
    }
    try {
        write();
        last_save_failed_ = false;
    } catch (const std::exception& error) {
        if (std::exchange(last_save_failed_, true)) return;
        erase_line();
        std::cerr << "warning: " << error.what() << "; the previous checkpoint is kept\n";
    }
}

Monitor::Monitor(const Problem& problem, const Arguments& arguments)
    : problem_(problem), arguments_(arguments), run_(arguments) {
    if (arguments.resume.empty()) return;
    resumed_ = load_checkpoint(arguments.resume, problem);
    run_.start_from(resumed_->counts.nodes, resumed_->seconds);
}

SolveOptions Monitor::options() {
    SolveOptions options{.eps = resumed_ && !arguments_.has_eps ? resumed_->eps : arguments_.eps,
                         .max_solutions = arguments_.max_solutions,
                         .threads = arguments_.threads,
                         .progress_interval = RunMonitor::progress_interval,
                         .checkpoint_interval = arguments_.checkpoint_interval,
                         .resume = resumed_ ? &*resumed_ : nullptr};
    if (terminal_width() > 0) {
        options.on_progress = [this](const Progress& now) {
            run_.show(detail::fixed_point(std::min(100 * now.explored, 99.99), 2) + "% explored, " +
                          detail::counted(now.solutions, "solution", "solutions"),
                      now.nodes, now.seconds);
        };
    }
    if (!arguments_.checkpoint.empty()) {
        options.on_checkpoint = [this](const SearchState& state) {
            run_.save([&] { save_checkpoint(arguments_.checkpoint, problem_, state); });
        };
    }
    return options;
}

}  // namespace enclos::cli
