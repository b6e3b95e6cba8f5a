#include "core/language/statements.h"

#include "core/language/spellings.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The tokens between two separators.
struct Line {
    std::vector<Token> tokens;
    bool followsLineBreak = false; ///< only then may it continue the line before
    bool isUnderSubjectTo = false;
    bool endsWithSemicolon = false;
    bool isLastTerms = false; ///< it has no relation, and only such lines lie between it and a semicolon
};

int bracketBalance(Tokens tokens) {
    return static_cast<int>(std::ranges::count_if(tokens, &Token::opens) -
                            std::ranges::count_if(tokens, &Token::closes));
}

std::vector<Line> splitLines(Tokens tokens) {
    std::vector<Line> lines(1);
    bool isUnderSubjectTo = false;
    int depth = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const bool isSubjectTo = token.isWord(keywords::subjectTo);
        if (token.kind == Token::Kind::LineBreak || isSubjectTo || (token.is(";") && depth <= 0)) {
            isUnderSubjectTo = isUnderSubjectTo || isSubjectTo;
            i += isSubjectTo && i + 1 < tokens.size() && tokens[i + 1].is(":") ? 1 : 0;
            if (!lines.back().tokens.empty()) {
                lines.back().endsWithSemicolon = token.is(";");
                lines.push_back({{}, true, false});
            }
            lines.back().followsLineBreak = lines.back().followsLineBreak && token.kind == Token::Kind::LineBreak;
            lines.back().isUnderSubjectTo = isUnderSubjectTo;
            depth = 0;
            continue;
        }
        std::vector<Token>& line = lines.back().tokens;
        if (token.isWord("and") && !line.empty() && line.back().is(",")) {
            continue;
        }
        depth += bracketBalance(tokens.subspan(i, 1));
        line.push_back(token.isWord("and") || token.is(";") ? token.asSymbol(",") : token);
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
    return findOutsideBrackets(inside, [](const Token& token) { return token.is(","); }) < inside.size() &&
           hasRelation(tokens);
}

std::optional<Statement::Kind> keywordOf(Tokens tokens) {
    const Token& first = tokens.front();
    if (first.kind == Token::Kind::Heading) {
        return first.text == "title" ? Statement::Kind::Title
                                     : (first.text == "note" ? Statement::Kind::Note : Statement::Kind::Source);
    }
    const bool isMinimize = first.isWord(keywords::minimize);
    if (isMinimize || first.isWord(keywords::maximize)) {
        return startsWithCall(tokens)
                   ? std::nullopt
                   : std::optional(isMinimize ? Statement::Kind::Minimize : Statement::Kind::Maximize);
    }
    constexpr std::array<std::pair<std::string_view, Statement::Kind>, 7> table = {
        {{keywords::variables, Statement::Kind::Variables},
         {keywords::parameter, Statement::Kind::Parameter},
         {keywords::let, Statement::Kind::Let},
         {"start", Statement::Kind::Start},
         {"view", Statement::Kind::View},
         {"known", Statement::Kind::Known},
         {"draw", Statement::Kind::Draw}}};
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
    std::optional<Statement::Kind> keyword;
    int depth = 0;
    bool hasRelation = false;
    bool hasInequality = false;

    void append(Tokens tokens) {
        line.tokens.insert(line.tokens.end(), tokens.begin(), tokens.end());
        depth += bracketBalance(tokens);
        hasRelation = hasRelation || innerpath::hasRelation(tokens);
        hasInequality = hasInequality || std::ranges::any_of(tokens, [](const Token& token) {
                            return token.isRelation() && !token.is("=");
                        });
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
        const bool awaitsMore = last.isOperator() || last.is(":=") || last.is(":") || last.is(",");
        const bool nextHasRelation = innerpath::hasRelation(next.tokens);
        if (depth > 0 || isBareKeyword || last.is(",") || first.is(",") || first.isRelation()) {
            return true;
        }
        // "x + y <=" above a whole constraint is unfinished, not a chain.
        if (last.isRelation() || awaitsMore) {
            return !nextHasRelation || (!hasRelation && !keyword) || last.is(":");
        }
        if (first.isSign() && !next.isLastTerms) {
            const bool isDefinition = keyword || (!line.isUnderSubjectTo && definitionHeadLength(line.tokens) > 0);
            return isDefinition ? !nextHasRelation && !hasInequality : !hasRelation;
        }
        return first.isOperator();
    }
};

std::vector<Line> joinContinuedLines(const std::vector<Line>& lines) {
    std::vector<Line> joined;
    for (std::size_t i = 0; i < lines.size();) {
        OpenLine open{{{}, false, lines[i].isUnderSubjectTo}, keywordOf(lines[i].tokens)};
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

/// [1 2], (1, 2) or ([1, 2]), but not a number in parentheses.
bool isListOfValues(Tokens tokens) {
    return isBracketed(tokens) &&
           std::ranges::any_of(tokens, [](const Token& token) { return token.is("[") || token.is(","); });
}

/// `x + y -> max`, as some textbooks write it, becomes `max x + y`.
void moveGoalToFront(std::vector<Token>& tokens) {
    if (tokens.size() > 2 && tokens[tokens.size() - 2].is("->") && keywordOf(Tokens(tokens).last(1))) {
        std::rotate(tokens.begin(), tokens.end() - 1, tokens.end());
        tokens.pop_back();
    }
}

} // namespace

bool beginsDirective(const Token& token) {
    const std::optional<Statement::Kind> kind = keywordOf({&token, 1});
    return kind && kind != Statement::Kind::Minimize && kind != Statement::Kind::Maximize;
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

std::vector<Statement> splitStatements(const std::vector<Token>& tokens) {
    std::vector<Statement> statements;
    bool followsObjective = false;
    for (Line& line : joinContinuedLines(splitLines(tokens))) {
        moveGoalToFront(line.tokens);
        Tokens rest = line.tokens;
        if (rest.front().isWord(keywords::ignored) && !hasRelation(rest)) {
            continue;
        }
        Statement statement{Statement::Kind::Constraints, rest.front(), {}};
        const std::size_t head = definitionHeadLength(rest);
        if (const std::optional<Statement::Kind> kind = keywordOf(rest)) {
            statement.kind = *kind;
            rest = rest.subspan(rest.size() > 1 && rest[1].is(":") ? 2 : 1);
        } else if (head > 0 && rest.front().isWord("x0") && isListOfValues(rest.subspan(head + 1))) {
            statement.kind = Statement::Kind::Start; // MATLAB's and SciPy's x0 = [1, 2]
            rest = rest.subspan(head);
        } else if (head > 0 && !hasRelation(rest.subspan(head + 1)) &&
                   (rest[head].is(":=") || (!followsObjective && !line.isUnderSubjectTo))) {
            statement.kind = Statement::Kind::Let;
        }
        followsObjective = followsObjective || statement.isObjective();
        statement.tokens.assign(rest.begin(), rest.end());
        statements.push_back(std::move(statement));
    }
    return statements;
}

} // namespace innerpath
