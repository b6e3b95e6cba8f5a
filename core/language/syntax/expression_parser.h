#pragma once

#include "core/language/syntax/muparser_bridge.h"
#include "core/language/syntax/ranges.h"
#include "core/language/syntax/vocabulary.h"

namespace innerpath {

/// The layer in front of muParser: it finds the operands, spells out implicit products, and refuses what could be read
/// in two ways. The tokens must be well formed, with their bars paired. Every function throws InputError.
class ExpressionParser {
public:
    /// It notes the names of indices and sizes in the model.
    ExpressionParser(const Vocabulary& vocabulary, Model& model) : m_vocabulary(vocabulary), m_model(model) {}

    /// `place` is blamed if there are no tokens.
    [[nodiscard]] Syntax parse(Tokens tokens, const SourceSpan& place);
    /// The entries between commas, as a row.
    [[nodiscard]] Syntax parseEntries(Tokens inside, Tokens whole);
    /// An index, or an end of a range.
    [[nodiscard]] Syntax parseWhole(Tokens tokens, const SourceSpan& place);
    /// Their indices run until endRanges().
    [[nodiscard]] std::vector<Syntax> beginRanges(const std::vector<IndexRange>& ranges);
    void endRanges(std::size_t count) { m_running.resize(m_running.size() - count); }

private:
    class Run;

    [[nodiscard]] bool isRunning(const Token& token) const;
    [[nodiscard]] Syntax repeated(const Token& sign, Tokens whole, const Binder& binder);
    [[nodiscard]] Syntax bracketed(Tokens whole);
    /// From the word `if` to its closing bracket.
    [[nodiscard]] Syntax choice(Tokens whole);
    [[nodiscard]] Syntax condition(Tokens tokens, const SourceSpan& place);
    [[nodiscard]] Syntax block(Tokens whole);
    [[nodiscard]] Syntax row(Tokens cells, Tokens whole, bool isOneOfSeveral);

    const Vocabulary& m_vocabulary;
    Model& m_model;
    MuParserBridge m_bridge;
    std::vector<std::string> m_running;
    int m_depth = 0;
};

} // namespace innerpath
