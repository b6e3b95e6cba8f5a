#include "core/language/dialects/dialects.h"

#include <algorithm>

namespace innerpath {
namespace {

bool endsStatement(const Token& token) {
    return isLineBreak(token) || token.is(";");
}

/// Without line breaks, and without the dot of .<= and of exp.(x), which asks for what is done anyway.
std::vector<Token> asOneLine(Tokens typed) {
    std::vector<Token> line;
    for (std::size_t i = 0; i < typed.size(); ++i) {
        const bool isBroadcast = typed[i].is(".") && i + 1 < typed.size() &&
                                 (typed[i + 1].isRelation() || typed[i + 1].isSign() || typed[i + 1].is("("));
        if (!isBroadcast && !isLineBreak(typed[i])) {
            line.push_back(typed[i]);
        }
    }
    return line;
}

/// name[ranges] becomes AMPL's name{ranges}. Returns the tokens after it.
Tokens writeHead(Tokens tokens, std::vector<Token>& result) {
    const std::size_t open = tokens[0].isName() ? 1 : 0;
    result.push_back(open == 1 ? tokens[0] : tokens[0].asName("c"));
    if (open == tokens.size() || !tokens[open].is("[")) {
        return tokens.subspan(open);
    }
    const std::size_t close = closingBracket(tokens, open);
    result.push_back(tokens[open].asSymbol("{"));
    append(result, tokens.subspan(open + 1, close - open - 1));
    result.push_back(tokens[close].asSymbol("}"));
    return tokens.subspan(close + 1);
}

/// lower <= x[1:n] <= upper, start = value.
void writeVariable(std::span<const Tokens> arguments, std::vector<Token>& result) {
    const Tokens declaration = arguments[0];
    const std::size_t first = findOutsideBrackets(declaration, isRelationOrIn);
    const bool hasBoundBefore =
        first + 1 < declaration.size() && (!declaration[0].isName() || hasRelation(declaration.subspan(first + 1)));
    result.push_back(declaration[0].asName("var"));
    const Tokens rest = writeHead(declaration.subspan(hasBoundBefore ? first + 1 : 0), result);
    if (hasBoundBefore) {
        result.push_back(declaration[first].asSymbol(
            declaration[first].is("<=") ? ">=" : (declaration[first].is(">=") ? "<=" : "!=")));
        append(result, declaration.first(first));
    }
    append(result, rest);
    for (const Tokens& option : arguments.subspan(1)) {
        const bool isKnown =
            option.size() > 2 && option[0].isWord("start lower_bound upper_bound") && option[1].is("=");
        if (!isKnown && !option[0].isWord("int bin integer binary")) { // those are refused later, with their reason
            throw InputError(spanOf(option),
                             "of a variable's options, only start, lower_bound and upper_bound are read");
        }
        result.push_back(option[0].asSymbol(
            !isKnown ? "," : (option[0].isWord("start") ? ":=" : (option[0].isWord("lower_bound") ? ">=" : "<="))));
        append(result, option.subspan(isKnown ? 2 : 0));
    }
}

void writeMacro(const Token& name, std::span<const Tokens> arguments, std::vector<Token>& result) {
    const bool isObjective = name.isWord("objective nlobjective") && arguments.size() == 2 &&
                             arguments[0].size() == 1 && arguments[0][0].isWord("min max");
    if (name.isWord("variable") && !arguments.empty()) {
        writeVariable(arguments, result);
        return;
    }
    if (isObjective) {
        result.push_back(arguments[0][0].asName(arguments[0][0].isWord("min") ? "minimize" : "maximize"));
    } else if (name.isWord("constraint nlconstraint") && !arguments.empty() && arguments.size() <= 2) {
        result.push_back(name.asName("s.t."));
        if (arguments.size() == 2) {
            append(result, writeHead(arguments[0], result));
            result.push_back(name.asSymbol(":"));
        }
    } else if (name.isWord("expression nlexpression") && arguments.size() == 2) {
        result.push_back(name.asName("let"));
        append(result, arguments[0]);
        result.push_back(name.asSymbol("="));
    } else {
        throw InputError(name.span,
                         "of JuMP's macros, @variable(m, x >= 0), @objective(m, Min, f), @constraint(m, c) and "
                         "@expression(m, e, f) are read, and blocks such as @variables(m, begin … end)");
    }
    append(result, arguments.back());
}

/// @variables(model, begin … end) has the arguments of one @variable on each line. False if this is no such block.
bool writeBlock(Tokens typed, std::vector<Token>& result) {
    if (typed.size() < 8 || !typed[0].is("@") || !typed[1].isWord("variables constraints nlconstraints expressions") ||
        !isBracketed(typed.subspan(2)) || !typed[5].isWord("begin") || !typed[typed.size() - 2].isWord("end")) {
        return false;
    }
    const Token name = typed[1].asName(typed[1].text.substr(0, typed[1].text.size() - 1));
    for (Tokens rest = typed.subspan(6, typed.size() - 8); !rest.empty();) {
        std::size_t end = findOutsideBrackets(rest, endsStatement);
        while (end > 0 && end < rest.size() && (rest[end - 1].isOperator() || rest[end - 1].isRelation())) {
            end += 1 + findOutsideBrackets(rest.subspan(end + 1), endsStatement);
        }
        if (const std::vector<Token> line = asOneLine(rest.first(end)); !line.empty()) {
            writeMacro(name, splitAtCommas(line), result);
            result.push_back(line.back().asSymbol(";"));
        }
        rest = rest.subspan(std::min(end + 1, rest.size()));
    }
    return true;
}

/// The lines that make the model, solve it and print the results.
bool isAroundModel(Tokens line) {
    return line[0].isWord("optimize print println value objective_value solution_summary termination_status set_silent "
                          "set_optimizer set_attribute set_optimizer_attribute set_dual_start_value") ||
           (line.size() > 2 &&
            ((line[1].is("=") && line[2].isWord("model")) || (line[0].is("@") && line[1].isWord("show"))));
}

/// A line that is skipped must not take the rest of the text with it, if it leaves a bracket open.
std::size_t endOfStatement(Tokens tokens) {
    const std::size_t end = findOutsideBrackets(tokens, endsStatement);
    return end == tokens.size() && isAroundModel(tokens) &&
                   std::ranges::count_if(tokens, &Token::opens) > std::ranges::count_if(tokens, &Token::closes)
               ? std::ranges::find_if(tokens, isLineBreak) - tokens.begin()
               : end;
}

} // namespace

std::vector<Token> fromJump(Tokens tokens) {
    const auto declares = [](const Token& first, const Token& second) {
        return first.is("@") && !second.followsSpace && second.isWord("variable variables");
    };
    if (std::ranges::adjacent_find(tokens, declares) == tokens.end()) {
        return {tokens.begin(), tokens.end()};
    }
    std::vector<Token> result;
    while (!tokens.empty()) {
        const std::size_t end = endOfStatement(tokens);
        // "c = @constraint(…)" only keeps a reference to it.
        const bool keepsReference = end > 3 && tokens[1].is("=") && tokens[2].is("@") &&
                                    tokens[3].isWord("variable constraint nlconstraint objective nlobjective");
        const Tokens typed = tokens.first(end).subspan(keepsReference ? 2 : 0);
        const std::vector<Token> line = writeBlock(typed, result) ? std::vector<Token>() : asOneLine(typed);
        if (line.size() > 4 && line[0].is("@") && !isAroundModel(line) && isBracketed(Tokens(line).subspan(2))) {
            const std::vector<Tokens> arguments = splitAtCommas(innerOf(Tokens(line).subspan(2)));
            writeMacro(line[1], std::span(arguments).subspan(1), result);
            result.push_back(line.back().asSymbol(";"));
        } else if (!line.empty() && !isAroundModel(line)) {
            const bool assigns = line.size() > 2 && line[1].is("="); // wherever it stands, it is no constraint
            append(result, assigns ? std::vector{line[0].asName("let")} : std::vector<Token>());
            append(result, typed);
        }
        append(result, tokens.subspan(end, end < tokens.size() ? 1 : 0));
        tokens = tokens.subspan(std::min(end + 1, tokens.size()));
    }
    return result;
}

} // namespace innerpath
