// RealPaver's expressions, read by recursive descent and built into the DAG as they are read.
#pragma once

#include <array>
#include <limits>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <enclos/io/syntax/builtin_constants.hpp>
#include <enclos/io/syntax/calls.hpp>
#include <enclos/io/syntax/cursor.hpp>
#include <enclos/io/syntax/sets.hpp>

namespace enclos::detail::realpaver {

inline constexpr auto symbols =
    std::to_array<std::string_view>({"<=", ">=", "->", "+", "-", "*", "/", "^", "(", ")", "[",
                                     "]",  "{",  "}",  ",", ";", ":", "=", "<", ">", "|"});

/// Its keywords are read as names, since each is one only where a name could not stand.
inline constexpr Dialect dialect{{}, symbols, true};

/// A constant, variable or alias; or a function, whose value is written in its parameters.
struct Symbol {
    Expr value;
    std::vector<Expr> parameters = {};
};

using Symbols = std::unordered_map<std::string_view, Symbol>;

class ExpressionReader {
public:
    explicit ExpressionReader(Cursor& cursor) : cursor_(cursor), source_(cursor.source()) {}

    void define(std::string_view name, Symbol symbol) {
        if (defines(name)) source_.fail(name, in_quotes(name) + " is already defined");
        builtin_constants_.warn_if_used(source_, name);
        if (symbol.parameters.empty()) named_intervals_.add(symbol.value);
        globals_.emplace(name, std::move(symbol));
    }

    [[nodiscard]] bool defines(std::string_view name) const { return globals_.contains(name); }

    /// `(a, b) = body`
    Symbol function() {
        std::vector<Expr> parameters;
        cursor_.expect("(");
        do {
            const std::string_view name = cursor_.expect_name();
            parameters.push_back(Variable(parameters.size()));
            if (!parameters_.emplace(name, Symbol{parameters.back()}).second)
                source_.fail(name, in_quotes(name) + " is already a parameter");
        } while (cursor_.accept(","));
        cursor_.expect(")");
        cursor_.expect("=");
        Expr body = expression();
        parameters_ = Symbols();
        return {std::move(body), std::move(parameters)};
    }

    Expr expression() {
        const std::string_view start = cursor_.place();
        std::vector<Expr> terms{term()};
        while (cursor_.at("+") || cursor_.at("-")) {
            const bool negative = cursor_.next().fixed == "-";
            terms.push_back(negative ? -term() : term());
        }
        return terms.size() == 1 ? terms[0] : source_.at(start, [&] { return sum(terms); });
    }

    Expr constant() {
        const std::string_view place = cursor_.place();
        Expr value = expression();
        if (!value.is_constant())
            source_.fail(place, "a constant is expected here, but this depends on a variable");
        return value;
    }

    Expr variable() {
        const std::string_view place = cursor_.place();
        Expr value = expression();
        if (value.node()->kind != Kind::variable) source_.fail(place, "expected a variable");
        return value;
    }

    /// An interval, or a single number.
    Domain set() {
        const std::string_view place = cursor_.place();
        const Expr value = constant();
        return source_.at(place, [&] {
            Domain domain = read_domain(source_, place, value);
            require_bounds(domain.lo, domain.hi);
            return domain;
        });
    }

private:
    Expr term() {
        Expr value = signed_power();
        while (cursor_.at("*") || cursor_.at("/")) {
            const Token op = cursor_.next();
            const Expr right = signed_power();
            value = source_.at(op.text,
                               [&] { return op.fixed == "*" ? value * right : value / right; });
        }
        return value;
    }

    /// -a^b^c is -(a^(b^c)).
    Expr signed_power() {
        return cursor_.nested([this] {
            if (cursor_.accept("+")) return signed_power();
            if (cursor_.accept("-")) return -signed_power();
            Expr base = primary();
            if (!cursor_.at("^")) return base;
            const std::string_view place = cursor_.next().text;
            const Expr exponent = signed_power();
            return source_.at(place, [&] { return pow(base, exponent); });
        });
    }

    Expr primary() {
        const std::string_view place = cursor_.place();
        if (cursor_.at_name()) return named();
        if (cursor_.at_number()) return cursor_.expect_decimal();
        if (cursor_.accept("(")) return up_to(")");
        if (cursor_.accept("|")) return source_.at(place, [&] { return abs(up_to("|")); });
        if (!cursor_.accept("[")) cursor_.fail_expected("an expression");
        const Expr lo = bound_up_to(",");
        const Expr hi = bound_up_to("]");
        return source_.at(place, [&] { return interval_constant(lo, hi); });
    }

    Expr up_to(std::string_view close) {
        Expr value = expression();
        cursor_.expect(close);
        return value;
    }

    /// In RealPaver `-inf` and `+inf` are words of their own, which no name of the model hides.
    Expr bound_up_to(std::string_view close) {
        const Token sign = cursor_.peek();
        const std::string_view name = cursor_.peek(1).text;
        if ((sign.fixed != "-" && sign.fixed != "+") || name != "inf" ||
            name.data() != sign.text.data() + 1 || cursor_.peek(2).fixed != close)
            return up_to(close);
        if (defines(name) || parameters_.contains(name)) {
            source_.warn_once(
                name,
                "with a sign, this is infinity and not the model's own 'inf', as in RealPaver");
        }
        cursor_.move_to(cursor_.position() + 2);
        cursor_.expect(close);
        const Expr infinite = std::numeric_limits<double>::infinity();
        return sign.fixed == "-" ? -infinite : infinite;
    }

    /// The model's own names hide the built-in ones.
    Expr named() {
        const std::string_view name = cursor_.next().text;
        if (const auto own = parameters_.find(name); own != parameters_.end())
            return own->second.value;
        if (const auto own = globals_.find(name); own != globals_.end()) {
            const Symbol& symbol = own->second;
            if (!symbol.parameters.empty()) return call_defined(name, symbol);
            if (!parameters_.empty() && !symbol.value.is_constant()) {
                source_.fail(name, "a function sees only constants and its parameters, and " +
                                       in_quotes(name) + " is neither");
            }
            return symbol.value;
        }
        if (name == "PI" || name == "Pi" || name == "pi" || name == "inf") {
            builtin_constants_.use(name);
            return name == "inf" ? Expr(std::numeric_limits<double>::infinity()) : pi;
        }
        if (name == "sqr") return source_.at(name, [&] { return sqr(arguments(name, 1)[0]); });
        const auto* builtin = std::ranges::find(builtins, name, &Builtin::name);
        if (builtin == builtins.end()) refuse_unknown(name);
        return source_.at(name, [&] {
            return apply_operator(*builtin->op, arguments(name, builtin->op->arity));
        });
    }

    std::vector<Expr> arguments(std::string_view name, std::size_t count) {
        std::vector<Expr> given;
        cursor_.expect("(");
        do {
            given.push_back(expression());
        } while (cursor_.accept(","));
        cursor_.expect(")");
        require_arguments(name, count, given.size());
        return given;
    }

    Expr call_defined(std::string_view name, const Symbol& function) {
        return source_.at(name, [&] {
            const std::vector<Expr> given = arguments(name, function.parameters.size());
            std::unordered_map<const Node*, Expr> images;
            for (std::size_t k = 0; k < given.size(); ++k)
                images.emplace(function.parameters[k].node().get(), given[k]);
            return named_intervals_.expand(function.value, images);
        });
    }

    [[noreturn]] void refuse_unknown(std::string_view name) const {
        if (name == "ln") source_.fail(name, "unknown function 'ln'; the natural logarithm is log");
        NearestName nearest(name);
        for (const Symbols* names : {&globals_, &parameters_}) {
            for (const auto& entry : *names) nearest.offer(entry.first);
        }
        if (cursor_.at("(")) {
            for (const Builtin& builtin : builtins) nearest.offer(builtin.name);
        }
        source_.fail(name, (cursor_.at("(") ? "unknown function " : "unknown name ") +
                               in_quotes(name) + nearest.suggestion());
    }

    struct Builtin {
        std::string_view name;
        const Operator* op;
    };

    /// A function that is not defined everywhere also needs a case in Totaliser.
    static constexpr auto builtins = std::to_array<Builtin>({
        {"sqrt", operator_of<Sqrt>()},
        {"exp", operator_of<Exp>()},
        {"log", operator_of<Log>()},
        {"sin", operator_of<Sin>()},
        {"cos", operator_of<Cos>()},
        {"tan", operator_of<Tan>()},
        {"sinh", operator_of<Sinh>()},
        {"cosh", operator_of<Cosh>()},
        {"tanh", operator_of<Tanh>()},
        {"abs", operator_of<Abs>()},
        {"sgn", operator_of<Sign>()},
        {"pow", operator_of<Pow>()},
        {"min", operator_of<Min>()},
        {"max", operator_of<Max>()},
        {"MIN", operator_of<Min>()},
        {"MAX", operator_of<Max>()},
    });

    Cursor& cursor_;
    const Source& source_;
    Symbols globals_;
    Symbols parameters_;  ///< Of the function being read.
    NamedIntervals named_intervals_;
    BuiltinConstants builtin_constants_;
};

}  // namespace enclos::detail::realpaver
