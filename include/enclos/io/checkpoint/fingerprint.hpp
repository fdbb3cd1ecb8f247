// Checksums, of bytes and of a problem.
#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>

#include <boost/crc.hpp>

#include <enclos/io/checkpoint/wire.hpp>
#include <enclos/model/dag/formula_parts.hpp>

namespace enclos::detail {

/// CRC-64/XZ.
inline std::uint64_t checksum(std::string_view bytes) {
    constexpr std::uint64_t ones = ~std::uint64_t{0};
    boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ones, ones, true, true> crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

/// Each shared part once. `add` takes an expression.
inline void encode_formula(const Formula& root, Encoder& wire, FunctionRef<void(const Expr&)> add) {
    FormulaMap<std::size_t> numbers;
    std::size_t count = 0;
    for (LeanVector<Formula> pending{root}; !pending.empty();) {
        const Formula formula = std::move(pending.back());
        pending.pop_back();
        wire.count(numbers[formula]);
        if (numbers[formula] != 0) continue;
        numbers[formula] = ++count;
        wire.count(formula.kind());
        wire.count(formula.operand_count());
        for (std::size_t k = 0; k < formula.operand_count(); ++k)
            pending.push_back(formula.operand(k));
        if (formula.kind() == FormulaKind::at_least) {
            wire.count(formula.needed());
        } else if (formula.operand_count() == 0) {
            wire.count(formula.constraint().relation);
            add(formula.constraint().lhs);
            add(formula.constraint().rhs);
        }
        wire.list(formula.variables(), [&](const BoundVariable& variable) {
            wire.count(variable.is_integer() ? 1 : 0);
            add(variable);
            add(variable.domain().lo);
            add(variable.domain().hi);
        });
    }
}

/// Of the names, domains and constraints as the DAG has them, so layout and comments do not count.
inline std::uint64_t fingerprint(const Problem& problem) {
    Encoder wire;
    const Expr zero = 0;
    std::unordered_map<const Node*, std::size_t> numbers;
    const auto is_numbered = [&numbers](const Node& node) { return numbers.contains(&node); };
    const auto add = [&](const Expr& expression) {
        for (const Node* node : postorder(*expression.node(), is_numbered)) {
            if (!numbers.emplace(node, numbers.size()).second) continue;
            wire.count(node->kind);
            wire.count(node->exponent);
            wire.count(node->variable);
            wire.text(node->op != nullptr ? node->op->name : "");
            wire.text(node->number.digits());
            wire.count(node->number.exponent());
            wire.list(node->operands,
                      [&](const NodePtr& operand) { wire.count(numbers.at(operand.get())); });
        }
        wire.count(numbers.at(expression.node().get()));
    };
    wire.count(problem.variable_count());
    for (std::size_t j = 0; j < problem.variable_count(); ++j) {
        wire.text(problem.name(j));
        add(problem.domain(j).lo);
        add(problem.domain(j).hi);
    }
    wire.list(problem.constraints(), [&](const Constraint& constraint) {
        wire.count(constraint.relation);
        add(constraint.lhs);
        const StandIn* const carrier = stand_in_of(constraint);
        add(carrier != nullptr ? zero : constraint.rhs);
        if (carrier != nullptr && !carrier->violation)
            encode_formula(formula_of(constraint), wire, add);
    });
    return checksum(wire.bytes);
}

}  // namespace enclos::detail
