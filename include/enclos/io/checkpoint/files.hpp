// What checkpoints need of the file system, on POSIX and on Windows. The standard library cannot
// flush to the disk, and on Windows its paths and its streams read a name in different encodings.
#pragma once

#include <cerrno>
#include <cstdio>
#include <string>
#include <string_view>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>

#ifdef _WIN32
#include <io.h>

// As <windows.h> declares them. That header would fill users' programs with its macros.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
__declspec(dllimport) int __stdcall MoveFileExA(const char*, const char*, unsigned long);
__declspec(dllimport) unsigned long __stdcall GetLastError();
// NOLINTEND(readability-identifier-naming)
}
#else
#include <unistd.h>
#endif

namespace enclos::detail::files {

enum class Type { absent, regular, other };

inline std::error_code last_error() { return {errno, std::generic_category()}; }

#ifdef _WIN32

inline Type type_of(const std::string& path) {
    struct _stat64 status {};
    if (::_stat64(path.c_str(), &status) != 0) return Type::absent;
    return (status.st_mode & _S_IFMT) == _S_IFREG ? Type::regular : Type::other;
}

/// Links are not followed here.
inline std::string link_target(std::string path) { return path; }

/// It gets the permissions that its folder hands down.
inline int create_like(const std::string& path, const std::string& /*model*/) {
    return ::_open(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT,
                   _S_IREAD | _S_IWRITE);
}

inline long long write_some(int file, std::string_view bytes) {
    return ::_write(file, bytes.data(), static_cast<unsigned>(bytes.substr(0, 1 << 30).size()));
}

inline bool flush(int file) { return ::_commit(file) == 0; }
inline bool close(int file) { return ::_close(file) == 0; }
inline void erase(const std::string& path) { ::_unlink(path.c_str()); }

/// std::rename would refuse to replace a file.
inline std::error_code move_over(const std::string& from, const std::string& to) {
    constexpr unsigned long replace_existing = 1;
    constexpr unsigned long write_through = 8;
    if (::MoveFileExA(from.c_str(), to.c_str(), replace_existing | write_through) != 0) return {};
    return {static_cast<int>(::GetLastError()), std::system_category()};
}

#else

/// Of what a symbolic link leads to.
inline Type type_of(const std::string& path) {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0) return Type::absent;
    return S_ISREG(status.st_mode) ? Type::regular : Type::other;
}

/// With its last slash; empty for the working folder.
inline std::string folder_of(const std::string& path) {
    return path.substr(0, path.rfind('/') + 1);
}

/// Where a chain of symbolic links ends, whether or not there is a file. Throws std::system_error
/// if it has no end.
inline std::string link_target(const std::string& path) {
    constexpr int most_links = 40;
    constexpr std::size_t longest_path = 4096;
    std::string target = path;
    for (int links = 0; links <= most_links; ++links) {
        std::string next(longest_path, '\0');
        const ssize_t length = ::readlink(target.c_str(), next.data(), next.size());
        if (length <= 0) return target;
        next.resize(static_cast<std::size_t>(length));
        target = next.starts_with('/') ? next : folder_of(target).append(next);
    }
    throw std::system_error(ELOOP, std::generic_category(), "cannot write " + path);
}

/// A new file, with the permissions of `model` if that exists, and its owners as far as allowed.
inline int create_like(const std::string& path, const std::string& model) {
    struct stat old {};
    const bool has_model = ::stat(model.c_str(), &old) == 0;
    // Until it has its owners, nobody else may open it.
    const int file =
        ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_model ? 0600 : 0666);
    if (file < 0 || !has_model) return file;
    const bool keeps_group = ::fchown(file, old.st_uid, old.st_gid) == 0 ||
                             ::fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0;
    // Another group gets no more than everyone has. Where a file system has no modes, this fails.
    const unsigned mode = old.st_mode & 0777U;
    ::fchmod(file, static_cast<mode_t>(keeps_group ? mode : mode & (0707U | mode << 3U)));
    return file;
}

inline long long write_some(int file, std::string_view bytes) {
    return ::write(file, bytes.data(), bytes.size());
}

inline bool flush(int file) { return ::fsync(file) == 0; }
inline bool close(int file) { return ::close(file) == 0; }
inline void erase(const std::string& path) { ::unlink(path.c_str()); }

inline std::error_code move_over(const std::string& from, const std::string& to) {
    if (std::rename(from.c_str(), to.c_str()) != 0) return last_error();
    // Until the folder is flushed, a power cut could bring back the old file, which is no harm.
    if (const int folder = ::open((folder_of(to) + '.').c_str(), O_RDONLY | O_CLOEXEC);
        folder >= 0) {
        flush(folder);
        close(folder);
    }
    return {};
}

#endif

}  // namespace enclos::detail::files
