// if(condition, a, b).

#include "core/language/syntax/expression_parser.h"

#include <algorithm>

namespace innerpath {
namespace {

using TokenTest = bool (*)(const Token&);

/// The stretches between the tokens outside brackets that pass the test.
std::vector<Tokens> splitWhere(Tokens tokens, TokenTest test) {
    std::vector<Tokens> stretches;
    for (std::size_t end = findOutsideBrackets(tokens, test); end < tokens.size();
         end = findOutsideBrackets(tokens, test)) {
        stretches.push_back(tokens.first(end));
        tokens = tokens.subspan(end + 1);
    }
    stretches.push_back(tokens);
    return stretches;
}

} // namespace

Syntax ExpressionParser::choice(Tokens whole) {
    const Token& name = whole[0];
    const std::vector<Tokens> arguments = splitAtCommas(innerOf(whole.subspan(1)));
    if (arguments.size() != 3) {
        throw InputError(name.span, name.text + " takes a condition and two values, as in if(x > 0, x^2, 0)");
    }
    Syntax result{Syntax::Kind::Choice, &name, whole};
    result.parts.push_back(condition(arguments[0], name.span));
    result.parts.push_back(parse(arguments[1], name.span));
    result.parts.push_back(parse(arguments[2], name.span));
    return result;
}

Syntax ExpressionParser::condition(Tokens tokens, const SourceSpan& place) {
    if (tokens.empty()) {
        throw InputError(place, "a condition is missing here");
    }
    constexpr std::array<TokenTest, 2> connectives = {[](const Token& token) { return token.is("∨"); },
                                                      [](const Token& token) { return token.is("∧"); }};
    for (const TokenTest joins : connectives) {
        if (const std::vector<Tokens> members = splitWhere(tokens, joins); members.size() > 1) {
            Syntax result{Syntax::Kind::Logic, &tokens[members[0].size()], tokens};
            for (const Tokens& member : members) {
                result.parts.push_back(condition(member, result.token->span));
            }
            return result;
        }
    }
    const std::size_t negations =
        std::ranges::find_if(tokens, [](const Token& token) { return !token.is("¬"); }) - tokens.begin();
    if (negations > 0) {
        Syntax inner = condition(tokens.subspan(negations), tokens[0].span);
        if (negations % 2 == 0) {
            return inner;
        }
        Syntax result{Syntax::Kind::Logic, tokens.data(), tokens};
        result.parts.push_back(std::move(inner));
        return result;
    }
    if (tokens[0].is("(") && isBracketed(tokens)) {
        return condition(innerOf(tokens), tokens[0].span);
    }
    const std::vector<Tokens> sides = splitWhere(tokens, [](const Token& token) { return token.isRelation(); });
    if (sides.size() == 1) {
        throw InputError(spanOf(tokens), "a condition needs a relation, as in x > 0");
    }
    Syntax result{Syntax::Kind::Comparison, tokens.data(), tokens};
    for (const Tokens& side : sides) {
        result.parts.push_back(parse(side, spanOf(tokens)));
        result.parts.back().joint = result.parts.size() > 1 ? std::prev(side.data()) : nullptr;
    }
    return result;
}

} // namespace innerpath
