// From the expression of a term to its value, on a stack of its own.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

#include <enclos/io/smtlib/functions.hpp>
#include <enclos/io/smtlib/symbols.hpp>
#include <enclos/support/nearest_name.hpp>

namespace enclos::detail::smtlib {

/// It refers to the syntax. Its members throw ParseError or Unsupported.
class TermReader {
public:
    TermReader(const Syntax& syntax, bool has_total_division)
        : terms(has_total_division), syntax_(syntax) {}

    Terms terms;
    Symbols globals;
    /// Then an unknown name is taken for a function of that logic.
    bool has_foreign_logic = false;

    Term read(Item item) {
        if (++reads_ > 4) syntax_.fail(item, "ranges are nested too deeply");
        const std::size_t depth = frames_.size();
        for (begin(item); frames_.size() > depth;) {
            const Item at = frames_.back().item;
            try {
                advance();
            } catch (const std::invalid_argument& error) {
                syntax_.fail(at, error.what());
            }
        }
        --reads_;
        Term result = std::move(values_.back());
        values_.pop_back();
        return result;
    }

    /// An integer serves as a real.
    Term read(Item item, Sort sort) { return as_sort(read(item), sort, item); }

    /// After an exception.
    void recover() {
        frames_.clear();
        values_.clear();
        locals_.cut_to(0);
        first_visible_ = terms.quantifier_depth = reads_ = 0;
        visible_globals_ = every_global;
        terms.is_trial = false;
    }

    [[nodiscard]] Sort sort_of(Item item) const {
        if (syntax_.is_list(item)) throw Unsupported();
        const std::string name = syntax_.name(item);
        if (name == "Bool" || name == "Int" || name == "Real")
            return name == "Bool" ? Sort::boolean : name == "Int" ? Sort::integer : Sort::real;
        const Symbol* symbol = global(Symbols::of_sort(name));
        if (symbol != nullptr && symbol->is_supported) return symbol->term.sort;
        if (symbol != nullptr || has_foreign_logic || name == "String" || name == "RegLan" ||
            name == "RoundingMode" || name.starts_with("Float"))
            throw Unsupported();
        syntax_.fail_expected(item, "Bool, Int or Real");
    }

    /// That x lies in dReal's `[lo, hi]`, if the parts from the `first` on are one.
    Term in_range(const Term& x, const Items& parts, std::size_t first) {
        if (parts.size() == first) return {};
        if (parts.size() != first + 5 || syntax_.text(parts[first]) != "[" ||
            syntax_.text(parts[first + 2]) != "," || syntax_.text(parts[first + 4]) != "]" ||
            x.sort == Sort::boolean)
            syntax_.fail_expected(parts[first], "')', or for a number a range such as [0, 1]");
        constexpr Signs at_most = deciding::negative | deciding::zero;
        const std::array sides{terms.compare(read(parts[first + 1], Sort::real), at_most, x),
                               terms.compare(x, at_most, read(parts[first + 3], Sort::real))};
        return terms.join(Form::all, sides);
    }

    void define(Item name, Symbol symbol) {
        if (globals.find(symbol.name) != nullptr || symbol.name == "true" || symbol.name == "false")
            syntax_.fail(name, in_quotes(syntax_.text(name)) + " is already declared");
        globals.add(std::move(symbol));
    }

    /// Reads the body on stand-ins, so that its mistakes show where it is defined.
    void check(const Symbol& function) {
        ++terms.quantifier_depth;
        terms.is_trial = true;
        for (const auto& [name, sort] : function.parameters) locals_.add({name, stand_in(sort)});
        read(function.body, function.term.sort);
        recover();
    }

    /// Once a function may have lost its definition.
    void forget_calls() { calls_.clear(); }

private:
    static constexpr std::size_t every_global = ~std::size_t{0};

    enum class Stage : std::uint8_t {
        start,
        operands,
        bindings,
        let_body,
        quantifier_body,
        call_body,
        annotated
    };

    struct Frame {
        Item item;
        Stage stage = Stage::start;
        Item next = 0;
        std::size_t first_value = 0;
        std::size_t first_local = 0;
        std::size_t first_visible = 0;
        std::size_t visible_globals = 0;
        Ids variables = {};
        std::string call = {};
    };

    /// No constant, since an operation may refuse a particular one.
    static Term stand_in(Sort sort) {
        return sort == Sort::boolean ? Term() : Term::number(sort, Variable(0));
    }

    [[nodiscard]] const Symbol* global(const std::string& name) const {
        return globals.find_before(name, visible_globals_);
    }

    [[nodiscard]] Term as_sort(Term term, Sort sort, Item item) const {
        if (term.sort != sort && (term.sort != Sort::integer || sort != Sort::real))
            syntax_.fail_expected(item, sort == Sort::boolean   ? "a Boolean"
                                        : sort == Sort::integer ? "an integer"
                                                                : "a number");
        term.sort = sort;
        return term;
    }

    void begin(Item item) {
        count_work(10);
        frames_.push_back({item, Stage::start, 0, values_.size(), locals_.size(), first_visible_,
                           visible_globals_});
    }

    void enter(Stage stage, Item item) {
        frames_.back().stage = stage;
        begin(item);
    }

    void finish(Term result) {
        const Frame& frame = frames_.back();
        values_.resize(frame.first_value);
        locals_.cut_to(frame.first_local);
        first_visible_ = frame.first_visible;
        visible_globals_ = frame.visible_globals;
        frames_.pop_back();
        values_.push_back(std::move(result));
    }

    void advance() {
        Frame& frame = frames_.back();
        const Item head = frame.item + 1;
        switch (frame.stage) {
            case Stage::start:
                return syntax_.is_list(frame.item) ? start(frame.item) : finish(leaf(frame.item));
            case Stage::operands:
                if (frame.next == syntax_.after(frame.item)) return apply(head);
                return begin(std::exchange(frame.next, syntax_.after(frame.next)));
            case Stage::bindings:
                return bind_next(frame, head + 1);
            case Stage::let_body:
                return finish(values_.back());
            case Stage::quantifier_body:
                return finish(quantified(frame, syntax_.text(head) == "forall"));
            case Stage::call_body:
                values_.back() =
                    as_sort(values_.back(), globals.all()[visible_globals_].term.sort, frame.item);
                calls_.emplace(std::move(frame.call), values_.back());
                return finish(values_.back());
            case Stage::annotated:
                name_term(frame.item);
                return finish(values_.back());
        }
    }

    Term leaf(Item item) {
        if (syntax_.lexeme(item) == Lexeme::number) return number_of(syntax_.text(item));
        if (syntax_.lexeme(item) == Lexeme::string || syntax_.text(item).starts_with('#'))
            throw Unsupported();
        const std::string name = syntax_.name(item);
        const Symbol* symbol = locals_.find(name, first_visible_);
        if (symbol == nullptr) symbol = global(name);
        if (symbol != nullptr) {
            if (!symbol->is_supported) throw Unsupported();
            if (!symbol->parameters.empty())
                syntax_.fail(item, in_quotes(name) + " needs arguments");
            count_work(symbol->term.cases.size());
            return symbol->term;
        }
        if (name == "true" || name == "false") return name == "true" ? Term() : Term().negated();
        if (name == "pi" || name == "real.pi") return Term::number(Sort::real, pi);
        fail_unknown(item);
    }

    [[noreturn]] void fail_unknown(Item item) const {
        if (has_foreign_logic) throw Unsupported();
        const std::string name = syntax_.name(item);
        NearestName nearest(name);
        for (const Symbol& symbol : globals.all()) {
            if (!symbol.name.starts_with('|')) nearest.offer(symbol.name);
        }
        syntax_.fail(item, in_quotes(name) + " is not declared" + nearest.suggestion());
    }

    void start(Item item) {
        const Items parts = syntax_.parts(item, "a term");
        if (parts.empty()) syntax_.fail_expected(item, "a term");
        const std::string_view head = syntax_.text(parts[0]);
        if (head == "_" || head == "match" ||
            (syntax_.is_list(parts[0]) && !is_divisibility(parts[0])))
            throw Unsupported();
        const bool is_quantifier = head == "forall" || head == "exists";
        if (head == "!" || head == "as") {
            if (parts.size() < 3)
                syntax_.fail(item, in_quotes(head) + " takes a term, and more after it");
            return enter(head == "!" ? Stage::annotated : Stage::let_body, parts[1]);
        }
        frames_.back().stage = head == "let" ? Stage::bindings : Stage::operands;
        frames_.back().next = head == "let" ? parts[0] + 2 : syntax_.after(parts[0]);
        if (head != "let" && !is_quantifier) return;
        if (parts.size() != 3 || !syntax_.is_list(parts[1]))
            syntax_.fail(item, in_quotes(head) + " takes a list of bindings and a term");
        if (is_quantifier) start_quantifier(parts[1], parts[2]);
    }

    /// `(_ divisible n)`
    [[nodiscard]] bool is_divisibility(Item list) const {
        return syntax_.after(list) == list + 4 && syntax_.text(list + 1) == "_" &&
               syntax_.text(list + 2) == "divisible" && syntax_.lexeme(list + 3) == Lexeme::number;
    }

    /// No binding sees another of its list.
    void bind_next(Frame& frame, Item bindings) {
        if (frame.next < syntax_.after(bindings)) {
            const Items pair = syntax_.parts(frame.next, "a name and a term, in brackets");
            if (pair.size() != 2) syntax_.fail_expected(frame.next, "a name and a term");
            frame.next = syntax_.after(frame.next);
            return begin(pair[1]);
        }
        std::size_t k = frame.first_value;
        for (const Item pair : syntax_.parts(bindings, "bindings"))
            bind(pair + 1, std::move(values_[k++]));
        enter(Stage::let_body, syntax_.after(bindings));
    }

    void bind(Item item, Term term) {
        std::string name = syntax_.name(item);
        if (locals_.find(name, frames_.back().first_local) != nullptr)
            syntax_.fail(item, in_quotes(name) + " is bound twice");
        locals_.add({std::move(name), std::move(term)});
    }

    /// Leaves the range of each variable among the values, before that of the body.
    void start_quantifier(Item bindings, Item body) {
        if (++terms.quantifier_depth > limits::nesting)
            syntax_.fail_limit_at(bindings, limits::nesting, "nested quantifiers");
        for (const Item binding : syntax_.parts(bindings, "variables")) {
            const Items parts = syntax_.parts(binding, "a name and a sort, in brackets");
            if (parts.size() < 2) syntax_.fail_expected(binding, "a name and a sort");
            const Sort sort = sort_of(parts[1]);
            frames_.back().variables.push_back(terms.logic.variable_count());
            const Term x = terms.variable(sort);
            Term range = in_range(x, parts, 2);
            values_.push_back(std::move(range));
            bind(parts[0], x);
        }
        if (frames_.back().variables.empty())
            syntax_.fail_expected(bindings, "at least one variable");
        enter(Stage::quantifier_body, body);
    }

    Term quantified(const Frame& frame, bool is_universal) {
        --terms.quantifier_depth;
        Term& body = values_.back();
        body = as_sort(body, Sort::boolean, syntax_.after(frame.item + 2));
        if (is_universal) body = body.negated();
        const Term inside = terms.join(
            Form::all, {&values_[frame.first_value], values_.size() - frame.first_value});
        const Term some{Sort::boolean,
                        terms.logic.quantify(Form::exists, frame.variables, inside.holds),
                        terms.logic.quantify_anew(Form::forall, frame.variables, inside.fails)};
        return is_universal ? some.negated() : some;
    }

    void name_term(Item annotation) {
        const Items parts = syntax_.parts(annotation, "an annotation");
        if (syntax_.lexeme(parts[2]) != Lexeme::keyword)
            syntax_.fail_expected(parts[2], "a keyword");
        for (std::size_t k = 2;
             k + 1 < parts.size() && terms.quantifier_depth + first_visible_ == 0; ++k) {
            if (syntax_.text(parts[k]) == ":named")
                define(parts[k + 1], {syntax_.name(parts[k + 1]), values_.back()});
        }
    }

    void apply(Item head) {
        const std::span<Term> operands(values_.data() + frames_.back().first_value,
                                       values_.size() - frames_.back().first_value);
        if (syntax_.is_list(head)) {
            values_.push_back(number_of(syntax_.text(head + 3)));
            const Term rest = *Application(
                terms, "mod", {&values_[frames_.back().first_value], operands.size() + 1})();
            return finish(terms.compare(rest, deciding::zero, Term::number(Sort::integer, 0)));
        }
        const std::string name = syntax_.name(head);
        if (const Symbol* function = global(name)) return call_defined(*function, head, operands);
        std::optional<Term> result = Application(terms, name, operands)();
        if (!result) fail_unknown(head);
        finish(std::move(*result));
    }

    /// A call on the same values is read once, or nested definitions would take exponential time.
    void call_defined(const Symbol& function, Item head, std::span<Term> operands) {
        if (!function.is_supported) throw Unsupported();
        if (operands.size() != function.parameters.size() || operands.empty())
            syntax_.fail(head, in_quotes(function.name) + " takes " +
                                   std::to_string(function.parameters.size()) + " arguments");
        const auto place = static_cast<std::size_t>(&function - globals.all().data());
        std::string key(1, terms.quantifier_depth > 0 ? '1' : '0');
        deciding::add_to_key(key, place);
        Item item = head;
        for (std::size_t k = 0; k < operands.size(); ++k) {
            const Term& x = operands[k] =
                as_sort(operands[k], function.parameters[k].second, item = syntax_.after(item));
            for (const std::size_t number : {x.holds, x.fails, x.cases.size()})
                deciding::add_to_key(key, number);
            for (const Case& each : x.cases) {
                deciding::add_to_key(key, each.value.node().get());
                deciding::add_to_key(key, 2 * each.guard + (each.is_loose ? 1 : 0));
                in_keys_.push_back(each.value);
            }
        }
        count_work(steps_to_map_a_node + key.size());
        if (terms.is_trial) return finish(stand_in(function.term.sort));
        if (const auto known = calls_.find(key); known != calls_.end())
            return finish(known->second);
        frames_.back().call = std::move(key);
        first_visible_ = locals_.size() + 1;
        visible_globals_ = place;
        locals_.add({"|"});
        for (std::size_t k = 0; k < operands.size(); ++k)
            locals_.add({function.parameters[k].first, operands[k]});
        enter(Stage::call_body, function.body);
    }

    const Syntax& syntax_;
    LeanVector<Frame> frames_;
    LeanVector<Term> values_;
    Symbols locals_;
    /// The body of a function sees no local of its caller. It is zero just outside all bodies.
    std::size_t first_visible_ = 0;
    /// Nor does it see the function itself, or any later global, which may hide a built-in name.
    std::size_t visible_globals_ = every_global;
    std::size_t reads_ = 0;  ///< That are under way.
    std::unordered_map<std::string, Term> calls_;
    LeanVector<Expr> in_keys_;  ///< So that no address in `calls_` is used again.
};

}  // namespace enclos::detail::smtlib
