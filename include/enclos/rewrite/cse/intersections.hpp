// Steps 2 and 3 of I-CSE: the pairwise intersections of sums and of products, and their place in
// the graph. Where two overlap inside one host, the host gets an equal form for each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>

#include <enclos/rewrite/cse/overlaps.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

struct Intersections {
    LeanVector<VertexId> hosts;
    LeanVector<VertexId> parts;  ///< Those that most pairs of hosts share come first.
    bool complete = true;
};

/// Keeps at most `most_terms` operands in all.
template <OnDemand = void>
Intersections intersect_pairs(TermGraph& graph, std::size_t most_terms) {
    WorkBudget work{20 * most_terms + 1};
    Hosts<> hosts(graph);
    std::map<VertexId, std::size_t> pairs;
    for (const VertexId a : hosts.all()) {
        if (work.is_spent()) break;
        for (const VertexId b : hosts.neighbours(a, work)) {
            if (b < a || work.is_spent()) continue;
            work.spend(graph[a].forms[0].size() + graph[b].forms[0].size());
            for (const auto& [factor, part] : overlaps(graph[a].forms[0], graph[b].forms[0])) {
                if (part.size() > 1) ++pairs[graph.intern(graph[a].kind, part).vertex];
            }
        }
    }
    Intersections found{hosts.all(), {}, !work.is_spent()};
    for (const auto& [part, count] : pairs) found.parts.push_back(part);
    sort_by_falling(found.parts, [&](VertexId part) { return pairs[part]; });
    std::size_t terms = 0;
    found.complete &= found.parts.erase_if([&](VertexId part) {
        return (terms += graph[part].forms[0].size()) > most_terms;
    }) == 0;
    return found;
}

template <OnDemand = void>
class Integration {
public:
    Integration(TermGraph& graph, std::size_t most_terms)
        : graph_(graph), work_{400 * most_terms + 1}, room_{2 * most_terms} {}

    /// False if the budget ran out.
    bool run(const Intersections& found) {
        LeanVector<VertexId> hosts = found.hosts;
        LeanVector<bool> is_host(graph_.size());
        for (const VertexId host : hosts) is_host[host] = true;
        starting_with_.resize(graph_.size());
        for (const VertexId part : found.parts) {
            starting_with_[graph_[part].forms[0][0].vertex].push_back(part);
            if (!is_host[part]) hosts.push_back(part);
        }
        // Inclusions are those of the bags as they were, so no form changes until all are known.
        LeanVector<LeanVector<Bag>> forms;
        for (std::size_t k = 0; k < hosts.size() && !work_.is_spent(); ++k)
            forms.push_back(forms_of(hosts[k]));
        for (std::size_t k = 0; k < forms.size(); ++k) {
            if (!forms[k].empty()) graph_[hosts[k]].forms = std::move(forms[k]);
        }
        return !work_.is_spent() && !room_.is_spent();
    }

private:
    /// An arc of the inclusion graph.
    struct Arc : Inclusion {
        bool due = true;  ///< It is in no form yet, nor inside another inclusion.
    };

    /// The largest first.
    LeanVector<Arc> inclusions_of(VertexId host) {
        LeanVector<Arc> all;
        for (const Item& item : graph_[host].forms[0]) {
            for (const VertexId part : starting_with_[item.vertex]) {
                if (auto found = inclusion(graph_, part, host, work_))
                    all.push_back({std::move(*found)});
            }
        }
        sort_by_falling(all, [](const Arc& arc) { return arc.places.size(); });
        for (auto arc = all.begin(); arc != all.end() && !work_.is_spent(); ++arc) {
            arc->due = std::none_of(all.begin(), arc, [&](const Arc& larger) {
                work_.spend(1 + arc->places.size() / 4);
                return larger.due && std::ranges::includes(larger.places, arc->places);
            });
        }
        return all;
    }

    LeanVector<Bag> forms_of(VertexId host) {
        LeanVector<Arc> all = inclusions_of(host);
        LeanVector<Bag> forms;
        while (std::ranges::any_of(all, &Arc::due)) {
            forms.push_back(greedy_form(graph_[host].forms[0], all));
            if (forms.size() > 1) room_.spend(forms.back().size());
            if (room_.is_spent() || work_.is_spent()) break;
        }
        return forms;
    }

    /// As many of the due inclusions as fit together, then any others that shorten the rest.
    Bag greedy_form(const Bag& operands, LeanVector<Arc>& all) {
        Bag form;
        LeanVector<bool> taken(operands.size());
        work_.spend(2 * all.size() + operands.size());
        for (const bool due : {true, false}) {
            for (Arc& arc : all) {
                if (arc.due != due || std::ranges::any_of(arc.places, [&](std::size_t k) -> bool {
                        return taken[k];
                    }))
                    continue;
                for (const std::size_t k : arc.places) taken[k] = true;
                form.push_back(arc.item);
                arc.due = false;
            }
        }
        for (std::size_t k = 0; k < operands.size(); ++k) {
            if (!taken[k]) form.push_back(operands[k]);
        }
        std::ranges::sort(form);
        return form;
    }

    TermGraph& graph_;
    WorkBudget work_;
    WorkBudget room_;  ///< For the operands of redundant forms.
    LeanVector<LeanVector<VertexId>> starting_with_;
};

}  // namespace enclos::detail
