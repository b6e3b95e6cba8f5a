#include "core/language/suspects.h"

#include "core/language/derived_functions.h"
#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

bool endsValue(const Token& token) {
    return token.isNumber() || token.closes() ||
           (token.isName() && !builtInFunction(token.text) && !derivedArity(token.text) && !token.isWord("in"));
}

bool beginsValue(const Token& token) {
    return token.isNumber() || token.opens() || (token.isName() && !token.isWord("in"));
}

class StrayFinder {
public:
    explicit StrayFinder(const std::vector<Statement>& statements) {
        for (const Statement& statement : statements) {
            for (const Token& token : statement.tokens) {
                Uses& uses = m_uses[token.text];
                ++uses.count;
                uses.isOutsideConstraints = uses.isOutsideConstraints || statement.kind != Statement::Kind::Constraints;
            }
        }
    }

    void check(Tokens tokens) const {
        for (std::size_t i = 0; i < tokens.size(); ++i) {
            const bool followsValue = i > 0 && tokens[i].followsSpace && endsValue(tokens[i - 1]);
            const auto valueFollows = [&](std::size_t next) {
                return next < tokens.size() && tokens[next].followsSpace && beginsValue(tokens[next]);
            };
            if (i + 2 < tokens.size() && tokens[i].opens() && !tokens[i].is("{") && tokens[i + 2].closes() &&
                isLabel(tokens[i + 1]) &&
                ((followsValue && (i + 3 == tokens.size() || tokens[i + 3].is(","))) || (i == 0 && valueFollows(3)))) {
                const SourceSpan span = spanOf(tokens.subspan(i, 3));
                throw InputError(span,
                                 "this is ambiguous: leave out an equation number or a label, or write * for a product",
                                 TextEdit{span, ""});
            }
            if (isTranspose(tokens, i)) {
                throw InputError(tokens[i].span, "this looks like a transpose, but " + std::string(noVectors));
            }
            const bool mayBeFunction = i + 1 < tokens.size() && tokens[i + 1].is("(") && !tokens[i + 1].followsSpace;
            if ((followsValue || valueFollows(i + 1)) && !mayBeFunction && isProse(tokens[i])) {
                throw InputError(tokens[i].span, inQuotes(tokens[i].text) +
                                                     " would be a variable in a product: if it is one, write * for "
                                                     "the product; a remark starts with #");
            }
        }
    }

private:
    struct Uses {
        int count = 0;
        bool isOutsideConstraints = false;
    };

    [[nodiscard]] bool isStranger(const Token& token) const {
        const Uses& uses = m_uses.at(token.text);
        return token.isName() && !token.isWord("pi e inf infinity") && (uses.count == 1 || !uses.isOutsideConstraints);
    }
    /// The T of c^T x or c^{T}x.
    [[nodiscard]] static bool isTranspose(Tokens tokens, std::size_t at) {
        const std::size_t braces = at > 0 && tokens[at - 1].is("{") ? 1 : 0;
        const std::size_t next = at + 1 + braces;
        if (!tokens[at].isName() || at < 2 + braces || !tokens[at - 1 - braces].is("^") ||
            tokens[at - 2 - braces].text == "e" || tokens[at - 2 - braces].isNumber()) {
            return false;
        }
        return tokens[at].text == "T"
                   ? next < tokens.size() && beginsValue(tokens[next])
                   : tokens[at].text.size() <= 3 && tokens[at].text.starts_with('T') && tokens[at].text.ends_with('x');
    }
    [[nodiscard]] bool isLabel(const Token& token) const { return token.isNumber() || isStranger(token); }
    /// Words that have a meaning or a message of their own are left to those.
    [[nodiscard]] bool isProse(const Token& token) const {
        return isStranger(token) && (token.text.size() > 2 || token.isWord("to of is be on")) &&
               !builtInFunction(token.text) && !derivedArity(token.text) &&
               std::ranges::all_of(token.text, isAsciiLetter<char>) &&
               !token.isWord("free unrestricted urs reals integer integers int binary bin boolean not then else for "
                             "forall sum prod over nonnegative");
    }

    std::map<std::string, Uses> m_uses;
};

/// In lower case, with Cyrillic look-alikes as Latin letters.
std::string lookOf(const std::string& name) {
    constexpr std::u32string_view cyrillic = U"хуасерХУАСЕР";
    std::u32string letters = fromUtf8(lowerCase(name));
    for (char32_t& letter : letters) {
        letter = cyrillic.find(letter) == std::u32string_view::npos ? letter : U"xyacep"[cyrillic.find(letter) % 6];
    }
    return toUtf8(letters);
}

/// Pasting from a PDF often turns x² into x2.
void warnOfLostPower(const Token& name, const Scope& scope, std::vector<Diagnostic>& warnings) {
    const std::string stem = name.text.substr(0, name.text.size() - 1);
    if ((name.text.ends_with('2') || name.text.ends_with('3')) && scope.variableInput(stem) &&
        !scope.variableInput(stem + "1")) {
        const std::string power = stem + "^" + name.text.back();
        warnings.push_back({name.span, inQuotes(name.text) + " is a variable of its own; for a power write " + power,
                            TextEdit{name.span, power}});
    }
}

/// range(3) beside x1, x2 and x3 makes an x0, and 1..3 beside x[0], x[1] and x[2] makes an x3.
void warnOfShiftedRange(const Token& name, const Scope& scope, std::vector<Diagnostic>& warnings) {
    const std::string stem = name.text.substr(0, name.text.find_last_not_of("0123456789") + 1);
    const bool countsFromZero = scope.variableInput(stem + "0") && scope.variableInput(stem + "1");
    const auto isAlsoNew = [&](const Token& other) {
        return other.isRepeated && other.text != name.text && other.text.starts_with(stem);
    };
    if (name.isRepeated && stem != name.text && countsFromZero && std::ranges::none_of(scope.variables(), isAlsoNew)) {
        warnings.push_back({name.span,
                            "this range adds the variable " + inQuotes(name.text) +
                                ", which the objective lacks: check whether you count from 0 or from 1",
                            {}});
    }
}

/// "x >= 0", "x_i >= 0" or "xn >= 0" beside x1 and x2.
void refuseWholeVector(const Token& name, bool isInObjective, const Scope& scope) {
    std::string stem = name.text;
    for (const std::string_view index : {"_ij", "ij", "_i", "_j", "_k", "_n", "i", "j", "k", "n"}) {
        if (stem == name.text && stem.size() > index.size() && stem.ends_with(index)) {
            stem = name.text.substr(0, name.text.size() - index.size());
        }
    }
    stem = scope.variableInput(name.text + "1") ? name.text : stem;
    std::vector<std::string> entries;
    for (const Token& other : scope.variables()) {
        if (other.text != stem && other.text.substr(0, other.text.find_last_not_of("0123456789") + 1) == stem) {
            entries.push_back(other.text);
        }
    }
    if ((scope.variableInput(stem + "1") || scope.variableInput(stem + "11")) && entries.size() > 1) {
        std::ranges::sort(entries, naturalLess);
        const std::string list = join(entries, ", ");
        throw InputError(name.span,
                         inQuotes(name.text) + " would be a variable of its own, since there are no vectors: write " +
                             shortened(list, 60) + "; or list it in a 'variables' line",
                         isInObjective ? std::nullopt : std::optional(TextEdit{name.span, list}));
    }
}

} // namespace

void refuseStrayWords(const std::vector<Statement>& statements) {
    const StrayFinder finder(statements);
    for (const Statement& statement : statements) {
        if (statement.isObjective() || statement.kind == Statement::Kind::Constraints) {
            const auto colon = std::ranges::find_if(statement.tokens, [](const Token& token) { return token.is(":"); });
            finder.check(
                {colon == statement.tokens.end() ? statement.tokens.begin() : colon + 1, statement.tokens.end()});
        }
    }
}

void refuseSolverCalls(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements) {
        const Tokens tokens = statement.tokens;
        for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
            if (tokens[i].isWord("minimize fmincon fminunc fminsearch linprog quadprog") && tokens[i + 1].is("(")) {
                throw InputError(tokens[i].span, "a call of another solver is not read: keep the functions, then write "
                                                 "'minimize f(x)', and each bound and constraint on a line of its own");
            }
        }
    }
}

void warnOfBullets(const std::vector<Statement>& statements, std::vector<Diagnostic>& warnings) {
    const auto isConstraint = [](const Statement& statement) { return statement.kind == Statement::Kind::Constraints; };
    const auto lacksDash = [&](const Statement& statement) {
        return isConstraint(statement) &&
               !(statement.tokens.size() > 1 && statement.tokens[0].is("-") && statement.tokens[1].followsSpace);
    };
    const auto first = std::ranges::find_if(statements, isConstraint);
    if (first != statements.end() && std::ranges::none_of(statements, lacksDash)) {
        warnings.push_back({first->keyword.span, "this dash is read as a minus sign; remove it if it only marks a list",
                            TextEdit{first->keyword.span, ""}});
    }
}

void checkUndeclared(const Token& name, bool isInObjective, const Scope& scope, std::vector<Diagnostic>& warnings) {
    scope.refuseGluedName(name);
    warnOfLostPower(name, scope, warnings);
    if (name.text == "E") { // as SymPy and Mathematica write it
        warnings.push_back({name.span, "'E' is a variable here; Euler's number is e", TextEdit{name.span, "e"}});
    }
    refuseWholeVector(name, isInObjective, scope);
    if (isInObjective) {
        return;
    }
    warnOfShiftedRange(name, scope, warnings);
    for (const Token& other : scope.variables()) {
        if (other.span.offset < name.span.offset && lookOf(other.text) == lookOf(name.text)) {
            warnings.push_back({name.span, inQuotes(name.text) + " is another variable than " + inQuotes(other.text),
                                TextEdit{name.span, other.text}});
        }
    }
}

} // namespace innerpath
