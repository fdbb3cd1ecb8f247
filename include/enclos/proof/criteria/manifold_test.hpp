// Parametric Newton, for fewer equations than variables. As many variables as equations are chosen
// to depend on the rest, which are free. If Krawczyk's operator, with the free ones at their whole
// intervals, maps the dependent sides into their interior, then each value of the free ones has
// exactly one zero there. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include <enclos/eval/jacobian.hpp>
#include <enclos/interval/cut.hpp>
#include <enclos/linear/square/matrix.hpp>
#include <enclos/proof/criteria/zero_test.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

template <IntervalType I>
class ManifoldTest {
public:
    explicit ManifoldTest(const Problem& problem)
        : jacobian_(problem, Rows::equations),
          domain_(problem.box<I>()),
          at_centre_(jacobian_.rows()),
          along_free_(jacobian_.rows()),
          image_(jacobian_.rows()),
          dependent_(jacobian_.rows()),
          row_of_(domain_.size()),
          row_(domain_.size()),
          centre_(domain_) {}

    /// With `one_zero`, the enclosure holds every zero of the box. It has the same free sides, and
    /// may stick out in the others.
    Proof attempt(const BasicBox<I>& box) {
        enclosure_ = box;
        if (!jacobian_.evaluate(box) || !choose_dependent() || !precondition() || !expand() ||
            !krawczyk())
            return Proof::none;
        for (std::size_t i = 0; i < image_.size(); ++i) {
            if (disjoint(image_[i], box[dependent_[i]])) return Proof::no_zero;
        }
        if (!inflate()) return Proof::none;
        tighten();
        return Proof::one_zero;
    }

    [[nodiscard]] const BasicBox<I>& enclosure() const { return enclosure_; }
    [[nodiscard]] std::span<const std::size_t> free_variables() const { return free_; }

private:
    using T = Bound<I>;
    using U = Unguarded<I>;

    [[nodiscard]] bool is_free(std::size_t variable) const {
        return row_of_[variable] == dependent_.size();
    }

    /// Gaussian elimination on the Jacobian's midpoint, with each row's pivot in its best column.
    /// Only a hint, in which an entry that may vanish counts for little.
    bool choose_dependent() {
        using std::abs;
        constexpr std::size_t most_entries = std::size_t{1} << 24;
        const std::size_t m = dependent_.size();
        const std::size_t n = domain_.size();
        if (m * n > most_entries) return false;
        const auto row = [&](std::size_t i) { return std::span(midpoint_).subspan(i * n, n); };
        midpoint_.assign(m * n, T(0));
        for (std::size_t i = 0; i < m; ++i) {
            for (std::size_t k = 0; k < jacobian_.columns(i).size(); ++k) {
                const U entry(jacobian_.entries(i)[k]);
                if (is_bounded(entry)) row(i)[jacobian_.columns(i)[k]] = mid(entry);
            }
        }
        std::ranges::fill(row_of_, m);
        for (std::size_t i = 0; i < m; ++i) {
            weigh_columns(i);
            T best = 0;
            for (std::size_t j = 0; j < n; ++j) {
                if (!is_free(j) || !(abs(row(i)[j]) * trust_[j] > best)) continue;
                best = abs(row(i)[j]) * trust_[j];
                dependent_[i] = j;
            }
            if (best == 0 || poll_stop(n * (m - i))) return false;
            const std::size_t pivot = dependent_[i];
            row_of_[pivot] = i;
            for (std::size_t r = i + 1; r < m; ++r) {
                if (row(r)[pivot] != 0)
                    subtract_multiple(row(r), T(row(r)[pivot] / row(i)[pivot]), row(i));
            }
        }
        free_.clear();
        for (std::size_t j = 0; j < n; ++j) {
            if (is_free(j)) free_.push_back(j);
        }
        return true;
    }

    /// A variable whose domain is a point has no room to depend on the others.
    void weigh_columns(std::size_t row) {
        constexpr float little = 0x1p-20F;
        trust_.assign(domain_.size(), T(1));
        for (std::size_t k = 0; k < jacobian_.columns(row).size(); ++k) {
            const std::size_t j = jacobian_.columns(row)[k];
            const U entry(jacobian_.entries(row)[k]);
            trust_[j] = contains(entry, 0) ? T(little) : T(mig(entry) / mag(entry));
            if (!is_splittable(domain_[j], 0)) trust_[j] *= little * little;
        }
    }

    bool precondition() {
        square_.assign(dependent_.size(), T(0));
        for (std::size_t i = 0; i < dependent_.size(); ++i) {
            for (std::size_t k = 0; k < jacobian_.columns(i).size(); ++k) {
                const std::size_t j = jacobian_.columns(i)[k];
                if (is_free(j)) continue;
                if (!is_bounded(jacobian_.entries(i)[k])) return false;
                square_[i][row_of_[j]] = mid(jacobian_.entries(i)[k]);
            }
        }
        return approximate_inverse(square_, inverse_);
    }

    /// The functions at the enclosure's centre, and with the free sides whole.
    bool expand() {
        centre_ = enclosure_;
        for (const std::size_t j : dependent_) centre_[j] = I(centre(enclosure_[j]));
        if (!jacobian_.values(centre_, along_free_)) return false;
        for (const std::size_t j : free_) centre_[j] = I(centre(enclosure_[j]));
        return jacobian_.values(centre_, at_centre_);
    }

    /// image = c - C f(free sides, c) + (1 - C J) (dependent sides - c), for the Jacobian as last
    /// evaluated. The second term is both a natural and a mean-value range.
    bool krawczyk() {
        for (std::size_t i = 0; i < image_.size(); ++i) {
            if (poll_stop(row_.size() * image_.size())) return false;
            std::ranges::fill(row_, U());
            row_[dependent_[i]] = U(1);
            U natural;
            U mean_value;
            for (std::size_t r = 0; r < image_.size(); ++r) {
                if (inverse_[i][r] == 0) continue;
                const U c(inverse_[i][r]);
                natural = natural - c * U(along_free_[r]);
                mean_value = mean_value - c * U(at_centre_[r]);
                for (std::size_t k = 0; k < jacobian_.columns(r).size(); ++k) {
                    U& entry = row_[jacobian_.columns(r)[k]];
                    entry = entry - c * U(jacobian_.entries(r)[k]);
                }
            }
            const auto term = [&](std::size_t j) {
                return row_[j] * (U(enclosure_[j]) - U(centre_[j]));
            };
            for (const std::size_t j : free_) mean_value = mean_value + term(j);
            U step = intersect(natural, mean_value);
            for (const std::size_t j : dependent_) step = step + term(j);
            image_[i] = centre_[dependent_[i]] + I(step);
            if (!is_bounded(image_[i])) return false;
        }
        return true;
    }

    /// Widens the dependent sides until they hold their image. A contracted box never does at once,
    /// since the zeros touch its faces.
    bool inflate() {
        constexpr int most_inflations = 4;
        const auto holds_its_image = [this](std::size_t j) {
            return interior(image_[row_of_[j]], enclosure_[j]);
        };
        for (int inflation = 0; inflation < most_inflations; ++inflation) {
            T widest = 0;
            for (const I& side : image_) widest = std::max(widest, width(side));
            const T floor =
                std::numeric_limits<T>::epsilon() * widest + std::numeric_limits<T>::min();
            for (const std::size_t j : dependent_) {
                const I& image = image_[row_of_[j]];
                const T margin = width(image) / 8 + floor;
                enclosure_[j] = hull(enclosure_[j], image + I(-margin, margin));
            }
            if (!jacobian_.evaluate(enclosure_) || !krawczyk()) return false;
            if (std::ranges::all_of(dependent_, holds_its_image)) return true;
        }
        return false;
    }

    /// The less it sticks out, the likelier it lies within the domain and the inequalities.
    void tighten() {
        constexpr int most_steps = 8;
        for (int step = 0; step < most_steps; ++step) {
            bool progress = false;
            for (const std::size_t j : dependent_) {
                const I narrowed = intersect(enclosure_[j], image_[row_of_[j]]);
                progress = progress || 10 * width(narrowed) < 9 * width(enclosure_[j]);
                enclosure_[j] = narrowed;
            }
            if (!progress || !jacobian_.evaluate(enclosure_) || !expand() || !krawczyk()) return;
        }
    }

    BasicJacobian<I> jacobian_;
    BasicBox<I> domain_;
    LeanVector<I> at_centre_;
    LeanVector<I> along_free_;
    LeanVector<I> image_;
    LeanVector<std::size_t> dependent_;  ///< The variable that each row is solved for.
    LeanVector<std::size_t> row_of_;     ///< Its inverse; the number of rows for a free variable.
    LeanVector<std::size_t> free_;
    LeanVector<U> row_;  ///< Of 1 - C J.
    LeanVector<T> midpoint_;
    LeanVector<T> trust_;
    SquareMatrix<T> square_;
    SquareMatrix<T> inverse_;
    BasicBox<I> centre_;
    BasicBox<I> enclosure_;
};

}  // namespace enclos::detail
