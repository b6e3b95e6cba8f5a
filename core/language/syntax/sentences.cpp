#include "core/language/syntax/sentences.h"

#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"
#include "core/language/syntax/ranges.h"

#include <algorithm>
#include <array>
#include <map>

namespace innerpath {
namespace {

/// The tokens between two separators.
struct Line {
    std::vector<Token> tokens;
    bool followsLineBreak = false; ///< only then may it continue the line before
    bool isUnderSubjectTo = false;
    bool followsWhere = false;
    bool endsWithSemicolon = false;
    bool isLastTerms = false; ///< it has no relation, and only such lines lie between it and a semicolon
};

int bracketBalance(Tokens tokens) {
    return static_cast<int>(std::ranges::count_if(tokens, &Token::opens) -
                            std::ranges::count_if(tokens, &Token::closes));
}

/// A matrix may run over several lines, each of which is a row unless it is plainly continued.
std::vector<Token> withMatricesOnOneLine(Tokens tokens) {
    std::vector<Token> result;
    std::vector<std::size_t> open;
    std::vector<std::size_t> breaks;
    for (const Token& token : tokens) {
        if (token.isRelation() || token.isWord(keywords::subjectTo) || token.kind == Token::Kind::Heading) {
            open.clear();
            breaks.clear();
        } else if (token.is("[") || (isLineBreak(token) && !open.empty())) {
            (token.is("[") ? open : breaks).push_back(result.size());
        }
        result.push_back(token);
        for (; token.is("]") && !open.empty() && !breaks.empty() && breaks.back() > open.back(); breaks.pop_back()) {
            const std::size_t at = breaks.back();
            const bool beginsRow =
                result[at + 1].beginsValue() || (result[at + 1].isSign() && !result[at + 2].followsSpace);
            result[at] = result[at].asSymbol(
                result[at - 1].endsValue() && beginsRow && !result[at + 1].isWord("for") ? ";" : "");
        }
        open.resize(open.size() - (token.is("]") && !open.empty() ? 1 : 0));
    }
    std::erase_if(result, [](const Token& token) { return token.is(""); });
    return result;
}

/// In 3st and in "2 + st" it is a product.
bool leadsConstraints(Tokens tokens, std::size_t at) {
    if (!tokens[at].isWord("st") || at == 0 || isLineBreak(tokens[at - 1]) || tokens[at - 1].is(";")) {
        return tokens[at].isWord(keywords::subjectTo) || tokens[at].is(domainSign);
    }
    const bool isOperand = at + 1 < tokens.size() &&
                           (tokens[at + 1].isRelation() || (tokens[at + 1].isOperator() && !tokens[at + 1].isSign()));
    return !isOperand && !tokens[at - 1].isOperator() && !(tokens[at - 1].isNumber() && !tokens[at].followsSpace);
}

/// 1 if the tokens begin with this sign, else 0.
std::size_t lengthOfSign(Tokens tokens, std::string_view sign) {
    return !tokens.empty() && tokens[0].is(sign) ? 1 : 0;
}

std::vector<Line> splitLines(Tokens tokens) {
    std::vector<Line> lines(1);
    const Token* lead = nullptr;
    int depth = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const bool leadsRange = token.isWord("where with") && i + 2 < tokens.size() && tokens[i + 1].isWord("i j k") &&
                                isRelationOrIn(tokens[i + 2]);
        const bool isSubjectTo = !leadsRange && leadsConstraints(tokens, i);
        if (isLineBreak(token) || isSubjectTo || (token.is(";") && depth <= 0)) {
            lead = isSubjectTo ? &token : lead;
            i += isSubjectTo ? lengthOfSign(tokens.subspan(i + 1), ":") : 0;
            if (!lines.back().tokens.empty()) {
                lines.back().endsWithSemicolon = token.is(";");
                lines.push_back({{}, true});
            }
            lines.back().followsLineBreak = lines.back().followsLineBreak && isLineBreak(token);
            lines.back().isUnderSubjectTo = lead != nullptr;
            lines.back().followsWhere = lead != nullptr && lead->isWord("where with");
            lines.back().tokens.assign(token.is(domainSign) ? 1 : 0, token);
            depth = 0;
            continue;
        }
        std::vector<Token>& line = lines.back().tokens;
        if (token.isWord("and") && !line.empty() && line.back().is(",")) {
            continue;
        }
        depth += bracketBalance(tokens.subspan(i, 1));
        line.push_back(token.isWord("and") || token.is(";") || leadsRange ? token.asSymbol(",") : token);
        line.back().isMatrix = token.isMatrix || token.is(";");
        if (endsWithArrowToGoal(line) && depth == 0) {
            i += lengthOfSign(tokens.subspan(i + 1), ",");
            lines.push_back({{}, false, lead != nullptr});
        }
    }
    std::erase_if(lines, [](const Line& line) { return line.tokens.empty(); });
    for (std::size_t i = lines.size(); i-- > 0;) {
        lines[i].isLastTerms = !hasRelation(lines[i].tokens) && lines[i].tokens.front().isSign() &&
                               (lines[i].endsWithSemicolon || (i + 1 < lines.size() && lines[i + 1].isLastTerms));
    }
    return lines;
}

/// `max(x, y) <= 1` is a constraint; `max(x - 1)^2` and `max(x, y)` alone are objectives.
bool startsWithCall(Tokens tokens) {
    if (tokens.size() < 2 || !tokens[1].is("(")) {
        return false;
    }
    const Tokens inside = tokens.subspan(2, closingBracket(tokens, 1) - 2);
    const bool isCompared = inside.size() + 3 < tokens.size() && tokens[inside.size() + 3].isRelation();
    return isCompared || (findOutsideBrackets(inside, ",") < inside.size() && hasRelation(tokens));
}

std::optional<Sentence::Kind> keywordOf(Tokens tokens) {
    const Token& first = tokens.front();
    if (first.kind == Token::Kind::Heading) {
        return first.text == "title" ? Sentence::Kind::Title
                                     : (first.text == "note" ? Sentence::Kind::Note : Sentence::Kind::Source);
    }
    if (first.is(domainSign)) {
        return Sentence::Kind::Domain;
    }
    const bool isMinimize = first.isWord(keywords::minimize);
    if (isMinimize || first.isWord(keywords::maximize)) {
        return startsWithCall(tokens) ? std::nullopt
                                      : std::optional(isMinimize ? Sentence::Kind::Minimize : Sentence::Kind::Maximize);
    }
    constexpr std::array<std::pair<std::string_view, Sentence::Kind>, 7> table = {
        {{keywords::variables, Sentence::Kind::Variables},
         {keywords::parameter, Sentence::Kind::Parameter},
         {keywords::let, Sentence::Kind::Let},
         {"start", Sentence::Kind::Start},
         {"view", Sentence::Kind::View},
         {"known", Sentence::Kind::Known},
         {"draw", Sentence::Kind::Draw}}};
    for (const auto& [words, kind] : table) {
        if (first.isWord(words)) {
            return kind;
        }
    }
    return std::nullopt;
}

/// What is known of the lines joined so far, so that joining stays linear in the text.
struct OpenLine {
    Line line;
    std::optional<Sentence::Kind> keyword;
    int depth = 0;
    bool hasRelation = false;
    bool hasInequality = false;

    void append(Tokens tokens) {
        line.tokens.insert(line.tokens.end(), tokens.begin(), tokens.end());
        depth += bracketBalance(tokens);
        hasRelation = hasRelation || innerpath::hasRelation(tokens);
        hasInequality =
            hasInequality || (innerpath::hasRelation(tokens) && std::ranges::any_of(tokens, [](const Token& token) {
                                  return token.isRelation() && !token.is("=");
                              }));
    }

    [[nodiscard]] bool isContinuedBy(const Line& next) const {
        const Token& last = line.tokens.back();
        const Token& first = next.tokens.front();
        if (!next.followsLineBreak || line.tokens.front().kind == Token::Kind::Heading) {
            return false;
        }
        if (keywordOf(next.tokens) && !(depth > 0 && builtInFunction(first.text))) {
            return false;
        }
        const bool isBareKeyword = keyword && line.tokens.size() == 1;
        const bool awaitsMore = last.isOperator() || last.is(":=") || last.is(":") || endsWithSumSign(line.tokens);
        const bool nextHasRelation = innerpath::hasRelation(next.tokens);
        if (depth > 0 || isBareKeyword || last.is(",") || first.is(",") || first.isRelation() ||
            (hasRelation && first.isWord(keywords::rangeLeaders))) {
            return true;
        }
        // "x + y <=" above a whole constraint is unfinished, not a chain.
        if (last.isRelation() || awaitsMore) {
            const std::size_t end = findOutsideBrackets(
                next.tokens, [](const Token& token) { return token.is(",") || token.isWord(keywords::rangeLeaders); });
            return !innerpath::hasRelation(Tokens(next.tokens).first(end)) || (!hasRelation && !keyword) ||
                   last.is(":");
        }
        if (first.isSign() && !next.isLastTerms) {
            const bool isDefinition = keyword || (!line.isUnderSubjectTo && definitionHeadLength(line.tokens) > 0);
            return isDefinition ? !nextHasRelation && !hasInequality : !hasRelation;
        }
        return first.isOperator() && !first.is("@");
    }
};

std::vector<Line> joinContinuedLines(const std::vector<Line>& lines) {
    std::vector<Line> joined;
    for (std::size_t i = 0; i < lines.size();) {
        OpenLine open{{{}, false, lines[i].isUnderSubjectTo, lines[i].followsWhere}, keywordOf(lines[i].tokens)};
        do {
            open.append(lines[i++].tokens);
        } while (i < lines.size() && open.isContinuedBy(lines[i]));
        std::vector<Token>& tokens = open.line.tokens;
        while (!tokens.empty() && (tokens.back().is(",") || tokens.back().is("."))) {
            tokens.pop_back(); // the punctuation of a sentence
        }
        if (!tokens.empty()) {
            joined.push_back(std::move(open.line));
        }
    }
    return joined;
}

/// [1 2], (1, 2) or array([1, 2]), but not a number in parentheses.
bool isListOfValues(Tokens tokens) {
    const Tokens list = tokens.subspan(tokens[0].isWord("array zeros ones") ? 1 : 0);
    return !list.empty() && list[0].opens() && !hasRelation(list) && closingBracket(list, 0) + 5 >= list.size() &&
           (list.size() < tokens.size() ||
            std::ranges::any_of(list, [](const Token& token) { return token.is("[") || token.is(","); }));
}

/// `x + y -> max` becomes `max x + y`.
void moveGoalToFront(std::vector<Token>& tokens) {
    if (endsWithArrowToGoal(tokens)) {
        std::rotate(tokens.begin(), tokens.end() - 1, tokens.end());
        tokens.pop_back();
    }
}

/// What a line without a keyword is.
Sentence::Kind kindOf(const Line& line, bool followsObjective, const std::map<std::string, int>& uses) {
    const Tokens tokens = line.tokens;
    const std::size_t head = definitionHeadLength(tokens);
    if (head == 0 || head + 1 == tokens.size() || hasRelation(tokens.subspan(head + 1))) {
        return Sentence::Kind::Constraints;
    }
    // MATLAB's and SciPy's x0 = [1, 2] is the start, unless it is the data in ‖x − x0‖.
    if (tokens[0].isWord("x0") && isListOfValues(tokens.subspan(head + 1)) &&
        (uses.at(tokens[0].text) == 1 || uses.contains("x1") || !uses.contains("x"))) {
        return Sentence::Kind::Start;
    }
    const bool explainsFunction = line.followsWhere && head > 1 && tokens[0].isWord("f g h") &&
                                  uses.at(tokens[0].text) > 1 && tokens.size() > head + 2;
    return tokens[head].is(":=") || (!followsObjective && !line.isUnderSubjectTo) || explainsFunction
               ? Sentence::Kind::Let
               : Sentence::Kind::Constraints;
}

} // namespace

void pairBars(std::vector<Token>& tokens) {
    std::vector<const Token*> open;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        Token& token = tokens[i];
        const bool barIsOpen = !open.empty() && (open.back()->is("|⟨") || open.back()->is("‖⟨"));
        if (token.is("|") || token.is("‖")) {
            const bool followsCoefficient = i > 1 && tokens[i - 1].isNumber() && tokens[i - 2].opens() &&
                                            i + 1 < tokens.size() && tokens[i + 1].isName();
            const bool closes =
                barIsOpen && open.back()->is(token.text + "⟨") && tokens[i - 1].endsValue() && !followsCoefficient;
            token.text = closes ? "⟩" + token.text : token.text + "⟨";
        } else if (barIsOpen && (token.closes() || token.isRelation())) {
            break;
        }
        if (token.opens()) {
            open.push_back(&token);
        } else if (token.closes() && !open.empty()) {
            open.pop_back();
        }
    }
    if (!open.empty() && (open.back()->is("|⟨") || open.back()->is("‖⟨"))) {
        throw InputError(open.back()->span, "this bar is never closed");
    }
}

std::size_t definitionHeadLength(Tokens tokens) {
    if (tokens.size() < 3 || !tokens[0].isName() || builtInFunction(tokens[0].text)) {
        return 0;
    }
    std::size_t length = 1;
    if (tokens[1].is("(")) {
        for (length = 2; length + 1 < tokens.size() && tokens[length].isName() && tokens[length + 1].is(",");) {
            length += 2;
        }
        if (length + 2 >= tokens.size() || !tokens[length].isName() || !tokens[length + 1].is(")")) {
            return 0;
        }
        length += 2;
    }
    return tokens[length].is("=") || tokens[length].is(":=") ? length : 0;
}

std::vector<Sentence> splitSentences(Tokens tokens) {
    std::map<std::string, int> uses;
    for (const Token& token : tokens) {
        uses[token.text] += token.indexed == Token::Indexed::No ? 1 : 0;
    }
    std::vector<Sentence> sentences;
    bool followsObjective = false;
    for (Line& line : joinContinuedLines(splitLines(withMatricesOnOneLine(tokens)))) {
        moveGoalToFront(line.tokens);
        Tokens rest = line.tokens;
        if (rest.front().isWord(keywords::ignored) && !hasRelation(rest)) {
            continue;
        }
        const std::optional<Sentence::Kind> keyword = keywordOf(rest);
        Sentence sentence{keyword.value_or(kindOf(line, followsObjective, uses)), rest.front(), {}, line.followsWhere};
        if (keyword == Sentence::Kind::Let &&
            std::ranges::none_of(rest, [](const Token& token) { return token.is("=") || token.is(":="); }) &&
            hasRelation(rest)) {
            sentence.kind = Sentence::Kind::Constraints; // "Let x, y > 0"
        }
        if (keyword || sentence.kind == Sentence::Kind::Start) {
            rest = rest.subspan(rest.size() > 1 && rest[1].is(":") ? 2 : 1);
        }
        followsObjective = followsObjective || sentence.isObjective();
        sentence.tokens.assign(rest.begin(), rest.end());
        sentences.push_back(std::move(sentence));
    }
    return sentences;
}

} // namespace innerpath
