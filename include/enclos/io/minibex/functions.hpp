// Calls in Minibex, of a built-in function or of one that the model defines.
// A misuse throws std::invalid_argument, to which the reader adds the place.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include <enclos/io/minibex/scope.hpp>
#include <enclos/io/syntax/calls.hpp>
#include <enclos/io/syntax/tokens.hpp>

namespace enclos::detail::minibex {

inline Array call_defined(std::string_view name, const Symbol& function,
                          const std::vector<Array>& parameters, const std::vector<Array>& arguments,
                          const NamedIntervals& named) {
    require_arguments(name, parameters.size(), arguments.size());
    std::unordered_map<const Node*, Expr> images;
    for (std::size_t k = 0; k < arguments.size(); ++k) {
        if (arguments[k].size != parameters[k].size) {
            throw std::invalid_argument(
                "argument " + std::to_string(k + 1) + " of " + std::string(name) + " must be " +
                parameters[k].size.describe() + ", not " + arguments[k].size.describe());
        }
        for (std::size_t e = 0; e < arguments[k].items.size(); ++e) {
            images.emplace(parameters[k].items[e].node().get(), arguments[k].items[e]);
        }
    }
    return map(function.value, [&](const Expr& item) { return named.expand(item, images); });
}

/// diff(f, x, ...): a row for each element of f, and a column for each variable.
inline Array differentiate(const std::vector<Array>& arguments) {
    if (arguments.size() < 2)
        throw std::invalid_argument("diff takes an expression and its variables");
    Array result(Size{arguments[0].items.size(), 0});
    for (const Expr& f : arguments[0].items) {
        for (const Array& variables : std::span(arguments).subspan(1)) {
            for (const Expr& x : variables.items) {
                if (x.node()->kind != Kind::variable)
                    throw std::invalid_argument("diff is with respect to variables only");
                result.items.push_back(restricted_derivative(f, *x.node()));
            }
        }
    }
    result.size.columns = result.items.size() / result.size.rows;
    return result;
}

/// inf, mid or sup of a constant.
inline Expr point_of(const Source& source, std::string_view name, const Expr& set) {
    const std::string which = lowercase(name);
    if (!set.is_constant()) throw std::invalid_argument(which + " takes a constant interval");
    const Domain domain = read_domain(source, name, set);
    if (which == "mid") return (domain.lo + domain.hi) / 2;
    return which == "inf" ? domain.lo : domain.hi;
}

/// The built-in functions, whose names are read in any case, and the user's own operators.
class Functions {
public:
    explicit Functions(std::span<const Operator* const> extra) : extra_(extra) {}

    [[nodiscard]] bool has(std::string_view name) const {
        return find(name) != nullptr || std::ranges::count(others, lowercase(name)) != 0;
    }

    void offer_to(NearestName& nearest) const {
        for (const Operator* op : extra_) nearest.offer(op->name);
        for (const Operator* op : Builtins::all) nearest.offer(op->name);
        for (const std::string_view name : others) nearest.offer(name);
    }

    [[nodiscard]] Array call(const Source& source, std::string_view name,
                             const std::vector<Array>& arguments) const {
        const Operator* op = find(name);
        const std::string lower = lowercase(name);
        if (op == nullptr && lower == "diff") return differentiate(arguments);
        if (op == nullptr && lower == "cross") {
            require_arguments(name, 2, arguments.size());
            return cross(arguments[0], arguments[1]);
        }
        if (op == nullptr && lower == "trace") {
            require_arguments(name, 1, arguments.size());
            return diagonal(arguments[0]);
        }
        std::vector<Expr> x;
        x.reserve(arguments.size());
        for (const Array& argument : arguments) x.push_back(argument.scalar());
        if ((op == operator_of<Min>() || op == operator_of<Max>()) && x.size() > 2) {
            Expr result = x[0];
            for (const Expr& next : std::span(x).subspan(1))
                result = apply_operator(*op, {result, next});
            return result;
        }
        require_arguments(name, op == nullptr ? 1 : op->arity, x.size());
        if (op == operator_of<Sign>() && !(x[0].is_constant() && mig(enclose_constant(x[0])) > 0))
            source.warn_once(name, "sign(0) is 0 here, but any number in [-1, 1] in Ibex");
        if (op != nullptr) return apply_operator(*op, x);
        return lower == "sqr" ? sqr(x[0]) : point_of(source, name, x[0]);
    }

private:
    static constexpr auto others =
        std::to_array<std::string_view>({"sqr", "diff", "cross", "trace", "inf", "mid", "sup"});

    [[nodiscard]] const Operator* find(std::string_view name) const {
        if (const auto own = std::ranges::find(extra_, name, &Operator::name); own != extra_.end())
            return *own;
        return find_builtin(lowercase(name));
    }

    std::span<const Operator* const> extra_;
};

}  // namespace enclos::detail::minibex
