#include "core/language/syntax/model_parser.h"

#include "core/language/spellings.h"
#include "core/language/syntax/pasting_checks.h"
#include "core/text/encoding.h"
#include "core/text/strings.h"

#include <algorithm>

namespace innerpath {
namespace {

SourceSpan placeBefore(const Token& token) {
    return {token.span.offset, 0, token.span.line, token.span.column};
}

/// In several languages, and within names such as set_min_objective.
bool speaksOfGoal(const Token& token) {
    const std::string word = lowerCase(token.text);
    const auto has = [&word](std::string_view part) { return word.find(part) != std::string::npos; };
    return token.isName() &&
           (isGoal(token) ||
            token.isWord("minx maxx sup supremum infimum largest greatest smallest least cheapest shortest") ||
            std::ranges::any_of(std::array{"minim", "maxim", "mínim", "máxim", "optimi", "инимум", "аксимум"}, has));
}

/// A text that speaks of a goal has an objective, so something else is in the way.
void explainHiddenGoal(const std::vector<Sentence>& sentences) {
    for (const Sentence& sentence : sentences) {
        const auto goal = sentence.keyword.isWord("inf") ? sentence.tokens.begin()
                                                         : std::ranges::find_if(sentence.tokens, speaksOfGoal);
        if (goal == sentence.tokens.end()) {
            continue;
        }
        const bool isFirst = goal == sentence.tokens.begin();
        const bool isCall = builtInFunction(goal->text) && goal + 1 != sentence.tokens.end() && goal[1].is("(");
        if (!isFirst && goal[-1].kind == Token::Kind::Invalid) {
            throw InputError(goal[-1].span, goal[-1].text);
        }
        if (!isCall && !(isFirst && closestName(goal->text, {"minimize", "maximize"}))) {
            throw InputError(goal->span, "the words around " + inQuotes(goal->text) +
                                             " are not read: write the objective on a line of its own, as 'minimize …' "
                                             "or 'maximize …', and then a line for each constraint");
        }
    }
}

/// Explains a text without an objective, and a first line that is prose.
void requireOneObjective(const std::vector<Sentence>& sentences) {
    const auto objective = std::ranges::find_if(sentences, &Sentence::isObjective);
    if (objective == sentences.end()) {
        explainHiddenGoal(sentences);
    }
    for (const Sentence& sentence : std::span(sentences.begin(), objective)) {
        const Token& first = sentence.keyword;
        if (sentence.kind != Sentence::Kind::Constraints) {
            continue;
        }
        const std::optional<std::string> meant = closestName(first.text, {"minimize", "maximize"});
        if (objective == sentences.end() && meant && first.isName()) {
            throw InputError(first.span, "unknown word " + inQuotes(first.text) + "; did you mean " + *meant + "?",
                             TextEdit{first.span, *meant});
        }
        if (hasRelation(sentence.tokens)) {
            continue;
        }
        if (objective == sentences.end()) {
            throw InputError(sentence.span(), "there is no objective: start the line with minimize or maximize",
                             TextEdit{placeBefore(first), "minimize "});
        }
        const SourceSpan lineStart{first.span.offset - first.span.column + 1, 0, first.span.line, 1};
        // A formula or a call that became the title would be lost without a word.
        const bool isWords = std::ranges::none_of(sentence.tokens, [](const Token& token) {
            return (token.isOperator() && !token.is("-")) || (token.opens() && !token.followsSpace);
        });
        throw InputError(sentence.span(), "this line is no statement: if it is the title, write 'title:' before it",
                         isWords ? std::optional(TextEdit{lineStart, "title: "}) : std::nullopt);
    }
    const auto function = std::ranges::find_if(sentences, [](const Sentence& sentence) {
        return sentence.kind == Sentence::Kind::Let && definitionHeadLength(sentence.tokens) > 1;
    });
    if (objective == sentences.end() && function != sentences.end()) {
        throw InputError(function->tokens[0].span, "if " + inQuotes(function->tokens[0].text) +
                                                       " is the objective, say what to do with it: begin a line with "
                                                       "minimize or maximize");
    }
    if (objective == sentences.end()) {
        throw InputError({}, "there is no objective: write a line such as 'minimize (x - 1)^2 + y^2'");
    }
    const auto second =
        std::find_if(objective + 1, sentences.end(), [](const Sentence& next) { return next.isObjective(); });
    if (second != sentences.end()) {
        throw InputError(second->keyword.span, "there is already an objective on line " +
                                                   std::to_string(objective->keyword.span.line) +
                                                   "; if that line is the title, write 'title:' before it");
    }
}

/// In MATLAB's nonlcon, "c(1) = …" means … <= 0 and "ceq = …" means … = 0. Read as typed, they would bind nothing.
void refuseNonlcon(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text) {
    const auto assigns = [&vocabulary](const Sentence& sentence, std::string_view stem) {
        const Tokens tokens = sentence.tokens;
        return (sentence.kind == Sentence::Kind::Let || sentence.kind == Sentence::Kind::Constraints) &&
               definitionHeadLength(tokens) == 1 && !hasRelation(tokens.subspan(2)) &&
               vocabulary.uses.at(tokens[0].text) == 1 &&
               tokens[0].text.substr(0, tokens[0].text.find_first_of("0123456789")) == stem;
    };
    const bool isNonlcon = std::ranges::any_of(sentences, [&](const Sentence& sentence) {
        return assigns(sentence, "ceq") ||
               (assigns(sentence, "c") && sentence.tokens[0].indexed == Token::Indexed::InParentheses &&
                !vocabulary.uses.contains("c"));
    });
    std::optional<TextEdit> fix;
    for (const Sentence& sentence : isNonlcon ? sentences : std::span<const Sentence>()) {
        if (assigns(sentence, "c") || assigns(sentence, "ceq")) {
            const SourceSpan whole = spanOf(sentence.tokens);
            const SourceSpan formula = spanOf(Tokens(sentence.tokens).subspan(2));
            const bool isEmpty =
                sentence.tokens.size() == 4 && sentence.tokens[2].is("[") && sentence.tokens[3].is("]");
            TextEdit& edit = fix ? *fix : fix.emplace(TextEdit{{whole.offset, 0, whole.line, whole.column}, ""});
            edit.replacement += toUtf8(text.substr(edit.span.end(), std::max(0, whole.offset - edit.span.end())));
            edit.replacement += isEmpty ? ""
                                        : toUtf8(text.substr(formula.offset, formula.length)) +
                                              (assigns(sentence, "c") ? " <= 0" : " == 0");
            edit.span = edit.span.through(whole);
        }
    }
    if (fix) {
        throw InputError(
            fix->span, "MATLAB's c and ceq are no constraints here: write each c as '… <= 0' and each ceq as '… == 0'",
            fix);
    }
}

} // namespace

void checkSentences(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, std::u32string_view text,
                    std::vector<Diagnostic>& warnings) {
    requireOneObjective(sentences);
    refuseNonlcon(sentences, vocabulary, text);
    checkPastedSigns(sentences, vocabulary, text, warnings);
    checkUnits(sentences, vocabulary, warnings);
}

} // namespace innerpath
