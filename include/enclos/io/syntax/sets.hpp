// Comparisons and sets, as both model languages write them.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <enclos/io/source.hpp>
#include <enclos/io/syntax/computed_set.hpp>

namespace enclos::detail {

/// The set that a constant stands for after `in`.
inline Domain as_domain(const Expr& set) {
    const Node& node = *set.node();
    if (node.kind == Kind::interval) return {Expr(node.operands[0]), Expr(node.operands[1])};
    if (!node.uncertain) return {set, set};
    return ComputedSet(set).bounds();
}

/// The same for a set at some place, with a warning if more than rounding blurs a computed bound.
inline Domain read_domain(const Source& source, std::string_view place, const Expr& set) {
    Domain domain = source.at(place, [&] { return as_domain(set); });
    const auto is_vague = [&set](const Expr& bound) {
        if (!bound.node()->uncertain) return false;
        const Interval range = enclose_constant(bound);
        return !is_bounded(range) || width(range) > 1e-9 * mag(enclose_constant(set));
    };
    if (set.node()->kind != Kind::interval && (is_vague(domain.lo) || is_vague(domain.hi))) {
        source.warn(place,
                    "a bound of this computed set is known only roughly, so nothing is proved "
                    "near it; write the set as [lo, hi]");
    }
    return domain;
}

inline constexpr std::array<std::pair<std::string_view, Relation>, 5> relations{{
    {"=", Relation::equal},
    {"<=", Relation::at_most},
    {"<", Relation::below},
    {">=", Relation::at_least},
    {">", Relation::above},
}};

inline std::optional<Relation> relation_of(std::string_view symbol) {
    for (const auto& [written, relation] : relations) {
        if (written == symbol) return relation;
    }
    return std::nullopt;
}

inline bool is_point(const Domain& set) { return set.lo.same_as(set.hi); }

/// The constraints that say that x lies in the set.
inline std::vector<Constraint> membership(const Expr& x, const Domain& set) {
    if (is_point(set)) return {x == set.lo};
    std::vector<Constraint> all;
    if (!set.lo.node()->infinite) all.push_back(x >= set.lo);
    if (!set.hi.node()->infinite) all.push_back(x <= set.hi);
    // With no finite bound it still says that x is defined.
    if (all.empty()) all.push_back(0 * x <= 1);
    return all;
}

}  // namespace enclos::detail
