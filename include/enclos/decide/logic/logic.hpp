// Formulas as `decide` holds them: numbered, shared parts with no negation, operands first.
// An atom is true only where both of its sides are defined.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/decide/logic/numbers.hpp>
#include <enclos/model/dag/substitution.hpp>

namespace enclos::detail::deciding {

using Id = std::size_t;
using Ids = LeanVector<Id>;

enum class Form : std::uint8_t { atom, all, any, exists, forall };

/// Whether a formula holds on all of a set, nowhere on it, or neither is known.
enum class Truth : std::uint8_t { no, maybe, yes };

inline bool is_quantifier(Form form) { return form == Form::exists || form == Form::forall; }

/// A set of signs, with a bit for each.
using Signs = unsigned;
inline constexpr Signs negative = 1;
inline constexpr Signs zero = 2;
inline constexpr Signs positive = 4;

inline bool admits(Signs signs, int sign) { return (signs >> (sign + 1) & 1U) != 0; }
inline Signs mirrored(Signs signs) { return (signs & zero) | (signs >> 2U) | (signs & 1U) << 2U; }

inline Signs signs_of(Relation relation) {
    if (relation == Relation::equal) return zero;
    const bool is_upper = relation == Relation::at_most || relation == Relation::below;
    return (is_upper ? negative : positive) | (is_strict(relation) ? 0 : zero);
}

inline void sort_and_merge(Ids& ids) {
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

/// Appends the bytes of a number or an address to the key of a table.
inline void add_to_key(std::string& key, const auto& item) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression)
    key.append(reinterpret_cast<const char*>(&item), sizeof(item));
}

struct Atom {
    Constraint constraint;
    std::optional<Rational> bound;  ///< The right side, if the left is a variable.
};

struct Part {
    Form form = Form::all;
    Ids operands = {};
    Ids variables = {};  ///< Of a quantifier, which ranges over all reals or all integers.
    std::size_t atom = 0;
};

class Logic {
public:
    static constexpr Id truth = 0;
    static constexpr Id falsity = 1;

    Variable variable(bool is_integer) {
        Variable added = space_.variable("x" + std::to_string(space_.variable_count()));
        is_integer_.push_back(is_integer);
        return added;
    }

    /// The sign of lhs - rhs is one of `signs`, which are neither none nor all.
    Id compare(Expr lhs, Signs signs, Expr rhs) {
        if (signs == (negative | positive))
            return either(compare(lhs, negative, rhs), compare(lhs, positive, rhs));
        if (lhs.is_constant() && !rhs.is_constant()) {
            std::swap(lhs, rhs);
            signs = mirrored(signs);
        }
        std::optional<Rational> bound = fraction_of(rhs);
        if (const auto left = bound ? fraction_of(lhs) : std::nullopt)
            return admits(signs, (*left - *bound).sign()) ? truth : falsity;
        std::string key(1, static_cast<char>('0' + signs));
        add_to_key(key, lhs.node().get());
        add_to_key(key, rhs.node().get());
        const auto [id, is_new] =
            enter(std::move(key), {.form = Form::atom, .atom = atoms_.size()});
        if (!is_new) return id;
        if (lhs.node()->kind != Kind::variable) bound.reset();
        Relation relation = Relation::equal;
        if (admits(signs, -1)) relation = admits(signs, 0) ? Relation::at_most : Relation::below;
        if (admits(signs, 1)) relation = admits(signs, 0) ? Relation::at_least : Relation::above;
        atoms_.push_back({{std::move(lhs), relation, std::move(rhs)}, std::move(bound)});
        return id;
    }

    /// `form` is `all` or `any`.
    Id join(Form form, Ids operands) {
        const Id neutral = form == Form::all ? truth : falsity;
        const Id decisive = form == Form::all ? falsity : truth;
        sort_and_merge(operands);
        operands.erase_if([neutral](Id id) { return id == neutral; });
        if (operands.empty()) return neutral;
        if (operands.size() == 1 || operands[0] == decisive) return operands[0];
        return enter({.form = form, .operands = std::move(operands)});
    }
    Id both(Id a, Id b) { return join(Form::all, {a, b}); }
    Id either(Id a, Id b) { return join(Form::any, {a, b}); }

    Id quantify(Form form, Ids variables, Id body) {
        if (body == truth || body == falsity) return body;
        return enter({.form = form, .operands = {body}, .variables = std::move(variables)});
    }

    /// The same over new variables, so that no other quantifier binds them.
    Id quantify_anew(Form form, Ids variables, Id body) {
        std::unordered_map<const Node*, Expr> images;
        for (std::size_t& j : variables) {
            const Variable fresh = variable(is_integer(j));
            images.emplace(space_.variable_at(j).node().get(), fresh);
            j = fresh.index();
        }
        const Id renamed = rebuilt(body, [&](Id id) -> std::optional<Id> {
            if (parts_[id].form != Form::atom) return std::nullopt;
            const Constraint old = atom(id).constraint;
            return compare(substitute(old.lhs, images), signs_of(old.relation),
                           substitute(old.rhs, images));
        });
        return quantify(form, std::move(variables), renamed);
    }

    /// As satisfiable as `root`, with the variables of its outermost `exists` set free.
    Id without_outer_exists(Id root) {
        const Ids ids = below(root);
        Ids binders(variable_count());
        for (const Id id : ids) {
            for (const std::size_t j : parts_[id].variables) ++binders[j];
        }
        LeanVector<bool> stays(root + 1, false);
        for (std::size_t k = ids.size(); k-- > 0;) {
            const Part& part = parts_[ids[k]];
            bool& is_kept = stays[ids[k]];
            is_kept = is_kept || part.form == Form::forall;
            for (const std::size_t j : part.variables) is_kept = is_kept || binders[j] > 1;
            for (const Id operand : part.operands) stays[operand] = stays[operand] || is_kept;
        }
        const auto kept = [&](Id id) { return stays[id] ? std::optional(id) : std::nullopt; };
        return rebuilt(root, kept, false);
    }

    /// The parts of a formula, in increasing order.
    [[nodiscard]] Ids below(Id root, bool enters_quantifiers = true) const {
        count_work(root / 8);
        LeanVector<bool> is_met(root + 1, false);
        is_met[root] = true;
        Ids ids;
        for (Id id = root + 1; id-- > 0;) {
            if (!is_met[id]) continue;
            ids.push_back(id);
            if (!enters_quantifiers && is_quantifier(parts_[id].form)) continue;
            for (const Id operand : parts_[id].operands) is_met[operand] = true;
        }
        std::reverse(ids.begin(), ids.end());
        return ids;
    }

    /// Of `all` or `any`, from the truth of its operands.
    static Truth combine(Form form, const Ids& operands, const LeanVector<Truth>& truths) {
        Truth result = form == Form::all ? Truth::yes : Truth::no;
        for (const Id id : operands)
            result =
                form == Form::all ? std::min(result, truths[id]) : std::max(result, truths[id]);
        return result;
    }

    const Part& operator[](Id id) const { return parts_[id]; }
    [[nodiscard]] const Atom& atom(Id id) const { return atoms_[parts_[id].atom]; }
    [[nodiscard]] std::size_t size() const { return parts_.size(); }
    [[nodiscard]] std::size_t variable_count() const { return is_integer_.size(); }
    [[nodiscard]] bool is_integer(std::size_t j) const { return is_integer_[j]; }
    /// It owns the variables, all real and unbounded.
    [[nodiscard]] const Problem& space() const { return space_; }

private:
    std::pair<Id, bool> enter(std::string key, Part part) {
        count_work(steps_to_map_a_node + key.size());
        const auto [entry, is_new] = ids_.try_emplace(std::move(key), parts_.size());
        if (is_new) parts_.push_back(std::move(part));
        return {entry->second, is_new};
    }

    Id enter(Part part) {
        std::string key(1, static_cast<char>(part.form));
        for (const Id id : part.operands) add_to_key(key, id);
        for (const std::size_t j : part.variables) add_to_key(key, j);
        return enter(std::move(key), std::move(part)).first;
    }

    /// Each part becomes what `replace` gives, or else is made from its new operands.
    Id rebuilt(Id root, FunctionRef<std::optional<Id>(Id)> replace, bool keeps_quantifiers = true) {
        Ids images(root + 1);
        for (const Id id : below(root)) {
            const std::optional<Id> given = replace(id);
            Part part = parts_[id];
            for (Id& operand : part.operands) operand = images[operand];
            if (given || part.form == Form::atom) {
                images[id] = given.value_or(id);
            } else if (!is_quantifier(part.form)) {
                images[id] = join(part.form, std::move(part.operands));
            } else {
                const Id body = part.operands[0];
                images[id] = keeps_quantifiers ? quantify(part.form, part.variables, body) : body;
            }
        }
        return images[root];
    }

    Problem space_;
    LeanVector<bool> is_integer_;
    LeanVector<Part> parts_ = {Part{.form = Form::all}, Part{.form = Form::any}};
    LeanVector<Atom> atoms_;
    std::unordered_map<std::string, Id> ids_;
};

}  // namespace enclos::detail::deciding
