// The marks at the beginnings of a list's lines. The lexer drops those that are never an operator.

#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

/// Those that begin outside all brackets, each up to its first line break.
std::vector<Tokens> outerLinesOf(Tokens tokens) {
    std::vector<Tokens> lines;
    int depth = 0;
    while (!tokens.empty()) {
        const Tokens line(tokens.begin(), std::ranges::find_if(tokens, isLineBreak));
        if (depth == 0 && !line.empty()) {
            lines.push_back(line);
        }
        for (const Token& token : line) {
            depth = std::max(0, depth + (token.opens() ? 1 : 0) - (token.closes() ? 1 : 0));
        }
        tokens = tokens.subspan(std::min(line.size() + 1, tokens.size()));
    }
    return lines;
}

/// The "2.", "2)", "(2)" or "b)" that a line begins with, and its place in the count. Empty if there is none.
std::pair<Tokens, int> numberingOf(Tokens line) {
    const std::size_t at = line[0].is("(") ? 1 : 0;
    const bool hasPoint = line[0].isNumber() && line[0].text.ends_with('.');
    const std::size_t length = hasPoint ? 1 : at + 2;
    if (line.size() <= length || !line[length].followsSpace || line[length].isRelation() ||
        (line[length].isOperator() && !line[length].isSign()) || !(hasPoint || line[at + 1].is(")"))) {
        return {};
    }
    const std::string& text = line[at].text;
    if (at == 0 && line[0].isName() && text.size() == 1) {
        return {line.first(length), text[0] - 'a' + 1};
    }
    const bool isCount = (hasPoint || line[at].isWholeNumber()) && text.size() < 4 && isDigit(text[0]);
    return isCount ? std::pair(line.first(length), std::stoi(text)) : std::pair(Tokens(), 0);
}

/// Only numbers that count 1, 2, 3 and so on, perhaps several times, are no factors.
void markNumbering(const std::vector<Tokens>& lines, std::set<const Token*>& markers) {
    std::set<const Token*> found;
    int previous = 0;
    int highest = 0;
    bool mayBeTerms = true; // as in "1. - x >= 0" above "2. - y >= 0"
    for (const Tokens& line : lines) {
        const auto [marker, count] = numberingOf(line);
        if (marker.empty()) {
            continue;
        }
        if (count != 1 && count != previous + 1) {
            return;
        }
        previous = count;
        mayBeTerms = mayBeTerms && marker.size() == 1 && line[1].isSign();
        highest = std::max(highest, count);
        std::ranges::for_each(marker, [&found](const Token& token) { found.insert(&token); });
    }
    if (highest > 1 && !mayBeTerms) {
        markers.merge(found);
    }
}

bool beginsStatement(Tokens line) {
    return !line.empty() && ((isGoal(line[0]) && !(line.size() > 1 && line[1].is("(") && !line[1].followsSpace)) ||
                             line[0].isWord("s.t."));
}

/// A star before a whole statement is no product, unless the line before may go on. A dash is a minus sign, unless
/// one stands before a keyword.
void markBullets(const std::vector<Tokens>& lines, std::string_view sign, std::set<const Token*>& markers) {
    const auto isMarked = [sign](Tokens line) {
        return line.size() > 1 && line[0].is(sign) && line[1].followsSpace &&
               (hasRelation(line) || beginsStatement(line.subspan(1)));
    };
    const bool marksKeyword =
        std::ranges::any_of(lines, [&](Tokens line) { return isMarked(line) && beginsStatement(line.subspan(1)); });
    const bool isRepeated = std::ranges::count_if(lines, isMarked) > 1;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const Tokens before = i > 0 ? lines[i - 1] : Tokens();
        const auto lead =
            std::find_if(before.rbegin(), before.rend(), [](const Token& token) { return token.isWord("s.t."); });
        const Tokens last(lead.base(), before.end());
        const bool mayBeChain = !isRepeated && last.size() > 1 && last[0].isNumber() && last[1].isRelation();
        const bool followsEnd =
            last.empty() || last.back().is(":") || (hasRelation(last) ? !mayBeChain : beginsStatement(last));
        if (isMarked(lines[i]) && (marksKeyword || (sign != "-" && followsEnd))) {
            markers.insert(lines[i].data());
        }
    }
}

/// Word copies the bullets of its second level as the letter o.
void markLetterBullets(Tokens tokens, const std::vector<Tokens>& lines, std::set<const Token*>& markers) {
    const auto isLetter = [](const Token& token) { return token.isName() && token.text == "o"; };
    std::set<const Token*> found;
    for (const Tokens& line : lines) {
        if (line.size() > 1 && isLetter(line[0]) && line[1].followsSpace && line[1].beginsValue()) {
            found.insert(line.data());
        }
    }
    if (std::ssize(found) == std::ranges::count_if(tokens, isLetter)) {
        markers.merge(found);
    }
}

} // namespace

std::vector<Token> withoutListMarkers(Tokens tokens) {
    const std::vector<Tokens> lines = outerLinesOf(tokens);
    std::set<const Token*> markers;
    markNumbering(lines, markers);
    markLetterBullets(tokens, lines, markers);
    for (const std::string_view sign : {"*", "·", "-"}) {
        markBullets(lines, sign, markers);
    }
    std::vector<Token> result;
    std::ranges::copy_if(tokens, std::back_inserter(result),
                         [&markers](const Token& token) { return !markers.contains(&token); });
    return result;
}

} // namespace innerpath
