#include "core/language/transposes.h"

#include "core/language/spellings.h"

namespace innerpath {
namespace {

/// The length of a leading ᵀ, ^T or ^{T}, or 0.
std::size_t lengthOfTranspose(Tokens tokens) {
    const auto isMarkAt = [&tokens](std::size_t at) {
        return at < tokens.size() && (tokens[at].is(transposeSign) || (tokens[at].isName() && tokens[at].text == "T"));
    };
    if (tokens.empty() || !tokens[0].is("^")) {
        return !tokens.empty() && tokens[0].is(transposeSign) ? 1 : 0;
    }
    if (tokens.size() > 3 && tokens[1].is("{") && isMarkAt(2) && tokens[3].is("}")) {
        return 4;
    }
    return isMarkAt(1) ? 2 : 0;
}

bool endsWithStartWords(Tokens tokens) {
    return !tokens.empty() && (tokens.back().isWord("start at from") ||
                               (tokens.size() > 1 && tokens[tokens.size() - 2].isWord("x0 start") &&
                                (tokens.back().is("=") || tokens.back().is(":"))));
}

bool separatesFormulas(const Token& token) {
    return token.kind == Token::Kind::LineBreak || token.isRelation() || token.is(",") || token.is(";") ||
           token.is(":") || token.is(".") || token.isWord("in and") || token.isWord(keywords::subjectTo);
}

Token refusal(const SourceSpan& span) {
    return {Token::Kind::Invalid, "this is a transpose, but " + std::string(noVectors), span};
}

struct OpenBracket {
    bool beginsFormula = false;      ///< unlike the brackets of a call or a factor
    bool isStartRow = false;         ///< MATLAB's [1 2] is a list without commas
    std::vector<std::size_t> commas; ///< their places in the result
};

} // namespace

std::vector<Token> withoutTransposes(Tokens tokens) {
    std::vector<Token> result;
    std::vector<OpenBracket> brackets;
    while (!tokens.empty()) {
        const Token& token = tokens.front();
        tokens = tokens.subspan(1);
        if (token.opens()) {
            const bool isStart = endsWithStartWords(result);
            brackets.push_back(
                {isStart || result.empty() || separatesFormulas(result.back()), isStart && token.is("["), {}});
        } else if (!brackets.empty() && (token.is(",") || token.is(";"))) {
            brackets.back().commas.push_back(result.size());
        }
        result.push_back(token.is(transposeSign) ? refusal(token.span) : token);
        if (!token.closes() || brackets.empty()) {
            continue;
        }
        const OpenBracket bracket = std::move(brackets.back());
        brackets.pop_back();
        const bool isList = bracket.isStartRow || !bracket.commas.empty();
        const std::size_t length = isList && bracket.beginsFormula ? lengthOfTranspose(tokens) : 0;
        if (length == 0) {
            continue;
        }
        const SourceSpan span = spanOf(tokens.first(length));
        tokens = tokens.subspan(length);
        if (tokens.empty() || separatesFormulas(tokens.front()) || tokens.front().kind == Token::Kind::Quoted) {
            result.back().span = result.back().span.through(span); // a dragged start replaces the sign too
            for (const std::size_t comma : bracket.commas) {
                result[comma].followsSpace = true; // so it is not taken for a decimal comma
            }
        } else {
            result.push_back(refusal(span));
        }
    }
    return result;
}

} // namespace innerpath
