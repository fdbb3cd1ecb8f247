// A system made linear by new columns. Polynomials are expanded, and each monomial becomes a column
// that is the product of two earlier ones, the same for every constraint. A factor that is too
// large to expand gets a column, as does an operation that is not polynomial.
#pragma once

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include <enclos/eval/tape/tape.hpp>
#include <enclos/linear/polytope.hpp>
#include <enclos/support/lean_vector.hpp>
#include <enclos/support/on_demand.hpp>

namespace enclos::detail {

template <OnDemand = void>
class BasicReformulation {
public:
    /// The sum of the terms lies in `range`.
    struct Row {
        LeanVector<LinearTerm> terms;
        Interval range;
    };

    struct Column {
        enum class Kind {
            product,  ///< of the columns `first` and `second`
            sum,      ///< the last term of row `first`, where its coefficient is -1
            opaque,   ///< slot `second` of program `first`
        };
        Kind kind;
        std::size_t first;
        std::size_t second = 0;
    };

    explicit BasicReformulation(const Tape<Interval>& tape)
        : variable_count_(tape.variable_count()) {
        const RoundingGuard guard;
        for (std::size_t c = 0; c < tape.programs.size(); ++c) {
            const Program<Interval>& program = tape.programs[c];
            slots_.clear();
            for (const std::size_t variable : program.variables) slots_.push_back(atom(variable));
            for (const Instruction& step : program.instructions)
                slots_.push_back(expand(program, c, step));
            add_row(slots_[program.root], Interval(program.allowed));
        }
        slots_.clear();
    }

    /// Those that follow the variables.
    [[nodiscard]] const LeanVector<Column>& columns() const { return columns_; }
    [[nodiscard]] const LeanVector<Row>& rows() const { return rows_; }

private:
    using Monomial = LeanVector<std::size_t>;  ///< Columns in order, each as often as its power.
    using Polynomial = std::map<Monomial, Interval>;

    static constexpr std::size_t most_terms = 64;
    static constexpr std::size_t highest_degree = 16;

    static Polynomial atom(std::size_t column) { return {{{column}, 1}}; }
    static Polynomial constant(const Interval& value) {
        return value == Interval(0) ? Polynomial() : Polynomial{{{}, value}};
    }
    static std::size_t degree(const Polynomial& p) {
        std::size_t highest = 0;
        for (const auto& term : p) highest = std::max(highest, term.first.size());
        return highest;
    }

    Polynomial expand(const Program<Interval>& program, std::size_t c, const Instruction& step) {
        const auto offset = [&] {
            return constant(Interval(program.constants[static_cast<std::size_t>(step.extra)]));
        };
        switch (step.code) {
            case Opcode::constant:
                return offset();
            case Opcode::sum: {
                Polynomial total = offset();
                for (auto k = step.first; k < step.last; ++k) {
                    count_work(20 * slots_[program.terms[k].slot].size());
                    const Interval factor(program.terms[k].factor);
                    for (const auto& [monomial, a] : slots_[program.terms[k].slot])
                        total[monomial] = total[monomial] + (k < step.middle ? a : -a) * factor;
                }
                return total;
            }
            case Opcode::multiply:
                return times(slots_[step.first], slots_[step.last]);
            case Opcode::product: {
                Polynomial total = slots_[program.operands[step.first]];
                for (auto k = step.first + 1; k < step.last; ++k)
                    total = times(total, slots_[program.operands[k]]);
                return total;
            }
            case Opcode::square:
                return power(slots_[step.first], 2);
            case Opcode::power:
                if (step.extra >= 0) return power(slots_[step.first], step.extra);
                break;
            case Opcode::divide:
                if (const Polynomial& y = slots_[step.last]; y.size() == 1 && degree(y) == 0)
                    return times(slots_[step.first], constant(Interval(1) / y.begin()->second));
                break;
            case Opcode::call:
                break;
        }
        return atom(add_column({Column::Kind::opaque, c, step.result}));
    }

    Polynomial power(const Polynomial& p, int n) {
        if (n <= 1) return n == 1 ? p : constant(1);
        const Polynomial half = power(p, n / 2);
        const Polynomial square = times(half, half);
        return n % 2 == 0 ? square : times(square, p);
    }

    Polynomial times(const Polynomial& p, const Polynomial& q) {
        const bool is_large = p.size() * q.size() > std::max({most_terms, p.size(), q.size()});
        if (is_large || degree(p) + degree(q) > highest_degree) {
            const Polynomial first = named(p);
            return times(first, &p == &q ? first : named(q));
        }
        count_work(40 * p.size() * q.size());
        Polynomial product;
        for (const auto& [m, a] : p) {
            for (const auto& [n, b] : q) {
                Monomial merged;
                std::ranges::merge(m, n, std::back_inserter(merged));
                product[merged] = product[merged] + a * b;
            }
        }
        return product;
    }

    Polynomial named(const Polynomial& p) {
        add_row(p, 0);
        const std::size_t column = add_column({Column::Kind::sum, rows_.size() - 1});
        rows_.back().terms.push_back({column, -1});
        return atom(column);
    }

    void add_row(const Polynomial& p, const Interval& range) {
        Row row{{}, range};
        for (const auto& [monomial, a] : p) {
            if (monomial.empty()) {
                row.range = row.range - a;
            } else if (a != Interval(0)) {
                row.terms.push_back({column_of(monomial), a});
            }
        }
        rows_.push_back(std::move(row));
    }

    /// Squares are taken wherever there are any, since they have one sign: x^3 y^2 is (x y)^2 x.
    std::size_t column_of(const Monomial& monomial) {
        count_work(20);
        if (monomial.size() == 1) return monomial[0];
        if (const auto known = known_.find(monomial); known != known_.end()) return known->second;
        Monomial root;
        Monomial odd;
        for (std::size_t k = 0; k < monomial.size(); ++k) {
            const bool paired = k + 1 < monomial.size() && monomial[k] == monomial[k + 1];
            (paired ? root : odd).push_back(monomial[k]);
            k += paired ? 1 : 0;
        }
        Monomial first = root;
        if (!odd.empty()) {
            first = monomial;
            first.erase(std::ranges::find(first, odd.back()));
        }
        const std::size_t left = column_of(first);
        const std::size_t right = odd.empty() ? left : odd.back();
        return known_[monomial] = add_column({Column::Kind::product, left, right});
    }

    std::size_t add_column(const Column& column) {
        columns_.push_back(column);
        return variable_count_ + columns_.size() - 1;
    }

    std::size_t variable_count_;
    LeanVector<Column> columns_;
    LeanVector<Row> rows_;
    LeanVector<Polynomial> slots_;
    std::map<Monomial, std::size_t> known_;
};

using Reformulation = BasicReformulation<>;

}  // namespace enclos::detail
