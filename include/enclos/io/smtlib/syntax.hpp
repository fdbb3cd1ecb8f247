// The S-expressions of SMT-LIB, read one command at a time into a flat list, so that no depth of
// nesting costs any stack.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <enclos/io/source.hpp>

namespace enclos::detail::smtlib {

/// The place of an expression in the list. Its parts follow it.
using Item = std::size_t;
using Items = LeanVector<Item>;

enum class Lexeme : std::uint8_t { list, symbol, quoted, keyword, number, string, mark };

/// Appends more of the text, up to a bracket or the end of a line; false at its end.
using MoreText = std::function<bool(std::string&)>;

/// Valid SMT-LIB that enclos does not do. No std::exception, since it is no error.
struct Unsupported {};

class Syntax {
public:
    Syntax(std::string_view bytes, ReadOptions options, MoreText more)
        : options_(std::move(options)),
          text_(Source(bytes, options_).text()),
          more_(std::move(more)) {}

    /// Reads the next expression; nothing at the end of the text.
    std::optional<Item> read() {
        const Item first = tokens_.size();
        for (Items open; skip_blanks();) {
            const std::size_t start = position_++;
            if (tokens_.size() >= limits::tokens) fail_limit(start, limits::tokens, "tokens");
            if (text_[start] == '(') open.push_back(tokens_.size());
            if (text_[start] != ')') {
                const Lexeme lexeme = scan(start);
                tokens_.push_back(
                    {lexeme, narrow(start), narrow(position_ - start), narrow(tokens_.size() + 1)});
            } else {
                if (open.empty()) fail_at(start, "this ')' closes nothing");
                Token& list = tokens_[open.back()];
                list.length = narrow(position_ - list.offset);
                list.end = narrow(tokens_.size());
                open.pop_back();
            }
            if (open.empty()) return first;
        }
        if (tokens_.size() > first) fail(first, "this '(' is never closed");
        return std::nullopt;
    }

    /// Forgets an expression, and all after it.
    void drop(Item item) { tokens_.resize(item); }

    [[nodiscard]] Lexeme lexeme(Item item) const { return tokens_[item].lexeme; }
    [[nodiscard]] bool is_list(Item item) const { return lexeme(item) == Lexeme::list; }
    /// What follows the expression.
    [[nodiscard]] Item after(Item item) const { return tokens_[item].end; }
    [[nodiscard]] std::string_view text(Item item) const {
        return std::string_view(text_).substr(tokens_[item].offset, tokens_[item].length);
    }

    /// `what` describes the list that is expected.
    [[nodiscard]] Items parts(Item item, const char* what) const {
        if (!is_list(item)) fail_expected(item, what);
        Items result;
        for (Item part = item + 1; part < after(item); part = after(part)) result.push_back(part);
        count_work(result.size());
        return result;
    }

    /// `|x|` and `x` are the same name.
    [[nodiscard]] std::string name(Item item) const {
        const std::string_view word = text(item);
        if (lexeme(item) != Lexeme::symbol && lexeme(item) != Lexeme::quoted)
            fail_expected(item, "a name");
        count_work(word.size());
        return std::string(lexeme(item) == Lexeme::quoted ? word.substr(1, word.size() - 2) : word);
    }

    [[noreturn]] void fail(Item item, const std::string& cause) const {
        fail_at(tokens_[item].offset, cause);
    }
    [[noreturn]] void fail_expected(Item item, const std::string& what) const {
        fail(item, "expected " + what + ", not " + in_quotes(text(item)));
    }
    [[noreturn]] void fail_limit_at(Item item, std::size_t most, const std::string& what) const {
        fail_limit(tokens_[item].offset, most, what);
    }
    void warn(Item item, const std::string& cause) const {
        const Source source(text_, options_);
        source.warn(place_in(source, tokens_[item].offset), cause);
    }

private:
    struct Token {
        Lexeme lexeme = Lexeme::list;
        std::uint32_t offset = 0;
        std::uint32_t length = 0;
        std::uint32_t end = 0;
    };

    /// The limits keep every number small enough.
    static std::uint32_t narrow(std::size_t number) { return static_cast<std::uint32_t>(number); }

    static std::string_view place_in(const Source& source, std::size_t offset) {
        return source.text().substr(std::min(offset, source.text().size()), 1);
    }

    [[noreturn]] void fail_at(std::size_t offset, const std::string& cause) const {
        const Source source(text_, options_);
        source.fail(place_in(source, offset), cause);
    }
    [[noreturn]] void fail_limit(std::size_t offset, std::size_t most,
                                 const std::string& what) const {
        fail_at(offset, "the model is past the limit of " + std::to_string(most) + " " + what);
    }

    bool has_more() {
        while (position_ == text_.size()) {
            if (!more_ || !more_(text_)) return false;
            if (text_.size() > limits::megabytes << 20) fail_limit(0, limits::megabytes, "MB");
        }
        return true;
    }

    bool skip_blanks() {
        for (bool is_comment = false; has_more(); ++position_) {
            const char c = text_[position_];
            is_comment = c == ';' || (is_comment && c != '\n' && c != '\r');
            if (!is_comment && c != ' ' && c != '\t' && c != '\n' && c != '\r') return true;
        }
        return false;
    }

    static bool is_in_word(char c) {
        return is_name_part(c) ||
               std::string_view("~!@$%^&*-+=<>.?/#'").find(c) != std::string_view::npos;
    }

    /// Its first character has been taken.
    Lexeme scan(std::size_t start) {
        const char first = text_[start];
        if (first == '(') return Lexeme::list;
        if (first == '[' || first == ',' || first == ']') return Lexeme::mark;
        if (first == '|' || first == '"') {
            for (;;) {
                if (!has_more()) fail_at(start, std::string("this ") + first + " is never closed");
                if (text_[position_++] != first) continue;
                if (first == '|') return Lexeme::quoted;
                if (!has_more() || text_[position_] != '"') return Lexeme::string;
                ++position_;
            }
        }
        if (first != ':' && !is_in_word(first))
            fail_at(start, "this character may stand only between | and |");
        while (has_more() && is_in_word(text_[position_])) ++position_;
        if (first == ':') return Lexeme::keyword;
        std::size_t digit = start + (first == '-' || first == '+' ? 1 : 0);
        if (digit < position_ && text_[digit] == '.') ++digit;
        return digit < position_ && is_digit(text_[digit]) ? Lexeme::number : Lexeme::symbol;
    }

    ReadOptions options_;
    std::string text_;
    MoreText more_;
    std::size_t position_ = 0;
    LeanVector<Token> tokens_;
};

}  // namespace enclos::detail::smtlib
