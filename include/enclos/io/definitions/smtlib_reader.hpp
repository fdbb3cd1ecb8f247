// The entry point of the SMT-LIB reader.
#pragma once

#include <enclos/io/smtlib/assertions.hpp>
#include <enclos/io/smtlib/export.hpp>
#include <enclos/io/smtlib_reader.hpp>

namespace enclos {

ENCLOS_INLINE Problem read_smtlib(std::string_view text, const ReadOptions& options) {
    namespace smtlib = detail::smtlib;
    smtlib::Syntax syntax(text, options, {});
    std::optional<smtlib::Assertions> assertions(std::in_place, syntax, false);
    std::size_t steps = 0;
    bool has_warned = false;
    smtlib::Item last = 0;
    while (const auto item = syntax.read()) {
        const smtlib::Command command(syntax, last = *item);
        if (command.name == "check-sat" || command.name == "exit") break;
        if (command.name.starts_with("reset")) assertions.emplace(syntax, false);
        const smtlib::Terms& terms = assertions->reader.terms;
        const smtlib::ReadingLimits limits(syntax, *item, terms.logic, steps);
        try {
            const bool is_query = command.name.starts_with("get-") ||
                                  command.name.starts_with("set-") ||
                                  command.name.starts_with("reset") || command.name == "echo";
            if (!is_query && !assertions->run(command)) throw smtlib::Unsupported();
        } catch (const smtlib::Unsupported&) {
            syntax.fail(*item, "this command, or a sort or function in it, is not supported");
        }
        if (terms.may_divide_by_zero && !std::exchange(has_warned, true))
            syntax.warn(*item,
                        "a division by zero is taken as undefined; enclos decide gives it a value");
    }
    if (assertions->reader.globals.size() + assertions->formulas().size() == 0) return {};
    smtlib::Logic& logic = assertions->reader.terms.logic;
    const smtlib::ReadingLimits limits(syntax, last, logic, steps);
    try {
        return smtlib::Export(logic)(assertions->reader.globals, assertions->reader.terms.hidden,
                                     logic.join(smtlib::Form::all, assertions->formulas()));
    } catch (const std::invalid_argument& error) {
        syntax.fail(last, error.what());
    }
}

}  // namespace enclos
