#pragma once

#include "core/language/relations.h"
#include "core/language/statements.h"

namespace innerpath {

/// Reads the statements that refer to a finished list of variables: start, view, known and draw. Throws InputError.
class DirectiveReader {
public:
    /// Variable j of the problem is input inputOfVariable[j] of the scope.
    DirectiveReader(ExpressionReader& expressions, RelationReader& relations, Problem& problem,
                    std::vector<int> inputOfVariable);

    /// Ignores other statements.
    void read(const Statement& statement);
    /// "x = 1" or "x := 1".
    void readStartValue(Tokens assignment);

private:
    void readStart(const Statement& statement);
    void readView(Tokens tokens);
    void readKnown(const Statement& statement);
    void readAnnotation(const Statement& statement);
    [[nodiscard]] std::vector<Tokens> coordinates(Tokens tokens, const SourceSpan& place) const;
    [[nodiscard]] Vector readPoint(Tokens tokens, const SourceSpan& place);
    [[nodiscard]] Index variableIndex(const Token& name);

    ExpressionReader* m_expressions;
    RelationReader* m_relations;
    Problem* m_problem;
    std::vector<int> m_inputOfVariable;
};

/// "[a, b]" with finite a < b.
[[nodiscard]] Interval readInterval(ExpressionReader& expressions, Tokens tokens, const SourceSpan& place);

} // namespace innerpath
