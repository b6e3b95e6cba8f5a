#include "core/language/subscripts.h"

#include "core/language/dialects.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

bool isIndexLetter(char letter) {
    return letter >= 'i' && letter <= 'k';
}

/// Whether the bracket of x[…] or x_{…} opens here.
bool opensSubscript(Tokens tokens, std::size_t at) {
    return at > 0 && !tokens[at].followsSpace &&
           !(at > 1 && tokens[at - 1].is("_") && tokens[at - 2].isWord("sum prod Σ")) &&
           (tokens[at].is("[") ? tokens[at - 1].isName() : tokens[at].is("{") && tokens[at - 1].is("_"));
}

} // namespace

bool hasDoubleIndex(std::string_view name) {
    if (name.size() < 4 || name[name.size() - 3] != '_') {
        return false;
    }
    const char row = name[name.size() - 2];
    const char column = name.back();
    return isIndexLetter(row) ? isIndexLetter(column) || isDigit(column) : row == '1' && isIndexLetter(column);
}

std::set<std::string> namesUsedAsIndices(Tokens tokens) {
    std::set<std::string> names;
    std::size_t subscriptEnd = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        subscriptEnd = i >= subscriptEnd && opensSubscript(tokens, i) ? closingBracket(tokens, i) : subscriptEnd;
        if (!token.isName()) {
            continue;
        }
        if (i < subscriptEnd || (i > 0 && tokens[i - 1].is("(") && token.isWord("i j k"))) {
            names.insert(token.text);
        }
        const std::vector<std::string_view> parts = split(token.text, '_');
        for (std::size_t part = 0; part < parts.size(); ++part) {
            if (part > 0) {
                names.emplace(parts[part]);
            }
            for (const char letter : parts[part].size() == 2 ? parts[part] : std::string_view()) {
                if (isIndexLetter(letter) && !token.isWord("in pi")) {
                    names.emplace(1, letter);
                }
            }
        }
    }
    return names;
}

std::set<std::string> stemsIndexedBy(const std::string& index, Tokens tokens) {
    std::set<std::string> stems;
    std::size_t subscriptEnd = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const bool opensCall = i > 0 && token.is("(") && !token.followsSpace && tokens[i - 1].isName() &&
                               !builtInFunction(tokens[i - 1].text);
        if (i >= subscriptEnd && (opensCall || opensSubscript(tokens, i))) {
            subscriptEnd = closingBracket(tokens, i);
            if (subscriptEnd == i + 2 && tokens[i + 1].text == index) {
                stems.insert(tokens[i - 1].text);
                i += 2;
            }
        } else if (token.isName() && token.text.ends_with("_" + index)) {
            stems.insert(token.text.substr(0, token.text.size() - index.size() - 1));
        } else if (token.isName() &&
                   (hasDoubleIndex(token.text) || token.text.find("_" + index + "_") != std::string::npos ||
                    (i < subscriptEnd && token.text == index))) {
            return {};
        }
    }
    return stems;
}

std::set<double> entriesOf(const std::string& stem, Tokens tokens) {
    std::set<double> entries;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const std::string& name = tokens[i].text;
        if (tokens[i].isName() && name.starts_with(stem)) {
            const std::string digits =
                name == stem && hasIndexAt(tokens, i) ? tokens[i + 2].text : name.substr(stem.size());
            if (const std::optional<double> entry = parseNumber(digits);
                entry && std::ranges::all_of(digits, isDigit<char>)) {
                entries.insert(*entry);
            }
        }
    }
    return entries;
}

} // namespace innerpath
