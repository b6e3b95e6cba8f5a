#include "core/language/index_range.h"

#include <algorithm>

namespace innerpath {
namespace {

/// The parts between commas outside brackets, without the words that lead a range. Some may be empty.
std::vector<Tokens> rangeParts(Tokens tokens) {
    std::vector<Tokens> parts;
    while (!tokens.empty()) {
        while (!tokens.empty() && tokens.front().isWord(rangeLeaders)) {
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
    range.form = isPython ? IndexRange::Form::Below : IndexRange::Form::Listed;
    std::size_t valuesBeforeDots = 0;
    for (const Tokens& part : parts) {
        const std::size_t dots = findOutsideBrackets(
            part, [](const Token& token) { return token.is("..") || token.is("…") || token.is(":"); });
        if (part.empty() || hasRelation(part) || (dots < part.size() && range.form != IndexRange::Form::Listed)) {
            return false;
        }
        if (dots > 0) {
            range.values.push_back(part.first(dots));
        }
        if (dots < part.size()) {
            range.form = IndexRange::Form::Through;
            valuesBeforeDots = range.values.size();
        }
        if (dots + 1 < part.size()) {
            range.values.push_back(part.subspan(dots + 1));
        }
    }
    switch (range.form) {
    case IndexRange::Form::Through: return valuesBeforeDots > 0 && range.values.size() == valuesBeforeDots + 1;
    case IndexRange::Form::Below: return range.values.size() == 1 || range.values.size() == 2;
    default: return range.values.size() > (isSet ? 0 : 1);
    }
}

} // namespace

std::vector<IndexRange> readIndexRanges(Tokens tokens) {
    const std::vector<Tokens> parts = rangeParts(isBracketed(tokens) ? tokens.subspan(1, tokens.size() - 2) : tokens);
    std::vector<IndexRange> ranges;
    std::size_t waiting = 0; // the first of the names that share the next range
    for (auto part = parts.begin(); part != parts.end();) {
        const Tokens head = *part++;
        const std::size_t relation = findOutsideBrackets(head, [](const Token& token) { return token.is("<="); });
        IndexRange range;
        if (std::ssize(ranges) == limits::nesting) {
            return {};
        }
        if (head.size() == 1 && head[0].isName()) {
            ranges.push_back({head[0], IndexRange::Form::Entries, {}});
            continue;
        }
        if (head.size() > 2 && head[0].isName() && (head[1].is("=") || head[1].isWord("in"))) {
            const auto nextHead = std::find_if(part, parts.end(), hasRelation);
            std::vector<Tokens> values = {head.subspan(2)};
            values.insert(values.end(), part, nextHead);
            part = nextHead;
            range.index = head[0];
            if (!readRangeValues(std::move(values), range)) {
                return {};
            }
        } else if (relation > 0 && relation + 3 < head.size() && head[relation + 1].isWord("i j k") &&
                   head[relation + 2].is("<=")) {
            range = {head[relation + 1], IndexRange::Form::Through, {head.first(relation), head.subspan(relation + 3)}};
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

} // namespace innerpath
