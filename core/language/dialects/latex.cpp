#include "core/language/dialects/dialects.h"
#include "core/language/spellings.h"
#include "core/text/strings.h"

#include <algorithm>
#include <map>
#include <utility>

namespace innerpath {
namespace {

using Kind = Token::Kind;

bool isCommand(const Token& token, std::string_view words) {
    return token.kind == Kind::Command && token.asName(token.text).isWord(words);
}

class LatexRewriter {
public:
    explicit LatexRewriter(bool isLatex) : m_isLatex(isLatex) {}

    std::vector<Token> run(Tokens tokens) {
        rewrite(tokens, 0);
        for (const Tokens& domain : std::exchange(m_domains, {})) {
            m_result.push_back(domain.front().asSymbol(std::string(domainSign)));
            rewrite(domain, 0);
        }
        return std::move(m_result);
    }

private:
    void rewrite(Tokens tokens, int depth) {
        while (!tokens.empty()) {
            const Token& token = tokens.front();
            tokens = tokens.subspan(1);
            const bool followsGoal = !m_result.empty() && isGoal(m_result.back());
            if (token.kind == Kind::Command) {
                rewriteCommand(token, tokens, depth + 1);
            } else if (isInMatrix() && (token.is("&") || isLineBreak(token))) {
                addSeparator(token);
            } else if (token.is("&")) {
                if (!m_isLatex) {
                    m_result.push_back(token.asName("and"));
                }
            } else if (token.is("_") && followsGoal) {
                addDomain(takeArgument(token, tokens));
            } else if (token.is("{") && tokens.size() > 2 && tokens[0].isName() && tokens[1].is("}") &&
                       (tokens[2].is("_") || (followsGoal && tokens[2].is("=")))) { // {x}_1 and \min{z} =
                m_result.push_back(tokens[0]);
                tokens = tokens.subspan(2);
            } else {
                m_result.push_back(token);
            }
        }
    }

    /// Removes and returns a group in braces, or else one token.
    static Tokens takeArgument(const Token& command, Tokens& tokens) {
        const std::size_t close = tokens.empty() || !tokens.front().is("{") ? 0 : closingBracket(tokens, 0);
        if (close == tokens.size()) {
            throw InputError(command.span, "this LaTeX command lacks an argument, or its brace '{' is never closed");
        }
        const Tokens argument = close == 0 ? tokens.first(1) : tokens.subspan(1, close - 1);
        tokens = tokens.subspan(close + 1);
        return argument;
    }

    void addDomain(Tokens tokens) {
        if (!tokens.empty()) {
            m_domains.push_back(tokens);
        }
    }

    [[nodiscard]] bool isInMatrix() const {
        return !m_environments.empty() && m_environments.back() != Environment::Layout;
    }

    void addSeparator(const Token& token) {
        if (token.is("&") || !token.text.empty()) { // a line of the source ends no row
            m_result.push_back(token.asSymbol(token.is("&") ? "," : ";"));
            m_result.back().followsSpace = true;
        }
    }

    /// Whether the constraint being written has its relation. Each token is looked at once.
    [[nodiscard]] bool isAfterRelation() {
        for (const Token& token :
             Tokens(m_result).subspan(std::min(std::exchange(m_searched, m_result.size()), m_result.size()))) {
            m_isAfterRelation = token.isRelation() || (m_isAfterRelation && !isLineBreak(token) && !token.is(","));
        }
        return m_isAfterRelation;
    }

    [[nodiscard]] bool separatesConstraints(Tokens rest) {
        if (m_result.empty() || rest.empty() || isKeyword(m_result.back()) || isKeyword(rest[0]) ||
            !(m_result.back().endsValue() || m_result.back().is("‖")) ||
            m_result.back().isWord(keywords::rangeLeaders)) {
            return false;
        }
        const bool isEquationNumber = rest.size() > 2 && rest[2].closes();
        const bool beginsFormula = rest[0].isSign() || rest[0].is("|") || rest[0].is("‖") ||
                                   (rest[0].opens() && !isEquationNumber) ||
                                   isCommand(rest[0], "frac dfrac tfrac sqrt sum prod mathbf boldsymbol bm vec");
        return rest[0].isName() || rest[0].isNumber() || (beginsFormula && isAfterRelation());
    }

    void add(const Token& place, std::initializer_list<const char*> symbols) {
        for (const char* symbol : symbols) {
            m_result.push_back(place.asSymbol(symbol));
        }
    }

    void rewriteCommand(const Token& command, Tokens& rest, int depth) {
        if (depth > limits::nesting) {
            throw InputError(command.span, "the nesting is deeper than the limit of 200 brackets");
        }
        if (isCommand(command, "frac dfrac tfrac")) {
            rewriteFraction(command, rest, depth);
        } else if (isCommand(command, "sqrt")) {
            rewriteRoot(command, rest, depth);
        } else if (isCommand(command, "text textrm textbf textit mathrm mathit mathbf mathbb mathsf mathop mbox "
                                      "operatorname boldsymbol bm vec")) {
            rewrite(takeArgument(command, rest), depth);
        } else if (isCommand(command, "norm")) {
            add(command, {"‖"});
            rewrite(takeArgument(command, rest), depth);
            add(*std::prev(rest.data()), {"‖"});
        } else if (isCommand(command, "underset")) {
            addDomain(takeArgument(command, rest));
            rewrite(takeArgument(command, rest), depth);
        } else if (isCommand(command, "begin")) {
            beginEnvironment(command, rest);
        } else if (isCommand(command, "end")) {
            takeArgument(command, rest);
            endEnvironment(*std::prev(rest.data()));
        } else if (isCommand(command, "label tag hspace")) {
            takeArgument(command, rest);
        } else if (isCommand(command, "item")) {
            m_result.push_back(command.as(Kind::LineBreak, ""));
        } else if (isCommand(command, "sum prod")) {
            m_result.push_back(command.asName(command.text));
        } else if (!isCommand(command, "quad qquad")) {
            m_result.push_back(command.as(Kind::Invalid, "the LaTeX command \\" + shortened(command.text, 30) +
                                                             " is not understood; write the terms out"));
        } else if (separatesConstraints(rest)) { // between two values a wide gap is never a product
            add(command, {","});
        }
    }

    /// An array is a matrix within brackets, and so is a matrix anywhere, unless it lays out constraints.
    void beginEnvironment(const Token& command, Tokens& rest) {
        const Tokens name = takeArgument(command, rest);
        const auto isNamed = [&name](std::string_view words) { return !name.empty() && name.front().isWord(words); };
        if (isNamed("array alignat alignedat")) {
            takeArgument(command, rest);
        }
        const auto end = std::ranges::find_if(
            rest, [](const Token& token) { return isCommand(token, "begin end") || token.isRelation(); });
        const bool holdsEntries = end == rest.end() || !end->isRelation();
        const bool isBracketed = !m_result.empty() && (m_result.back().is("(") || m_result.back().is("["));
        const bool isMatrix = holdsEntries && (isNamed("bmatrix pmatrix bsmallmatrix psmallmatrix") ||
                                               (isBracketed && isNamed("array matrix smallmatrix")));
        m_environments.push_back(isMatrix ? Environment::Matrix : Environment::Layout);
        if (isMatrix) {
            add(command, {"["});
            m_result.back().isMatrix = m_result.back().followsSpace = true;
        } else if (holdsEntries && isNamed("vmatrix")) {
            m_result.push_back(command.as(Kind::Invalid, "a determinant is not read: write it out"));
        }
    }

    void endEnvironment(const Token& place) {
        if (isInMatrix()) {
            add(place, {"]"});
        }
        m_environments.resize(m_environments.size() - (m_environments.empty() ? 0 : 1));
    }

    void rewriteFraction(const Token& command, Tokens& rest, int depth) {
        add(command, {"(", "("});
        m_result[m_result.size() - 2].followsSpace = true;                                    // it is no index
        if (!rest.empty() && rest.front().isWholeNumber() && rest.front().text.size() == 2) { // \frac12
            m_result.push_back(rest.front().as(Kind::Number, rest.front().text.substr(0, 1)));
            add(command, {")", "/", "("});
            m_result.push_back(rest.front().as(Kind::Number, rest.front().text.substr(1)));
            rest = rest.subspan(1);
        } else {
            rewrite(takeArgument(command, rest), depth);
            add(command, {")", "/", "("});
            rewrite(takeArgument(command, rest), depth);
        }
        add(*std::prev(rest.data()), {")", ")"});
    }

    void rewriteRoot(const Token& command, Tokens& rest, int depth) {
        Tokens degree;
        if (!rest.empty() && rest.front().is("[")) {
            const std::size_t close = closingBracket(rest, 0);
            if (close == rest.size()) {
                throw InputError(rest.front().span, "this bracket '[' is never closed");
            }
            degree = rest.subspan(1, close - 1);
            rest = rest.subspan(degree.size() + 2);
        }
        const bool isCubic = degree.size() == 1 && degree.front().text == "3";
        const bool isPower = !degree.empty() && !isCubic;
        m_result.push_back(command.asName(isPower ? "pow" : (isCubic ? "cbrt" : "sqrt")));
        add(command, {"("});
        rewrite(takeArgument(command, rest), depth);
        if (isPower) {
            add(command, {","});
            m_result.push_back(command.as(Kind::Number, "1"));
            add(command, {"/", "("});
            rewrite(degree, depth);
            add(command, {")"});
        }
        add(*std::prev(rest.data()), {")"});
    }

    enum class Environment { Layout, Matrix };

    bool m_isLatex;
    std::vector<Tokens> m_domains;
    std::vector<Environment> m_environments;
    std::vector<Token> m_result;
    std::size_t m_searched = 0;
    bool m_isAfterRelation = false;
};

/// Of the ^a or _{a} that the tokens begin with, or 0.
std::size_t lengthOfScript(Tokens tokens, std::string_view mark) {
    if (tokens.size() < 2 || !tokens[0].is(mark)) {
        return 0;
    }
    return tokens.size() > 3 && tokens[1].is("{") && tokens[3].is("}") ? 4 : (tokens[1].opens() ? 0 : 2);
}

/// x^2_1 becomes x_1^2, ^\top a transpose, and so does the T of c^Tx, unless Tx is a name elsewhere.
std::vector<Token> withPlainScripts(Tokens tokens) {
    std::map<std::string_view, int> usesAsValue;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        usesAsValue[tokens[i].text] += tokens[i].isName() && (i == 0 || !tokens[i - 1].is("^")) ? 1 : 0;
    }
    std::vector<Token> result;
    while (!tokens.empty()) {
        const std::size_t power =
            result.empty() || result.back().isWord("sum prod Σ") ? 0 : lengthOfScript(tokens, "^");
        const std::size_t index = power == 0 ? 0 : lengthOfScript(tokens.subspan(power), "_");
        append(result, tokens.subspan(power, index));
        const Token& exponent = tokens[power / 2];
        const bool beginsWithT = power == 2 && exponent.isName() && exponent.text.size() > 1 &&
                                 exponent.text[0] == 'T' && exponent.text.find_first_of("_0123456789") > 1 &&
                                 exponent.text.substr(0, exponent.text.find_first_of("_0123456789")).size() <= 3 &&
                                 usesAsValue[exponent.text] == 0 && result.back().text != "e";
        if (beginsWithT || (power > 0 && exponent.is("ᵀ"))) {
            result.push_back(tokens[0].asSymbol("ᵀ"));
            result.back().span = beginsWithT ? tokens[0].span : spanOf(tokens.first(power));
        } else {
            append(result, tokens.first(std::max<std::size_t>(power, 1)));
        }
        if (beginsWithT) {
            const SourceSpan& whole = exponent.span;
            result.push_back({Kind::Name,
                              exponent.text.substr(1),
                              {whole.offset + 1, whole.length - 1, whole.line, whole.column + 1}});
        }
        tokens = tokens.subspan(std::max<std::size_t>(power + index, 1));
    }
    return result;
}

} // namespace

std::vector<Token> fromLatex(Tokens tokens) {
    // LaTeX shows in its commands, or in the \\ that ends its lines.
    const bool isLatex = std::ranges::any_of(tokens, [](const Token& token) {
        return token.kind == Kind::Command || (isLineBreak(token) && !token.text.empty());
    });
    return withPlainScripts(LatexRewriter(isLatex).run(tokens));
}

} // namespace innerpath
