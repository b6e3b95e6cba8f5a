#pragma once

#include "core/language/term.h"
#include "core/language/token.h"

#include <map>

namespace innerpath {

/// What the names of a text mean, and the graph that their expressions are built in.
class Scope {
public:
    /// Inputs from here on stand for the start's coordinates, and from `firstArgument` on for a function's arguments.
    static constexpr int firstStartInput = 100'000;
    static constexpr int firstArgument = 200'000;

    struct Function {
        NodeId body = 0;
        std::vector<bool> usesArgument;
    };

    /// Variables have inputs 0, 1, … in the order in which they are added.
    void addVariable(const Token& name);
    void addValue(const Token& name, NodeId node);
    void addFunction(const Token& name, Function function);
    /// Makes a name that is defined further down an error rather than a variable.
    void reserve(const Token& name) { m_reserved.emplace(name.text, name.span.line); }
    /// The arguments of the function whose body is being read. They hide other names.
    void setArguments(const std::vector<std::string>& names);
    /// From now on an unknown name is an error, which ends with this advice.
    void closeVariables(std::string advice) { m_closedAdvice = std::move(advice); }

    /// The meaning of a name; while the variables are open, an unknown one becomes a variable.
    [[nodiscard]] Term resolve(const Token& name);
    [[nodiscard]] bool hasValue(const std::string& name) const;
    [[nodiscard]] const Function* function(const std::string& name) const;
    [[nodiscard]] std::optional<int> variableInput(const std::string& name) const;
    [[nodiscard]] const std::vector<Token>& variables() const { return m_variables; }
    [[nodiscard]] std::vector<std::string> functionNames() const;

    /// Refuses a name such as xy or sinx, which other names spell out.
    void refuseGluedName(const Token& name) const;

    [[nodiscard]] Graph& graph() { return m_graph; }
    /// Counts work towards the limit on operations, which bounds what calls and lists make of a short text.
    void spend(std::size_t operations, const SourceSpan& where);

private:
    void requireNewName(const Token& name) const;
    [[nodiscard]] InputError unknownName(const Token& name) const;

    Graph m_graph;
    std::map<std::string, NodeId> m_values;
    std::map<std::string, Function> m_functions;
    std::map<std::string, int> m_reserved;
    std::vector<Token> m_variables;
    std::map<std::string, int> m_argumentInputs;
    std::optional<std::string> m_closedAdvice;
    std::size_t m_spent = 0;
};

} // namespace innerpath
