// How many cores this process can keep busy. A batch system or a container often allows only some
// of the machine's, or only a share of their time.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <string>
#include <string_view>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

/// The quotas of processor time in Linux's control groups, of version 1 or 2.
template <OnDemand = void>
class CpuQuota {
public:
    static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

    /// In cores, rounded up: the least over this process's groups and all above them. Tests give a
    /// `root` that stands for `/`.
    static std::size_t cores(const std::string& root = "") {
        const std::string groups = contents(root + "/proc/self/cgroup");
        const std::string mounts = contents(root + "/proc/self/mountinfo");
        std::size_t least = unlimited;
        // ID PARENT DEVICE TOP PLACE OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS
        for (std::string_view lines = mounts; !lines.empty();) {
            std::string_view line = take(lines, '\n');
            for (int field = 0; field < 3; ++field) take(line, ' ');
            const std::string top = unescaped(take(line, ' '));
            const std::string place = root + unescaped(take(line, ' '));
            while (!line.empty() && take(line, ' ') != "-") {
            }
            const std::string_view type = take(line, ' ');
            take(line, ' ');
            const bool is_unified = type == "cgroup2";
            if (!is_unified && !(type == "cgroup" && lists_cpu(line))) continue;
            std::string_view path = below(top, own_group(groups, is_unified));
            for (;; path = path.substr(0, path.rfind('/'))) {
                least = std::min(least, quota_in(place + std::string(path), is_unified));
                if (path.empty()) break;
            }
        }
        return least;
    }

private:
    /// Empty if it cannot be read.
    static std::string contents(const std::string& path) {
        std::string text;
        std::FILE* const file = std::fopen(path.c_str(), "r");
        if (file == nullptr) return text;
        std::array<char, 4096> block{};
        while (const std::size_t count = std::fread(block.data(), 1, block.size(), file))
            text.append(block.data(), count);
        std::fclose(file);
        return text;
    }

    /// Removes the first field and its separator.
    static std::string_view take(std::string_view& text, char separator) {
        const std::string_view field = text.substr(0, text.find(separator));
        text.remove_prefix(std::min(field.size() + 1, text.size()));
        return field;
    }

    /// In the list of mounts a space is `\040`.
    static std::string unescaped(std::string_view path) {
        std::string plain(take(path, '\\'));
        while (path.size() >= 3) {
            int code = 0;
            std::from_chars(path.data(), path.data() + 3, code, 8);
            path.remove_prefix(3);
            (plain += static_cast<char>(code)) += take(path, '\\');
        }
        return plain;
    }

    static bool lists_cpu(std::string_view controllers) {
        while (!controllers.empty()) {
            if (take(controllers, ',') == "cpu") return true;
        }
        return false;
    }

    /// From lines of ID:CONTROLLERS:PATH. Version 2 names no controllers.
    static std::string_view own_group(std::string_view lines, bool is_unified) {
        while (!lines.empty()) {
            std::string_view line = take(lines, '\n');
            take(line, ':');
            const std::string_view controllers = take(line, ':');
            if (is_unified ? controllers.empty() : lists_cpu(controllers)) return line;
        }
        return {};
    }

    /// The path of a group from the top of a mount: empty, or with a leading slash. A container
    /// may be told a path outside what it has mounted, and the top is then the best guess.
    static std::string_view below(std::string_view top, std::string_view group) {
        if (top == "/") top = {};
        if (!group.starts_with(top)) return {};
        group.remove_prefix(top.size());
        return group.starts_with('/') && !group.starts_with("/..") ? group : std::string_view();
    }

    /// No quota is written `max` in version 2, and -1 in version 1.
    static std::size_t quota_in(const std::string& folder, bool is_unified) {
        const std::string both = is_unified ? contents(folder + "/cpu.max")
                                            : contents(folder + "/cpu.cfs_quota_us") + ' ' +
                                                  contents(folder + "/cpu.cfs_period_us");
        std::string_view rest = both;
        const std::uint64_t quota = number(take(rest, ' '));
        const std::uint64_t period = number(rest);
        if (quota == 0 || period == 0) return unlimited;
        return static_cast<std::size_t>((quota - 1) / period + 1);
    }

    /// Zero unless it starts with digits.
    static std::uint64_t number(std::string_view text) {
        std::uint64_t value = 0;
        std::from_chars(text.data(), text.data() + text.size(), value);
        return value;
    }
};

template <OnDemand = void>
std::size_t usable_cores() {
    std::size_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
    // One set holds 1,024 cores, and the call fails on a machine with more than it is given.
    std::array<cpu_set_t, 8> allowed{};
    if (::sched_getaffinity(0, sizeof allowed, allowed.data()) == 0)
        cores = static_cast<std::size_t>(CPU_COUNT_S(sizeof allowed, allowed.data()));
    cores = std::min(cores, CpuQuota<>::cores());
#endif
    return std::max<std::size_t>(cores, 1);
}

}  // namespace enclos::detail
