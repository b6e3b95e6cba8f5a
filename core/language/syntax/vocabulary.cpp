#include "core/language/syntax/vocabulary.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

bool endsFactor(const Token& token) {
    return token.endsValue() && !builtInFunction(token.text) && !derivedArity(token.text) &&
           !token.isWord("in sum prod for");
}

bool beginsFactor(const Token& token) {
    return token.beginsValue() && !token.isWord("in for");
}

/// Greek letters are symbols here.
bool isLetterOfWords(char32_t letter) {
    return isNameLetter(letter) && (letter < 0x370 || letter >= 0x400);
}

void addDeclared(Vocabulary& words, Tokens tokens) {
    bool isInAttribute = false;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        isInAttribute = !tokens[i].is(",") && (isInAttribute || isRelationOrIn(tokens[i]) || tokens[i].is(":="));
        if (tokens[i].isName() && !isInAttribute) {
            words.values.insert(tokens[i].text);
            words.declared.insert(tokens[i].text);
            words.declared.insert(tokens[i].text + (i + 1 < tokens.size() && tokens[i + 1].is("{") ? "{" : ""));
        }
        i = tokens[i].opens() ? closingBracket(tokens, i) : i;
    }
}

} // namespace

void Vocabulary::add(const Sentence& sentence) {
    using Kind = Sentence::Kind;
    const Tokens tokens = sentence.tokens;
    const bool hasSum = std::ranges::any_of(tokens, [](const Token& token) { return token.isWord("sum prod Σ"); });
    countsFromZero = countsFromZero || sentence.keyword.isWord("def");
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const auto isAhead = [&](std::size_t ahead, std::string_view symbol) {
            return i + ahead < tokens.size() && tokens[i + ahead].is(symbol);
        };
        hasMatrices = hasMatrices || token.isMatrix || token.is("ᵀ");
        countsFromZero = countsFromZero || token.is("**") || (token.isWord("range array") && isAhead(1, "("));
        if (!token.isName()) {
            continue;
        }
        ++uses[token.text];
        const bool hasRunningIndex =
            (isAhead(1, "(") || isAhead(1, "[")) && i + 2 < tokens.size() && tokens[i + 2].isWord("i j k");
        indexed.insert(token.indexed != Token::Indexed::No
                           ? token.text.substr(0, token.text.find_last_not_of("0123456789_") + 1)
                           : (hasRunningIndex ? token.text : ""));
        usedAsValue.insert(isAhead(1, "(") ? "" : token.text);
        outsideConstraints.insert(sentence.kind == Kind::Constraints ? "" : token.text);
        inObjective.insert(sentence.isObjective() && !hasSum ? std::string(split(token.text, '_').back()) : "");
        values.insert(sentence.kind == Kind::Parameter && (isAhead(1, "=") || isAhead(1, ":=")) ? token.text : "");
    }
    if (sentence.kind == Kind::Variables) {
        addDeclared(*this, tokens);
    }
    if (const std::size_t head = sentence.kind == Kind::Let ? definitionHeadLength(tokens) : 0) {
        const Tokens body = tokens.subspan(head + 1);
        const bool isAnonymous =
            body.size() > 2 &&
            (body[0].is("@") || (body[0].isWord("lambda") && findOutsideBrackets(body, ":") < body.size()));
        (head > 1 || isAnonymous ? functions : values).insert(tokens[0].text);
    }
}

void Vocabulary::refuseUnknownFunction(const Token& name) const {
    const bool isOneLetter = fromUtf8(name.text.substr(0, name.text.find_first_of("0123456789_"))).size() == 1;
    if (usedAsValue.contains(name.text) || name.isWord("pi") ||
        (isOneLetter && std::string_view("fghFGH").find(name.text.front()) == std::string_view::npos)) {
        return;
    }
    const std::string message = "unknown function " + inQuotes(name.text);
    std::vector<std::string> known = builtInFunctionNames();
    for (const std::string& function : known) {
        const std::string factor = name.text.substr(0, name.text.size() - std::min(name.text.size(), function.size()));
        if (name.text.ends_with(function) && !factor.empty() && usedAsValue.contains(factor)) {
            const std::string product = join({factor, function}, "*");
            throw InputError(name.span, join({message, "; did you mean ", product, "?"}, ""),
                             TextEdit{name.span, product});
        }
    }
    if (const std::string meant = ungluedName(name.text, usedAsValue); !meant.empty()) {
        throw gluedNameError(name, meant);
    }
    known.insert(known.end(), {"sum", "dot", "norm"});
    known.insert(known.end(), functions.begin(), functions.end());
    if (const std::optional<std::string> closest = closestName(name.text, known)) {
        throw InputError(name.span, message + "; did you mean " + *closest + "?", TextEdit{name.span, *closest});
    }
    throw InputError(name.span, message + "; the functions are " + shortened(listInWords(known), 400));
}

void Vocabulary::refuseStrayWords(Tokens tokens) const {
    const auto isStranger = [this](const Token& token) {
        return token.isName() && !token.isWord("pi e inf infinity") && uses.contains(token.text) &&
               (uses.at(token.text) == 1 || !outsideConstraints.contains(token.text));
    };
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        const bool followsValue = i > 0 && token.followsSpace && endsFactor(tokens[i - 1]);
        const auto valueFollows = [&](std::size_t next) {
            return next < tokens.size() && tokens[next].followsSpace && beginsFactor(tokens[next]);
        };
        if (i + 2 < tokens.size() && (token.is("(") || token.is("[")) && tokens[i + 2].closes() &&
            (tokens[i + 1].isNumber() || isStranger(tokens[i + 1])) &&
            ((followsValue && (i + 3 == tokens.size() || tokens[i + 3].is(","))) || (i == 0 && valueFollows(3)))) {
            const SourceSpan span = spanOf(tokens.subspan(i, 3));
            throw InputError(span,
                             "this is ambiguous: leave out an equation number or a label, or write * for a product",
                             TextEdit{span, ""});
        }
        // Words that have a meaning or a message of their own are left to those.
        const std::u32string letters = fromUtf8(token.isName() ? token.text : "");
        const bool isProse = isStranger(token) && (letters.size() > 2 || token.isWord("to of is be on")) &&
                             !builtInFunction(token.text) && !derivedArity(token.text) &&
                             std::ranges::all_of(letters, isLetterOfWords) &&
                             !token.isWord("free unrestricted urs reals integer integers int binary bin boolean not "
                                           "then else for forall sum prod over nonnegative");
        const bool hasArguments =
            i + 1 < tokens.size() && (tokens[i + 1].opens() || tokens[i + 1].is("_")) && !tokens[i + 1].followsSpace;
        if ((followsValue || valueFollows(i + 1)) && !hasArguments && isProse) {
            throw InputError(
                token.span,
                inQuotes(token.text) +
                    " would be a variable in a product: if it is one, write * for the product; a remark starts with #");
        }
    }
}

std::string ungluedName(const std::string& name, const std::set<std::string>& names) {
    constexpr std::size_t longestGluedName = 40;
    if (name.size() > longestGluedName) {
        return {};
    }
    for (const std::string& function : builtInFunctionNames()) {
        if (name.size() > function.size() && name.starts_with(function) &&
            names.contains(name.substr(function.size()))) {
            return function + "(" + name.substr(function.size()) + ")";
        }
    }
    std::vector<std::vector<std::string>> spellings(name.size() + 1); // of each prefix
    for (std::size_t end = 1; end <= name.size(); ++end) {
        for (std::size_t start = 0; start < end && spellings[end].empty(); ++start) {
            const std::string part = name.substr(start, end - start);
            if ((start == 0 || !spellings[start].empty()) && part != name &&
                (names.contains(canonicalName(part)) || part == "pi" || part == "e")) {
                spellings[end] = spellings[start];
                spellings[end].push_back(part);
            }
        }
    }
    return join(spellings.back(), "*");
}

InputError gluedNameError(const Token& name, const std::string& meant) {
    return {name.span,
            inQuotes(name.text) + " reads as one name: write " + meant +
                ", or list it in a 'variables' line if it is a variable of its own",
            TextEdit{name.span, meant}};
}

} // namespace innerpath
