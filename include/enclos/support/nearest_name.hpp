// Suggestions for mistyped names.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

namespace enclos::detail {

inline char to_lower(char c) { return 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Insertions, deletions, substitutions and swaps of neighbours. Case is ignored.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
    const auto same = [&](std::size_t i, std::size_t j) {
        return to_lower(a[i - 1]) == to_lower(b[j - 1]);
    };
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(i, j) ? 0 : 1)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
                row[j] = std::min(row[j], two_above[j - 2] + 1);
        }
    }
    return row.back();
}

/// Finds, among the names offered, the one nearest to a word.
class NearestName {
public:
    explicit NearestName(std::string_view word)
        : word_(word), distance_(word.size() > longest ? 0 : (word.size() + 3) / 4) {}

    /// Ties go to the first in the alphabet, so the order of the offers does not matter.
    void offer(std::string_view name) {
        if (distance_ == 0 && best_.empty()) return;
        if (name.size() > word_.size() + distance_ || word_.size() > name.size() + distance_)
            return;
        if (++comparisons_ > most_comparisons) return;
        const std::size_t distance = edit_distance(word_, name);
        if (distance >= std::max(word_.size(), name.size())) return;
        if (distance < distance_ || (distance == distance_ && (best_.empty() || name < best_))) {
            distance_ = distance;
            best_ = name;
        }
    }

    /// The end of a message: "; did you mean 'x'?", or nothing if no name is near.
    [[nodiscard]] std::string suggestion() const {
        return best_.empty() ? "" : "; did you mean '" + best_ + "'?";
    }

private:
    static constexpr std::size_t longest = 40;
    /// An error in a generated model must not wait for a million names to be compared.
    static constexpr std::size_t most_comparisons = 50'000;

    std::string_view word_;
    std::size_t distance_;
    std::size_t comparisons_ = 0;
    std::string best_;
};

}  // namespace enclos::detail
