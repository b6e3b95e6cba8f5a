#pragma once

#include "core/language/diagnostic.h"

#include <span>
#include <string_view>
#include <vector>

namespace innerpath {

struct Token {
    enum class Kind {
        Number,
        Name,    ///< x_1, x_{1} and x₁ all have the text x1; a running index has its value's digits
        Symbol,  ///< in its ASCII spelling: ≤ and \le have the text <=
        Command, ///< a LaTeX command that takes arguments, without the backslash
        Quoted,  ///< the text between double quotes
        Heading, ///< title, note or source; the next token is its Quoted text
        LineBreak,
        Invalid, ///< the text says what is wrong
    };

    Kind kind = Kind::Invalid;
    std::string text;
    SourceSpan span;
    bool followsSpace = false;
    bool isRepeated = false; ///< one of the copies that a range made, so its span shows the general term

    [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::Symbol && text == symbol; }
    /// Whether this is one of the given words, which are separated by spaces, in any letter case.
    [[nodiscard]] bool isWord(std::string_view words) const;
    [[nodiscard]] bool isName() const { return kind == Kind::Name; }
    [[nodiscard]] bool isNumber() const { return kind == Kind::Number; }
    [[nodiscard]] bool isWholeNumber() const;
    /// The value of a running index. It is a name, so that 2i stays a product.
    [[nodiscard]] bool isIndexValue() const;
    [[nodiscard]] bool opens() const { return is("(") || is("[") || is("{"); }
    [[nodiscard]] bool closes() const { return is(")") || is("]") || is("}"); }
    [[nodiscard]] bool isSign() const { return is("+") || is("-"); }
    [[nodiscard]] bool isOperator() const { return isSign() || is("*") || is("/") || is("^"); }
    [[nodiscard]] bool isRelation() const { return is("=") || is("<=") || is(">=") || is("<") || is(">") || is("!="); }
    /// A token that the normalising layer adds in the place of this one.
    [[nodiscard]] Token as(Kind newKind, std::string newText) const {
        return {newKind, std::move(newText), span, followsSpace, isRepeated};
    }
    [[nodiscard]] Token asSymbol(std::string symbol) const { return as(Kind::Symbol, std::move(symbol)); }
};

using Tokens = std::span<const Token>;

/// What a copy counts towards the limit on operations: one a token, and more for long words and numbers.
[[nodiscard]] std::size_t costOfCopying(std::string_view text);
[[nodiscard]] std::size_t costOfCopying(Tokens tokens);
/// From the first token to the last; the tokens must not be empty.
[[nodiscard]] SourceSpan spanOf(Tokens tokens);
/// The index of the bracket that closes the one at `open`, or tokens.size().
[[nodiscard]] std::size_t closingBracket(Tokens tokens, std::size_t open);
/// Whether the tokens are one pair of brackets and their content.
[[nodiscard]] bool isBracketed(Tokens tokens);
/// The index of the first token outside all brackets that passes the test, or tokens.size().
[[nodiscard]] std::size_t findOutsideBrackets(Tokens tokens, bool (*test)(const Token&));
[[nodiscard]] bool hasRelation(Tokens tokens);
/// The parts between commas outside brackets. An empty part is an error.
[[nodiscard]] std::vector<Tokens> splitAtCommas(Tokens tokens);
/// Refuses the comma at this index if digits touch it on both sides.
void refuseDecimalComma(Tokens tokens, std::size_t comma);
/// The same for every comma outside brackets.
void refuseDecimalCommas(Tokens tokens);
/// Refuses invalid tokens, unmatched brackets and nesting past the limit.
void requireWellFormed(Tokens tokens);

} // namespace innerpath
