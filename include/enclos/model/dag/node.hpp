// The nodes of the expression DAG.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include <enclos/interval/numbers/decimal.hpp>
#include <enclos/support/function_ref.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>
#include <enclos/support/work_meter.hpp>

namespace enclos::detail {

struct Operator;
struct Node;
using NodePtr = std::shared_ptr<const Node>;

enum class Kind : std::uint8_t {
    variable,
    number,
    pi,
    infinity,  ///< Only ever a bound of a domain or of an interval constant.
    interval,  ///< An unknown constant between its two operands.
    negation,
    sum,
    product,
    quotient,
    power,  ///< With an integer exponent.
    call,
};

/// What makes a node what it is.
struct Shape {
    Kind kind;
    std::vector<NodePtr> operands = {};
    int exponent = 0;
    std::size_t variable = 0;
    const Operator* op = nullptr;
    Decimal number = {};

    friend bool operator==(const Shape&, const Shape&) = default;
};

struct Node : Shape, std::enable_shared_from_this<Node> {
    explicit Node(Shape shape) : Shape(std::move(shape)) {}

    std::size_t hash = 0;
    bool constant = kind != Kind::variable;
    bool uncertain = kind == Kind::interval;  ///< Depends on an interval constant.
    bool infinite = kind == Kind::infinity;
};

/// An entry in a large hash table costs several misses of the cache.
inline constexpr std::size_t steps_to_map_a_node = 70;

/// The one node of this shape; but each variable and each interval constant is new.
ENCLOS_INLINE NodePtr make_node(Shape shape);

/// Each node below `root` once, operands first. The operands of a node that `is_leaf` accepts are
/// not entered. No recursion: a model file decides the depth.
ENCLOS_INLINE LeanVector<const Node*> postorder(const Node& root,
                                                FunctionRef<bool(const Node&)> is_leaf);

inline constexpr auto is_constant = [](const Node& node) { return node.constant; };

}  // namespace enclos::detail

#ifndef ENCLOS_COMPILED
#include <enclos/model/definitions/node.hpp>
#endif
