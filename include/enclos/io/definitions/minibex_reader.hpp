// The entry points of the Minibex reader.
#pragma once

#include <enclos/io/minibex/model_reader.hpp>
#include <enclos/io/minibex_reader.hpp>

namespace enclos::detail {

ENCLOS_INLINE Problem read_minibex(std::string_view text, const ReadOptions& options,
                                   std::span<const Operator* const> own) {
    const Source source(text, options);
    return minibex::ModelReader(source, minibex::Functions(own)).read();
}

ENCLOS_INLINE Expr read_expression(std::string_view text, const Problem& problem,
                                   const ReadOptions& options,
                                   std::span<const Operator* const> own) {
    const Source source(text, options);
    Cursor cursor(source, minibex::dialect);
    minibex::Scope scope(source);
    std::size_t index = 0;
    for (const Declaration& declaration : problem.declarations()) {
        minibex::Array value(minibex::Size::of(declaration.shape));
        while (value.items.size() < value.size.count())
            value.items.push_back(problem.variable_at(index++));
        scope.define(declaration.name, {std::move(value)});
    }
    const minibex::Functions functions(own);
    Expr result = minibex::ExpressionReader(cursor, scope, functions).scalar();
    if (!cursor.at_end()) cursor.fail_expected("an operator or the end of the expression");
    return result;
}

}  // namespace enclos::detail
