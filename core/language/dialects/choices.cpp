// if(condition, a, b), ifelse(…) and AMPL's (if condition then a else b). Elsewhere `and` separates constraints, so in
// a condition it gets a sign.

#include "core/language/dialects/dialects.h"

#include <utility>

namespace innerpath {

std::vector<Token> fromIfThenElse(Tokens tokens) {
    struct Bracket {
        std::optional<std::size_t> lastIf; ///< in the result, until its `then` comes
        std::size_t openChoices = 0;
    };
    std::vector<Token> result;
    std::vector<Bracket> brackets(1);
    for (const Token& token : tokens) {
        Bracket& bracket = brackets.back();
        if (token.closes() || token.is(",")) {
            result.insert(result.end(), std::exchange(bracket.openChoices, 0), token.asSymbol(")"));
        }
        if (token.isWord("then") && bracket.lastIf) {
            if (brackets.size() == 1) {
                throw InputError(token.span,
                                 "put brackets around this choice, to show where it ends: (if x > 0 then a else b)");
            }
            const std::size_t name = *bracket.lastIf;
            bracket.lastIf.reset();
            result.insert(result.begin() + static_cast<std::ptrdiff_t>(name) + 1, result[name].asSymbol("("));
            ++bracket.openChoices;
        }
        bracket.lastIf = token.isWord("if") ? result.size() : bracket.lastIf;
        result.push_back(bracket.openChoices > 0 && token.isWord("then else") ? token.asSymbol(",") : token);
        if (token.opens()) {
            brackets.emplace_back();
        } else if (token.closes() && brackets.size() > 1) {
            brackets.pop_back();
        }
    }
    return result;
}

std::vector<Token> withSignsInConditions(Tokens tokens) {
    std::vector<Token> result(tokens.begin(), tokens.end());
    std::vector<bool> isCondition = {false}; // per open bracket
    for (std::size_t i = 0; i < result.size(); ++i) {
        Token& token = result[i];
        if (token.opens()) {
            isCondition.push_back(isCondition.back() || (i > 0 && result[i - 1].isWord("if ifelse")));
        } else if (token.closes() && isCondition.size() > 1) {
            isCondition.pop_back();
        } else if (isCondition.back() && token.isWord("and or not")) {
            token = token.asSymbol(token.isWord("and") ? "∧" : (token.isWord("or") ? "∨" : "¬"));
        }
    }
    return result;
}

} // namespace innerpath
