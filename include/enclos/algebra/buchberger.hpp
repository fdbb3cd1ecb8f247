// Buchberger's algorithm with the product and chain criteria, and pairs chosen by their sugar.
// Debian's libraries for it (Singular, CoCoA) are large, compiled and under the GPL.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include <enclos/algebra/polynomial.hpp>

namespace enclos::detail {

class Buchberger {
public:
    /// `most_words` bounds the size of the basis.
    Buchberger(Descending order, double seconds, std::size_t most_words)
        : order_{order}, seconds_(seconds), most_words_(most_words) {}

    /// The reduced basis, smallest leading term first; nothing past the budget.
    std::optional<std::vector<Polynomial>> basis_of(const std::vector<Polynomial>& generators) && {
        for (const Polynomial& p : generators) {
            if (!include(Polynomial(p.begin(), p.end(), order_), 0)) return std::nullopt;
        }
        while (!pairs_.empty()) {
            count_work(basis_.size());
            const auto [sugar, i, j] = *pairs_.begin();
            pairs_.erase(pairs_.begin());
            done_[j][i] = true;
            if (is_late() || (!is_chained(i, j) && !include(s_polynomial(i, j), sugar)))
                return std::nullopt;
        }
        return reduced();
    }

    [[nodiscard]] bool is_late() const {
        return std::chrono::duration<double>(Clock::now() - start_).count() >= seconds_;
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::int64_t highest_degree = 1'000'000'000;  ///< An exponent fits an int.

    [[nodiscard]] const Monomial& lead(std::size_t k) const { return basis_[k].begin()->first; }

    [[nodiscard]] Polynomial s_polynomial(std::size_t i, std::size_t j) const {
        const Monomial both = common_multiple(lead(i), lead(j));
        Polynomial s = multiple(basis_[i], 1, over(both, lead(i)));
        add_multiple(s, basis_[j], -1, over(both, lead(j)));
        return s;
    }

    /// A pair follows from two that are done, through a leading term that divides its multiple.
    [[nodiscard]] bool is_chained(std::size_t i, std::size_t j) const {
        const Monomial both = common_multiple(lead(i), lead(j));
        const auto is_done = [this](std::size_t a, std::size_t b) -> bool {
            return done_[std::max(a, b)][std::min(a, b)];
        };
        for (std::size_t k = 0; k < basis_.size(); ++k) {
            if (k != i && k != j && is_done(i, k) && is_done(j, k) && divides(lead(k), both))
                return true;
        }
        return false;
    }

    /// Reduces every term from `from` on. False past the budget.
    bool reduce(Polynomial& p, Polynomial::iterator from) const {
        while (from != p.end()) {
            if (degree(from->first) > highest_degree) return false;
            count_work(basis_.size());
            const Polynomial* shortest = nullptr;
            for (const Polynomial& g : basis_) {
                if ((shortest == nullptr || g.size() < shortest->size()) &&
                    divides(g.begin()->first, from->first))
                    shortest = &g;
            }
            if (shortest == nullptr) {
                ++from;
                continue;
            }
            const auto [monomial, coefficient] = *from;
            add_multiple(p, *shortest, -coefficient, over(monomial, shortest->begin()->first));
            from = p.upper_bound(monomial);
            if (is_late() || p.size() + bit_size(coefficient) / 64 * shortest->size() > most_words_)
                return false;
        }
        return true;
    }

    bool include(Polynomial p, std::int64_t sugar) {
        if (!reduce(p, p.begin())) return false;
        if (p.empty()) return true;
        for (const auto& term : p) sugar = std::max(sugar, degree(term.first));
        const std::size_t j = basis_.size();
        basis_.push_back(monic(p));
        excess_.push_back(sugar - degree(lead(j)));
        done_.emplace_back(j);
        for (std::size_t i = 0; i < j; ++i) {
            done_[j][i] = common_divisor(lead(i), lead(j)).empty();
            if (!done_[j][i])
                pairs_.emplace(
                    degree(common_multiple(lead(i), lead(j))) + std::max(excess_[i], excess_[j]), i,
                    j);
        }
        words_ += words(basis_.back());
        return words_ <= most_words_ && sugar <= highest_degree && !is_late();
    }

    std::optional<std::vector<Polynomial>> reduced() {
        std::vector<Polynomial> all = std::exchange(basis_, {});
        std::ranges::sort(all, [this](const Polynomial& p, const Polynomial& q) {
            return order_(q.begin()->first, p.begin()->first);
        });
        for (Polynomial& p : all) {
            const auto covers = [&p](const Polynomial& g) {
                return divides(g.begin()->first, p.begin()->first);
            };
            if (std::ranges::any_of(basis_, covers)) continue;
            if (!reduce(p, std::next(p.begin()))) return std::nullopt;
            basis_.push_back(std::move(p));
        }
        return std::move(basis_);
    }

    Descending order_;
    Clock::time_point start_ = Clock::now();
    double seconds_;
    std::size_t most_words_;
    std::size_t words_ = 0;
    std::vector<Polynomial> basis_;  ///< Monic.
    std::vector<std::int64_t>
        excess_;  ///< Of each one's sugar over the degree of its leading term.
    std::set<std::tuple<std::int64_t, std::size_t, std::size_t>> pairs_;  ///< Sugar, i < j.
    std::vector<std::vector<bool>> done_;  ///< done_[j][i] for i < j.
};

}  // namespace enclos::detail
