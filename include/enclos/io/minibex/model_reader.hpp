// The sections of a Minibex model: constants, variables, functions, objective and constraints.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <enclos/io/minibex/formulas.hpp>

namespace enclos::detail::minibex {

class ModelReader {
public:
    ModelReader(const Source& source, Functions functions)
        : source_(source),
          cursor_(source, dialect),
          scope_(source),
          reader_(cursor_, scope_, functions) {}

    Problem read() && {
        if (cursor_.accept("constants")) read_constants();
        read_functions();
        if (!cursor_.accept("variables")) cursor_.fail_expected("'Variables'");
        read_variables();
        read_functions();
        // Only now, because functions cannot see them.
        for (auto& [name, value] : variables_) scope_.define(name, {std::move(value)});
        if (cursor_.accept("minimize")) read_objective();
        if (!cursor_.at_end()) {
            read_constraints();
        } else if (!problem_.objective()) {
            source_.warn(cursor_.place(),
                         "there is no Constraints section, so every point is a solution");
        }
        return std::move(problem_);
    }

private:
    std::vector<std::size_t> read_shape() {
        std::vector<std::size_t> shape;
        while (cursor_.accept("[")) {
            const std::string_view place = cursor_.place();
            const int size = reader_.integer();
            if (size < 1) source_.fail(place, "a size must be at least 1");
            if (shape.size() == 3) source_.fail(place, "an array has at most three dimensions");
            shape.push_back(static_cast<std::size_t>(size));
            if (element_count(shape) > limits::variables)
                source_.fail_limit(place, limits::variables, "variables or elements in an array");
            cursor_.spend(8 * element_count(shape));
            cursor_.expect("]");
        }
        return shape;
    }

    Array read_constant_expression() {
        const std::string_view place = cursor_.place();
        Array value = reader_.expression();
        if (!std::ranges::all_of(value.items, &Expr::is_constant)) {
            source_.fail(place, "a constant is expected here, but this depends on a variable");
        }
        return value;
    }

    Array read_constant_value(const Size& size) {
        const std::string_view place = cursor_.place();
        Array value = read_constant_expression();
        return source_.at(place, [&] { return fit(std::move(value), size); });
    }

    void read_constants() {
        // Ibex marks with '*' the constants that a program may change later.
        while (cursor_.accept("*") || cursor_.at_name()) {
            const std::string_view name = cursor_.expect_name();
            const Size size = Size::of(read_shape());
            if (!cursor_.accept("=") && !cursor_.accept_word("in"))
                cursor_.fail_expected("'=' or 'in'");
            const std::string_view place = cursor_.place();
            Array value = read_constant_expression();
            const bool fills = value.size.is_scalar() && !size.is_scalar();
            value = source_.at(place, [&] { return fit(std::move(value), size); });
            cursor_.expect(";");
            if (fills) source_.at(place, [&] { separate_repeated_intervals(value); });
            for (const Expr& item : value.items) scope_.named_intervals.add(item);
            scope_.define(name, {std::move(value)});
        }
    }

    /// `c[3] in [0,1]` is three unknown numbers, not one.
    static void separate_repeated_intervals(Array& value) {
        std::map<const Node*, std::optional<Domain>> seen;
        for (Expr& item : value.items) {
            if (!item.node()->uncertain) continue;
            const auto [entry, is_first] = seen.try_emplace(item.node().get());
            if (is_first) continue;
            std::optional<Domain>& range = entry->second;
            if (!range) range = as_domain(item);
            item = interval_constant(range->lo, range->hi);
        }
    }

    /// What follows `in`.
    std::vector<Domain> read_sets(const Size& size) {
        const std::string_view place = cursor_.place();
        const std::vector<Expr> items = read_constant_value(size).items;
        std::vector<Domain> sets;
        for (std::size_t k = 0; k < items.size(); ++k) {
            const bool is_repeated = k > 0 && items[k].same_as(items[k - 1]);
            sets.push_back(is_repeated ? sets.back() : read_domain(source_, place, items[k]));
        }
        return sets;
    }

    /// These words are free as names, so only what cannot be a declaration is refused.
    void refuse_other_objectives() {
        const std::size_t start = cursor_.position();
        const std::string_view word = cursor_.place();
        const bool maximises = cursor_.accept_word("maximize") || cursor_.accept_word("maximise");
        if ((maximises || cursor_.accept_word("minimise")) && !cursor_.at(";") &&
            !cursor_.at(",") && !cursor_.at("[") && !cursor_.accept_word("in")) {
            source_.fail(word, std::string("Minibex has only 'Minimize'") +
                                   (maximises ? "; to maximise, negate the expression" : ""));
        }
        cursor_.move_to(start);
    }

    void read_variables() {
        std::vector<std::string_view> without_domain;
        do {
            refuse_other_objectives();
            const std::string_view name = cursor_.expect_name();
            if (read_variable(name)) {
                warn_of_shared_domain(without_domain, name);
                without_domain.clear();
            } else {
                without_domain.push_back(name);
            }
            if (cursor_.accept(",")) continue;
            cursor_.expect(";");
            without_domain.clear();
        } while (cursor_.at_name());
    }

    /// Returns whether it has a domain.
    bool read_variable(std::string_view name) {
        const std::vector<std::size_t> shape = read_shape();
        Array value(Size::of(shape));
        cursor_.admit_variables(name, problem_, value.size.count());
        const bool has_domain = cursor_.accept_word("in");
        const std::vector<Domain> domains =
            has_domain ? read_sets(value.size) : std::vector(value.size.count(), whole_line_);
        const auto added = source_.at(name, [&] {
            return problem_.declare({std::string(name), shape}, domains);
        });
        value.items.assign(added.begin(), added.end());
        variables_.emplace_back(name, std::move(value));
        return has_domain;
    }

    void warn_of_shared_domain(const std::vector<std::string_view>& without,
                               std::string_view with) const {
        if (without.empty()) return;
        std::string names;
        for (const std::string_view name : without)
            names += (names.empty() ? "" : ", ") + std::string(name);
        source_.warn(without.front(), "the domain applies to " + std::string(with) +
                                          " alone, as in Ibex; " + names +
                                          (without.size() == 1 ? " is" : " are") + " unbounded");
    }

    /// The body is built once over placeholders, so its errors show even if it is never called.
    void read_functions() {
        while (cursor_.accept("function")) {
            const std::string_view name = cursor_.expect_name();
            scope_.open();
            std::vector<Array> parameters = read_parameters();
            while (cursor_.at_name()) {
                read_definition();
                cursor_.expect(";");
            }
            cursor_.expect("return");
            Array result = reader_.expression();
            cursor_.accept(";");
            cursor_.expect("end");
            cursor_.accept(";");
            scope_.close();
            scope_.define(name, {std::move(result), std::move(parameters)});
        }
    }

    std::vector<Array> read_parameters() {
        std::vector<Array> parameters;
        cursor_.expect("(");
        do {
            const std::string_view name = cursor_.expect_name();
            Array& parameter = parameters.emplace_back(Size::of(read_shape()));
            for (std::size_t k = 0; k < parameter.size.count(); ++k)
                parameter.items.push_back(Variable(k));
            scope_.define(name, {parameter});
        } while (cursor_.accept(","));
        cursor_.expect(")");
        return parameters;
    }

    /// name = expression
    std::string_view read_definition() {
        const std::string_view name = cursor_.expect_name();
        cursor_.expect("=");
        scope_.define(name, {reader_.expression()});
        return name;
    }

    void read_objective() {
        const std::string_view place = cursor_.place();
        const Expr f = reader_.scalar();
        source_.at(place, [&] { problem_.minimize(f); });
        cursor_.accept(";");
    }

    void read_constraints() {
        if (!cursor_.accept("constraints") && !(problem_.objective() && cursor_.at("end")))
            cursor_.fail_expected("'Constraints'");
        read_block();
        cursor_.expect("end");
        cursor_.accept(";");
        if (!cursor_.at_end()) cursor_.fail_expected("nothing after the last 'end'");
    }

    /// Statements up to an `end`.
    void read_block() {
        std::vector<std::string_view> defined;
        while (!cursor_.at("end")) {
            if (cursor_.at_end()) cursor_.fail_expected("'end'");
            if (cursor_.accept(";")) continue;
            if (cursor_.accept("for")) {
                cursor_.nested(
                    [this] { reader_.repeat(";", "for", "end", [this] { read_block(); }); });
                cursor_.expect("end");
                continue;
            }
            read_statement(defined);
            if (!cursor_.at("end") && !cursor_.at_end()) cursor_.expect(";");
        }
        // A mistyped variable on the left of '=' would otherwise drop an equation in silence.
        for (const std::string_view name : defined) {
            if (scope_.find(name)->used) continue;
            source_.warn(name, in_quotes(name) + " is not a declared variable, so this is no " +
                                   "constraint: it defines a name, which is never used");
        }
    }

    /// Ibex reserves pi in lower case alone, so `Pi = 3.14` defines a name.
    bool at_definition() {
        return cursor_.at_name() && cursor_.peek(1).fixed == "=" &&
               scope_.find(cursor_.place()) == nullptr && cursor_.place() != "pi";
    }

    /// An expression alone is no constraint, so parentheses around a whole statement hold one.
    bool at_parenthesised_statement() {
        if (!cursor_.at("(")) return false;
        const std::string_view after = cursor_.peek(cursor_.distance_to(")", "(", 1) + 1).fixed;
        return after == ";" || after == "end" || after == ")";
    }

    void read_statement(std::vector<std::string_view>& defined) {
        if (at_parenthesised_statement()) {
            cursor_.next();
            cursor_.nested([&] { read_statement(defined); });
            cursor_.expect(")");
        } else if (at_definition()) {
            defined.push_back(read_definition());
            scope_.find(defined.back())->is_abbreviation = true;
        } else {
            read_constraint();
        }
    }

    /// What begins as a comparison and goes on as a formula is read again.
    void read_constraint() {
        const auto comparison = [this] { return read_comparison(false); };
        const auto set = [this] { return read_sets({})[0]; };
        FormulaReader formulas(cursor_, scope_, reader_, comparison, set);
        const std::size_t start = cursor_.position();
        const std::string_view place = cursor_.place();
        if (!formulas.at_formula()) {
            Comparison plain = read_comparison(true);
            if (!plain.is_negated && !FormulaReader::is_connective(cursor_.peek())) {
                return source_.at(place, [&] {
                    for (Constraint& constraint : plain.constraints)
                        problem_.add(std::move(constraint));
                });
            }
            cursor_.move_to(start);
        }
        const Formula formula = formulas.formula();
        source_.at(place, [&] { problem_.add(formula); });
    }

    /// Ibex reads no formula, so what it would make of one needs no warning.
    Comparison read_comparison(bool may_be_for_ibex) {
        Comparison read;
        if (cursor_.place() == "integer" && scope_.find("integer") == nullptr) {
            const std::string_view place = cursor_.next().text;
            const Expr value = reader_.scalar();
            source_.at(place, [&] { add(integer(value), read); });
            return read;
        }
        const std::string_view start = cursor_.place();
        const Symbol* const named =
            cursor_.at_name() && cursor_.peek(1).fixed == "=" ? scope_.find(start) : nullptr;
        const Array left = reader_.expression();
        const Token op = cursor_.peek();
        if (cursor_.accept_word("in")) return read_membership(left, op.text);
        const std::optional<Relation> relation =
            op.is("!=") ? Relation::equal : relation_of(op.fixed);
        read.is_negated = op.is("!=");
        if (!relation) cursor_.fail_expected("an operator, or one of = <= >= < > in");
        if (is_strict(*relation) && may_be_for_ibex) {
            source_.warn_once(op.text,
                              "a strict inequality excludes equality here, but not in Ibex");
        }
        cursor_.next();
        const bool has_brackets = cursor_.at("[");
        const Array right = reader_.expression();
        if (named != nullptr) warn_of_second_definition(start, *named, right);
        if (has_brackets && relation == Relation::equal) warn_of_wide_constant(op.text, right);
        source_.at(op.text, [&] {
            const Size size = left.size.is_scalar() ? right.size : left.size;
            // Only a constant is repeated: x*x = (1; 4) mistakes a dot product for a vector.
            for (const Array* side : {&left, &right}) {
                if (side->size.is_scalar() && !size.is_scalar() && !side->scalar().is_constant())
                    refuse_sizes("compare", left.size, right.size);
            }
            const Array lhs = fit(left, size);
            const Array rhs = fit(right, size);
            for (std::size_t k = 0; k < size.count(); ++k)
                add({lhs.items[k], *relation, rhs.items[k]}, read);
        });
        return read;
    }

    void warn_of_second_definition(std::string_view name, const Symbol& symbol,
                                   const Array& value) const {
        const auto is_constant = [](const Array& array) {
            return std::ranges::all_of(array.items, &Expr::is_constant);
        };
        if (!symbol.is_abbreviation && !(is_constant(symbol.value) && is_constant(value))) return;
        source_.warn(name, in_quotes(name) + " is already defined, so this is a constraint on " +
                               "its first value, and does not change it");
    }

    /// A narrow one is mostly a measurement, and meant as it stands.
    void warn_of_wide_constant(std::string_view place, const Array& value) const {
        if (!value.size.is_scalar() || value.scalar().node()->kind != Kind::interval) return;
        const Interval range = enclose_constant(value.scalar());
        if (width(range) < mag(range) / 4) return;
        source_.warn(place,
                     "after '=', an interval is one unknown number, and no region is proved; "
                     "write 'in' to allow the whole range");
    }

    Comparison read_membership(const Array& left, std::string_view place) {
        Comparison read;
        const std::vector<Domain> sets = read_sets(left.size);
        source_.at(place, [&] {
            for (std::size_t k = 0; k < left.items.size(); ++k) {
                for (Constraint& bound : membership(left.items[k], sets[k]))
                    add(std::move(bound), read);
            }
        });
        return read;
    }

    /// It checks here what would otherwise be reported at the start of the statement.
    void add(Constraint constraint, Comparison& read) {
        constexpr std::size_t work_per_constraint = 32;
        cursor_.spend(work_per_constraint);
        require_finite(*constraint.lhs.node());
        require_finite(*constraint.rhs.node());
        read.constraints.push_back(std::move(constraint));
    }

    const Source& source_;
    Cursor cursor_;
    Scope scope_;
    ExpressionReader reader_;
    Problem problem_;
    std::vector<std::pair<std::string_view, Array>> variables_;
    Domain whole_line_;
};

}  // namespace enclos::detail::minibex
