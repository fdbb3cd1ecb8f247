// The statements of a RealPaver model: each is a keyword, a list with commas, and a semicolon.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <enclos/io/realpaver/expressions.hpp>
#include <enclos/io/realpaver/tables.hpp>

namespace enclos::detail::realpaver {

class ModelReader {
public:
    explicit ModelReader(const Source& source)
        : source_(source), cursor_(source, dialect), reader_(cursor_) {}

    Problem read() && {
        while (!cursor_.at_end()) read_statement();
        if (problem_.variable_count() == 0) cursor_.fail_expected("'Variables'");
        if (problem_.constraints().empty() && !problem_.objective())
            source_.warn(cursor_.place(), "there are no constraints, so every point is a solution");
        return std::move(problem_);
    }

private:
    struct Statement {
        std::string_view keyword;
        void (ModelReader::*read_item)();
    };

    void read_statement() {
        static constexpr auto statements = std::to_array<Statement>({
            {"Constants", &ModelReader::read_constant},
            {"Variables", &ModelReader::read_variable},
            {"Aliases", &ModelReader::read_alias},
            {"Functions", &ModelReader::read_function},
            {"Constraints", &ModelReader::read_constraint},
            {"Objectives", &ModelReader::read_objective},
        });
        NearestName nearest(cursor_.place());
        for (const auto& [keyword, read_item] : statements) {
            if (!cursor_.accept_word(keyword)) continue;
            do {
                (this->*read_item)();
            } while (cursor_.accept(","));
            if (!cursor_.accept(";")) cursor_.fail_expected("',' or ';'");
            return;
        }
        for (const Statement& statement : statements) nearest.offer(statement.keyword);
        const std::string advice = nearest.suggestion();
        source_.fail(cursor_.place(),
                     "expected Constants, Variables, Aliases, Functions, Constraints or "
                     "Objectives, found " +
                         in_quotes(cursor_.place()) +
                         (advice.empty() ? "; the items of a list are separated by ','" : advice));
    }

    /// `{item, ...}`
    void read_braced(auto read_item) {
        cursor_.expect("{");
        do {
            read_item();
        } while (cursor_.accept(","));
        cursor_.expect("}");
    }

    std::vector<Domain> read_sets() {
        std::vector<Domain> sets;
        read_braced([&] { sets.push_back(reader_.set()); });
        return sets;
    }

    void read_constant() {
        const std::string_view name = cursor_.expect_name();
        cursor_.expect("=");
        reader_.define(name, {reader_.constant()});
    }

    void read_alias() {
        const std::string_view name = cursor_.expect_name();
        cursor_.expect("=");
        reader_.define(name, {reader_.expression()});
    }

    void read_function() {
        const std::string_view name = cursor_.expect_name();
        reader_.define(name, reader_.function());
    }

    void read_objective() {
        const std::string_view place = cursor_.place();
        const bool is_maximised = cursor_.accept_word("MAX");
        if (!is_maximised && !cursor_.accept_word("MIN")) cursor_.fail_expected("MIN or MAX");
        const Expr f = reader_.expression();
        if (problem_.objective())
            return source_.warn(place, "only the first objective counts, so this one is ignored");
        source_.at(place, [&] { is_maximised ? problem_.maximize(f) : problem_.minimize(f); });
    }

    void read_variable() {
        const std::string_view name = cursor_.expect_name();
        cursor_.admit_variables(name, problem_, 1);
        const bool is_binary = cursor_.accept_word("binary");
        const bool is_integer =
            is_binary || (!cursor_.accept_word("real") && cursor_.accept_word("integer"));
        if (!is_binary && !cursor_.accept_word("in")) cursor_.fail_expected("'in' and a domain");
        std::vector<Domain> sets;
        const bool is_listed = !is_binary && cursor_.at("{");
        if (is_listed) {
            const std::size_t first = cursor_.position();
            sets = read_sets();
            cursor_.warn_of_decimal_comma(first);
        } else {
            sets.push_back(is_binary ? Domain(0, 1) : reader_.set());
        }
        const Variable x = source_.at(name, [&] {
            const Domain domain = is_listed ? hull_of(sets) : sets[0];
            return is_integer ? problem_.integer_variable(std::string(name), domain)
                              : problem_.variable(std::string(name), domain);
        });
        reader_.define(name, {x});
        if (is_listed) add(name, table(problem_, std::array{Expr(x)}, sets));
        const std::string_view place = cursor_.place();
        if (cursor_.accept_word("tol"))
            source_.at(place, [&] { problem_.set_tolerance(x, read_tolerance()); });
    }

    /// `(relative, absolute)`; or as before RealPaver 1.1, `1e-3A` or `1e-3R`.
    Tolerance read_tolerance() {
        const auto number = [this] { return enclose_constant(cursor_.expect_decimal()).lo(); };
        if (cursor_.accept("(")) {
            const double relative = number();
            cursor_.expect(",");
            const double absolute = number();
            cursor_.expect(")");
            return {relative, absolute};
        }
        const double size = number();
        if (cursor_.accept_word("R")) return {.relative = size};
        if (!cursor_.accept_word("A")) cursor_.fail_expected("A or R, or tol(relative, absolute)");
        return {.absolute = size};
    }

    void read_constraint() {
        const std::string_view place = cursor_.place();
        const Conjunction first = read_atom();
        if (!cursor_.accept("->")) return add(place, first);
        const Conjunction body = read_atom();
        source_.at(place, [&] { problem_.add(implication(first, body)); });
    }

    Conjunction read_atom() {
        const std::string_view place = cursor_.place();
        return source_.at(place, [this]() -> Conjunction {
            if (cursor_.peek(1).fixed == "(" && !reader_.defines(cursor_.place())) {
                if (cursor_.place() == "table") return read_table();
                if (cursor_.place() == "piecewise")
                    return cursor_.nested([this] { return read_piecewise(); });
            }
            const Expr left = reader_.expression();
            if (cursor_.accept_word("in")) return membership(left, reader_.set());
            const std::optional<Relation> relation = relation_of(cursor_.peek().fixed);
            if (!relation) cursor_.fail_expected("an operator, or one of == <= >= in");
            cursor_.next();
            return {{left, *relation, reader_.expression()}};
        });
    }

    Conjunction read_table() {
        const std::string_view place = cursor_.next().text;
        cursor_.expect("(");
        std::vector<Expr> columns;
        read_braced([&] { columns.push_back(reader_.variable()); });
        cursor_.expect(",");
        const std::size_t first = cursor_.position();
        const std::vector<Domain> cells = read_sets();
        if (columns.size() == 1) cursor_.warn_of_decimal_comma(first);
        cursor_.expect(")");
        if (cells.size() % columns.size() != 0) {
            source_.fail(place, "this table has " + std::to_string(cells.size()) +
                                    " values, which do not fill rows of " +
                                    std::to_string(columns.size()));
        }
        return table(problem_, columns, cells);
    }

    Conjunction read_piecewise() {
        cursor_.next();
        cursor_.expect("(");
        const Expr x = reader_.variable();
        cursor_.expect(",");
        std::vector<Piece> pieces;
        read_braced([&] {
            const Domain range = reader_.set();
            cursor_.expect(":");
            pieces.push_back({range, read_atom()});
        });
        cursor_.expect(")");
        return piecewise(x, pieces);
    }

    void add(std::string_view place, const Conjunction& constraints) {
        source_.at(place, [&] {
            for (const Constraint& constraint : constraints) problem_.add(constraint);
        });
    }

    const Source& source_;
    Cursor cursor_;
    ExpressionReader reader_;
    Problem problem_;
};

}  // namespace enclos::detail::realpaver
