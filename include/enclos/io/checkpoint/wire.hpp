// Plain values as bytes, the same on every machine. The two classes have the same members, so one
// function describes a record for both. The decoder trusts nothing.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <enclos/model/box.hpp>

namespace enclos::detail {

struct MalformedBytes : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Of the records. Files of any earlier one are still read.
inline constexpr std::uint64_t checkpoint_version = 2;

/// As the number of variables: each box then starts with its own.
inline constexpr std::size_t any_size = std::size_t{1} << 30;

class Encoder {
public:
    static constexpr bool decodes = false;

    explicit Encoder(std::size_t variable_count = 0) : variables(variable_count) {}

    void word(std::uint64_t value) {
        for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(value >> shift);
    }

    /// Seven bits a byte, the lowest first; a set top bit says that more follow.
    template <class T>
    void count(const T& value, std::uint64_t /*most*/ = 0) {
        auto rest = static_cast<std::uint64_t>(value);
        for (; rest >= 128; rest >>= 7) bytes += static_cast<char>(rest | 128);
        bytes += static_cast<char>(rest);
    }

    void flag(bool value) { count(value); }

    /// Zero or more.
    void size(double value) { real(value); }
    void real(double value) { word(std::bit_cast<std::uint64_t>(value)); }

    void box(const Box& box) {
        if (variables == any_size) count(box.size());
        for (const Interval& side : box) {
            word(std::bit_cast<std::uint64_t>(side.lo()));
            word(std::bit_cast<std::uint64_t>(side.hi()));
        }
    }

    void text(std::string_view value) {
        count(value.size());
        bytes += value;
    }

    void list(const auto& items, auto each) {
        count(items.size());
        for (const auto& item : items) each(item);
    }

    template <class T>
    void optional(const std::optional<T>& item, auto each) {
        flag(item.has_value());
        if (item) each(*item);
    }

    std::size_t variables;
    std::uint64_t version = checkpoint_version;
    std::string bytes;
};

/// Throws MalformedBytes.
class Decoder {
public:
    static constexpr bool decodes = true;

    explicit Decoder(std::string_view bytes, std::size_t variable_count = 0)
        : variables(variable_count), rest_(bytes) {}

    std::uint64_t word() {
        std::uint64_t value = 0;
        for (int shift = 0; shift < 64; shift += 8) value |= byte() << shift;
        return value;
    }

    template <class T>
    void count(T& value, std::uint64_t most = std::uint64_t{1} << 62) {
        std::uint64_t sum = 0;
        for (int shift = 0;; shift += 7) {
            require(shift < 63, "a count is too long");
            const std::uint64_t next = byte();
            sum |= (next & 127) << shift;
            if (next < 128) break;
        }
        require(sum <= most, "a count is out of range");
        value = static_cast<T>(sum);
    }

    void flag(bool& value) { count(value, 1); }

    void size(double& value) {
        value = std::bit_cast<double>(word());
        require(value >= 0, "a size is not zero or more");
    }

    void real(double& value) {
        value = std::bit_cast<double>(word());
        require(!std::isnan(value), "a real is not a number");
    }

    void box(Box& box) {
        constexpr double inf = std::numeric_limits<double>::infinity();
        std::size_t sides = variables;
        if (sides == any_size) count(sides, any_size);
        require(rest_.size() / 16 >= sides, "it ends too soon");
        box = Box(sides);
        for (Interval& side : box) {
            const auto lo = std::bit_cast<double>(word());
            const auto hi = std::bit_cast<double>(word());
            require(lo <= hi && lo < inf && -inf < hi, "a box has no points");
            side = Interval(lo, hi);
        }
    }

    void text(std::string& value) {
        std::size_t length = 0;
        count(length);
        require(length <= rest_.size(), "it ends too soon");
        value = rest_.substr(0, length);
        rest_.remove_prefix(length);
    }

    /// It grows item by item, so a false length takes no memory.
    void list(auto& items, auto each) {
        std::size_t length = 0;
        count(length, rest_.size());
        for (items.clear(); items.size() < length;) each(items.emplace_back());
    }

    template <class T>
    void optional(std::optional<T>& item, auto each) {
        bool present = false;
        flag(present);
        item.reset();
        if (present) each(item.emplace());
    }

    void require_end() const { require(rest_.empty(), "it goes on past its end"); }

    static void require(bool condition, const char* otherwise) {
        if (!condition) throw MalformedBytes(otherwise);
    }

    std::size_t variables;
    std::uint64_t version = checkpoint_version;

private:
    std::uint64_t byte() {
        require(!rest_.empty(), "it ends too soon");
        const auto value = static_cast<unsigned char>(rest_.front());
        rest_.remove_prefix(1);
        return value;
    }

    std::string_view rest_;
};

}  // namespace enclos::detail
