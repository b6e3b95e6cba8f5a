#include "core/language/syntax/expression_parser.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

using Pieces = std::vector<Piece>;

/// Past this many pieces, what has been read so far goes through muParser and becomes one operand.
constexpr std::size_t longestFragment = 120;

bool isRoot(const Token& token) {
    return token.is("√") || token.is("∛");
}

bool isBuiltIn(const Token& token) {
    return isRoot(token) || (token.isName() && builtInFunction(token.text));
}

Piece operatorPiece(const Token& token) {
    return {token.isSign() ? token.text[0] : (token.isPower() ? '^' : (token.isProduct() ? '*' : '/')), &token};
}

InputError misplaced(const Token& token) {
    if (token.isRelation()) {
        return {token.span, "the relation " + inQuotes(token.text) + " cannot stand inside an expression"};
    }
    if (token.is("…") || token.is(":")) {
        return {token.span, token.is(":")
                                ? "':' is out of place here; for a slice of a vector, write a sum with its range"
                                : "the dots cannot be filled in: write every term, or a sum with its range"};
    }
    return {token.span,
            (token.kind == Token::Kind::Quoted ? "quoted text" : inQuotes(token.text)) + " is out of place here"};
}

} // namespace

/// Reads the tokens of one expression from left to right.
class ExpressionParser::Run {
public:
    Run(ExpressionParser& parser, Tokens tokens) : m_parser(parser), m_words(parser.m_vocabulary), m_tokens(tokens) {}

    Syntax whole() {
        Pieces pieces;
        std::size_t termStart = 0;
        const Token* division = nullptr; ///< the '/' that the latest factor follows
        bool followsValue = false;
        while (!atEnd()) {
            const Token& token = next();
            const bool isOperator = token.isOperator() && (followsValue || !token.isSign());
            if (followsValue && !isOperator) {
                requireClearProduct(division);
            }
            if (followsValue && pieces.size() > longestFragment) {
                collapse(pieces, token.isSign() ? 0 : termStart);
            }
            if (isOperator || followsValue) {
                pieces.push_back(isOperator ? operatorPiece(token) : Piece{'*'});
            }
            followsValue = !isOperator;
            if (isOperator) {
                division = pieces.back().sign == '/' ? &token : nullptr;
                termStart = token.isSign() ? pieces.size() : termStart;
                ++m_position;
            } else {
                addSigns(pieces);
                addFactor(pieces);
            }
        }
        return m_parser.m_bridge.parse(pieces);
    }

private:
    [[nodiscard]] bool atEnd() const { return m_position >= m_tokens.size(); }
    [[nodiscard]] const Token& next() const { return m_tokens[m_position]; }
    [[nodiscard]] const Token& previous() const { return m_tokens[m_position - 1]; }
    [[nodiscard]] bool nextIs(std::string_view symbol) const { return !atEnd() && next().is(symbol); }
    [[nodiscard]] Tokens since(const Token& first) const { return {&first, m_tokens.data() + m_position}; }

    [[nodiscard]] Syntax around(Syntax::Kind kind, const Token& token, Syntax part) const {
        Syntax result{kind, &token, since(*std::min(&token, part.tokens.data()))};
        result.parts.push_back(std::move(part));
        return result;
    }

    void collapse(Pieces& pieces, std::size_t first) {
        Syntax syntax = m_parser.m_bridge.parse(std::span(pieces).subspan(first));
        pieces.resize(first);
        pieces.push_back({.operand = std::move(syntax)});
    }

    /// muParser takes one sign before a value, so a run of them is reduced to that.
    void addSigns(Pieces& pieces) {
        bool isNegative = false;
        const std::size_t first = m_position;
        for (; !atEnd() && next().isSign(); ++m_position) {
            isNegative = isNegative != next().is("-");
        }
        if (atEnd() || next().isOperator()) {
            throw InputError(previous().span, (m_position == first ? "the exponent" : "a value") +
                                                  (" is missing after " + inQuotes(previous().text)));
        }
        if (isNegative) {
            pieces.push_back({'-', &m_tokens[first]});
        }
    }

    /// Checks the place between two values that no operator joins.
    void requireClearProduct(const Token* division) const {
        const Token& token = next();
        if (!token.beginsValue()) {
            throw token.is(",") ? decimalCommaAt(m_tokens, m_position).value_or(misplaced(token)) : misplaced(token);
        }
        // ∈ and \in are never a variable; the two letters may be one, unless a set follows.
        if (token.isWord("in") &&
            (token.span.length != 2 || (m_position + 1 < m_tokens.size() && m_tokens[m_position + 1].beginsValue()))) {
            throw InputError(token.span, "a set cannot stand inside a formula: write it as a constraint on a line of "
                                         "its own, such as x in [0, 1]");
        }
        if (token.isNumber()) {
            const bool isGroupOfDigits = previous().isWholeNumber() && token.isWholeNumber() && token.text.size() == 3;
            const bool touchesBracket = previous().closes() && !token.followsSpace;
            throw InputError(token.span,
                             "an operator is missing before " + token.text +
                                 (isGroupOfDigits ? "; if this is one number, write it without the gap" : "") +
                                 (touchesBracket ? ": write ^ for a power, or * for a product" : ""));
        }
        if (token.is("(") && m_position + 2 < m_tokens.size() && m_tokens[m_position + 1].isWholeNumber() &&
            m_tokens[m_position + 2].is(")") && (token.followsSpace || previous().isName())) {
            throw InputError(spanOf(m_tokens.subspan(m_position, 3)),
                             "this is ambiguous: write * before it for a product, and leave out an equation number");
        }
        if (division != nullptr) {
            throw InputError(division->span.through(token.span),
                             "a product after '/' is ambiguous: write a/b*c or a/(b*c)",
                             TextEdit{{token.span.offset, 0, token.span.line, token.span.column}, "*"});
        }
    }

    /// A value with its exponents.
    void addFactor(Pieces& pieces) {
        if (++m_parser.m_depth > limits::nesting + 2) {
            throw InputError(next().span, "the nesting is deeper than the limit of 200");
        }
        const Token& base = next();
        pieces.push_back({.operand = withMarks(value())});
        if (!atEnd() && next().isPower()) {
            pieces.push_back(operatorPiece(m_tokens[m_position++]));
            addSigns(pieces);
            const Token& exponent = next();
            addFactor(pieces);
            // x^2y is commonly x²·y, but e^2x is commonly e^(2x).
            const bool hasConstantBase =
                (base.isNumber() && exponent.text != "T") || (base.text == "e" && !m_words.values.contains("e"));
            if (hasConstantBase && !exponent.opens() && !atEnd() && !next().followsSpace && next().isName()) {
                throw InputError(exponent.span.through(next().span),
                                 "this exponent is ambiguous: put all of it in parentheses, or write * after it");
            }
        }
        --m_parser.m_depth;
    }

    Syntax value() {
        const Token& token = next();
        if (token.opens()) {
            return m_parser.bracketed(takeBrackets());
        }
        if (const std::optional<Binder> sum = leadingSum(m_tokens.subspan(m_position));
            sum && (!sum->ranges.empty() || !m_words.values.contains(token.text))) {
            m_position += sum->length;
            return m_parser.repeated(token, since(token), *sum);
        }
        ++m_position;
        if (token.isNumber()) {
            return {Syntax::Kind::Number, &token, since(token)};
        }
        const bool isFree = !m_words.values.contains(token.text) && !m_words.functions.contains(token.text);
        if (isFree && token.isWord("if ifelse") && nextIs("(") && !m_words.usedAsValue.contains(token.text)) {
            takeBrackets();
            return m_parser.choice(since(token));
        }
        if (isBuiltIn(token) || (isFree && isDerivedCall(token))) {
            return builtInCall(token);
        }
        if (!token.isName()) {
            throw misplaced(token);
        }
        const bool hasMeaning =
            isFree ? token.isWord(keywords::vectorFunctions) && !m_words.usedAsValue.contains(token.text)
                   : m_words.functions.contains(token.text);
        if (nextIs("(") && (hasMeaning || token.isWord("start") || (isFree && token.isWord("sum prod norm dot")))) {
            return call(token, 0);
        }
        if (isFree) {
            refuseUnknownNotation(token);
        }
        return Syntax::ofName(token);
    }

    /// Transposes and indices.
    Syntax withMarks(Syntax base) {
        for (int count = 0; count < limits::nesting && (nextIs("ᵀ") || nextIs("_") || opensIndex(base)); ++count) {
            const Token& mark = next();
            m_position += mark.opens() ? 0 : 1;
            if (mark.is("ᵀ")) {
                base = around(Syntax::Kind::Transpose, mark, std::move(base));
                continue;
            }
            if (atEnd() || !next().beginsValue()) {
                throw InputError(mark.span, "an index is missing after '_'");
            }
            const Tokens inside = next().opens() ? innerOf(takeBrackets()) : m_tokens.subspan(m_position++, 1);
            base = around(Syntax::Kind::Index, mark, std::move(base));
            for (const Tokens& index : inside.empty() ? std::vector{inside} : splitAtCommas(inside)) {
                base.parts.push_back(m_parser.parseWhole(index, mark.span));
            }
        }
        if (base.isName() && nextIs("(")) {
            m_words.refuseUnknownFunction(*base.token);
        }
        return base;
    }

    /// x[i + 1] and x(i) are entries, but x[y + 1] and x(y) are products.
    [[nodiscard]] bool opensIndex(const Syntax& base) const {
        const bool isSquare = nextIs("[");
        if ((!isSquare && !nextIs("(")) || next().followsSpace ||
            !(base.isName() || (isSquare && base.kind == Syntax::Kind::Index)) || m_parser.isRunning(*base.token) ||
            (base.token->text == "T" && m_position > 1 && m_tokens[m_position - 2].is("^"))) {
            return false;
        }
        const Tokens inside = m_tokens.subspan(m_position + 1, closingBracket(m_tokens, m_position) - m_position - 1);
        const auto runs = [this](const Token& token) { return m_parser.isRunning(token); };
        const bool isWhole = std::ranges::all_of(inside, [&](const Token& token) {
            return token.isName() || token.isWholeNumber() || token.isSign() || token.is("*") || token.is(",") ||
                   token.is(":");
        });
        const bool hasOnlyIndices = std::ranges::all_of(inside, [&](const Token& token) {
            return !token.isName() || runs(token) || token.isWord("n m") ||
                   (isSquare && m_words.values.contains(token.text));
        });
        return (isSquare && (inside.size() <= 2 || findOutsideBrackets(inside, ":") < inside.size())) ||
               (isWhole && hasOnlyIndices &&
                (std::ranges::any_of(inside, runs) || m_words.indexed.contains(base.token->text)));
    }

    Tokens takeBrackets() {
        const std::size_t open = m_position;
        const std::size_t close = closingBracket(m_tokens, open);
        constexpr std::string_view pairs = " () [] {} ⟨⟩ |⟨⟩| ‖⟨⟩‖ def⟨⟩def ";
        if (close == m_tokens.size() ||
            pairs.find(" " + m_tokens[open].text + m_tokens[close].text + " ") == std::string_view::npos) {
            throw InputError(m_tokens[open].span, "this parenthesis or bracket has no partner of its own kind");
        }
        m_position = close + 1;
        return m_tokens.subspan(open, m_position - open);
    }

    /// With any number of arguments for an arity of 0.
    Syntax call(const Token& name, std::size_t arity) {
        const Tokens brackets = takeBrackets();
        const Tokens inside = innerOf(brackets);
        const Tokens list = isBracketed(inside) ? inside : brackets;
        const std::size_t word =
            findOutsideBrackets(innerOf(list), [](const Token& token) { return token.isWord("for"); });
        if (word == 0 && !inside.empty()) {
            throw InputError(name.span, "the term of this sum or product is missing");
        }
        if (word + 2 < list.size()) { // a comprehension
            Syntax repeat = m_parser.bracketed(list);
            repeat.token = name.isWord("sum prod") ? &name : repeat.token;
            repeat.tokens = since(name);
            return name.isWord("sum prod") ? std::move(repeat) : around(Syntax::Kind::Call, name, std::move(repeat));
        }
        Syntax result = m_parser.parseEntries(inside, since(name));
        result.kind = Syntax::Kind::Call;
        if (result.parts.empty() || (arity > 0 && result.parts.size() != arity)) {
            refuseDecimalCommas(inside);
            throw InputError(name.span, name.text + " takes " +
                                            formatCount(std::max<Index>(1, static_cast<Index>(arity)), "argument") +
                                            ", not " + std::to_string(result.parts.size()));
        }
        return result;
    }

    /// Just after the name. Without an argument it is a variable, as a sec or a square may well be.
    [[nodiscard]] bool isDerivedCall(const Token& name) const {
        return name.isName() && derivedArity(name.text) && !atEnd() &&
               (next().beginsValue() || (nextIs("^") && m_position + 2 < m_tokens.size() &&
                                         (m_tokens[m_position + 1].opens() || m_tokens[m_position + 2].beginsValue())));
    }

    Syntax builtInCall(const Token& name) {
        const Token* const caret = nextIs("^") ? &m_tokens[m_position++] : nullptr; // sin^2(x)
        const bool hasExponent = caret != nullptr && !atEnd() && (next().isNumber() || next().opens());
        Syntax exponent = hasExponent ? value() : Syntax();
        if (caret != nullptr &&
            (!hasExponent || std::ranges::any_of(exponent.tokens, [](const Token& token) { return token.is("-"); }))) {
            throw InputError(name.span.through(caret->span), "this power of a function is ambiguous: put the exponent "
                                                             "after the argument, or write asin, acos or atan");
        }
        const std::optional<Op> function = builtInFunction(name.text);
        const std::size_t arity = function == Op::Minimum || function == Op::Maximum
                                      ? 0
                                      : (function == Op::Power ? 2 : derivedArity(name.text).value_or(1));
        Syntax result = nextIs("(") || nextIs("[") || nextIs("{")
                            ? call(name, arity)
                            : around(Syntax::Kind::Call, name, bareArgument(name, arity == 1));
        if (hasExponent) {
            result = around(Syntax::Kind::Power, *caret, std::move(result));
            result.parts.push_back(std::move(exponent));
            result = around(Syntax::Kind::Group, name, std::move(result));
        }
        return result;
    }

    /// sin x, sin 2x, ln x^2 and √2. The argument is one factor, with a coefficient if it has one.
    Syntax bareArgument(const Token& name, bool takesOne) {
        if (atEnd() || !next().beginsValue() || !takesOne) {
            throw InputError(name.span, name.text + " needs an argument in parentheses");
        }
        const bool hasCoefficient = next().isNumber() && !isRoot(name);
        Pieces argument;
        addFactor(argument);
        const auto valueFollows = [this] {
            return !atEnd() && next().beginsValue() && !isBuiltIn(next()) && !next().is("|⟨");
        };
        if (hasCoefficient && valueFollows() && next().isName()) {
            argument.push_back({'*'});
            addFactor(argument);
        }
        if (valueFollows() || (nextIs("/") && !isRoot(name))) {
            throw InputError(name.span.through(next().span),
                             "the argument of " + name.text + " is ambiguous: put it in parentheses");
        }
        return m_parser.m_bridge.parse(argument);
    }

    void refuseUnknownNotation(const Token& name) const {
        if (name.text.starts_with("log") && name.text.size() > 3 && isDigit(name.text[3])) {
            throw InputError(name.span, inQuotes(name.text) +
                                            " is ambiguous: put the argument in parentheses, as in log(2x) or log2(x)");
        }
        if (name.text.starts_with("log_") && !atEnd() && next().beginsValue()) {
            throw InputError(name.span, "the base must be a whole number here: for the base b, write log(x)/log(b)");
        }
    }

    ExpressionParser& m_parser;
    const Vocabulary& m_words;
    Tokens m_tokens;
    std::size_t m_position = 0;
};

Syntax ExpressionParser::parse(Tokens tokens, const SourceSpan& place) {
    if (tokens.empty()) {
        throw InputError(place, "an expression is missing here");
    }
    return Run(*this, tokens).whole();
}

} // namespace innerpath
