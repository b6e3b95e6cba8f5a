// Programs of other systems, which are not ours to interpret.

#include "core/language/dialects/dialects.h"

#include <algorithm>
#include <array>

namespace innerpath {
namespace {

const char* systemAt(Tokens tokens, std::size_t at, const std::set<std::string>& defined) {
    const Token& token = tokens[at];
    const auto isAhead = [&](std::size_t ahead, std::string_view symbol) {
        return at + ahead < tokens.size() && tokens[at + ahead].is(symbol);
    };
    const bool isImported = at > 0 && tokens[at - 1].isWord("import from");
    const bool isMethod = at > 0 && tokens[at - 1].is(".") && isAhead(1, "(");
    if ((isImported && token.isWord("pyomo")) || (token.isWord("concretemodel abstractmodel") && isAhead(1, "("))) {
        return "Pyomo";
    }
    if (token.isWord("gekko") && (isImported || isAhead(1, "("))) {
        return "GEKKO";
    }
    if ((token.isWord("casadi") && (isImported || isAhead(1, "."))) ||
        (token.isWord("nlpsol opti") && isAhead(1, "(")) || (isMethod && token.isWord("sym"))) {
        return "CasADi";
    }
    if ((isImported && token.isWord("cvxpy")) || token.isWord("cvx_begin")) {
        return "CVX or CVXPY";
    }
    if (isImported && token.isWord("gurobipy pulp")) {
        return "Gurobi or PuLP";
    }
    // These names are calls only of that system, unless the text defines them.
    static constexpr std::array calls = std::to_array<std::pair<std::string_view, const char*>>(
        {{"optimproblem optimvar fcn2optimexpr", "MATLAB optimproblem"},
         {"sdpvar", "YALMIP"},
         {"nlopt_create nloptr set_min_objective set_max_objective", "NLopt"},
         {"nlpsolve lpsolve qpsolve", "Maple"},
         {"optim constroptim solnp auglag", "R"}});
    for (const auto& [names, system] : calls) {
        if (isAhead(1, "(") && token.isWord(names) && !defined.contains(token.text)) {
            return system;
        }
    }
    if ((token.isWord("nlopt") && (isAhead(1, ".") || isAhead(1, ":"))) ||
        (token.text == "Opt" && isAhead(1, "(") && isAhead(2, ":"))) {
        return "NLopt";
    }
    const bool isGamsRelation =
        token.is("=") && isAhead(2, "=") && tokens[at + 1].isWord("l e g") && !tokens[at + 1].followsSpace &&
        !tokens[at + 2].followsSpace &&
        std::ranges::any_of(tokens.subspan(at - std::min<std::size_t>(at, 200), std::min<std::size_t>(at, 200)),
                            [](const Token& earlier) { return earlier.is(".."); });
    return isGamsRelation || (token.isWord("minimizing maximizing") && at > 1 && tokens[at - 2].isWord("using"))
               ? "GAMS"
               : nullptr;
}

/// For the systems that can write an .nl file.
std::string waysToNl(std::string_view system) {
    if (system == "Pyomo") {
        return "open the file that model.write('model.nl') makes, or ";
    }
    return system == "GAMS" ? "open the .nl file that its solver Convert makes, or " : "";
}

/// {'type': or {"fun":
bool startsScipyDictionary(Tokens tokens) {
    return tokens.size() > 2 && tokens[0].is("{") &&
           ((tokens[1].kind == Token::Kind::Quoted && (tokens[1].text == "type" || tokens[1].text == "fun")) ||
            (tokens[1].kind == Token::Kind::Invalid && tokens[2].isWord("type fun")));
}

/// := and then a key with its value.
bool startsTable(Tokens tokens) {
    const std::size_t key = tokens.size() > 1 && isLineBreak(tokens[1]) ? 2 : 1;
    return tokens[0].is(":=") && key + 1 < tokens.size() && tokens[key].isNumber() && tokens[key + 1].isNumber();
}

} // namespace

void refusePrograms(Tokens tokens) {
    std::set<std::string> defined = namesOfFunctions(tokens);
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        defined.insert(tokens[at - 1].isWord("def") ? tokens[at].text : "");
    }
    bool isInData = false;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        if (const char* system = systemAt(tokens, at, defined)) {
            throw InputError(tokens[at].span, std::string("this is a program for ") + system +
                                                  ", which is not run here: " + waysToNl(system) +
                                                  "keep only its formulas, as "
                                                  "'minimize …' and a line for each bound and constraint");
        }
        if (startsScipyDictionary(tokens.subspan(at))) {
            throw InputError(tokens[at].span, "SciPy's dictionaries are not read: write each constraint on a line of "
                                              "its own, as g(x) >= 0 for 'ineq' and g(x) = 0 for 'eq'");
        }
        isInData = isInData || (at > 0 && tokens[at - 1].isWord("data") && tokens[at].is(";"));
        if (isInData && startsTable(tokens.subspan(at))) {
            throw InputError(tokens[at].span, "AMPL's tables of data are not read: give a start as 'start (1, 2)', and "
                                              "data as 'a = [1, 2]'");
        }
        const bool isAssigned = at > 0 && (tokens[at - 1].is("=") || tokens[at - 1].is("."));
        if (at + 1 < tokens.size() && tokens[at + 1].is("(") &&
            (tokens[at].isWord("fmincon fminunc fminsearch linprog quadprog") ||
             (isAssigned && tokens[at].isWord("minimize")))) {
            throw InputError(tokens[at].span, "a call of another solver is not read: keep the functions, then write "
                                              "'minimize f(x)', and each bound and constraint on a line of its own");
        }
    }
}

std::vector<Token> inPlainSpelling(Tokens tokens) {
    int depth = 0;
    for (const Token& token : tokens) { // so that no search for a closing bracket takes quadratic time
        depth = std::max(0, depth + (token.opens() ? 1 : 0) - (token.closes() ? 1 : 0));
        if (depth > limits::nesting) {
            throw InputError(token.span, "the nesting is deeper than the limit of 200 brackets");
        }
    }
    refusePrograms(tokens);
    return withIndicesInNames(fromProse(fromSetBuilder(withSignsInConditions(
        fromIfThenElse(fromJump(fromMathematica(fromPython(fromLatex(withoutListMarkers(tokens))))))))));
}

} // namespace innerpath
