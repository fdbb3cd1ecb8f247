// `check-sat`: decides the assertions, where a division by zero is any function of its dividend.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <enclos/eval/stop.hpp>
#include <enclos/io/smtlib/host.hpp>
#include <enclos/io/smtlib/model.hpp>

namespace enclos::detail::smtlib {

/// Make it under a `StopScope`.
class Check {
public:
    Check(Terms& terms, const Host& host, Id root) : terms_(terms), host_(host) {
        const RoundingGuard guard;
        Logic& logic = terms.logic;
        if (!terms.leeway || std::ranges::count(logic.below(root), terms.leeway->holds) == 0) {
            decide_consistently(root);
            return;
        }
        // Inside a quantifier, first any value is allowed at each point, and then only zero.
        decide(logic.both(root, terms.leeway->holds));
        if (outcome.decision.answer == Answer::unsat) return;
        Ids strict{root, terms.leeway->fails};
        for (const Hidden& hidden : terms.hidden) {
            if (hidden.division)
                strict.push_back(logic.compare(variable(hidden.variable), deciding::zero, 0));
        }
        decide_consistently(logic.join(Form::all, std::move(strict)));
        if (outcome.decision.answer == Answer::unsat)
            give_up("the answer may depend on a division by zero inside a quantifier");
    }

    deciding::Outcome outcome;
    std::optional<Model> model;

    void give_up(std::string reason) {
        outcome.decision.answer = Answer::unknown;
        outcome.decision.reason = std::move(reason);
        model.reset();
    }

private:
    [[nodiscard]] Expr variable(std::size_t j) const { return terms_.logic.space().variable_at(j); }

    void decide(Id root) {
        const std::uint64_t nodes = outcome.decision.stats.nodes;
        const CallersRounding callers;
        outcome = host_.decide(terms_.logic, root);
        outcome.decision.stats.nodes += nodes;
        outcome.decision.stats.seconds = StopScope::current()->elapsed();
    }

    /// That equal dividends give equal values is required only once a witness may break it.
    void decide_consistently(Id root) {
        Ids parts{root};
        for (bool is_equivalent = true;;) {
            decide(terms_.logic.join(Form::all, parts));
            if (outcome.decision.answer == Answer::unsat && !is_equivalent)
                give_up(
                    "the answer may depend on a division by zero of a value that may be undefined");
            if (outcome.decision.answer != Answer::sat) return model.reset();
            const std::size_t count = parts.size();
            if (!unless_stopped([&] {
                    model.emplace(terms_, root, std::move(outcome.witness));
                    add_lemmas(parts, is_equivalent);
                })) {
                outcome.decision.status = Status::timeout;
                return give_up("the time limit was reached");
            }
            if (parts.size() == count) return;
        }
    }

    /// Those that the model may break. `parts` is sorted, before and after.
    void add_lemmas(Ids& parts, bool& is_equivalent) {
        Logic& logic = terms_.logic;
        const std::size_t count = parts.size();
        const auto& uses = model->divisions_by_zero();
        for (const auto* a = uses.begin(); a != uses.end() && parts.size() < count + 1000; ++a) {
            for (const auto* b = uses.begin(); b != a; ++b) {
                count_work(4);
                if (!model->may_clash(*a, *b)) continue;
                const Id differ = logic.compare(
                    a->dividend, deciding::negative | deciding::positive, b->dividend);
                const Id lemma = logic.either(
                    differ,
                    logic.compare(variable(a->variable), deciding::zero, variable(b->variable)));
                if (std::binary_search(parts.begin(), parts.begin() + count, lemma)) continue;
                parts.push_back(lemma);
                is_equivalent = is_equivalent && Terms::is_everywhere_defined(a->dividend) &&
                                Terms::is_everywhere_defined(b->dividend);
            }
        }
        deciding::sort_and_merge(parts);
    }

    Terms& terms_;
    const Host& host_;
};

}  // namespace enclos::detail::smtlib
