// Formulas among the constraints, which Ibex does not have. Their words are not reserved: each
// counts only where a name could not stand, or where no such name is defined.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <enclos/io/minibex/expressions.hpp>
#include <enclos/sets/paving/add_formula.hpp>

namespace enclos::detail::minibex {

/// One constraint for each element of an array.
struct Comparison {
    std::vector<Constraint> constraints;
    bool is_negated = false;  ///< It is written with `!=`.
};

class FormulaReader {
public:
    /// The last two read what the model's reader does.
    FormulaReader(Cursor& cursor, Scope& scope, ExpressionReader& reader,
                  FunctionRef<Comparison()> read_comparison, FunctionRef<Domain()> read_set)
        : cursor_(cursor),
          scope_(scope),
          reader_(reader),
          read_comparison_(read_comparison),
          read_set_(read_set) {}

    /// Whether something other than a comparison begins here.
    bool at_formula() {
        return at_word("not") || at_word("true") || at_word("false") || at_word("at_least") ||
               at_word("exists") || at_word("forall") || at_parentheses();
    }

    [[nodiscard]] static bool is_connective(const Token& token) {
        return token.text == "and" || token.text == "or" || token.text == "implies";
    }

    /// `a implies b implies c` is `a implies (b implies c)`.
    Formula formula() {
        std::vector<Formula> alternatives{disjunction()};
        while (accept("implies")) {
            alternatives.back() = !alternatives.back();
            alternatives.push_back(disjunction());
        }
        return joined(1, alternatives);
    }

private:
    static Formula joined(std::size_t needed, const std::vector<Formula>& parts) {
        return parts.size() == 1 ? parts[0] : at_least(needed, parts);
    }

    bool at_word(std::string_view word) {
        return cursor_.place() == word && scope_.find(word) == nullptr;
    }

    bool accept(std::string_view word) {
        if (cursor_.place() != word) return false;
        cursor_.next();
        return true;
    }

    /// Around a formula, since an expression would be followed by an operator or a relation.
    bool at_parentheses() {
        if (!cursor_.at("(")) return false;
        const Token after = cursor_.peek(cursor_.distance_to(")", "(", 1) + 1);
        return is_connective(after) || after.is(";") || after.is("end") || after.is(")") ||
               after.is(",");
    }

    Formula disjunction() {
        std::vector<Formula> parts{conjunction()};
        while (accept("or")) parts.push_back(conjunction());
        return joined(1, parts);
    }

    Formula conjunction() {
        std::vector<Formula> parts{primary()};
        while (accept("and")) parts.push_back(primary());
        return joined(parts.size(), parts);
    }

    Formula primary() {
        return cursor_.nested([this]() -> Formula {
            constexpr std::size_t work_per_atom = 256;
            const std::string_view place = cursor_.place();
            cursor_.spend(work_per_atom);
            if (!at_formula()) {
                const Comparison comparison = read_comparison_();
                cursor_.spend(work_per_atom * comparison.constraints.size());
                return cursor_.source().at(place, [&] {
                    const std::vector<Formula> all(comparison.constraints.begin(),
                                                   comparison.constraints.end());
                    return comparison.is_negated ? !joined(all.size(), all)
                                                 : joined(all.size(), all);
                });
            }
            cursor_.next();
            if (place == "not") return !primary();
            if (place == "true" || place == "false") return Formula(place == "true");
            if (place == "at_least") return count();
            if (place != "(") return quantified(place == "exists");
            Formula inside = formula();
            cursor_.expect(")");
            return inside;
        });
    }

    /// `(k, formula, for i = 1:n; formula end, ...)`
    Formula count() {
        cursor_.expect("(");
        const std::string_view place = cursor_.place();
        const int needed = reader_.integer();
        if (needed < 0) cursor_.source().fail(place, "a count must be zero or more");
        std::vector<Formula> parts;
        while (cursor_.accept(",")) read_counted(parts);
        cursor_.expect(")");
        return at_least(static_cast<std::size_t>(needed), parts);
    }

    void read_counted(std::vector<Formula>& parts) {
        if (!cursor_.accept("for")) return parts.push_back(formula());
        cursor_.nested([&] {
            reader_.repeat(";", "for", "end", [&] {
                read_counted(parts);
                cursor_.accept(";");
            });
        });
        cursor_.expect("end");
    }

    /// `t in [0, 1], integer k in [1, 9]: formula`. The formula reaches as far as it can.
    Formula quantified(bool is_exists) {
        std::vector<BoundVariable> variables;
        scope_.open();
        do {
            const bool is_integer = cursor_.peek(1).kind == TokenKind::name &&
                                    cursor_.peek(1).text != "in" && accept("integer");
            const std::string_view name = cursor_.expect_name();
            const Domain domain = cursor_.accept_word("in") ? read_set_() : Domain();
            variables.push_back(cursor_.source().at(name, [&] {
                return is_integer ? BoundVariable::integer(std::string(name), domain)
                                  : BoundVariable(std::string(name), domain);
            }));
            scope_.define(name, {Expr(variables.back().node())});
        } while (cursor_.accept(","));
        cursor_.expect(":");
        const Formula body = formula();
        scope_.close();
        return is_exists ? exists(variables, body) : forall(variables, body);
    }

    Cursor& cursor_;
    Scope& scope_;
    ExpressionReader& reader_;
    FunctionRef<Comparison()> read_comparison_;
    FunctionRef<Domain()> read_set_;
};

}  // namespace enclos::detail::minibex
