// characters → tokens → the plain spelling → sentences → one tree → names, shapes and loops resolved → the graph

#include "core/language/problem_reader.h"

#include "core/language/dialects/dialects.h"
#include "core/language/lexer.h"
#include "core/language/meaning/problem_builder.h"
#include "core/language/spellings.h"
#include "core/language/syntax/model_parser.h"
#include "core/problem/default_start.h"
#include "core/text/encoding.h"
#include "core/text/numbers.h"

#include <algorithm>

namespace innerpath {
namespace {

/// What the names alone say: the entries that stand in the formulas, and whether brackets count from 0.
Lengths lengthsSeenIn(const std::vector<Sentence>& sentences, const Vocabulary& vocabulary, const Model& model) {
    std::set<std::string> defined;
    for (const Definition& definition : model.definitions) {
        defined.insert(definition.name->text);
    }
    Lengths lengths;
    for (const Sentence& sentence : sentences) {
        const Tokens tokens = sentence.tokens;
        for (std::size_t i = 0; i < tokens.size(); ++i) {
            const std::string& name = tokens[i].text;
            const std::size_t digits = withoutEndDigits(name).size();
            const bool isLabel = i + 1 < tokens.size() && tokens[i + 1].is(":");
            const bool isDefined =
                defined.contains(name) || (vocabulary.values.contains(name) && !vocabulary.declared.contains(name));
            if (tokens[i].isName() && digits < name.size() && name.size() - digits < 4 && !isLabel && !isDefined &&
                !tokens[i].hasTwoIndices) {
                lengths.see(name.substr(0, digits), static_cast<int>(parseNumber(name.substr(digits)).value_or(0.0)));
            }
            const bool isBracketed = tokens[i].indexed == Token::Indexed::InBrackets ||
                                     (i > 0 && tokens[i].is("[") && !tokens[i].followsSpace && tokens[i - 1].isName());
            lengths.countsFromZero = lengths.countsFromZero || (isBracketed && vocabulary.countsFromZero);
        }
    }
    return lengths;
}

/// Each attempt learns the length of a vector or takes back a guess, and all count towards one limit.
Problem resolved(const Model& model, std::u32string_view text, const ParameterValues& parameters, Lengths lengths,
                 std::vector<Diagnostic>& warnings) {
    constexpr std::size_t costOfAttempt = 2000;
    const std::size_t earlierWarnings = warnings.size();
    for (std::size_t spent = 0;; spent += costOfAttempt) {
        warnings.resize(earlierWarnings);
        try {
            return buildProblem(model, text, parameters, lengths, spent, warnings);
        } catch (const ResolveAgain&) {
            continue;
        } catch (const InputError&) {
            if (spent > limits::operations || !lengths.retractGuesses()) {
                throw;
            }
        }
    }
}

} // namespace

ReadResult readProblem(std::string_view text, const ParameterValues& parameters) {
    ReadResult result;
    try {
        if (text.size() > limits::textBytes) {
            throw InputError({}, "the text is longer than the limit of 4 MB");
        }
        const std::u32string characters = fromUtf8(text);
        std::vector<Sentence> sentences = splitSentences(inPlainSpelling(tokenize(characters)));
        Vocabulary vocabulary;
        std::ranges::for_each(sentences, [&](const Sentence& sentence) { vocabulary.add(sentence); });
        checkSentences(sentences, vocabulary, characters, result.warnings);
        for (Sentence& sentence : sentences) {
            requireWellFormed(sentence.tokens);
            pairBars(sentence.tokens);
        }
        Model model;
        parseModel(sentences, vocabulary, characters, model, result.warnings);
        Problem problem =
            resolved(model, characters, parameters, lengthsSeenIn(sentences, vocabulary, model), result.warnings);
        problem.text = toUtf8(characters);
        problem.prepare();
        problem.start = completeStart(problem, problem.start);
        result.problem = std::make_shared<const Problem>(std::move(problem));
    } catch (const InputError& error) {
        result.error = error.diagnostic();
        result.warnings.clear();
    }
    return result;
}

} // namespace innerpath
