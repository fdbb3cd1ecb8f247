// The commands that build the stack of assertions.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include <enclos/io/smtlib/term_reader.hpp>

namespace enclos::detail::smtlib {

/// While it lives, reading fails once it has taken too many steps or made too many variables.
class ReadingLimits {
public:
    ReadingLimits(const Syntax& syntax, Item item, const Logic& logic, std::size_t& steps)
        : meter_([this, &syntax, item, &logic, &steps](std::size_t more) {
              if (outer_ != nullptr) (*outer_)(more);
              if ((steps += more) > limits::steps)
                  syntax.fail_limit_at(item, limits::steps, "steps");
              if (logic.variable_count() > limits::variables)
                  syntax.fail_limit_at(item, limits::variables, "variables");
          }),
          outer_(std::exchange(work_meter, &meter_)) {}
    ReadingLimits(const ReadingLimits&) = delete;
    ReadingLimits& operator=(const ReadingLimits&) = delete;
    ~ReadingLimits() { work_meter = outer_; }

private:
    std::function<void(std::size_t)> meter_;
    const std::function<void(std::size_t)>* outer_;
};

/// A list that starts with a name.
struct Command {
    const Syntax& syntax;
    Item item;
    Items parts;
    std::string name;

    Command(const Syntax& source, Item list)
        : syntax(source), item(list), parts(source.parts(list, "a command, in brackets")) {
        if (parts.empty()) syntax.fail_expected(item, "a command");
        name = syntax.name(parts[0]);
    }

    /// Whether it has this name. If so, it must have the number of arguments that `form` shows.
    [[nodiscard]] bool is(std::string_view word, std::size_t least, std::size_t most,
                          const char* form) const {
        if (name != word) return false;
        if (parts.size() <= least || parts.size() > most + 1)
            syntax.fail(item, "write (" + name + form + ")");
        return true;
    }
};

/// It refers to the syntax.
class Assertions {
public:
    Assertions(const Syntax& syntax, bool has_total_division)
        : reader(syntax, has_total_division), syntax_(syntax) {}

    TermReader reader;

    /// False if it is none of these commands. One that throws has no effect, but for `is_whole`.
    bool run(const Command& command) {
        const Items& parts = command.parts;
        const std::size_t symbols = reader.globals.size();
        try {
            if (command.is("assert", 1, 1, " TERM")) {
                require(reader.read(parts[1], Sort::boolean).holds, syntax_.text(parts[1]));
            } else if (command.is("declare-const", 2, 7, " NAME SORT")) {
                declare(parts, 2);
            } else if (command.is("declare-fun", 3, 8, " NAME () SORT")) {
                if (!syntax_.parts(parts[2], "'()'").empty()) throw Unsupported();
                declare(parts, 3);
            } else if (command.is("define-const", 3, 3, " NAME SORT TERM")) {
                define(parts[1], {}, parts[2], parts[3]);
            } else if (command.is("define-fun", 4, 4, " NAME ((NAME SORT) ...) SORT TERM")) {
                define(parts[1], syntax_.parts(parts[2], "a list of parameters"), parts[3],
                       parts[4]);
            } else if (command.is("define-sort", 3, 3, " NAME () SORT")) {
                if (!syntax_.parts(parts[2], "'()'").empty()) throw Unsupported();
                reader.define(parts[1], {Symbols::of_sort(syntax_.name(parts[1])),
                                         {reader.sort_of(parts[3])}});
            } else if (command.is("push", 0, 1, " NUMBER")) {
                levels_.push_back({count_of(parts), symbols, formulas_.size(), is_whole_});
            } else if (command.is("pop", 0, 1, " NUMBER")) {
                pop(count_of(parts), command.item);
            } else if (command.name.starts_with("declare-") ||
                       command.name.starts_with("define-")) {
                throw Unsupported();
            } else {
                return false;
            }
        } catch (const Unsupported&) {
            undo(command, symbols);
            remember_unsupported(command);
            throw;
        } catch (const ParseError&) {
            undo(command, symbols);
            throw;
        }
        return true;
    }

    [[nodiscard]] const Ids& formulas() const { return formulas_; }
    /// As they were written; empty for the range of a declaration.
    [[nodiscard]] const LeanVector<std::string>& texts() const { return texts_; }
    /// Whether no assertion in force was refused.
    [[nodiscard]] bool is_whole() const { return is_whole_; }

private:
    struct Level {
        std::uint64_t count;  ///< Pushed at once.
        std::size_t symbols;
        std::size_t formulas;
        bool is_whole;
    };

    void require(Id formula, std::string_view text) {
        formulas_.push_back(formula);
        texts_.emplace_back(text);
    }

    void undo(const Command& command, std::size_t symbols) {
        reader.recover();
        reader.globals.cut_to(symbols);
        // A recursive definition is an assertion too.
        is_whole_ = is_whole_ && command.name != "assert" && !command.name.ends_with("-rec");
    }

    /// So that what uses the name is unsupported too, and no mistake.
    void remember_unsupported(const Command& command) {
        if (command.name == "assert" || command.parts.size() < 2) return;
        const Lexeme lexeme = syntax_.lexeme(command.parts[1]);
        if (command.name.starts_with("declare-datatype") ||
            (lexeme != Lexeme::symbol && lexeme != Lexeme::quoted)) {
            reader.has_foreign_logic = true;
            return;
        }
        const std::string name = syntax_.name(command.parts[1]);
        reader.globals.add({.name = command.name.ends_with("-sort") ? Symbols::of_sort(name) : name,
                            .is_supported = false});
    }

    void declare(const Items& parts, std::size_t sort) {
        Symbol symbol{.name = syntax_.name(parts[1]),
                      .variable = reader.terms.logic.variable_count()};
        symbol.term = reader.terms.variable(reader.sort_of(parts[sort]));
        const Term range = reader.in_range(symbol.term, parts, sort + 1);
        reader.define(parts[1], std::move(symbol));
        if (range.holds != Logic::truth) require(range.holds, "");
    }

    void define(Item name, const Items& parameters, Item sort, Item body) {
        Symbol symbol{.name = syntax_.name(name), .term = {reader.sort_of(sort)}, .body = body};
        for (const Item parameter : parameters) {
            const Items pair = syntax_.parts(parameter, "a name and a sort, in brackets");
            if (pair.size() != 2) syntax_.fail_expected(parameter, "a name and a sort");
            symbol.parameters.emplace_back(syntax_.name(pair[0]), reader.sort_of(pair[1]));
        }
        if (parameters.empty()) {
            symbol.term = reader.read(body, symbol.term.sort);
        } else {
            reader.check(symbol);
        }
        reader.define(name, std::move(symbol));
    }

    [[nodiscard]] std::uint64_t count_of(const Items& parts) const {
        const std::string digits(parts.size() > 1 ? syntax_.text(parts[1]) : "1");
        if (digits.size() > 9 || !std::ranges::all_of(digits, is_digit))
            syntax_.fail_expected(parts[1], "a number of levels");
        return std::stoul(digits);
    }

    void pop(std::uint64_t count, Item command) {
        std::uint64_t pushed = 0;
        for (std::size_t k = levels_.size(); k > 0 && pushed < count; --k)
            pushed += levels_[k - 1].count;
        count_work(levels_.size() / 8);
        if (pushed < count) syntax_.fail(command, "there are not so many levels to pop");
        reader.forget_calls();
        while (count > 0) {
            Level& level = levels_.back();
            reader.globals.cut_to(level.symbols);
            formulas_.resize(level.formulas);
            texts_.resize(level.formulas);
            is_whole_ = level.is_whole;
            const std::uint64_t taken = std::min(count, level.count);
            count -= taken;
            if ((level.count -= taken) == 0) levels_.pop_back();
        }
    }

    const Syntax& syntax_;
    Ids formulas_;
    LeanVector<std::string> texts_;
    LeanVector<Level> levels_;
    bool is_whole_ = true;
};

}  // namespace enclos::detail::smtlib
