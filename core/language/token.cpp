#include "core/language/token.h"

#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

std::string bracketName(const Token& bracket) {
    if (bracket.is("(") || bracket.is(")")) {
        return "parenthesis '" + bracket.text + "'";
    }
    return "bracket '" + bracket.text + "'";
}

} // namespace

bool Token::isWord(std::string_view words) const {
    if (!isName() || text.size() > words.size()) {
        return false;
    }
    const std::string lower = lowerCase(text);
    for (std::size_t at = words.find(lower); at != std::string_view::npos; at = words.find(lower, at + 1)) {
        const std::size_t end = at + lower.size();
        if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) {
            return true;
        }
    }
    return false;
}

bool Token::isWholeNumber() const {
    return isNumber() && std::ranges::all_of(text, isDigit<char>);
}

std::size_t costOfCopying(std::string_view text) {
    constexpr std::size_t bytesPerOperation = 16;
    return 1 + text.size() / bytesPerOperation;
}

SourceSpan spanOf(Tokens tokens) {
    return tokens.front().span.through(tokens.back().span);
}

std::size_t closingBracket(Tokens tokens, std::size_t open) {
    int depth = 0;
    for (std::size_t i = open; i < tokens.size(); ++i) {
        depth += tokens[i].opens() ? 1 : 0;
        if (tokens[i].closes() && --depth == 0) {
            return i;
        }
    }
    return tokens.size();
}

bool isBracketed(Tokens tokens) {
    return !tokens.empty() && tokens.front().opens() && closingBracket(tokens, 0) + 1 == tokens.size();
}

std::size_t findOutsideBrackets(Tokens tokens, bool (*test)(const Token&)) {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (test(tokens[i])) {
            return i;
        }
        if (tokens[i].opens()) {
            i = closingBracket(tokens, i);
        }
    }
    return tokens.size();
}

std::size_t findOutsideBrackets(Tokens tokens, std::string_view symbol) {
    std::size_t at = 0;
    while (at < tokens.size() && !tokens[at].is(symbol)) {
        at = (tokens[at].opens() ? closingBracket(tokens, at) : at) + 1;
    }
    return std::min(at, tokens.size());
}

bool isRelationOrIn(const Token& token) {
    return token.isRelation() || token.isWord("in");
}

bool hasRelation(Tokens tokens) {
    int depth = 0;
    int rangeDepth = 0; // of the brackets that hold a range, or 0
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        depth += (token.opens() ? 1 : 0) - (token.closes() ? 1 : 0);
        const bool opensRange = token.is("{") && i > 0 &&
                                (tokens[i - 1].is("_") || tokens[i - 1].isWord("sum prod") ||
                                 (tokens[i - 1].isName() && !token.followsSpace));
        rangeDepth = depth < rangeDepth ? 0 : rangeDepth;
        rangeDepth = rangeDepth == 0 && depth > 0 && (opensRange || token.isWord("for")) ? depth : rangeDepth;
        if (rangeDepth == 0 && isRelationOrIn(token)) {
            return true;
        }
    }
    return false;
}

std::vector<Tokens> splitAtCommas(Tokens tokens) {
    std::vector<Tokens> parts;
    while (!tokens.empty()) {
        const std::size_t comma = findOutsideBrackets(tokens, ",");
        if (comma == 0 || comma + 1 == tokens.size()) {
            throw InputError(tokens[comma].span, comma == 0 ? "something is missing before this comma"
                                                            : "something is missing after this comma");
        }
        parts.push_back(tokens.first(comma));
        tokens = tokens.subspan(std::min(comma + 1, tokens.size()));
    }
    return parts;
}

std::optional<InputError> decimalCommaAt(Tokens tokens, std::size_t comma) {
    if (comma == 0 || comma + 1 >= tokens.size()) {
        return std::nullopt;
    }
    const Token& before = tokens[comma - 1];
    const Token& after = tokens[comma + 1];
    if (!before.isWholeNumber() || !after.isNumber() || tokens[comma].followsSpace || after.followsSpace ||
        after.span.offset != tokens[comma].span.end()) {
        return std::nullopt;
    }
    const bool mayBeThousands = after.text.size() == 3 && before.text != "0";
    return InputError(before.span.through(after.span),
                      inQuotes(before.text + "," + after.text) + " looks like a decimal comma: write " + before.text +
                          "." + after.text +
                          (mayBeThousands ? " (or " + before.text + after.text + " for thousands)" : "") +
                          ", or put a space after a comma that separates",
                      mayBeThousands ? std::nullopt : std::optional(TextEdit{tokens[comma].span, "."}));
}

void refuseDecimalCommas(Tokens tokens) {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (tokens[i].opens()) {
            i = closingBracket(tokens, i);
        } else if (const std::optional<InputError> error =
                       tokens[i].is(",") ? decimalCommaAt(tokens, i) : std::nullopt) {
            throw InputError(*error);
        }
    }
}

void requireWellFormed(Tokens tokens) {
    std::vector<const Token*> open;
    for (const Token& token : tokens) {
        if (token.kind == Token::Kind::Invalid) {
            throw InputError(token.span, token.text);
        }
        if (token.is("?")) {
            throw InputError(token.span,
                             "the character '?' may only end a sentence; a choice such as a ? b : c is not read");
        }
        if (token.opens()) {
            open.push_back(&token);
            if (std::ssize(open) > limits::nesting) {
                throw InputError(token.span, "the nesting is deeper than the limit of 200 brackets");
            }
        } else if (token.closes()) {
            if (open.empty()) {
                throw InputError(token.span, "this " + bracketName(token) + " closes nothing",
                                 TextEdit{token.span, ""});
            }
            open.pop_back();
        }
    }
    if (!open.empty()) {
        throw InputError(open.back()->span, "this " + bracketName(*open.back()) + " is never closed");
    }
}

} // namespace innerpath
