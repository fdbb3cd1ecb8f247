// The functions of SMT-LIB's core, reals and integers, and those that dReal adds.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include <enclos/io/smtlib/terms.hpp>

namespace enclos::detail::smtlib {

/// One call. Wrong operands throw std::invalid_argument.
class Application {
public:
    Application(Terms& terms, std::string_view name, std::span<Term> operands)
        : terms_(terms), name_(name), x_(operands) {}

    /// Nothing if there is no such function.
    std::optional<Term> operator()() {
        if (auto result = logical()) return result;
        if (auto result = relation()) return result;
        if (auto result = arithmetic()) return result;
        return elementary();
    }

private:
    static constexpr std::size_t many = ~std::size_t{0};

    void require(bool is_met, const std::string& what) const {
        if (!is_met) throw std::invalid_argument(in_quotes(name_) + " takes " + what);
    }

    /// Whether it is this function; if so, checks the operands. An integer serves as a real.
    [[nodiscard]] bool is(std::string_view name, std::optional<Sort> sort, std::size_t least,
                          std::size_t most) const {
        if (name != name_) return false;
        require(least <= x_.size() && x_.size() <= most,
                (most == many ? "at least " : "") + std::to_string(least) +
                    (least == 1 ? " argument" : " arguments"));
        for (const Term& x : x_) {
            if (sort == Sort::real)
                require(x.sort != Sort::boolean, "numbers");
            else if (sort)
                require(x.sort == sort, sort == Sort::boolean ? "Booleans" : "integers");
        }
        return true;
    }

    void require_alike(std::span<const Term> operands) const {
        for (const Term& x : operands)
            require((x.sort == Sort::boolean) == (operands[0].sort == Sort::boolean),
                    "values of one sort");
    }

    Term from_the_left(FunctionRef<Term(const Term&, const Term&)> f) {
        Term result = x_[0];
        for (const Term& next : x_.subspan(1)) result = f(result, next);
        return result;
    }

    std::optional<Term> logical() {
        if (is("not", Sort::boolean, 1, 1)) return x_[0].negated();
        if (is("and", Sort::boolean, 0, many)) return terms_.join(Form::all, x_);
        if (is("or", Sort::boolean, 0, many)) return terms_.join(Form::any, x_);
        if (is("iff", Sort::boolean, 2, 2)) return terms_.compare(x_[0], deciding::zero, x_[1]);
        if (is("=>", Sort::boolean, 2, many) || is("implies", Sort::boolean, 2, many)) {
            for (Term& condition : x_.first(x_.size() - 1)) condition = condition.negated();
            return terms_.join(Form::any, x_);
        }
        if (is("xor", Sort::boolean, 2, many))
            return from_the_left(
                [&](const Term& a, const Term& b) { return terms_.choice(a, b.negated(), b); });
        if (!is("ite", std::nullopt, 3, 3)) return std::nullopt;
        require(x_[0].sort == Sort::boolean, "a Boolean first");
        require_alike(x_.subspan(1));
        return terms_.choice(x_[0], x_[1], x_[2]);
    }

    std::optional<Term> relation() {
        // By their sets of signs.
        static constexpr std::array names{"", "<", "=", "<=", ">", "distinct", ">="};
        for (Signs signs = 1; signs < names.size(); ++signs) {
            const bool is_order = signs != deciding::mirrored(signs);
            if (!is(names[signs], is_order ? std::optional(Sort::real) : std::nullopt, 2, many))
                continue;
            require_alike(x_);
            LeanVector<Term> pairs;
            for (std::size_t k = 1; k < x_.size(); ++k) {
                if (name_ != "distinct") pairs.push_back(terms_.compare(x_[k - 1], signs, x_[k]));
                for (std::size_t j = 0; name_ == "distinct" && j < k; ++j) {
                    count_work(30);
                    pairs.push_back(terms_.compare(x_[j], deciding::zero, x_[k]).negated());
                }
            }
            return terms_.join(Form::all, {pairs.data(), pairs.size()});
        }
        if (is("is_int", Sort::real, 1, 1))
            return terms_.compare(rounded_down(x_[0]), deciding::zero, x_[0]);
        return std::nullopt;
    }

    Term rounded_down(const Term& a) {
        return a.sort == Sort::integer
                   ? a
                   : terms_.apply(Sort::integer, a, [](const Expr& x) { return floor(x); });
    }

    Term divided(Division division) {
        return from_the_left(
            [&](const Term& a, const Term& b) { return terms_.divide(division, a, b); });
    }

    std::optional<Term> arithmetic() {
        if (is("+", Sort::real, 1, many)) return terms_.gather(Kind::sum, x_);
        if (is("*", Sort::real, 1, many)) return terms_.gather(Kind::product, x_);
        if (is("-", Sort::real, 1, many)) {
            for (Term& a : x_.subspan(x_.size() == 1 ? 0 : 1))
                a = terms_.apply(a.sort, a, [](const Expr& x) { return Terms::negative_of(x); });
            return x_.size() == 1 ? x_[0] : terms_.gather(Kind::sum, x_);
        }
        if (is("/", Sort::real, 2, many)) return divided(Division::real);
        if (is("div", Sort::integer, 2, many)) return divided(Division::whole);
        if (is("mod", Sort::integer, 2, 2)) return divided(Division::remainder);
        if (is("^", Sort::real, 2, 2) || is("pow", Sort::real, 2, 2))
            return terms_.power(x_[0], x_[1]);
        if (is("abs", Sort::real, 1, 1))
            return terms_.apply(x_[0].sort, x_[0], [](const Expr& x) { return abs(x); });
        if (is("to_int", Sort::real, 1, 1)) return rounded_down(x_[0]);
        if (is("to_real", Sort::real, 1, 1)) return Term{.sort = Sort::real, .cases = x_[0].cases};
        if (!is("min", Sort::real, 2, many) && !is("max", Sort::real, 2, many)) return std::nullopt;
        return from_the_left([&](const Term& a, const Term& b) {
            return terms_.apply(std::max(a.sort, b.sort), a, b, [&](const Expr& x, const Expr& y) {
                return name_ == "min" ? min(x, y) : max(x, y);
            });
        });
    }

    std::optional<Term> elementary() {
        using Entry = std::pair<std::string_view, const Operator*>;
        static constexpr std::array<Entry, 20> table{
            {{"sqrt", operator_of<Sqrt>()},   {"exp", operator_of<Exp>()},
             {"log", operator_of<Log>()},     {"sin", operator_of<Sin>()},
             {"cos", operator_of<Cos>()},     {"tan", operator_of<Tan>()},
             {"asin", operator_of<Asin>()},   {"acos", operator_of<Acos>()},
             {"atan", operator_of<Atan>()},   {"arcsin", operator_of<Asin>()},
             {"arccos", operator_of<Acos>()}, {"arctan", operator_of<Atan>()},
             {"sinh", operator_of<Sinh>()},   {"cosh", operator_of<Cosh>()},
             {"tanh", operator_of<Tanh>()},   {"asinh", operator_of<Asinh>()},
             {"acosh", operator_of<Acosh>()}, {"atanh", operator_of<Atanh>()},
             {"atan2", operator_of<Atan2>()}, {"arctan2", operator_of<Atan2>()}}};
        for (const Entry& entry : table) {
            const Operator& op = *entry.second;
            const std::size_t arity = &op == operator_of<Atan2>() ? 2 : 1;
            if (!is(entry.first, Sort::real, arity, arity)) continue;
            if (arity == 2)
                return terms_.apply(Sort::real, x_[0], x_[1],
                                    [](const Expr& y, const Expr& x) { return atan2(y, x); });
            return terms_.apply(Sort::real, x_[0], [&op](const Expr& x) {
                return call(op, {&x, 1});
            });
        }
        return std::nullopt;
    }

    Terms& terms_;
    std::string_view name_;
    std::span<Term> x_;
};

/// A numeral or a decimal; or as dReal has them, with a sign, an exponent or in hexadecimal.
inline Term number_of(std::string_view text) {
    const bool is_negative = take_sign(text);
    const auto signed_term = [is_negative](Sort sort, const Expr& size) {
        return Term::number(sort, is_negative ? Terms::negative_of(size) : size);
    };
    const auto require = [text](bool is_valid) {
        if (!is_valid) throw std::invalid_argument(in_quotes(text) + " is not a number");
    };
    if (!text.starts_with("0x") && !text.starts_with("0X")) {
        require(Decimal::parse(text).has_value());
        return signed_term(std::ranges::all_of(text, is_digit) ? Sort::integer : Sort::real,
                           decimal(text));
    }
    const std::size_t mark = text.find('p');
    require(mark != text.npos && mark > 2 && mark < 100 && std::ranges::count(text, '.') <= 1);
    std::string_view digits = text.substr(mark + 1);
    const int sign = take_sign(digits) ? -1 : 1;
    require(!digits.empty() && digits.size() <= 4 && std::ranges::all_of(digits, is_digit));
    int exponent = sign * std::stoi(std::string(digits));
    BigInteger whole;
    for (std::size_t k = 2; k < mark; ++k) {
        const std::size_t digit =
            std::string_view("0123456789abcdef0123456789ABCDEF").find(text[k]);
        require(digit != text.npos || text[k] == '.');
        if (text[k] == '.')
            exponent -= 4 * static_cast<int>(mark - k - 1);
        else
            whole = whole * 16 + digit % 16;
    }
    return signed_term(Sort::real, deciding::constant_of(ldexp(Rational(whole), exponent)));
}

}  // namespace enclos::detail::smtlib
