#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The length of a leading "x, y ∈ ℝ²", or 0.
std::size_t lengthOfRealDomain(Tokens tokens) {
    std::size_t in = 1;
    while (in + 1 < tokens.size() && tokens[in].is(",")) {
        in += 2;
    }
    if (in + 1 >= tokens.size() || !tokens[in].isWord("in") || !tokens[in + 1].isWord("r")) {
        return 0;
    }
    std::size_t length = in + 2;
    if (length + 1 < tokens.size() && tokens[length].is("^")) {
        length =
            std::min(tokens[length + 1].opens() ? closingBracket(tokens, length + 1) + 1 : length + 2, tokens.size());
    }
    return length < tokens.size() && tokens[length].is("_") ? 0
                                                            : length; // with ℝ₊ it is refused, and the user moves it
}

/// Of the "x, y" that the tokens begin with, or 0. It includes the bound of "x,y≥0 f", where a formula follows that.
std::size_t lengthOfListedVariables(Tokens tokens) {
    std::size_t length = 0;
    while (length < tokens.size() && (length % 2 == 0 ? tokens[length].isName() : tokens[length].is(","))) {
        ++length;
    }
    if (length % 2 == 0) {
        return 0;
    }
    const bool hasBound = length + 2 < tokens.size() && tokens[length].isRelation() && !tokens[length].is("=") &&
                          tokens[length + 1].isNumber() && tokens[length + 2].followsSpace;
    // In "min x, y >= 2 x" and "min x, y >= 0 - x", x is the objective.
    const bool isSubscript = hasBound && (std::ranges::none_of(tokens.subspan(1, length + 1), &Token::followsSpace) ||
                                          (tokens[length + 1].text == "0" && tokens[length + 2].beginsValue()));
    return length + (isSubscript ? 2 : 0);
}

/// The objective that the tokens begin with, if they do: a formula without a relation, perhaps after "f(x) =".
Tokens leadingObjective(Tokens tokens) {
    const Tokens formula = tokens.first(findOutsideBrackets(tokens, [](const Token& token) {
        return isLineBreak(token) || token.is(",") || token.is(";") || token.is(domainSign) ||
               token.isWord(keywords::subjectTo);
    }));
    const std::size_t relation = findOutsideBrackets(formula, isRelationOrIn);
    const bool isNamed = relation < formula.size() && relation > 1 && formula[0].isWord("f g h") &&
                         formula[1].is("(") && formula[relation].is("=") && closingBracket(formula, 1) + 1 == relation;
    const bool beginsWell = !formula.empty() && (formula[0].beginsValue() || formula[0].isSign() ||
                                                 formula[0].is("|") || formula[0].is("‖"));
    return beginsWell && (relation == formula.size() || isNamed) ? formula : Tokens();
}

/// One name before a formula is a factor, as in "max x (10 - x)", unless a number or "f(x) =" comes next.
bool isLoneSubscript(const Token& name, Tokens objective) {
    const auto isOfName = [&name](const Token& token) {
        return token.isName() && withoutEndDigits(token.text) == name.text;
    };
    return objective.data() == &name + 1 && !builtInFunction(name.text) &&
           (objective[0].isNumber() || findOutsideBrackets(objective, "=") < objective.size()) &&
           std::ranges::any_of(objective, isOfName);
}

/// The "x, y" of "min x,y f", which a subscript becomes when it is copied from a PDF, or of "min over x, y: f".
/// `rest` then moves on to the objective.
Tokens takeListedVariables(Tokens& rest) {
    const auto withoutBreak = [](Tokens tokens) {
        return tokens.subspan(!tokens.empty() && isLineBreak(tokens[0]) ? 1 : 0);
    };
    const bool hasOver = !rest.empty() && rest[0].isWord("over");
    const Tokens tokens = withoutBreak(rest.subspan(hasOver ? 1 : 0));
    const std::size_t length = lengthOfListedVariables(tokens);
    if (length == 0 || length == tokens.size()) {
        return {};
    }
    const Tokens after = withoutBreak(tokens.subspan(length + (tokens[length].is(":") ? 1 : 0)));
    const Tokens objective = leadingObjective(after);
    if (objective.empty() || (objective.data() == &tokens[length] && !objective[0].followsSpace) ||
        (length == 1 && !hasOver && !isLoneSubscript(tokens[0], objective))) {
        return {};
    }
    rest = after;
    return tokens.first(length);
}

/// Of "Initial guess:" and the like, or 0.
std::size_t lengthOfStartLabel(Tokens tokens) {
    return tokens.size() > 3 && tokens[0].isWord("initial starting start") &&
                   tokens[1].isWord("guess point estimate") && tokens[2].is(":")
               ? 3
               : 0;
}

/// Of the leading words that are in the list, and stand apart from what follows.
std::size_t lengthOfWords(Tokens tokens, std::string_view words) {
    constexpr std::size_t longestPhrase = 12;
    std::size_t length = 0;
    while (length < std::min(tokens.size(), longestPhrase) && tokens[length].isWord(words)) {
        ++length;
    }
    // In "the value + 1" and "the constraint <= 2", the last word is a variable.
    const bool isOperand = length > 0 && length < tokens.size() &&
                           (tokens[length].isRelation() || (tokens[length].isOperator() && !tokens[length].isSign()));
    return length - (isOperand ? 1 : 0);
}

InputError oneGoalError(const Token& word) {
    return {word.span, "a problem has one goal: ask for the maximum, and then for the minimum"};
}

/// "Use Lagrange multipliers to find the largest" becomes "maximum". Returns the tokens from that word on.
Tokens fromGoal(Tokens tokens, std::vector<Token>& result) {
    std::size_t lead =
        lengthOfWords(tokens, "find the objective function problem goal determine compute calculate what is use using "
                              "method of lagrange multipliers to absolute global local constrained solve");
    lead += lead > 0 && lead < tokens.size() && (tokens[lead].is(":") || tokens[lead].is(",")) ? 1 : 0;
    lead += lead > 0 ? lengthOfWords(tokens.subspan(lead), "find the") : 0;
    if (lead == tokens.size() || (lead == 0 && !isGoal(tokens[0]))) {
        return tokens;
    }
    const Token& goal = tokens[lead];
    if (goal.isWord("extreme extrema") ||
        (isGoal(goal) && lead + 2 < tokens.size() && tokens[lead + 1].isWord("and") && isGoal(tokens[lead + 2]))) {
        throw oneGoalError(goal);
    }
    if (goal.isWord("largest greatest maximal smallest least minimal")) {
        result.push_back(goal.asName(goal.isWord("largest greatest maximal") ? "maximum" : "minimum"));
    } else if (isGoal(goal)) {
        result.push_back(goal);
    } else {
        return tokens;
    }
    return tokens.subspan(lead + 1);
}

/// Writes the keyword that a line's first words stand for, if any. Returns the tokens after those words.
Tokens fromLineStart(Tokens tokens, std::vector<Token>& result) {
    if (const std::size_t length = lengthOfStartLabel(tokens)) {
        result.push_back(tokens[0].asName("start"));
        result.back().span = spanOf(tokens.first(length));
        tokens = tokens.subspan(length);
        const bool isLabelled = tokens.size() > 2 && tokens[0].isWord("x0") && tokens[1].is("=") && tokens[2].opens();
        return tokens.subspan(isLabelled ? 1 : 0);
    }
    if (tokens.size() > 2 && isGoal(tokens[0]) && tokens[1].is("=")) { // LINGO's MAX =
        result.push_back(tokens[0]);
        return tokens.subspan(2);
    }
    return fromGoal(tokens, result);
}

/// Of "on the circle", "given that" and the like, which lead the constraints; or 0.
std::size_t lengthOfLeadIn(Tokens tokens) {
    if (tokens.size() < 3) {
        return 0;
    }
    if (tokens[0].isWord("given provided") &&
        (tokens[1].isWord("that the") || tokens[1].isName() || tokens[1].isNumber())) {
        return tokens[1].isWord("that") ? 2 : 1;
    }
    if (!tokens[0].isWord("on over within under in along") || !tokens[1].isWord("the")) {
        return 0;
    }
    const std::size_t nouns =
        lengthOfWords(tokens.subspan(2),
                      "unit closed circle ellipse sphere ellipsoid plane line curve surface parabola hyperbola "
                      "disc disk ball region set domain constraint constraints condition conditions given defined by");
    return nouns == 0 ? 0 : 2 + nouns;
}

/// Of "value of the function" after a goal, or of "the constraints" after s.t.
std::size_t lengthOfFillers(Tokens tokens, bool followsGoal) {
    const bool hasArticle = !tokens.empty() && tokens[0].isWord("of the");
    const bool isValueOf =
        followsGoal && tokens.size() > 1 && tokens[0].isWord("value possible") && tokens[1].isWord("of value");
    if (hasArticle || isValueOf) {
        const std::size_t lead = isValueOf ? lengthOfWords(tokens, "possible value") : 0;
        return lead + lengthOfWords(tokens.subspan(lead), "of the following objective function budget equality "
                                                          "inequality constraint constraints condition conditions");
    }
    // As in "subject to constraint x + y = 1", where it is no label.
    const bool isBareNoun = !followsGoal && tokens.size() > 1 && tokens[0].isWord("constraint condition conditions") &&
                            tokens[1].followsSpace && (tokens[1].beginsValue() || isLineBreak(tokens[1]));
    return isBareNoun ? 1 : 0;
}

/// Whether a sentence has just ended, and the next asks for the goal: "Let x > 0. Find the minimum of …".
bool beginsQuestion(const std::vector<Token>& before, Tokens tokens) {
    const bool endsSentence =
        !before.empty() && (before.back().is(".") || (before.back().isNumber() && before.back().text.ends_with('.')));
    return endsSentence && tokens[0].followsSpace &&
           tokens[0].isWord("find determine compute calculate what minimize minimise maximize maximise");
}

/// The plain token for the first, given those before it.
Token respelt(const std::vector<Token>& before, Tokens tokens) {
    const Token& token = tokens[0];
    const bool isLast = tokens.size() == 1 || isLineBreak(tokens[1]);
    if (token.isWord("default") && before.size() > 1 && before[before.size() - 2].isWord("param")) {
        return token.asSymbol(":=");
    }
    if (token.isWord("extr extremum") && !before.empty() && before.back().is("->")) {
        throw oneGoalError(token);
    }
    const bool pointsAtGoal =
        token.is(">=") && !isLast && isGoal(tokens[1]) && (tokens.size() == 2 || isLineBreak(tokens[2]));
    return pointsAtGoal ? token.asSymbol("->") : (token.is("?") && isLast ? token.asSymbol(".") : token);
}

} // namespace

std::vector<Token> fromProse(Tokens tokens) {
    std::vector<Token> result;
    std::vector<Token> domains;
    while (!tokens.empty()) {
        if (beginsQuestion(result, tokens)) {
            result.push_back(tokens[0].as(Token::Kind::LineBreak, ""));
        }
        const std::size_t before = result.size();
        if (result.empty() || isLineBreak(result.back())) {
            tokens = fromLineStart(tokens, result);
        }
        const bool beginsLine = result.size() > before;
        const std::size_t leadIn = beginsLine ? 0 : lengthOfLeadIn(tokens);
        if (!beginsLine) {
            result.push_back(leadIn > 0 ? tokens[0].asName("s.t.") : respelt(result, tokens));
            tokens = tokens.subspan(std::max<std::size_t>(leadIn, 1));
        }
        const bool followsGoal = isGoal(result.back());
        if (const std::size_t length = followsGoal ? lengthOfRealDomain(tokens) : 0) {
            domains.push_back(tokens[0].asSymbol(std::string(domainSign)));
            append(domains, tokens.first(length));
            tokens = tokens.subspan(length);
        } else if (const Tokens listed = followsGoal && beginsLine ? takeListedVariables(tokens) : Tokens();
                   !listed.empty()) {
            domains.push_back(listed[0].asSymbol(std::string(domainSign)));
            append(domains, listed);
        }
        if (followsGoal || result.back().isWord("s.t.")) {
            tokens = tokens.subspan(lengthOfFillers(tokens, followsGoal));
        }
    }
    append(result, domains);
    return result;
}

} // namespace innerpath
