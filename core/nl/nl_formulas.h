#pragma once

#include "core/expression/graph.h"
#include "core/nl/nl_model.h"

namespace innerpath {

/// Writes the bodies of a model in the problem language. It builds each in a graph too, so that what the reader makes
/// of the text can be checked against the file.
class NlFormulaWriter {
public:
    struct Written {
        enum class Binding : std::uint8_t { Condition, Sum, Product, Power, Atom };

        std::string text;
        NodeId node = 0;
        Binding binding = Binding::Atom;
        int depth = 0; ///< of its brackets
    };

    /// `stem` and a number must make names that no variable has.
    NlFormulaWriter(const std::vector<std::string>& variables, std::string stem);

    /// Throws FileError once the text is past its limit.
    [[nodiscard]] Written write(const NlBody& body);
    void define(Index index, const NlBody& body);

    /// The `let` lines: the defined variables, and parts that are too long or too deep for one line.
    [[nodiscard]] const std::string& definitions() const { return m_definitions; }
    [[nodiscard]] const Graph& graph() const { return m_graph; }

private:
    [[nodiscard]] Written number(double value);
    [[nodiscard]] Written named(const Written& value);
    [[nodiscard]] Written asAtom(const Written& value);
    [[nodiscard]] Written tidied(Written value);
    [[nodiscard]] Written joined(Op op, Written left, Written right);
    [[nodiscard]] Written negated(const Written& operand);
    [[nodiscard]] Written call(std::string_view function, const Written& operand);
    [[nodiscard]] Written extreme(Op op, const Written& left, const Written& right);
    [[nodiscard]] Written piecewiseLinear(std::span<const Written> operands);
    [[nodiscard]] Written compared(const Written& left, std::string_view relation, const Written& right);
    [[nodiscard]] Written chosen(const Written& condition, const Written& ifTrue, const Written& ifFalse);
    /// AMPL takes a condition for 1 or 0, and a number for the condition that it is not 0.
    [[nodiscard]] Written asNumber(Written value);
    [[nodiscard]] Written asCondition(Written value);
    [[nodiscard]] Written connected(int code, std::vector<Written> operands);
    [[nodiscard]] Written applied(int code, std::vector<Written> operands);

    Graph m_graph;
    std::map<Index, Written> m_variables;
    std::string m_stem;
    std::string m_definitions;
    int m_definitionCount = 0;
};

} // namespace innerpath
