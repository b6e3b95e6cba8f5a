#include "core/language/expression_reader.h"

#include "core/language/derived_functions.h"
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

/// |x| becomes abs(x). A bar closes when it follows a value and one is open within the same brackets.
std::vector<Token> withBarsAsCalls(Tokens tokens) {
    std::vector<Token> result;
    std::vector<const Token*> open;
    for (const Token& token : tokens) {
        const bool barIsOpen = !open.empty() && open.back()->is("|");
        const bool followsValue =
            !result.empty() && (result.back().isName() || result.back().isNumber() || result.back().closes());
        const bool followsCoefficient = followsValue && result.back().isNumber() && result.size() > 1 &&
                                        result[result.size() - 2].opens() && &token != &tokens.back() &&
                                        (&token)[1].isName();
        if (token.is("|") && !(barIsOpen && followsValue && !followsCoefficient)) {
            result.push_back(token.as(Token::Kind::Name, "abs"));
            result.push_back(token.asSymbol("("));
            open.push_back(&token);
            continue;
        }
        if (token.closes() && barIsOpen) {
            break;
        }
        result.push_back(token.is("|") ? token.asSymbol(")") : token);
        if (token.opens()) {
            open.push_back(&token);
        } else if (result.back().closes() && !open.empty()) {
            open.pop_back();
        }
    }
    if (!open.empty() && open.back()->is("|")) {
        throw InputError(open.back()->span, "this bar '|' is never closed");
    }
    return result;
}

bool isRoot(const Token& token) {
    return token.is("√") || token.is("∛");
}

bool isFunction(const Token& token) {
    return isRoot(token) || (token.isName() && builtInFunction(token.text));
}

bool startsValue(const Token& token) {
    return token.isNumber() || token.isName() || token.opens() || isRoot(token);
}

void append(Pieces& pieces, Pieces more) {
    pieces.insert(pieces.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

Pieces inBrackets(Pieces inside, const SourceSpan& open, const SourceSpan& close) {
    inside.insert(inside.begin(), {"(", {}, open});
    inside.push_back({")", {}, close});
    return inside;
}

InputError misplaced(const Token& token) {
    if (token.isRelation()) {
        return {token.span, "the relation " + inQuotes(token.text) + " cannot stand inside an expression"};
    }
    return {token.span,
            (token.kind == Token::Kind::Quoted ? "quoted text" : inQuotes(token.text)) + " is out of place here"};
}

} // namespace

/// Reads the tokens of one expression, or of one pair of brackets, from left to right.
class ExpressionReader::Normaliser {
public:
    Normaliser(ExpressionReader& reader, Tokens tokens, int depth)
        : m_reader(reader), m_tokens(tokens), m_depth(depth) {}

    Pieces sequence() {
        Pieces pieces;
        std::size_t termStart = 0;
        std::optional<std::size_t> lastDivision; ///< the token of a '/' that the latest factor follows
        bool followsValue = false;
        while (!atEnd()) {
            const Token& token = next();
            if (token.isOperator() && (followsValue || !token.isSign())) {
                if (followsValue && !token.is("^") && pieces.size() > longestFragment) {
                    collapse(pieces, token.isSign() ? 0 : termStart);
                }
                lastDivision = token.is("/") ? std::optional(m_position) : std::nullopt;
                pieces.push_back({token.text, {}, token.span});
                termStart = token.isSign() ? pieces.size() : termStart;
                ++m_position;
                followsValue = false;
                continue;
            }
            if (followsValue) {
                requireClearProduct(lastDivision);
                if (pieces.size() > longestFragment) {
                    collapse(pieces, termStart);
                }
                pieces.push_back({"*", {}, token.span});
            }
            append(pieces, signs());
            if (!atEnd() && !next().isOperator()) {
                append(pieces, factor());
                followsValue = true;
            }
        }
        return pieces;
    }

private:
    [[nodiscard]] bool atEnd() const { return m_position >= m_tokens.size(); }
    [[nodiscard]] const Token& next() const { return m_tokens[m_position]; }
    [[nodiscard]] const Token& previous() const { return m_tokens[m_position - 1]; }
    [[nodiscard]] bool nextIs(std::string_view symbol) const { return !atEnd() && next().is(symbol); }
    [[nodiscard]] Scope& scope() const { return *m_reader.m_scope; }

    Term parsed(Pieces pieces) { return m_reader.m_bridge.parse(pieces, scope().graph()); }

    void collapse(Pieces& pieces, std::size_t first) {
        const SourceSpan span = pieces[first].span;
        Term term = m_reader.m_bridge.parse(std::span(pieces).subspan(first), scope().graph());
        pieces.resize(first);
        pieces.push_back({{}, std::move(term), span});
    }

    /// muParser takes one sign before a value, so a run of them is reduced to that.
    Pieces signs() {
        bool isNegative = false;
        const std::size_t first = m_position;
        for (; !atEnd() && next().isSign(); ++m_position) {
            isNegative = isNegative != next().is("-");
        }
        if (m_position > first && (atEnd() || next().isOperator())) {
            throw InputError(previous().span, "a value is missing after " + inQuotes(previous().text));
        }
        return isNegative ? Pieces{{"-", {}, previous().span}} : Pieces{};
    }

    /// Checks the place between two values that no operator joins.
    void requireClearProduct(std::optional<std::size_t> division) const {
        const Token& token = next();
        if (token.is(",")) {
            refuseDecimalComma(m_tokens, m_position);
            if (m_depth > 0) {
                throw InputError(token.span, "this comma makes a list, but " + std::string(noVectors));
            }
        }
        if (!startsValue(token)) {
            throw misplaced(token);
        }
        // ∈ and \in are never a variable; the two letters may be one, unless a set follows.
        if (token.isWord("in") &&
            (token.span.length != 2 || (m_position + 1 < m_tokens.size() && startsValue(m_tokens[m_position + 1])))) {
            throw InputError(token.span, "a set cannot stand inside a formula: write it as a constraint on a line of "
                                         "its own, such as x in [0, 1]");
        }
        const SourceSpan gap{token.span.offset, 0, token.span.line, token.span.column};
        if (token.isNumber()) {
            throw InputError(token.span, "an operator is missing before " + token.text);
        }
        if (token.is("(") && m_position + 2 < m_tokens.size() && m_tokens[m_position + 1].isWholeNumber() &&
            m_tokens[m_position + 2].is(")") && (token.followsSpace || previous().isName())) {
            throw InputError(spanOf(m_tokens.subspan(m_position, 3)),
                             "this is ambiguous: write * before it for a product, and leave out an equation number");
        }
        if (division) {
            throw InputError(m_tokens[*division].span.through(token.span),
                             "a product after '/' is ambiguous: write a/b*c or a/(b*c)", TextEdit{gap, "*"});
        }
    }

    /// A value with its exponents.
    Pieces factor() {
        if (++m_depth > limits::nesting + 2) {
            throw InputError(next().span, "the nesting is deeper than the limit of 200");
        }
        const Token& base = next();
        Pieces pieces = value();
        if (nextIs("^")) {
            pieces.push_back({"^", {}, next().span});
            ++m_position;
            append(pieces, signs());
            if (atEnd() || next().isOperator()) {
                throw InputError(previous().span, "the exponent is missing after '^'");
            }
            const Token& exponent = next();
            append(pieces, factor());
            // x^2y is commonly x²·y, but e^2x is commonly e^(2x).
            const bool hasConstantBase = base.isNumber() || (base.text == "e" && !scope().hasValue("e"));
            if (hasConstantBase && !exponent.opens() && !atEnd() && !next().followsSpace && next().isName()) {
                throw InputError(exponent.span.through(next().span),
                                 "this exponent is ambiguous: put all of it in parentheses, or write * after it");
            }
        }
        --m_depth;
        return pieces;
    }

    Pieces value() {
        const Token& token = next();
        if (token.opens()) {
            Pieces inside = content(takeBrackets(), token);
            return inBrackets(std::move(inside), token.span, previous().span);
        }
        ++m_position;
        if (token.isNumber() || token.isIndexValue()) {
            const std::optional<double> number = parseNumber(token.text);
            if (!number) {
                throw InputError(token.span, "the number " + inQuotes(token.text) + " is beyond double precision");
            }
            return {{{}, numberAsTerm(scope().graph(), *number), token.span}};
        }
        if (isFunction(token) || isDerivedCall(token)) {
            return builtInCall(token);
        }
        if (!token.isName()) {
            throw misplaced(token);
        }
        if (const Scope::Function* function = scope().function(token.text)) {
            return {{{}, userCall(token, *function), token.span}};
        }
        if (token.isWord("start") && nextIs("(")) {
            return {{{}, valueAtStart(token), token.span}};
        }
        refuseUnknownNotation(token);
        if (nextIs("(")) {
            refuseUnknownFunction(token);
        }
        return {{{}, scope().resolve(token), token.span}};
    }

    Tokens takeBrackets() {
        const std::size_t open = m_position;
        const std::size_t close = closingBracket(m_tokens, open);
        constexpr std::string_view pairs = "()[]{}";
        if (close == m_tokens.size() ||
            pairs.find(m_tokens[open].text + m_tokens[close].text) == std::string_view::npos) {
            throw InputError(m_tokens[open].span, "this parenthesis or bracket has no partner of its own kind");
        }
        m_position = close + 1;
        return m_tokens.subspan(open + 1, close - open - 1);
    }

    Pieces content(Tokens tokens, const Token& place) {
        if (tokens.empty()) {
            throw InputError(place.span, "there is nothing between these brackets");
        }
        Pieces pieces = Normaliser(m_reader, tokens, m_depth).sequence();
        if (pieces.size() > longestFragment / 2) {
            collapse(pieces, 0);
        }
        return pieces;
    }

    std::vector<Tokens> takeArguments(const Token& name, std::size_t expected) {
        const Tokens inside = takeBrackets();
        std::vector<Tokens> arguments = splitAtCommas(inside);
        if (arguments.empty() || (expected > 0 && arguments.size() != expected)) {
            refuseDecimalCommas(inside);
            throw InputError(name.span, name.text + " takes " +
                                            formatCount(std::max<Index>(1, static_cast<Index>(expected)), "argument") +
                                            ", not " + std::to_string(arguments.size()));
        }
        return arguments;
    }

    /// Just after the name. Without an argument it is a variable, as a sec or a square may well be.
    [[nodiscard]] bool isDerivedCall(const Token& name) const {
        return name.isName() && derivedArity(name.text) && !scope().hasValue(name.text) &&
               scope().function(name.text) == nullptr && !atEnd() &&
               (startsValue(next()) || (nextIs("^") && m_position + 2 < m_tokens.size() &&
                                        (m_tokens[m_position + 1].opens() || startsValue(m_tokens[m_position + 2]))));
    }

    Pieces derivedCall(const Token& name) {
        const std::size_t arity = *derivedArity(name.text);
        std::vector<Term> arguments;
        if (!atEnd() && next().opens()) {
            for (const Tokens& argument : takeArguments(name, arity)) {
                arguments.push_back(parsed(content(argument, name)));
            }
        } else {
            arguments.push_back(parsed(bareArgument(name, arity == 1)));
        }
        return {{{}, callDerived(scope().graph(), name.text, arguments), name.span}};
    }

    Pieces builtInCall(const Token& name) {
        Pieces exponent;
        if (nextIs("^")) { // sin^2(x)
            const Token& caret = m_tokens[m_position++];
            if (!atEnd() && (next().isNumber() || next().opens())) {
                exponent = value();
            }
            if (exponent.empty() || std::ranges::find(exponent, "-", &Piece::text) != exponent.end()) {
                throw InputError(name.span.through(caret.span),
                                 "this power of a function is ambiguous: put the exponent "
                                 "after the argument, or write asin, acos or atan");
            }
            exponent.insert(exponent.begin(), {"^", {}, caret.span});
        }
        const Op function = builtInFunction(name.text).value_or(name.is("√") ? Op::Sqrt : Op::Cbrt);
        Pieces call;
        if (!isFunction(name)) {
            call = derivedCall(name);
        } else if (!atEnd() && next().opens()) {
            call = bracketedCall(name, function);
        } else {
            const bool takesOne = function != Op::Power && function != Op::Minimum && function != Op::Maximum;
            call = asCall(name, function, bareArgument(name, takesOne));
        }
        if (exponent.empty()) {
            return call;
        }
        append(call, std::move(exponent));
        return inBrackets(std::move(call), name.span, previous().span);
    }

    Pieces bracketedCall(const Token& name, Op function) {
        const bool takesSeveral = function == Op::Minimum || function == Op::Maximum;
        const std::vector<Tokens> arguments = takeArguments(name, takesSeveral ? 0 : (function == Op::Power ? 2 : 1));
        if (function == Op::Power) {
            Term base = parsed(content(arguments[0], name));
            return {{{},
                     combine(scope().graph(), Op::Power, std::move(base), parsed(content(arguments[1], name))),
                     name.span}};
        }
        Pieces inside;
        for (const Tokens& argument : arguments) {
            if (inside.size() > longestFragment) { // min(a, b, c) = min(min(a, b), c)
                inside = asCall(name, function, std::move(inside));
                collapse(inside, 0);
            }
            if (!inside.empty()) {
                inside.push_back({",", {}, argument.front().span});
            }
            append(inside, content(argument, name));
        }
        return asCall(name, function, std::move(inside));
    }

    [[nodiscard]] Pieces asCall(const Token& name, Op function, Pieces arguments) const {
        Pieces call = inBrackets(std::move(arguments), name.span, previous().span);
        call.insert(call.begin(), {functionName(function), {}, name.span});
        return call;
    }

    /// sin x, sin 2x, ln x^2 and √2. The argument is one factor, with a coefficient if it has one.
    Pieces bareArgument(const Token& name, bool takesOne) {
        if (atEnd() || !startsValue(next()) || !takesOne) {
            throw InputError(name.span, name.text + " needs an argument in parentheses");
        }
        const bool hasCoefficient = next().isNumber() && !isRoot(name);
        Pieces argument = factor();
        const auto valueFollows = [this] { return !atEnd() && startsValue(next()) && !isFunction(next()); };
        if (hasCoefficient && valueFollows() && next().isName()) {
            argument.push_back({"*", {}, next().span});
            append(argument, factor());
        }
        if (valueFollows() || (nextIs("/") && !isRoot(name))) {
            throw InputError(name.span.through(next().span),
                             "the argument of " + name.text + " is ambiguous: put it in parentheses");
        }
        return argument;
    }

    Term userCall(const Token& name, const Scope::Function& function) {
        if (!nextIs("(")) {
            throw InputError(name.span, name.text + " is a function and needs its arguments in parentheses");
        }
        const std::vector<Tokens> arguments = takeArguments(name, function.usesArgument.size());
        std::vector<NodeId> nodes;
        std::vector<std::string> shown;
        for (std::size_t i = 0; i < arguments.size(); ++i) {
            // In f(x) = x(1) + x(2), the x of a later f(x) is no variable.
            const bool isPlaceholder =
                !function.usesArgument[i] && arguments[i].size() == 1 && arguments[i][0].isName();
            const Term term =
                isPlaceholder ? Term{0, nameAsTex(arguments[i][0].text)} : parsed(content(arguments[i], name));
            nodes.push_back(term.node);
            shown.push_back(term.tex);
        }
        const NodeId node = substituted(function.body, name, [&](int input) {
            return input >= Scope::firstArgument ? nodes[input - Scope::firstArgument] : scope().graph().input(input);
        });
        return {node, nameAsTex(name.text) + "\\left(" + join(shown, ", ") + "\\right)"};
    }

    Term valueAtStart(const Token& name) {
        const Term term = parsed(content(takeArguments(name, 1)[0], name));
        const NodeId node = substituted(term.node, name, [this](int input) {
            return scope().graph().input(input < Scope::firstStartInput ? input + Scope::firstStartInput : input);
        });
        return {node, "\\text{start}\\left(" + term.tex + "\\right)"};
    }

    NodeId substituted(NodeId root, const Token& name, const Graph::InputMap& inputs) {
        Graph& graph = scope().graph();
        scope().spend(graph.reachableFrom({&root, 1}).size(), name.span);
        return graph.import(graph, {&root, 1}, inputs).front();
    }

    void refuseUnknownNotation(const Token& name) const {
        if (name.text.starts_with("log") && name.text.size() > 3 && isDigit(name.text[3]) &&
            !scope().hasValue(name.text)) {
            throw InputError(name.span, inQuotes(name.text) +
                                            " is ambiguous: put the argument in parentheses, as in log(2x) or log2(x)");
        }
        if (name.text.starts_with("log_") && !atEnd() && startsValue(next()) && !scope().hasValue(name.text)) {
            throw InputError(name.span, "the base must be a whole number here: for the base b, write log(x)/log(b)");
        }
        if (nextIs("(") && name.isWord("norm dot transpose") && !scope().hasValue(name.text)) {
            throw InputError(name.span, std::string(noVectors));
        }
        if (nextIs("[") && !next().followsSpace && closingBracket(m_tokens, m_position) <= m_position + 3) {
            throw InputError(name.span.through(next().span), "an index must be a whole number, as in x[0]");
        }
    }

    /// y(y - 2) is a product, but sqr(x) and an undefined g(x) are mistakes.
    void refuseUnknownFunction(const Token& name) const {
        const bool isOneLetter = fromUtf8(name.text.substr(0, name.text.find_first_of("0123456789_"))).size() == 1;
        if (scope().hasValue(name.text) || m_reader.m_namesUsedAsValues.contains(name.text) ||
            name.isWord("pi sum prod") ||
            (isOneLetter && std::string_view("fghFGH").find(name.text.front()) == std::string_view::npos)) {
            return;
        }
        const std::string message = "unknown function " + inQuotes(name.text);
        for (const std::string& function : builtInFunctionNames()) {
            const std::string factor =
                name.text.substr(0, name.text.size() - std::min(name.text.size(), function.size()));
            if (name.text.ends_with(function) &&
                (scope().hasValue(factor) || m_reader.m_namesUsedAsValues.contains(factor))) {
                const std::string product = join({factor, function}, "*");
                throw InputError(name.span, join({message, "; did you mean ", product, "?"}, ""),
                                 TextEdit{name.span, product});
            }
        }
        scope().refuseGluedName(name);
        if (const std::optional<std::string> closest = closestName(name.text, scope().functionNames())) {
            throw InputError(name.span, message + "; did you mean " + *closest + "?", TextEdit{name.span, *closest});
        }
        throw InputError(name.span, message + "; the functions are " + listInWords(scope().functionNames()));
    }

    ExpressionReader& m_reader;
    Tokens m_tokens;
    std::size_t m_position = 0;
    int m_depth;
};

ExpressionReader::ExpressionReader(Scope& scope, Tokens everything) : m_scope(&scope) {
    for (std::size_t i = 0; i < everything.size(); ++i) {
        if (everything[i].isName() && (i + 1 == everything.size() || !everything[i + 1].is("("))) {
            m_namesUsedAsValues.insert(everything[i].text);
        }
    }
}

Term ExpressionReader::read(Tokens tokens, const SourceSpan& place) {
    if (tokens.empty()) {
        throw InputError(place, "an expression is missing here");
    }
    const std::vector<Token> plain = withBarsAsCalls(tokens);
    Pieces pieces = Normaliser(*this, plain, 0).sequence();
    return m_bridge.parse(pieces, m_scope->graph());
}

double ExpressionReader::readConstant(Tokens tokens, const SourceSpan& place, bool mayBeInfinite) {
    const NodeId id = read(tokens, place).node;
    const Node node = m_scope->graph()[id];
    if (node.op != Op::Constant) {
        throw InputError(spanOf(tokens), "a number is expected here, but this depends on a variable");
    }
    if (std::isnan(node.value) || (std::isinf(node.value) && !mayBeInfinite)) {
        throw InputError(spanOf(tokens), "this is not a finite number");
    }
    return node.value;
}

} // namespace innerpath
