// Turns a problem into Minibex text.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include <enclos/io/minibex/array.hpp>
#include <enclos/io/minibex/dialect.hpp>
#include <enclos/model/dag/formula_parts.hpp>

namespace enclos::detail::minibex {

class Writer {
public:
    explicit Writer(const Problem& problem) : problem_(problem) {}

    std::string write() && {
        for (const Declaration& declaration : problem_.declarations()) reserve(declaration.name);
        for (const Constraint& constraint : problem_.constraints()) {
            if (stand_in_of(constraint) != nullptr) {
                count_uses(formula_of(constraint), 0);
                continue;
            }
            count_uses(constraint.lhs);
            count_uses(constraint.rhs);
        }
        for (std::size_t j = 0; j < problem_.variable_count(); ++j) {
            count_uses(problem_.domain(j).lo);
            count_uses(problem_.domain(j).hi);
        }
        if (problem_.objective()) count_uses(problem_.objective()->function);
        std::string variables;
        std::size_t first = 0;
        for (const Declaration& declaration : problem_.declarations()) {
            variables += "  " + declare(declaration, first) + ";\n";
            first += element_count(declaration.shape);
        }
        const std::string objective = problem_.objective() ? objective_section() : "";
        for (const Constraint& constraint : problem_.constraints()) {
            // Either side may first define names, on lines of their own.
            const std::string line = stand_in_of(constraint) != nullptr
                                         ? text_of(formula_of(constraint))
                                         : text_of(constraint);
            constraints_ += "  " + line + ";\n";
        }
        return (constants_.empty() ? "" : "Constants\n" + constants_) + "Variables\n" + variables +
               objective + "Constraints\n" + constraints_ + "end\n";
    }

private:
    enum class Binding { sum, product, sign, power, atom };

    struct Text {
        std::string text;
        Binding binding = Binding::atom;
        std::size_t depth = 0;
        bool is_bound = false;  ///< It depends on a bound variable, and so can get no name.
    };

    void reserve(const std::string& name) {
        if (name == "in" || std::ranges::count(keywords, lowercase(name)) != 0) {
            throw std::invalid_argument("variable '" + name +
                                        "' cannot be written: it is a keyword of Minibex");
        }
        taken_.insert(name);
    }

    /// The name of a function or constant, which a variable of the same name would hide.
    [[nodiscard]] std::string builtin(std::string_view name) const {
        if (!taken_.contains(std::string(name))) return std::string(name);
        throw std::invalid_argument(
            "variable '" + std::string(name) +
            "' cannot be written: the model also uses the built-in of that name");
    }

    void count_uses(const Expr& root) {
        const auto is_counted = [this](const Node& node) { return counted_.contains(&node); };
        ++uses_[root.node().get()];
        for (const Node* node : postorder(*root.node(), is_counted)) {
            if (!counted_.insert(node).second) continue;
            for (const NodePtr& operand : node->operands) ++uses_[operand.get()];
        }
    }

    static void require_writable(bool is_within_limits) {
        if (!is_within_limits)
            throw std::invalid_argument("a formula is too long or too deep to be written");
    }

    /// A shared part counts each time, as it is written each time. It also names bound variables.
    void count_uses(const Formula& formula, std::size_t depth) {
        require_writable(depth <= limits::nesting / 4 && ++formula_parts_ <= limits::tokens / 16);
        if (formula.kind() == FormulaKind::at_least) {
            for (const Formula& operand : flatten(formula).operands) count_uses(operand, depth + 1);
        } else if (formula.operand_count() == 0) {
            count_uses(formula.constraint().lhs);
            count_uses(formula.constraint().rhs);
        } else {
            for (const BoundVariable& variable : formula.variables()) {
                count_uses(variable.domain().lo);
                count_uses(variable.domain().hi);
                if (!texts_.contains(variable.node().get()))
                    texts_.emplace(variable.node().get(),
                                   Text{bound_name(variable.name()), Binding::atom, 0, true});
            }
            count_uses(formula.operand(0), depth + 1);
        }
    }

    /// One that hides no other name.
    std::string bound_name(const std::string& wanted) {
        const bool is_word =
            lowercase(wanted) == "in" || std::ranges::count(keywords, lowercase(wanted)) != 0;
        std::string name = is_word ? wanted + "_" : wanted;
        while (!taken_.insert(name).second) name = wanted + "_" + std::to_string(++names_made_);
        return name;
    }

    std::string text_of(const Constraint& constraint, bool is_unequal = false) {
        const Node* const whole = is_unequal ? nullptr : integer_operand(constraint);
        if (whole != nullptr) return builtin("integer") + "(" + text_of(expr_of(*whole)) + ")";
        const auto* symbol = std::ranges::find(relations, constraint.relation,
                                               [](const auto& r) { return r.second; });
        const std::string left = text_of(constraint.lhs);
        return left + " " + std::string(is_unequal ? "!=" : symbol->first) + " " +
               text_of(constraint.rhs);
    }

    std::string text_of(const Formula& formula, bool is_operand = false) {
        const FormulaKind kind = formula.kind();
        if (kind == FormulaKind::constraint || kind == FormulaKind::unequal)
            return text_of(formula.constraint(), kind == FormulaKind::unequal);
        std::string text;
        if (kind != FormulaKind::at_least) {
            for (const BoundVariable& variable : formula.variables()) {
                text += text.empty()
                            ? builtin(kind == FormulaKind::exists ? "exists" : "forall") + " "
                            : ", ";
                text += (variable.is_integer() ? "integer " : "") + text_of(variable) + " in [";
                text += text_of(variable.domain().lo) + ", ";
                text += text_of(variable.domain().hi) + "]";
            }
            text += ": " + text_of(formula.operand(0));
        } else {
            const auto [operands, needed] = flatten(formula);
            if (operands.empty()) return builtin(needed == 0 ? "true" : "false");
            const bool is_count = needed != 1 && needed != operands.size();
            if (is_count) text = builtin("at_least") + "(" + std::to_string(needed);
            for (const Formula& operand : operands) {
                if (!text.empty()) text += is_count ? ", " : needed == 1 ? " or " : " and ";
                text += text_of(operand, true);
                require_writable(text.size() <= limits::megabytes << 20);
            }
            if (is_count) return text + ")";
        }
        return is_operand ? "(" + text + ")" : text;
    }

    /// Only a function or a constraint can define names, so an objective that needs them becomes a
    /// function of all the variables.
    std::string objective_section() {
        const auto& [function, is_maximised] = *problem_.objective();
        text_of(function);
        std::string text = is_maximised ? "-" + at_least(Binding::power, function.node())
                                        : at_least(Binding::sum, function.node());
        std::string section;
        if (!constraints_.empty()) {
            std::string name = "objective";
            while (taken_.contains(name)) name += "_";
            std::string parameters;
            std::string arguments;
            for (const Declaration& declaration : problem_.declarations()) {
                parameters += (parameters.empty() ? "" : ", ") + with_shape(declaration);
                arguments += (arguments.empty() ? "" : ", ") + declaration.name;
            }
            section = "function " + name + "(" + parameters + ")\n" + constraints_ + "  return " +
                      text + ";\nend\n";
            text = name + "(" + arguments + ")";
            constraints_.clear();
            std::erase_if(texts_, [](const auto& entry) {
                return !entry.first->constant && !entry.second.is_bound;
            });
        }
        return section +
               (is_maximised ? "Minimize  // Negated, to maximise.\n  " : "Minimize\n  ") + text +
               ";\n";
    }

    static std::string with_shape(const Declaration& declaration) {
        std::string text = declaration.name;
        for (const std::size_t size : declaration.shape) text += "[" + std::to_string(size) + "]";
        return text;
    }

    std::string declare(const Declaration& declaration, std::size_t first) {
        std::string text = with_shape(declaration);
        const Size size = Size::of(declaration.shape);
        std::vector<std::string> domains;
        for (std::size_t k = 0; k < size.count(); ++k) {
            const Domain& domain = problem_.domain(first + k);
            const std::string lo = text_of(domain.lo);
            domains.push_back("[" + lo + ", " + text_of(domain.hi) + "]");
        }
        if (std::ranges::count(domains, domains[0]) == std::ssize(domains))
            return text + " in " + domains[0];
        const bool rows_in_parentheses = size.columns > 1 && size.count() > size.columns;
        text += rows_in_parentheses ? " in ((" : " in (";
        for (std::size_t k = 0; k < domains.size(); ++k) {
            if (k > 0) text += k % size.columns != 0 ? ", " : rows_in_parentheses ? "); (" : "; ";
            text += domains[k];
        }
        return text + (rows_in_parentheses ? "))" : ")");
    }

    /// Long shared parts get a name, or the text could be exponential; so do deep ones, or the
    /// reader would refuse them, and interval constants, so that each stays one unknown.
    std::string text_of(const Expr& root) {
        constexpr std::size_t longest_repeated = 60;
        const auto is_written = [this](const Node& node) { return texts_.contains(&node); };
        for (const Node* node : postorder(*root.node(), is_written)) {
            if (is_written(*node)) continue;
            Text text = compose(*node);
            for (const NodePtr& operand : node->operands) {
                text.depth = std::max(text.depth, texts_.at(operand.get()).depth + 1);
                text.is_bound = text.is_bound || texts_.at(operand.get()).is_bound;
            }
            const bool repeated = uses_[node] > 1 && text.text.size() > longest_repeated;
            if (text.is_bound) {
                require_writable(text.depth <= limits::nesting / 2 &&
                                 text.text.size() <= limits::megabytes << 16);
            } else if (repeated || text.depth > limits::nesting / 4 ||
                       node->kind == Kind::interval) {
                text = {define(*node, text.text)};
            }
            texts_.emplace(node, std::move(text));
        }
        return texts_.at(root.node().get()).text;
    }

    std::string define(const Node& node, const std::string& text) {
        std::string name = (node.constant ? "c" : "t") + std::to_string(++names_made_);
        while (taken_.contains(name)) name += "_";
        (node.constant ? constants_ : constraints_) +=
            "  " + name + (node.kind == Kind::interval ? " in " : " = ") + text + ";\n";
        return name;
    }

    [[nodiscard]] std::string at_least(Binding binding, const NodePtr& node) const {
        const Text& text = texts_.at(node.get());
        return text.binding >= binding ? text.text : "(" + text.text + ")";
    }

    [[nodiscard]] std::string joined(const Node& node, Binding first, const std::string& separator,
                                     Binding others) const {
        std::string text = at_least(first, node.operands[0]);
        for (const NodePtr& operand : std::span(node.operands).subspan(1)) {
            const bool subtracted =
                node.kind == Kind::sum && texts_.at(operand.get()).binding == Binding::sign;
            text += subtracted ? " - " + at_least(others, operand->operands[0])
                               : separator + at_least(others, operand);
        }
        return text;
    }

    [[nodiscard]] Text compose(const Node& node) const {
        using enum Binding;
        switch (node.kind) {
            case Kind::variable:
                return {problem_.name(node.variable)};
            case Kind::number:
                return {node.number.to_string()};
            case Kind::pi:
                return {builtin("pi")};
            case Kind::infinity:
                return {builtin("oo")};
            case Kind::interval:
                return {"[" + joined(node, sum, ", ", sum) + "]"};
            case Kind::negation:
                return {"-" + at_least(power, node.operands[0]), sign};
            case Kind::sum:
                return {joined(node, product, " + ", product), sum};
            case Kind::product:
                return {joined(node, product, "*", power), product};
            case Kind::quotient:
                return {joined(node, product, "/", power), product};
            case Kind::power: {
                const std::string n = std::to_string(node.exponent);
                return {at_least(atom, node.operands[0]) + "^" +
                            (node.exponent < 0 ? "(" + n + ")" : n),
                        power};
            }
            case Kind::call:
                break;
        }
        if (node.op == operator_of<IntegerOffset>()) {
            const std::string x = at_least(product, node.operands[0]);
            return {x + " - " + builtin("floor") + "(" + x + " + 0.5)", sum};
        }
        return {builtin(node.op->name) + "(" + joined(node, sum, ", ", sum) + ")"};
    }

    const Problem& problem_;
    std::unordered_set<std::string> taken_;
    std::unordered_set<const Node*> counted_;
    std::unordered_map<const Node*, std::size_t> uses_;
    std::unordered_map<const Node*, Text> texts_;
    std::string constants_;
    std::string constraints_;
    std::size_t names_made_ = 0;
    std::size_t formula_parts_ = 0;
};

}  // namespace enclos::detail::minibex
