// Turns an expression in one argument into a program. Linear combinations are gathered, and a few
// patterns in which the argument occurs twice become steps in which it occurs once.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <enclos/model/constants.hpp>
#include <enclos/model/dag/node_map.hpp>
#include <enclos/optimize/curves/program.hpp>

namespace enclos::detail::curves {

inline Step step_of(Action action, std::uint32_t x, int n = 0, Range a = Range(0)) {
    Step step;
    step.action = action;
    step.arity = 1;
    step.operands[0] = x;
    step.n = n;
    step.a = a;
    return step;
}

template <OnDemand = void>
class ProgramWriter {
public:
    explicit ProgramWriter(Constants<Interval>& constants) : constants_(&constants) {
        steps_.reserve(16);
        steps_.emplace_back();
    }

    /// Call under a guard.
    Program write(const Node& root, const Node& argument) && {
        const auto is_leaf = [&](const Node& node) { return &node == &argument || node.constant; };
        const LeanVector<const Node*> order = postorder(root, is_leaf);
        forms_.reserve(order.size());
        for (const Node* node : order) {
            work_done += 60;
            count_work(10);
            Form form = node == &argument ? single(0) : form_for(*node);
            places_[node] = forms_.size();
            forms_.push_back(std::move(form));
        }
        return used_steps(slot_of(forms_.back()));
    }

private:
    /// So that a shared sum is not copied again and again.
    static constexpr std::size_t most_terms = 40;
    static constexpr int highest_degree = 32;

    struct Term {
        std::uint32_t slot;
        Range factor;
    };
    struct Form {
        LeanVector<Term> terms;
        Range shift;

        [[nodiscard]] bool is_multiple() const { return terms.size() == 1 && shift == Range(0); }
    };

    static Form single(std::uint32_t slot, Range factor = Range(1), Range shift = Range(0)) {
        Form form;
        form.terms.push_back({slot, factor});
        form.shift = shift;
        return form;
    }

    static Form scaled(Form form, Range factor) {
        for (Term& term : form.terms) term.factor = term.factor * factor;
        form.shift = form.shift * factor;
        return form;
    }

    /// A recent equal step serves again. Equal intervals may hold different numbers, unless points.
    std::uint32_t add(const Step& step) {
        if (width(step.a) == 0 && width(step.b) == 0) {
            for (std::size_t k = steps_.size() - 1; k > 0 && k + most_terms > steps_.size(); --k) {
                if (steps_[k] == step) return static_cast<std::uint32_t>(k);
            }
        }
        steps_.push_back(step);
        return static_cast<std::uint32_t>(steps_.size() - 1);
    }

    std::uint32_t add_binary(Action action, std::uint32_t x, std::uint32_t y, Range a = Range(0)) {
        Step step = step_of(action, x, 0, a);
        step.arity = 2;
        step.operands[1] = y;
        return add(step);
    }

    Form& operand(const Node& node, std::size_t k) {
        return forms_[places_[node.operands[k].get()]];
    }

    Form form_for(const Node& node) {
        Form form;
        if (node.constant) {
            form.shift = Range((*constants_)(node).range);
            return form;
        }
        switch (node.kind) {
            case Kind::negation:
                return scaled(operand(node, 0), Range(-1));
            case Kind::sum:
                for (std::size_t k = 0; k < node.operands.size(); ++k)
                    add_to(form, operand(node, k));
                return form;
            case Kind::product:
                return product(node);
            case Kind::quotient:
                return quotient(operand(node, 0), operand(node, 1));
            case Kind::power:
                return single(power(slot_of(operand(node, 0)), node.exponent));
            case Kind::call:
                return call(node);
            default:
                throw std::logic_error("this function depends on more than its argument");
        }
    }

    void add_to(Form& total, const Form& form) {
        total.shift = total.shift + form.shift;
        for (const Term& term : form.terms) {
            Term* same = std::find_if(total.terms.begin(), total.terms.end(),
                                      [&](const Term& other) { return other.slot == term.slot; });
            if (same == total.terms.end()) {
                total.terms.push_back(term);
            } else {
                same->factor = same->factor + term.factor;
            }
        }
        if (total.terms.size() > most_terms) slot_of(total);
    }

    /// A slot as a positive power of another, or of itself.
    [[nodiscard]] std::pair<std::uint32_t, int> as_power(std::uint32_t slot) const {
        const Step& step = steps_[slot];
        if (step.action != Action::power || step.n <= 0 || step.n > highest_degree)
            return {slot, 1};
        return {step.operands[0], step.n};
    }

    /// Any slot is a power of some base, if only the first of itself.
    struct RealPower {
        std::uint32_t base;
        Range exponent;
        bool is_real;  ///< It needs a base of at least 0,
        bool is_open;  ///< which may not be 0 either.
    };

    [[nodiscard]] RealPower as_real_power(std::uint32_t slot) const {
        const Step& step = steps_[slot];
        const std::uint32_t base = step.operands[0];
        if (step.action == Action::sqrt) return {base, Range(0.5), true, false};
        if (step.action == Action::power && step.n != 0)
            return {base, Range(step.n), false, step.n < 0};
        if (step.action == Action::real_power && is_bounded(step.a) && !contains(step.a, 0))
            return {base, step.a, true, step.n == 1 || step.a.hi() < 0};
        return {slot, Range(1), false, false};
    }

    /// x y, or x / y for a `sign` of -1, as one step if they are powers of one base and either is
    /// real.
    std::uint32_t combine(std::uint32_t x, std::uint32_t y, int sign) {
        const RealPower first = as_real_power(x);
        const RealPower second = as_real_power(y);
        const Range exponent = first.exponent + Range(sign) * second.exponent;
        if (first.base != second.base || !(first.is_real || second.is_real))
            return add_binary(sign > 0 ? Action::product : Action::quotient, x, y);
        const bool is_open = first.is_open || second.is_open || sign < 0;
        return add(step_of(Action::real_power, first.base, is_open ? 1 : 0, exponent));
    }

    std::uint32_t power(std::uint32_t slot, int n) {
        if (n == 1) return slot;
        if (const RealPower x = as_real_power(slot); x.is_real && n != 0) {
            return add(
                step_of(Action::real_power, x.base, x.is_open ? 1 : 0, x.exponent * Range(n)));
        }
        if (magnitude(n) > highest_degree) return add(step_of(Action::power, slot, n));
        const auto [base, degree] = as_power(slot);
        return add(step_of(Action::power, base, degree * n));
    }

    Form product(const Node& node) {
        Range factor(1);
        Form result;
        Form* so_far = nullptr;
        for (std::size_t k = 0; k < node.operands.size(); ++k) {
            Form& next = operand(node, k);
            if (next.terms.empty()) {
                factor = factor * next.shift;
            } else if (so_far == nullptr) {
                so_far = &next;
            } else {
                result = times(*so_far, next);
                so_far = &result;
            }
        }
        return scaled(so_far == nullptr ? result : *so_far, factor);
    }

    Form times(Form& x, Form& y) {
        if (Form form; with_entropy(x, y, form) || with_entropy(y, x, form)) return form;
        const Term first = term_of(x);
        const Term second = term_of(y);
        const auto [base, degree] = as_power(first.slot);
        const auto [other_base, other_degree] = as_power(second.slot);
        return single(base == other_base ? power(base, degree + other_degree)
                                         : combine(first.slot, second.slot, 1),
                      first.factor * second.factor);
    }

    /// x (a ln x + b) is a (x ln x) + b x, which is bounded beside 0.
    bool with_entropy(const Form& x, const Form& y, Form& result) {
        if (!x.is_multiple() || y.terms.size() != 1) return false;
        const std::uint32_t slot = x.terms[0].slot;
        const Step& step = steps_[y.terms[0].slot];
        if (step.action != Action::log || step.operands[0] != slot) return false;
        result = single(add(step_of(Action::entropy, slot)), y.terms[0].factor);
        if (y.shift != Range(0)) result.terms.push_back({slot, y.shift});
        result = scaled(std::move(result), x.terms[0].factor);
        return true;
    }

    Form quotient(Form& x, Form& y) {
        if (y.terms.empty()) return scaled(x, Range(1) / y.shift);
        if (x.terms.empty()) return single(power(slot_of(y), -1), x.shift);
        if (x.terms.size() == 1 && y.terms.size() == 1 && x.terms[0].slot == y.terms[0].slot) {
            // (a u + b) / (c u + d) = a/c + (b - d a/c) / (c u + d), which cancels if d/c is large.
            const Range c = y.terms[0].factor;
            const Range d = y.shift;
            if (mag(d / c) <= 1e3 && !contains(c, 0)) {
                const Range limit = x.terms[0].factor / c;
                const Range rest = x.shift - d * limit;
                Form divisor = y;
                return single(power(slot_of(divisor), -1), rest, limit);
            }
        }
        const Term top = term_of(x);
        return single(combine(top.slot, slot_of(y), -1), top.factor);
    }

    Form call(const Node& node) {
        const Action action = action_of(node.op);
        Form& x = operand(node, 0);
        if (action == Action::pow && operand(node, 1).terms.empty())
            return single(add(step_of(Action::real_power, slot_of(x), 0, operand(node, 1).shift)));
        if (action == Action::pow && x.terms.empty() && x.shift.lo() > 0) {
            Form exponent = scaled(operand(node, 1), log(x.shift));
            return single(add(step_of(Action::exp, slot_of(exponent))));
        }
        if (action == Action::log && x.is_multiple() && x.terms[0].factor.lo() > 0) {
            return single(add(step_of(action, x.terms[0].slot)), Range(1), log(x.terms[0].factor));
        }
        if (action == Action::exp && x.terms.size() == 1 && mag(x.shift) < 50 &&
            steps_[x.terms[0].slot].action == Action::log) {
            const std::uint32_t base = steps_[x.terms[0].slot].operands[0];
            const Range factor = x.shift == Range(0) ? Range(1) : exp(x.shift);
            return single(add(step_of(Action::real_power, base, 1, x.terms[0].factor)), factor);
        }
        if (action == Action::sqrt) {
            const auto [base, degree] = as_power(slot_of(x));
            if (degree == 2) return single(add(step_of(Action::abs, base)));
        }
        if (action < Action::tan) return single(add(step_of(action, slot_of(x))));
        Step step = step_of(action, 0);
        step.op = node.op;
        step.arity = static_cast<std::uint32_t>(node.operands.size());
        for (std::size_t k = 0; k < step.arity; ++k) {
            if (operand(node, k).terms.empty()) step.n |= 1 << k;
            step.operands[k] = slot_of(operand(node, k));
        }
        return single(add(step));
    }

    Term term_of(Form& form) {
        return form.is_multiple() ? form.terms[0] : Term{slot_of(form), Range(1)};
    }

    /// Writes the steps of a form, which then names their result.
    std::uint32_t slot_of(Form& form) {
        if (form.terms.empty()) {
            Step step = step_of(Action::constant, 0, 0, form.shift);
            step.arity = 0;
            return add(step);
        }
        gather_polynomial(form);
        std::uint32_t slot = form.terms[0].slot;
        if (form.terms[0].factor != Range(1) || form.shift != Range(0)) {
            Step step = step_of(Action::affine, slot, 0, form.terms[0].factor);
            step.b = form.shift;
            slot = add(step);
        }
        for (std::size_t k = 1; k < form.terms.size(); ++k)
            slot = add_binary(Action::sum, slot, form.terms[k].slot, form.terms[k].factor);
        form.terms.resize(1);
        form.terms[0] = {slot, Range(1)};
        form.shift = Range(0);
        return slot;
    }

    /// Horner's form is tighter than a sum of powers, and has a sign on a ray.
    void gather_polynomial(Form& form) {
        const auto is_monomial = [this](const Term& term) {
            return as_power(term.slot).first == 0;
        };
        int degree = 0;
        int count = 0;
        for (const Term& term : form.terms) {
            if (!is_monomial(term)) continue;
            degree = std::max(degree, as_power(term.slot).second);
            ++count;
        }
        if (count < 2 || degree < 2) return;
        const auto size = static_cast<std::size_t>(degree) + 1;
        const std::size_t first = coefficients_.size();
        coefficients_.resize(first + 3 * size - 3, Range(0));
        Range* c = &coefficients_[first];
        c[degree] = std::exchange(form.shift, Range(0));
        for (const Term& term : form.terms) {
            if (!is_monomial(term)) continue;
            Range& coefficient = c[degree - as_power(term.slot).second];
            coefficient = coefficient + term.factor;
        }
        for (int n = degree; n > degree - 2; c += n + 1, --n) {
            for (int k = 0; k < n; ++k) c[n + 1 + k] = c[k] * Range(n - k);
        }
        Step step = step_of(Action::polynomial, 0, degree);
        step.first = static_cast<std::uint32_t>(first);
        form.terms.erase_if(is_monomial);
        form.terms.push_back({add(step), Range(1)});
        std::swap(form.terms.front(), form.terms.back());
    }

    /// A step that a pattern made needless leaves its domain to the step that replaced it.
    Program used_steps(std::uint32_t result) {
        LeanVector<std::uint32_t> places(result + std::size_t{1}, 0);
        places[result] = 1;
        for (std::uint32_t k = result; k > 0; --k) {
            for (std::size_t j = 0; places[k] != 0 && j < steps_[k].arity; ++j)
                places[steps_[k].operands[j]] = 1;
        }
        places[0] = 0;
        std::uint32_t size = 1;
        for (std::uint32_t k = 1; k <= result; ++k) {
            if (places[k] == 0) continue;
            steps_[size] = steps_[k];
            for (std::uint32_t& slot : steps_[size].operands) slot = places[slot];
            places[k] = size++;
        }
        steps_.resize(size);
        return {std::move(steps_), std::move(coefficients_)};
    }

    Constants<Interval>* constants_;
    LeanVector<Step> steps_;
    LeanVector<Range> coefficients_;
    LeanVector<Form> forms_;
    NodeMap<std::size_t> places_;
};

}  // namespace enclos::detail::curves
