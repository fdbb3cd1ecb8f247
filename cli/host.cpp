#include "host.hpp"

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <locale>
#include <string_view>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#else
#include <sys/ioctl.h>
#include <unistd.h>
#endif

namespace enclos::cli {
namespace {

#ifdef _WIN32
constexpr std::array stop_signals{SIGINT, SIGTERM, SIGBREAK};
#else
constexpr std::array stop_signals{SIGINT, SIGTERM, SIGHUP};
#endif

std::atomic<bool> interrupted = false;

/// A later signal ends the program at once. Some tools, such as timeout, send each one twice.
void on_signal(int signal) {
    using Clock = std::chrono::steady_clock;
    static constinit std::atomic<Clock::time_point> first{};
    Clock::time_point earlier;
    interrupted = true;
#ifdef _WIN32
    std::signal(signal, on_signal);  // Windows forgets a handler as it calls it.
#else
    // A terminal that closes may send several, and nobody is there to be impatient.
    if (signal == SIGHUP) return;
#endif
    if (first.compare_exchange_strong(earlier, Clock::now())) return;
    if (Clock::now() - earlier < std::chrono::milliseconds(250)) return;
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

bool is_ignored([[maybe_unused]] int signal) {
#ifdef _WIN32
    return false;  // Windows itself withholds a Ctrl-C that the parent has turned off.
#else
    struct sigaction action {};
    return ::sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
#endif
}

}  // namespace

void prepare_streams() {
    // A library in the process may have chosen a locale, and CLI11 reads numbers in it.
    std::locale::global(std::locale::classic());
    std::ios::sync_with_stdio(false);
#ifdef _WIN32
    // In text mode a model in UTF-16 would lose bytes, or end at the first 0x1A.
    for (std::FILE* stream : {stdin, stdout, stderr}) ::_setmode(::_fileno(stream), _O_BINARY);
#endif
}

const std::atomic<bool>& catch_signals() {
    for (const int signal : stop_signals) {
        if (!is_ignored(signal)) std::signal(signal, on_signal);
    }
    return interrupted;
}

void ignore_signals() {
    for (const int signal : stop_signals) std::signal(signal, SIG_IGN);
}

void survive_file_size_limit() {
#ifdef SIGXFSZ
    std::signal(SIGXFSZ, SIG_IGN);
#endif
}

std::size_t terminal_width() {
    const char* const kind = std::getenv("TERM");
    if (kind != nullptr && std::string_view(kind) == "dumb") return 0;
#ifdef _WIN32
    const HANDLE console = ::GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    CONSOLE_SCREEN_BUFFER_INFO screen{};
    const bool takes_escapes =
        ::GetConsoleMode(console, &mode) != 0 &&
        ::SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0 &&
        ::GetConsoleScreenBufferInfo(console, &screen) != 0;
    return takes_escapes ? static_cast<std::size_t>(screen.srWindow.Right - screen.srWindow.Left)
                         : 0;
#else
    if (::isatty(STDERR_FILENO) == 0) return 0;
    winsize size{};
    const bool known = ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return known ? size.ws_col - 1U : 79;
#endif
}

}  // namespace enclos::cli
