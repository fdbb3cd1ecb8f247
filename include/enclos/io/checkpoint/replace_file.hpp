// Replaces a file in one step: after a crash or on a full disk, it holds the old bytes or the new.
#pragma once

#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

#include <enclos/io/checkpoint/files.hpp>

namespace enclos::detail {

inline std::error_code write_and_close(int file, std::string_view bytes) {
    std::error_code error;
    while (!error && !bytes.empty()) {
        const long long written = files::write_some(file, bytes);
        if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
        if (written < 0 && errno != EINTR) error = files::last_error();
    }
    if (!error && !files::flush(file)) error = files::last_error();
    if (!files::close(file) && !error) error = files::last_error();
    return error;
}

/// Through `path`.partial. The file keeps its permissions. A symbolic link stays, and its target is
/// replaced or made. Throws std::system_error.
inline void replace_file(const std::string& path, std::string_view bytes) {
    const std::string target = files::link_target(path);
    const std::string partial = target + ".partial";
    files::erase(partial);
    const int file = files::create_like(partial, target);
    std::error_code error = file < 0 ? files::last_error() : write_and_close(file, bytes);
    if (!error) error = files::move_over(partial, target);
    if (!error) return;
    files::erase(partial);
    throw std::system_error(error, "cannot write " + path);
}

}  // namespace enclos::detail
