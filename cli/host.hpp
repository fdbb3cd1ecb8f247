// What the program needs of the operating system: signals, the terminal and the standard streams.
#pragma once

#include <atomic>
#include <cstddef>

namespace enclos::cli {

/// Makes the standard streams carry the same bytes on every system, and in every locale.
void prepare_streams();

/// From now on, a signal that asks the program to end raises the flag instead. One that was
/// inherited as ignored, as under nohup, stays so.
const std::atomic<bool>& catch_signals();

/// For the ranks that rank 0 stops.
void ignore_signals();

/// A limit on the size of files then fails a write, as a full disk does, and kills nobody.
void survive_file_size_limit();

/// The longest line on standard error that can be written over; zero if it is no terminal.
std::size_t terminal_width();

}  // namespace enclos::cli
