#pragma once

#include "core/language/token.h"

#include <set>

// Each dialect respells its own notations as tokens of the plain language, and leaves all else as it is.
namespace innerpath {

/// Refuses whole programs of modelling systems, and calls of other solvers, by name.
void refusePrograms(Tokens tokens);

/// Drops the stars, dashes and numbers that mark the lines of a list, where they can be nothing else.
[[nodiscard]] std::vector<Token> withoutListMarkers(Tokens tokens);
[[nodiscard]] std::vector<Token> fromLatex(Tokens tokens);
[[nodiscard]] std::vector<Token> fromPython(Tokens tokens);
[[nodiscard]] std::vector<Token> fromMathematica(Tokens tokens);
[[nodiscard]] std::vector<Token> fromJump(Tokens tokens);
/// x[1], x(1) and x[1,2] become the names x1 and x12.
[[nodiscard]] std::vector<Token> withIndicesInNames(Tokens tokens);
/// "on D = {(x, y) | …}" becomes constraints at the end of the text.
[[nodiscard]] std::vector<Token> fromSetBuilder(Tokens tokens);
/// (if c then a else b) becomes (if(c, a, b)).
[[nodiscard]] std::vector<Token> fromIfThenElse(Tokens tokens);
/// In the brackets of an `if`, the words and, or and not become ∧, ∨ and ¬.
[[nodiscard]] std::vector<Token> withSignsInConditions(Tokens tokens);
/// The sentences of homework, and AMPL's `default`.
[[nodiscard]] std::vector<Token> fromProse(Tokens tokens);

/// All of them in turn.
[[nodiscard]] std::vector<Token> inPlainSpelling(Tokens tokens);

/// The names of "f(t) =", "f = @(t)" and "f = lambda t".
[[nodiscard]] std::set<std::string> namesOfFunctions(Tokens tokens);

/// Begins a statement of what stands under \min: the variables, and perhaps constraints on them.
inline constexpr std::string_view domainSign = "⌞";

inline void append(std::vector<Token>& tokens, Tokens more) {
    tokens.insert(tokens.end(), more.begin(), more.end());
}

[[nodiscard]] inline bool isLineBreak(const Token& token) {
    return token.kind == Token::Kind::LineBreak;
}

} // namespace innerpath
