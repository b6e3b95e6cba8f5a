#include "core/language/syntax/pasting_checks.h"

#include "core/language/spellings.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>
#include <utility>

namespace innerpath {
namespace {

/// One edit that replaces each of the spans, which are in order.
TextEdit replacingEach(const std::vector<SourceSpan>& spans, std::string_view replacement, std::u32string_view text) {
    TextEdit edit{spans.front(), std::string(replacement)};
    for (const SourceSpan& span : std::span(spans).subspan(1)) {
        if (span.offset >= edit.span.end()) {
            edit.replacement += toUtf8(text.substr(edit.span.end(), span.offset - edit.span.end()));
            edit.replacement += replacement;
            edit.span = edit.span.through(span);
        }
    }
    return edit;
}

/// If each constraint begins with a dash, or each but a line such as "x, y >= 0".
void warnOfDashes(const std::vector<Sentence>& sentences, std::u32string_view text, std::vector<Diagnostic>& warnings) {
    std::vector<SourceSpan> dashes;
    bool hasBounds = false;
    for (const Sentence& sentence : sentences) {
        const Tokens tokens = sentence.tokens;
        if (sentence.kind != Sentence::Kind::Constraints) {
            continue;
        }
        if (tokens.size() > 1 && tokens[0].is("-") && tokens[1].followsSpace) {
            dashes.push_back(tokens[0].span);
        } else if (std::ranges::none_of(tokens, &Token::isOperator)) {
            hasBounds = true;
        } else {
            return;
        }
    }
    if (dashes.size() > (hasBounds ? 1 : 0)) {
        warnings.push_back({dashes.front(), "this dash is read as a minus sign; remove it if it only marks a list",
                            replacingEach(dashes, "", text)});
    }
}

/// Blogs turn the x of 12x1 into a ×. Between digits that is so if the text has an x, or multiplies by 1.
void checkTimesSigns(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text,
                     std::vector<Diagnostic>& warnings) {
    std::vector<SourceSpan> signs;
    bool multipliesByOne = false;
    for (const Sentence& sentence : sentences) {
        const Tokens tokens = sentence.tokens;
        for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
            if (tokens[i].is("*") && text[tokens[i].span.offset] == U'×' && !tokens[i].followsSpace &&
                tokens[i - 1].isNumber() && tokens[i + 1].isWholeNumber() && !tokens[i + 1].followsSpace &&
                (tokens[i + 1].text.size() == 1 || vocabulary.uses.contains("x" + tokens[i + 1].text))) {
                signs.push_back(tokens[i].span);
                multipliesByOne = multipliesByOne || tokens[i + 1].text == "1";
            }
        }
    }
    const bool hasX =
        std::ranges::any_of(vocabulary.uses, [](const auto& use) { return withoutEndDigits(use.first) == "x"; });
    if (signs.empty() || !(hasX || multipliesByOne)) {
        return;
    }
    const std::string message = "this × is read as a product; if it was the letter x, write x, and else write *";
    const bool hasNames =
        std::ranges::any_of(vocabulary.usedAsValue, [](const std::string& name) { return !name.empty(); });
    if (!hasNames) {
        throw InputError(signs.front(), message, replacingEach(signs, "x", text));
    }
    warnings.push_back({signs.front(), message, TextEdit{signs.front(), "x"}});
}

/// K0.5 is lexed as the name K0 and the number .5, and x10.5 may be x1^0.5 or x^10.5.
void refuseFlatPower(Tokens tokens, const Vocabulary& vocabulary) {
    const std::string& name = tokens[0].text;
    const std::size_t stem = withoutEndDigits(name).size();
    constexpr std::size_t maxDigits = 3;
    if (!tokens[0].isName() || stem == name.size() || name.size() - stem > maxDigits || !tokens[1].isNumber() ||
        !tokens[1].text.starts_with('.') || tokens[1].followsSpace) {
        return;
    }
    std::vector<std::string> readings;
    std::vector<std::string> ofKnownNames;
    for (std::size_t length = stem; length < name.size(); ++length) {
        readings.push_back(name.substr(0, length) + "^" + name.substr(length) + tokens[1].text);
        if (vocabulary.uses.contains(name.substr(0, length))) {
            ofKnownNames.push_back(readings.back());
        }
    }
    if (ofKnownNames.empty() && stem > 1 && isAsciiLetter(name[stem - 1]) &&
        vocabulary.uses.contains(name.substr(stem - 1, 1))) { // AK0.3 beside K
        ofKnownNames = {name.substr(0, stem - 1) + "*" + readings.front().substr(stem - 1)};
    }
    readings = ofKnownNames.empty() ? readings : ofKnownNames;
    const SourceSpan span = spanOf(tokens.first(2));
    const bool factorFollows = tokens.size() > 2 && tokens[2].beginsValue() && !isKeyword(tokens[2]);
    throw InputError(span,
                     inQuotes(name + tokens[1].text) + " looks like a power that is no longer raised: write " +
                         listInWords(readings, "or"),
                     readings.size() == 1 ? std::optional(TextEdit{span, readings[0] + (factorFollows ? "*" : "")})
                                          : std::nullopt);
}

void checkNumbers(const Sentence& sentence, std::u32string_view text, std::vector<Diagnostic>& warnings) {
    const Tokens tokens = sentence.tokens;
    if (const auto number = std::ranges::find_if(tokens, &Token::mayBeDecimal); number != tokens.end()) {
        const std::string decimal =
            replaceAll(toUtf8(text.substr(number->span.offset, number->span.length)), "{,}", ".");
        warnings.push_back({number->span, "this is read as " + number->text + "; for a decimal comma, write " + decimal,
                            TextEdit{number->span, decimal}});
    }
    for (std::size_t i = 0; sentence.kind == Sentence::Kind::Constraints && i + 1 < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if ((i == 0 || tokens[i - 1].is(",")) && token.isNumber() && token.text.ends_with('.') && token.text != "1." &&
            tokens[i + 1].followsSpace && (tokens[i + 1].beginsValue() || tokens[i + 1].isSign())) {
            warnings.push_back(
                {token.span, "this number is read as part of the formula; remove it if it only counts the constraints",
                 std::nullopt});
        }
        if (const std::string stem = withoutEndDigits(token.text);
            token.isName() && stem != token.text && i + 3 < tokens.size() && (i == 0 || tokens[i - 1].is(",")) &&
            tokens[i + 1].is(",") && tokens[i + 2].isWholeNumber() && !tokens[i + 2].followsSpace &&
            (tokens[i + 3].is(",") ||
             (tokens[i + 3].isRelation() && i + 4 < tokens.size() && tokens[i + 4].isNumber()))) {
            throw InputError(spanOf(tokens.subspan(i, 3)),
                             "write each name of a list out, as in " + token.text + ", " + stem + tokens[i + 2].text);
        }
        i = token.opens() ? closingBracket(tokens, i) : i;
    }
}

/// Of the names that begin an objective, but may be the subscript of its goal: "min x y x^2 + y^2", or an x on the
/// line below "min". Else 0.
std::size_t lengthOfDoubtfulSubscript(const Sentence& objective) {
    const Tokens tokens = objective.tokens;
    if (tokens.size() < 3 || !tokens[0].isName() || builtInFunction(tokens[0].text)) {
        return 0;
    }
    const auto isFirstAgain = [&tokens](const Token& token) {
        return token.isName() && withoutEndDigits(token.text) == tokens[0].text;
    };
    for (std::size_t i = 1; i < tokens.size() && tokens[i].isName(); ++i) {
        if (isFirstAgain(tokens[i])) {
            return i;
        }
    }
    const bool standsApart =
        tokens[1].span.line > tokens[0].span.line || (tokens[1].followsSpace && tokens[1].beginsValue());
    return tokens[0].span.line > objective.keyword.span.line && standsApart &&
                   std::ranges::any_of(tokens.subspan(1), isFirstAgain)
               ? 1
               : 0;
}

void checkSubscripts(const Sentence& sentence, std::vector<Diagnostic>& warnings) {
    const Tokens tokens = sentence.tokens;
    if (const std::size_t length = sentence.isObjective() ? lengthOfDoubtfulSubscript(sentence) : 0) {
        const SourceSpan span = spanOf(tokens.first(length));
        warnings.push_back({span, "this is read as part of the objective; remove it if it only names the variables",
                            TextEdit{span, ""}});
    }
    for (std::size_t i = 3; i < tokens.size(); ++i) {
        if (tokens[i].isWord("cyc cyclic sym") && tokens[i - 1].is("{") && tokens[i - 2].is("_") &&
            tokens[i - 3].isWord("sum prod")) {
            throw InputError(tokens[i].span, "cyclic and symmetric sums are not read: write the terms out");
        }
    }
}

/// Of a side such as "5 kg/m^3" or "10^3 sq ft": the tokens after its number. Else none.
Tokens unitsOf(Tokens side) {
    const auto name = std::ranges::find_if(side, &Token::isName);
    if (name == side.begin() || name == side.end() || !(name[-1].isNumber() || name[-1].closes()) ||
        std::ranges::any_of(Tokens(side.begin() + 1, name), [](const Token& token) { return token.is("+"); })) {
        return {};
    }
    for (auto token = name + 1; token != side.end(); ++token) {
        if (token->isSign() && !token[-1].isPower() && !token[-1].opens()) {
            return {};
        }
    }
    return {name, side.end()};
}

/// The first name of each such side. `uses` gains the names that follow a number, or stand among units.
void findUnits(Tokens tokens, std::vector<const Token*>& firsts, std::set<const Token*>& uses) {
    for (std::size_t i = 1; i < tokens.size(); ++i) {
        if (tokens[i].isName() && tokens[i - 1].isNumber()) {
            uses.insert(&tokens[i]);
        }
    }
    while (!tokens.empty()) {
        const std::size_t end = findOutsideBrackets(
            tokens, [](const Token& token) { return token.isRelation() || token.is(",") || token.is(":="); });
        if (const Tokens units = unitsOf(tokens.first(end)); !units.empty()) {
            firsts.push_back(units.data());
            std::ranges::for_each(units, [&uses](const Token& token) { uses.insert(&token); });
        }
        tokens = tokens.subspan(std::min(end + 1, tokens.size()));
    }
}

} // namespace

void checkPastedSigns(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text,
                      std::vector<Diagnostic>& warnings) {
    warnOfDashes(sentences, text, warnings);
    checkTimesSigns(sentences, vocabulary, text, warnings);
    for (const Sentence& sentence : sentences) {
        checkNumbers(sentence, text, warnings);
        checkSubscripts(sentence, warnings);
        for (std::size_t i = 0; i + 1 < sentence.tokens.size(); ++i) {
            refuseFlatPower(Tokens(sentence.tokens).subspan(i), vocabulary);
        }
    }
}

void checkUnits(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary,
                std::vector<Diagnostic>& warnings) {
    std::set<const Token*> uses;
    std::set<std::string> inObjective;
    std::vector<const Token*> firsts;
    for (const Sentence& sentence : sentences) {
        const std::size_t before = firsts.size();
        findUnits(sentence.tokens, firsts, uses);
        firsts.resize(sentence.isObjective() ? before : firsts.size());
        for (const Token& token : sentence.isObjective() ? Tokens(sentence.tokens) : Tokens()) {
            inObjective.insert(token.text);
        }
    }
    std::map<std::string, int> usesAfterNumber;
    for (const Token* const use : uses) {
        usesAfterNumber[use->text] += use->isName() ? 1 : 0;
    }
    for (const Token* const name : firsts) {
        // "x = 2t, y = 3t" is a line.
        if (std::exchange(usesAfterNumber[name->text], 0) != vocabulary.uses.at(name->text) ||
            vocabulary.values.contains(name->text) || withoutEndDigits(name->text).size() < name->text.size() ||
            name->isWord("pi e inf") || (name->isWord("t u v w x y z") && name->text == lowerCase(name->text)) ||
            builtInFunction(name->text) || derivedArity(name->text) || vocabulary.functions.contains(name->text) ||
            name->isWord(keywords::vectorFunctions) || name->isWord(keywords::rangeLeaders) || isKeyword(*name)) {
            continue;
        }
        const std::string advice = "leave it out, and give all numbers in the same units";
        if (name->isWord(
                "mm cm dm km ft sq cu mg kg lb lbs oz ml kw mw gw kwh mwh kj mj kn pa kpa mpa psi hz mol eur usd")) {
            throw InputError(name->span, inQuotes(name->text) + " would be a variable. If it is a unit, " + advice +
                                             "; else list it in a 'variables' line");
        }
        if (!inObjective.contains(name->text)) {
            warnings.push_back({name->span,
                                inQuotes(name->text) + " is read as a variable. If it is a unit, " + advice +
                                    "; if it is a constant, give it a value",
                                {}});
        }
    }
}

} // namespace innerpath
