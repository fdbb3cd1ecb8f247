// Narrows the terms of a lifted form by its sums and links, in sweeps forward and back.
#pragma once

#include <array>
#include <memory>

#include <enclos/contract/contractor.hpp>
#include <enclos/optimize/lifting/lifted_form.hpp>

namespace enclos::detail::lifting {

/// The range of each term on the box in hand. Call under a guard.
template <OnDemand Demand = void>
class Propagation {
public:
    using Form = LiftedForm<Demand>;

    Propagation(std::shared_ptr<const Form> form, LeanVector<Cloned<ScalarFunction>> functions)
        : functions_(std::move(functions)),
          form_(std::move(form)),
          bounds_(form_->bounds),
          is_due_(form_->term_count() + form_->links.size(), 1) {}

    [[nodiscard]] const LeanVector<Range>& bounds() const { return bounds_; }
    const Range& operator[](TermId term) const { return bounds_[term]; }
    [[nodiscard]] std::uint64_t revisions() const { return revisions_; }

    /// Goes back to the whole domain, with every rule due. False if that is empty.
    bool restart() {
        bounds_ = form_->bounds;
        is_due_.assign(is_due_.size(), 1);
        return std::ranges::none_of(bounds_, &Range::is_empty);
    }

    /// False if nothing is left.
    bool narrow(TermId term, Range allowed) {
        Range& own = bounds_[term];
        if (!sticks_out(own, allowed)) return true;
        allowed = intersect(own, allowed);
        if (form_->is_integer[term]) allowed = integers_in(allowed);
        if (allowed.is_empty()) return false;
        if (matters(own, allowed)) {
            for (const typename Form::Rule rule : form_->rules_of[term]) is_due_[rule] = 1;
        }
        own = allowed;
        return true;
    }

    /// False if nothing is left.
    bool run() {
        constexpr int most_sweeps = 8;
        const LeanVector<typename Form::Rule>& rules = form_->rules;
        bool was_busy = true;
        for (int sweep = 0; sweep < most_sweeps && was_busy; ++sweep) {
            was_busy = false;
            if (!exclude()) return false;
            work_done += rules.size() / 2;
            for (std::size_t k = 0; k < rules.size(); ++k) {
                const auto rule = rules[sweep % 2 == 0 ? k : rules.size() - 1 - k];
                if (is_due_[rule] == 0) continue;
                if (poll_stop()) return true;
                was_busy = true;
                ++revisions_;
                if (!(form_->is_link(rule) ? revise(form_->link_of(rule)) : revise_sum(rule)))
                    return false;
                is_due_[rule] = 0;
            }
        }
        return exclude();
    }

    ScalarFunction& function_of(const Link& link) { return *functions_[link.function]; }

private:
    /// A bound that moves by its own size counts, however wide the range stays.
    static bool matters(const Range& before, const Range& after) {
        constexpr double ratio = 0.05;
        const double length = width(before);
        const auto moves = [&](double from, double to) {
            return from != to && std::abs(from - to) >= ratio * std::min(length, 1 + std::abs(to));
        };
        return moves(before.lo(), after.lo()) || moves(before.hi(), after.hi());
    }

    bool exclude() {
        for (const auto& [term, value] : form_->exclusions) {
            const Range range = bounds_[term];
            if (range == Range(value)) return false;
            if (!form_->is_integer[term]) continue;
            const Range step(value);
            if (range.lo() == value && !narrow(term, step + Range(1, endless))) return false;
            if (range.hi() == value && !narrow(term, step - Range(1, endless))) return false;
        }
        return true;
    }

    bool revise_sum(TermId sum) {
        const std::span<const Addend> addends = form_->addends[sum];
        work_done += 6 + 5 * addends.size();
        if (partial_.size() < addends.size()) partial_.resize(addends.size());
        Range total = form_->offsets[sum];
        for (std::size_t k = 0; k < addends.size(); ++k) {
            const Range part = addends[k].factor * bounds_[addends[k].term];
            partial_[k] = {total, part};
            total = total + part;
        }
        if (!narrow(sum, total)) return false;
        Range rest = bounds_[sum];
        if (!sticks_out(total, rest)) return true;
        for (std::size_t k = addends.size(); k-- > 0;) {
            const auto& [before, part] = partial_[k];
            const auto& [term, factor] = addends[k];
            const Range allowed = rest - before;
            if (sticks_out(part, allowed) && !contains(factor, 0) &&
                !narrow(term, allowed / factor))
                return false;
            rest = rest - part;
        }
        return true;
    }

    bool revise(const Link& link) {
        const TermId w = link.result;
        const TermId u = link.operands[0];
        if (link.kind == LinkKind::product) {
            const TermId v = link.operands[1];
            work_done += 16;
            const Range product = bounds_[u] * bounds_[v];
            if (!narrow(w, product)) return false;
            return !sticks_out(product, bounds_[w]) ||
                   (narrow(u, mul_rev(bounds_[v], bounds_[w], bounds_[u])) &&
                    narrow(v, mul_rev(bounds_[u], bounds_[w], bounds_[v])));
        }
        if (link.kind == LinkKind::call) return revise_call(link);
        if (link.kind == LinkKind::perspective) return true;
        ScalarFunction& g = function_of(link);
        const Interval t(bounds_[u]);
        return narrow(w, Range(g.range(t))) &&
               narrow(u, Range(g.preimage(Interval(bounds_[w]), t)));
    }

    bool revise_call(const Link& link) {
        work_done += 100;
        const Operator& op = *link.op;
        std::array<Interval, max_arity> x;
        for (std::size_t k = 0; k < link.arity; ++k) x[k] = Interval(bounds_[link.operands[k]]);
        if (!narrow(link.result, Range(op.rules.value(op, x.data())))) return false;
        op.rules.reverse(op, Interval(bounds_[link.result]), x.data());
        for (std::size_t k = 0; k < link.arity; ++k) {
            if (!narrow(link.operands[k], Range(x[k]))) return false;
        }
        return true;
    }

    struct Partial {
        Range before;
        Range part;
    };

    LeanVector<Cloned<ScalarFunction>> functions_;
    std::shared_ptr<const Form> form_;
    LeanVector<Range> bounds_;
    LeanVector<std::uint8_t> is_due_;
    LeanVector<Partial> partial_;
    std::uint64_t revisions_ = 0;
};

}  // namespace enclos::detail::lifting
