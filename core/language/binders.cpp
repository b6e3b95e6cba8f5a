#include "core/language/binders.h"

#include "core/language/spellings.h"
#include "core/language/statements.h"
#include "core/language/subscripts.h"

#include <algorithm>
#include <set>

namespace innerpath {
namespace {

bool separatesStatements(const Token& token) {
    return token.kind == Token::Kind::LineBreak || token.is(";") || token.isWord(keywords::subjectTo);
}

/// Removes and returns a group in braces, or else one token.
Tokens takeScript(Tokens& tokens) {
    const std::size_t close = tokens.size() > 1 && tokens[1].is("{") ? closingBracket(tokens, 1) : 1;
    if (close >= tokens.size()) {
        throw InputError(tokens[0].span, "a limit of the sum is missing here, or its brace '{' is never closed");
    }
    const Tokens script = close == 1 ? tokens.subspan(1, 1) : tokens.subspan(2, close - 2);
    tokens = tokens.subspan(close + 1);
    return script;
}

/// The body of a sum is one term: it reaches to the next sign that follows a value.
std::size_t lengthOfTerm(Tokens tokens, bool isWithinBars) {
    int openBars = 0;
    bool followsValue = false;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (token.kind == Token::Kind::LineBreak && !followsValue) {
            continue;
        }
        const bool closesBar = token.is("|") && followsValue && (openBars > 0 || isWithinBars);
        if (separatesStatements(token) || token.closes() || token.is(",") || token.isRelation() || token.is("->") ||
            token.isWord("and for in") || (openBars == 0 && (closesBar || (followsValue && token.isSign())))) {
            return i;
        }
        openBars += token.is("|") ? (closesBar ? -1 : 1) : 0;
        followsValue = closesBar || token.isName() || token.isNumber() || token.opens();
        i = token.opens() ? closingBracket(tokens, i) : i;
    }
    return tokens.size();
}

std::vector<IndexRange> takeLatexLimits(Tokens& tokens) {
    Tokens lower;
    Tokens upper;
    for (int script = 0; script < 2 && !tokens.empty() && (tokens[0].is("_") || tokens[0].is("^")); ++script) {
        Tokens& limit = tokens[0].is("_") ? lower : upper;
        limit = takeScript(tokens);
    }
    if (upper.empty()) {
        return readIndexRanges(lower);
    }
    const std::size_t equals = findOutsideBrackets(lower, [](const Token& token) { return token.is("="); });
    std::vector<IndexRange> ranges = readIndexRanges(lower.first(equals + 1 < lower.size() ? equals : 0)); // i, j
    for (IndexRange& range : ranges) {
        range = {range.index, IndexRange::Form::Through, {lower.subspan(equals + 1), upper}};
    }
    return ranges;
}

/// In Π x_i / Π y_j the first product may or may not reach over the second.
void refuseOpenEndedProduct(const Token& sign, Tokens term) {
    const Tokens rest = term.subspan(term[0].isWord("sum prod") ? term.size() : 0);
    const std::size_t at = findOutsideBrackets(
        rest, [](const Token& token) { return token.is("/") || token.is("*") || token.isWord("sum prod"); });
    if (sign.isWord("prod") && at < rest.size()) {
        throw InputError(sign.span.through(rest[at].span),
                         "how far this product reaches is ambiguous: put it, or its term, in parentheses");
    }
}

/// The ranges that start the tokens, and end with them or before a further constraint.
std::optional<Binder> leadingRanges(Tokens tokens, const std::set<std::string>& indices) {
    constexpr std::size_t mostEnds = 8; // each is read anew
    std::vector<std::size_t> ends;
    const auto isComma = [](const Token& token) { return token.is(",") || token.isWord("and"); };
    for (std::size_t at = findOutsideBrackets(tokens, isComma); at < tokens.size() && ends.size() < mostEnds;) {
        const Tokens rest = tokens.subspan(at + 1);
        const std::size_t length = findOutsideBrackets(rest, isComma);
        if (hasRelation(rest.first(length))) {
            ends.push_back(at);
        }
        at += length + 1;
    }
    ends.push_back(tokens.size());
    std::ranges::reverse(ends);
    for (const std::size_t end : ends) {
        Binder binder{readIndexRanges(tokens.first(end)), {}, end};
        const auto isKnown = [&](const IndexRange& range) { return indices.contains(range.index.text); };
        if (!binder.ranges.empty() && std::ranges::all_of(binder.ranges, isKnown)) {
            return binder;
        }
    }
    return std::nullopt;
}

} // namespace

std::size_t lengthOfStatement(Tokens tokens) {
    int depth = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        depth += (tokens[i].opens() ? 1 : 0) - (tokens[i].closes() ? 1 : 0);
        if (depth > 0 || !separatesStatements(tokens[i])) {
            continue;
        }
        if (i == 0 || i + 1 == tokens.size() || tokens[i].is(";")) {
            return i;
        }
        const Token& last = tokens[i - 1];
        const Token& next = tokens[i + 1];
        const bool continuesList = last.is(",") && next.kind != Token::Kind::LineBreak && !beginsDirective(next);
        const bool isContinued = last.isOperator() || last.isRelation() || continuesList || last.is(":") ||
                                 next.isRelation() || next.isWord(rangeLeaders);
        const bool leadsRange = tokens[i].isWord("where with") && next.isWord("i j k");
        if (!(tokens[i].kind == Token::Kind::LineBreak ? isContinued : leadsRange)) {
            return i;
        }
    }
    return tokens.size();
}

std::optional<Binder> leadingSum(Tokens tokens, bool isWithinBars) {
    if (tokens.size() < 2 || !tokens[0].isWord("sum prod Σ") ||
        !(tokens[1].is("_") || tokens[1].is("{") || tokens[1].is("(") ||
          (tokens[1].is("^") && tokens[0].text != "Σ"))) {
        return std::nullopt;
    }
    Binder binder;
    Tokens rest = tokens.subspan(1);
    const std::size_t close = rest[0].opens() ? closingBracket(rest, 0) : rest.size();
    if (!rest[0].opens()) {
        binder.ranges = takeLatexLimits(rest);
    } else if (close < rest.size() && rest[0].is("{")) {
        binder.ranges = readIndexRanges(rest.first(close + 1));
        rest = rest.subspan(close + 1);
    } else if (close < rest.size()) {
        Tokens inside = rest.subspan(1, close - 1);
        inside = isBracketed(inside) ? inside.subspan(1, inside.size() - 2) : inside;
        const std::size_t word = findOutsideBrackets(inside, [](const Token& token) { return token.isWord("for"); });
        binder = {readIndexRanges(inside.subspan(word)), inside.first(word), close + 2};
    }
    if (binder.ranges.empty() || binder.ranges.back().form == IndexRange::Form::Entries) {
        return std::nullopt;
    }
    if (binder.length == 0) {
        binder.body = rest.first(lengthOfTerm(rest, isWithinBars));
        binder.length = tokens.size() - rest.size() + binder.body.size();
    }
    if (std::ranges::all_of(binder.body, [](const Token& token) { return token.kind == Token::Kind::LineBreak; })) {
        throw InputError(tokens[0].span, "the term of this sum or product is missing");
    }
    if (!tokens[1].opens()) { // only LaTeX leaves it open
        refuseOpenEndedProduct(tokens[0], binder.body);
    }
    return binder;
}

std::optional<Binder> trailingRange(Tokens statement) {
    constexpr int mostAttempts = 8; // each reads the rest of the statement
    const std::set<std::string> indices = namesUsedAsIndices(statement);
    const Tokens tokens = statement.first(statement.size() - (!statement.empty() && statement.back().is(".") ? 1 : 0));
    const auto namesIndex = [&](std::size_t at) {
        return at < tokens.size() && tokens[at].isName() && indices.contains(tokens[at].text);
    };
    const auto leads = [](const Token& token) {
        return token.is(",") || token.isWord("where with and") || token.kind == Token::Kind::LineBreak;
    };
    int attempts = 0;
    for (std::size_t i = 1; i < tokens.size() && attempts < mostAttempts; ++i) {
        const bool isWorded = tokens[i].isWord(rangeLeaders);
        const std::size_t first = i + (tokens[i].is("(") && tokens[i].followsSpace ? 1 : 0);
        if (isWorded || ((leads(tokens[i - 1]) || first > i) && (namesIndex(first) || namesIndex(first + 2)))) {
            ++attempts;
            std::optional<Binder> binder = leadingRanges(tokens.subspan(i), indices);
            Tokens body = tokens.first(i);
            while (!body.empty() && leads(body.back())) {
                body = body.first(body.size() - 1);
            }
            if (binder && hasRelation(body) && (isWorded || binder->ranges.back().form != IndexRange::Form::Entries)) {
                binder->body = body;
                binder->length += i;
                return binder;
            }
        }
        i = tokens[i].opens() ? closingBracket(tokens, i) : i;
    }
    return std::nullopt;
}

std::vector<std::vector<Token>> singleConstraints(Tokens tokens) {
    std::vector<std::vector<Token>> constraints;
    std::size_t waiting = 0; // the first of the names that share the next relation
    std::size_t copied = 0;
    for (const Tokens& part : splitAtCommas(tokens)) {
        const std::size_t relation =
            findOutsideBrackets(part, [](const Token& token) { return token.isRelation() || token.isWord("in"); });
        const bool isName = part[0].isName() && !part[0].isWord(keywords::minimize) &&
                            !part[0].isWord(keywords::maximize) &&
                            (part.size() == 1 || isBracketed(part.subspan(part[1].is("_") ? 2 : 1)));
        const Tokens tail = part.subspan(relation);
        copied += costOfCopying(tail) * (constraints.size() - waiting);
        if (copied > limits::operations) {
            throw InputError(spanOf(tokens), "the problem has more than the limit of 1,000,000 operations");
        }
        for (; !isName && waiting < constraints.size(); ++waiting) {
            constraints[waiting].insert(constraints[waiting].end(), tail.begin(), tail.end());
        }
        constraints.emplace_back(part.begin(), part.end());
        waiting += isName ? 0 : 1;
    }
    return constraints;
}

std::optional<Binder> indexedDeclaration(Tokens statement) {
    if (statement.size() < 5 || !statement[0].isName() || !statement[1].is("{") || statement[0].isWord("sum prod")) {
        return std::nullopt;
    }
    const std::size_t close = closingBracket(statement, 1);
    if (close == statement.size()) {
        return std::nullopt;
    }
    const Tokens inside = statement.subspan(2, close - 2);
    Binder binder{readIndexRanges(inside), statement.subspan(close + 1), statement.size()};
    for (const Tokens& part : hasRelation(inside) ? std::vector<Tokens>() : splitAtCommas(inside)) {
        const std::size_t dots = findOutsideBrackets(part, [](const Token& token) { return token.is(".."); });
        if (dots == part.size()) {
            return std::nullopt;
        }
        binder.ranges.push_back({statement[1], IndexRange::Form::Through, {part.first(dots), part.subspan(dots + 1)}});
    }
    return binder.ranges.empty() || binder.ranges.back().form == IndexRange::Form::Entries ? std::nullopt
                                                                                           : std::optional(binder);
}

} // namespace innerpath
