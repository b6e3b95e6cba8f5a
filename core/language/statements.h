#pragma once

#include "core/language/token.h"

namespace innerpath {

struct Statement {
    enum class Kind {
        Title,
        Note,
        Source,
        Variables,
        Parameter,
        Let,
        Minimize,
        Maximize,
        Constraints,
        Start,
        View,
        Known,
        Draw
    };

    Kind kind = Kind::Constraints;
    Token keyword;             ///< or the first token, where there is none
    std::vector<Token> tokens; ///< after the keyword, with `and` as a comma

    [[nodiscard]] bool isObjective() const { return kind == Kind::Minimize || kind == Kind::Maximize; }
    [[nodiscard]] SourceSpan span() const {
        return tokens.empty() ? keyword.span : keyword.span.through(tokens.back().span);
    }
};

/// Groups tokens into statements: joins continued lines, and splits at semicolons and at `subject to`.
[[nodiscard]] std::vector<Statement> splitStatements(const std::vector<Token>& tokens);

/// The length of a leading `name` or `name(a, b)` that `=` or `:=` follows, or 0.
[[nodiscard]] std::size_t definitionHeadLength(Tokens tokens);

/// Whether this is a heading or a statement's keyword. The goals are left out, since min and max may be calls.
[[nodiscard]] bool beginsDirective(const Token& token);

} // namespace innerpath
