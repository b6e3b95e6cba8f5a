#include "core/language/relations.h"

#include "core/language/statements.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

bool isRelationOrIn(const Token& token) {
    return token.isRelation() || token.isWord("in");
}

bool hasOuterRelation(Tokens tokens) {
    return findOutsideBrackets(tokens, isRelationOrIn) < tokens.size();
}

/// Removes brackets that enclose whole constraints, as in {x >= 0, y >= 0}.
Tokens withoutOuterBrackets(Tokens tokens) {
    while (isBracketed(tokens) && hasRelation(tokens)) {
        tokens = tokens.subspan(1, tokens.size() - 2);
    }
    return tokens;
}

std::string spelledPlainly(Tokens tokens) {
    std::string text;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (token.is("{") && i + 2 < tokens.size() && tokens[i + 2].is("}")) {
            text += tokens[i + 1].text;
            i += 2;
        } else if (token.opens() || token.closes()) {
            text += token.opens() ? "(" : ")";
        } else {
            text += (token.followsSpace && i > 0 ? " " : "") + token.text;
        }
    }
    return text;
}

bool isTuple(Tokens tokens) {
    return isBracketed(tokens) && !tokens[0].is("{") && !hasRelation(tokens) &&
           splitAtCommas(tokens.subspan(1, tokens.size() - 2)).size() > 1;
}

/// The names of (x, y), or else the tokens as they are.
std::vector<Tokens> tupleEntries(Tokens tokens) {
    const std::vector<Tokens> entries =
        isBracketed(tokens) ? splitAtCommas(tokens.subspan(1, tokens.size() - 2)) : std::vector<Tokens>();
    const auto isName = [](Tokens entry) { return entry.size() == 1 && entry[0].isName(); };
    return entries.size() > 1 && std::ranges::all_of(entries, isName) ? entries : std::vector<Tokens>{tokens};
}

/// (0, 0) <= (x, y) <= 1 as one chain for each entry. Empty unless a tuple of names is in it, and the tuples agree.
std::vector<std::vector<Token>> chainsOfEntries(Tokens chain, Scope& scope) {
    std::vector<Tokens> links;
    std::size_t count = 1;
    for (Tokens rest = chain; !rest.empty();) {
        links.push_back(rest.first(std::max<std::size_t>(findOutsideBrackets(rest, isRelationOrIn), 1)));
        if (links.back().front().isWord("in")) {
            return {};
        }
        count = std::max(count, tupleEntries(links.back()).size());
        rest = rest.subspan(links.back().size());
    }
    if (count == 1 || std::ranges::none_of(std::span(links).subspan(1), isTuple)) {
        return {};
    }
    std::vector<std::vector<Token>> chains(count);
    for (const Tokens& link : links) {
        const std::vector<Tokens> entries =
            isTuple(link) ? splitAtCommas(link.subspan(1, link.size() - 2)) : std::vector<Tokens>(count, link);
        if (entries.size() != count) {
            return {};
        }
        for (std::size_t i = 0; i < count; ++i) {
            scope.spend(costOfCopying(entries[i]), link.front().span);
            chains[i].insert(chains[i].end(), entries[i].begin(), entries[i].end());
        }
    }
    return chains;
}

/// One interval for each of `count` members, from [0, 1], [0, 1]^2 or [0, 1] × [2, 3]. Empty if it is none of these.
std::vector<Tokens> boxSides(Tokens set, std::size_t count) {
    if (set.empty() || !set[0].opens()) {
        return {};
    }
    const Tokens first = set.first(closingBracket(set, 0) + 1);
    const std::string power = spelledPlainly(set.subspan(first.size()));
    const std::string dimension = std::to_string(count);
    std::vector<Tokens> sides(count, first);
    if (power.empty() || power == "^" + dimension || power == "^(" + dimension + ")") {
        return sides;
    }
    sides = {first};
    for (set = set.subspan(first.size()); set.size() > 1 && set[0].is("*") && set[1].opens();) {
        sides.push_back(set.subspan(1, closingBracket(set, 1)));
        set = set.subspan(sides.back().size() + 1);
    }
    return set.empty() && sides.size() == count ? sides : std::vector<Tokens>();
}

InputError missingRelation(Tokens tokens) {
    return {spanOf(tokens), "a constraint needs one of <=, >= or ="};
}

} // namespace

void refuseIntegrality(Tokens tokens) {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const bool namesWholeSet =
            i > 0 && tokens[i - 1].isWord("in") && (tokens[i].isWord("z n") || tokens[i].is("{"));
        if (namesWholeSet || tokens[i].isWord("integer integers int binary bin boolean")) {
            throw InputError(tokens[i].span,
                             "integer variables are not supported: interior-point methods need continuous ones");
        }
    }
}

RelationReader::RelationReader(ExpressionReader& expressions, std::u32string_view text,
                               std::vector<Diagnostic>& warnings)
    : m_expressions(&expressions), m_text(text), m_warnings(&warnings) {}

void RelationReader::read(Tokens tokens, std::vector<Constraint>& constraints) {
    m_constraints = &constraints;
    refuseIntegrality(tokens);
    tokens = withoutOuterBrackets(tokens);
    refuseDecimalCommas(tokens);
    warnOfSplitBox(tokens);
    std::vector<Tokens> listed;
    m_label.clear();
    for (Tokens part : splitAtCommas(tokens)) {
        const std::size_t colon = findOutsideBrackets(part, [](const Token& token) { return token.is(":"); });
        if (colon > 0 && colon + 1 < part.size() && !hasRelation(part.first(colon))) {
            const SourceSpan span = spanOf(part.first(colon));
            m_label = toUtf8(m_text.substr(span.offset, span.length));
            part = part.subspan(colon + 1);
        }
        part = withoutOuterBrackets(part);
        if (const std::size_t head = definitionHeadLength(part);
            head > 1 && hasOuterRelation(part.subspan(head + 1)) &&
            m_expressions->scope().function(part[0].text) == nullptr &&
            !m_expressions->scope().hasValue(part[0].text)) {
            m_label = part[0].text; // g(x, y) = x + y <= 1
            part = part.subspan(head + 1);
        }
        if (part.size() == 2 && part[0].isName() && part[1].isWord("free unrestricted urs")) {
            listed.clear();
        } else if (part.size() > 1 && part.back().isWord("nonnegative")) {
            std::vector<Token> bound(part.begin(), part.end() - 1);
            bound.insert(bound.end(), {part.back().asSymbol(">="), part.back().as(Token::Kind::Number, "0")});
            readChain(std::exchange(listed, {}), bound);
        } else if (hasOuterRelation(part)) {
            readChain(listed, part);
            listed.clear();
            m_label.clear();
        } else {
            listed.push_back(part);
        }
    }
    if (!listed.empty()) {
        throw missingRelation(listed.back());
    }
}

/// "0 <= x, y <= 5" is two constraints here, but often means four.
void RelationReader::warnOfSplitBox(Tokens tokens) {
    const std::size_t first = findOutsideBrackets(tokens, isRelationOrIn);
    std::size_t second = first + 2;
    while (second + 1 < tokens.size() && tokens[second - 1].isName() && tokens[second].is(",")) {
        second += 2;
    }
    if (second > first + 2 && second < tokens.size() && tokens[second - 1].isName() &&
        tokens[second].text == tokens[first].text && !tokens[first].is("=") &&
        std::ranges::none_of(tokens.first(first), &Token::isName)) {
        m_warnings->push_back(
            {spanOf(tokens),
             "the comma starts a new constraint, so " + tokens[first + 1].text +
                 " is bounded on one side only; to bound each variable on both, write a chain for each",
             {}});
    }
}

RelationReader::Side RelationReader::side(Tokens tokens, const SourceSpan& place) {
    Term term = m_expressions->read(tokens, place);
    const SourceSpan span = spanOf(tokens);
    const std::u32string_view typed = m_text.substr(span.offset, span.length);
    const bool isReadable = std::ranges::none_of(tokens, &Token::isRepeated) &&
                            typed.find_first_of(U"\\\n{&$\t\u00A0") == std::u32string_view::npos &&
                            std::ranges::count(typed, U'(') == std::ranges::count(typed, U')');
    return {std::move(term), isReadable ? toUtf8(typed) : spelledPlainly(tokens), span};
}

void RelationReader::readChain(const std::vector<Tokens>& listed, Tokens chain) {
    std::size_t at = findOutsideBrackets(chain, isRelationOrIn);
    if (at == 0) {
        throw InputError(chain[0].span, "a value is missing before " + inQuotes(chain[0].text));
    }
    if (const std::vector<std::vector<Token>> chains = chainsOfEntries(chain, m_expressions->scope());
        !chains.empty() && listed.empty()) {
        for (const std::vector<Token>& entry : chains) {
            readChain({}, entry);
        }
        return;
    }
    std::vector<Tokens> members = listed;
    const std::vector<Tokens> entries = tupleEntries(chain.first(at));
    members.insert(members.end(), entries.begin(), entries.end());
    if (chain[at].isWord("in")) {
        readInterval(members, chain[at], chain.subspan(at + 1));
        return;
    }
    // "x + y, x >= 0" more likely lacks a relation than means x + y >= 0.
    for (const Tokens& member : listed) {
        if (member.size() > 1 && chain.first(at).size() == 1) {
            throw missingRelation(member);
        }
    }
    std::vector<Side> lefts;
    lefts.reserve(members.size());
    for (const Tokens& member : members) {
        lefts.push_back(side(member, chain[at].span));
    }
    while (at < chain.size()) {
        const Token& relation = chain[at];
        chain = chain.subspan(at + 1);
        at = findOutsideBrackets(chain, isRelationOrIn);
        if (at == 0) {
            throw InputError(relation.span, "a value is missing after " + inQuotes(relation.text));
        }
        if (at < chain.size()) {
            refuseRunTogether(lefts.front(), chain.first(at));
        }
        Side right = side(chain.first(at), relation.span);
        m_expressions->scope().spend((lefts.size() - 1) * costOfCopying(right.text), right.span);
        for (const Side& left : lefts) {
            add(left, relation, right);
        }
        lefts = {std::move(right)};
    }
}

/// "x >= 0 y >= 0" would otherwise be the chain x >= 0·y >= 0.
void RelationReader::refuseRunTogether(const Side& first, Tokens middle) const {
    if (m_expressions->scope().graph().isConstant(first.term.node)) {
        return;
    }
    for (std::size_t i = 1; i < middle.size(); ++i) {
        const Token& before = middle[i - 1];
        if (middle[i].followsSpace && (middle[i].isName() || middle[i].isNumber() || middle[i].opens()) &&
            before.isNumber() && !middle[i].isWord("or")) {
            const SourceSpan gap{before.span.end(), 0, before.span.line, before.span.column + before.span.length};
            throw InputError(before.span.through(middle[i].span),
                             "this is ambiguous: put a comma between two constraints, or * in a product",
                             TextEdit{gap, ","});
        }
    }
}

void RelationReader::readInterval(const std::vector<Tokens>& members, const Token& in, Tokens set) {
    const auto isPartOfReals = [](const Token& token) {
        return token.isWord("r reals n") || token.isWholeNumber() || token.is("^") || token.is("_") || token.is("+") ||
               token.opens() || token.closes();
    };
    if (!set.empty() && set.front().isWord("r reals") && std::ranges::all_of(set, isPartOfReals)) {
        const bool isNonNegative = std::ranges::any_of(set, [](const Token& token) { return token.is("+"); }); // ℝ₊
        const Side zero{{m_expressions->scope().graph().constant(0.0), "0"}, "0", set.back().span};
        for (const Tokens& member : isNonNegative ? members : std::vector<Tokens>()) {
            add(side(member, in.span), in.asSymbol(">="), zero);
        }
        return;
    }
    const std::vector<Tokens> sides = boxSides(set, members.size());
    if (sides.size() > 1 && sides[0].data() == sides[1].data()) { // one interval, read anew for each member
        m_expressions->scope().spend(sides.size() * costOfCopying(sides[0]), in.span);
    }
    for (std::size_t i = 0; i < members.size(); ++i) {
        const std::vector<Tokens> ends =
            sides.empty() ? std::vector<Tokens>() : splitAtCommas(sides[i].subspan(1, sides[i].size() - 2));
        if (ends.size() != 2) {
            throw InputError(in.span, "'in' needs an interval such as [0, 1]; a box is written (x1, x2) in [0, 1]^2");
        }
        const Side lower = side(ends[0], in.span);
        const Side upper = side(ends[1], in.span);
        Side middle = side(members[i], in.span);
        middle.span = middle.span.through(set.back().span);
        add({lower.term, lower.text, middle.span}, in.asSymbol(sides[i].front().is("(") ? "<" : "<="), middle);
        add(middle, in.asSymbol(sides[i].back().is(")") ? "<" : "<="), upper);
    }
}

void RelationReader::add(const Side& left, const Token& relation, const Side& right) {
    if (relation.is("!=") || relation.isWord("in")) {
        throw InputError(relation.span, inQuotes(relation.text) + " cannot make a constraint here: use <=, >= or =");
    }
    Graph& graph = m_expressions->scope().graph();
    const bool isLess = relation.text.starts_with('<');
    const SourceSpan span = left.span.through(right.span);
    const NodeId larger = isLess ? right.term.node : left.term.node;
    const NodeId smaller = isLess ? left.term.node : right.term.node;
    const auto equals = [&graph](NodeId node, double value) {
        return graph.isConstant(node) && graph[node].value == value;
    };
    if (!relation.is("=") && (equals(larger, infinity) || equals(smaller, -infinity))) {
        return; // x <= inf asks for nothing
    }
    const bool isStrict = relation.is("<") || relation.is(">");
    if (isStrict && !m_hasWarnedOfStrictness) {
        m_hasWarnedOfStrictness = true;
        m_warnings->push_back({relation.span,
                               "the strict inequality " + inQuotes(relation.text) + " is read as '" + relation.text +
                                   "=': a solution may lie on the boundary",
                               {}});
    }
    if (std::ssize(*m_constraints) == limits::constraints) {
        throw InputError(span, "the problem has more than the limit of 1,000 constraints");
    }
    m_expressions->scope().spend(costOfCopying(m_label), span);
    const std::string sign = relation.is("=") ? " = " : (isLess ? " ≤ " : " ≥ ");
    m_constraints->push_back({.node = graph.apply(Op::Subtract, larger, smaller),
                              .isEquality = relation.is("="),
                              .text = left.text + " " + relation.text + " " + right.text,
                              .label = m_label,
                              .tex = left.term.tex + sign + right.term.tex,
                              .span = span});
}

} // namespace innerpath
