// Puts the parts of a plan together, in the forms that narrow best: each quantifier gets as small
// a body as it can have, but equations that share parameters stay under one.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <enclos/sets/plan/plan.hpp>

namespace enclos::detail::sets {

/// A plan is a tree, so it is exponential in a formula that shares its parts again and again.
struct TooLarge : std::invalid_argument {
    TooLarge()
        : std::invalid_argument("this formula is too large once its shared parts are written out") {
    }
};

template <OnDemand = void>
class Assembler {
public:
    explicit Assembler(Plan& plan) : plan_(plan), parts_(plan.parts) {}

    Id atom(PartKind kind, Relation relation, Id function) {
        Part part{.kind = kind, .relation = relation, .index = function};
        add_slots_of(function, part);
        return add(std::move(part));
    }

    Id leaf(const SetLeaf& code, bool is_negated, LeanVector<Id> arguments) {
        Part part{.kind = PartKind::leaf,
                  .is_negated = is_negated,
                  .index = static_cast<Id>(plan_.leaves.size()),
                  .operands = std::move(arguments)};
        plan_.leaves.push_back(code.clone());
        for (const Id function : part.operands) add_slots_of(function, part);
        return add(std::move(part));
    }

    /// True where at least `needed` of the operands are.
    Id count(std::size_t needed, const LeanVector<Id>& operands) {
        if (needed == 0 || needed > operands.size()) return plain_count(needed == 0 ? 0 : 1, {});
        if (operands.size() == 1) return operands[0];
        const bool is_all = needed == operands.size();
        if (!is_all && needed > 1) return plain_count(needed, operands);
        LeanVector<Id> flat;
        for (const Id id : operands) {
            if (!joins(id, is_all)) {
                flat.push_back(id);
            } else {
                flat.append(parts_[id].operands.begin(), parts_[id].operands.end());
            }
        }
        return flat.size() == 1 ? flat[0] : plain_count(is_all ? flat.size() : 1, flat);
    }

    Id plain_count(std::size_t needed, const LeanVector<Id>& operands) {
        Part part{.operands = operands};
        part.state.live = static_cast<std::int32_t>(operands.size());
        part.state.needed = static_cast<std::int32_t>(needed);
        for (const Id id : operands)
            part.slots.append(parts_[id].slots.begin(), parts_[id].slots.end());
        return add(std::move(part));
    }

    /// Comments speak of `exists`; for `forall`, exchange "and" with "or", and `==` with `!=`.
    /// `room` is into how many cases it may yet be split.
    Id quantify(PartKind kind, LeanVector<Parameter> parameters, Id body, std::size_t room = 32) {
        const bool is_exists = kind == PartKind::exists;
        parameters.erase_if(
            [&](const Parameter& p) { return p.has_sample() && !parts_[body].uses(p.slot); });
        if (parameters.empty()) return body;
        if (joins(body, !is_exists)) {
            LeanVector<Id> cases = parts_[body].operands;
            for (Id& id : cases) id = quantify(kind, parameters, id, room);
            return join(!is_exists, cases);
        }
        LeanVector<Id> outside;
        LeanVector<Id> inside;
        for (const Id id : joins(body, is_exists) ? parts_[body].operands : LeanVector<Id>{body})
            (uses_any(id, parameters) ? inside : outside).push_back(id);
        outside.push_back(
            inside.size() == 1 && inside[0] != body
                ? quantify(kind, std::move(parameters), inside[0], room)
                : quantify_jointly(kind, std::move(parameters), std::move(inside), room));
        return join(is_exists, outside);
    }

    /// A continuous function vanishes somewhere on a box of parameters just if it takes both
    /// signs there. That holds up to the rim of a projection, where Newton fails.
    void use_intermediate_values(FunctionRef<bool(Id function)> is_continuous) {
        // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
        for (std::size_t id = 0, count = parts_.size(); id < count; ++id) {
            const Part& part = parts_[id];
            if (part.equations.size() != 1 || part.equations[0] != part.operands[0]) continue;
            const Id function = parts_[part.operands[0]].index;
            const auto is_integer = [](const Parameter& p) { return p.is_integer; };
            if (std::any_of(part.parameters.begin(), part.parameters.end(), is_integer) ||
                !is_continuous(function))
                continue;
            const PartKind kind = part.kind;
            const bool is_exists = kind == PartKind::exists;
            const LeanVector<Parameter> parameters = part.parameters;
            LeanVector<Id> signs;
            for (const Relation relation : {is_exists ? Relation::at_most : Relation::above,
                                            is_exists ? Relation::at_least : Relation::below})
                signs.push_back(
                    quantify(kind, parameters, atom(PartKind::constraint, relation, function)));
            const Id both = join(is_exists, signs);
            parts_[id] = std::move(parts_[both]);
        }
    }

private:
    static constexpr std::size_t most_entries = 1 << 22;

    Id add(Part part) {
        count_work(40 + part.slots.size());
        entries_ += 8 + part.slots.size();
        if (entries_ > most_entries) throw TooLarge();
        std::sort(part.slots.begin(), part.slots.end());
        part.slots.erase(std::unique(part.slots.begin(), part.slots.end()), part.slots.end());
        parts_.push_back(std::move(part));
        return static_cast<Id>(parts_.size() - 1);
    }

    void add_slots_of(Id function, Part& part) const {
        for (const std::size_t slot : plan_.functions[function].program.variables)
            part.slots.push_back(static_cast<Id>(slot));
    }

    /// Whether it is an "and", or else an "or".
    [[nodiscard]] bool joins(Id id, bool is_all) const {
        const Part& part = parts_[id];
        return part.kind == PartKind::count && part.state.needed == (is_all ? part.state.live : 1);
    }

    Id join(bool is_all, const LeanVector<Id>& operands) {
        return count(is_all ? operands.size() : 1, operands);
    }

    [[nodiscard]] bool uses_any(Id id, const LeanVector<Parameter>& parameters) const {
        return std::any_of(parameters.begin(), parameters.end(),
                           [&](const Parameter& p) { return parts_[id].uses(p.slot); });
    }

    [[nodiscard]] bool must_vanish(Id id, PartKind kind) const {
        return kind == PartKind::exists ? parts_[id].is_equation()
                                        : parts_[id].kind == PartKind::unequal;
    }

    [[nodiscard]] bool has_equation(Id id, PartKind kind) const {
        const Part& part = parts_[id];
        if (part.kind != PartKind::count && part.kind != kind) return must_vanish(id, kind);
        return std::any_of(part.operands.begin(), part.operands.end(),
                           [&](Id operand) { return has_equation(operand, kind); });
    }

    /// Each part learns for itself, so none may have two parents.
    Id copy(Id id) {
        Part part = parts_[id];
        if (part.kind == PartKind::leaf) return add(std::move(part));
        for (Id& operand : part.operands) operand = copy(operand);
        return part.is_quantifier() ? quantifier(part.kind, part.parameters, part.operands[0])
                                    : add(std::move(part));
    }

    /// Over the "and" of these parts. Newton needs all their equations in one list.
    Id quantify_jointly(PartKind kind, LeanVector<Parameter> parameters, LeanVector<Id> inside,
                        std::size_t room) {
        const bool is_exists = kind == PartKind::exists;
        for (std::size_t k = 0; k < inside.size(); ++k) {
            const Part part = parts_[inside[k]];
            const bool is_alone = inside.size() == 1;
            if (part.kind == kind && (is_alone || has_equation(inside[k], kind)) &&
                are_new(part.parameters, parameters, inside)) {
                parameters.append(part.parameters.begin(), part.parameters.end());
                inside[k] = part.operands[0];
                return quantify(kind, std::move(parameters), join(is_exists, inside), room);
            }
            if (!joins(inside[k], !is_exists) || part.operands.size() > room ||
                !has_equation(inside[k], kind))
                continue;
            LeanVector<Id> cases;
            for (const Id choice : part.operands) {
                LeanVector<Id> body = inside;
                body[k] = choice;
                for (Id& id : body) id = copy(id);
                cases.push_back(
                    quantify(kind, parameters, join(is_exists, body), room / part.operands.size()));
            }
            return join(!is_exists, cases);
        }
        return quantifier(kind, std::move(parameters), join(is_exists, inside));
    }

    /// Copies of one quantifier share their slots.
    [[nodiscard]] bool are_new(const LeanVector<Parameter>& added,
                               const LeanVector<Parameter>& known,
                               const LeanVector<Id>& neighbours) const {
        for (const Parameter& p : added) {
            for (const Parameter& q : known) {
                if (p.slot == q.slot) return false;
            }
        }
        return std::none_of(neighbours.begin(), neighbours.end(),
                            [&](Id id) { return uses_any(id, added); });
    }

    Id quantifier(PartKind kind, LeanVector<Parameter> parameters, Id body) {
        Part part{.kind = kind, .operands = {body}, .slots = parts_[body].slots};
        LeanVector<Parameter> continuous;
        for (const Parameter& p : parameters) {
            part.slots.erase_if([&p](Id slot) { return slot == p.slot; });
            if (p.is_continuous()) continuous.push_back(p);
        }
        for (const Id id :
             joins(body, kind == PartKind::exists) ? parts_[body].operands : part.operands) {
            if (must_vanish(id, kind) && uses_any(id, continuous)) part.equations.push_back(id);
        }
        part.parameters = std::move(parameters);
        return add(std::move(part));
    }

    Plan& plan_;
    LeanVector<Part>& parts_;
    std::size_t entries_ = 0;
};

}  // namespace enclos::detail::sets
