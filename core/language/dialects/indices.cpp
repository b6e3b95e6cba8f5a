// The indices of Python, MATLAB and AMPL, where they are plain numbers.

#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"

#include <set>

namespace innerpath {
namespace {

/// Of the [1], (1), [1, 2] or (1, 2) that the tokens begin with, or 0.
std::size_t lengthOfIndex(Tokens tokens) {
    const std::size_t length = tokens.size() > 4 && tokens[2].is(",") && tokens[3].isWholeNumber() ? 5 : 3;
    const bool isIndex =
        tokens.size() >= length && !tokens[0].followsSpace && tokens[1].isWholeNumber() &&
        ((tokens[0].is("[") && tokens[length - 1].is("]")) || (tokens[0].is("(") && tokens[length - 1].is(")")));
    return isIndex ? length : 0;
}

} // namespace

std::set<std::string> namesOfFunctions(Tokens tokens) {
    std::set<std::string> names;
    for (std::size_t i = 0; i + 3 < tokens.size(); ++i) {
        const bool isAnonymous = tokens[i + 1].is("=") && (tokens[i + 2].is("@") || tokens[i + 2].isWord("lambda"));
        std::size_t end = i + 2;
        while (tokens[i + 1].is("(") && end + 2 < tokens.size() && (tokens[end].isName() || tokens[end].is(","))) {
            ++end;
        }
        const bool isIndexed = end == i + 3 && tokens[i + 2].isWord("i j k");
        if (isAnonymous || (end > i + 2 && !isIndexed && tokens[end].is(")") &&
                            (tokens[end + 1].is("=") || tokens[end + 1].is(":=")))) {
            names.insert(tokens[i].text);
        }
    }
    return names;
}

std::vector<Token> withIndicesInNames(Tokens tokens) {
    const std::set<std::string> functions = namesOfFunctions(tokens);
    std::vector<Token> result;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        Token name = tokens[i];
        const Tokens index = tokens.subspan(i + 1, name.isName() ? lengthOfIndex(tokens.subspan(i + 1)) : 0);
        const bool isCall = !index.empty() && index[0].is("(") &&
                            (functions.contains(name.text) || derivedArity(name.text) || name.isWord("range") ||
                             name.isWord(keywords::vectorFunctions));
        const bool isTranspose = name.text == "T" && i > 0 && tokens[i - 1].is("^");
        // x(0,5) is more likely a product with a decimal comma.
        const bool mayBeDecimal = index.size() == 5 && index[0].is("(") && index[1].text == "0";
        if (!index.empty() && !isCall && !isTranspose && !mayBeDecimal && !isKeyword(name) &&
            !builtInFunction(name.text)) {
            name.hasTwoIndices = index.size() == 5;
            name.indexed = index[0].is("[") ? Token::Indexed::InBrackets : Token::Indexed::InParentheses;
            name.text =
                canonicalName(name.text + "_" + index[1].text + (name.hasTwoIndices ? "_" + index[3].text : ""));
            name.span = name.span.through(index.back().span);
            i += index.size();
        }
        result.push_back(std::move(name));
    }
    return result;
}

} // namespace innerpath
