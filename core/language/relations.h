#pragma once

#include "core/language/expression_reader.h"
#include "core/problem/problem.h"

namespace innerpath {

/// Expands lists, chains and intervals into single constraints, from left to right. Throws InputError.
class RelationReader {
public:
    RelationReader(ExpressionReader& expressions, std::u32string_view text, std::vector<Diagnostic>& warnings);

    /// Appends the constraints of one statement.
    void read(Tokens tokens, std::vector<Constraint>& constraints);

private:
    struct Side {
        Term term;
        std::string text;
        SourceSpan span;
    };

    [[nodiscard]] Side side(Tokens tokens, const SourceSpan& place);
    void readChain(const std::vector<Tokens>& listed, Tokens chain);
    void readInterval(const std::vector<Tokens>& members, const Token& in, Tokens set);
    void add(const Side& left, const Token& relation, const Side& right);
    void warnOfSplitBox(Tokens tokens);
    void refuseRunTogether(const Side& first, Tokens middle) const;

    ExpressionReader* m_expressions;
    std::u32string_view m_text;
    std::vector<Diagnostic>* m_warnings;
    std::vector<Constraint>* m_constraints = nullptr;
    std::string m_label;
    bool m_hasWarnedOfStrictness = false;
};

/// Refuses the words and sets that ask for whole numbers.
void refuseIntegrality(Tokens tokens);

} // namespace innerpath
