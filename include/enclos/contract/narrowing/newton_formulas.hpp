// The formulas of the symbolic Newton operator. Each set is the functions of a problem in the
// variables x and as many parameters p, which are thin when it is evaluated.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <vector>

#include <enclos/rewrite/forms.hpp>

namespace enclos::detail {

class NewtonFormulas {
public:
    /// For p a row of the preconditioner: the derivatives of p f, then p f.
    std::optional<Problem> combinations;
    /// For p = f(m): the entries of adj(J) p, then det J. Only if no degree is above 2.
    std::optional<Problem> cramer;

    explicit NewtonFormulas(const Problem& problem)
        : n_(problem.variable_count()), blank_(problem.without_constraints()) {
        constexpr std::size_t largest = 12;
        constexpr std::size_t largest_for_cramer = 4;
        for (const Constraint& constraint : problem.constraints()) {
            if (constraint.relation == Relation::equal) f_.push_back(constraint.function());
        }
        if (f_.size() != n_ || n_ == 0 || n_ > largest) return;
        p_ = add_auxiliaries(blank_, "p", n_);
        try {
            for (std::size_t j = 0; j < n_; ++j) {
                std::vector<Expr>& column = columns_.emplace_back();
                for (const Expr& f : f_)
                    column.push_back(partial_derivative(f, *blank_.variable_at(j).node()));
            }
        } catch (const std::invalid_argument&) {
            return;  // A user's operator need not have a symbolic derivative.
        }
        combinations = simplified(combination_formulas());
        if (n_ <= largest_for_cramer && is_quadratic()) cramer = simplified(cramer_formulas());
    }

private:
    using Columns = std::vector<std::vector<Expr>>;

    [[nodiscard]] std::vector<Expr> combination_formulas() const {
        Columns columns = columns_;
        columns.push_back(f_);
        std::vector<Expr> formulas;
        for (std::vector<Expr>& column : columns) {
            for (std::size_t i = 0; i < n_; ++i) column[i] = p_[i] * column[i];
            formulas.push_back(sum(column));
        }
        return formulas;
    }

    [[nodiscard]] std::vector<Expr> cramer_formulas() const {
        std::vector<Expr> formulas;
        for (std::size_t j = 0; j <= n_; ++j) {
            Columns columns = columns_;
            if (j < n_) columns[j].assign(p_.begin(), p_.end());
            formulas.push_back(determinant(columns, 0));
        }
        return formulas;
    }

    /// Of the rows from `row` on.
    static Expr determinant(const Columns& columns, std::size_t row) {
        if (columns.empty()) return 1;
        std::vector<Expr> terms;
        for (std::size_t j = 0; j < columns.size(); ++j) {
            Columns others = columns;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(j));
            const Expr term = columns[j][row] * determinant(others, row + 1);
            terms.push_back(j % 2 == 0 ? term : -term);
        }
        return sum(terms);
    }

    [[nodiscard]] bool is_quadratic() const {
        Atoms atoms(blank_);
        Expansion expand(atoms, Brackets::multiplied);
        const auto is_low = [&](const auto& term) {
            std::int64_t total = 0;
            for (const auto& [atom, exponent] : term.first)
                total += atom < n_ ? exponent : atoms[atom].is_constant() ? 0 : 3;
            return total <= 2;
        };
        return std::ranges::all_of(f_, [&](const Expr& f) {
            return is_total(f) && std::ranges::all_of(expand(f), is_low);
        });
    }

    [[nodiscard]] Problem simplified(const std::vector<Expr>& formulas) const {
        constexpr std::size_t effort = 500;
        Reshaper reshape(Atoms(blank_, n_), Goal::fewest_occurrences, effort);
        Problem problem = blank_;
        for (const Expr& formula : formulas) add_function(problem, reshape(formula));
        return problem;
    }

    std::size_t n_;
    Problem blank_;
    std::vector<Expr> f_;
    std::vector<Variable> p_;
    Columns columns_;  ///< Of the Jacobian.
};

}  // namespace enclos::detail
