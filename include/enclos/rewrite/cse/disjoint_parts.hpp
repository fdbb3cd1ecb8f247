// Steps 2 and 3 of I-CSE-NC: a common part takes its place at once, in every host that still holds
// it. If each host chose among overlapping parts by itself, hardly two would choose the same.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <enclos/rewrite/cse/intersections.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

template <OnDemand = void>
void substitute(TermGraph& graph, VertexId host, const Inclusion& part) {
    Bag form = graph[host].forms[0];
    for (const std::size_t k : part.places) form[k] = {TermGraph::one, {0, 1}};
    form.erase_if(is_nothing);
    form.push_back(part.item);
    std::ranges::sort(form);
    graph.reform(host, std::move(form));
}

/// The longest parts go first, and then host shorter ones. False if no host has changed.
template <OnDemand = void>
bool place_parts(TermGraph& graph, Intersections& found, WorkBudget& work) {
    LeanVector<LeanVector<VertexId>> holders(graph.size());
    LeanVector<bool> is_host(graph.size());
    const auto add_host = [&](VertexId host) {
        is_host[host] = true;
        for (const Item& item : graph[host].forms[0]) {
            LeanVector<VertexId>& list = holders[item.vertex];
            if (list.empty() || list.back() != host) list.push_back(host);
        }
    };
    for (const VertexId host : found.hosts) add_host(host);
    sort_by_falling(found.parts, [&](VertexId part) { return graph[part].forms[0].size(); });
    bool changed = false;
    for (const VertexId part : found.parts) {
        if (work.is_spent()) break;
        LeanVector<std::pair<VertexId, Inclusion>> users;
        for (const VertexId host : holders[graph[part].forms[0][0].vertex]) {
            if (auto place = inclusion(graph, part, host, work))
                users.emplace_back(host, std::move(*place));
        }
        if (users.size() < (is_host[part] ? 1U : 2U)) continue;
        for (const auto& [host, place] : users) {
            work.spend(8 * graph[host].forms[0].size());
            substitute(graph, host, place);
        }
        if (!is_host[part]) add_host(part);
        changed = true;
    }
    return changed;
}

/// Parts have parts in common too, so it goes on in rounds. False if the budget ran out.
template <OnDemand = void>
bool share_disjoint_parts(TermGraph& graph, Intersections found, std::size_t most_terms) {
    WorkBudget work{400 * most_terms + 1};
    while (place_parts(graph, found, work) && found.complete && !work.is_spent()) {
        work.spend(20 * most_terms);
        found = intersect_pairs(graph, most_terms);
    }
    return found.complete && !work.is_spent();
}

}  // namespace enclos::detail
