// if(condition, a, b) and ifelse(…). Elsewhere `and` separates constraints, so in a condition it gets a sign.

#include "core/language/dialects/dialects.h"

namespace innerpath {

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
