// The names that a script declares and defines, and those that a term binds.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/io/smtlib/terms.hpp>

namespace enclos::detail::smtlib {

struct Symbol {
    std::string name;
    Term term = {};  ///< Of a function with parameters, or of a sort: just the sort.
    std::optional<std::size_t> variable = std::nullopt;  ///< If it is declared.
    LeanVector<std::pair<std::string, Sort>> parameters = {};
    Item body = 0;
    bool is_supported = true;
};

/// A stack. The latest of a name hides the others.
class Symbols {
public:
    /// Sorts have names of their own, and no name holds a bar.
    static std::string of_sort(const std::string& name) { return "|" + name; }

    void add(Symbol symbol) {
        count_work(steps_to_map_a_node);
        places_[symbol.name].push_back(all_.size());
        all_.push_back(std::move(symbol));
    }

    /// Among those from the `first` on.
    [[nodiscard]] const Symbol* find(const std::string& name, std::size_t first = 0) const {
        const auto entry = places_.find(name);
        if (entry == places_.end() || entry->second.empty() || entry->second.back() < first)
            return nullptr;
        return &all_[entry->second.back()];
    }

    /// Among those before the `end`.
    [[nodiscard]] const Symbol* find_before(const std::string& name, std::size_t end) const {
        const auto entry = places_.find(name);
        if (entry == places_.end()) return nullptr;
        const auto* after = std::lower_bound(entry->second.begin(), entry->second.end(), end);
        return after == entry->second.begin() ? nullptr : &all_[*(after - 1)];
    }

    void cut_to(std::size_t size) {
        for (; all_.size() > size; all_.pop_back()) places_[all_.back().name].pop_back();
    }

    [[nodiscard]] std::size_t size() const { return all_.size(); }
    [[nodiscard]] const LeanVector<Symbol>& all() const { return all_; }

private:
    LeanVector<Symbol> all_;
    std::unordered_map<std::string, Ids> places_;
};

}  // namespace enclos::detail::smtlib
