#include "core/language/syntax/ranges.h"

#include "core/language/spellings.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

using Form = Syntax::Kind;

/// The parts between commas outside brackets, without the words that lead a range. Some may be empty.
std::vector<Tokens> rangeParts(Tokens tokens) {
    std::vector<Tokens> parts;
    while (!tokens.empty()) {
        while (!tokens.empty() && tokens.front().isWord(keywords::rangeLeaders)) {
            tokens = tokens.subspan(1);
        }
        const std::size_t end =
            findOutsideBrackets(tokens, [](const Token& token) { return token.is(",") || token.isWord("for and"); });
        parts.push_back(tokens.first(end));
        tokens = tokens.subspan(std::min(end + 1, tokens.size()));
    }
    return parts;
}

/// Reads the values after = or in, which are given as the parts between their commas.
bool readRangeValues(std::vector<Tokens> parts, IndexRange& range) {
    const Tokens whole = parts.front();
    const bool isPython =
        parts.size() == 1 && whole.size() > 3 && whole[0].isWord("range") && isBracketed(whole.subspan(1));
    const bool isSet = parts.size() == 1 && isBracketed(whole) && whole[0].is("{");
    if (isPython || isSet) {
        parts = rangeParts(whole.first(whole.size() - 1).subspan(isPython ? 2 : 1));
    }
    range.form = isPython ? Form::Below : Form::Listed;
    std::size_t valuesBeforeDots = 0;
    for (const Tokens& part : parts) {
        const std::size_t dots = findOutsideBrackets(
            part, [](const Token& token) { return token.is("..") || token.is("…") || token.is(":"); });
        if (part.empty() || hasRelation(part) || (dots < part.size() && range.form != Form::Listed)) {
            return false;
        }
        if (dots > 0) {
            range.values.push_back(part.first(dots));
        }
        if (dots < part.size()) {
            range.form = Form::Through;
            valuesBeforeDots = range.values.size();
        }
        if (dots + 1 < part.size()) {
            range.values.push_back(part.subspan(dots + 1));
        }
    }
    switch (range.form) {
    case Form::Through: return valuesBeforeDots > 0 && range.values.size() == valuesBeforeDots + 1;
    case Form::Below: return range.values.size() == 1 || range.values.size() == 2;
    default: return range.values.size() > (isSet ? 0 : 1);
    }
}

/// The length of \sum_{i=1}^n or sum{i in 1..n}, and its two limits. A script is a group in braces, or one token.
std::size_t lengthOfSumSign(Tokens tokens, Tokens& lower, Tokens& upper) {
    std::size_t at = 1;
    if (at < tokens.size() && tokens[at].is("{") &&
        hasRelation(tokens.subspan(at + 1, closingBracket(tokens, at) - at - 1))) {
        lower = tokens.subspan(at + 1, closingBracket(tokens, at) - at - 1);
        return std::min(tokens.size(), lower.size() + 3);
    }
    for (int script = 0; script < 2 && at + 1 < tokens.size() && (tokens[at].is("_") || tokens[at].is("^")); ++script) {
        const std::size_t close = tokens[at + 1].is("{") ? closingBracket(tokens, at + 1) : at + 1;
        (tokens[at].is("_") ? lower : upper) =
            close == at + 1 ? tokens.subspan(close, 1) : tokens.subspan(at + 2, close - at - 2);
        at = std::min(close + 1, tokens.size());
    }
    return at;
}

/// The body of a sum is one term: it reaches to the next sign that follows a value.
std::size_t lengthOfTerm(Tokens tokens) {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (tokens[i].is(",") || tokens[i].isWord("for in") ||
            (i > 0 && tokens[i - 1].endsValue() && tokens[i].isSign())) {
            return i;
        }
        Tokens limit;
        i += tokens[i].isWord("sum prod") ? lengthOfSumSign(tokens.subspan(i), limit, limit) - 1 : 0;
        i = tokens[i].opens() ? closingBracket(tokens, i) : i;
    }
    return tokens.size();
}

/// In Π x_i / Π y_j the first product may or may not reach over the second.
void refuseOpenEndedProduct(const Token& sign, Tokens term) {
    const Tokens rest = term.subspan(term[0].isWord("sum prod") ? term.size() : 0);
    const std::size_t at = findOutsideBrackets(
        rest, [](const Token& token) { return token.is("/") || token.isProduct() || token.isWord("sum prod"); });
    if (sign.isWord("prod") && at < rest.size()) {
        throw InputError(sign.span.through(rest[at].span),
                         "how far this product reaches is ambiguous: put it, or its term, in parentheses");
    }
}

/// The names that stand in a subscript, and i, j and k where they may be one.
std::set<std::string> namesUsedAsIndices(Tokens tokens) {
    std::set<std::string> names;
    std::size_t subscriptEnd = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const bool isOfSum = i > 1 && tokens[i - 1].is("_") && tokens[i - 2].isWord("sum prod Σ");
        if (i >= subscriptEnd && i > 0 && !isOfSum &&
            (tokens[i - 1].is("_") || (token.is("[") && !token.followsSpace && tokens[i - 1].endsValue()))) {
            subscriptEnd = token.opens() ? closingBracket(tokens, i) : i + 1;
        }
        if (token.isName() &&
            (i < subscriptEnd ||
             (i > 0 &&
              (tokens[i - 1].is("(") || (tokens[i - 1].is(",") && i + 1 < tokens.size() && tokens[i + 1].is(")"))) &&
              token.isWord("i j k")))) {
            names.insert(token.text);
        }
        const std::vector<std::string_view> parts = split(token.isName() ? token.text : std::string_view(), '_');
        for (std::size_t part = 0; part < parts.size(); ++part) {
            names.emplace(part > 0 ? parts[part] : "");
            for (const char letter :
                 parts[part].size() == 2 && !token.isWord("in pi") ? parts[part] : std::string_view()) {
                names.emplace(letter >= 'i' && letter <= 'k' ? 1 : 0, letter);
            }
        }
    }
    return names;
}

/// The ranges that start the tokens, and end with them or before a further constraint.
std::optional<Binder> leadingRanges(Tokens tokens, const std::set<std::string>& indices,
                                    const std::set<std::string>& variables) {
    constexpr std::size_t maxEnds = 8; // each is read again
    std::vector<std::size_t> ends;
    for (std::size_t at = findOutsideBrackets(tokens, ","); at < tokens.size() && ends.size() < maxEnds;) {
        const Tokens rest = tokens.subspan(at + 1);
        const std::size_t length = findOutsideBrackets(rest, ",");
        if (hasRelation(rest.first(length))) {
            ends.push_back(at);
        }
        at += length + 1;
    }
    ends.push_back(tokens.size());
    std::ranges::reverse(ends);
    const auto isKnown = [&](const IndexRange& range) {
        const bool isInequality = range.form == Form::Through && std::next(range.index)->is("<=");
        const bool mayBeIndex = isInequality && !variables.contains(range.index->text) && range.values[0].size() == 1 &&
                                range.values[0][0].isWholeNumber() &&
                                (range.values[1][0].isWholeNumber() || range.values[1][0].isWord("n m t"));
        return indices.contains(range.index->text) && (!isInequality || range.index->isWord("i j k") || mayBeIndex);
    };
    for (const std::size_t end : ends) {
        Binder binder{readIndexRanges(tokens.first(end)), {}, end};
        if (!binder.ranges.empty() && std::ranges::all_of(binder.ranges, isKnown)) {
            return binder;
        }
    }
    return std::nullopt;
}

} // namespace

std::vector<IndexRange> readIndexRanges(Tokens tokens) {
    const std::vector<Tokens> parts = rangeParts(isBracketed(tokens) ? tokens.subspan(1, tokens.size() - 2) : tokens);
    std::vector<IndexRange> ranges;
    std::size_t waiting = 0; // the first of the names that share the next range
    for (auto part = parts.begin(); part != parts.end();) {
        const Tokens head = *part++;
        const std::size_t relation = findOutsideBrackets(head, "<=");
        IndexRange range;
        if (std::ssize(ranges) == limits::nesting) {
            return {};
        }
        if (head.size() == 1 && head[0].isName()) {
            ranges.push_back({head.data()});
            continue;
        }
        if (head.size() > 2 && head[0].isName() && (head[1].is("=") || head[1].isWord("in"))) {
            const auto nextHead = std::find_if(part, parts.end(), hasRelation);
            std::vector<Tokens> values = {head.subspan(2)};
            values.insert(values.end(), part, nextHead);
            part = nextHead;
            range.index = head.data();
            if (!readRangeValues(std::move(values), range)) {
                return {};
            }
        } else if (relation > 0 && relation + 3 < head.size() && head[relation + 1].isName() &&
                   head[relation + 2].is("<=")) {
            range = {&head[relation + 1], Form::Through, {head.first(relation), head.subspan(relation + 3)}};
        } else {
            return {};
        }
        for (; waiting < ranges.size(); ++waiting) {
            ranges[waiting] = {ranges[waiting].index, range.form, range.values};
        }
        ranges.push_back(std::move(range));
        ++waiting;
    }
    return ranges;
}

std::vector<IndexRange> readDeclaredRanges(Tokens inside) {
    std::vector<IndexRange> ranges = readIndexRanges(inside);
    for (const Tokens& part : hasRelation(inside) ? std::vector<Tokens>() : splitAtCommas(inside)) {
        if (!readRangeValues({part}, ranges.emplace_back())) {
            return {};
        }
    }
    return ranges.empty() || ranges.back().form == Form::Entries ? std::vector<IndexRange>() : ranges;
}

std::optional<Binder> leadingSum(Tokens tokens) {
    Tokens lower;
    Tokens upper;
    const std::size_t length = tokens[0].isWord("sum prod Σ") ? lengthOfSumSign(tokens, lower, upper) : 0;
    const bool isBare = length == 1 && tokens.size() > 1 && tokens[1].isName() && tokens[0].text != "Σ";
    if (lower.empty() && !isBare) {
        return std::nullopt;
    }
    const std::size_t equals = findOutsideBrackets(lower, "=");
    Binder binder{readIndexRanges(upper.empty() ? lower : lower.first(equals + 1 < lower.size() ? equals : 0))};
    for (IndexRange& range : upper.empty() ? std::span<IndexRange>() : std::span(binder.ranges)) {
        range = {range.index, Form::Through, {lower.subspan(equals + 1), upper}};
    }
    if (binder.ranges.empty() && !isBare) {
        throw InputError(spanOf(tokens.first(length)),
                         "this range cannot be read: write it as in sum{i in 1..3} or \\sum_{i=1}^3");
    }
    binder.body = tokens.subspan(length, lengthOfTerm(tokens.subspan(length)));
    binder.length = length + binder.body.size();
    if (binder.body.empty()) {
        throw InputError(tokens[0].span, "the term of this sum or product is missing");
    }
    if (!tokens[1].opens()) { // only LaTeX leaves it open
        refuseOpenEndedProduct(tokens[0], binder.body);
    }
    return binder;
}

bool endsWithSumSign(Tokens tokens) {
    constexpr std::size_t longestSign = 40;
    for (Tokens tail = tokens.last(std::min(tokens.size(), longestSign)); tail.size() > 1; tail = tail.subspan(1)) {
        Tokens limit;
        if (tail[0].isWord("sum prod Σ") && lengthOfSumSign(tail, limit, limit) == tail.size()) {
            return true;
        }
    }
    return false;
}

std::optional<Binder> trailingRange(Tokens tokens, const std::set<std::string>& variables) {
    constexpr int maxAttempts = 8; // each reads the rest of the statement
    std::set<std::string> indices = namesUsedAsIndices(tokens);
    for (std::size_t i = 1; i + 1 < tokens.size(); ++i) { // after `for`, an index need not stand in a subscript
        if (tokens[i - 1].isWord("for") && tokens[i].isName() && isRelationOrIn(tokens[i + 1]) &&
            !variables.contains(tokens[i].text)) {
            indices.insert(tokens[i].text);
        }
    }
    const auto namesIndex = [&](std::size_t at) {
        return at < tokens.size() && tokens[at].isName() && indices.contains(tokens[at].text);
    };
    int attempts = 0;
    for (std::size_t i = 1; i < tokens.size() && attempts < maxAttempts; ++i) {
        const bool isWorded = tokens[i].isWord(keywords::rangeLeaders);
        const std::size_t first = i + (tokens[i].is("(") && tokens[i].followsSpace ? 1 : 0);
        if (isWorded || ((tokens[i - 1].is(",") || first > i) && (namesIndex(first) || namesIndex(first + 2)))) {
            ++attempts;
            std::optional<Binder> binder = leadingRanges(tokens.subspan(i), indices, variables);
            const Tokens body = tokens.first(i - (tokens[i - 1].is(",") ? 1 : 0));
            if (binder && hasRelation(body) && (isWorded || binder->ranges.back().form != Form::Entries)) {
                binder->body = body;
                binder->length += i;
                return binder;
            }
        }
        i = tokens[i].opens() ? closingBracket(tokens, i) : i;
    }
    return std::nullopt;
}

} // namespace innerpath
