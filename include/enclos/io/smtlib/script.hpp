// The interpreter of SMT-LIB scripts: runs each command as it is read, and gives its reply.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <enclos/io/smtlib/assertions.hpp>
#include <enclos/io/smtlib/check.hpp>
#include <enclos/version.hpp>

namespace enclos::detail::smtlib {

class Script {
public:
    Script(std::string_view text, const ReadOptions& options, const Host& host)
        : syntax_(text, options, host.more), host_(host) {
        assertions_.emplace(syntax_, true);
    }

    bool run() {
        bool is_valid = true;
        for (bool is_read = false; !has_ended_; is_read = false) {
            try {
                const std::optional<Item> item = syntax_.read();
                if (!item) break;
                is_read = true;
                if (host_.more) steps_ = 0;
                const Command command(syntax_, *item);
                const std::string reply = reply_to(command);
                if (!reply.empty() || prints_success_)
                    host_.reply(reply.empty() ? "success" : reply);
                if (command.name != "define-fun") syntax_.drop(*item);
            } catch (const ParseError& error) {
                const std::string_view message = error.what();
                host_.reply(error_reply(message.substr(0, message.find('\n'))));
                if (!host_.more || !is_read) throw;
                is_valid = false;
            }
        }
        return is_valid;
    }

private:
    static std::string string_text(std::string_view text) {
        std::string result = "\"";
        for (const char c : text) result.append(c == '"' ? 2 : 1, c);
        return result + '"';
    }

    static std::string error_reply(std::string_view message) {
        return "(error " + string_text(message) + ")";
    }

    static std::string name_text(const std::string& name) {
        const auto is_plain = [](char c) {
            return is_name_part(c) ||
                   std::string_view("~!@$%^&*-+=<>.?/").find(c) != std::string_view::npos;
        };
        constexpr std::string_view reserved =
            " ! _ as BINARY DECIMAL exists forall HEXADECIMAL let match NUMERAL par STRING assert"
            " echo exit pop push reset ";
        // Other commands have a dash in their names, and numbers may start with a sign or a point.
        const bool is_special = reserved.find(" " + name + " ") != std::string_view::npos ||
                                name.starts_with("check-") || name.starts_with("declare-") ||
                                name.starts_with("define-") || name.starts_with("get-") ||
                                name.starts_with("reset-") || name.starts_with("set-") ||
                                name.find_first_of("+-.0123456789") == 0;
        return !name.empty() && !is_special && std::ranges::all_of(name, is_plain)
                   ? name
                   : "|" + name + "|";
    }

    /// Empty for `success`.
    std::string reply_to(const Command& command) {
        try {
            const std::optional<bool> is_change = change_in_time(command);
            if (!is_change) return end_at_time_limit();
            return *is_change ? "" : query(command);
        } catch (const Unsupported&) {
            assertions_->reader.recover();
            return "unsupported";
        } catch (const ParseError&) {
            assertions_->reader.recover();
            throw;
        }
    }

    /// Nothing if reading has used up the time of the next `check-sat`. However low the limit, a
    /// short script is read to its end.
    std::optional<bool> change_in_time(const Command& command) {
        constexpr double least_seconds = 0.2;
        const StopScope stop(std::max(host_.timeout, least_seconds) - read_seconds_, nullptr);
        bool is_change = false;
        if (!unless_stopped([&] { is_change = change_assertions(command); }) ||
            (is_change && stop.due()))
            return std::nullopt;
        if (is_change) read_seconds_ += stop.elapsed();
        return is_change;
    }

    std::string end_at_time_limit() {
        has_ended_ = true;
        if (host_.on_decision)
            host_.on_decision(
                {.reason = "the time limit was reached while the assertions were read",
                 .status = Status::timeout});
        return "unknown";
    }

    bool change_assertions(const Command& command) {
        if (command.is("reset", 0, 0, "") || command.is("reset-assertions", 0, 0, "")) {
            const bool is_foreign = assertions_->reader.has_foreign_logic;
            check_.reset();
            assertions_.emplace(syntax_, true);
            assertions_->reader.has_foreign_logic = command.name != "reset" && is_foreign;
            if (command.name == "reset" && std::exchange(prints_success_, false))
                host_.reply("success");
            return true;
        }
        if (command.name == "assert") check_.reset();
        const ReadingLimits limits(syntax_, command.item, terms().logic, steps_);
        if (!assertions_->run(command)) return false;
        if (!command.name.starts_with("define-")) check_.reset();
        return true;
    }

    std::string query(const Command& command) {
        const Items& parts = command.parts;
        if (command.is("check-sat", 0, 0, "") ||
            command.is("check-sat-using", 1, parts.size(), " TACTIC"))
            return check_sat({});
        if (command.is("check-sat-assuming", 1, 1, " (TERM ...)"))
            return check_sat(syntax_.parts(parts[1], "a list of terms"));
        if (command.is("get-model", 0, 0, "")) return has_model() ? model_text() : no_model();
        if (command.is("get-value", 1, 1, " (TERM ...)")) {
            const Items items = syntax_.parts(parts[1], "a list of terms");
            return has_model() ? values_text(items) : no_model();
        }
        if (command.is("get-assertions", 0, 0, "")) {
            std::string text = "(";
            for (const std::string& each : assertions_->texts())
                text += each.empty() ? "" : "\n  " + each;
            return text + ")";
        }
        if (command.is("echo", 1, 1, " \"TEXT\"")) {
            if (syntax_.lexeme(parts[1]) != Lexeme::string)
                syntax_.fail_expected(parts[1], "a string");
            return std::string(syntax_.text(parts[1]));
        }
        if (command.is("set-logic", 1, 1, " NAME")) return set_logic(syntax_.name(parts[1]));
        if (command.is("set-option", 1, 2, " :KEYWORD VALUE"))
            return set_option(keyword(parts[1]), parts.back());
        if (command.is("get-option", 1, 1, " :KEYWORD")) return get_option(keyword(parts[1]));
        if (command.is("get-info", 1, 1, " :KEYWORD")) return get_info(keyword(parts[1]));
        if (command.is("set-info", 1, 2, " :KEYWORD VALUE")) return keyword(parts[1]), "";
        has_ended_ = command.is("exit", 0, 0, "");
        if (has_ended_) return "";
        // A misspelt assertion must not pass unnoticed.
        NearestName nearest(command.name);
        for (const char* name :
             {"assert", "check-sat", "declare-fun", "declare-const", "define-fun"})
            nearest.offer(name);
        if (!nearest.suggestion().empty())
            syntax_.fail(parts[0],
                         "there is no command " + in_quotes(command.name) + nearest.suggestion());
        throw Unsupported();
    }

    Terms& terms() { return assertions_->reader.terms; }

    std::string keyword(Item item) const {
        if (syntax_.lexeme(item) != Lexeme::keyword)
            syntax_.fail_expected(item, "a keyword, such as :name");
        return std::string(syntax_.text(item));
    }

    Term read(Item item, std::optional<Sort> sort) {
        const ReadingLimits limits(syntax_, item, terms().logic, steps_);
        return sort ? assertions_->reader.read(item, *sort) : assertions_->reader.read(item);
    }

    /// The terms of reals and integers are accepted under any logic.
    std::string set_logic(std::string_view name) {
        if (name.starts_with("QF_")) name.remove_prefix(3);
        for (const char* known :
             {"ALL", "NRA", "NRAT", "NIA", "NIRA", "LRA", "LIA", "LIRA", "RDL", "IDL"}) {
            if (name == known) return "";
        }
        assertions_->reader.has_foreign_logic = true;
        throw Unsupported();
    }

    std::string set_option(const std::string& name, Item value) {
        const std::string_view text = syntax_.text(value);
        // dReal's precision means nothing where every answer is a proof.
        if (name == ":precision" || name == ":random-seed" || name == ":verbosity" ||
            name == ":diagnostic-output-channel")
            return "";
        if (name != ":print-success" && !is_always_on(name)) {
            if (text == "false" || (name == ":regular-output-channel" && text == "\"stdout\""))
                return "";
            throw Unsupported();
        }
        if (text != "true" && text != "false") syntax_.fail_expected(value, "true or false");
        if (name == ":print-success") prints_success_ = text == "true";
        return "";
    }

    static bool is_always_on(const std::string& option) {
        return option == ":produce-models" || option == ":produce-assertions" ||
               option == ":interactive-mode" || option == ":incremental";
    }

    [[nodiscard]] std::string get_option(const std::string& name) const {
        if (name == ":print-success") return prints_success_ ? "true" : "false";
        if (!is_always_on(name)) throw Unsupported();
        return "true";
    }

    std::string get_info(const std::string& name) {
        const auto with = [&name](const std::string& value) {
            return "(" + name + " " + value + ")";
        };
        if (name == ":name") return with("\"enclos\"");
        if (name == ":version") return with(string_text(version));
        if (name == ":authors") return with("\"The enclos authors\"");
        if (name == ":error-behavior")
            return with(host_.more ? "continued-execution" : "immediate-exit");
        if (name == ":all-statistics")
            return "(:nodes " + std::to_string(check_ ? check_->outcome.decision.stats.nodes : 0) +
                   ")";
        if (name != ":reason-unknown") throw Unsupported();
        if (!check_ || check_->outcome.decision.answer != Answer::unknown)
            return error_reply("the last answer was not unknown");
        const Status status = check_->outcome.decision.status;
        return with(status == Status::complete ? "incomplete"
                    : status == Status::limit  ? "memout"
                                               : std::string(to_string(status)));
    }

    std::string check_sat(const Items& assumptions) {
        check_.reset();
        Ids parts = assertions_->formulas();
        for (const Item item : assumptions) parts.push_back(read(item, Sort::boolean).holds);
        const StopScope stop(std::max(host_.timeout - std::exchange(read_seconds_, 0), 0.0),
                             nullptr);
        check_.emplace(terms(), host_, terms().logic.join(Form::all, std::move(parts)));
        const Decision& decision = check_->outcome.decision;
        if (decision.answer == Answer::sat && !assertions_->is_whole())
            check_->give_up("an assertion was refused, and the others have a solution");
        if (host_.on_decision) host_.on_decision(decision);
        has_ended_ = decision.status == Status::interrupted;
        return std::string(to_string(decision.answer));
    }

    [[nodiscard]] bool has_model() const { return check_ && check_->model; }
    /// Many scripts ask whatever the answer, so this does not end them.
    static std::string no_model() {
        return error_reply("there is a model only right after the answer sat");
    }

    std::string model_text() {
        const RoundingGuard guard;
        std::string text = "(\n";
        for (const Symbol& symbol : assertions_->reader.globals.all()) {
            if (!symbol.variable) continue;
            const Sort sort = symbol.term.sort;
            const std::optional<std::string> value = check_->model->text_of(*symbol.variable, sort);
            if (!value)
                return error_reply("the value of " + name_text(symbol.name) +
                                   " is too large to print");
            text += "  (define-fun " + name_text(symbol.name) + " () " +
                    (sort == Sort::real      ? "Real "
                     : sort == Sort::integer ? "Int "
                                             : "Bool ") +
                    *value + ")\n";
        }
        return text + check_->model->division_definitions() + ")";
    }

    std::string values_text(const Items& items) {
        std::string text = "(";
        for (const Item item : items) {
            const Term term = read(item, std::nullopt);
            const RoundingGuard guard;
            const std::optional<std::string> value = check_->model->text_of(term);
            if (!value)
                return error_reply("the witness does not tell the value of " +
                                   in_quotes(syntax_.text(item)));
            text.append(item == items[0] ? "(" : "\n (")
                .append(syntax_.text(item))
                .append(" " + *value + ")");
        }
        return text + ")";
    }

    Syntax syntax_;
    const Host& host_;
    std::optional<Assertions> assertions_;
    std::optional<Check> check_;  ///< The last, unless the assertions have changed since.
    std::size_t steps_ = 0;
    double read_seconds_ = 0;  ///< Since the last `check-sat`.
    bool prints_success_ = false;
    bool has_ended_ = false;
};

}  // namespace enclos::detail::smtlib
