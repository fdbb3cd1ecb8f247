// A finished lifted form, in flat arrays: the columns come first, then the sums. Immutable.
#pragma once

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

/// Lists, end to end.
template <class T>
class Lists {
public:
    void add(const T& item) { items_.push_back(item); }
    void close() { starts_.push_back(static_cast<std::uint32_t>(items_.size())); }

    std::span<const T> operator[](std::size_t k) const {
        return {items_.data() + starts_[k], items_.data() + starts_[k + 1]};
    }
    [[nodiscard]] std::size_t total() const { return items_.size(); }

private:
    LeanVector<T> items_;
    LeanVector<std::uint32_t> starts_ = {0};
};

template <OnDemand Demand = void>
struct LiftedForm {
    /// A sum or a link: the sums have their terms' numbers, and the links follow.
    using Rule = std::uint32_t;

    std::size_t variable_count = 0;
    std::size_t column_count = 0;
    LeanVector<Range> bounds;
    LeanVector<bool> is_integer;
    Lists<Addend> addends;  ///< Of each term; a column has none.
    LeanVector<Range> offsets;
    LeanVector<Link> links;
    TermId objective = 0;
    /// For each constraint, its function but for a constant; or no term.
    LeanVector<Addend> constraints;
    LeanVector<TermId> integers;
    LeanVector<Exclusion> exclusions;
    /// The terms whose ranges the links' cuts depend on, and the integers, in increasing order.
    LeanVector<TermId> arguments;
    /// Each rule comes after those that determine its inputs.
    LeanVector<Rule> rules;
    Lists<Rule> rules_of;  ///< For each term.

    [[nodiscard]] std::size_t term_count() const { return bounds.size(); }
    [[nodiscard]] bool is_link(Rule rule) const { return rule >= term_count(); }
    [[nodiscard]] const Link& link_of(Rule rule) const { return links[rule - term_count()]; }

    explicit LiftedForm(const Draft<Demand>& draft) : variable_count(draft.variable_count) {
        renumber(draft);
        order_rules();
        find_sides(draft);
        list_arguments();
    }

private:
    void for_each_term(Rule rule, FunctionRef<void(TermId)> visit) const {
        if (is_link(rule)) return link_of(rule).for_each_term(visit);
        visit(rule);
        for (const Addend& addend : addends[rule]) visit(addend.term);
    }

    [[nodiscard]] TermId defined_by(Rule rule) const {
        return is_link(rule) ? link_of(rule).defined : rule;
    }

    void renumber(const Draft<Demand>& draft) {
        LeanVector<TermId> image(draft.terms.size(), no_term);
        for (const bool sums : {false, true}) {
            for (TermId term = 0; term < draft.terms.size(); ++term) {
                const DraftTerm& own = draft.terms[term];
                if (!own.is_used || own.is_sum != sums) continue;
                image[term] = static_cast<TermId>(bounds.size());
                origins_.push_back(term);
                bounds.push_back(own.is_integer ? integers_in(own.bounds) : own.bounds);
                is_integer.push_back(own.is_integer);
                offsets.push_back(own.sum.offset);
                for (const auto& [below, factor] : own.sum.addends)
                    addends.add({image[below], factor});
                addends.close();
            }
            if (!sums) column_count = bounds.size();
        }
        const auto rename = [&image](TermId& term) { term = term == no_term ? term : image[term]; };
        links = draft.links;
        for (Link& link : links) {
            rename(link.result);
            rename(link.defined);
            if (link.defined >= column_count) link.defined = no_term;
            for (std::size_t k = 0; k < link.arity; ++k) rename(link.operands[k]);
        }
        constraints = draft.constraints;
        for (Addend& constraint : constraints) rename(constraint.term);
        integers = draft.integers;
        for (TermId& term : integers) rename(term);
        exclusions = draft.exclusions;
        for (Exclusion& exclusion : exclusions) rename(exclusion.term);
        objective = image[draft.objective];
    }

    void order_rules() {
        const auto end = static_cast<Rule>(term_count() + links.size());
        const auto first = static_cast<Rule>(column_count);
        LeanVector<LeanVector<Rule>> users(term_count());
        LeanVector<bool> has_rule(term_count(), false);
        for (Rule rule = first; rule < end; ++rule) {
            for_each_term(rule, [&](TermId term) { users[term].push_back(rule); });
            if (defined_by(rule) != no_term) has_rule[defined_by(rule)] = true;
        }
        LeanVector<int> unknown_inputs(end, 0);
        for (TermId term = 0; term < term_count(); ++term) {
            for (const Rule rule : users[term]) {
                rules_of.add(rule);
                if (has_rule[term] && defined_by(rule) != term) ++unknown_inputs[rule];
            }
            rules_of.close();
        }
        for (Rule rule = first; rule < end; ++rule) {
            if (unknown_inputs[rule] == 0) rules.push_back(rule);
        }
        for (std::size_t k = 0; k < rules.size(); ++k) {
            const TermId term = defined_by(rules[k]);
            if (term == no_term) continue;
            for (const Rule rule : users[term]) {
                if (defined_by(rule) != term && --unknown_inputs[rule] == 0) rules.push_back(rule);
            }
        }
    }

    void find_sides(const Draft<Demand>& draft) {
        LeanVector<Sides> sides;
        for (const TermId origin : origins_) sides.push_back(draft.terms[origin].bounded);
        const auto need = [&sides](TermId term, Sides more) {
            sides[term] = static_cast<Sides>(sides[term] | more);
        };
        for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule) {
            if (!is_link(*rule)) {
                for (const auto& [term, factor] : addends[*rule]) {
                    if (!is_noise(factor))
                        need(term, mid(factor) > 0 ? sides[*rule] : mirrored(sides[*rule]));
                }
                continue;
            }
            Link& link = links[*rule - term_count()];
            const bool is_idle = link.defined != no_term && sides[link.defined] == neither;
            link.sides = is_idle                       ? neither
                         : link.defined == link.result ? sides[link.result]
                                                       : both;
            if (is_idle) continue;
            link.for_each_term([&](TermId term) {
                if (term != link.defined) need(term, both);
            });
        }
    }

    void list_arguments() {
        LeanVector<bool> is_argument(term_count(), false);
        for (const TermId term : integers) is_argument[term] = true;
        for (const Link& link : links) {
            for (const TermId term : link.arguments()) is_argument[term] = true;
        }
        for (TermId term = 0; term < term_count(); ++term) {
            if (is_argument[term]) arguments.push_back(term);
        }
    }

    LeanVector<TermId> origins_;
};

}  // namespace enclos::detail::lifting
