#include "core/language/dialects.h"

#include "core/language/spellings.h"
#include "core/language/transposes.h"
#include "core/text/strings.h"

#include <algorithm>
#include <set>
#include <utility>

namespace innerpath {
namespace {

using Kind = Token::Kind;

bool isKeyword(const Token& token) {
    return std::ranges::any_of(std::array{keywords::minimize, keywords::maximize, keywords::variables, keywords::let,
                                          keywords::parameter, keywords::subjectTo, keywords::others},
                               [&](std::string_view words) { return token.isWord(words); });
}

class LatexRewriter {
public:
    explicit LatexRewriter(bool isLatex) : m_isLatex(isLatex) {}

    std::vector<Token> run(Tokens tokens) {
        rewrite(tokens, 0);
        for (const Tokens& condition : std::exchange(m_conditions, {})) {
            m_result.push_back(condition.front().as(Kind::Name, "s.t."));
            rewrite(condition, 0);
        }
        return std::move(m_result);
    }

private:
    void rewrite(Tokens tokens, int depth) {
        while (!tokens.empty()) {
            const Token& token = tokens.front();
            tokens = tokens.subspan(1);
            if (token.kind == Kind::Command) {
                rewriteCommand(token, tokens, depth + 1);
            } else if (token.is("&")) {
                if (!m_isLatex) {
                    m_result.push_back(token.as(Kind::Name, "and"));
                }
            } else if (token.is("_") && !m_result.empty() && isKeyword(m_result.back())) {
                readUnderGoal(takeArgument(token, tokens));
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

    /// What stands under \min lists the variables, and may constrain them.
    void readUnderGoal(Tokens tokens) {
        if (hasRelation(tokens)) {
            m_conditions.push_back(tokens);
        }
    }

    /// Whether the constraint being written has its relation. Each token is looked at once.
    [[nodiscard]] bool isAfterRelation() {
        for (const Token& token : Tokens(m_result).subspan(std::exchange(m_searched, m_result.size()))) {
            m_isAfterRelation =
                token.isRelation() || (m_isAfterRelation && token.kind != Kind::LineBreak && !token.is(","));
        }
        return m_isAfterRelation;
    }

    [[nodiscard]] bool separatesConstraints(Tokens rest) {
        if (m_result.empty() || rest.empty() || isKeyword(m_result.back()) || isKeyword(rest[0]) ||
            !(m_result.back().isNumber() || m_result.back().closes() || m_result.back().isName())) {
            return false;
        }
        const bool isEquationNumber = rest.size() > 2 && rest[2].closes();
        const bool beginsFormula = rest[0].isSign() || rest[0].is("|") || (rest[0].opens() && !isEquationNumber) ||
                                   (rest[0].kind == Kind::Command &&
                                    rest[0].as(Kind::Name, rest[0].text).isWord("frac dfrac tfrac sqrt sum prod"));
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
        const Token word = command.as(Kind::Name, command.text);
        if (word.isWord("frac dfrac tfrac")) {
            rewriteFraction(command, rest, depth);
        } else if (word.isWord("sqrt")) {
            rewriteRoot(command, rest, depth);
        } else if (word.isWord(
                       "text textrm textbf textit mathrm mathit mathbf mathbb mathsf mathop mbox operatorname")) {
            rewrite(takeArgument(command, rest), depth);
        } else if (word.isWord("underset")) {
            readUnderGoal(takeArgument(command, rest));
            rewrite(takeArgument(command, rest), depth);
        } else if (word.isWord("begin end label tag hspace")) {
            const Tokens name = takeArgument(command, rest);
            if (word.isWord("begin") && !name.empty() && name.front().isWord("array alignat alignedat")) {
                takeArgument(command, rest);
            }
        } else if (word.isWord("sum prod")) {
            m_result.push_back(word);
        } else if (word.isWord("top intercal")) {
            m_result.push_back(command.asSymbol(std::string(transposeSign)));
        } else if (word.isWord("vert lvert rvert norm vec")) {
            m_result.push_back(command.as(Kind::Invalid, std::string(noVectors)));
        } else if (word.isWord("quad qquad")) {
            // Between two values a wide gap separates constraints; it is never a product.
            if (separatesConstraints(rest)) {
                add(command, {","});
            }
        } else {
            m_result.push_back(command.as(Kind::Invalid, "the LaTeX command \\" + shortened(command.text, 30) +
                                                             " is not understood; write the terms out"));
        }
    }

    void rewriteFraction(const Token& command, Tokens& rest, int depth) {
        add(command, {"(", "("});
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
        m_result.push_back(command.as(Kind::Name, isPower ? "pow" : (isCubic ? "cbrt" : "sqrt")));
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

    bool m_isLatex;
    std::vector<Tokens> m_conditions;
    std::vector<Token> m_result;
    std::size_t m_searched = 0;
    bool m_isAfterRelation = false;
};

/// x^2_1 becomes x1^2.
std::vector<Token> withIndicesFirst(Tokens tokens) {
    const auto lengthOfGroup = [&tokens](std::size_t at) -> std::size_t {
        const bool isBraced = at + 2 < tokens.size() && tokens[at].is("{") && tokens[at + 2].is("}");
        return at < tokens.size() && tokens[isBraced ? at + 1 : at].isWholeNumber() ? (isBraced ? 3 : 1) : 0;
    };
    std::vector<Token> result;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        result.push_back(tokens[i]);
        const std::size_t power =
            tokens[i].isName() && i + 1 < tokens.size() && tokens[i + 1].is("^") ? lengthOfGroup(i + 2) : 0;
        const std::size_t mark = i + 2 + power;
        if (const std::size_t index =
                power > 0 && mark < tokens.size() && tokens[mark].is("_") ? lengthOfGroup(mark + 1) : 0) {
            result.back().text = canonicalName(tokens[i].text + "_" + tokens[mark + 1 + index / 2].text);
            std::ranges::copy(tokens.subspan(i + 1, 1 + power), std::back_inserter(result));
            i = mark + index;
        }
    }
    return result;
}

/// The length of a leading "x, y ∈ ℝ²", or 0.
std::size_t lengthOfRealDomain(Tokens tokens) {
    std::size_t in = 1;
    while (in + 1 < tokens.size() && tokens[in].is(",")) {
        in += 2;
    }
    if (in + 1 >= tokens.size() || !tokens[in].isWord("in") || !tokens[in + 1].isWord("r")) {
        return 0;
    }
    std::size_t length = in + 2;
    if (length + 1 < tokens.size() && tokens[length].is("^")) {
        length =
            std::min(tokens[length + 1].opens() ? closingBracket(tokens, length + 1) + 1 : length + 2, tokens.size());
    }
    return length < tokens.size() && tokens[length].is("_") ? 0 : length; // ℝ₊ is a constraint
}

/// Drops the words around a keyword in "Find the minimum of the function …" and "subject to the constraint …", and
/// reads Python's "def f(x): return …" and AMPL's "param a default 1" as definitions.
std::vector<Token> withoutFillers(Tokens tokens) {
    const auto isGoal = [](const Token& token) {
        return token.isWord(keywords::minimize) || token.isWord(keywords::maximize);
    };
    std::vector<Token> result;
    while (!tokens.empty()) {
        const bool startsLine = result.empty() || result.back().kind == Kind::LineBreak;
        const auto lead =
            std::ranges::find_if(tokens.first(std::min<std::size_t>(tokens.size() - 1, 4)), [](const Token& token) {
                return !token.isWord("find the objective function problem goal") && !token.is(":");
            });
        if (startsLine && isGoal(*lead)) {
            tokens = {lead, tokens.end()};
        }
        result.push_back(tokens.front());
        tokens = tokens.subspan(1);
        if (result.size() > 2 && result.back().isWord("default") && result[result.size() - 3].isWord("param")) {
            result.back() = result.back().asSymbol(":=");
        } else if (result.back().isWord("array") && tokens.size() > 1 && tokens[0].is("(") && tokens[1].is("[")) {
            result.pop_back(); // NumPy's array([1, 2]) is the list itself
        } else if (result.back().isWord("return") && result.size() > 2) {
            result.resize(result.size() - (result[result.size() - 2].kind == Kind::LineBreak ? 2 : 1));
            result.back() = result.back().is(":")
                                ? result.back().asSymbol("=")
                                : result.back().as(Kind::Invalid, "only 'def f(x): return …' is understood");
        } else if (isGoal(result.back()) || result.back().isWord("s.t.")) {
            tokens = tokens.subspan(isGoal(result.back()) ? lengthOfRealDomain(tokens) : 0);
            for (bool followsArticle = false;
                 !tokens.empty() &&
                 tokens.front().isWord(
                     followsArticle ? "of the following objective function constraint constraints condition conditions"
                                    : "of the");
                 tokens = tokens.subspan(1)) {
                followsArticle = true;
            }
        }
    }
    return result;
}

} // namespace

bool hasIndexAt(Tokens tokens, std::size_t name) {
    return name + 3 < tokens.size() && tokens[name].isName() && !tokens[name + 1].followsSpace &&
           tokens[name + 2].isWholeNumber() &&
           ((tokens[name + 1].is("[") && tokens[name + 3].is("]")) ||
            (tokens[name + 1].is("(") && tokens[name + 3].is(")")));
}

std::vector<Token> mergeIndices(Tokens tokens) {
    std::set<std::string> usedOtherwise;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const bool isWholeVector = i > 0 && i + 1 < tokens.size() &&
                                   ((tokens[i - 1].is("(") && tokens[i + 1].is(")")) || tokens[i - 1].isWord("lambda"));
        if (tokens[i].isName() && !hasIndexAt(tokens, i) && !isWholeVector) {
            usedOtherwise.insert(tokens[i].text);
        }
    }
    std::vector<Token> result;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        Token token = tokens[i];
        if (hasIndexAt(tokens, i) && !isKeyword(token) && !builtInFunction(token.text) &&
            (tokens[i + 1].is("[") || !usedOtherwise.contains(token.text))) {
            token.text = canonicalName(token.text + "_" + tokens[i + 2].text);
            token.span = token.span.through(tokens[i + 3].span);
            i += 3;
        } else if (i + 5 < tokens.size() && token.isName() && !isKeyword(token) && !builtInFunction(token.text) &&
                   tokens[i + 1].is("[") && !tokens[i + 1].followsSpace && tokens[i + 2].isWholeNumber() &&
                   tokens[i + 3].is(",") && tokens[i + 4].isWholeNumber() && tokens[i + 5].is("]")) {
            token.text = canonicalName(join({token.text, tokens[i + 2].text, tokens[i + 4].text}, "_"));
            token.span = token.span.through(tokens[i + 5].span);
            i += 5;
        }
        result.push_back(std::move(token));
    }
    return result;
}

std::vector<Token> rewriteDialects(const std::vector<Token>& tokens) {
    // LaTeX shows in its commands, or in the \\ that ends its lines.
    const bool isLatex = std::ranges::any_of(tokens, [](const Token& token) {
        return token.kind == Kind::Command || (token.kind == Kind::LineBreak && token.span.length > 1);
    });
    return withoutTransposes(withoutFillers(LatexRewriter(isLatex).run(withIndicesFirst(tokens))));
}

} // namespace innerpath
