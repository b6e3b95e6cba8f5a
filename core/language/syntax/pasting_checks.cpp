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
    constexpr std::size_t mostDigits = 3;
    if (!tokens[0].isName() || stem == name.size() || name.size() - stem > mostDigits || !tokens[1].isNumber() ||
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
    if (sentence.kind == Sentence::Kind::Constraints && tokens.size() > 1 && tokens[0].isNumber() &&
        tokens[0].text.ends_with('.') && tokens[0].text != "1." && tokens[1].followsSpace &&
        (tokens[1].beginsValue() || tokens[1].isSign())) {
        warnings.push_back({tokens[0].span,
                            "this number is read as part of the formula; remove it if it only counts the lines",
                            TextEdit{tokens[0].span, ""}});
    }
}

/// The subscript of "min x x^2", and sums whose terms only their author knows.
void checkSubscripts(const Sentence& sentence, std::vector<Diagnostic>& warnings) {
    const Tokens tokens = sentence.tokens;
    if (sentence.isObjective() && tokens.size() > 2 && tokens[0].isName() && tokens[1].isName() &&
        withoutEndDigits(tokens[1].text) == tokens[0].text) {
        warnings.push_back(
            {tokens[0].span,
             "this " + inQuotes(tokens[0].text) + " is read as a factor; remove it if it only names the variable",
             TextEdit{tokens[0].span, ""}});
    }
    for (std::size_t i = 3; i < tokens.size(); ++i) {
        if (tokens[i].isWord("cyc cyclic sym") && tokens[i - 1].is("{") && tokens[i - 2].is("_") &&
            tokens[i - 3].isWord("sum prod")) {
            throw InputError(tokens[i].span, "cyclic and symmetric sums are not read: write the terms out");
        }
    }
}

/// Whether the number at this index, with the name after it and any power or quotient, is all of a relation's side.
bool isWholeSide(Tokens tokens, std::size_t number) {
    const auto isEdge = [](const Token& token) { return token.isRelation() || token.is(",") || token.is(":="); };
    const std::size_t first = number - (number > 0 && tokens[number - 1].isSign() ? 1 : 0);
    std::size_t end = number + 2;
    if (end + 1 < tokens.size() && (tokens[end].isPower() || tokens[end].is("/"))) {
        end = (tokens[end + 1].opens() ? closingBracket(tokens, end + 1) : end + 1) + 1;
    }
    return (first == 0 || isEdge(tokens[first - 1])) && (end >= tokens.size() || isEdge(tokens[end]));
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
    std::map<std::string, int> usesAfterNumber;
    std::set<std::string> inObjective;
    std::vector<const Token*> endsOfSides;
    for (const Sentence& sentence : sentences) {
        const Tokens tokens = sentence.tokens;
        for (std::size_t i = 1; i < tokens.size(); ++i) {
            if (tokens[i].isName() && tokens[i - 1].isNumber()) {
                ++usesAfterNumber[tokens[i].text];
                if (sentence.isObjective()) {
                    inObjective.insert(tokens[i].text);
                } else if (isWholeSide(tokens, i - 1)) {
                    endsOfSides.push_back(&tokens[i]);
                }
            }
        }
    }
    for (const Token* const name : endsOfSides) {
        // "x = 2t, y = 3t" is a line.
        if (std::exchange(usesAfterNumber[name->text], 0) != vocabulary.uses.at(name->text) ||
            vocabulary.values.contains(name->text) || withoutEndDigits(name->text).size() < name->text.size() ||
            name->isWord("pi e inf") || (name->isWord("t u v w x y z") && name->text == lowerCase(name->text)) ||
            builtInFunction(name->text)) {
            continue;
        }
        const std::string advice = "leave it out, and give all numbers in the same units";
        if (name->isWord("mm cm dm km ft mg kg lb lbs oz ml kw mw gw kwh mwh kj mj kn pa kpa mpa psi hz mol eur usd")) {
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
