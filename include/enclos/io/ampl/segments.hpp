// Reads and checks the segments of an .nl file. Nothing is built yet, since the bounds of a
// variable may come after its uses.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include <enclos/io/ampl/header.hpp>
#include <enclos/io/ampl/opcodes.hpp>

namespace enclos::detail::ampl {

/// An operator or a leaf. Those of an expression are kept in the file's order, operators first.
struct Item {
    Op op;
    std::uint32_t place;
    std::uint32_t size;  ///< The number of operands, or the index of a variable.
    double number;
};

/// An expression plus linear terms. Both are ranges of items; a term is a variable with a number.
struct Function {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    std::uint32_t first_term = 0;
    std::uint32_t end_of_terms = 0;
    bool has_terms = false;
    bool is_maximised = false;

    [[nodiscard]] bool is_read() const { return end != 0; }
};

struct Bounds {
    double lo = -std::numeric_limits<double>::infinity();
    double hi = std::numeric_limits<double>::infinity();
    /// For a constraint that complements a variable, its index plus 1. The sides say which of the
    /// variable's bounds take part.
    std::uint32_t partner = 0;
    bool at_lower = false;
    bool at_upper = false;
};

class Segments {
public:
    /// `row_names` are those of all the rows, or none.
    Segments(Scanner& in, const Header& header, std::vector<std::string> row_names)
        : rows(header.constraints + header.logical_constraints + header.objectives),
          definitions(header.defined_variables),
          in_(in),
          header_(header),
          row_names_(std::move(row_names)) {
        while (!in_.at_end()) {
            read_segment();
            in_.enter("");
        }
        check_complete();
    }

    [[nodiscard]] std::size_t first_objective() const { return rows.size() - header_.objectives; }

    /// For a message. Without a name it is the segment's letter and number.
    [[nodiscard]] std::string describe(std::size_t row) const {
        const bool is_objective = row >= first_objective();
        const std::string kind = is_objective ? "objective " : "constraint ";
        if (!row_names_.empty()) return kind + in_quotes(row_names_[row]);
        if (is_objective) return kind + "O" + std::to_string(row - first_objective());
        if (row < header_.constraints) return kind + "C" + std::to_string(row);
        return kind + "L" + std::to_string(row - header_.constraints);
    }

    [[nodiscard]] std::string describe_definition(std::size_t k) const {
        return "defined variable V" + std::to_string(header_.variables + k);
    }

    LeanVector<Item> items;
    LeanVector<Function> rows;  ///< The constraints, the logical constraints, and the objectives.
    LeanVector<Function> definitions;
    LeanVector<std::size_t> order_of_definitions;  ///< Each uses only earlier ones.
    LeanVector<Bounds> ranges;
    LeanVector<Bounds> domains;

private:
    void read_segment() {
        constexpr const char* what = "the letter of a segment";
        switch (in_.letter(what)) {
            case 'C':
                return read_row(in_.below(header_.constraints, "the index of a constraint"));
            case 'L':
                return read_row(
                    header_.constraints +
                    in_.below(header_.logical_constraints, "the index of a logical constraint"));
            case 'O':
                return read_row(objective_row());
            case 'V':
                return read_definition();
            case 'J':
                return read_linear_part(
                    in_.below(header_.constraints, "the index of a constraint"));
            case 'G':
                return read_linear_part(objective_row());
            case 'r':
                return read_bounds(ranges, header_.constraints);
            case 'b':
                return read_bounds(domains, header_.variables);
            case 'x':
                return pass_guesses(header_.variables);
            case 'd':
                return pass_guesses(header_.constraints);
            case 'k':
            case 'K':
                return pass_column_lengths();
            case 'S':
                return pass_suffix();
            case 'F':
                refuse_function();
            default:
                in_.fail_expected(what);
        }
    }

    std::size_t objective_row() {
        return first_objective() + in_.below(header_.objectives, "the index of an objective");
    }

    void read_row(std::size_t row) {
        if (rows[row].is_read()) in_.fail(describe(row) + " is given twice");
        in_.enter(describe(row));
        if (row >= first_objective()) rows[row].is_maximised = in_.below(2, "the sense") == 1;
        in_.end_line();
        read_expression(rows[row]);
    }

    void read_definition() {
        const std::size_t index = in_.below(all_variables(), "the index of a defined variable");
        if (index < header_.variables) in_.fail("this is the index of an ordinary variable");
        const std::size_t k = index - header_.variables;
        if (definitions[k].is_read()) in_.fail(describe_definition(k) + " is given twice");
        in_.enter(describe_definition(k));
        const std::size_t count = in_.count("the number of terms");
        in_.integer("where it is used");
        in_.end_line();
        read_terms(definitions[k], count, all_variables());
        read_expression(definitions[k]);
        order_of_definitions.push_back(k);
    }

    void read_linear_part(std::size_t row) {
        in_.enter(describe(row));
        if (rows[row].has_terms) in_.fail("the linear part is given twice");
        const std::size_t count = in_.count("the number of terms");
        in_.end_line();
        read_terms(rows[row], count, header_.variables);
        (row < first_objective() ? constraint_terms_ : objective_terms_) += count;
    }

    void read_terms(Function& function, std::size_t count, std::size_t variables) {
        function.has_terms = true;
        function.first_term = next_item();
        for (std::size_t k = 0; k < count; ++k) {
            in_.at_end();
            add(Op::variable, read_variable(variables));
            items.back().number = in_.finite("a coefficient");
            in_.end_line();
        }
        function.end_of_terms = next_item();
    }

    void read_expression(Function& function) {
        function.first = next_item();
        for (std::size_t missing = 1; missing > 0; --missing) {
            missing += read_item();
            if (missing > limits::tokens) in_.fail_too_many("the number of operands");
        }
        function.end = next_item();
    }

    /// Returns how many operands must follow.
    std::size_t read_item() {
        constexpr const char* what = "an operator, a number or a variable";
        const char letter = in_.letter(what);
        if (letter == 'o') return read_operator();
        if (letter == 'v') {
            add(Op::variable, read_variable(all_variables()));
        } else if (letter == 'n') {
            add(Op::number, 0, in_.finite("a number"));
        } else if (letter == 's' || letter == 'l') {
            add(Op::number, 0,
                static_cast<double>(in_.integer("an integer", letter == 's' ? 2 : 4)));
        } else if (letter == 'f') {
            in_.fail("imported functions are not supported");
        } else if (letter == 'h') {
            in_.fail("strings are not supported");
        } else {
            in_.fail_expected(what);
        }
        in_.end_line();
        return 0;
    }

    std::size_t read_operator() {
        const std::int64_t code = in_.integer("the number of an operator");
        const int arity = arity_of(code);
        if (arity == 0) {
            const char* name = name_of_unsupported(code);
            in_.fail("the operator o" + std::to_string(code) +
                     (name == nullptr ? " is unknown"
                                      : " (" + std::string(name) + ") is not supported"));
        }
        add(static_cast<Op>(code), arity == listed ? 0 : static_cast<std::size_t>(arity));
        in_.end_line();
        if (arity == listed) {
            in_.at_end();
            const std::size_t count = in_.count("the number of operands");
            // Each slope is followed by a breakpoint, and the last by the argument.
            items.back().size =
                static_cast<std::uint32_t>(items.back().op == Op::piecewise ? 2 * count : count);
            in_.end_line();
        }
        return items.back().size;
    }

    std::size_t read_variable(std::size_t end) {
        const std::size_t j = in_.below(end, "the index of a variable");
        if (j >= header_.variables && !definitions[j - header_.variables].is_read())
            in_.fail(describe_definition(j - header_.variables) + " is used before its definition");
        return j;
    }

    void read_bounds(LeanVector<Bounds>& list, std::size_t count) {
        if (!list.empty()) in_.warn_of_edit("these bounds are given twice", "the later ones hold");
        list.clear();
        in_.end_line();
        while (list.size() < count) {
            constexpr const char* what = "the kind of a bound";
            const char kind = in_.letter(what);
            if (kind > '9') {
                in_.fail("the header declares " + std::to_string(count) +
                         (&list == &ranges ? " constraints" : " variables") + ", but only " +
                         std::to_string(list.size()) + " have bounds");
            }
            if (kind < '0' || kind > (&list == &ranges ? '5' : '4')) in_.fail_expected(what);
            Bounds bounds;
            if (kind == '0' || kind == '2' || kind == '4') bounds.lo = in_.real("a bound");
            if (kind == '0' || kind == '1') bounds.hi = in_.real("a bound");
            if (kind == '4') bounds.hi = bounds.lo;
            if (kind == '5') read_partner(bounds);
            if (bounds.lo == Bounds().hi || bounds.hi == Bounds().lo)
                in_.fail("a bound is infinite on the wrong side");
            list.push_back(bounds);
            in_.end_line();
        }
    }

    void read_partner(Bounds& bounds) {
        const std::size_t sides = in_.below(4, "the kind of complementarity");
        bounds.at_lower = (sides & 1U) != 0;
        bounds.at_upper = (sides & 2U) != 0;
        bounds.partner = static_cast<std::uint32_t>(
            in_.below(header_.variables + 1, "the number of the complementary variable"));
        if (bounds.partner == 0) in_.fail("complementary variables count from 1");
    }

    void pass_guesses(std::size_t end) {
        const std::size_t count = in_.count("the number of initial values");
        in_.end_line();
        pass_values(count, end, true);
    }

    void pass_values(std::size_t count, std::size_t end, bool are_real) {
        for (std::size_t k = 0; k < count; ++k) {
            in_.at_end();
            in_.below(end, "an index");
            // Not as a number, since a value that nobody uses may be NaN.
            if (in_.is_binary()) {
                in_.integer("a value", are_real ? 8 : 4);
            } else {
                in_.name("a value");
            }
            in_.end_line();
        }
    }

    void pass_column_lengths() {
        const std::size_t count = in_.count("the number of columns");
        in_.end_line();
        for (std::size_t k = 0; k < count; ++k) {
            in_.at_end();
            in_.integer("the length of a column");
            in_.end_line();
        }
    }

    void pass_suffix() {
        const std::size_t kind = in_.below(128, "the kind of a suffix");
        const std::size_t count = in_.count("the number of values");
        const std::string name = in_.name("the name of a suffix");
        if (count > 0 && (name == "sosno" || name == "sos")) {
            in_.fail("special ordered sets (the suffix " + in_quotes(name) +
                     ") are not supported; " +
                     (name == "sos" ? "in AMPL, set 'option pl_linearize 0'"
                                    : "state them with binary variables"));
        }
        in_.end_line();
        const std::array<std::size_t, 4> sizes{header_.variables, first_objective(),
                                               header_.objectives, 1};
        pass_values(count, sizes[kind & 3U], (kind & 4U) != 0);
    }

    [[noreturn]] void refuse_function() {
        for (int k = 0; k < 3; ++k) in_.integer("the description of a function");
        in_.fail("the imported function " + in_quotes(in_.name("the name of a function")) +
                 " is not supported: nothing can be proved about its values");
    }

    /// No mark ends a file, but the header tells of every segment that matters.
    void check_complete() const {
        const auto lacks = [this](const std::string& part) {
            in_.fail("the file is cut short or damaged: it lacks " + part);
        };
        for (std::size_t row = 0; row < rows.size(); ++row) {
            if (!rows[row].is_read()) lacks(describe(row));
        }
        if (ranges.size() != header_.constraints) lacks("the bounds of the constraints");
        if (domains.size() != header_.variables) lacks("the bounds of the variables");
        if (constraint_terms_ < header_.constraint_terms) lacks("linear terms of constraints");
        if (objective_terms_ < header_.objective_terms) lacks("linear terms of objectives");
        if (constraint_terms_ > header_.constraint_terms ||
            objective_terms_ > header_.objective_terms)
            in_.fail("the file is damaged: it has more linear terms than its header declares");
    }

    void add(Op op, std::size_t size, double number = 0) {
        if (items.size() == limits::tokens) in_.fail_limit(in_.place(), limits::tokens, "tokens");
        items.push_back({op, static_cast<std::uint32_t>(in_.place()),
                         static_cast<std::uint32_t>(size), number});
    }

    [[nodiscard]] std::uint32_t next_item() const {
        return static_cast<std::uint32_t>(items.size());
    }
    [[nodiscard]] std::size_t all_variables() const {
        return header_.variables + header_.defined_variables;
    }

    Scanner& in_;
    const Header& header_;
    std::vector<std::string> row_names_;
    std::size_t constraint_terms_ = 0;
    std::size_t objective_terms_ = 0;
};

}  // namespace enclos::detail::ampl
