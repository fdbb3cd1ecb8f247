// Tries to decide one formula exactly, again and again on a growing budget, for a share of the
// work that the search spends on it. Call under a guard.
#pragma once

#include <cmath>
#include <optional>

#include <enclos/decide/cells/covering.hpp>
#include <enclos/decide/cells/translation.hpp>
#include <enclos/eval/stop.hpp>

namespace enclos::detail::deciding {

class ExactAttempts {
public:
    /// Whether a later attempt may still succeed.
    [[nodiscard]] bool is_alive() const { return is_alive_; }
    [[nodiscard]] bool is_due() const { return is_alive_ && credit_ >= 0; }

    void earn(double work) { credit_ += is_equivalent_ ? work : work / 16; }

    /// On the conjunction of `roots`, all of whose solutions lie in the box. If it holds somewhere,
    /// its free variables get their values in `witness`.
    Truth attempt(const Logic& logic, const Ids& roots, const Box& box, Values& witness) {
        constexpr std::size_t most_words = 200'000;
        const double steps = first_steps * std::pow(growth, static_cast<double>(count_));
        Budget budget(Allowance{static_cast<std::uint64_t>(steps), most_words});
        const Ring ring(budget);
        Translation translate(ring, logic, box);
        const auto decide = [&] {
            SignFormula formula = translate(roots);
            formula.prepare(ring, count_);
            Covering covering(ring, formula);
            if (!covering.is_satisfiable()) return false;
            for (std::size_t k = 0; translate.is_equivalent && k < formula.unknowns.size(); ++k) {
                const SignFormula::Unknown& unknown = formula.unknowns[k];
                if (unknown.variable && unknown.block == 0)
                    witness[*unknown.variable] = covering.value_at(k + 1);
            }
            return true;
        };
        const std::optional<bool> holds = budget.attempt(decide);
        ++count_;
        work_done += budget.spent();
        credit_ -= static_cast<double>(budget.spent());
        is_equivalent_ = is_equivalent_ && translate.is_equivalent;
        is_alive_ = !holds && !translate.is_impossible &&
                    steps < (is_equivalent_ ? most_steps : most_weak_steps);
        if (!holds || (*holds && !is_equivalent_)) return Truth::maybe;
        return *holds ? Truth::yes : Truth::no;
    }

private:
    static constexpr double first_steps = 1e6;
    static constexpr double growth = 1.7;
    static constexpr double most_steps = 2e10;
    /// With functions that are only described, little is refuted that takes long.
    static constexpr double most_weak_steps = 3e7;

    std::uint64_t count_ = 0;
    double credit_ = 0;
    bool is_alive_ = true;
    bool is_equivalent_ = true;
};

}  // namespace enclos::detail::deciding
