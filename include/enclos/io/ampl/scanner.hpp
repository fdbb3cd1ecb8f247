// The fields of an .nl file, one by one. Text and binary files hold the same fields in the same
// order, and both start with ten lines of text.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include <enclos/io/source.hpp>
#include <enclos/strategy/names/spec.hpp>

namespace enclos::detail::ampl {

/// A `place` is an offset into the text, or into the bytes of a binary file.
class Scanner {
public:
    Scanner(std::string_view bytes, const ReadOptions& options)
        : bytes_(bytes),
          name_(options.name),
          text_size_(text_size(bytes)),
          source_(bytes.substr(0, text_size_), options),
          data_(source_.text()) {}

    /// Goes on after the header, in binary.
    void start_binary(bool is_big_endian) {
        is_binary_ = true;
        is_big_endian_ = is_big_endian;
        data_ = bytes_;
        at_ = text_size_;
    }

    [[nodiscard]] std::size_t size() const { return bytes_.size(); }
    /// Of the last field.
    [[nodiscard]] std::size_t place() const { return field_; }
    [[nodiscard]] bool is_binary() const { return is_binary_; }

    /// Passes empty lines and comments.
    bool at_end() {
        while (!is_binary_ && !has_field() && at_ < data_.size()) {
            pass_comment();
            pass_line_end();
        }
        field_ = at_;
        return at_ == data_.size();
    }

    /// Whether the line of text goes on.
    bool has_field() {
        while (at_ < data_.size() && is_blank(data_[at_])) ++at_;
        return at_ < data_.size() && !ends_fields(data_[at_]);
    }

    bool has_comment() { return !has_field() && data_.substr(at_).starts_with('#'); }

    /// The character that starts a line.
    char letter(const char* what) {
        if (at_end()) fail_cut(what);
        return data_[at_++];
    }

    /// `width` is its size in a binary file.
    std::int64_t integer(const char* what, std::size_t width = 4) {
        if (is_binary_) {
            const std::uint64_t sign = std::uint64_t{1} << (8 * width - 1);
            return static_cast<std::int64_t>((bits(what, width) ^ sign) - sign);
        }
        std::int64_t value = 0;
        if (!parse_number(word(what), value)) fail_expected(what);
        return value;
    }

    /// An integer from 0 to `end` - 1.
    std::size_t below(std::size_t end, const char* what) {
        const std::int64_t value = integer(what);
        if (value >= 0 && static_cast<std::uint64_t>(value) < end)
            return static_cast<std::size_t>(value);
        fail(std::string(what) + " is " + std::to_string(value) + ", but " +
             (end == 0 ? "the header declares none"
                       : "must be from 0 to " + std::to_string(end - 1)));
    }

    /// How many things follow.
    std::size_t count(const char* what) {
        const std::int64_t value = integer(what);
        if (value < 0) fail(std::string(what) + " is negative");
        if (static_cast<std::uint64_t>(value) > size()) fail_too_many(what);
        return static_cast<std::size_t>(value);
    }

    /// May be infinite.
    double real(const char* what) {
        double value = 0;
        if (is_binary_) {
            value = std::bit_cast<double>(bits(what, 8));
            if (std::isnan(value)) fail(std::string(what) + " is NaN");
            return value;
        }
        const std::string_view text = word(what);
        if (int whole = 0; parse_number(text, whole)) return whole;
        if (!parse_number(text, value)) fail_expected(what);
        return value;
    }

    double finite(const char* what) {
        const double value = real(what);
        if (std::isinf(value)) fail(std::string(what) + " is infinite");
        return value;
    }

    std::string name(const char* what) {
        std::string text(is_binary_ ? take(what, count("the length of a name")) : word(what));
        for (char& c : text) c = c < ' ' || c > '~' ? '?' : c;
        return text;
    }

    void end_line() {
        if (is_binary_) return;
        if (has_field()) {
            word("");
            fail_expected("the end of the line");
        }
        field_ = at_;
        // Nothing else tells 1.2 from what is left of 1.25.
        if (at_ == data_.size())
            fail(
                "the last line has no line end, so the file may be cut short; if it is whole, add "
                "one");
        pass_comment();
        pass_line_end();
    }

    /// Says which part of the model later errors are in.
    void enter(std::string part) { part_ = std::move(part); }

    /// For what only an editor of text leaves behind. In binary it is an error.
    void warn_of_edit(const std::string& cause, const std::string& outcome) const {
        if (is_binary_) fail(cause);
        source_.warn(data_.substr(field_, 0), cause + "; " + outcome);
    }

    [[noreturn]] void fail(const std::string& cause) const { fail(field_, cause); }
    [[noreturn]] void fail(std::size_t place, const std::string& cause) const {
        const std::string told = part_.empty() ? cause : "in " + part_ + ": " + cause;
        if (!is_binary_) source_.fail(data_.substr(place, 0), told);
        throw ParseError(name_ + ": byte " + std::to_string(place) + ": error: " + told, 0, place);
    }
    [[noreturn]] void fail_limit(std::size_t place, std::size_t most, const char* what) const {
        fail(place, "the model is past the limit of " + std::to_string(most) + " " + what);
    }
    [[noreturn]] void fail_too_many(const char* what) const {
        fail(std::string(what) + " is more than the file can hold: it is cut short or damaged");
    }
    [[noreturn]] void fail_expected(const char* what) const {
        const std::string found =
            is_binary_ ? "the byte " + std::to_string(static_cast<unsigned char>(data_[field_]))
                       : in_quotes(data_.substr(field_, word_end(field_) - field_));
        fail(std::string("expected ") + what + ", found " + found);
    }

private:
    static bool is_blank(char c) { return c == ' ' || c == '\t'; }
    static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
    static bool ends_fields(char c) { return c == '#' || is_line_end(c); }

    /// All of a file that is too large counts as text, so that Source refuses it.
    static std::size_t text_size(std::string_view bytes) {
        const bool is_binary = bytes.starts_with('b') && bytes.size() <= limits::megabytes << 20;
        std::size_t end = 0;
        for (int line = 0; is_binary && line < 10; ++line) {
            end = bytes.find('\n', end) + 1;
            if (end == 0) break;
        }
        return end == 0 ? bytes.size() : end;
    }

    void pass_comment() {
        while (at_ < data_.size() && !is_line_end(data_[at_])) ++at_;
    }
    void pass_line_end() {
        while (at_ < data_.size() && is_line_end(data_[at_])) ++at_;
    }

    [[nodiscard]] std::size_t word_end(std::size_t k) const {
        while (k < data_.size() && !is_blank(data_[k]) && !ends_fields(data_[k])) ++k;
        return k;
    }

    std::string_view word(const char* what) {
        const bool is_there = has_field();
        field_ = at_;
        if (at_ == data_.size()) fail_cut(what);
        if (!is_there) fail(std::string("expected ") + what + ", found the end of the line");
        at_ = word_end(at_);
        return data_.substr(field_, at_ - field_);
    }

    std::string_view take(const char* what, std::size_t width) {
        field_ = at_;
        if (width > data_.size() - at_) fail_cut(what);
        at_ += width;
        return data_.substr(field_, width);
    }

    std::uint64_t bits(const char* what, std::size_t width) {
        const std::string_view field = take(what, width);
        std::uint64_t value = 0;
        for (std::size_t k = 0; k < width; ++k)
            value =
                value << 8 | static_cast<unsigned char>(field[is_big_endian_ ? k : width - 1 - k]);
        return value;
    }

    [[noreturn]] void fail_cut(const char* what) const {
        fail(std::string("the file is cut short: expected ") + what);
    }

    std::string_view bytes_;
    std::string name_;
    std::size_t text_size_;
    Source source_;
    std::string_view data_;
    std::size_t at_ = 0;
    std::size_t field_ = 0;
    bool is_binary_ = false;
    bool is_big_endian_ = false;
    std::string part_;
};

}  // namespace enclos::detail::ampl
