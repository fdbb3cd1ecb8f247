// Calls of functions, in either model language.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include <enclos/model/dag/differentiation.hpp>

namespace enclos::detail {

inline const Operator* find_builtin(std::string_view name) {
    const auto* builtin = std::ranges::find(Builtins::all, name, &Operator::name);
    return builtin == Builtins::all.end() ? nullptr : *builtin;
}

inline void require_arguments(std::string_view name, std::size_t wanted, std::size_t given) {
    if (given == wanted) return;
    throw std::invalid_argument(std::string(name) + " takes " + std::to_string(wanted) +
                                (wanted == 1 ? " argument, not " : " arguments, not ") +
                                std::to_string(given));
}

/// The interval constants that have a name outside any function. Each is one number wherever it is
/// used. An interval written in a function's body is a new number in each call, as it would be if
/// the body stood there: forcing the calls to agree could lose solutions.
class NamedIntervals {
public:
    /// The value must outlive this object.
    void add(const Expr& value) {
        const auto is_known = [this](const Node& node) {
            return !node.uncertain || nodes_.contains(&node);
        };
        if (is_known(*value.node())) return;
        for (const Node* node : postorder(*value.node(), is_known)) nodes_.insert(node);
    }

    /// The value of one call, in which `images` maps the parameters to the arguments.
    Expr expand(const Expr& body, std::unordered_map<const Node*, Expr>& images) const {
        return substitute(body, images, [this](const Node& node) {
            return node.constant && (!node.uncertain || nodes_.contains(&node));
        });
    }

private:
    std::unordered_set<const Node*> nodes_;
};

}  // namespace enclos::detail
