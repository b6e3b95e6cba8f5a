// A feasible set as books write it: "on D = {(x, y) ∈ ℝ² | x + y ≤ 1}".

#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// Of the x or (x, y) that ends just before `end`, or 0.
std::size_t lengthOfPointBefore(Tokens tokens, std::size_t end) {
    if (end == 0 || !tokens[end - 1].is(")")) {
        return end > 0 && tokens[end - 1].isName() ? 1 : 0;
    }
    std::size_t first = end - 1;
    while (first > 0 && (tokens[first - 1].isName() || tokens[first - 1].is(","))) {
        --first;
    }
    return first > 0 && first + 1 < end && tokens[first - 1].is("(") ? end - first + 1 : 0;
}

/// The constraints of the set that opens here; empty if none does. Those of sums and of min {f : …} are not such sets.
std::vector<Token> constraintsOfSet(Tokens tokens, std::size_t open) {
    const std::size_t close = tokens[open].is("{") ? closingBracket(tokens, open) : tokens.size();
    if (close == tokens.size() || (open > 0 && (isGoal(tokens[open - 1]) || tokens[open - 1].is("_")))) {
        return {};
    }
    const Tokens inner = tokens.subspan(open + 1, close - open - 1);
    const std::size_t bar =
        findOutsideBrackets(inner, [](const Token& token) { return token.is("|") || token.is(":"); });
    const std::size_t in = findOutsideBrackets(inner.first(bar), [](const Token& token) { return token.isWord("in"); });
    const bool hasSpace = in + 1 < bar && (inner[in + 1].isWord("r z n") || inner[in + 1].is("["));
    if (bar == inner.size() || in == 0 || lengthOfPointBefore(inner, in) != in || (in < bar && !hasSpace) ||
        !hasRelation(inner.subspan(bar))) {
        return {};
    }
    std::vector<Token> constraints;
    if (hasSpace) {
        append(constraints, inner.first(bar));
        constraints.push_back(inner[bar].asSymbol(","));
    }
    std::ranges::remove_copy_if(inner.subspan(bar + 1), std::back_inserter(constraints), isLineBreak);
    return constraints;
}

/// Where the words begin that lead up to the set or its name at `at`: "on the region", "where" or "(x, y) in".
std::size_t startOfLeadIn(Tokens tokens, std::size_t at, bool isDefinition) {
    std::size_t first = at;
    while (first > 0 && tokens[first - 1].isWord("the set region domain disk disc closed bounded feasible")) {
        --first;
    }
    const bool hasPreposition = first > 0 && tokens[first - 1].isWord("on over in within");
    const bool isMember = hasPreposition && tokens[first - 1].isWord("in") && tokens[first - 1].span.length != 2;
    first -= hasPreposition ? 1 : 0;
    const auto beginsClause = [&tokens](std::size_t place) {
        const Token* const before = place > 0 ? &tokens[place - 1] : nullptr;
        return before == nullptr || isLineBreak(*before) || before->is(",") || before->is(".") || before->is(";") ||
               before->is(":") || before->is(domainSign) || before->isWord("s.t. where with let for and");
    };
    if (const std::size_t point = hasPreposition ? lengthOfPointBefore(tokens, first) : 0;
        point > 0 && (isMember || beginsClause(first - point))) {
        first -= point;
    }
    const bool isFeasibleSet = beginsClause(first) ? hasPreposition || isDefinition : hasPreposition && !isMember;
    if (!isFeasibleSet) {
        throw InputError(tokens[at].span, "a set is read only as the feasible one, as in 'maximize f on D': write "
                                          "its constraints out, each on a line of its own");
    }
    first -=
        first > 0 && (tokens[first - 1].isWord("where with let for and") || tokens[first - 1].is(domainSign)) ? 1 : 0;
    return first - (first > 0 && tokens[first - 1].is(",") ? 1 : 0);
}

} // namespace

std::vector<Token> fromSetBuilder(Tokens tokens) {
    std::size_t open = tokens.size();
    std::vector<Token> constraints;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (std::vector<Token> found = constraintsOfSet(tokens, i); !found.empty()) {
            if (!constraints.empty()) {
                throw InputError(tokens[i].span, "only one set is read: write the constraints of the feasible one out, "
                                                 "each on a line of its own");
            }
            constraints = std::move(found);
            open = i;
        }
    }
    if (constraints.empty()) {
        return {tokens.begin(), tokens.end()};
    }
    const bool isNamed =
        open > 1 && (tokens[open - 1].is("=") || tokens[open - 1].is(":=")) && tokens[open - 2].isName();
    const std::size_t begin = isNamed ? open - 2 : open;
    std::vector<Token> result;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        result.push_back(tokens[i]);
        if (i == begin || (isNamed && tokens[i].isName() && tokens[i].text == tokens[begin].text)) {
            result.resize(startOfLeadIn(result, result.size() - 1, i == begin));
            i = i == begin ? closingBracket(tokens, open) : i;
        }
    }
    result.push_back(tokens[open].asName("s.t."));
    append(result, constraints);
    return result;
}

} // namespace innerpath
