// Writes the convex quadratic parts of a sum as sums of squares of linear forms. Products taken one
// by one cannot see that a form is convex. Nothing is gained on any other form, even by its
// eigenvectors.
#pragma once

#include <cmath>

#include <enclos/optimize/lifting/draft.hpp>

namespace enclos::detail::lifting {

/// Call under a guard.
template <OnDemand Demand = void>
class QuadraticForms {
public:
    explicit QuadraticForms(Draft<Demand>& draft) : draft_(draft) {}

    /// `sides` are the estimates that the sum needs. It stays tidy.
    void rewrite(Affine& affine, Sides sides) {
        LeanVector<Entry> entries;
        for (std::size_t k = 0; k < affine.addends.size(); ++k) {
            const Monomial& m = draft_.terms[affine.addends[k].term].monomial;
            const bool is_square = m.size() == 1 && m[0].exponent == 2;
            if (is_square || (m.size() == 2 && m[0].exponent == 1 && m[1].exponent == 1))
                entries.push_back({m[0].term, m.back().term, k});
        }
        if (entries.size() < 2) return;
        for (const LeanVector<Entry>& component : components(entries))
            rewrite_component(affine, component, sides);
        Draft<Demand>::tidy(affine);
    }

private:
    static constexpr std::size_t largest = 200;

    struct Entry {
        TermId u;
        TermId v;
        std::size_t addend;
    };

    /// weight * (direction . x)^2
    struct Square {
        double weight;
        LeanVector<double> direction;
    };

    LeanVector<LeanVector<Entry>> components(const LeanVector<Entry>& entries) {
        count_work(4 * entries.size());
        LeanVector<TermId>& parent = parents_;
        while (parent.size() < draft_.terms.size()) {
            parent.push_back(no_term);
            places_.push_back(no_term);
        }
        const auto root = [&parent](TermId term) {
            TermId top = term;
            while (parent[top] != no_term) top = parent[top];
            while (term != top) term = std::exchange(parent[term], top);
            return top;
        };
        for (const Entry& entry : entries) {
            if (root(entry.u) != root(entry.v)) parent[root(entry.u)] = root(entry.v);
        }
        LeanVector<LeanVector<Entry>> result;
        for (const Entry& entry : entries) {
            TermId& own = places_[root(entry.u)];
            if (own == no_term) {
                own = static_cast<TermId>(result.size());
                result.emplace_back();
            }
            result[own].push_back(entry);
        }
        for (const Entry& entry : entries) {
            for (const TermId term : {entry.u, entry.v}) parent[term] = places_[term] = no_term;
        }
        return result;
    }

    void rewrite_component(Affine& affine, const LeanVector<Entry>& entries, Sides sides) {
        if (entries.size() < 2 || !read(affine, entries)) return;
        const bool is_convex = (sides & from_below) != 0 && factorise(1);
        if (!is_convex && !((sides & from_above) != 0 && factorise(-1))) return;
        Affine squares = written();
        if (sides != both) {
            for (const Entry& entry : entries) affine.addends[entry.addend].factor = Range();
            return Draft<Demand>::add_to(affine, squares);
        }
        // The products stay for the other side.
        for (const Entry& entry : entries) {
            const Addend& product = affine.addends[entry.addend];
            squares.addends.push_back({product.term, -product.factor});
        }
        Draft<Demand>::tidy(squares);
        const TermId difference = draft_.add_sum(std::move(squares));
        draft_.require(difference, is_convex ? Range(-endless, 0) : Range(0, endless));
        draft_.terms[difference].is_redundant = true;
    }

    /// False if the form is too large, or has no square.
    bool read(const Affine& affine, const LeanVector<Entry>& entries) {
        if (std::ranges::none_of(entries, [](const Entry& e) { return e.u == e.v; })) return false;
        terms_.clear();
        const auto place = [this](TermId term) {
            const auto k =
                static_cast<std::size_t>(std::ranges::find(terms_, term) - terms_.begin());
            if (k == terms_.size()) terms_.push_back(term);
            return k;
        };
        for (const Entry& entry : entries) {
            if (std::max(place(entry.u), place(entry.v)) >= largest) return false;
            if (!is_bounded(affine.addends[entry.addend].factor)) return false;
        }
        const std::size_t n = terms_.size();
        count_work(n * n * n / 8);
        matrix_.assign(n * n, Range());
        for (const Entry& entry : entries) {
            const std::size_t i = place(entry.u);
            const std::size_t j = place(entry.v);
            const Range& factor = affine.addends[entry.addend].factor;
            matrix_[i * n + j] = matrix_[j * n + i] = i == j ? factor : factor * Range(0.5);
        }
        return true;
    }

    /// Cholesky's method with pivoting on sign * Q. False unless that looks semidefinite.
    bool factorise(double sign) {
        constexpr double noise = 1e-11;
        const std::size_t n = terms_.size();
        LeanVector<double> a;
        for (const Range& entry : matrix_) a.push_back(sign * mid(entry));
        const auto first = [&](std::size_t i) { return mag(matrix_[i * n + i]); };
        squares_.clear();
        while (squares_.size() < n) {
            std::size_t pivot = n;
            for (std::size_t i = 0; i < n; ++i) {
                if (a[i * n + i] > noise * first(i) &&
                    (pivot == n || a[i * n + i] > a[pivot * n + pivot]))
                    pivot = i;
            }
            if (pivot == n) break;
            const double weight = a[pivot * n + pivot];
            LeanVector<double> row;
            for (std::size_t j = 0; j < n; ++j) row.push_back(a[pivot * n + j] / weight);
            for (std::size_t i = 0; i < n; ++i) {
                for (std::size_t j = 0; row[i] != 0 && j < n; ++j)
                    a[i * n + j] =
                        i == pivot || j == pivot ? 0 : a[i * n + j] - weight * row[i] * row[j];
            }
            squares_.push_back({sign * weight, std::move(row)});
        }
        for (std::size_t k = 0; k < n * n; ++k) {
            // The limit must not overflow, or it would pass an infinite direction.
            const double limit = 2 * noise * std::sqrt(first(k / n)) * std::sqrt(first(k % n));
            if (!(std::abs(a[k]) <= limit)) return false;
        }
        return true;
    }

    /// The squares, and what they miss: |x'Rx| <= sum of r_i x_i^2, for the row sums r of |R|.
    Affine written() {
        const std::size_t n = terms_.size();
        LeanVector<Range> rest = matrix_;
        Affine result;
        for (const auto& [weight, direction] : squares_) {
            Affine form;
            for (std::size_t i = 0; i < n; ++i) {
                if (direction[i] == 0) continue;
                form.addends.push_back({terms_[i], Range(direction[i])});
                const Range scaled = Range(weight) * Range(direction[i]);
                for (std::size_t j = 0; j < n; ++j)
                    rest[i * n + j] = rest[i * n + j] - scaled * Range(direction[j]);
            }
            Draft<Demand>::tidy(form);
            result.addends.push_back({square_of(draft_.term_of(std::move(form))), Range(weight)});
        }
        for (std::size_t i = 0; i < n; ++i) {
            Range radius;
            for (std::size_t j = 0; j < n; ++j)
                radius = radius + abs(hull(rest[i * n + j], rest[j * n + i]));
            if (radius.hi() != 0)
                result.addends.push_back({square_of(terms_[i]), Range(-radius.hi(), radius.hi())});
        }
        return result;
    }

    TermId square_of(TermId term) { return draft_.term_of(Monomial{{term, 2}}); }

    Draft<Demand>& draft_;
    // For each term. They are kept between calls, so that a short sum costs little.
    LeanVector<TermId> parents_;
    LeanVector<TermId> places_;
    LeanVector<TermId> terms_;
    LeanVector<Range> matrix_;
    LeanVector<Square> squares_;
};

}  // namespace enclos::detail::lifting
